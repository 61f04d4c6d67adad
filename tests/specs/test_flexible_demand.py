import pytest

from tests.specs.worked import binds, plant, steps_of


def shifting(prices, shiftable, **columns):
    """Demand of 10 MW at these prices, of which 5 MW can be taken out in the shiftable hours."""
    return dict(
        on=["flexible_demand"],
        demand=[10] * len(prices),
        resources=dict(grid=plant(100), cars=plant(5, flexible=True, **columns)),
        extra_variable_cost={"grid": prices},
        availability={"cars": shiftable},
    )


@binds("backlog_balance", "delay_limit")
def test_demand_is_put_off_no_longer_than_its_delay(worked):
    # 5 MWh move from 9 $ to 5 $, but not on to 1 $: 150 - 20.
    worked(130, **shifting([9, 5, 1], [1, 0, 0], max_delay=1))


@binds("advance_limit")
def test_demand_is_brought_forward_no_further_than_its_advance(worked):
    worked(130, **shifting([1, 5, 9], [0, 0, 1], max_advance=1))


@binds("make_up_limit")
def test_demand_is_made_up_only_so_fast(worked):
    # 2 MWh move from 9 $ to 1 $.
    worked(84, **shifting([9, 1], [1, 0], max_delay=1, max_make_up=0.4))


def test_making_up_loses_energy_and_has_its_own_cost(worked):
    # Taking out 5 MWh saves 45 $, and 10 MWh are drawn for it at 1 + 1 $.
    worked(75, **shifting([9, 1], [1, 0], max_delay=1, shift_efficiency=0.5, make_up_cost=1))


def test_shifted_demand_helps_the_reserve_margin_only_by_what_it_moves(worked):
    # The margin asks for 20 - x and 16 + x MW, so 18 MW are built.
    worked(
        1800,
        on=["flexible_demand", "reserve_margin"],
        demand=[10, 8],
        resources=dict(gas=dict(investment_cost=100), cars=plant(5, flexible=True, max_delay=1)),
        reserve_regions={"all": {}},
        reserve_margin="zone,all\na,1",
        capacity_credit="resource,all\ngas,1\ncars,1",
    )


def test_a_shift_of_nothing_or_of_more_than_a_period_gets_a_notice(notices):
    assert "can shift nothing" in notices(**shifting([1, 1], [1, 1]))
    assert "capped at the period" in notices(**shifting([1, 1], [1, 1], max_delay=3))


def test_flexible_demand_is_no_store(refusal):
    assert "Keep one flag" in refusal(**shifting([1], [1], storage=True))


def test_with_losses_all_of_the_demand_is_made_up_within_the_delay(worked):
    # Taking out 5 MWh saves 45 $, and all 10 MWh for it are drawn at 3 $, none at 1 $.
    worked(130 - 45 + 30, **shifting([9, 3, 1], [1, 0, 0], max_delay=1, shift_efficiency=0.5))


@pytest.mark.parametrize(("limit", "prices"), [("max_delay", [9, 1]), ("max_advance", [1, 9])])
def test_a_shift_shorter_than_a_step_moves_nothing(worked, notices, limit, prices):
    description = shifting(prices, [1, 1], **{limit: 1}) | steps_of(4, 2)
    worked(4 * 100, **description)
    assert "not a whole number of steps" in notices(**description)
