"""One period of one year: at rest a shared pattern and a few vectors, and on demand a block."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from scipy.sparse import csr_array

from ..data.dataset import Bools, Floats, Ints
from .program import Span
from .vectors import Matrices, Vectors


class Tier(IntEnum):
    """When a row joins its subproblem."""

    CORE = 0
    DETAIL = 1
    LAZY = 2

    @classmethod
    def of(cls, hint: str | None) -> "Tier":
        return cls[hint.upper()] if hint else cls.CORE


@dataclass(frozen=True)
class Block:
    """`row_lower <= own @ y + link @ x <= row_upper`, at the least `cost @ y` in its year's money.

    x is the master's columns that the period reads. Its last ones are budgets, and the last rows
    hold the period's shares of the master's rows to them.
    """

    own: csr_array
    link: csr_array
    row_lower: Floats
    row_upper: Floats
    tiers: Ints
    lower: Floats
    upper: Floats
    cost: Floats
    budgets: int

    @property
    def budget_rows(self) -> slice:
        return slice(len(self.tiers) - self.budgets, len(self.tiers))

    @property
    def budget_columns(self) -> slice:
        return slice(self.link.shape[1] - self.budgets, self.link.shape[1])


@dataclass(frozen=True, eq=False)
class Pattern:
    """What periods of one shape share. Positions in time count from the period's start."""

    own: Matrices
    link: Matrices
    constants: Vectors
    floored: Bools
    capped: Bools
    tiers: Ints
    lower: Vectors
    upper: Vectors
    exists: Vectors  # 0 where only other periods have the column
    cost: Vectors
    integer: Bools
    rows: Mapping[str, Span]
    columns: Mapping[str, Span]


@dataclass(frozen=True)
class FurtherRows:
    """The rows of one period that its pattern lacks, its shares last."""

    own: csr_array
    link: csr_array
    lower: Floats
    upper: Floats
    tiers: Ints
    names: tuple[tuple[str, Span], ...]  # a share has the name of the first row that reads it


@dataclass(frozen=True)
class Period:
    year: int
    number: int  # in its year
    first_hour: int
    pattern: Pattern
    instance: int  # among the pattern's vectors
    further: FurtherRows
    further_cost: csr_array | None
    linked: Ints  # the master's columns that it reads, its budgets last
    budgets: Ints
    estimate: int  # the master's column for its cost

    @property
    def cost(self) -> Floats:
        cost = self.pattern.cost[self.instance]
        return cost if self.further_cost is None else cost + self.further_cost.toarray()[0]

    @property
    def shares(self) -> csr_array:
        return self.further.own[len(self.further.tiers) - len(self.budgets) :]

    @property
    def height(self) -> int:
        return len(self.pattern.tiers) + len(self.further.tiers)

    def costless(self) -> "Period":
        return replace(self, further_cost=csr_array(-self.pattern.cost[self.instance][None]))

    @property
    def own(self) -> csr_array:
        return _one_above_another(self.pattern.own[self.instance], self.further.own)

    @property
    def own_numbers(self) -> tuple[bytes, ...]:
        """Periods of one pattern that agree in these have the same `own`."""
        further = self.further.own
        varying = self.pattern.own.entries.values[:, self.instance]
        return tuple(x.tobytes() for x in (varying, further.indptr, further.indices, further.data))

    def block(self, own: csr_array | None = None) -> Block:
        """`own` saves putting that matrix together, where the caller has it."""
        pattern, further, at = self.pattern, self.further, self.instance
        limits, exists = -pattern.constants[at], pattern.exists[at] > 0
        return Block(
            own=self.own if own is None else own,
            link=_one_above_another(pattern.link[at], further.link),
            row_lower=np.append(np.where(pattern.floored, limits, -np.inf), further.lower),
            row_upper=np.append(np.where(pattern.capped, limits, np.inf), further.upper),
            tiers=np.append(pattern.tiers, further.tiers),
            lower=np.where(exists, pattern.lower[at], 0.0),
            upper=np.where(exists, pattern.upper[at], 0.0),
            cost=self.cost,
            budgets=len(self.budgets),
        )

    def columns(self, only: str | None = None) -> Iterator[tuple[str, Span]]:
        return self._in_the_year(self.pattern.columns, only)

    def rows(self, shares: bool = False, only: str | None = None) -> Iterator[tuple[str, Span]]:
        yield from self._in_the_year(self.pattern.rows, only)
        yield from (found for found in self.further_rows(shares) if only in (None, found[0]))

    def further_rows(self, shares: bool) -> Iterator[tuple[str, Span]]:
        names = self.further.names
        for name, span in names if shares else names[: len(names) - len(self.budgets)]:
            yield name, replace(span, start=span.start + len(self.pattern.tiers))

    def _in_the_year(
        self, spans: Mapping[str, Span], only: str | None
    ) -> Iterator[tuple[str, Span]]:
        for name, span in spans.items():
            if only in (None, name):
                positions = span.positions.copy()
                positions[:, span.time_axis] += self.first_hour if span.hourly else self.number
                yield name, replace(span, positions=positions)


def _one_above_another(upper: csr_array, lower: csr_array) -> csr_array:
    """A new matrix as wide as the lower one, without entries of 0."""
    starts = np.append(upper.indptr, upper.indptr[-1] + lower.indptr[1:])
    columns = np.append(upper.indices, lower.indices)
    terms = (np.append(upper.data, lower.data), columns.astype(np.int32), starts.astype(np.int32))
    matrix = csr_array(terms, shape=(len(starts) - 1, lower.shape[1]))
    matrix.eliminate_zeros()
    return matrix
