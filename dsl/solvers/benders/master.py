"""The master problem: the plan, an estimate of each period's cost, and the cuts so far.

Its points are scaled, and its costs in dollars.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ...compiler.model import Model
from ...compiler.periods import Period
from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats
from .. import highs as hs
from ..clock import Clock
from ..highs import ModelStatus
from ..linear import EXACT, LENIENT, attempt, farkas_ray, optimise, solve_small, without_cost
from ..proof import dual_bound, signed
from ..scaling import power_of_two, scale, typical
from ..sizes import Sizes
from ..spool import Stored
from . import tuning


@dataclass(frozen=True, eq=False)
class KeptCut:
    """A period's cut, with its multipliers on disk. `nearby` broke the ties between bounds."""

    period: Period
    on_cost: bool
    constant: float
    slope: Floats
    multipliers: Stored
    nearby: Floats  # over all the master's columns, and shared by an iteration's cuts


@dataclass(frozen=True)
class Certificate:
    """Duals on the master's own rows and weights on cuts, in the units of the specs."""

    duals: Floats
    cuts: Sequence[tuple[KeptCut, float]]


class NoPlanError(Exception):
    """No plan meets the master's rows and the feasibility cuts. Whole numbers leave no ray."""

    def __init__(self, ray: Certificate | None, in_whole_numbers: bool = False) -> None:
        self.ray, self.in_whole_numbers = ray, in_whole_numbers


@dataclass(frozen=True)
class Estimate:
    """The least that the cuts allow a plan to cost, and the point at which they do."""

    point: Floats
    value: float
    duals: Floats  # on the master's own rows


class Master:
    def __init__(self, model: Model, sizes: Sizes) -> None:
        self.model = model
        worth = model.master.cost * sizes.master
        self.money = float(power_of_two(typical(worth[model.estimates], typical(worth))))
        self.scaled = scale(model.master, sizes.master, self.money, model.integer)
        self.own = self.program = self.scaled.program
        self.natural = sizes.master / self.scaled.columns  # each column's size, as it is scaled
        self.bound = -math.inf
        self.certificate: Certificate | None = None
        self._highs = hs.load(self.own, {**EXACT, **hs.DEVEX})
        self._cuts: list[KeptCut] = []
        self._sizes = np.empty(0)  # of the cuts' rows
        self._idle = np.empty(0, dtype=np.int64)
        self._reach = 1e3

    def add(self, cuts: Sequence[KeptCut]) -> None:
        if not cuts:
            return
        columns, money = self.scaled.columns, self.money
        numbers = [np.append(cut.period.linked, cut.period.estimate) for cut in cuts]
        terms = [np.append(-cut.slope, cut.on_cost) for cut in cuts]
        sizes = np.empty(len(cuts))
        for at, cut in enumerate(cuts):
            largest = np.abs(terms[at] * columns[numbers[at]] * self.natural[numbers[at]]).max()
            unit = columns[cut.period.estimate]
            sizes[at] = (
                math.sqrt(largest * unit) if cut.on_cost else largest or abs(cut.constant) or money
            )
        sizes = power_of_two(sizes)
        counts, read = [len(part) for part in numbers], np.concatenate(numbers)
        entries = np.concatenate(terms) * columns[read] / np.repeat(sizes, counts)
        rows = np.repeat(np.arange(len(cuts)), counts)
        matrix = csr_array((entries, (rows, read)), shape=(len(cuts), len(columns)))
        matrix.eliminate_zeros()
        floors, free = np.array([cut.constant for cut in cuts]) / sizes, np.full(len(cuts), np.inf)
        self.program = self.program.with_rows(matrix, floors, free)
        hs.add_rows(self._highs, matrix, floors, free)
        self._cuts += cuts
        self._sizes = np.append(self._sizes, sizes)
        self._idle = np.append(self._idle, np.zeros(len(cuts), dtype=np.int64))

    def move_limit(self, row: int, upper: float) -> None:
        """Give one of its own rows another scaled limit, for which no bound is known yet."""
        limits, own = self.program.row_upper.copy(), len(self.own.row_upper)
        limits[row] = upper
        self.program = replace(self.program, row_upper=limits)
        self.own = replace(self.own, row_upper=limits[:own])
        hs.set_row_bounds(self._highs, self.own.row_lower, self.own.row_upper)
        self.bound, self.certificate = -math.inf, None

    @property
    def cuts(self) -> Sequence[KeptCut]:
        return self._cuts

    @property
    def feasible_plans(self) -> LinearProgram:
        """The master's own rows and the feasibility cuts, with no cost."""
        kept = np.append(np.ones(len(self.own.row_lower)), [not cut.on_cost for cut in self._cuts])
        return without_cost(_rows_of(self.program, kept > 0))

    def solve(self, clock: Clock, centre: Floats | None = None) -> Estimate:
        """The optimum without whole numbers, which raises `bound` as far as its duals prove.

        While the cuts leave the cost unbounded, it is a point within a box that grows. Cuts that
        are slack there and at `centre` grow idle.
        """

        def proven() -> tuple[float, bool]:
            values, duals = hs.column_values(self._highs), hs.row_duals(self._highs)
            bound, miss = dual_bound(self.program, duals, values, self.natural, 1.0)
            value = self._highs.getObjectiveValue()
            return -math.inf if miss else bound, not miss and abs(value - bound) <= 1e-9 * (
                1 + abs(value)
            )

        status = optimise(self._highs, clock, is_proven=lambda: proven()[1])
        if status != ModelStatus.kOptimal:
            return self._within_a_box(clock)
        values, duals = (
            hs.column_values(self._highs),
            signed(self.program, hs.row_duals(self._highs)),
        )
        if (bound := proven()[0] * self.money) >= self.bound and bound > -math.inf:
            self.bound, self.certificate = bound, self._certificate(duals)
        optimum = self._estimate(np.clip(values, self.own.lower, self.own.upper), duals)
        self._retire_idle_cuts(values, centre)
        return optimum

    def at(self, plan: Floats, held: Bools, clock: Clock) -> Estimate:
        """Infinite if the cuts rule the plan out, and minus infinity if they do not bound it."""
        program = self.program.holding(held, plan)
        if found := attempt(program, clock, LENIENT):
            return self._estimate(*found)
        found = attempt(without_cost(program), clock, LENIENT)
        nothing = np.zeros(len(program.row_lower))
        estimate = self._estimate(plan if found is None else found[0], nothing)
        return replace(estimate, value=math.inf if found is None else -math.inf)

    def extended(self, program: LinearProgram, clock: Clock) -> tuple[Floats, Floats] | None:
        """The values and duals at the optimum of its program with further rows and columns."""
        return attempt(program, clock, LENIENT, self._highs)

    def worth(self, duals: Floats) -> Floats:
        """What a unit more of each column costs, with the master's own rows traded at duals."""
        return np.asarray(self.own.cost - duals @ self.own.matrix)

    def _estimate(self, point: Floats, duals: Floats) -> Estimate:
        own = len(self.own.row_lower)
        value = float(self.own.cost @ point + self.own.offset) * self.money
        return Estimate(point, value, duals[:own])

    def _certificate(self, duals: Floats) -> Certificate:
        own, weights = np.split(duals, [len(self.own.row_lower)])
        weights = weights * self.money / self._sizes
        cuts = [(self._cuts[at], float(weights[at])) for at in np.flatnonzero(weights > 0)]
        return Certificate(self.scaled.duals(own), cuts)

    def _within_a_box(self, clock: Clock) -> Estimate:
        found = solve_small(without_cost(self.program), clock)
        if found is None:
            ray = farkas_ray(self.program, self._highs, clock)
            raise NoPlanError(None if ray is None else self._certificate(signed(self.program, ray)))
        self._reach *= 4
        estimated = {cut.period.estimate for cut in self._cuts if cut.on_cost}
        reach = self._reach * self.natural
        reach[list(estimated)] = np.inf
        boxed = solve_small(self.program.within(found[0] - reach, found[0] + reach), clock)
        return replace(self._estimate(*(boxed or found)), value=-math.inf)

    def _retire_idle_cuts(self, point: Floats, centre: Floats | None) -> None:
        own = len(self.own.row_lower)
        points = np.column_stack([point, point if centre is None else centre])
        slack = ((self.program.matrix @ points).min(axis=1) - self.program.row_lower)[own:] > 1e-6
        self._idle = np.where(slack, self._idle + 1, 0)
        on_cost = np.array([cut.on_cost for cut in self._cuts], dtype=bool)
        if on_cost.sum() <= tuning.CROWDED:
            return
        # Only a period with many cuts loses any, since one that is seldom solved has no others.
        owners = np.array([cut.period.estimate for cut in self._cuts])
        spare = on_cost & (np.bincount(owners, on_cost)[owners] > tuning.IDLE_SOLVES)
        leaving = spare & (self._idle > tuning.IDLE_SOLVES)
        rows = (own + np.flatnonzero(leaving)).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        self.program = _rows_of(self.program, np.append(np.ones(own, dtype=bool), ~leaving))
        self._cuts = [cut for cut, leaves in zip(self._cuts, leaving, strict=True) if not leaves]
        self._sizes, self._idle = self._sizes[~leaving], self._idle[~leaving]


def _rows_of(program: LinearProgram, kept: Bools) -> LinearProgram:
    matrix = program.matrix[np.flatnonzero(kept)]
    return replace(
        program, matrix=matrix, row_lower=program.row_lower[kept], row_upper=program.row_upper[kept]
    )
