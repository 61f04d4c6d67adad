"""Demand is 100 MW, or 200 MW in one year of ten. A MW costs 500 $, and a MWh lost 1000 $.

Above 100 MW, a megawatt saves only 100 $ on the mean. So with no standard, 100 MW are built and the
mean loss is 10 MWh, for 60,000 $. Each MWh less takes 10 MW more, and costs 4000 $ net.
"""

import pytest

from tests.specs.worked import binds, periods, plant, solve_again
from tests.support import STRATEGIES, solve_case

FUTURES = {"mild": {"probability": 0.9}, "harsh": {"probability": 0.1, "scale": {"demand": 2}}}


@pytest.fixture
def costs(case, request):
    def solve(stages=None, **description):
        plain = dict(
            on=["reliability_standard"],
            demand=[100, 0],
            periods=periods(2, 1),
            resources=dict(gas=dict(investment_cost=500)),
        )
        folder, years = case(**plain | description), {"futures": FUTURES, "stages": stages}
        solutions = [solve_case(folder, strategy, years, gap=1e-7) for strategy in STRATEGIES]
        for constraint in getattr(request.function, "binds", ()):
            relaxed = solve_again(solutions[0], without=constraint)
            assert relaxed.objective < solutions[0].objective - 1
        assert [solved.status for solved in solutions] == ["optimal"] * 2
        return pytest.approx([solved.objective for solved in solutions], rel=1e-6)

    return solve


@binds("mean_unserved_limit")
def test_the_limit_is_on_the_mean_and_not_on_each_future(costs):
    assert costs(parameters=dict(max_mean_unserved=4)) == [60_000 + 6 * 4000] * 2


@binds("mean_unserved_share_limit")
def test_a_share_is_one_of_the_mean_demand(costs):
    # 5 % of 110 MWh.
    assert costs(parameters=dict(max_mean_unserved_share=0.05)) == [60_000 + 4.5 * 4000] * 2


@binds("zone_unserved_share_limit")
def test_a_zones_standard_leaves_the_others_alone(costs):
    # Zone b has nothing, and sheds its mean of 11 MWh.
    tables = dict(
        demand={"a": [100, 0], "b": [0, 10]},
        zones={"a": dict(max_zone_unserved_share=0.05), "b": {}},
    )
    assert costs(**tables) == [60_000 + 4.5 * 4000 + 11_000] * 2


def test_each_stage_has_its_own_standard(costs):
    stages = {2030: {"years": 1}, 2031: {"years": 1, "parameters": {"max_mean_unserved": 4}}}
    assert costs(stages) == [60_000 + 84_000] * 2


def test_a_standard_with_no_limit_gets_a_notice(notices):
    text = notices(on=["reliability_standard"], demand=[1], resources=dict(gas=plant(1)))
    assert "none is set" in text
