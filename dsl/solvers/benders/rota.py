"""Says which periods to solve next, and what to expect of the others.

A period's surprise is how much more it costs than its cuts foresaw. It tends to grow with the
square of how many plans were tried since the period was last solved, at a rate of its own.
"""

import numpy as np

from ...data.dataset import Floats, Ints
from . import tuning

GOLDEN = 0.6180339887  # ordered by its multiples, any run of periods covers all seasons and years


class Rota:
    def __init__(self, count: int) -> None:
        self._ages = np.ones(count)  # at the next plan
        self._rates = np.ones(count)  # against their mean
        self._spread = np.argsort(np.arange(count) * GOLDEN % 1)
        self._is_due = np.ones(count, dtype=bool)  # not yet solved in this pass

    @property
    def has_gone_round(self) -> bool:
        return not self._is_due.any()

    def begin_pass(self) -> None:
        self._is_due[:] = True

    def order(self, is_partial: bool) -> Ints:
        """Those that are likely to surprise most come first. If the others will be left out, none
        of them is kept waiting much longer than the mean period."""
        rates = np.sqrt(np.maximum(self._rates, 1)) if is_partial else self._rates
        urgency = (self._ages * rates)[self._spread]
        return np.asarray(self._spread[np.argsort(-urgency, kind="stable")])

    def note(self, solved: Ints, surprises: Floats) -> float:
        """After each plan. Gives the surprise that the other periods are likely to hold."""
        finite = np.isfinite(surprises)  # an infeasible period counts as the wildest
        surprises = np.where(finite, surprises, tuning.WILDEST * surprises[finite].max(initial=1))
        expected = 0.0
        if surprises.sum() > 0:
            paces, known = surprises / self._ages[solved] ** 2, self._rates[solved]
            rates = np.clip(paces / paces.mean(), 1 / tuning.WILDEST, tuning.WILDEST)
            self._rates[solved] = (known + rates * known.mean()) / 2
            self._rates /= self._rates.mean()
            shares = self._ages**2 * self._rates
            expected = surprises.sum() * (shares.sum() / shares[solved].sum() - 1)
        self._ages += 1
        self._ages[solved], self._is_due[solved] = 1, False
        return expected
