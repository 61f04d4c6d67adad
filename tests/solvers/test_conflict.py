import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from gtepdsl.compiler.program import PLANNING, Program, Span
from gtepdsl.solvers.conflict import find_conflict, find_runaway

ROWS, COLUMNS = 9, 5


def random_program(seed, rows=ROWS):
    random = np.random.default_rng(seed)
    matrix = random.integers(-3, 4, (rows, COLUMNS)) * (random.random((rows, COLUMNS)) < 0.5)
    return Program(
        matrix=csr_array(matrix.astype(float)),
        row_lower=np.full(rows, -np.inf),
        row_upper=random.integers(-4, 6, rows).astype(float),
        lower=np.where(random.random(COLUMNS) < 0.7, 0, -np.inf),
        upper=np.where(random.random(COLUMNS) < 0.3, 2, np.inf),
        integer=np.zeros(COLUMNS, dtype=bool),
        cost=random.integers(-2, 3, COLUMNS).astype(float),
        offset=0.0,
        rows={"limit": Span(0, np.arange(rows)[:, None])},
        columns={"x": Span(0, np.arange(COLUMNS)[:, None])},
        row_period=random.integers(PLANNING, 2, rows),
        column_period=random.integers(PLANNING, 2, COLUMNS),
        row_year=np.zeros(rows, dtype=int),
        column_year=np.zeros(COLUMNS, dtype=int),
        periods=2,
    )


def as_rows(program, rows, lower, upper):
    unit = np.eye(COLUMNS)
    left = np.vstack([program.matrix.toarray()[rows], -unit[lower], unit[upper]])
    return left, np.r_[program.row_upper[rows], -program.lower[lower], program.upper[upper]]


def is_feasible(left, right):
    return linprog(np.zeros(COLUMNS), left, right, bounds=(None, None)).status == 0


@pytest.mark.parametrize("seed", range(30))
def test_a_conflict_is_infeasible_and_has_nothing_to_spare(seed):
    program = random_program(seed)
    conflict = find_conflict(program, suspects=[1])
    whole = as_rows(program, slice(None), np.isfinite(program.lower), np.isfinite(program.upper))
    assert (conflict is None) == is_feasible(*whole)
    if conflict is not None:
        left, right = as_rows(program, conflict.rows, conflict.lower, conflict.upper)
        assert not is_feasible(left, right)
        for spared in range(len(right)):
            assert is_feasible(np.delete(left, spared, 0), np.delete(right, spared))


@pytest.mark.parametrize("seed", range(20))
def test_a_runaway_lowers_the_cost_and_meets_no_limit(seed):
    program = random_program(seed, rows=3)
    left, _ = as_rows(program, slice(None), np.isfinite(program.lower), np.isfinite(program.upper))
    steepest = linprog(program.cost, left, np.zeros(len(left)), bounds=(-1, 1)).fun
    direction = find_runaway(program)
    assert (direction is None) == (steepest > -1e-9)
    if direction is not None:
        assert program.cost @ direction < 0
        assert (left @ direction <= 1e-9 * np.abs(direction).max()).all()
