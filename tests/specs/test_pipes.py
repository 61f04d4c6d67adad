from pytest import approx

from tests.specs.carried import hydrogen, standing
from tests.specs.worked import binds, figure


def piped(start, end, **columns):
    """The node far wants 9 units, or pays 100 $ for each. At h2 a unit costs 20 $."""
    far = dict(carrier="hydrogen", node_unserved_cost=100)
    case = hydrogen([10], [0], ["pipes"], node_demand={"far": [9]})
    case["nodes"] |= dict(far=far)
    pipe = standing("pipe", 100, from_node=start, to_node=end) | columns
    return case | dict(pipes={"main": pipe})


@binds("pipe_limit")
def test_a_pipe_is_sized_and_paid_for_on_what_enters_it(worked):
    # 10 units enter, at 20 + 1 $, in a pipe that costs 2 + 3 $ for each.
    built = dict(existing_pipe_capacity=0, max_new_pipe_capacity=None, pipe_investment_cost=2)
    worked(260, **piped("h2", "far", pipe_loss=0.1, pipe_cost=1, pipe_fixed_cost=3, **built))


def test_a_pipe_runs_backwards_with_the_same_loss_and_limit(worked):
    # Of the 5 units that enter, 4 arrive.
    solved = worked(100 + 500, **piped("far", "h2", pipe_loss=0.2, existing_pipe_capacity=5))
    assert figure(solved, "piped_in", "far", 1) == approx(4)


def test_a_one_way_pipe_does_not(worked):
    worked(900, **piped("far", "h2", one_way_pipe=True))


def test_a_surplus_that_is_lost_in_a_pipe_is_reported(worked):
    case = piped("h2", "far", pipe_loss=0.5, pipe_cost=1) | dict(node_demand={"far": [-3]})
    # 4 units go back and 2 forth, of which half are lost.
    assert figure(worked(6, **case), "hours_piping_both_ways", "main") == 1


def test_a_pipe_between_two_carriers_is_refused(refusal):
    case = piped("h2", "far") | dict(carriers={"hydrogen": {}, "heat": {}})
    case["nodes"]["far"]["carrier"] = "heat"
    assert "main joins nodes of two carriers" in refusal(**case)
