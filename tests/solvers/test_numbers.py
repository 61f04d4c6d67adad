"""Ordinary mistakes of scale leave the answer right, and a status is never given unchecked."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csr_array

import gtepdsl
from gtepdsl.compiler.program import LinearProgram
from gtepdsl.errors import SolverError
from gtepdsl.results.verify import verify
from gtepdsl.solvers import highs as hs
from gtepdsl.solvers import proof
from tests.solvers.small import case
from tests.specs.worked import periods, plant
from tests.support import STRATEGIES

both = pytest.mark.parametrize("strategy", STRATEGIES)
FAULTS = Path(__file__).parent / "faults"
LEAST_COSTS = {
    "capital-budget": 2_945_080_000,
    "big-m": 128_840,
    "dc-loop": 1_415_550_591.02,
    "huge-system": 92_648_538_195,
}


def assert_encloses(result, least, gap):
    assert result.status == "optimal", result.notes
    assert result.lower_bound <= least * (1 + 1e-9)
    assert least * (1 - 1e-9) <= result.objective <= least * (1 + gap)
    assert all((step.lower_bound or 0) <= least * (1 + 1e-9) for step in result.history)


@pytest.mark.parametrize(
    "method",
    [{"strategy": "monolithic"}, {"strategy": "benders"}, {"regularization": "none"}],
    ids=["monolithic", "benders", "plain"],
)
@pytest.mark.parametrize("name", LEAST_COSTS)
def test_the_bounds_enclose_the_least_cost(name, method):
    result = gtepdsl.load(FAULTS / name).solve(gap=1e-4, workers=1, **method)
    assert_encloses(result, LEAST_COSTS[name], 1e-4)
    assert "regularization" in method or not verify(result).failures


def two_hours(folder, spec):
    """Gas at 5 $ meets 10 and 20 MW, unless the spec is in its way. Then oil does, at 50 $."""
    resources = dict(gas=plant(20, 5), oil=plant(20, 50))
    tables = dict(demand=[10, 20], periods=periods(2, 1), resources=resources)
    return gtepdsl.load(case(folder, specs={"mine.yaml": f"family: mine\n{spec}"}, **tables))


def complaint(loaded, strategy):
    """What a run says that ends with no proof."""
    try:
        result = loaded.solve(strategy=strategy)
    except SolverError as error:
        return str(error)
    assert (result.status, result.lower_bound) == ("iteration_limit", None)
    return "\n".join(result.notes)


def tangle(small):
    """No choice of units brings all four coefficients near 1."""
    return f"""
variables:
  x: {{min: 0, unit: MW}}
  y: {{min: 0, unit: MW}}
constraints:
  tangled:
    holds: {small} * x + y >= sum(output['gas',t] for t in hour)
  crossed:
    holds: x + {small} * y >= quantity(1, 'MW')
costs:
  mine: quantity(10, 'USD/MW') * (y + {small} * x / 10)
"""


@both
@pytest.mark.parametrize("small", [1e-6, 1e-14, 1e-25])
def test_a_case_that_no_scaling_mends_is_solved_right_or_has_its_line_named(
    tmp_path, strategy, small
):
    # The 30 MWh of gas each take 1 $ of x.
    try:
        result = two_hours(tmp_path, tangle(small)).solve(strategy=strategy, gap=1e-6)
    except SolverError as error:
        said = str(error)
    else:
        if result.status == "optimal":
            assert_encloses(result, 180, 1e-6)
            return
        assert result.status == "iteration_limit"
        assert result.lower_bound is None or result.lower_bound <= 180 * (1 + 1e-9)
        said = "\n".join(result.notes)
    assert small < 1e-6
    assert re.search(r"mine\.yaml:\d+: '(tangled|crossed|x|y)' is ill-scaled", said), said


@both
def test_a_plan_that_breaks_a_row_by_every_method_is_no_plan(tmp_path, monkeypatch, strategy):
    load = hs.load

    def deaf_to_a_limit(model, *rest):
        highs = load(model, *rest)
        for row in np.flatnonzero(np.frexp(model.row_upper)[0] == 13 / 16):  # however scaled
            highs.changeRowBounds(int(row), -np.inf, np.inf)
        return highs

    monkeypatch.setattr(hs, "load", deaf_to_a_limit)
    spec = """constraints:
  quota:
    holds: sum(output['gas',t] for t in hour) <= quantity(13, 'MW')
"""
    said = complaint(two_hours(tmp_path, spec), strategy)
    assert re.search(r"breaks a row.*mine\.yaml:3: 'quota' is ill-scaled", said)


@both
def test_a_lower_bound_above_the_plan_is_not_clipped_to_it(tmp_path, monkeypatch, strategy):
    bound = proof.dual_bound

    def too_high(*given):
        value, miss = bound(*given)
        return value + 1, miss

    monkeypatch.setattr(proof, "dual_bound", too_high)
    assert "lower bound lies above the cost" in complaint(two_hours(tmp_path, ""), strategy)


@both
def test_infeasible_is_not_said_on_the_solvers_word(tmp_path, monkeypatch, strategy):
    monkeypatch.setattr(hs, "run", lambda *_: hs.ModelStatus.kInfeasible)
    assert "gives no proof" in complaint(two_hours(tmp_path, ""), strategy)


@pytest.mark.parametrize(("push", "is_proven"), [(5e-8, True), (1e-2, False)])
def test_a_push_within_the_solvers_tolerance_is_passed_to_a_limit(push, is_proven):
    """A level under a capacity of at least 3, at 10 $ each. The duals leave the level a push."""
    rows = csr_array([[1.0, -1.0], [0.0, 1.0]])
    limits = np.array([-np.inf, 3.0]), np.array([0.0, np.inf])
    program = LinearProgram(rows, *limits, np.zeros(2), np.full(2, np.inf), np.array([-push, 10.0]))
    duals, values, sizes = np.array([0.0, 10.0]), np.array([0.0, 3.0]), np.ones(2)
    assert proof.dual_bound(program, duals, values, sizes, 1.0)[1]
    mended = proof.mended(program, duals, sizes, 1.0)
    bound, miss = proof.dual_bound(program, mended, values, sizes, 1.0)
    assert mended == pytest.approx([-push, 10])
    assert bool(miss) is not is_proven
    assert bound == pytest.approx(30) or not is_proven
