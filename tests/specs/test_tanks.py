"""Power costs 5 $ or 50 $, so a unit of hydrogen costs 10 $ or 100 $."""

from collections import Counter

import pytest

from tests.specs.carried import hydrogen, standing
from tests.specs.test_storage_standby import calendar
from tests.specs.worked import binds, periods, steps_of
from tests.support import STRATEGIES, solve_case


def stored(prices, wanted, capacity=100, tables=(), **columns):
    tank = standing("tank", capacity, tank_node="h2") | columns
    return hydrogen(prices, wanted, ["tanks"], tanks={"cave": tank}, **dict(tables))


def seasonal(prices, wanted, capacity=100, tables=(), **columns):
    case = stored(prices, wanted, capacity, tables, tank_is_seasonal=True, **columns)
    return case | dict(on=[*case["on"], "long_duration_storage"])


@binds("tank_balance", "tank_limit")
def test_a_tank_is_built_to_carry_a_cheap_hour_to_a_dear_one(worked):
    built = dict(max_new_tank_capacity=None, tank_investment_cost=3, tank_fixed_cost=1)
    worked(8 * (10 + 3 + 1), **stored([5, 50], [0, 8], capacity=0, **built))


def test_a_tank_leaks_by_the_hour(worked):
    # Over a step of 2 hours a quarter is left, so the 16 units of the second step take 64.
    worked(640, **stored([5, 50], [0, 8], tank_loss=0.5, tables=steps_of(2, 2)))


@binds("tank_floor")
def test_only_the_content_between_the_least_and_the_greatest_level_is_used(worked):
    worked(50 + 300, **stored([5, 50], [0, 8], 10, min_tank_level=0.3, max_tank_level=0.8))


def test_an_ordinary_tank_carries_nothing_between_periods(worked, notices):
    case = stored([5, 50], [0, 8], tables=dict(periods=periods(2, 1)), tank_is_seasonal=True)
    worked(800, **case)
    assert "long_duration_storage is off" in notices(**case)


@binds("tank_period_opening", "tank_follows_period")
def test_a_seasonal_tank_carries_no_more_than_it_holds(worked, notices):
    case = seasonal([5, 50, 50], [0, 4, 4], 6, dict(periods=periods(3, 1)))
    worked(60 + 200, **case)
    assert notices(**case) == ""


def test_cutting_the_year_into_periods_changes_nothing_for_a_seasonal_tank(worked):
    # Half is lost in each hour, so the 2 and 1 units wanted later take 4 each in the cheap hour.
    for cut in (periods(1, 4), periods(2, 2), periods(4, 1)):
        case = seasonal([50, 5, 50, 50], [0, 0, 2, 1], tables=dict(periods=cut), tank_loss=0.5)
        worked(80, **case)


def year(*rows, hours=1):
    """A calendar, and its modelled periods weighted to fit."""
    counts = Counter(period for period, _ in rows)
    weighted = {name: dict(hours=hours, weight=hours * count) for name, count in counts.items()}
    return dict(periods=weighted, calendar_periods=calendar(*rows))


@binds("tank_calendar_balance")
def test_a_tank_serves_each_period_of_the_calendar(worked):
    # The dear period comes twice, and 6 of its 8 units fit in the tank.
    worked(60 + 200, **seasonal([5, 50], [0, 4], 6, year(("w1", 1), ("w2", 1), ("w2", 0))))


@binds("tank_calendar_anchor")
def test_a_leak_is_that_of_the_calendar_period_that_is_modelled(worked):
    # The 4 units are halved twice, once in a period in which nothing else happens.
    tables = year(("w1", 1), ("w2", 1), ("w3", 1))
    worked(160, **seasonal([5, 50, 50], [0, 0, 4], tables=tables, tank_loss=0.5))


@binds("highest_tank_level", "tank_calendar_limit")
def test_a_period_that_is_not_modelled_does_not_overfill_the_tank(worked):
    # The first period comes twice, fills the tank by x + 4 and takes 4 out again, and the second
    # wants 10. So 2x + 4 is the 8 that may be held: 4 units are carried, and 6 cost 100 $.
    tables = year(("w1", 1), ("w1", 0), ("w2", 1), hours=2)
    case = seasonal([5, 50, 50, 50], [0, 4, 5, 5], 16, tables, max_tank_level=0.5)
    worked(2 * 40 + 40 + 600, **case)


@binds("lowest_tank_level", "tank_calendar_floor")
def test_a_period_that_is_not_modelled_does_not_drain_the_tank(worked):
    # The second period comes twice. It needs 4 units before it can make any, at 40 $, and loses x.
    # So x + 4 is the 6 above the minimum, and 2x = 4 of the 8 units cost 10 $.
    tables = year(("w1", 1), ("w2", 1), ("w2", 0), hours=2)
    case = seasonal([5, 5, 500, 20], [0, 0, 4, 0], 12, tables, min_tank_level=0.5)
    worked(40 + 160, **case)


@binds("tank_opens_year")
def test_a_stock_is_spent_in_the_dearest_period_and_not_made_good(worked):
    tables = dict(periods=periods(2, 1))
    worked(100 + 4 * 10, **seasonal([50, 5], [4, 4], tables=tables, initial_tank_level=3))


@binds("tank_opens_calendar")
def test_a_stock_lasts_through_the_calendar(worked):
    # The one period comes twice, so it may take 1.5 units each time.
    worked(500, **seasonal([50], [4], tables=year(("w1", 1), ("w1", 0)), initial_tank_level=3))


def test_an_ordinary_tank_has_no_initial_level(refusal):
    assert "Flag it tank_is_seasonal" in refusal(**stored([5], [1], initial_tank_level=3))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_converters_tanks_and_pipes_stand_in_cohorts_under_futures(case, strategy):
    # The dry future sets all sizes at 8. In 2030 what exists serves, and in 2031 it is gone. What
    # is built then lasts for a year, and is built again in 2032 at half the price.
    def replaced(kind, price, **columns):
        ages = {f"{kind}_retirement_year": 2031, f"{kind}_lifetime": 1}
        costs = {f"existing_{kind}_capacity": 8, f"{kind}_investment_cost": price}
        return ages | costs | columns

    description = seasonal([5, 50], [0, 0], tables=dict(periods=periods(2, 1)))
    description["on"].append("pipes")
    description["nodes"]["far"] = dict(carrier="hydrogen")
    description |= dict(
        node_demand={"far": [0, 4]},
        converters={"cell": replaced("converter", 1)},
        tanks={"cave": replaced("tank", 2, tank_node="h2", tank_is_seasonal=True)},
        pipes={"main": replaced("pipe", 4, from_node="h2", to_node="far")},
    )
    halved = {f"{kind}_investment_cost": 0.5 for kind in ("converter", "tank", "pipe")}
    years = {
        "stages": {2030: {}, 2031: {}, 2032: {"scale": halved}},
        "futures": {"wet": {}, "dry": {"scale": {"node_demand": 2}}},
    }
    solved = solve_case(case(**description), strategy, years, gap=1e-7)
    assert solved.status == "optimal"
    assert solved.objective == pytest.approx(3 * 6 * 10 + 1.5 * 8 * (1 + 2 + 4))
