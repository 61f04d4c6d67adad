"""At a fixed plan, a row with one column of its period is only a bound on that column."""

from dataclasses import dataclass

import numpy as np

from ...data.dataset import Floats, Ints
from .split import Block

OWN_BOUND = -1


@dataclass(frozen=True)
class Limits:
    """One side of each column's range, and the row that sets it, or OWN_BOUND."""

    values: Floats
    rows: Ints


class BoundRows:
    def __init__(self, block: Block) -> None:
        self.block = block
        own = block.own
        single = np.diff(own.indptr) == 1
        single[block.budget_rows] = False
        self.is_bound = single
        rows = np.flatnonzero(single)
        self.coefficient = np.zeros(len(single))
        self.coefficient[rows] = own.data[own.indptr[rows]]
        rising = self.coefficient[rows] > 0
        lower, upper = block.row_lower[rows], block.row_upper[rows]
        self._floors = self._side(rows, np.where(rising, lower, upper))
        self._ceilings = self._side(rows, np.where(rising, upper, lower))
        # Where rows tie, as all do at no capacity, the one that binds at a larger plan cuts best.
        self._growth = block.link @ np.ones(block.link.shape[1])

    def _side(self, rows: Ints, limits: Floats) -> tuple[Ints, Ints, Floats]:
        rows, limits = rows[np.isfinite(limits)], limits[np.isfinite(limits)]
        return rows, self.block.own.indices[self.block.own.indptr[rows]].astype(np.int64), limits

    def at(self, shift: Floats) -> tuple[Limits, Limits]:
        """The columns' lower and upper limits, where `shift` is the plan's part of each row."""
        floors = self._tightest(self._floors, shift, -self.block.lower, -1.0)
        return floors, self._tightest(self._ceilings, shift, self.block.upper, 1.0)

    def _tightest(
        self, side: tuple[Ints, Ints, Floats], shift: Floats, own: Floats, sign: float
    ) -> Limits:
        rows, columns, limits = side
        coefficients = sign * self.coefficient[rows]
        values = (limits - shift[rows]) / coefficients
        nudged = values - 1e-11 * self._growth[rows] / coefficients
        least = own.copy()
        np.minimum.at(least, columns, nudged)
        binding = (nudged == least[columns]) & (nudged < own[columns])
        setters = np.full(len(own), OWN_BOUND)
        setters[columns[binding]] = rows[binding]
        least = own.copy()
        least[columns[binding]] = values[binding]
        return Limits(sign * least, setters)
