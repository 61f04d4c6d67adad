from pytest import approx

from tests.specs.carried import hydrogen
from tests.specs.worked import binds, figure, periods


@binds("node_balance")
def test_a_nodes_price_is_the_cost_of_one_more_unit(worked):
    # 3 units at 20 $ and 4 at 60 $, 5 times in the year.
    solved = worked(5 * (60 + 240), **hydrogen([10, 30], [3, 4], periods=periods(2, 1, weight=5)))
    assert [solved.dual("node_balance", "h2", hour) / 5 for hour in (1, 2)] == approx([20, 60])
    assert figure(solved, "node_consumption", "h2") == approx(35)


@binds("yearly_delivery")
def test_a_yearly_demand_is_met_in_the_cheapest_hours_of_any_period(worked):
    # The cheap hour comes twice, and gives 200 units at 20 $. The other 50 cost 60 $.
    yearly = dict(node=dict(yearly_node_demand=250), periods=periods(2, 1, weight=2))
    solved = worked(4000 + 3000, **hydrogen([10, 30], [0, 0], **yearly))
    assert solved.dual("yearly_delivery", "h2") == approx(60)


def test_demand_of_both_kinds_goes_unserved_where_that_is_cheaper(worked):
    # The first hour makes 100 units at 20 $. The rest of the 3 + 4 + 120 is unserved at 50 $.
    node = dict(node_unserved_cost=50, yearly_node_demand=120)
    solved = worked(2000 + 27 * 50, **hydrogen([10, 30], [3, 4], node=node))
    assert figure(solved, "unserved_at_node", "h2") == approx(27)
    assert figure(solved, "node_consumption", "h2") == approx(100)


@binds("node_unserved_limit")
def test_unserved_demand_is_no_source_of_the_carrier(worked):
    # Run backwards, the cell would turn hydrogen at 1 $ into 2 MWh that are worth 60 $.
    case = hydrogen(
        [30], [3], node=dict(node_unserved_cost=1), electrolyser=dict(min_throughput=-1)
    )
    worked(300 + 3, **case | dict(demand=[10]))


def test_a_demand_with_nothing_to_meet_it_gets_a_notice(notices):
    case = hydrogen([1], [1]) | dict(on=["carriers"], converters=None, ports=None)
    assert "The node h2 has a demand, but nothing is joined to it" in notices(**case)
    assert notices(**hydrogen([1], [1])) == ""
