"""Choose representative blocks, give them the year's energy, and measure the error."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Floats, Ints
from .blocks import Blocks
from .cluster import assign, features
from .extremes import AVAILABILITY, DEMAND, find_extremes
from .rescale import duration_curves, keep_total, possible_range, relative_error
from .series import Series

# Demand and weather shape a plan more than fuel prices or the inflow of a few dams do.
IMPORTANCE = {DEMAND: 1.0, AVAILABILITY: 1.0}
OTHER_IMPORTANCE = 1 / 3


@dataclass(frozen=True)
class Choice:
    blocks: Blocks
    stand_in: Ints  # for each block, the chosen one that stands for it
    extremes: Mapping[int, str]

    @property
    def chosen(self) -> Ints:
        return np.unique(self.stand_in)

    @property
    def weights(self) -> Floats:
        """Of each block after the choice, so 0 for those left out."""
        return np.bincount(self.stand_in, self.blocks.weights, len(self.blocks)).astype(float)

    @property
    def steps(self) -> Ints:
        """The positions of the chosen blocks' steps."""
        return np.flatnonzero(np.isin(self.blocks.block_of_step, self.stand_in))


@dataclass(frozen=True)
class Accuracy:
    """How far the reduced series of one parameter are from the full ones, as shares."""

    parameter: str
    energy: float  # in the series that is furthest off
    peak: float  # of the sum of the series; negative where it is too low
    duration_curve: float
    hourly: float  # of the year as rebuilt from the map


def choose(series: Mapping[str, Series], blocks: Blocks, count: int) -> Choice:
    """Extreme blocks stand for themselves alone, and take at most half the places."""
    extremes = dict(list(find_extremes(series, blocks).items())[: count // 2])
    steps = blocks.starts[:, None] + np.arange(blocks.steps.min())
    described = [
        features(one.numbers[steps], IMPORTANCE.get(name, OTHER_IMPORTANCE))
        for name, one in series.items()
    ]
    points = np.hstack([np.zeros((len(blocks), 1)), *described])
    return Choice(blocks, assign(points, blocks.weights, count, list(extremes)), extremes)


def reduce_series(series: Series, choice: Choice) -> NDArray[Any]:
    """The cells of the chosen steps, rescaled outside the extreme blocks."""
    blocks, steps = choice.blocks, choice.steps
    before, after = blocks.per_step(blocks.weights), blocks.per_step(choice.weights)[steps]
    free = ~np.isin(blocks.block_of_step[steps], list(choice.extremes))
    cells = series.cells[steps]
    for column in series.varying:
        year = series.cells[:, column]
        low, high = possible_range(year, blocks.phases)
        limits = low[steps], high[steps]
        cells[:, column] = keep_total(cells[:, column], after, free, limits, year @ before)
    return cells


def measure(series: Series, cells: NDArray[Any], choice: Choice) -> Accuracy:
    blocks, steps = choice.blocks, choice.steps
    before, after = blocks.per_step(blocks.weights), blocks.per_step(choice.weights)[steps]
    year, kept = series.numbers, cells[:, series.varying]
    size = np.maximum(before @ np.abs(year), np.finfo(float).tiny)
    peak = year.sum(axis=1).max()

    block = blocks.block_of_step
    stand_in = choice.stand_in[block]
    offset = (np.arange(len(block)) - blocks.starts[block]) % blocks.steps[stand_in]
    rebuilt = kept[np.searchsorted(steps, blocks.starts[stand_in] + offset)]
    return Accuracy(
        series.name,
        energy=float((np.abs(after @ kept - before @ year) / size).max()),
        peak=float((kept.sum(axis=1).max() - peak) / (abs(peak) or 1)),
        duration_curve=relative_error(duration_curves(kept, after), duration_curves(year, before)),
        hourly=relative_error(rebuilt * before[:, None], year * before[:, None]),
    )
