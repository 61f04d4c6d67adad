"""A period's block, scaled. At a fixed plan, a row with one of its columns is only a bound."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ...compiler.periods import Block, Pattern, Period
from ...data.dataset import Floats, Ints
from ..scaling import largest_terms, power_of_two, rescaled, row_sizes
from ..sizes import Sizes

OWN_BOUND = -1


@dataclass(frozen=True)
class Limits:
    """One side of each column's range, and the row that sets it, or OWN_BOUND."""

    values: Floats
    rows: Ints


class _ScaledMatrix:
    """A block's own matrix, in which most periods of a pattern agree."""

    def __init__(self, period: Period, columns: Floats) -> None:
        own, self.numbers, self.columns = period.own, period.own_numbers, columns
        largest = largest_terms(own, columns)
        self.empty = np.flatnonzero(largest == 0)
        self.rows = power_of_two(np.where((largest > 0) & (largest < np.inf), largest, 1.0))
        self.own = rescaled(own, self.rows, columns)
        self.magnitudes = abs(self.own)


_LAST_SCALED: WeakKeyDictionary[Pattern, _ScaledMatrix] = WeakKeyDictionary()


def _scaled_matrix(period: Period, columns: Floats) -> _ScaledMatrix:
    last = _LAST_SCALED.get(period.pattern)
    if last is None or last.columns is not columns or last.numbers != period.own_numbers:
        last = _LAST_SCALED[period.pattern] = _ScaledMatrix(period, columns)
    return last


class ScaledBlock:
    def __init__(self, period: Period, sizes: Sizes) -> None:
        self.columns, self.linked = sizes.patterns[period.pattern], sizes.master[period.linked]
        matrix, self.money = _scaled_matrix(period, self.columns), sizes.money
        raw, self.rows, self.magnitudes = period.block(matrix.own), matrix.rows, matrix.magnitudes
        if len(empty := matrix.empty):
            largest, self.rows = largest_terms(raw.link[empty], self.linked), self.rows.copy()
            self.rows[empty] = row_sizes(largest, raw.row_lower[empty], raw.row_upper[empty])
        self.block = block = Block(
            own=matrix.own,
            link=rescaled(raw.link, self.rows, self.linked),
            row_lower=raw.row_lower / self.rows,
            row_upper=raw.row_upper / self.rows,
            tiers=raw.tiers,
            lower=raw.lower / self.columns,
            upper=raw.upper / self.columns,
            cost=raw.cost * self.columns / self.money,
            budgets=raw.budgets,
        )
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
