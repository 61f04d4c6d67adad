import pytest

from tests.specs.worked import periods, plant


@pytest.mark.parametrize(("formulation", "cost"), [("paper", 5 * 6), ("genx", 6)])
def test_genx_pays_for_reserves_once_however_often_the_hour_recurs(worked, formulation, cost):
    worked(
        cost,
        formulation=formulation,
        on=["operating_reserves"],
        parameters=dict(contingency=2, spinning_penalty=100),
        demand=[5],
        periods=periods(1, 1, weight=5),
        resources=dict(gas=plant(10, max_spinning_share=1, spinning_cost=3)),
    )
