"""Each recipe, as the manual prints it, in a case that is worked out by hand."""

import pytest

from tests.specs.worked import battery, evening, line, periods, plant, steps_of
from tests.test_manual import ROOT, examples

PAGE = (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8")
RECIPES = {
    text.split()[2].removeprefix("demo/").removesuffix(".yaml"): text
    for _, text in examples(PAGE)
    if "\nfamily: " in text
}
DAM = dict(hydro=True, reservoir_duration=0)
UNIT = dict(unit_commitment=True, unit_size=10, min_output=0.5)

COSTS = {
    # The sun and the cell match 5 MW by day and 3 MW by night. Gas gives 7 MWh; 2 are unmatched.
    "around_the_clock": (
        700 + 2 * 200,
        evening(sun=plant(10, contracted=True), cell=battery(3, 10, contracted=True))
        | dict(demand=[5, 10], parameters=dict(buyer_load=5)),
    ),
    # The 10 MWh that pass the upper dam give 5 at the lower, two hours later. Gas gives 3.
    "cascade": (
        300,
        dict(
            demand=[0, 0, 8, 0, 0],
            resources=dict(
                upper=plant(10, downstream="lower", travel_time=2, head_ratio=0.5, **DAM),
                lower=plant(10, **DAM),
                gas=plant(10, 100),
            ),
            inflow={"upper": [1, 0, 0, 0, 0]},
        ),
    ),
    # Of the steps at 0, 8 and 16 h, only the first is at night. The chargers can fill it.
    "vehicles": (
        2 * 30 * 5,
        dict(
            demand=[0] * 6,
            zones={"a": dict(daily_driving=30, chargers=4)},
            resources=dict(grid=plant(10)),
            extra_variable_cost={"grid": [5, 1, 1] * 2},
            **steps_of(8, 6),
        ),
    ),
    # 32 MWs take 0.8 of the unit, which then gives 4 MWh at 10 $.
    "inertia": (
        40,
        dict(
            demand=[10],
            resources=dict(wind=plant(10), gas=plant(10, 10, **UNIT)),
            parameters=dict(min_inertia=0.032),
        ),
    ),
    # Opening the near site saves 8 x 90 - 500 $. The far one would save only 2 x 90 of its 200 $.
    "sites": (
        500 + 80 + 200,
        dict(
            demand=[10],
            resources=dict(
                near=dict(investment_cost=10, opening_cost=500, site_room=8),
                far=dict(investment_cost=10, opening_cost=200, site_room=2),
                gas=plant(10, 100),
            ),
        ),
    ),
    # January's 744 hours lie in the first half of the year, in which gas can then give only 4 MW.
    "fuel_supply": (
        4380 * 6 * 100,
        dict(
            demand=[10, 10],
            periods=periods(2, 1, weight=4380),
            resources=dict(gas=plant(10, fuel="gas", heat_rate=2), oil=plant(10, 100)),
            fuels={"gas": {}},
            fuel_price={"gas": [0, 0]},
            monthly_supply=f"month,gas\njan,{744 * 2 * 4}",
        ),
    ),
    "budget": (
        60 + 4 * 100,
        dict(
            demand=[10],
            resources=dict(sun=dict(investment_cost=10), gas=plant(10, 100)),
            parameters=dict(investment_budget=60),
        ),
    ),
    # A tenth of a cycle is 4 MWh.
    "warranty": (600, evening(cell=battery(10, 40, yearly_cycles=0.1))),
    # Coal gives all 10 MWh at 15 $, though gas costs 10 $, and pays for the 2 that it cannot sell.
    "take_or_pay": (
        150 + 2 * 20,
        dict(
            demand=[10],
            resources=dict(coal=plant(20, 15, contracted_energy=0.012), gas=plant(10, 10)),
        ),
    ),
    # Zone b imports 5 of its 20 MWh, in whichever period.
    "self_supply": (
        15 * 100,
        dict(
            demand={"a": [0, 0], "b": [10, 10]},
            periods=periods(2, 1),
            zones={"a": {}, "b": dict(max_import_share=0.25)},
            resources=dict(wind=plant(10), gas=plant(10, 100, zone="b")),
            lines={"ab": line("a", "b", 10)},
        ),
    ),
}


@pytest.mark.parametrize("name", RECIPES)
def test_the_recipe_gives_the_cost_that_is_worked_out(worked, name):
    cost, description = COSTS[name]
    worked(cost, specs={f"{name}.yaml": RECIPES[name]}, **description)


def test_the_page_has_every_recipe():
    assert RECIPES.keys() == COSTS.keys()
