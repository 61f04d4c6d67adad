import pytest

from tests.specs.networks import network, source
from tests.specs.worked import binds
from tests.support import solve_case

WEIGHED = "hour,objective_weighting\n1,3\n2,5"


@binds("node_balance")
def test_each_snapshot_s_cost_has_its_own_weighting(worked):
    case = network([1, 2], {"gas": source(9, 10)}, objective_weighting=WEIGHED)
    worked(3 * 10 + 5 * 20, **case | dict(periods={"w": dict(hours=2, weight=8)}))


def test_a_period_that_weighs_more_than_its_snapshots_recurs(case):
    described = network([1, 2], {"gas": source(9, 10)}, objective_weighting=WEIGHED)
    folder = case(**described | dict(periods={"w": dict(hours=2, weight=24)}))
    assert solve_case(folder).objective == pytest.approx(3 * 130)
