"""Stages and futures from end to end, against costs worked by hand."""

import pytest

import gtepdsl
from tests.support import STRATEGIES, write_case

DECADES = {"stages": {2030: {}, 2040: {"years": 10, "scale": {"demand": 1.5}}}}
FLEET = """
    resource,zone,existing_capacity,max_new_capacity,retirement_year,investment_cost,variable_om_cost
    old,a,100,0,2040,0,20
    new,a,0,,,50000,10
"""
WEATHER = {
    "futures": {
        "mild": {"probability": 0.95},
        "harsh": {"probability": 0.05, "scale": {"demand": 2}},
    }
}
GREENFIELD = "resource,zone,investment_cost,variable_om_cost\nnew,a,60000,10"
RISK = {"parameters.risk_weight": 0.5, "parameters.risk_level": 0.95}


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("resources", "settings", "cost", "built"),
    [
        # 10 years of 2 M$ for the old plant's fuel, then 10 of 7.5 + 1.5 M$ for the new.
        (FLEET, DECADES, 110e6, [0, 150]),
        (FLEET, DECADES | {"parameters.discount_rate": 0.05}, 61_013_136, [0, 150]),
        # 6 M$ to build, 1 M$ of fuel, and 100 M$ of shed load in one year of twenty.
        (GREENFIELD, WEATHER, 12e6, [100]),
        # 12 M$ to build, half of the mean fuel, 1.05 M$, and half of the harsh year's, 2 M$.
        (GREENFIELD, WEATHER | RISK, 13.525e6, [200]),
    ],
    ids=["retirement", "discounting", "mean", "risk"],
)
def test_a_case_worked_by_hand(tmp_path, strategy, resources, settings, cost, built):
    tables = {
        "zones": "zone\na",
        "periods": "period,hours,weight\nyear,1,1000",
        "segments": "segment,max_unserved_share,unserved_cost\nall,1,1000",
        "demand": "hour,a\n1,100",
        "resources": resources,
    }
    case = gtepdsl.load(write_case(tmp_path, tables), overrides=settings)
    result = case.solve(strategy=strategy, gap=1e-8, workers=1)

    assert result.status == "optimal"
    assert result.objective == pytest.approx(cost, abs=1)
    assert sum(result.costs.values()) == pytest.approx(cost, abs=1)
    capacity = result.tables["capacity"].reset_index().query("resource == 'new'")
    assert capacity["capacity"].tolist() == pytest.approx(built, abs=1e-3)
