"""What a solver hands back."""

from dataclasses import dataclass
from enum import StrEnum

from ..data.dataset import Floats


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
    values: Floats | None = None  # for each column of the program
    duals: Floats | None = None  # for each row: the rise in cost as its bound rises by one
    iterations: int = 0
    history: tuple[Iteration, ...] = ()
    notes: tuple[str, ...] = ()
    # With no plan: the periods found to matter to the infeasibility, to narrow the diagnosis.
    suspect_periods: tuple[int, ...] = ()
