"""Judges from the iterations so far whether the search is slow, or stuck."""

import math

from . import tuning


class Stalls:
    def __init__(self, money: float) -> None:
        self._money = money
        self.idle = 0  # iterations in a row that taught nothing
        self.setbacks = 0  # iterations that were idle or slow
        self._gaps = [math.inf]

    @property
    def iterations(self) -> int:
        return len(self._gaps) - 1

    @property
    def is_slow(self) -> bool:
        """True in every other iteration while the gap hardly falls."""
        gaps = self._gaps
        return (
            len(gaps) > tuning.SLOW and len(gaps) % 2 == 0 and gaps[-1] >= 0.9 * gaps[-tuning.SLOW]
        )

    def has_stalled(self, surprise: float, lower: float, upper: float) -> bool:
        """`surprise` is by how much the cuts erred on the plan, or the doubt of its cost fell."""
        gaps, noise = self._gaps, tuning.SMALLEST_GAP * (self._money / 1e3 + abs(lower)) / 10
        gaps.append(upper - lower)
        learnt = lower == -math.inf or surprise > noise or gaps[-1] < min(gaps[:-1]) - noise
        self.idle = 0 if learnt else self.idle + 1
        self.setbacks += bool(self.idle or self.is_slow)
        patience = tuning.LONG_PATIENCE
        return self.idle >= tuning.PATIENCE or (
            len(gaps) > patience and gaps[-1] >= 0.99 * gaps[-patience]
        )
