"""The outcome of a run."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from ..files import lock_folder
from .inputs import Inputs
from .store import Contents, read_folder, write_result
from .summary import table_name

__all__ = ["Result", "inputs_of", "read_result", "table_name"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result(Contents):
    """Each key of summary.json as an attribute, and each table as a DataFrame.

    `tables` is keyed by file name without its ending, and loads a table when it is asked for. It is
    empty where the run found no plan. `folder` is where `solve` wrote them, if it did.
    """

    folder: Path | None = None

    def write(self, folder: str | PathLike[str]) -> None:
        """Write into a new or empty folder, or in place of earlier results."""
        with lock_folder(Path(folder)):
            write_result(self, Path(folder))

    def __repr__(self) -> str:
        return (
            f"Result(title={self.title!r}, status={self.status.value!r}, "
            f"objective={self.objective}, gap={self.gap}, {len(self.tables)} tables)"
        )


def read_result(folder: str | PathLike[str]) -> Result:
    """The results that `gtepdsl solve` or `Result.write` put in a folder."""
    return Result(**read_folder(Path(folder)))


def inputs_of(result: Result) -> Inputs:
    """The specs and the data that were solved."""
    assert result._inputs is not None, "a result with no plan keeps no inputs"
    return result._inputs
