"""Judges from the iterations so far how boldly to step, and whether the search is stuck."""

import math
from dataclasses import dataclass

SMALLEST_GAP = 1e-9  # what HiGHS's tolerances can tell
PATIENCE = 3  # iterations that teach nothing
LONG_PATIENCE = 300  # iterations in which the gap falls by less than a hundredth of itself


@dataclass
class Pace:
    """Steps go further and aim lower while the cuts foresee the cost, and draw back if not."""

    stride: float  # the share of the way from the best plan to the centre
    aim: float = 0.5  # where the level lies, from the lower bound (0) to the upper (1)
    least: float = 0.25  # the share of the gap below which `narrow` does not go

    def narrow(self, gap: float, at_prices: float) -> float:
        """The part of the gap to work on, where `at_prices` is the gap at the present prices.

        Until there are solutions on both sides of a limit, its penalty inflates the gap. But if the
        gap at these prices stays far the smaller, it is the prices that must move.
        """
        room = min(max(2 * at_prices, self.least * gap), gap)
        self.least = min(1.5 * self.least, 1.0) if 2 * at_prices < room else 0.25
        return room

    def adapt(self, promised: float, surprise: float) -> None:
        """The cuts promised a saving, and the plan cost `surprise` more than they foresaw."""
        if surprise <= 1e-6 * promised:
            self.stride, self.aim = 1.0, 0.0 if self.stride == 1 else self.aim
        elif surprise < 0.3 * promised:
            if self.stride == 1 and surprise < 0.1 * promised:
                self.aim = max(self.aim / 2, 0.25)
            self.stride = min(1.5 * self.stride, 1.0)
        elif surprise > promised:
            self.stride, self.aim = max(self.stride / 1.5, 0.15), 0.5
        elif self.aim == 0:
            self.aim = 0.25


class Watch:
    def __init__(self) -> None:
        self.idle = 0  # iterations in a row that taught nothing
        self._gaps = [math.inf]

    @property
    def iterations(self) -> int:
        return len(self._gaps) - 1

    @property
    def is_slow(self) -> bool:
        """True in every other iteration while the gap hardly falls."""
        gaps = self._gaps
        return len(gaps) > 10 and len(gaps) % 2 == 0 and gaps[-1] >= 0.9 * gaps[-10]

    def has_stalled(self, surprise: float, lower: float, upper: float) -> bool:
        gaps, noise = self._gaps, SMALLEST_GAP * (1 + abs(lower)) / 10
        gaps.append(upper - lower)
        learnt = lower == -math.inf or surprise > noise or gaps[-1] < gaps[-2] - noise
        self.idle = 0 if learnt else self.idle + 1
        crawling = len(gaps) > LONG_PATIENCE and gaps[-1] >= 0.99 * gaps[-LONG_PATIENCE]
        return self.idle >= PATIENCE or crawling
