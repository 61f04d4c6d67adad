import pytest

import gtepdsl
from gtepdsl.errors import InputError
from tests.specs.stages import by_stage, solved, worth, yearly
from tests.specs.test_combinations import EVERYTHING, FAMILIES
from tests.specs.worked import battery, binds, line, periods, plant
from tests.support import STRATEGIES

DEARER = yearly("investment_cost", 1, 2, 3)
UNEQUAL = {
    2030: {"years": 5},
    2035: {"years": 10, "scale": {"investment_cost": 2}},
    2045: {"years": 5, "scale": {"investment_cost": 3}},
}


def ten_megawatts(**columns):
    """An hour of 10 MW, which only `new` can meet, at 100 $/MW."""
    return dict(demand=[10], resources=dict(new=dict(investment_cost=100) | columns))


@pytest.mark.parametrize(("rate", "cost"), [(0, 110e6), (0.05, 61_013_136)])
def test_what_exists_runs_until_its_retirement_year(case, rate, cost):
    old = plant(100, 20, retirement_year=2040)
    new = dict(investment_cost=50_000, variable_om_cost=10)
    folder = case(
        demand=[100],
        resources=dict(old=old, new=new),
        periods=periods(1, 1, weight=1000),
        parameters={"discount_rate": rate},
    )
    result = solved(folder, cost, STRATEGIES, stages={2030: {}, 2040: {"scale": {"demand": 1.5}}})
    assert by_stage(result, "capacity", "new") == [0, 150]


@pytest.mark.parametrize(
    ("lifetime", "prices"),
    [
        ("", (100, 100, 100)),
        (12, (100, 100, 300)),  # ends inside the second stage, which it serves whole
        (15, (100, 100, 300)),  # ends just as the third opens
        (3, (100, 200, 300)),  # shorter than any stage
    ],
)
def test_a_cohort_pays_the_price_of_its_stage_while_it_is_alive(case, lifetime, prices):
    worths = [worth(first, stage["years"], 0.1) for first, stage in UNEQUAL.items()]
    cost = sum(10 * price * weight for price, weight in zip(prices, worths, strict=True))
    folder = case(parameters={"discount_rate": 0.1}, **ten_megawatts(lifetime=lifetime))
    solved(folder, cost, stages=UNEQUAL)


@binds("capacity_handed_on")
def test_a_cohort_that_retires_early_is_still_paid_for_and_frees_its_room(case):
    folder = case(**ten_megawatts(fixed_cost=500, max_new_capacity=10))
    result = solved(folder, 3000 + 1000 + 2 * 5000, stages=yearly("demand", 1, 0, 1))
    assert by_stage(result, "built_capacity", "new") == [10, 0, 10]
    assert by_stage(result, "retired_capacity", "new") == [0, 10, 0]


def test_a_cohort_that_cannot_retire_stays_until_its_life_ends(case):
    folder = case(**ten_megawatts(fixed_cost=300, can_retire=False, lifetime=2))
    result = solved(folder, 2 * 4000, stages=yearly("demand", 1, 0, 0))
    assert by_stage(result, "retired_capacity", "new") == [0, 0, 10]


def test_the_limit_on_building_is_the_room_at_the_site(case):
    folder = case(**ten_megawatts(max_new_capacity=15, existing_capacity=2))
    solved(folder, 800 + 1500 + 3 * 1000, stages=yearly("demand", 1, 2))


def test_whole_units_leave_a_part_of_one_until_its_retirement_year(case):
    units = dict(unit_commitment=True, unit_size=10, existing_capacity=25, retirement_year=2032)
    folder = case(**ten_megawatts(fixed_cost=10, **units))
    stages = yearly("demand", 2.5, 0.3, 1.2)
    result = solved(folder, 250 + 50 + 20 * 110, STRATEGIES, integer=True, stages=stages)
    assert by_stage(result, "retired_capacity", "new") == [0, 20, 5]


def test_without_investment_what_exists_still_retires(case):
    resources = dict(old=plant(10, 1, retirement_year=2031), gas=plant(10, 30))
    folder = case(off=["investment"], demand=[10], resources=resources)
    result = solved(folder, 10 + 300, stages=yearly("demand", 1, 1))
    assert by_stage(result, "retired_capacity", "old") == [0, 10]


def test_energy_and_charging_stand_in_cohorts(case):
    prices = dict(energy_investment_cost=1, charge_investment_cost=4)
    store = dict(storage=True, separate_charging=True, investment_cost=2, lifetime=2) | prices
    folder = case(
        on=["charge_capacity"],
        demand=[0, 10],
        resources=dict(sun=plant(10), cavern=store),
        availability={"sun": [1, 0]},
    )
    # 10 MW each way, and 30 MWh, since a store keeps room and energy for one more step: 90 $.
    stages = {
        2030 + n: {"scale": dict.fromkeys(["investment_cost", *prices], n + 1)} for n in range(3)
    }
    result = solved(folder, 90 + 90 + 3 * 90, stages=stages)
    assert by_stage(result, "new_energy", "cavern") == [30, 0, 30]


def test_energy_that_exists_retires_in_its_own_units(case):
    store = battery(0, 25, can_retire=True, energy_unit_size=10, energy_fixed_cost=1)
    folder = case(demand=[0], resources=dict(cell=store | dict(retirement_year=2031)))
    solved(folder, 5, integer=True, stages=yearly("demand", 1, 1))


def test_lines_are_built_in_circuits_and_never_retired(case):
    toll = "family: toll\ncosts:\n  towers: quantity(7, 'USD') * new_circuits['ab']"
    circuits = dict(max_new_line_capacity=12, line_investment_cost=1, circuit_size=4)
    folder = case(
        on=["whole_circuits"],
        specs={"toll.yaml": toll},
        demand={"a": [0], "b": [10]},
        resources=dict(wind=plant(20)),
        lines={"ab": line("a", "b", 1, **circuits)},
    )
    # One circuit in the first year and two more in the second, at 4 + 7 $ each.
    result = solved(folder, 11 + 33 + 33, stages=yearly("demand", 0.5, 1, 0))
    assert by_stage(result, "line_capacity", "ab") == [5, 13, 13]


def test_every_cost_on_what_is_built_is_paid_while_it_is_alive(case):
    fee = """
    family: fee
    parameters:
      fee: {unit: USD/MW, default: 7}
    adds:
      investment: sum(fee * built_capacity[g] for g in resource)
    """
    dam = dict(hydro=True, reservoir_duration=3, energy_investment_cost=10, lifetime=2)
    folder = case(specs={"fee.yaml": fee}, inflow={"new": [1]}, **ten_megawatts(**dam))
    solved(folder, 10 * (137 + 137 + 337), stages=DEARER)


PUMPS = """
family: pumps
parameters:
  pump_cost: {unit: USD/kW-yr, default: 0.1}
variables:
  pumps: {for: z in zone, min: 0, unit: MW}
constraints:
  pumping: {for: 'z in zone, t in hour', holds: 'pumps[z] >= demand[z,t]'}
uses:
  pumps:
    {pattern: cohorts, for: z in zone, capacity: 'pumps[z]', price: pump_cost, lifetime: 2,
     existing: "quantity(4, 'MW')", retirement_year: 2031}
"""


def test_a_users_capacity_has_cohorts_with_stages_and_without(case):
    folder = case(specs={"pumps.yaml": PUMPS}, demand=[10], resources=dict(sun=plant(10)))
    solved(folder, 600, STRATEGIES)
    # All 10 MW are best built at the first price. The third year must buy them again.
    result = solved(folder, 1000 + 1000 + 4000, stages=yearly("pump_cost", 1, 4, 4))
    assert by_stage(result, "pumps_built", "a") == [10, 0, 10]


def test_every_cost_and_penalty_is_weighted_once(case):
    own = "family: own\ncosts:\n  rent: quantity(11, 'USD')\nconstraints:\n"
    own += "  clean: {holds: emissions <= 0, penalty: 3}"
    further = [family for family in FAMILIES if not family.startswith("genx")]
    folder = case(on=further, specs={"own.yaml": own}, **EVERYTHING)
    plain = gtepdsl.load(folder).solve(strategy="monolithic", gap=1e-7)
    assert plain.costs["penalties"] > 0
    overrides = {
        "stages": {2030: {"years": 3}, 2033: {"years": 7}},
        "futures": {"one": {"probability": 0.3}, "other": {"probability": 0.7}},
        "parameters.discount_rate": 0.1,
    }
    solved(folder, worth(2030, 10, 0.1) * plain.objective, **overrides)


@pytest.mark.parametrize("name", ["existing_capacity", "lifetime", "unit_size"])
def test_a_later_stage_cannot_change_what_the_first_settles(case, name):
    folder = case(**ten_megawatts(existing_capacity=1, lifetime=9))
    with pytest.raises(InputError, match=f"2031 changes '?{name}"):
        gtepdsl.load(folder, overrides={"stages": yearly(name, 1, 2)})
