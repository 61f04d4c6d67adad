"""Gathers one year's rows, and splits those that span periods.

Each period's share of such a row is held to a budget, which is a column of the master, and the
master keeps the row on the budgets.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, hstack

from ..data.dataset import Bools, Floats, Ints
from .columns import MasterColumns
from .periods import FurtherRows, Pattern, Period, Tier
from .program import PLANNING, LinearProgram, Span

_NO_NUMBERS = np.empty(0, dtype=np.int64)


@dataclass(frozen=True)
class YearModel:
    """The columns of `master` are the year's variables, then its budgets."""

    master: LinearProgram
    integer: Bools
    rows: Sequence[tuple[str, Span]]
    columns: Mapping[str, Span]
    periods: Sequence[Period]


class YearRows:
    """The rows that are no pattern's. The first is the cost, and periods are added in order."""

    def __init__(self, columns: MasterColumns) -> None:
        self._columns = columns
        self._count = 1
        self._names: list[tuple[str, Span]] = []
        self._senses, self._tiers, self._homes = [""], [0], [np.array([PLANNING])]
        self._constants = [(_NO_NUMBERS, np.empty(0))]
        self._terms: dict[int, list[tuple[Ints, Ints, Floats]]] = defaultdict(list)
        self._periods: list[Period] = []

    def add_rows(self, name: str, span: Span, sense: str, periods: Ints | int = PLANNING) -> Ints:
        """The numbers of new rows, whose index of time lies in these periods."""
        count = len(span.positions)
        if count:
            self._names.append((name, replace(span, start=self._count)))
            self._senses += [sense] * count
            self._tiers += [Tier.of(span.hint)] * count
            self._homes.append(np.broadcast_to(periods, count))
            self._count += count
        return np.arange(self._count - count, self._count)

    def add_terms(self, period: int, rows: Ints, columns: Ints, coefficients: Floats) -> None:
        """On a period's columns, or with PLANNING on the master's."""
        self._terms[period].append((rows, columns, coefficients))

    def add_constants(self, rows: Ints, constants: Floats) -> None:
        self._constants.append((rows, constants))

    def add_period(self, first_hour: int, pattern: Pattern, instance: int, linked: Ints) -> None:
        nothing = csr_array((0, 0))
        further = FurtherRows(nothing, nothing, np.empty(0), np.empty(0), _NO_NUMBERS, ())
        number = len(self._periods)
        self._periods.append(
            Period(0, number, first_hour, pattern, instance, further, None, linked, _NO_NUMBERS, 0)
        )

    def split(self) -> YearModel:
        columns = self._columns
        direct = self._matrix(PLANNING, columns.count)
        own = [self._matrix(p.number, len(p.pattern.integer)) for p in self._periods]
        rows, constants = map(np.concatenate, zip(*self._constants, strict=True))
        limits, senses = -np.bincount(rows, constants, self._count), np.array(self._senses)
        lower = np.where(senses == "<=", -np.inf, limits)
        upper = np.where(senses == ">=", np.inf, limits)

        home = np.concatenate(self._homes)
        read, at_home = np.zeros(self._count, dtype=int), np.zeros(self._count, dtype=bool)
        for number, matrix in enumerate(own):
            filled = np.diff(matrix.indptr) > 0
            read, at_home = read + filled, at_home | (filled & (home == number))
        local = (read == 1) & at_home
        spanning = ~local
        spanning[0] = False

        budgets, periods = _Budgets(columns.count), []
        for period, matrix in zip(self._periods, own, strict=True):
            kept = np.flatnonzero(local & (home == period.number))
            shared, numbers = budgets.of(matrix, spanning)
            reads = np.unique(direct[kept].indices) if len(kept) else _NO_NUMBERS
            linked: Ints = np.concatenate([period.linked, reads, numbers])
            further = FurtherRows(
                own=matrix[np.append(kept, shared)],
                link=_links(direct, kept, reads, len(numbers), len(linked)),
                lower=np.append(lower[kept], np.zeros(len(shared))),
                upper=np.append(upper[kept], np.zeros(len(shared))),
                tiers=np.array([*(self._tiers[at] for at in kept), *[0] * len(shared)], np.int8),
                names=self._names_of(kept, shared),
            )
            cost = matrix[[0]] if matrix.indptr[1] else None
            periods.append(
                replace(period, further=further, further_cost=cost, linked=linked, budgets=numbers)
            )

        matrix = csr_array(hstack([direct, budgets.matrix(self._count)], "csr"))
        free, kept = np.full(budgets.count, np.inf), np.flatnonzero(spanning)
        master = LinearProgram(
            matrix[kept],
            lower[kept],
            upper[kept],
            np.append(columns.lower, -free),
            np.append(columns.upper, free),
            matrix[[0]].toarray()[0],
            float(-limits[0]),
        )
        integer = np.append(columns.integer, np.zeros(budgets.count, dtype=bool))
        return YearModel(master, integer, self._spans(kept), columns.spans, periods)

    def _matrix(self, period: int, width: int) -> csr_array:
        parts = [(_NO_NUMBERS, _NO_NUMBERS, np.empty(0)), *self._terms.pop(period, [])]
        rows, columns, coefficients = map(np.concatenate, zip(*parts, strict=True))
        places = (rows.astype(np.int32), columns.astype(np.int32))
        matrix = csr_array((coefficients, places), shape=(self._count, width))
        matrix.eliminate_zeros()
        return matrix

    def _spans(self, rows: Ints, first: int = 0) -> list[tuple[str, Span]]:
        """The names of some rows in rising order, renumbered from `first`."""
        if not len(rows):
            return []
        starts = np.searchsorted(rows, [span.start for _, span in self._names] + [self._count])
        return [
            (
                name,
                replace(
                    span, start=first + int(a), positions=span.positions[rows[a:b] - span.start]
                ),
            )
            for (name, span), a, b in zip(self._names, starts, starts[1:], strict=False)
            if b > a
        ]

    def _names_of(self, kept: Ints, shared: Ints) -> tuple[tuple[str, Span], ...]:
        shares = [
            (name, replace(span, start=span.start + at, positions=span.positions[at : at + 1]))
            for name, span in self._spans(shared, len(kept))
            for at in range(len(span.positions))
        ]
        return (*self._spans(kept), *shares)


def _links(direct: csr_array, rows: Ints, reads: Ints, budgets: int, width: int) -> csr_array:
    """Some rows' terms on the columns that they read, then -1 on each budget; those come last."""
    terms = direct[rows]
    columns = np.append(np.searchsorted(reads, terms.indices), len(reads) + np.arange(budgets))
    starts = np.append(terms.indptr, terms.nnz + 1 + np.arange(budgets))
    columns += width - budgets - len(reads)
    entries = np.append(terms.data, -np.ones(budgets))
    return csr_array((entries, columns, starts), shape=(len(rows) + budgets, width))


class _Budgets:
    """Shares that differ only by a factor have one budget, in the units of the first."""

    def __init__(self, first: int) -> None:
        self._first = first
        self.count = 0
        self._terms: list[tuple[int, int, float]] = []

    def of(self, matrix: csr_array, spanning: Bools) -> tuple[Ints, Ints]:
        """For each of a period's budgets, the row whose share it holds, and its column."""
        found: dict[tuple[bytes, bytes], tuple[int, float]] = {}
        rows, before = [], self.count
        for row in np.flatnonzero(spanning & (np.diff(matrix.indptr) > 0)).tolist():
            terms = slice(matrix.indptr[row], matrix.indptr[row + 1])
            share = matrix.data[terms]
            fraction, exponent = np.frexp(share / share[0])
            shape = np.ldexp(fraction.round(14), exponent)
            key = (matrix.indices[terms].tobytes(), shape.tobytes())
            number, unit = found.setdefault(key, (self.count, share[0]))
            if number == self.count:
                rows.append(row)
                self.count += 1
            self._terms.append((row, number, share[0] / unit))
        return np.array(rows, dtype=np.int64), self._first + np.arange(before, self.count)

    def matrix(self, height: int) -> csr_array:
        rows, columns, factors = np.array(self._terms).reshape(-1, 3).T
        places = (rows.astype(np.int32), columns.astype(np.int32))
        return csr_array((factors, places), shape=(height, self.count))
