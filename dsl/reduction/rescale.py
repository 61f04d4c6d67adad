"""Give the chosen periods the energy of the whole year, and measure what is still lost."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq

from ..data.dataset import Bools, Floats, Ints

LARGEST_FACTOR = 1e3
DIGITS = 10  # of a series' largest value; more would only fill the file


def possible_range(year: Floats, phases: Sequence[Ints]) -> tuple[Floats, Floats]:
    """For each step, the least and the most that a series is at the like steps of the year.

    A series that is only ever on or off can take no value in between.
    """
    if np.isin(year, (0, 1)).all():
        return year, year
    low, high = np.full(len(year), -np.inf), np.full(len(year), np.inf)
    for phase in phases:
        least, most = np.full(phase.max() + 1, np.inf), np.full(phase.max() + 1, -np.inf)
        np.minimum.at(least, phase, year)
        np.maximum.at(most, phase, year)
        low, high = np.maximum(low, least[phase]), np.minimum(high, most[phase])
    return low, high


def keep_total(
    kept: Floats, weights: Floats, free: Bools, limits: tuple[Floats, Floats], total: float
) -> Floats:
    """Adjust the `free` values of one series, each within its limits, to a weighted `total`.

    Values are scaled, which keeps their shape. They are shifted where scaling cannot do it, as
    in a series with negative values.
    """
    low, high = (limit[free] for limit in limits)
    if (low == high).all() or np.isclose(kept @ weights, total, rtol=1e-12, atol=0):
        return kept
    decimals = DIGITS - int(np.ceil(np.log10(max(-low.min(), high.max(), 1e-100))))
    wanted = total - kept[~free] @ weights[~free]
    rounding = 1e-12 * float(np.maximum(-low, high) @ weights[free])

    def solve(change: Callable[[float], Floats], least: float, most: float) -> Floats | None:
        def excess(amount: float) -> float:
            return float(change(amount).clip(low, high) @ weights[free] - wanted)

        if excess(least) > rounding or excess(most) < -rounding:
            return None
        if excess(least) < 0 < excess(most):
            amount = brentq(excess, least, most, xtol=1e-14)
        else:
            amount = least if excess(least) >= 0 else most
        adjusted = kept.copy()
        exact = change(amount).clip(low, high)
        adjusted[free] = np.round(exact, decimals).clip(low, high)
        return adjusted

    scaled = (
        solve(lambda factor: factor * kept[free], 0, LARGEST_FACTOR) if low.min() >= 0 else None
    )
    if scaled is not None:
        return scaled
    widest = float((high - low).max())
    shifted = solve(lambda shift: shift + kept[free], -widest, widest)
    return kept if shifted is None else shifted


def duration_curves(values: Floats, weights: Floats, points: int = 1000) -> Floats:
    """Each column's values at evenly spaced shares of the year, from lowest to highest."""
    shares = (np.arange(points) + 0.5) / points
    return np.quantile(values, shares, axis=0, weights=weights, method="inverted_cdf")


def relative_error(estimate: Floats, truth: Floats) -> float:
    """The sum of the absolute errors, as a share of the sum of the absolute values."""
    size = np.abs(truth).sum()
    return float(np.abs(estimate - truth).sum() / size) if size else 0.0
