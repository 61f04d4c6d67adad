"""The reference costs that are quick to reach. tests/benchmarks/reference.py runs the others."""

import csv
import re

import pytest

import gtepdsl
from gtepdsl.data.settings import parse_overrides
from tests.solvers.small import case as small_case
from tests.specs.worked import periods, plant

NO_COMMITMENT = "--set families.unit_commitment=false"
QUICK = [
    *(("new-england-3z", 2, scenario, "") for scenario in ("ref", "rps", "co2")),
    *(("new-england-3z", 2, scenario, NO_COMMITMENT) for scenario in ("ref", "co2")),
]


def reference(shared, *key):
    with (shared / "cases" / "reference.csv").open(encoding="utf-8") as file:
        row = next(row for row in csv.reader(file) if row[:4] == [str(part) for part in key])
    name, count, scenario, flags = key
    overrides = parse_overrides(flags.split()[1:])
    case = gtepdsl.load(
        shared / "cases" / name, scenario=scenario, periods=count, overrides=overrides
    )
    return case, float(row[4]), float(row[5])


@pytest.mark.parametrize("key", [*QUICK, ("ercot-3z", 1, "ref", "")], ids=str)
def test_the_monolithic_cost_is_the_reference_cost(shared, key):
    case, cost, _ = reference(shared, *key)
    assert case.solve(strategy="monolithic").objective == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize(
    "key",
    [
        *QUICK,
        ("ercot-3z", 2, "ref", ""),
        ("ercot-3z", 2, "co2", ""),
        ("ercot-3z", 2, "ref", "--integer"),
        ("new-england-3z", 2, "co2", "--integer"),
    ],
    ids=str,
)
def test_the_bounds_of_benders_enclose_the_reference_cost(shared, key):
    case, least, most = reference(shared, *key)
    result = case.solve(integer=key[-1] == "--integer")
    assert (result.status, result.strategy) == ("optimal", "benders")
    assert result.gap <= 1e-3
    assert result.lower_bound <= most * (1 + 1e-8)
    assert result.objective >= least * (1 - 1e-8)


@pytest.mark.parametrize(("scenario", "policy"), [("co2", "co2_cap"), ("rps", "rps")])
def test_the_prices_of_benders_are_those_of_the_whole_model(shared, scenario, policy):
    case, _, _ = reference(shared, "new-england-3z", 2, scenario, "")
    whole, parts = case.solve(strategy="monolithic"), case.solve(gap=1e-4)
    assert parts.shadow_prices[policy] == pytest.approx(whole.shadow_prices[policy], rel=0.02)
    data = case._loaded.dataset.values
    weights = data["demand"].T * data["weight"][data["period_of"], None]
    means = [(result.tables["prices"].to_numpy() * weights).sum() for result in (whole, parts)]
    assert means[1] == pytest.approx(means[0], rel=0.02)
    profits = parts.tables["profits"][parts.tables["capacity"]["built"] > 100]
    assert len(profits) > 2
    assert (profits["profit"].abs() < 0.02 * profits["cost"]).all()


@pytest.mark.parametrize("strategy", ["monolithic", "benders"])
@pytest.mark.parametrize(("supply", "gas_mwh", "price"), [(100, 10, 8), (1000, 22, 0)])
def test_the_gas_limit_family_of_the_design_works_as_written(
    shared, tmp_path, strategy, supply, gas_mwh, price
):
    """Gas at 20 $ of tax replaces oil at 100 $. Its ramp holds it to 2 MW after an hour of none."""
    design = (shared / "design.md").read_text(encoding="utf-8")
    folder = small_case(
        tmp_path,
        parameters=dict(gas_supply=supply, gas_tax=2),
        specs={"gas_limit.yaml": re.search(r"(?s)```yaml\n(family: gas_limit.*?)```", design)[1]},
        demand=[0, 10, 10, 10],
        periods=periods(2, 2),
        resources=dict(gas=plant(10, burns_gas=True, heat_rate=10), oil=plant(10, 100)),
    )
    result = gtepdsl.load(folder).solve(strategy=strategy, gap=1e-8)
    assert result.objective == pytest.approx(20 * gas_mwh + 100 * (30 - gas_mwh))
    assert result.shadow_prices["yearly_gas"] == pytest.approx(price, abs=1e-5)
