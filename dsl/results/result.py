"""The outcome of a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from ..files import lock_folder
from .inputs import Inputs
from .summary import Kind, Summary


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result(Summary):
    """Each key of summary.json as an attribute, and each table as a DataFrame.

    `tables` is keyed by file name without `.csv`, and is empty where the run found no plan.
    `folder` is where `solve` wrote them, if it did.
    """

    tables: Mapping[str, pd.DataFrame]
    folder: Path | None = None
    _inputs: Inputs | None = None

    def write(self, folder: str | PathLike[str]) -> None:
        """Write into a new or empty folder, or in place of earlier results."""
        from .store import write_result

        with lock_folder(Path(folder)):
            write_result(self, Path(folder))

    def __repr__(self) -> str:
        return (
            f"Result(title={self.title!r}, status={self.status.value!r}, "
            f"objective={self.objective}, gap={self.gap}, {len(self.tables)} tables)"
        )


def table_name(result: Summary, kind: Kind, of: str) -> str | None:
    """The table of a variable, cost, figure or constraint, wherever a clash of names put it."""
    contents = result.contents.items()
    return next((name for name, info in contents if (info.kind, info.of) == (kind, of)), None)


def inputs_of(result: Result) -> Inputs:
    """The specs and the data that were solved."""
    assert result._inputs is not None, "a result with no plan keeps no inputs"
    return result._inputs
