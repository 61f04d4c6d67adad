"""Cases of several years, worked by hand: one hour that weighs 1,000, and shedding at 1,000 $."""

import gc
import json
import pickle
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

import gtepdsl
from gtepdsl.errors import InputError
from gtepdsl.results.display import print_summary
from gtepdsl.results.verify import verify
from gtepdsl.results.years import one_year
from tests.results.cases import edit
from tests.support import STRATEGIES, write_case

NEW = "new,north,gas,0,,50000,10,0,"
TABLES = {
    "zones": "zone\nnorth",
    "periods": "period,hours,weight\nday,1,1000",
    "demand": "hour,north\n1,100",
    "segments": "segment,max_unserved_share,unserved_cost\nall,1,1000",
}
HEADER = (
    "resource,zone,technology,existing_capacity,max_new_capacity,investment_cost,"
    "variable_om_cost,emission_factor,retirement_year\n"
)
STAGES = {"stages": {2030: {"years": 10}, 2040: {"scale": {"demand": 1.5}}}}
FUTURES = {
    "futures": {
        "mild": {"probability": 0.95},
        "harsh": {"probability": 0.05, "scale": {"demand": 2}},
    }
}
DISCOUNTED = STAGES | {"parameters.discount_rate": 0.05}
RISK = {"parameters.risk_weight": 0.5, "parameters.risk_level": 0.95}
WORTH = (8.107822, 4.977499)


def ageing(folder, overrides, spec=None):
    resources = f"{HEADER}old,north,coal,100,0,0,20,1,2040\n{NEW}"
    specs = {"mine.yaml": f"family: mine\n{spec}"} if spec else None
    case = write_case(folder / "case", TABLES | {"resources": resources}, specs=specs)
    return gtepdsl.load(case, overrides=overrides)


def uncertain(folder, overrides):
    resources = HEADER + NEW.replace("50000", "60000")
    return gtepdsl.load(
        write_case(folder / "case", TABLES | {"resources": resources}), overrides=overrides
    )


def failures(folder):
    return "\n".join(found.text for found in verify(gtepdsl.read_result(folder)).failures)


@pytest.fixture(scope="module")
def pathway(tmp_path_factory):
    return ageing(tmp_path_factory.mktemp("stages"), DISCOUNTED).solve(gap=1e-9)


@pytest.fixture(scope="module")
def shedding(tmp_path_factory):
    return uncertain(tmp_path_factory.mktemp("futures"), FUTURES).solve(gap=1e-9)


@pytest.fixture(scope="module")
def averse(tmp_path_factory):
    return uncertain(tmp_path_factory.mktemp("risk"), FUTURES | RISK).solve(gap=1e-9)


def test_a_pathway_has_its_plan_costs_and_prices_by_stage(pathway, tmp_path):
    assert pathway.objective == approx(61_013_136)
    assert sum(pathway.costs.values()) == approx(pathway.objective)
    assert pathway.costs["investment"] == approx(7.5e6 * WORTH[1])
    assert [year.cost for year in pathway.years] == approx([2e6, 9e6])
    assert list(pathway.tables["yearly_costs"].loc["2030", "variable"]) == approx(
        [2e6, 2e6 * WORTH[0]]
    )
    assert pathway.tables["prices"].loc[("2040", "1"), "north"] == approx(60)
    assert pathway.figures["emissions"] == approx(50_000)
    pathway.write(tmp_path / "out")
    table = pd.read_csv(tmp_path / "out" / "capacity.csv")
    columns = ["stage", "resource", "existing", "built", "retired", "capacity"]
    assert table[columns].round(3).to_numpy().tolist()[2:] == [
        [2040, "old", 100, 0, 100, 0],
        [2040, "new", 0, 150, 0, 150],
    ]
    assert (tmp_path / "out" / "output.csv").read_text().startswith("stage,hour,old,new\n")
    assert not failures(tmp_path / "out")


def test_futures_share_the_plan_and_have_prices_and_parquet_of_their_own(shedding, tmp_path):
    shedding.write(tmp_path / "out")
    assert shedding.tables["capacity"].index.names == ["resource"]
    assert shedding.tables["costs/investment"].index.names == ["set", "member"]
    prices = pd.read_parquet(tmp_path / "out" / "prices.parquet")
    assert prices[["future", "hour"]].to_numpy().tolist() == [["mild", "1"], ["harsh", "1"]]
    assert list(prices["north"]) == approx([10 + 10_500 / 950, 1000])
    profits = shedding.tables["profits"]["profit"]
    assert 0.95 * profits["mild", "new"] + 0.05 * profits["harsh", "new"] == approx(0, abs=1)
    harsh = one_year(gtepdsl.read_result(tmp_path / "out"), 1)
    assert harsh.objective == approx(107e6)
    assert harsh.tables["output"].to_dict() == {"new": {"1": approx(100)}}
    assert not failures(tmp_path / "out")


def test_adequacy_is_in_the_summary_in_tables_and_on_screen(shedding, tmp_path, capsys):
    shedding.write(tmp_path / "out")
    (found,) = json.loads((tmp_path / "out" / "summary.json").read_text())["adequacy"]
    assert found == {
        "stage": "",
        "mean_energy": approx(5000),
        "mean_hours": approx(50),
        "worst_future": "harsh",
        "worst_energy": approx(100_000),
        "worst_hours": approx(1000),
        "worst_period": "day",
        "worst_period_energy": approx(100),
    }
    assert list(shedding.tables["adequacy"].loc["harsh", "north"]) == approx([100_000, 1000])
    assert list(shedding.tables["mean_adequacy"].loc["north"]) == approx([5000, 50])
    print_summary(shedding)
    assert "worst future, harsh 100,000 1,000" in " ".join(capsys.readouterr().out.split())


def test_the_screen_says_how_far_prices_and_dispatch_disagree(shedding, capsys):
    print_summary(replace(shedding, lower_bound=shedding.objective))
    assert "disagree" not in capsys.readouterr().out
    print_summary(replace(shedding, lower_bound=shedding.objective - 25_000))
    assert "disagree by the gap, 25,000 USD in all" in capsys.readouterr().out


def test_the_screen_shows_the_pathway(pathway, capsys):
    print_summary(pathway)
    shown = " ".join(capsys.readouterr().out.split())
    assert "Capacity, MW 2030 2040 gas 0 150 coal 100 0" in shown
    assert "Retired, MW 2030 2040 coal 0 100" in shown
    assert "Cost, USD a year 2,000,000 9,000,000" in shown
    assert "Emissions, t 100,000 0" in shown


def test_risk_adds_a_premium_and_shifts_the_weights(averse):
    assert averse.costs["risk_premium"] == approx(475_000)
    assert sum(averse.costs.values()) == approx(13.525e6)
    assert [year.weight for year in averse.years] == approx([0.475, 0.525])
    assert list(averse.tables["prices"]["north"]) == approx([10, 10 + 60 / 0.525])
    assert verify(averse).lower_bound == approx(13.525e6)


def test_weights_beyond_what_risk_allows_prove_nothing(averse):
    years = tuple(replace(x, weight=w) for x, w in zip(averse.years, (0.4, 0.6), strict=True))
    assert "the years' weights do not follow" in str(verify(replace(averse, years=years)))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_stages_futures_risk_and_a_budget_are_proven_together(tmp_path, strategy):
    spec = """
constraints:
  coal_budget:
    for: f in future
    holds: >-
      sum(years[s] * at(s, f, sum(hour_weight[t] * output['old',t] for t in hour)) for s in stage)
      <= quantity(8e5, 'MWh')
"""
    case = ageing(tmp_path, STAGES | FUTURES | RISK, spec)
    result = case.solve(strategy=strategy, gap=1e-8, iteration_limit=100, workers=1)
    assert result.objective == approx(252_325_000)
    verdict = verify(result)
    assert not verdict.failures
    assert verdict.lower_bound == approx(result.objective)
    assert result.tables["shadow_prices/coal_budget"].index.names == ["future"]
    assert result.tables["output"].index.names == ["stage", "future", "hour"]
    assert "from_coal_budget" in result.tables["profits"]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("output.csv", "2040,1,0,150", "2040,1,0,149", "needs 149 == 150 (2040)"),
        ("yearly_costs.csv", "2030,variable,2", "2030,variable,3", "yearly_costs.csv: yearly"),
        ("capacity.csv", "2040,old", "2050,old", "the stage '2050' is not the case's"),
        ("shadow_prices/balance.csv", "2040,1,-6", "2040,1,-7", "no bound on that side"),
    ],
)
def test_an_edit_in_one_stage_fails(pathway, tmp_path, file, old, new, message):
    pathway.write(tmp_path / "out")
    edit(tmp_path / "out" / file, old, new)
    assert message in failures(tmp_path / "out")


def test_hourly_tables_are_not_mixed_with_those_of_a_later_run(shedding, averse, tmp_path):
    shedding.write(tmp_path / "out")
    earlier = gtepdsl.read_result(tmp_path / "out")
    averse.write(tmp_path / "out")
    assert earlier.tables["capacity"].loc["new", "capacity"] == approx(100)
    with pytest.raises(InputError, match="a later run has replaced them"):
        earlier.tables["output"]


def test_a_result_that_was_never_written_can_be_pickled_and_leaves_no_files(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    monkeypatch.setenv("HOME", str(scratch))
    result = uncertain(tmp_path, FUTURES).solve(strategy="monolithic")
    assert list(scratch.iterdir())
    result = pickle.loads(pickle.dumps(result))
    gc.collect()
    assert not list(scratch.iterdir())
    assert list(result.tables["output"]["new"]) == approx([100, 100])


def test_a_plan_for_one_year_runs_under_futures_and_back(averse, tmp_path):
    uncertain(tmp_path, {}).solve(out=tmp_path / "mild")
    assert uncertain(tmp_path, FUTURES).solve(fix_plan=tmp_path / "mild").objective == approx(12e6)
    averse.write(tmp_path / "averse")
    assert uncertain(tmp_path, {}).solve(fix_plan=tmp_path / "averse").objective == approx(13e6)


def test_a_pathway_is_run_again_with_an_edited_capacity(pathway, tmp_path):
    pathway.write(tmp_path / "plan")
    case = ageing(tmp_path, STAGES)
    assert case.solve(fix_plan=tmp_path / "plan").objective == approx(110e6)
    edit(tmp_path / "plan" / "capacity.csv", "150,0,150", "150,0,160")
    result = case.solve(fix_plan=tmp_path / "plan")
    assert result.objective == approx(115e6)
    assert not verify(result).failures


@pytest.mark.parametrize("overrides", [{}, {"stages": {2030: {}, 2035: {}}}])
def test_a_plan_for_other_stages_is_refused(pathway, tmp_path, overrides):
    pathway.write(tmp_path / "plan")
    with pytest.raises(InputError, match="has the stages 2030, 2040, and this case has"):
        ageing(tmp_path, overrides).solve(fix_plan=tmp_path / "plan")


def test_the_plan_outlasts_a_temporary_folder_that_cannot_be_written(tmp_path, monkeypatch):
    case = uncertain(tmp_path, FUTURES)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    monkeypatch.setenv("HOME", str(tmp_path / "absent"))
    result = case.solve(strategy="monolithic")
    assert result.tables["capacity"].loc["new", "capacity"] == approx(100)
    assert "output" in result.left_out
    assert "The hourly tables were left out" in result.notes[-1]


def test_years_may_differ_in_their_hours_and_in_the_columns_of_a_table(tmp_path):
    spec = """
variables:
  extra:
    {for: 'z in zone, t in hour', where: 'demand[z,t] > quantity(120, "MW")', min: 1, max: 1}
"""
    (leap := tmp_path / "case" / "leap").mkdir(parents=True)
    (leap / "periods.csv").write_text("period,hours,weight\nday,2,1000\n")
    (leap / "demand.csv").write_text("hour,north\n1,100\n2,130\n")
    futures = {"futures": {"=short": {}, "long": {"tables": "leap"}}}
    ageing(tmp_path, futures, spec).solve(out=tmp_path / "out")
    table = gtepdsl.read_result(tmp_path / "out").tables["extra"]
    assert table["north"].fillna(0).to_dict() == {
        ("=short", "1"): 0,
        ("long", "1"): 0,
        ("long", "2"): 1,
    }
    assert not failures(tmp_path / "out")


def test_a_myopic_run_verifies_with_no_bound(tmp_path):
    result = ageing(tmp_path, STAGES).solve(foresight="myopic", strategy="monolithic")
    verdict = verify(result)
    assert (verdict.failures, verdict.lower_bound, verdict.cost) == ((), None, approx(110e6))
    assert list(result.tables["prices"]["north"])[1] == approx(60)
