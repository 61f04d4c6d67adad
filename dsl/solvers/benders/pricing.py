"""Shares out the rows that span periods, such as a yearly cap, after Dantzig and Wolfe.

To find each period's budget by trial takes many iterations, and a tight budget makes each pivot
dear. So the periods are given one price instead, and use what they like at it. The cheapest blend
of their solutions that meets the cap gives an upper bound, and its duals the next price.
"""

from collections.abc import Sequence

import numpy as np

from ...compiler.model import Model
from ...compiler.periods import Period
from ...data.dataset import Bools, Floats
from ..scaling import typical
from . import tuning
from .blends import Slack
from .master import Master
from .spanning import means_over_futures, priced_rows

TINY = 1e-300  # in place of a divisor of 0
HALVINGS = 50  # of a bisection, which is then as exact as floating point


class Prices:
    """Turns duals on the master's rows into each period's prices, and moves those duals. A step
    grows while it keeps its direction, and shrinks when it turns."""

    def __init__(self, master: Master, slacks: Sequence[Sequence[Slack]]) -> None:
        model = master.model
        self._master, self._own, self.priced = master, master.own, priced_rows(model)
        self._limits = _price_limits(model, slacks)
        self._alike = means_over_futures(model).sign()
        self._estimates = np.arange(len(model.integer))  # of each budget's period
        for period in model.periods:
            self._estimates[period.budgets] = period.estimate
        self._steps = np.full(len(self.priced), tuning.PRICE_STEP)
        self._gains = np.full(len(self.priced), tuning.FIRST_GAIN)
        self._moves = np.zeros(len(self.priced))  # the last, each as a share of its step

    def multipliers(self, duals: Floats, held: Bools) -> Floats:
        """Each priced budget's multiplier in its period's own money, and NaN for other columns."""
        prices = -self._master.worth(duals) / self._units(duals)
        return np.where(held, np.nan, np.clip(prices, *self._limits))

    def box(self, duals: Floats) -> tuple[Floats, Floats]:
        """A step to either side, no shorter than the first."""
        return self._around(duals, np.maximum(self._steps, tuning.PRICE_STEP))

    def steering_box(self, duals: Floats) -> tuple[Floats, Floats]:
        """A plan need not go far to meet a limit that a small move of its price would meet."""
        shares = np.minimum(self._gains / tuning.FIRST_GAIN, 1)
        return self._around(duals, shares * np.maximum(self._steps, tuning.STEERING))

    def towards(self, duals: Floats, wanted: Floats, misses: Floats) -> Floats:
        """One step from a plan's prices, for the next plan.

        The futures share the plan, so only the sum of what is `wanted` for a limit in each tells
        anything. It is shared out by Newton's method, so that all would miss the limit alike, as
        far as each price can move. `misses` are the centre's.
        """
        sizes, (lowest, highest) = self._sizes(duals), self._range(duals)
        weights = sizes / self._master.scaled.rows
        pull = tuning.PULL * self._sum(weights * (wanted - duals) / sizes)
        steps = np.minimum(self._steps, tuning.LONGEST_PRICE_STEP)
        longest = steps * self._sum(weights * self.can_move(duals, pull))
        common = np.clip(pull, -longest, longest) / np.maximum(longest, TINY)
        self._note(common, self.priced)
        # To regain a price takes a pass for each doubling. So one that is needed falls only with
        # the sum, and a high one by half at most.
        falls = np.where(
            misses * duals > 0,
            np.maximum(-np.sign(duals) * common * steps, 0),
            np.maximum(self._least_size(duals) / sizes, 0.5),
        )
        least = np.maximum((lowest - duals) / sizes, -np.where(duals > 0, falls, 1))
        most = np.minimum((highest - duals) / sizes, np.where(duals < 0, falls, 1))
        moves = self._shared_out(common * longest, weights, misses, (least, most))
        return np.where(self.priced, np.clip(duals + moves * sizes, lowest, highest), wanted)

    def learn(self, before: Floats, after: Floats, changes: Floats) -> None:
        """By the secant, from the `changes` in the misses between two passes' duals."""
        sizes = self._sizes(after)
        moves = (after - before) / sizes
        weights = self._gains * sizes / self._master.scaled.rows * (moves != 0)
        # What all futures have in common may be the plan's doing.
        shared = self._sum(weights * (changes + moves / self._gains))
        effects = shared / np.maximum(self._sum(weights), TINY) - changes
        has_moved = self.priced & (np.abs(moves) > tuning.LEAST_PRICE_STEP)
        found = np.abs(moves) / np.maximum(effects * np.sign(moves), 1e-9)
        found = np.clip(found, self._gains / tuning.GAIN_FALL, self._gains * tuning.PRICE_GROWTH)
        self._gains[has_moved] = np.clip(found, *tuning.GAINS)[has_moved]

    def can_move(self, duals: Floats, ways: Floats) -> Bools:
        """Whether each dual has room in its range on the side of a sign, or on both for 0."""
        lowest, highest = self._range(duals)
        least = 1e-6 * self._sizes(duals)
        can_rise, can_fall = highest - duals > least, duals - lowest > least
        return np.asarray((can_rise | (ways < 0)) & (can_fall | (ways > 0)))

    def follow(self, before: Floats, after: Floats, probed: Bools) -> None:
        """`after` are the duals within the box around `before`. Only the `probed` ones are news."""
        radius = np.maximum(self._steps, tuning.PRICE_STEP) * self._sizes(before)
        self._note((after - before) / radius, probed & self.priced)

    def moving_with(self, periods: Sequence[Period]) -> Bools:
        """All rows but the priced ones in which none of these periods has a share."""
        budgets = np.concatenate([period.budgets for period in periods])
        return np.asarray(~self.priced | (abs(self._own.matrix[:, budgets]).sum(axis=1) > 0))

    def _shared_out(
        self, totals: Floats, weights: Floats, misses: Floats, ends: tuple[Floats, Floats]
    ) -> Floats:
        """The moves that have these weighted sums, found by bisection on the miss that is left."""
        left = moves = np.zeros(len(misses))
        for stride in 2 / tuning.GAINS[0] * 0.5 ** np.arange(HALVINGS):
            moves = np.clip(self._gains * (misses - left), *ends)
            left = left + stride * np.sign(self._sum(weights * moves) - totals)
        return moves

    def _around(self, duals: Floats, steps: Floats) -> tuple[Floats, Floats]:
        radius, bounds = steps * self._sizes(duals), self._range(duals)
        lower, upper = np.clip(duals - radius, *bounds), np.clip(duals + radius, *bounds)
        return np.where(self.priced, lower, -np.inf), np.where(self.priced, upper, np.inf)

    def _sum(self, values: Floats) -> Floats:
        """For each row, over its likes in all futures."""
        return np.asarray(self._alike @ values @ self._alike)

    def _note(self, moves: Floats, rows: Bools) -> None:
        onward = (moves * self._moves > 0) & (np.abs(moves) > 0.99)
        kept = np.minimum(self._steps, 2 * tuning.PRICE_STEP) * np.where(
            moves * self._moves < 0, 0.5, 1
        )
        steps = np.where(onward, self._steps * tuning.PRICE_GROWTH, kept)
        self._steps[rows] = np.clip(steps, tuning.LEAST_PRICE_STEP, 1e3)[rows]
        self._moves[rows] = moves[rows]

    def _sizes(self, duals: Floats) -> Floats:
        return np.maximum(np.abs(duals), self._least_size(duals))

    def _least_size(self, duals: Floats) -> float:
        """A price of 0 moves by a share of what the others are."""
        return typical(duals[self.priced]) / 2

    def _units(self, duals: Floats) -> Floats:
        """What a multiplier of 1 on each budget comes to in the master, if its period counts."""
        master = self._master
        weights, sizes = master.worth(duals)[self._estimates], master.scaled.columns
        counts = master.model.is_budget & (weights > 1e-9)
        return np.where(counts, weights * sizes / sizes[self._estimates], np.nan)

    def _range(self, duals: Floats) -> tuple[Floats, Floats]:
        """Each dual has its sign, and stops at the penalty of a slack in its periods."""
        own, terms = self._own, self._own.matrix.tocoo()
        lowest = np.where(np.isinf(own.row_upper), 0, -np.inf)
        highest = np.where(np.isinf(own.row_lower), 0, np.inf)
        is_alone = np.bincount(terms.col, minlength=len(own.cost))[terms.col] == 1
        factors = np.where(is_alone, self._units(duals)[terms.col], np.nan) / terms.data
        ends = np.sort([limit[terms.col] * factors for limit in self._limits], axis=0)
        np.fmax.at(lowest, terms.row, ends[0])
        np.fmin.at(highest, terms.row, ends[1])
        return lowest, highest


def _price_limits(model: Model, slacks: Sequence[Sequence[Slack]]) -> tuple[Floats, Floats]:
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
