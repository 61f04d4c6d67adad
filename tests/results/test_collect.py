from dataclasses import replace

import pytest
from pytest import approx

from gtepdsl.data.case import load_case
from gtepdsl.results.collect import collect
from gtepdsl.results.result import read_result, table_name
from gtepdsl.results.verify import verify
from gtepdsl.solvers.solution import Solution, Status
from tests.results.cases import decided, result_of, small_case
from tests.support import STRATEGIES

CO2 = {"families": {"co2_cap": True}, "parameters": {"co2_rate": 0.5, "co2_penalty": 500}}
RPS = {"families": {"rps": True}, "parameters": {"rps_share": 0.5, "rps_penalty": 500}}


def test_the_costs_add_up_to_the_objective(result):
    assert result.objective == approx(80_000)
    assert (result.lower_bound, result.gap) == (result.objective, 0)
    assert {name: cost for name, cost in result.costs.items() if cost} == {
        "investment": 40_000,
        "variable": 40_000,
    }


def test_each_cost_is_broken_down_by_resource(result):
    parts = result.tables["costs/variable"]["value"]
    assert parts.to_dict() == {("resource", "old"): 22_000, ("resource", "new"): 18_000}


def test_a_cost_over_hours_is_broken_down_by_period_and_a_constant_stands_alone(tmp_path):
    spec = """
parameters:
  toll: {unit: USD/MWh, default: 2}
costs:
  tolls: sum(toll * hour_weight[t] * supply[z,t] for t in hour for z in zone) - quantity(7, 'USD')
  levy: -sum(toll * hour_weight[t] * output['old',t] for t in hour)
"""
    tables = result_of(small_case(tmp_path, spec=spec)).tables
    assert tables["costs/tolls"]["value"].to_dict() == {("zone", "north"): 5600, ("", ""): -7}
    assert tables["costs/levy"]["value"].to_dict() == {
        ("period", "winter"): -2200,
        ("period", "summer"): -2200,
    }


def test_capacity_shows_the_plan_before_and_after(written):
    assert (written / "capacity.csv").read_text().splitlines() == [
        "resource,zone,technology,existing,built,retired,capacity,existing_energy,energy_capacity",
        "old,north,coal,60,0,0,60,0,",
        "new,north,biomass,0,40,0,40,0,",
    ]


def test_prices_are_laid_out_as_demand_is_in_dollars_per_mwh(written):
    assert (written / "prices.csv").read_text() == "hour,north\n1,130\n2,10\n3,30\n4,10\n"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_new_plant_breaks_even_and_an_old_one_earns_its_rent(tmp_path, strategy):
    profits = result_of(small_case(tmp_path), strategy).tables["profits"]
    assert list(profits.columns) == ["revenue", "cost", "profit", "from_balance"]
    assert list(profits.loc["old"]) == approx([106_000, 22_000, 84_000, 106_000], rel=1e-5)
    assert list(profits.loc["new"]) == approx([58_000, 58_000, 0, 58_000], abs=1)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("name", "policy", "payee", "payment"),
    [("co2_cap", CO2, "old", -28_000), ("rps", RPS, "new", 28_000)],
)
def test_a_policy_has_a_positive_shadow_price_which_resources_pay_or_earn(
    tmp_path, strategy, name, policy, payee, payment
):
    # Either policy moves 800 MWh from `old` to idle capacity of `new`, at 30 - 10 dollars each.
    result = result_of(small_case(tmp_path, **policy), strategy)
    assert result.shadow_prices == approx({name: 20}, rel=1e-5)
    assert result.tables["profits"].loc[payee, f"from_{name}"] == approx(payment, rel=1e-5)
    assert result.tables["profits"].loc["new", "profit"] == approx(0, abs=1)


def test_a_store_earns_its_sales_less_its_purchases_and_breaks_even(tmp_path):
    resources = """
        resource,zone,storage,existing_capacity,max_new_capacity,investment_cost,variable_om_cost,charge_efficiency
        old,north,0,90,0,0,10,1
        store,north,1,0,,100,0,0.5
    """
    # 10 MW more at the peak take 20 MW of charge, which cost 100 each and 10 for ten hours.
    result = result_of(small_case(tmp_path, resources=resources))
    assert result.tables["prices"]["north"].tolist()[:2] == approx([40, 10])
    assert list(result.tables["profits"].loc["store"])[:3] == approx([2000, 2000, 0], abs=1e-6)


def test_a_row_of_one_resource_that_reads_another_is_paid_for(tmp_path):
    spec = """
constraints:
  backing:
    for: g in resource
    where: rps_eligible[g]
    holds: capacity[g] >= sum(capacity[h] for h in resource if not rps_eligible[h])
"""
    profits = result_of(small_case(tmp_path, spec=spec)).tables["profits"]
    assert profits["from_backing"].to_dict() == approx({"old": -60_000, "new": 60_000})
    assert profits.loc["new", "profit"] == approx(0, abs=1e-6)


def test_the_shadow_price_of_an_indexed_limit_is_in_its_table(result):
    table = result.tables["shadow_prices/output_limit"]
    assert table["old"].tolist() == approx([1200, 0, 200, 0])


def test_slack_in_use_is_a_warning(tmp_path):
    parameters = {"rps_share": 0.5, "rps_penalty": 5}
    result = result_of(small_case(tmp_path, {"rps": True}, parameters))
    assert result.figures["total_rps_shortfall"] == 800
    assert [text.split(".")[0] for text in result.warnings] == ["RPS shortfall: 800 MWh"]


def test_no_clash_of_names_loses_a_table(tmp_path):
    spec = """
variables:
  prices: {min: 1, max: 1, unit: ''}
  costs: {min: 2, max: 2, unit: ''}
  Output: {min: 3, max: 3, unit: ''}
  OUTPUT: {for: 'z in zone, y in zone', min: 4, max: 4, unit: ''}
  OutPut: {for: 't in hour, z in zone', min: 5, max: 5, unit: ''}
"""
    result_of(small_case(tmp_path, spec=spec)).write(tmp_path / "out")
    result = read_result(tmp_path / "out")
    names = ["prices", "costs", "Output", "OUTPUT", "OutPut"]
    tables = [result.tables[table_name(result, "variable", name)] for name in names]
    assert [table.iloc[0, 0] for table in tables] == [1, 2, 3, 4, 5]
    assert tables[3].index.names == ["zone", "zone_2"]
    assert result.tables["prices"]["north"].iloc[0] == 130
    assert len({name.casefold() for name in result.tables}) == len(result.tables)
    assert not verify(result).failures


def test_a_run_with_no_plan_writes_its_summary_alone(tmp_path):
    case = load_case(small_case(tmp_path))
    stopped = Solution(Status.TIME_LIMIT, "benders", lower_bound=float("-inf"))
    collect(case, stopped, None, 1.0, {"time_limit": float("inf")}).write(tmp_path / "out")
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["summary.json"]
    result = read_result(tmp_path / "out")
    assert (result.status, result.objective, result.lower_bound) == ("time_limit", None, None)
    assert result.settings == {"time_limit": None}


def test_a_plan_with_no_duals_has_no_prices(tmp_path):
    case, solution, decisions = decided(small_case(tmp_path))
    stopped = replace(solution, status=Status.TIME_LIMIT, lower_bound=64_000)
    result = collect(case, stopped, replace(decisions, row_duals=None), 1.0, {})
    assert "the run stored no duals" in verify(result).proof
    assert result.gap == approx(0.25)
    assert "capacity" in result.tables
    assert not {"prices", "profits"} & result.tables.keys()
