"""Solving over stages and futures, with foresight and without. Each cost is worked out by hand."""

import re

import pytest

import gtepdsl
from gtepdsl.results.verify import verify
from tests.solvers.small import case
from tests.specs.worked import periods, plant
from tests.support import STRATEGIES

both = pytest.mark.parametrize("strategy", STRATEGIES)
STAGES = {"stages": {2030: {"years": 10}, 2040: {"scale": {"demand": 2}}, 2050: {}}}
FUTURES = {"futures": {"mild": {}, "harsh": {"scale": {"demand": 1.5}}}}


def town(folder, overrides, families=None, spec=None, parameters=None, **resources):
    """Two periods of an hour, each with 10 MW of demand."""
    specs = {"mine.yaml": f"family: mine\n{spec}"} if spec else None
    tables = dict(demand=[10, 10], periods=periods(2, 1), resources=resources)
    return gtepdsl.load(case(folder, families, parameters, specs, **tables), overrides=overrides)


def assert_costs(result, cost):
    assert result.status == "optimal", result.notes
    assert (result.objective, result.lower_bound) == pytest.approx((cost, cost))
    assert sum(result.costs.values()) == pytest.approx(cost)


def named(result):
    return set(re.findall(r"\.yaml:\d+: (\w+)", "\n".join(result.diagnosis)))


@both
@pytest.mark.parametrize(
    ("foresight", "cost"), [("perfect", 700 + 1500 + 700), ("myopic", 700 + 1400 + 1300)]
)
def test_myopia_builds_what_a_later_stage_has_no_use_for(tmp_path, strategy, foresight, cost):
    # A MW costs 70 $ a year with wind, and 80 $ with oil. Demand is 10, 20 and 10 MW. The
    # second 10 MW of wind save 100 $ a year in one stage, and cost 600 $ a year in the next.
    wind = dict(investment_cost=60, variable_om_cost=5)
    solved = town(tmp_path, STAGES, wind=wind, oil=plant(20, 40))
    result = solved.solve(strategy=strategy, foresight=foresight, gap=1e-8)
    assert_costs(result, 10 * cost)


@both
@pytest.mark.parametrize(
    ("foresight", "cost"), [("perfect", 500 * 10), ("myopic", 300 * 10 + 200 * 20)]
)
def test_myopia_spends_a_budget_early(tmp_path, strategy, foresight, cost):
    # Of 800 MWh, 300 come from coal for nothing. Gas costs 10 $, and 20 $ in the last stage. Myopia
    # has no coal left for that stage's 200 MWh.
    stages = STAGES | {"stages.2050.scale.variable_om_cost": 2}
    coal = plant(20, 0, emission_factor=1)
    solved = town(
        tmp_path,
        stages,
        {"co2_budget": True},
        None,
        {"co2_budget": 300},
        coal=coal,
        gas=plant(20, 10),
    )
    result = solved.solve(strategy=strategy, foresight=foresight, gap=1e-8)
    assert_costs(result, cost)


@both
def test_myopia_weighs_the_risk_of_all_stages_so_far(tmp_path, strategy):
    # The mild future takes 800 MWh at 10 $, and the harsh one half as much again.
    risk = {"parameters.risk_weight": 0.5, "parameters.risk_level": 0.5}
    solved = town(tmp_path, STAGES | FUTURES | risk, gas=plant(30, 10))
    result = solved.solve(strategy=strategy, foresight="myopic", gap=1e-8)
    assert_costs(result, 0.5 * 10_000 + 0.5 * 12_000)


@both
@pytest.mark.parametrize("foresight", ["perfect", "myopic"])
def test_an_infeasible_year_is_named(tmp_path, strategy, foresight):
    solved = town(tmp_path, STAGES | FUTURES, {"unserved_energy": False}, gas=plant(25, 10))
    result = solved.solve(strategy=strategy, foresight=foresight)
    assert (result.status, result.objective) == ("infeasible", None)
    assert {"balance", "output_limit"} <= named(result)
    assert re.search(r"balance for .*2040.*harsh", "\n".join(result.diagnosis))


@both
@pytest.mark.parametrize("foresight", ["perfect", "myopic"])
def test_a_budget_that_no_stage_breaks_alone_is_named(tmp_path, strategy, foresight):
    families = {"unserved_energy": False, "co2_budget": True}
    coal = plant(20, 1, emission_factor=1)
    solved = town(tmp_path, STAGES, families, None, {"co2_budget": 700}, coal=coal)
    result = solved.solve(strategy=strategy, foresight=foresight)
    assert result.status == "infeasible"
    assert "balance" in named(result)
    assert "co2_budget.yaml" in "\n".join(result.diagnosis)


@both
@pytest.mark.parametrize("foresight", ["perfect", "myopic"])
def test_what_runs_away_in_a_later_stage_is_named(tmp_path, strategy, foresight):
    subsidy = {"stages.2050.scale.investment_cost": -1}
    solved = town(tmp_path, STAGES | FUTURES | subsidy, wind=dict(investment_cost=5))
    result = solved.solve(strategy=strategy, foresight=foresight)
    assert (result.status, result.objective) == ("unbounded", None)
    assert re.search(r"new_units rises for resource wind \(.*2050", "\n".join(result.diagnosis))


MAINTENANCE = """
variables:
  serviced: {for: w in period, min: 0, max: 1, integer: true, unit: ''}
constraints:
  once: {holds: 'sum(serviced[w] for w in period) == 1'}
  shut:
    for: t in hour
    holds: output['coal',t] <= existing_capacity['coal'] * (1 - serviced[period_of[t]])
"""


@both
@pytest.mark.parametrize("futures", [False, True])
def test_a_week_of_maintenance_is_chosen_whole(tmp_path, strategy, futures):
    # Coal is free, and gas costs 10 $. Shutting a part of each week would cost nothing. The second
    # week has the least demand: 8 MWh, and 12 in the harsh future.
    folder = case(
        tmp_path,
        specs={"mine.yaml": f"family: mine\n{MAINTENANCE}"},
        demand=[9, 6, 3, 5, 7, 7],
        periods=periods(3, 2),
        resources=dict(coal=plant(30), gas=plant(30, 10)),
    )
    result = gtepdsl.load(folder, overrides=FUTURES if futures else {}).solve(
        strategy=strategy, gap=1e-8
    )
    assert result.strategy == strategy
    assert_costs(result, 100 if futures else 80)
    assert not verify(result).failures
    assert result.tables["serviced"].to_numpy().ravel().tolist() == [0, 1, 0] * (1 + futures)
