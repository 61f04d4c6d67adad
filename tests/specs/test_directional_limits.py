import pytest

from tests.specs.worked import binds, exchange, line

ON = ["directional_limits"]
LIMITS = dict(existing_forward_capacity=6, existing_backward_capacity=3)


@binds("forward_direction_limit", "backward_direction_limit")
def test_each_direction_has_its_own_limit(worked):
    # 4 MWh are lost, then 7.
    worked(11_000, on=ON, **exchange(line("a", "b", 8, **LIMITS)))


def test_a_direction_left_blank_carries_the_whole_capacity(worked):
    # 2 MWh are lost, then 7.
    worked(9000, on=ON, **exchange(line("a", "b", 8, existing_backward_capacity=3)))


def test_reinforcement_adds_to_both_directions(worked):
    # 2 MW are built at 10 $. 2 MWh are lost, then 5.
    ab = line("a", "b", 8, max_new_line_capacity=2, line_investment_cost=10, **LIMITS)
    worked(20 + 7000, on=ON, **exchange(ab))


@pytest.mark.parametrize("limit", LIMITS)
def test_a_direction_above_the_capacity_is_refused(refusal, limit):
    text = refusal(on=ON, **exchange(line("a", "b", 8, **{limit: 9})))
    assert f"The {limit} of ab is above its existing_line_capacity" in text
