"""Linear programs as sparse matrices, and the names of their rows and columns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array, vstack

from ..data.dataset import Bools, Floats, Ints

PLANNING = -1  # the period of a row or column that has no index of time
PATHWAY = -1  # the year of one that spans stages or futures


@dataclass(frozen=True)
class LinearProgram:
    """Minimise `cost @ x + offset`, with `matrix @ x` and `x` within their bounds."""

    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    cost: Floats
    offset: float = 0.0

    def with_rows(self, rows: csr_array, lower: Floats, upper: Floats) -> Self:
        return replace(
            self,
            matrix=csr_array(vstack([self.matrix, rows], "csr")),
            row_lower=np.append(self.row_lower, lower),
            row_upper=np.append(self.row_upper, upper),
        )

    def within(self, lower: Floats, upper: Floats) -> Self:
        return replace(
            self, lower=np.maximum(self.lower, lower), upper=np.minimum(self.upper, upper)
        )

    def keeping(self, rows: Bools) -> Self:
        """With the other rows free."""
        lower, upper = (
            np.where(rows, self.row_lower, -np.inf),
            np.where(rows, self.row_upper, np.inf),
        )
        return replace(self, row_lower=lower, row_upper=upper)

    def holding(self, held: Bools, values: Floats) -> Self:
        """With some columns fixed, whatever their bounds."""
        lower, upper = (np.where(held, values, bound) for bound in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper)


@dataclass(frozen=True)
class Span:
    """The adjacent rows of one constraint, or the adjacent columns of one variable."""

    start: int
    positions: Ints  # a line for each row or column: its members' positions in their base sets
    hint: str | None = None
    time_axis: int | None = None  # the first index over hours or periods
    hourly: bool = False

    @property
    def stop(self) -> int:
        return self.start + len(self.positions)

    @property
    def where(self) -> slice:
        return slice(self.start, self.stop)


@dataclass(frozen=True, kw_only=True)
class Program(LinearProgram):
    """A whole model as one matrix, in the units of the specs.

    A row is its constraint's left side less its right side, with the constant moved to the bound.
    The periods of all years are counted through. What the futures share lies in the first.
    """

    integer: Bools
    rows: Mapping[str, Span]
    columns: Mapping[str, Span]
    row_period: Ints
    column_period: Ints
    row_year: Ints
    column_year: Ints
    periods: int


def locate(spans: Mapping[str, Span], number: int) -> tuple[str, Ints]:
    """The name and member positions of a row or column."""
    for name, span in spans.items():
        if span.start <= number < span.stop:
            return name, span.positions[number - span.start]
    raise IndexError(number)
