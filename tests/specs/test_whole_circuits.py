from tests.specs.worked import binds, exchange, line


def short_of_8_mw(circuit_size, limit=None):
    costs = dict(max_new_line_capacity=limit, line_investment_cost=10)
    ab = line("a", "b", 2, circuit_size=circuit_size, **costs)
    return exchange(ab) | dict(on=["whole_circuits"])


@binds("built_in_circuits")
def test_a_line_is_reinforced_in_whole_circuits(worked):
    # 2 circuits of 7.5 MW at 10 $. With one, 1 MWh would be lost.
    worked(150, **short_of_8_mw(7.5))


def test_a_circuit_need_not_be_whole_megawatts_under_integer_investment(worked):
    worked(85, parameters={"integer_investment": True}, **short_of_8_mw(8.5))


def test_a_line_with_no_circuit_size_is_reinforced_as_needed(worked):
    worked(80, **short_of_8_mw(None))


def test_a_circuit_too_large_to_build_gets_a_notice(notices):
    assert "One circuit of ab is larger" in notices(**short_of_8_mw(7.5, limit=5))
