from pytest import approx

from tests.specs.worked import battery, binds, figure, periods, plant


@binds("balance", "output_limit")
def test_gas_makes_up_what_the_sun_cannot_give(worked):
    # 6 MWh of gas at 5 $ in the first hour.
    resources = dict(sun=plant(10), gas=plant(10, 5))
    worked(30, demand=[10, 10], resources=resources, availability={"sun": [0.4, 1]})


@binds("output_floor")
def test_a_plant_that_is_not_committed_always_runs_at_its_minimum(worked):
    # 3 MWh of coal at 8 $, although wind is free.
    worked(24, demand=[10], resources=dict(wind=plant(10), coal=plant(10, 8, min_output=0.3)))


def test_running_costs_follow_the_hour_and_its_weight(worked):
    # A MWh costs 1 + 2 * 3 = 7 $, then 1 + 2 * 4 + 10 = 19 $. Each hour counts 5 times.
    solved = worked(
        5 * (10 * 7 + 20 * 19),
        demand=[10, 20],
        periods=periods(1, 2, weight=10),
        resources=dict(gas=plant(20, 1, fuel="methane", heat_rate=2, emission_factor=0.5)),
        fuels={"methane": {}},
        fuel_price={"methane": [3, 4]},
        extra_variable_cost={"gas": [0, 10]},
    )
    assert figure(solved, "generation", "gas") == approx(150)
    assert figure(solved, "emissions") == approx(75)


def test_a_subsidy_can_make_the_cost_negative(worked):
    # 20 MWh earn 5 $ each.
    worked(-100, demand=[10, 10], periods=periods(2, 1), resources=dict(wind=plant(20, -5)))


@binds("idle_store")
def test_with_storage_off_a_store_is_no_free_generator(worked, notices):
    case = dict(off=["storage"], demand=[10], resources=dict(gas=plant(10, 5), cell=battery(9, 9)))
    worked(50, **case)
    assert "cell is flagged storage, but the storage family is off" in notices(**case)


@binds("idle_reservoir")
def test_with_hydro_off_a_dam_is_no_free_generator(worked, notices):
    resources = dict(gas=plant(10, 5), dam=plant(10, hydro=True))
    case = dict(off=["hydro"], demand=[10], resources=resources, inflow={"dam": [1]})
    worked(50, **case)
    assert "dam is flagged hydro, but the hydro family is off" in notices(**case)


def test_with_commitment_off_a_thermal_plant_cannot_shut_down_and_the_user_is_told(worked, notices):
    # 5 MWh of coal at 8 $.
    coal = plant(10, 8, unit_commitment=True, min_output=0.5)
    case = dict(demand=[10], resources=dict(wind=plant(10), coal=coal))
    worked(0, **case)
    worked(40, off=["unit_commitment"], **case)
    assert "coal cannot shut down" in notices(off=["unit_commitment"], **case)
    assert notices(**case) == ""


def test_a_minimum_above_the_availability_gets_a_notice(notices):
    resources = dict(coal=plant(10, min_output=0.5))
    text = notices(demand=[5, 5], resources=resources, availability={"coal": [1.1, 0.4]})
    assert "coal has a min_output above its availability" in text
    assert "coal has an availability above 1" in text
