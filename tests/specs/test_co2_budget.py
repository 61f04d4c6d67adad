import pytest

from tests.specs.stages import solved, worth
from tests.specs.worked import binds, periods, plant
from tests.support import STRATEGIES

STAGES = {2030: {"years": 2}, 2032: {"years": 4}}
LATE = worth(2032, 4, 0.1)


def coal_or_wind(**parameters):
    """10 MWh a year, from coal that is free and emits 1 t/MWh, or from wind at 20 $/MWh."""
    return dict(
        on=["co2_budget"],
        parameters={"co2_budget": 28, "discount_rate": 0.1} | parameters,
        demand=[5, 5],
        periods=periods(2, 1),
        resources=dict(coal=plant(20, emission_factor=1), wind=plant(20, 20)),
    )


@binds("within_co2_budget")
def test_the_budget_is_spent_early_and_holds_in_each_future(case):
    # The usual future has 8 t left for its last four years, and the low one needs no wind at first.
    futures = {"usual": {}, "low": {"scale": {"demand": 0.5}}}
    cost = LATE * 20 * ((10 - 2) + (5 - 4.5)) / 2
    solved(case(**coal_or_wind()), cost, STRATEGIES, stages=STAGES, futures=futures)


def test_an_excess_is_paid_for_where_that_costs_least(case):
    result = solved(case(**coal_or_wind(co2_budget_penalty=5)), LATE * 5 * 8, stages=STAGES)
    assert result.costs["penalties"] == pytest.approx(result.objective)
