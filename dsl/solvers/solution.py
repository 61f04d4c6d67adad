"""What a solver hands back."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..compiler.model import Numbers


class Status(StrEnum):
    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"
    ITERATION_LIMIT = "iteration_limit"
    INTERRUPTED = "interrupted"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"


def relative_gap(upper: float | None, lower: float | None) -> float | None:
    if upper is None or lower is None:
        return None
    return (upper - lower) / max(abs(lower), 1.0)


@dataclass(frozen=True)
class Iteration:
    """The bounds on the full model's cost after one iteration, where there are any yet."""

    number: int
    phase: str
    seconds: float
    lower_bound: float | None
    upper_bound: float | None


@dataclass(frozen=True)
class Solution:
    status: Status
    strategy: str
    objective: float | None = None
    lower_bound: float | None = None
    values: "Numbers | None" = None
    duals: "Numbers | None" = None  # the rise in cost as a row's bound rises by one
    iterations: int = 0
    history: tuple[Iteration, ...] = ()
    notes: tuple[str, ...] = ()
    # With no plan: the periods found to matter to the infeasibility, to narrow the diagnosis.
    suspect_periods: tuple[int, ...] = ()
