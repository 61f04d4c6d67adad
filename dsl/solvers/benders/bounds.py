"""A period's block, scaled. At a fixed plan, a row with one of its columns is only a bound."""

from dataclasses import dataclass

import numpy as np

from ...compiler.periods import Block, Period
from ...data.dataset import Floats, Ints
from ..scaling import largest_terms, rescaled, row_sizes
from ..sizes import Sizes

OWN_BOUND = -1


@dataclass(frozen=True)
class Limits:
    """One side of each column's range, and the row that sets it, or OWN_BOUND."""

    values: Floats
    rows: Ints


class ScaledBlock:
    def __init__(self, period: Period, sizes: Sizes) -> None:
        raw, self.money = period.block(), sizes.money
        self.columns, self.linked = sizes.patterns[period.pattern], sizes.master[period.linked]
        largest = largest_terms(raw.own, self.columns)
        if not largest.all():
            largest = np.where(largest > 0, largest, largest_terms(raw.link, self.linked))
        self.rows = row_sizes(largest, raw.row_lower, raw.row_upper)
        self.block = block = Block(
            own=rescaled(raw.own, self.rows, self.columns),
            link=rescaled(raw.link, self.rows, self.linked),
            row_lower=raw.row_lower / self.rows,
            row_upper=raw.row_upper / self.rows,
            tiers=raw.tiers,
            lower=raw.lower / self.columns,
            upper=raw.upper / self.columns,
            cost=raw.cost * self.columns / self.money,
            budgets=raw.budgets,
        )
        self.magnitudes = abs(block.own)
        self.is_bound = np.diff(block.own.indptr) == 1
        self.is_bound[block.budget_rows] = False
        rows = np.flatnonzero(self.is_bound)
        self.coefficient = np.zeros(len(self.is_bound))
        self.coefficient[rows] = block.own.data[block.own.indptr[rows]]
        rising = self.coefficient[rows] > 0
        lower, upper = block.row_lower[rows], block.row_upper[rows]
        self._floors = self._side(rows, np.where(rising, lower, upper))
        self._ceilings = self._side(rows, np.where(rising, upper, lower))

    def limits(self, plan: Floats, nearby: Floats) -> tuple[Limits, Limits]:
        """The columns' lower and upper limits at a plan.

        Where rows tie, as all do at no capacity, the one that binds at the plan nearby is taken.
        """
        shifts = self.block.link @ plan, self.block.link @ nearby
        floors = self._tightest(self._floors, *shifts, -self.block.lower, -1.0)
        return floors, self._tightest(self._ceilings, *shifts, self.block.upper, 1.0)

    def _side(self, rows: Ints, limits: Floats) -> tuple[Ints, Ints, Floats]:
        rows, limits = rows[np.isfinite(limits)], limits[np.isfinite(limits)]
        return rows, self.block.own.indices[self.block.own.indptr[rows]].astype(np.int64), limits

    def _tightest(
        self, side: tuple[Ints, Ints, Floats], at: Floats, nearby: Floats, own: Floats, sign: float
    ) -> Limits:
        rows, columns, limits = side
        coefficients = sign * self.coefficient[rows]
        nudged = (limits - nearby[rows]) / coefficients
        least = own.copy()
        np.minimum.at(least, columns, nudged)
        binding = np.flatnonzero((nudged == least[columns]) & (nudged < own[columns]))
        setters = np.full(len(own), OWN_BOUND)
        setters[columns[binding]] = rows[binding]
        least = own.copy()
        least[columns[binding]] = (limits[binding] - at[rows[binding]]) / coefficients[binding]
        return Limits(sign * np.minimum(least, own), setters)
