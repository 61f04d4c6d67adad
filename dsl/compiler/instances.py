"""The same periods in several years, for which one model in Pyomo can stand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Ints
from ..data.evaluating.evaluate import Evaluator
from ..data.evaluating.grids import compact
from ..language.formulation import HOUR, TIME_SETS
from .vectors import Vectors


def time_axis(over: Sequence[str]) -> int | None:
    return next((axis for axis, base in enumerate(over) if base in TIME_SETS), None)


@dataclass(frozen=True)
class Instances:
    """Periods of one length, year by year. With none, they are the years' parts without time."""

    years: Sequence[Evaluator]
    periods: Ints

    @property
    def each_year(self) -> int:
        return max(len(self.periods), 1)

    def __len__(self) -> int:
        return len(self.years) * self.each_year

    def in_time(self, base: str) -> Ints:
        """The positions of the hours, or of the period, with a column for each period."""
        calendar = self.years[0].calendar
        if base != HOUR or not len(self.periods):
            return self.periods[None]
        within = np.arange(calendar.steps[self.periods[0]])[:, None]
        return np.asarray(within + calendar.first[self.periods])

    def agree(self, arrays: Sequence[NDArray[Any]], over: Sequence[str]) -> bool:
        """Whether all have the same part of their year's array."""
        return not any(differs.any() for differs in self._differences(arrays, over))

    def vectors(self, arrays: Sequence[NDArray[Any]], over: Sequence[str]) -> Vectors:
        """Each instance's part of its year's array, flattened."""
        first = self._parts(arrays[0], over)[..., 0]
        differs = np.zeros(first.shape, dtype=bool)
        for found in self._differences(arrays, over):
            differs |= found
        values = np.empty((int(differs.sum()), len(self.years), self.each_year))
        if len(values):
            for year, array in enumerate(arrays):
                values[:, year] = self._parts(array, over)[differs]
        common = np.where(differs, 0.0, first).ravel()
        return Vectors(common, np.flatnonzero(differs), values.reshape(-1, len(self)))

    def _differences(
        self, arrays: Sequence[NDArray[Any]], over: Sequence[str]
    ) -> Iterator[NDArray[Any]]:
        first = compact(self._parts(arrays[0], over))[..., :1]
        for array in {id(array): array for array in arrays}.values():
            parts = compact(self._parts(array, over))
            yield ((parts != first) & ((parts == parts) | (first == first))).any(axis=-1)

    def _parts(self, array: NDArray[Any], over: Sequence[str]) -> NDArray[Any]:
        """The part in each period, along a new last axis. What merely repeats is not copied."""
        array, axis = np.asarray(array), time_axis(over)
        if axis is None:
            return np.broadcast_to(array[..., None], (*array.shape, self.each_year))
        times, small = self.in_time(over[axis]), compact(array)
        shape = (*array.shape[:axis], len(times), *array.shape[axis + 1 :], self.each_year)
        if small.shape[axis] == 1:
            return np.broadcast_to(small[..., None], shape)
        return np.broadcast_to(np.moveaxis(np.take(small, times, axis=axis), axis + 1, -1), shape)
