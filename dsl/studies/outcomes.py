"""What a study hands back, and what it tells of its progress."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..solvers.solution import Iteration, Status

if TYPE_CHECKING:
    import pandas as pd

    from ..results.result import Result

# Is given the name of the plan that is being looked for, and the bounds on what it makes least.
Progress = Callable[[str, Iteration], None]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Exploration:
    """`ranges` and `plans` are ranges.csv and plans.csv, and `results` has each plan by its name.

    The status is `optimal` only if every end is proven to the accuracy that was asked.
    """

    status: Status
    slack: float
    ranges: "pd.DataFrame"
    plans: "pd.DataFrame"
    results: Mapping[str, "Result"]
    notes: tuple[str, ...]
    folder: Path | None

    def __repr__(self) -> str:
        counts = f"{len(self.ranges)} ranges, {len(self.plans)} plans"
        return f"Exploration(status={self.status.value!r}, slack={self.slack}, {counts})"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sweep:
    """`table` is sweep.csv, and `results` has the results for each value, by its text.

    The status is `optimal` if every value was solved, or proven to have no optimum.
    """

    status: Status
    over: str
    table: "pd.DataFrame"
    results: Mapping[str, "Result"]
    folder: Path | None

    def __repr__(self) -> str:
        return f"Sweep(status={self.status.value!r}, over={self.over!r}, {len(self.table)} values)"
