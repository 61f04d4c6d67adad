"""Give the chosen periods the energy of the whole year, and measure what is still lost."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from ..data.dataset import Bools, Floats

LARGEST_FACTOR = 1e3
DIGITS = 10  # of a series' largest value; more would only fill the file


def keep_total(kept: Floats, weights: Floats, free: Bools, year: Floats, total: float) -> Floats:
    """Adjust the `free` values of one series so that its weighted sum is `total`.

    No value leaves the range of `year`. Values are scaled, which leaves the nights dark; they
    are shifted where scaling cannot do it, as in a series with negative values.
    """
    low, high = year.min(), year.max()
    decimals = DIGITS - int(np.ceil(np.log10(max(-low, high, 1e-100))))
    wanted = total - kept[~free] @ weights[~free]

    def solve(change: Callable[[float], Floats], least: float, most: float) -> Floats | None:
        def excess(amount: float) -> float:
            return float(change(amount).clip(low, high) @ weights[free] - wanted)

        if excess(least) > 0 or excess(most) < 0:
            return None
        adjusted = kept.copy()
        exact = change(brentq(excess, least, most, xtol=1e-14)).clip(low, high)
        adjusted[free] = np.round(exact, decimals).clip(low, high)
        return adjusted

    if low == high or not free.any() or np.isclose(kept @ weights, total, rtol=1e-12, atol=0):
        return kept
    scaled = solve(lambda factor: factor * kept[free], 0, LARGEST_FACTOR) if low >= 0 else None
    if scaled is not None:
        return scaled
    shifted = solve(lambda shift: shift + kept[free], low - high, high - low)
    return kept if shifted is None else shifted


def duration_curves(values: Floats, weights: Floats, points: int = 1000) -> Floats:
    """Each column's values at evenly spaced shares of the year, from lowest to highest."""
    shares = (np.arange(points) + 0.5) / points
    return np.quantile(values, shares, axis=0, weights=weights, method="inverted_cdf")


def relative_error(estimate: Floats, truth: Floats) -> float:
    """The sum of the absolute errors, as a share of the sum of the absolute values."""
    size = np.abs(truth).sum()
    return float(np.abs(estimate - truth).sum() / size) if size else 0.0
