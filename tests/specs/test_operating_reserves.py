import pytest
from pytest import approx

from tests.specs.worked import battery, binds, figure, periods, plant


def one_hour(resources, **needs):
    """Demand is 10 MW, and spinning reserve that is lacking costs 50 $."""
    parameters = dict(spinning_penalty=50) | needs
    return dict(on=["operating_reserves"], demand=[10], resources=resources, parameters=parameters)


@binds("spinning_requirement", "room_to_rise")
def test_a_cheap_plant_is_held_back_for_spinning_reserve(worked):
    # Coal gives 8 MWh at 1 $, and gas 2 at 10 $.
    resources = dict(coal=plant(10, 1, max_spinning_share=1), gas=plant(10, 10))
    worked(8 + 20, **one_hour(resources, spinning_demand_share=0.2))


@binds("spinning_limit")
def test_spinning_reserve_beyond_a_plants_share_is_paid_for(worked):
    # Coal holds back 1 MW, and 1 is lacking.
    resources = dict(coal=plant(10, 1, max_spinning_share=0.1), gas=plant(10, 10))
    solved = worked(9 + 10 + 50, **one_hour(resources, spinning_demand_share=0.2))
    assert figure(solved, "total_spinning_shortfall") == approx(1)


@binds("regulation_requirement", "room_to_fall")
def test_a_regulating_plant_runs_above_its_minimum(worked):
    # Gas gives 2 + 1 MWh at 10 $.
    gas = plant(10, 10, min_output=0.2, max_regulation_share=1)
    worked(30, **one_hour(dict(wind=plant(10), gas=gas), regulation_demand_share=0.1))


BACKUP = plant(20, max_regulation_share=1, regulation_cost=5)


@binds("regulation_limit")
def test_the_cheapest_regulation_is_used_up_to_its_share(worked):
    # 1 MW at 1 $, and 2 at 5 $.
    coal = plant(20, max_regulation_share=0.05, regulation_cost=1)
    worked(1 + 10, **one_hour(dict(coal=coal, backup=BACKUP), regulation_demand_share=0.3))


def test_weather_and_a_contingency_add_to_the_need(worked):
    # 5 MW of wind need 2 MW of regulation at 5 $, and 1 + 2 of spinning reserve at 3 $.
    gas = BACKUP | dict(max_spinning_share=1, spinning_cost=3)
    needs = dict(regulation_weather_share=0.4, spinning_weather_share=0.2, contingency=2)
    case = one_hour(dict(wind=plant(10, weather_dependent=True), gas=gas), **needs)
    worked(10 + 9, availability={"wind": [0.5]}, **case)


def test_only_units_online_hold_reserves(worked):
    # 1 MW takes half a unit, which then gives 2.5 MWh at 10 $.
    gas = plant(10, 10, unit_commitment=True, unit_size=10, min_output=0.5, max_spinning_share=0.2)
    worked(25, **one_hour(dict(wind=plant(10), gas=gas), contingency=1))


def test_an_idle_store_holds_no_reserves(worked):
    resources = dict(wind=plant(10), cell=battery(10, 100, max_spinning_share=1))
    worked(8 * 50, off=["storage"], **one_hour(resources, contingency=8))


# In a period of one hour, a store discharges the x MW that it charges.


@binds("reserve_energy_limit", "charge_to_give_up")
def test_a_store_holds_no_more_reserve_than_it_has_energy_for(worked):
    # It holds 4 - x MW in its output and x in its charge, and 4 are lacking.
    resources = dict(wind=plant(10), cell=battery(10, 4, max_spinning_share=1))
    worked(4 * 50, **one_hour(resources, contingency=8))


def regulated_by(cell):
    resources = dict(cell=cell | dict(max_regulation_share=1), backup=BACKUP)
    return one_hour(resources, regulation_demand_share=0.8)


@binds("reserve_power_limit")
def test_regulation_shares_a_stores_power_with_its_charge_and_discharge(worked):
    # It holds x MW on either side, and 4x is 10. The other 3 MW cost 5 $.
    worked(15, **regulated_by(battery(10, 100)))


@binds("reserve_room_limit")
def test_regulation_needs_room_to_charge_as_well_as_energy(worked):
    # It needs 2x MWh held and room for 2x, so x is 1. The other 6 MW cost 5 $.
    worked(30, **regulated_by(battery(10, 4)))


@binds("reserve_charge_limit")
def test_regulation_keeps_room_in_a_stores_own_charging_capacity(worked):
    # It holds x MW in its output and 2 - x in its charge. The other 6 MW cost 5 $.
    charger = dict(separate_charging=True, existing_charge_capacity=2, max_new_charge_capacity=0)
    case = regulated_by(battery(10, 100, **charger))
    worked(30, **case | dict(on=["operating_reserves", "charge_capacity"]))


def slow_plant(**columns):
    """It ramps by 2 MW, so 3 of the 5 MW of spinning reserve are lacking."""
    slow = plant(10, max_spinning_share=1, **columns)
    return one_hour(dict(wind=plant(10), slow=slow), contingency=5)


@binds("ramp_up_limit")
def test_a_dams_reserve_is_within_its_ramp_up(worked):
    worked(150, inflow={"slow": [1]}, **slow_plant(hydro=True, ramp_up=0.2))


@binds("ramp_down_limit")
def test_a_dams_reserve_is_within_its_ramp_down(worked):
    worked(150, inflow={"slow": [1]}, **slow_plant(hydro=True, ramp_down=0.2))


@binds("committed_ramp_up")
def test_a_committed_plants_reserve_is_within_its_ramp_up(worked):
    worked(150, **slow_plant(unit_commitment=True, ramp_up=0.2))


@binds("committed_ramp_down")
def test_a_committed_plants_reserve_is_within_its_ramp_down(worked):
    worked(150, **slow_plant(unit_commitment=True, ramp_down=0.2))


def test_regulation_that_nothing_can_hold_is_refused(refusal):
    text = refusal(**one_hour(dict(wind=plant(10)), regulation_demand_share=0.1))
    assert "Regulation is required, but no resource can hold it" in text


@pytest.mark.parametrize(
    ("needs", "notice"),
    [({}, "none is required"), ({"spinning_weather_share": 0.1}, "flagged weather_dependent")],
)
def test_a_need_that_comes_to_nothing_gets_a_notice(notices, needs, notice):
    assert notice in notices(**one_hour(dict(backup=BACKUP), **needs))


@binds("reserve_charge_available")
def test_regulation_keeps_room_to_charge_in_what_is_available(worked):
    # Each MW of regulation needs 1 MW of room to charge, and the sun's surplus can have only the
    # other 3 of the 5 MW that are available. So gas gives 7 MWh of the evening's 10, at 100 $.
    gas = plant(10, 100, max_regulation_share=1)
    worked(
        700,
        on=["operating_reserves"],
        demand=[10, 10],
        resources=dict(sun=plant(20), gas=gas, cell=battery(10, 100, max_regulation_share=1)),
        availability={"sun": [1, 0], "cell": [0.5, 1]},
        parameters=dict(regulation_demand_share=0.2, spinning_penalty=0),
    )


def dam_in_two_seasons(**columns):
    """The dam could spare 20 MW of its inflow in the wet hour, and has 2 MW in the dry one."""
    dam = plant(50, hydro=True, reservoir_duration=0, max_spinning_share=1) | columns
    description = one_hour(dict(dam=dam, wind=plant(10)), contingency=20)
    return description | dict(demand=[10, 10], periods=periods(2, 1), inflow={"dam": [0.4, 0.04]})


@binds("reserve_water_limit")
def test_a_dam_holds_no_more_reserve_than_it_has_water_for(worked):
    worked(18 * 50, **dam_in_two_seasons())


def test_water_in_the_reservoir_backs_a_dams_reserve(worked):
    worked((18 - 5) * 50, **dam_in_two_seasons(reservoir_duration=0.1))


def test_under_genx_a_dam_holds_reserve_with_no_water(worked):
    worked(0, formulation="genx", **dam_in_two_seasons())
