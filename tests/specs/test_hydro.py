import pytest

import gtepdsl
from tests.specs.worked import binds, periods, plant, steps_of
from tests.support import STRATEGIES


def dam_and_gas(inflow, **columns):
    """Demand of 10 MW comes in the second hour, and gas costs 100 $."""
    resources = dict(dam=plant(10, hydro=True, **columns), gas=plant(10, 100))
    return dict(demand=[0, 10], resources=resources, inflow={"dam": inflow})


@binds("reservoir_limit", "water_balance")
def test_a_small_reservoir_spills_what_it_cannot_hold(worked):
    # 5 of 8 MWh are held, and gas gives 5.
    worked(500, **dam_and_gas([0.8, 0], reservoir_duration=0.5))


def test_a_reservoir_with_no_stated_duration_has_no_limit_and_no_cost(worked):
    # All 8 MWh are held, and gas gives 2.
    worked(200, **dam_and_gas([0.8, 0], energy_fixed_cost=3))


@binds("min_release")
def test_the_minimum_flow_is_spilled_when_nobody_wants_power(worked):
    # 3 of 8 MWh are spilled in the first hour, and gas gives 5.
    worked(500, **dam_and_gas([0.4, 0.4], min_output=0.3))


def test_no_water_passes_between_periods(worked):
    worked(1000, periods=periods(2, 1), **dam_and_gas([1, 0]))


@pytest.mark.parametrize(("duration", "held"), [(1.2, 12), (None, 16)])
def test_inflow_and_release_scale_with_the_length_of_a_step(worked, duration, held):
    # 16 MWh flow in, and 20 are wanted.
    case = dam_and_gas([0.8, 0], reservoir_duration=duration)
    worked(100 * (20 - held), **case, **steps_of(2, 2))


def test_a_new_dam_pays_for_its_reservoir(worked):
    # Each of 10 MW costs 3 + 1 $, and its 4 MWh cost 2 + 1 $ each.
    power = dict(investment_cost=3, fixed_cost=1)
    energy = dict(reservoir_duration=4, energy_investment_cost=2, energy_fixed_cost=1)
    resources = dict(dam=dict(hydro=True) | power | energy)
    worked(160, demand=[10], resources=resources, inflow={"dam": [1]})


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_minimum_flow_above_the_inflow_names_the_plant_and_the_constraint(case, strategy):
    result = gtepdsl.load(case(**dam_and_gas([0.1, 0.1], min_output=0.3))).solve(strategy=strategy)
    assert result.status == "infeasible"
    assert any("min_release" in row and "dam" in row for row in result.diagnosis)


def test_a_flag_without_inflow_and_inflow_without_a_flag_get_notices(notices):
    resources = dict(dry=plant(10, hydro=True), river=plant(10))
    text = notices(demand=[1], resources=resources, inflow={"river": [1]})
    assert "dry is flagged hydro but has no inflow" in text
    assert "river has inflow but is not flagged hydro" in text
