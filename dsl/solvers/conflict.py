"""Why a program has no optimum: a few rows that cannot all hold, or a direction without end.

HiGHS's own IIS search starts from the whole LP and ignores integrality. This one starts from the
smallest part that is infeasible, keeps the support of its dual ray, and then leaves out whatever
the conflict survives without. The program is taken to be scaled.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from ..compiler.program import PLANNING, LinearProgram, Program
from ..data.dataset import Bools, Floats, Ints
from . import highs as hs
from .clock import Clock
from .highs import ModelStatus

EFFORT = 60.0  # seconds
LARGEST = 4_000_000  # rows that are searched at once; more would not fit on a laptop
_ONE_BY_ONE = 300  # the most rows and bounds that are each tried for leaving out
_FALL = 1e3  # in scaled cost along a runaway, so that its steps are well above HiGHS's tolerances
_SIMPLEX = {"solver": "simplex", "presolve": "off"}  # presolve leaves no ray


@dataclass(frozen=True)
class Conflict:
    """Rows, and bounds and integrality of columns, that no point satisfies together."""

    rows: Ints
    lower: Ints
    upper: Ints
    integer: Ints
    cut_short: bool = False  # time ran out before it could be narrowed


def find_conflict(
    program: Program, suspects: Sequence[int] = (), seconds: float = EFFORT
) -> Conflict | None:
    """None if no conflict is found in time."""
    nothing = np.empty(0, dtype=np.int64)
    if len(crossed := np.flatnonzero(program.lower > program.upper)[:1]):
        return Conflict(nothing, crossed, crossed, nothing)
    clock = Clock(seconds)
    for rows in _parts(program, suspects, clock):
        if not clock.remaining:
            break
        part = _Part(program, np.flatnonzero(rows), clock)
        for whole_numbers in (False, True) if part.integer.any() else (False,):
            if part.is_infeasible(part.everything, whole_numbers, 0.5):
                return part.narrow(whole_numbers)
    return None


def spanning_rows(program: Program) -> Bools:
    """The rows that tie a period's columns to those of another."""
    periods = program.column_period[program.matrix.indices]
    own = np.repeat(program.row_period, np.diff(program.matrix.indptr))
    return _rows_with(program.matrix, (periods != PLANNING) & (periods != own))


def _rows_with(matrix: csr_array, terms: Bools) -> Bools:
    return np.diff(np.concatenate([[0], np.cumsum(terms)])[matrix.indptr]) > 0


def _parts(program: Program, suspects: Sequence[int], clock: Clock) -> Iterator[Bools]:
    """Sets of rows, from the quick to the slow. A conflict in any is one of the program."""
    spanning = spanning_rows(program)
    planning = (program.row_period == PLANNING) & ~spanning
    coarse = np.ones_like(planning)
    for span in program.rows.values():
        coarse[span.where] = span.hint is None

    def each_period(periods: Iterable[int], rows: Bools) -> Iterator[Bools]:
        kept_for_later = clock.remaining / 2
        for period in periods:
            if clock.remaining >= kept_for_later:
                yield planning | (rows & ~spanning & (program.row_period == period))

    everything = np.ones_like(planning)
    yield planning
    yield from each_period(suspects, everything)
    # Without the rows that read the plan, even a year is quick to solve.
    plans = program.column_period[program.matrix.indices] == PLANNING
    yield coarse & ~_rows_with(program.matrix, plans)
    others = [period for period in range(program.periods) if period not in suspects]
    yield from each_period(others, coarse)
    if not coarse.all():
        yield from each_period(others, everything)
    if spanning.any():
        yield planning | spanning | (coarse & np.isin(program.row_period, suspects or [0]))
    if not coarse.all():
        yield coarse
    yield everything


class _Part:
    """Some rows of a program. Its items are those rows, then lower bounds, then upper bounds."""

    def __init__(self, program: Program, rows: Ints, clock: Clock) -> None:
        self.program, self.rows, self.clock = program, rows, clock
        matrix = program.matrix[rows]
        # A whole number may have no room between its own bounds, whether or not a row reads it.
        used = program.integer & (np.ceil(program.lower - 1e-9) > program.upper + 1e-9)
        used[matrix.indices] = True
        self.columns = np.flatnonzero(used)
        self.matrix = csr_array(matrix[:, self.columns])
        self.integer = program.integer[self.columns]
        self.lower, self.upper = program.lower[self.columns], program.upper[self.columns]
        finite = [np.ones(len(rows), dtype=bool), np.isfinite(self.lower), np.isfinite(self.upper)]
        self.everything = np.concatenate(finite)

    def is_infeasible(self, items: Bools, whole_numbers: bool, share: float) -> bool:
        """Whether that is proved within a share of the time that remains."""
        model, integer = self._model(items), self.integer[self._split(items)[3]] & whole_numbers
        if _broken_constants(model).any():
            return True
        status = hs.run(hs.load(model, {}, integer), self.clock.remaining * share)
        return status in (ModelStatus.kInfeasible, ModelStatus.kUnboundedOrInfeasible)

    def narrow(self, whole_numbers: bool) -> Conflict:
        items = self.everything if whole_numbers else self._ray_support(self.everything, 0.1)
        by_ray = items is not self.everything
        for group in self._groups():
            if (items & group).any() and self.clock.remaining:
                items = self._without(items, np.flatnonzero(group), whole_numbers)
        cut_short = not self.clock.remaining
        if not (whole_numbers or by_ray):
            items = self._ray_support(items, 0.5)
        if whole_numbers or items.sum() <= _ONE_BY_ONE:
            items = self._sift(items, np.flatnonzero(items), whole_numbers)
        rows, lower, upper, read = self._split(items)
        integer = self.columns[self.integer & read & whole_numbers]
        bounds = self.columns[lower & read], self.columns[upper & read]
        return Conflict(self.rows[rows], *bounds, integer, cut_short)

    def _split(self, items: Bools) -> tuple[Bools, Bools, Bools, Bools]:
        """The rows, the lower and the upper bounds, and the columns that can matter to them."""
        rows, lower, upper = np.split(items, [len(self.rows), len(self.rows) + len(self.columns)])
        read = lower & upper & self.integer
        read[self.matrix[np.flatnonzero(rows)].indices] = True
        return rows, lower, upper, read

    def _model(self, items: Bools) -> LinearProgram:
        rows, lower, upper, read = self._split(items)
        return LinearProgram(
            matrix=csr_array(self.matrix[np.flatnonzero(rows)][:, np.flatnonzero(read)]),
            row_lower=self.program.row_lower[self.rows[rows]],
            row_upper=self.program.row_upper[self.rows[rows]],
            lower=np.where(lower, self.lower, -np.inf)[read],
            upper=np.where(upper, self.upper, np.inf)[read],
            cost=np.zeros(read.sum()),
        )

    def _ray_support(self, items: Bools, share: float) -> Bools:
        """The items that a Farkas proof combines; all of them where HiGHS gives none in time."""
        model, ray = self._model(items), np.zeros(len(self.rows))
        rows = items[: len(self.rows)]
        ray[rows] = _broken_constants(model)
        if not ray.any():
            highs = hs.load(model, _SIMPLEX)
            if hs.run(highs, self.clock.remaining * share) != ModelStatus.kInfeasible:
                return items
            if (proof := hs.dual_ray(highs)) is None:
                return items
            ray[rows] = proof
        weights = self.matrix.T @ ray
        read = np.abs(weights) > 1e-9 * (abs(self.matrix).T @ np.abs(ray))
        support = items & np.concatenate([ray != 0, read & (weights < 0), read & (weights > 0)])
        return support if self.is_infeasible(support, False, 0.5) else items

    def _groups(self) -> Iterator[Bools]:
        """The rows of each constraint, the last declared first; then each variable's bounds."""
        no_rows, no_columns = np.zeros(len(self.rows), bool), np.zeros(len(self.columns), bool)
        for span in reversed(list(self.program.rows.values())):
            rows = (self.rows >= span.start) & (self.rows < span.stop)
            yield np.concatenate([rows, no_columns, no_columns])
        for span in self.program.columns.values():
            columns = (self.columns >= span.start) & (self.columns < span.stop)
            yield np.concatenate([no_rows, columns, columns])

    def _without(self, items: Bools, dropped: Ints, whole_numbers: bool) -> Bools:
        """The items less those dropped, if they still conflict."""
        fewer = items.copy()
        fewer[dropped] = False
        return fewer if self.is_infeasible(fewer, whole_numbers, 0.1) else items

    def _sift(self, items: Bools, candidates: Ints, whole_numbers: bool) -> Bools:
        """Leave out halves, then quarters, down to single items."""
        for half in reversed(np.array_split(candidates, 2)):
            if len(half) and self.clock.remaining:
                items = self._without(items, half, whole_numbers)
                if len(half) > 1 and items[half[0]]:
                    items = self._sift(items, half, whole_numbers)
        return items


def _broken_constants(model: LinearProgram) -> Bools:
    """The first row that has no terms and is false. HiGHS ignores it if there are no columns."""
    false = (model.row_lower > 1e-7) | (model.row_upper < -1e-7)
    broken = false & (np.diff(model.matrix.indptr) == 0)
    return np.asarray(broken & (np.cumsum(broken) == 1))


def find_runaway(program: Program, seconds: float = EFFORT) -> Floats | None:
    """A direction of few columns in which the cost falls and no row or bound is ever met."""
    clock = Clock(seconds)
    for last_period in dict.fromkeys([PLANNING, 0, program.periods - 1]):
        direction = _shortest_runaway(program, program.column_period <= last_period, clock)
        if direction is not None:
            noise = np.abs(direction) <= 1e-9 * np.abs(direction).max()
            return np.where(noise, 0, direction)
    return None


def _shortest_runaway(program: Program, movable: Bools, clock: Clock) -> Floats | None:
    unit = eye_array(len(movable), format="csc")
    rises = unit[:, np.flatnonzero(movable & (program.upper == np.inf))]
    falls = -unit[:, np.flatnonzero(movable & (program.lower == -np.inf))]
    moves = csr_array(hstack([rises, falls]))
    matrix, cost = csr_array(program.matrix @ moves), csr_array(program.cost[None]) @ moves
    if not (cost.data < 0).any() or not clock.remaining:
        return None
    floored, capped = np.isfinite(program.row_lower), np.isfinite(program.row_upper)
    in_the_way = np.flatnonzero(
        (floored & _rows_with(matrix, matrix.data < 0))
        | (capped & _rows_with(matrix, matrix.data > 0))
    )
    count = moves.shape[1]
    model = LinearProgram(
        matrix=csr_array(vstack([matrix[in_the_way], cost])),
        row_lower=np.append(np.where(floored[in_the_way], 0, -np.inf), -np.inf),
        row_upper=np.append(np.where(capped[in_the_way], 0, np.inf), -_FALL),
        lower=np.zeros(count),
        upper=np.full(count, np.inf),
        cost=np.ones(count),
    )
    highs = hs.load(model, _SIMPLEX)
    if hs.run(highs, clock.remaining) != ModelStatus.kOptimal:
        return None
    return np.asarray(moves @ hs.column_values(highs))
