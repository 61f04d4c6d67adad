from pytest import approx

from tests.specs.worked import binds, exchange, line, plant

ON = ["dc_flow"]


def triangle(susceptance):
    """Zone c wants 9 MW from a, over a direct line of 4 MW or by way of b."""
    return dict(
        on=ON,
        demand={"a": [0], "b": [0], "c": [9]},
        resources=dict(wind=plant(20)),
        lines={
            "ab": line("a", "b", 50, susceptance=100),
            "cb": line("c", "b", 50, susceptance=100),
            "ac": line("a", "c", 4, susceptance=susceptance),
        },
    )


@binds("flow_follows_angles")
def test_power_divides_among_parallel_paths(worked):
    # The way round has half the susceptance, so it carries 2 MW beside the direct 4. 3 are lost.
    solved = worked(3000, **triangle(100))
    assert [solved.value("flow", name, 1) for name in ("ab", "cb", "ac")] == approx([2, -2, 4])


def test_a_line_with_no_susceptance_stays_controllable(worked):
    worked(0, **triangle(None))


@binds("forward_angle_limit", "backward_angle_limit")
def test_the_difference_in_angle_limits_the_flow_either_way(worked):
    # 0.03 rad drive 3 MW, so 7 MWh are lost in each hour.
    ab = line("a", "b", 8, susceptance=100, max_angle_difference=0.03)
    worked(14_000, on=ON, **exchange(ab))


def test_a_susceptance_on_a_line_that_does_not_exist_is_refused(refusal):
    text = refusal(on=ON, **exchange(line("a", "b", 0, susceptance=100)))
    assert "ab has a susceptance but no existing_line_capacity" in text


def test_an_ac_line_that_may_be_reinforced_gets_a_notice(notices):
    ab = line("a", "b", 8, susceptance=100, max_new_line_capacity=None)
    assert "leaves its susceptance as it is" in notices(on=ON, **exchange(ab))


def test_dc_flow_with_no_ac_line_gets_a_notice(notices):
    assert "no line has a susceptance" in notices(on=ON, **exchange(line("a", "b", 8)))
