"""`build`, `--solver` and `explain` under stages and futures, on cases worked by hand."""

import json
import runpy

import pyomo.environ as pyo
import pytest

from gtepdsl import load
from gtepdsl.solvers.highs import Highs
from tests.optional import require
from tests.solvers.small import case
from tests.specs.worked import periods, plant

HOUR = periods(1, 1, 1000)
DECADES = {"2030": {"years": 10}, "2040": {"years": 10, "scale": {"demand": 1.5}}}
WEATHER = {"mild": {"probability": 0.95}, "harsh": {"probability": 0.05, "scale": {"demand": 2}}}
FLEET = dict(
    old=plant(100, 20, retirement_year=2040, emission_factor=1),
    new=dict(investment_cost=5e4, variable_om_cost=10),
)
ONE_PLANT = dict(new=dict(investment_cost=6e4, variable_om_cost=10))
MEAN_LIMIT = """
family: standard
constraints:
  mean_shortfall:
    for: s in stage
    holds: >-
      sum(probability[f] * at(s, f, sum(hour_weight[t] * unserved[k,z,t]
      for k in segment for z in zone for t in hour)) for f in future) <= quantity(1000, 'MWh')
"""


def years(folder, resources, families=None, parameters=None, specs=None, **settings):
    case(folder, families, parameters, specs, demand=[100], resources=resources, periods=HOUR)
    with (folder / "case.yaml").open("a") as file:
        file.writelines(f"{key}: {json.dumps(value)}\n" for key, value in settings.items())
    return folder


CASES = {
    # `old` runs until 2040, then 150 MW is built: 20 + 90 M$.
    "stages": (110e6, dict(resources=FLEET, stages=DECADES)),
    "discounted": (
        61_013_136,
        dict(resources=FLEET, stages=DECADES, parameters=dict(discount_rate=0.05)),
    ),
    # 100 MW, and shedding in the harsh future: 6 + 1 + 5 M$.
    "futures": (12e6, dict(resources=ONE_PLANT, futures=WEATHER)),
    # 200 MW: 12 + 0.5 x 1.05 + 0.5 x 2 M$.
    "risk": (
        13.525e6,
        dict(
            resources=ONE_PLANT, futures=WEATHER, parameters=dict(risk_weight=0.5, risk_level=0.95)
        ),
    ),
    # 20 MW may be shed in the harsh future, so 180 MW: 10.8 + 0.95 + 0.05 x (1.8 + 20) M$.
    "mean limit": (
        12.84e6,
        dict(resources=ONE_PLANT, futures=WEATHER, specs={"standard.yaml": MEAN_LIMIT}),
    ),
    # A MW at 40,000 $ saves 0.05 x 990,000, so the harsh future is served: 100 MW in 2030, where
    # `new` runs first, and 300 MW in 2040. 10 x (4 + 0.95 + 0.15) + 10 x (12 + 1.425 + 0.15) M$.
    "both": (
        186.75e6,
        dict(
            resources=FLEET | dict(new=dict(investment_cost=4e4, variable_om_cost=10)),
            stages=DECADES,
            futures=WEATHER,
        ),
    ),
    # The budget lets `old` make 40 MW, so 60 MW is built early: 10 x (0.8 + 3.6) + 90 M$.
    "budget": (
        134e6,
        dict(
            resources=FLEET,
            stages=DECADES,
            families={"co2_budget": True},
            parameters=dict(co2_budget=4e5),
        ),
    ),
}


@pytest.fixture(params=CASES)
def worked(request, tmp_path):
    cost, settings = CASES[request.param]
    return years(tmp_path / "case", **settings), cost


def solved_mps():
    highs = Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel("model/model.mps")
    highs.run()
    return highs


def test_the_module_and_the_mps_file_give_the_cost(gtepdsl, worked, capsys):
    folder, cost = worked
    gtepdsl("build", folder, "--mps")
    runpy.run_path("model/model.py")["main"]()
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(cost, rel=1e-8)
    assert solved_mps().getObjectiveValue() == pytest.approx(cost, rel=1e-8)


def test_names_in_the_mps_file_end_in_their_stage_and_future(gtepdsl, tmp_path):
    gtepdsl("build", years(tmp_path / "case", **CASES["both"][1]), "--mps")
    highs = solved_mps()
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    assert values["capacity(new,2040)"] == pytest.approx(300)
    assert values["output(new,1,2040,mild)"] == pytest.approx(150)
    assert {"balance(a,1,2030,harsh)", "power_total(old,2030)"} <= set(highs.getLp().row_names_)


@pytest.mark.parametrize("name", ["risk", "both", "budget"])
def test_another_solver_gives_the_cost(gtepdsl, summary, tmp_path, name):
    require("cbc")
    cost, settings = CASES[name]
    gtepdsl("solve", years(tmp_path / "case", **settings), "--solver", "cbc")
    assert summary()["objective"] == pytest.approx(cost, rel=1e-6)
    assert not summary()["notes"]  # or HiGHS has stepped in
    gtepdsl("verify", "results")


def test_each_year_is_a_block_of_the_pyomo_model(tmp_path):
    model = load(years(tmp_path, **CASES["both"][1])).pyomo_model()
    pyo.SolverFactory("highs").solve(model)
    capacity = {key: year.capacity["new"].value for key, year in model.year.items()}
    expected = {(s, f): size for s, size in (("2030", 100), ("2040", 300)) for f in WEATHER}
    assert capacity == pytest.approx(expected)
    assert model.year["2040", "mild"].output["new", 1].value == pytest.approx(150)


def test_a_users_names_do_not_disturb_the_joining(tmp_path):
    names = ("join", "fill", "PLAN", "pathway_model", "as_index", "year", "STAND_INS")
    rows = "".join(f"  {name}: {{holds: \"capacity['new'] >= 0\"}}\n" for name in names)
    specs = {"mine.yaml": f"family: mine\nconstraints:\n{rows}"}
    model = load(years(tmp_path, FLEET, specs=specs, stages=DECADES)).pyomo_model()
    pyo.SolverFactory("highs").solve(model)
    assert pyo.value(model.total_cost) == pytest.approx(110e6)


def test_explain_shows_the_row_of_a_stage_and_future(gtepdsl, tmp_path):
    folder = years(tmp_path / "case", **CASES["both"][1])
    text = gtepdsl("explain", folder, "balance", "--stage", 2040, "--future", "harsh").stdout
    assert "1 row in stage 2040, future harsh." in text
    assert text.endswith("== 300\n")
    wrong = gtepdsl("explain", folder, "balance", "--future", "hash", status=2)
    assert "Did you mean 'harsh'" in wrong.stderr


def test_explain_shows_a_row_that_spans_the_years(gtepdsl, tmp_path):
    folder = years(tmp_path / "case", **CASES["budget"][1])
    text = gtepdsl("explain", folder, "within_co2_budget").stdout
    assert "co2_counted_at[stage,future] = at(stage, future, co2_counted)" in text
    assert "+ 10 * co2_counted_at[2040, the future]\n  <= 400000" in text
    text = gtepdsl("explain", folder, "power_total", "--at", "old", "--stage", 2030).stdout
    assert "holds at(s, capacity[g]) ==" in text
    assert "for resource old, stage 2030" in text
    assert text.endswith("== 100\n")
