"""Why a program has no optimum: a few rows that cannot all hold, or a direction without end.

HiGHS's own IIS search starts from the whole LP and ignores integrality. This one starts from the
smallest part that is infeasible, keeps the support of its dual ray, and then leaves out whatever
the conflict survives without.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from ..compiler.program import PLANNING, Program
from ..data.dataset import Bools, Floats, Ints
from . import highs as hs
from .clock import Clock
from .highs import LinearProgram, ModelStatus
from .scaling import scale

EFFORT = 60.0  # seconds
_ONE_BY_ONE = 300  # the most rows and bounds that are each tried for leaving out
_SIMPLEX = {"solver": "simplex", "presolve": "off"}  # presolve leaves no ray


@dataclass(frozen=True)
class Conflict:
    """Rows, and bounds and integrality of columns, that no point satisfies together."""

    rows: Ints
    lower: Ints
    upper: Ints
    integer: Ints


def find_conflict(
    program: Program, suspects: Sequence[int] = (), seconds: float = EFFORT
) -> Conflict | None:
    """None if no conflict is found in time."""
    nothing = np.empty(0, dtype=np.int64)
    if len(crossed := np.flatnonzero(program.lower > program.upper)[:1]):
        return Conflict(nothing, crossed, crossed, nothing)
    clock = Clock(seconds)
    program = scale(program)[0]
    for rows in _parts(program, suspects, clock):
        if not clock.remaining:
            break
        part = _Part(program, rows, clock)
        for whole_numbers in (False, True) if part.integer.any() else (False,):
            if part.is_infeasible(part.everything, whole_numbers):
                return part.narrow(whole_numbers)
    return None


def spanning_rows(program: Program) -> Bools:
    """The rows that tie a period's columns to those of another."""
    periods = program.column_period[program.matrix.indices]
    row_of_term = np.repeat(np.arange(len(program.row_period)), np.diff(program.matrix.indptr))
    foreign = (periods != PLANNING) & (periods != program.row_period[row_of_term])
    return np.bincount(row_of_term[foreign], minlength=len(program.row_period)) > 0


def _parts(program: Program, suspects: Sequence[int], clock: Clock) -> Iterator[Ints]:
    """Sets of rows, from the small to the whole. A conflict in any is one of the program."""
    spanning = spanning_rows(program)
    planning = (program.row_period == PLANNING) & ~spanning
    yield np.flatnonzero(planning)
    kept_for_the_whole = clock.remaining / 2
    for period in dict.fromkeys([*suspects, *range(program.periods)]):
        if clock.remaining < kept_for_the_whole:
            break
        yield np.flatnonzero(planning | ((program.row_period == period) & ~spanning))
    if 0 < len(suspects) < program.periods:
        yield np.flatnonzero(planning | spanning | np.isin(program.row_period, suspects))
    coarse = np.ones_like(planning)
    for span in program.rows.values():
        coarse[span.where] = span.hint is None
    if not coarse.all():
        yield np.flatnonzero(coarse)
    yield np.arange(len(planning))


class _Part:
    """Some rows of a program. Its items are those rows, then lower bounds, then upper bounds."""

    def __init__(self, program: Program, rows: Ints, clock: Clock) -> None:
        self.program, self.rows, self.clock = program, rows, clock
        matrix = program.matrix[rows]
        self.columns = np.flatnonzero(np.bincount(matrix.indices, minlength=len(program.cost)))
        # A whole number may have no room between its own bounds, whether or not a row reads it.
        self.columns = np.union1d(self.columns, np.flatnonzero(_is_pinched(program)))
        self.matrix = csr_array(matrix[:, self.columns])
        self.integer = program.integer[self.columns]
        self.lower, self.upper = program.lower[self.columns], program.upper[self.columns]
        finite = [np.ones(len(rows), dtype=bool), np.isfinite(self.lower), np.isfinite(self.upper)]
        self.everything = np.concatenate(finite)

    def is_infeasible(self, items: Bools, whole_numbers: bool, share: float = 1.0) -> bool:
        model = self._model(items, whole_numbers)
        if _broken_constants(model).any():
            return True
        status = hs.run(hs.load(model), self.clock.remaining * share)
        return status in (ModelStatus.kInfeasible, ModelStatus.kUnboundedOrInfeasible)

    def narrow(self, whole_numbers: bool) -> Conflict:
        items = self.everything if whole_numbers else self._ray_support()
        for group in self._groups():
            if (items & group).any() and self.clock.remaining:
                items = self._without(items, np.flatnonzero(group), whole_numbers)
        if whole_numbers or items.sum() <= _ONE_BY_ONE:
            items = self._sift(items, np.flatnonzero(items), whole_numbers)
        rows, lower, upper = self._split(items)
        read = lower | upper
        read[self.matrix[np.flatnonzero(rows)].indices] = True
        integer = self.columns[self.integer & read & whole_numbers]
        return Conflict(self.rows[rows], self.columns[lower], self.columns[upper], integer)

    def _split(self, items: Bools) -> list[Bools]:
        return np.split(items.copy(), [len(self.rows), len(self.rows) + len(self.columns)])

    def _model(self, items: Bools, whole_numbers: bool) -> LinearProgram:
        rows, lower, upper = self._split(items)
        return LinearProgram(
            matrix=csr_array(self.matrix[np.flatnonzero(rows)]),
            row_lower=self.program.row_lower[self.rows[rows]],
            row_upper=self.program.row_upper[self.rows[rows]],
            lower=np.where(lower, self.lower, -np.inf),
            upper=np.where(upper, self.upper, np.inf),
            cost=np.zeros(len(self.columns)),
            integer=self.integer & whole_numbers,
        )

    def _ray_support(self) -> Bools:
        """The items that a Farkas proof combines; all of them where HiGHS gives none in time."""
        model = self._model(self.everything, False)
        ray = _broken_constants(model).astype(float)
        if not ray.any():
            highs = hs.load(model, _SIMPLEX)
            if hs.run(highs, self.clock.remaining / 2) != ModelStatus.kInfeasible:
                return self.everything
            ray = highs.getDualRay()[2]  # type: ignore[attr-defined]
        weights = self.matrix.T @ ray
        read = np.abs(weights) > 1e-9 * (abs(self.matrix).T @ np.abs(ray))
        support = np.concatenate([ray != 0, read & (weights < 0), read & (weights > 0)])
        support &= self.everything
        return support if self.is_infeasible(support, False, 0.5) else self.everything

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


def _is_pinched(program: Program) -> Bools:
    return np.asarray(program.integer & (np.ceil(program.lower - 1e-9) > program.upper + 1e-9))


def _broken_constants(model: LinearProgram) -> Bools:
    """The first row that has no terms and is false. HiGHS ignores it if there are no columns."""
    false = (model.row_lower > 1e-7) | (model.row_upper < -1e-7)
    broken = false & (np.diff(model.matrix.indptr) == 0)
    return np.asarray(broken & (np.cumsum(broken) == 1))


def find_runaway(program: Program, seconds: float = EFFORT) -> Floats | None:
    """The shortest direction in which the cost falls and no row or bound is ever met."""
    program, scaling = scale(program)
    rising, falling = (
        np.flatnonzero(program.upper == np.inf),
        np.flatnonzero(program.lower == -np.inf),
    )
    unit = eye_array(len(program.cost), format="csc")
    moves = csr_array(hstack([unit[:, rising], -unit[:, falling]]))
    count = moves.shape[1]
    model = LinearProgram(
        matrix=csr_array(vstack([program.matrix, csr_array(program.cost[None])]) @ moves),
        row_lower=np.append(np.where(np.isfinite(program.row_lower), 0, -np.inf), -np.inf),
        row_upper=np.append(np.where(np.isfinite(program.row_upper), 0, np.inf), -1e3),
        lower=np.zeros(count),
        upper=np.full(count, np.inf),
        cost=np.ones(count),
    )
    highs = hs.load(model, _SIMPLEX)
    if hs.run(highs, seconds) != ModelStatus.kOptimal:
        return None
    direction = np.asarray(moves @ hs.column_values(highs))
    return (
        np.where(np.abs(direction) > 1e-9 * np.abs(direction).max(), direction, 0) * scaling.columns
    )
