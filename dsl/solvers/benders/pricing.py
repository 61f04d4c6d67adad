"""Shares out the rows that span periods, such as a yearly cap, after Dantzig and Wolfe.

To find each period's budget by trial takes many iterations, and a tight budget makes each pivot
dear. So the periods are given one price instead, and use what they like at it. Any weighted mean of
a period's solutions at one plan meets its rows, so the cheapest means that meet the cap give an
upper bound, and their duals the next price.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array

from ...compiler.model import Model
from ...compiler.periods import Period
from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats, Ints
from ..clock import Clock
from ..highs import from_blocks
from ..linear import LENIENT, attempt
from ..scaling import typical
from ..spool import Spool, Stored
from . import tuning
from .master import Master


def priced_rows(model: Model) -> Bools:
    dense = np.zeros(len(model.master.cost))
    for period in model.periods:
        dense[period.budgets] = (
            np.diff(period.further.own.indptr)[::-1][: len(period.budgets)][::-1] > tuning.DENSE
        )
    if (model.is_budget & (dense == 0)).sum() > tuning.MANY_BUDGETS * len(model.periods):
        dense[:] = 0
    return np.asarray(abs(model.master.matrix) @ dense > 0)


def priced_budgets(model: Model) -> Bools:
    """Those that only priced rows read."""
    others = (~priced_rows(model)).astype(float) @ abs(model.master.matrix)
    return np.asarray(model.is_budget & (others == 0))


class PriceSteps:
    """How far each price may move: further while it keeps its direction, less after it turns."""

    def __init__(self, master: Master) -> None:
        self._own, self._priced = master.own, priced_rows(master.model)
        self._steps = np.full(len(self._priced), tuning.PRICE_STEP)
        self._moves = np.zeros(len(self._priced))

    def box(self, duals: Floats) -> tuple[Floats, Floats]:
        radius = self._radius(duals, np.maximum(self._steps, tuning.PRICE_STEP))
        lower, upper = self._signed(duals - radius), self._signed(duals + radius)
        return np.where(self._priced, lower, -np.inf), np.where(self._priced, upper, np.inf)

    def follow(self, before: Floats, after: Floats, tried: Bools) -> None:
        """`after` are the duals within the box around `before`. Only the `tried` ones are news."""
        radius = self._radius(before, np.maximum(self._steps, tuning.PRICE_STEP))
        moves = np.where(self._priced, (after - before) / radius, 0)
        onward = (moves * self._moves > 0) & (np.abs(moves) > 0.99)
        kept = np.minimum(self._steps, 2 * tuning.PRICE_STEP) * np.where(
            moves * self._moves < 0, 0.5, 1
        )
        steps = np.where(onward, self._steps * tuning.PRICE_GROWTH, kept)
        self._steps[tried] = np.clip(steps, tuning.LEAST_PRICE_STEP, 1e3)[tried]
        self._moves[tried] = moves[tried]

    def moving_with(self, periods: Sequence[Period]) -> Bools:
        """All rows but the priced ones in which none of these periods has a share."""
        budgets = np.concatenate([period.budgets for period in periods])
        return np.asarray(~self._priced | (abs(self._own.matrix[:, budgets]).sum(axis=1) > 0))

    def ahead(self, duals: Floats) -> Floats:
        """Moved on in the direction that the last plan asked for."""
        step = self._moves * self._radius(duals, np.minimum(self._steps, tuning.LONGEST_PRICE_STEP))
        return np.where(self._priced, self._signed(duals + step), duals)

    def _radius(self, duals: Floats, steps: Floats) -> Floats:
        """A price of 0 moves by a share of what the others are."""
        return steps * np.maximum(np.abs(duals), typical(duals[self._priced]) / 2)

    def _signed(self, duals: Floats) -> Floats:
        floors = np.where(np.isinf(self._own.row_upper), 0, -np.inf)
        return np.clip(duals, floors, np.where(np.isinf(self._own.row_lower), 0, np.inf))


@dataclass(frozen=True)
class Dispatch:
    """A solution of a period, and what it comes to in the period's budgets and then its cost."""

    outputs: Floats
    values: Stored | None
    slope: Floats | None = None  # of its cut, unless it is a blend


@dataclass(frozen=True)
class Slack:
    """A column that stands in one budget's row and no other, and can grow without limit."""

    column: int
    outputs: Floats  # of one unit, as it is scaled
    size: float


@dataclass(frozen=True)
class Incumbent:
    """A plan with the operation of each period. Those that are `blended` mix several solutions."""

    point: Floats
    cost: float
    dispatch: Sequence[Dispatch]
    blended: Sequence[int] = ()


@dataclass(frozen=True)
class Blend:
    point: Floats
    cost: float
    duals: Floats  # on the master's own rows
    weights: Floats  # of the solutions, then of the slacks


class Sharing:
    def __init__(
        self, master: Master, plan: Floats, held: Bools, slacks: Sequence[Sequence[Slack]]
    ) -> None:
        self._master, self._slacks = master, slacks
        self.plan, self.held, self.spool = plan, held, Spool()
        self._dispatch: list[list[Dispatch]] = [[] for _ in master.model.periods]

    @property
    def is_complete(self) -> bool:
        return all(self._dispatch)

    @property
    def latest(self) -> list[Dispatch]:
        return [solutions[-1] for solutions in self._dispatch]

    def is_of(self, plan: Floats, held: Bools) -> bool:
        return np.array_equal(self.held, held) and np.array_equal(self.plan[held], plan[held])

    def add(self, at: int, dispatch: Dispatch) -> None:
        self._dispatch[at].append(dispatch)

    def cheapest(self, clock: Clock, box: tuple[Floats, Floats] | None = None) -> Blend | None:
        """Within a box of duals, the master's rows may be missed at the prices on its sides."""
        master, program = self._master, self._program()
        own, width, columns = len(master.own.row_lower), len(master.own.cost), len(program.cost)
        if box is not None:
            units = eye_array(program.matrix.shape[0], format="csc")
            below, above = (np.flatnonzero(np.isfinite(side)) for side in box)
            count = len(below) + len(above)
            program = LinearProgram(
                from_blocks([program.matrix, -units[:, below], units[:, above]]),
                program.row_lower,
                program.row_upper,
                np.append(program.lower, np.zeros(count)),
                np.append(program.upper, np.full(count, np.inf)),
                np.concatenate([program.cost, -box[0][below], box[1][above]]),
                program.offset,
            )
        if (found := attempt(program, clock, LENIENT)) is None:
            return None
        values, duals = found
        cost = float(program.cost @ values + program.offset) * master.money
        return Blend(values[:width], cost, duals[:own], values[width:columns])

    def incumbent(self, blend: Blend) -> Incumbent:
        counts = np.cumsum([len(part) for part in (*self._dispatch, *self._slacks)])
        weights, periods = np.split(blend.weights, counts), len(self._dispatch)
        chosen, blended = [], []
        for at, solutions in enumerate(self._dispatch):
            used = [(w, one) for w, one in zip(weights[at], solutions, strict=True) if w > 1e-12]
            slacks = [
                (w, s) for w, s in zip(weights[periods + at], self._slacks[at], strict=True) if w
            ]
            if len(used) == 1 and not slacks:
                chosen.append(used[0][1])
            else:
                chosen.append(self._mixed(used, slacks))
                blended.append(at)
        return Incumbent(blend.point, blend.cost, chosen, blended)

    def _mixed(
        self, used: list[tuple[float, Dispatch]], slacks: list[tuple[float, Slack]]
    ) -> Dispatch:
        total = sum(weight for weight, _ in used)
        outputs = np.sum([weight / total * one.outputs for weight, one in used], axis=0)
        outputs += np.sum([amount * slack.outputs for amount, slack in slacks], axis=0)
        solutions = [(weight, one.values.load()) for weight, one in used if one.values]
        if not solutions:
            return Dispatch(outputs, None)
        # Adding differences leaves a value that all agree on exactly as it is.
        first = solutions[0][1]
        values = first + np.sum([w / total * (other - first) for w, other in solutions], axis=0)
        for amount, slack in slacks:
            values[slack.column] += amount * slack.size
        return Dispatch(outputs, self.spool.put(values))

    def _program(self) -> LinearProgram:
        """The master's rows at the plan, with each period's outputs a mean of its solutions'."""
        master = self._master
        model, sizes = master.model, master.scaled.columns
        own = master.own.holding(self.held & model.is_decision, self.plan)
        outputs = [outputs_of(period) for period in model.periods]
        starts = np.cumsum([0, *map(len, outputs)])
        kinds: list[Sequence[Sequence[Dispatch | Slack]]] = [self._dispatch, self._slacks]
        columns = [
            (at, one.outputs / sizes[outputs[at]])
            for kind in kinds
            for at, parts in enumerate(kind)
            for one in parts
        ]
        nothing = np.empty(0, dtype=np.int64)
        rows = np.concatenate(
            [nothing, *(np.arange(starts[at], starts[at + 1]) for at, _ in columns)]
        )
        entries = np.concatenate([[], *(values for _, values in columns)])
        terms = (entries, rows, np.cumsum([0, *(len(values) for _, values in columns)]))
        made = csr_array(terms, shape=(len(columns), starts[-1])).T
        owners = np.repeat(np.arange(len(outputs)), [len(part) for part in self._dispatch])
        ones = (np.ones(len(owners)), (owners, np.arange(len(owners))))
        convexity = csr_array(ones, shape=(len(outputs), len(columns)))
        picks = eye_array(len(sizes), format="csr")[np.concatenate([nothing, *outputs])]
        sides = np.append(np.zeros(starts[-1]), np.ones(len(outputs)))
        return LinearProgram(
            from_blocks([own.matrix, None], [-picks, made], [None, convexity]),
            np.append(own.row_lower, sides),
            np.append(own.row_upper, sides),
            np.append(own.lower, np.zeros(len(columns))),
            np.append(own.upper, np.full(len(columns), np.inf)),
            np.append(own.cost, np.zeros(len(columns))),
            own.offset,
        )


def outputs_of(period: Period) -> Ints:
    """The master's columns that stand for a period's budgets and cost."""
    return np.append(period.budgets, period.estimate)


def price_limits(model: Model, slacks: Sequence[Sequence[Slack]]) -> tuple[Floats, Floats]:
    """The range of each budget's multiplier. Beyond it, a slack would earn without end."""
    lowest, highest = (np.full(len(model.integer), end) for end in (-np.inf, np.inf))
    for period, some in zip(model.periods, slacks, strict=True):
        for slack in some:
            uses, cost = slack.outputs[:-1], slack.outputs[-1]
            if np.count_nonzero(uses) == 1:
                budget, use = period.budgets[uses != 0], uses.sum()
                if use > 0:
                    highest[budget] = np.minimum(highest[budget], cost / use)
                else:
                    lowest[budget] = np.maximum(lowest[budget], cost / use)
    return lowest, highest
