"""Upper bounds from weighted means of the solutions so far: an inner approximation.

Any mean of a period's solutions at one plan meets its rows. So does a mean over several plans, at
the same mean of those plans. The cheapest that meets the master's rows is thus a true plan, though
each of its parts may miss a yearly limit, one way or the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array

from ...compiler.periods import Period
from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats, Ints
from ..clock import Clock
from ..highs import from_blocks
from ..linear import LENIENT, attempt, with_misses
from ..spool import Spool, Stored
from .master import Master

NO_WEIGHT = 1e-12


@dataclass(frozen=True)
class Dispatch:
    """A solution of a period, and what it comes to in the period's budgets and then its cost."""

    outputs: Floats
    values: Stored | None
    is_blend: bool = False


@dataclass(frozen=True)
class Slack:
    """A column that stands in one budget's row and no other, and can grow without limit."""

    column: int
    outputs: Floats  # of one unit, as it is scaled
    size: float
    rest: float  # its value while it is not needed


@dataclass(frozen=True)
class Incumbent:
    """A plan with the operation of each period."""

    point: Floats
    cost: float
    dispatch: Sequence[Dispatch]

    @property
    def blended(self) -> list[int]:
        return [at for at, one in enumerate(self.dispatch) if one.is_blend]


class Tried:
    """A plan, and each period's solutions at it."""

    def __init__(self, plan: Floats, held: Bools, periods: int) -> None:
        self.plan, self.held, self.spool = plan, held, Spool()
        self.solutions: list[list[Dispatch]] = [[] for _ in range(periods)]

    @property
    def is_complete(self) -> bool:
        return all(self.solutions)

    def add(self, at: int, dispatch: Dispatch) -> None:
        self.solutions[at].append(dispatch)


@dataclass(frozen=True)
class Blend:
    point: Floats
    cost: float
    duals: Floats  # on the master's own rows
    plans: Sequence[Tried]  # those that have a weight
    parts: Sequence[tuple[int, float, Dispatch | Slack]]  # each with its period and weight
    surcharge: float  # the part of the cost that is paid for the width of a box of duals

    def incumbent(self) -> Incumbent:
        solutions: list[list[tuple[float, Dispatch]]] = [[] for _ in self.plans[0].solutions]
        slacks: list[list[tuple[float, Slack]]] = [[] for _ in solutions]
        for at, weight, part in self.parts:
            if isinstance(part, Slack):
                slacks[at].append((weight, part))
            else:
                solutions[at].append((weight, part))
        spool = Spool()
        dispatch = [_mixed(*parts, spool) for parts in zip(solutions, slacks, strict=True)]
        return Incumbent(self.point, self.cost, dispatch)


def _mixed(
    used: list[tuple[float, Dispatch]], slacks: list[tuple[float, Slack]], spool: Spool
) -> Dispatch:
    if len(used) == 1 and not slacks:
        return used[0][1]
    total = sum(weight for weight, _ in used)
    outputs = np.sum([weight / total * one.outputs for weight, one in used], axis=0)
    outputs += np.sum([amount * slack.outputs for amount, slack in slacks], axis=0)
    solutions = [(weight, one.values.load()) for weight, one in used if one.values]
    if not solutions:
        return Dispatch(outputs, None, is_blend=True)
    # Adding differences leaves a value that all agree on exactly as it is.
    first = solutions[0][1]
    values = first + np.sum([w / total * (other - first) for w, other in solutions], axis=0)
    for amount, slack in slacks:
        values[slack.column] += amount * slack.size
    return Dispatch(outputs, spool.put(values), is_blend=True)


class Blender:
    """Each stage weighs the plans by itself, since its periods read no other stage's."""

    def __init__(self, master: Master, slacks: Sequence[Sequence[Slack]]) -> None:
        model = master.model
        self._master, self._slacks = master, slacks
        self._outputs = [outputs_of(period) for period in model.periods]
        stages = [model.horizon.years[period.year].stage for period in model.periods]
        self._stage_of = np.unique(np.array(stages, dtype=np.int64), return_inverse=True)[1]
        self._reads = np.zeros((len(set(stages)), len(model.integer)), dtype=bool)
        for stage, period in zip(self._stage_of, model.periods, strict=True):
            self._reads[stage, period.linked] = True

    def cheapest(
        self, plans: Sequence[Tried], clock: Clock, box: tuple[Floats, Floats] | None = None
    ) -> Blend | None:
        """Within a box of duals, the master's rows may be missed at the prices on its sides."""
        master, count = self._master, len(self._outputs)
        parts: list[tuple[int, Dispatch | Slack]] = [
            (number * count + at, one)
            for number, tried in enumerate(plans)
            for at, solutions in enumerate(tried.solutions)
            for one in solutions
        ]
        parts += [(at, slack) for at, slacks in enumerate(self._slacks) for slack in slacks]
        program = self._program(plans, parts)
        own, width, columns = len(master.own.row_lower), len(master.own.cost), len(program.cost)
        radii = np.empty(0)
        if box is not None:
            rows = np.flatnonzero(box[1] < np.inf)
            program = with_misses(program, rows, box[0][rows], box[1][rows])
            radii = np.tile((box[1][rows] - box[0][rows]) / 2, 2)
        if (found := attempt(program, clock, LENIENT)) is None:
            return None
        values, duals = found
        weights = values[width : width + len(parts)].tolist()
        used = [(*part, w) for part, w in zip(parts, weights, strict=True) if w > NO_WEIGHT]
        numbers = {place // count for place, part, _ in used if isinstance(part, Dispatch)}
        return Blend(
            values[:width],
            float(program.cost @ values + program.offset) * master.money,
            duals[:own],
            [plans[number] for number in sorted(numbers)] or plans[-1:],
            [(place % count, weight, part) for place, part, weight in used],
            float(radii @ values[columns:]) * master.money,
        )

    def _program(
        self, plans: Sequence[Tried], parts: Sequence[tuple[int, Dispatch | Slack]]
    ) -> LinearProgram:
        """Its columns are the master's, the parts' weights, and each stage's weights on the plans.
        A part's place counts the periods of one plan after another."""
        master, outputs, stages = self._master, self._outputs, len(self._reads)
        sizes, count = master.scaled.columns, len(outputs)
        points = np.array([tried.plan for tried in plans])
        held = plans[-1].held & master.model.is_decision
        varies = held & (np.ptp(points, axis=0) > 0)
        own = master.own.holding(held & ~varies, points[-1])
        units, nothing = eye_array(len(sizes), format="csr"), np.empty(0, dtype=np.int64)

        starts = np.cumsum([0, *map(len, outputs)])
        made = [part.outputs / sizes[outputs[place % count]] for place, part in parts]
        rows = [np.arange(starts[place % count], starts[place % count + 1]) for place, _ in parts]
        terms = (np.concatenate([[], *made]), np.concatenate([nothing, *rows]))
        by_part = csr_array(
            (*terms, np.cumsum([0, *map(len, made)])), shape=(len(parts), starts[-1])
        )
        places = np.array([p for p, part in parts if isinstance(part, Dispatch)], dtype=np.int64)
        of_place = (np.arange(len(plans))[:, None] * stages + self._stage_of).ravel()
        stage, column = np.nonzero(self._reads & varies)
        by_stage = _ones_at(stage, stages)
        matrix = from_blocks(
            [own.matrix, None, None],
            [-units[np.concatenate([nothing, *outputs])], by_part.T, None],
            [
                None,
                _ones_at(places, len(of_place), len(parts)).T,
                -_ones_at(of_place, len(plans) * stages),
            ],
            [-units[column], None, from_blocks([by_stage * x[column, None] for x in points])],
            [None, None, from_blocks([eye_array(stages)] * len(plans))],
        )
        sides = np.zeros(matrix.shape[0] - len(own.row_lower))
        sides[len(sides) - stages :] = 1
        weights = np.zeros(matrix.shape[1] - len(sizes))
        return LinearProgram(
            matrix,
            np.append(own.row_lower, sides),
            np.append(own.row_upper, sides),
            np.append(own.lower, weights),
            np.append(own.upper, weights + np.inf),
            np.append(own.cost, weights),
            own.offset,
        )


def _ones_at(columns: Ints, width: int, height: int = 0) -> csr_array:
    """A 1 in each of the first rows."""
    terms = (np.ones(len(columns)), (np.arange(len(columns)), columns))
    return csr_array(terms, shape=(max(height, len(columns)), width))


def outputs_of(period: Period) -> Ints:
    """The master's columns that stand for a period's budgets and cost."""
    return np.append(period.budgets, period.estimate)
