"""On random models, Benders and the monolithic solve come to the same answer."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from gtepdsl.compiler.assemble import assemble
from gtepdsl.data.case import load_case
from gtepdsl.solvers.options import Regularization
from tests.solvers.programs import assert_strategies_agree, random_case, random_program

SEEDS = st.integers(0, 10**6)


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(seed=SEEDS)
@example(seed=52)  # holding small capacities at 0 broke a feasibility cut, again and again
def test_the_strategies_agree_on_a_random_case_with_random_families(tmp_path_factory, seed):
    case = load_case(random_case(tmp_path_factory.mktemp("case"), seed))
    assert_strategies_agree(assemble(case.formulation, case.dataset))


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(seed=SEEDS, regularization=st.sampled_from(Regularization))
def test_the_strategies_agree_on_a_random_program(seed, regularization):
    assert_strategies_agree(random_program(seed), regularization=regularization)


@pytest.mark.parametrize("seed", [312, 498, 518])
def test_a_model_that_only_its_hinted_rows_bound_is_solved(seed):
    assert assert_strategies_agree(random_program(seed)).status == "optimal"
