"""Solves a scaled LP of modest size, and believes anything but an optimum only on a fresh start."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import eye_array

from ..compiler.program import LinearProgram
from ..data.dataset import Bools, Floats, Ints
from ..errors import SolverError
from . import highs as hs
from .clock import Clock
from .highs import ModelStatus
from .options import OptionValue
from .proof import proves_infeasible

# Tighter than in the periods, so that a plan on a feasibility cut is feasible for them.
EXACT: dict[str, OptionValue] = {
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "solver": "simplex",
    "presolve": "choose",
}
# For a model in which a plan is held, which meets its rows only as nearly as it was solved.
LENIENT: dict[str, OptionValue] = {**EXACT, "primal_feasibility_tolerance": 1e-7}
NARROW = 1e-9  # a column whose range is no wider counts as fixed
FROM_SCRATCH: list[dict[str, OptionValue]] = [
    {"presolve": "off"},
    {"presolve": "on"},
    {"solver": "ipx", "primal_feasibility_tolerance": 1e-7},
]
# With more coefficients, the interior-point method goes first. It is less precise, but a cold
# simplex solve takes ten times as long.
DENSE = 50_000


def optimise(
    highs: hs.Highs,
    clock: Clock,
    options: dict[str, OptionValue] = EXACT,
    is_proven: Callable[[], bool] = lambda: True,
) -> ModelStatus:
    """An optimum that is not proven is solved again, and is given back if none is."""
    for retry in (None, *(FROM_SCRATCH[::-1] if highs.getNumNz() > DENSE else FROM_SCRATCH)):
        if retry is not None:
            highs.clearSolver()
            hs.configure(highs, retry)
        try:
            status = hs.run_while_pivoting(highs, clock)
        finally:
            hs.configure(highs, options)
        if status == ModelStatus.kModelEmpty or (status == ModelStatus.kOptimal and is_proven()):
            return ModelStatus.kOptimal
        if status == ModelStatus.kUnbounded and retry is not None:
            return status
    if status in (
        ModelStatus.kOptimal,
        ModelStatus.kInfeasible,
        ModelStatus.kUnboundedOrInfeasible,
    ):
        return status
    raise SolverError(f"HiGHS failed on the master ({highs.modelStatusToString(status)}).")


def solve_small(
    program: LinearProgram,
    clock: Clock,
    options: dict[str, OptionValue] = EXACT,
    start: hs.Highs | None = None,
) -> tuple[Floats, Floats] | None:
    """The values and duals of the optimum, if there is one. `start` has solved its first rows and
    columns."""
    if not len(program.cost):
        met = (program.row_lower <= 1e-7).all() and (program.row_upper >= -1e-7).all()
        return (np.empty(0), np.zeros(len(program.row_lower))) if met else None
    highs = hs.load(program, options)
    if start:
        hs.take_basis(highs, start)
    if optimise(highs, clock, options) != ModelStatus.kOptimal:
        return None
    return np.clip(hs.column_values(highs), program.lower, program.upper), hs.row_duals(highs)


def attempt(
    program: LinearProgram,
    clock: Clock,
    options: dict[str, OptionValue] = EXACT,
    start: hs.Highs | None = None,
) -> tuple[Floats, Floats] | None:
    """As `solve_small`, for a model that only speeds the search and so need not end it."""
    try:
        return solve_small(program, clock, options, start)
    except SolverError:
        return None


def without_cost(program: LinearProgram) -> LinearProgram:
    return replace(program, cost=np.zeros_like(program.cost), offset=0.0)


def distance(program: LinearProgram, target: Floats, measured: Bools) -> LinearProgram:
    """The program's rows, at the least sum of distances from `target` over some columns."""
    count = int(measured.sum())
    picks = eye_array(len(measured), format="csr")[np.flatnonzero(measured)]
    steps = eye_array(count)
    return LinearProgram(
        hs.from_blocks([program.matrix, None, None], [picks, -steps, steps]),
        np.append(program.row_lower, target[measured]),
        np.append(program.row_upper, target[measured]),
        np.append(program.lower, np.zeros(2 * count)),
        np.append(program.upper, np.full(2 * count, np.inf)),
        np.append(np.zeros(len(measured)), np.ones(2 * count)),
    )


def without_fixed_columns(program: LinearProgram) -> tuple[LinearProgram, Bools, Floats]:
    """The program on the columns that its rows leave free; which they are; the others' values.

    Unlike HiGHS's presolve, it keeps every feasible point. Rows of fixed columns are not checked.
    """
    matrix, lower, upper = program.matrix, program.lower.copy(), program.upper.copy()
    pattern, numbers = abs(matrix).sign(), np.arange(len(lower))
    free = upper - lower > NARROW
    while True:
        values = np.where(free, 0.0, lower)
        shift, counts = matrix @ values, pattern @ free.astype(float)
        rows = np.flatnonzero(counts == 1)
        columns = (pattern @ (free * numbers))[rows].astype(np.int64)
        sides = np.array([program.row_lower[rows], program.row_upper[rows]]) - shift[rows]
        ends = np.sort(sides / (matrix @ free.astype(float))[rows], axis=0)
        np.maximum.at(lower, columns, ends[0])
        np.minimum.at(upper, columns, ends[1])
        if np.array_equal(free, upper - lower > NARROW):
            break
        free = upper - lower > NARROW
    kept = np.flatnonzero(counts > 1)
    smaller = LinearProgram(
        matrix[kept][:, np.flatnonzero(free)],
        (program.row_lower - shift)[kept],
        (program.row_upper - shift)[kept],
        lower[free],
        upper[free],
        program.cost[free],
        program.offset + float(program.cost @ values),
    )
    return smaller, free, values


def least_violation(program: LinearProgram) -> LinearProgram:
    """Each row may be missed at a cost of 1. If that cost is not 0, its duals are a Farkas ray."""
    count = len(program.row_lower)
    misses = eye_array(count)
    return LinearProgram(
        hs.from_blocks([program.matrix, misses, -misses]),
        program.row_lower,
        program.row_upper,
        np.append(program.lower, np.zeros(2 * count)),
        np.append(program.upper, np.full(2 * count, np.inf)),
        np.append(np.zeros(len(program.cost)), np.ones(2 * count)),
    )


def with_misses(
    program: LinearProgram, rows: Ints, lowest: Floats, highest: Floats
) -> LinearProgram:
    """With two more columns for each of some rows, which keep its dual within a range."""
    units = eye_array(program.matrix.shape[0], format="csc")[:, rows]
    return LinearProgram(
        hs.from_blocks([program.matrix, -units, units]),
        program.row_lower,
        program.row_upper,
        np.append(program.lower, np.zeros(2 * len(rows))),
        np.append(program.upper, np.full(2 * len(rows), np.inf)),
        np.concatenate([program.cost, -lowest, highest]),
        program.offset,
    )


def farkas_ray(program: LinearProgram, highs: hs.Highs | None, clock: Clock) -> Floats | None:
    """Multipliers that prove a scaled program infeasible: those of `highs`, if they do."""
    ones = np.ones(len(program.cost))
    ray = hs.dual_ray(highs) if highs else None
    if ray is None or not proves_infeasible(program, ray, ones):
        found = attempt(least_violation(program), clock)
        ray = None if found is None else found[1]
    return ray if ray is not None and proves_infeasible(program, ray, ones) else None
