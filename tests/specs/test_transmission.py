from pytest import approx

from tests.specs.worked import binds, exchange, line


@binds("forward_flow_limit", "backward_flow_limit")
def test_a_line_carries_its_capacity_either_way(worked):
    # 6 MWh are lost in each hour.
    solved = worked(12_000, **exchange(line("a", "b", 4)))
    assert [solved.value("flow", "ab", hour) for hour in (1, 2)] == approx([4, -4])


@binds("line_capacity_as_it_stands")
def test_without_investment_no_line_is_reinforced(worked):
    worked(12_000, off=["investment"], **exchange(line("a", "b", 4, max_new_line_capacity=9)))


def test_with_transmission_off_each_zone_stands_alone(worked):
    # All 20 MWh are lost.
    worked(20_000, off=["transmission"], **exchange(line("a", "b", 4)))


def test_a_line_from_a_zone_to_itself_is_refused(refusal):
    assert "ab starts and ends in the same zone" in refusal(**exchange(line("a", "a", 4)))
