"""The whole model as one sparse matrix, in the units of the specs."""

from collections.abc import Mapping
from dataclasses import dataclass

from scipy.sparse import csr_array

from ..data.dataset import Bools, Floats, Ints

PLANNING = -1  # the period of a row or column that has no index of time


@dataclass(frozen=True)
class Span:
    """The adjacent rows of one constraint, or the adjacent columns of one variable."""

    start: int
    positions: Ints  # a line for each row or column: its members' positions in their base sets
    hint: str | None = None

    @property
    def stop(self) -> int:
        return self.start + len(self.positions)

    @property
    def where(self) -> slice:
        return slice(self.start, self.stop)


@dataclass(frozen=True)
class Program:
    """Minimise `cost @ x + offset`, with `matrix @ x` and `x` within their bounds.

    A row is its constraint's left side less its right side, with the constant moved to the bound.
    """

    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    cost: Floats
    offset: float
    rows: Mapping[str, Span]
    columns: Mapping[str, Span]
    row_period: Ints
    column_period: Ints
    periods: int


def locate(spans: Mapping[str, Span], number: int) -> tuple[str, Ints]:
    """The name and member positions of a row or column."""
    for name, span in spans.items():
        if span.start <= number < span.stop:
            return name, span.positions[number - span.start]
    raise IndexError(number)
