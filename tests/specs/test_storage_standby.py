"""Gas meets demand for nothing, but not the margin of 50 %, whose shortfall costs 100 $/MWh.

A pledge costs 1 $/MWh to make and 1 $/MWh to free. A real discharge costs more than a shortfall.
"""

import pytest

from tests.specs.worked import battery, binds, periods, plant


def standing_by(demand, power=10, energy=100, on=(), **columns):
    return dict(
        on=["reserve_margin", "storage_standby", *on],
        parameters=dict(standby_cost=1),
        demand=demand,
        resources=dict(gas=plant(10), cell=battery(power, energy, variable_om_cost=200, **columns)),
        reserve_regions={"all": dict(reserve_margin_penalty=100)},
        reserve_margin="zone,all\na,0.5",
        capacity_credit="resource,all\ngas,1\ncell,1",
    )


def across_periods(demand, **tables):
    return standing_by(demand, energy=6, on=["long_duration_storage"], long_duration=True) | tables


def calendar(*rows):
    cells = (dict(represented_by=period, is_modelled=modelled) for period, modelled in rows)
    return {f"c{number}": row for number, row in enumerate(cells)}


@binds("standby_balance")
def test_a_store_meets_the_margin_without_discharging(worked):
    worked(5 + 5, **standing_by([10, 0]))


@binds("standby_power_limit")
def test_a_pledge_stays_within_the_stores_power(worked):
    worked(3 + 3 + 200, **standing_by([10, 0], power=3))


@binds("standby_charge_limit")
def test_a_pledge_is_freed_through_the_stores_own_charging_capacity(worked):
    apart = dict(separate_charging=True, existing_charge_capacity=2, max_new_charge_capacity=0)
    worked(2 + 2 + 300, **standing_by([10, 0], on=["charge_capacity"], **apart))


@binds("standby_energy_held")
def test_the_same_energy_is_not_pledged_twice(worked):
    worked(6 + 6 + 400, **standing_by([10, 10, 0], energy=6))


@binds("standby_discharge_limit")
def test_energy_that_is_charged_in_a_step_cannot_be_pledged_for_it(worked):
    # A surplus of 2 MW must go into a store of 5 MWh, so it held 3 MWh, and 2 MW are lacking.
    river = plant(12, must_run=True)
    description = standing_by([10, 2], on=["must_run"]) | dict(
        formulation="genx",
        resources=dict(river=river, gas=plant(10, 50), cell=battery(10, 5)),
        availability={"river": [1, 0], "gas": [0, 1]},
        capacity_credit="resource,all\nriver,1\ngas,1\ncell,1",
    )
    worked(3 + 3 + 200, **description)


def test_pledges_and_operating_reserves_share_the_stores_power(worked):
    # Making and freeing the pledge leave no room for 5 MW of spinning reserve, at 20 $ twice.
    description = standing_by([10, 0], power=5, on=["operating_reserves"], max_spinning_share=1)
    description["parameters"] |= dict(contingency=5, spinning_penalty=20)
    worked(5 + 5 + 200, **description)


def test_an_ordinary_store_frees_its_pledges_within_their_period(worked):
    worked(500, **standing_by([10, 0]), periods=periods(2, 1))


@binds("standby_period_opening", "standby_follows_period")
def test_a_long_duration_store_carries_its_pledges_on(worked):
    worked(6 + 6 + 400, **across_periods([10, 10, 0], periods=periods(3, 1)))


@binds("standby_calendar_balance", "standby_calendar_held")
def test_pledges_add_up_over_the_periods_that_are_not_modelled(worked):
    # The first period comes twice before the second, so it pledges 3 MW each time.
    weighted = {"w1": dict(hours=1, weight=2), "w2": dict(hours=1, weight=1)}
    year = calendar(("w1", True), ("w1", False), ("w2", True))
    worked(6 + 6 + 400, **across_periods([10, 0], periods=weighted, calendar_periods=year))


@binds("standby_calendar_anchor")
def test_a_period_opens_with_the_pledges_of_the_one_before(worked):
    year = calendar(("w1", True), ("w2", True))
    tables = dict(periods=periods(2, 2), calendar_periods=year)
    worked(6 + 6 + 400, **across_periods([0, 10, 10, 0], **tables))


@binds("standby_discharge_available")
def test_a_store_on_outage_pledges_nothing(worked):
    worked(500, availability={"cell": [0, 1]}, **standing_by([10, 0]))


@binds("standby_charge_available")
def test_a_pledge_is_freed_only_while_the_store_is_available(worked):
    worked(2 + 2 + 300, availability={"cell": [1, 0.2]}, **standing_by([10, 0]))


def test_a_stores_own_charger_frees_a_pledge_only_while_it_is_available(worked):
    apart = dict(separate_charging=True, existing_charge_capacity=4, max_new_charge_capacity=0)
    description = standing_by([10, 0], on=["charge_capacity"], **apart)
    worked(2 + 2 + 300, availability={"cell": [1, 0.5]}, **description)


@binds("standby_beside_reserves")
@pytest.mark.parametrize(
    ("cell", "available"),
    [
        (dict(power=5, separate_charging=True, existing_charge_capacity=5), 1),
        (dict(power=10), 0.5),
    ],
)
def test_the_same_power_is_not_pledged_to_the_margin_and_the_reserves(worked, cell, available):
    # The 5 MW go to the margin, so 5 MW of spinning reserve are lacking at the peak, at 20 $.
    on = ["operating_reserves", "charge_capacity"]
    description = standing_by([10, 0], on=on, max_spinning_share=1, **cell)
    description["parameters"] |= dict(spinning_demand_share=0.5, spinning_penalty=20)
    worked(5 + 5 + 100, availability={"cell": [available, 1]}, **description)
