"""The case that is being written."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..data.tables.table import fold

Cells = dict[str, Any]  # of one member, by parameter; None is blank
Columns = dict[str, Iterable[Any]]


@dataclass(frozen=True)
class Wide:
    """A parameter over two sets, with a row for each member of `down`."""

    down: str
    across: str
    rows: Sequence[Any]
    columns: Mapping[str, Iterable[Any]]

    def table(self, parameter: str) -> Columns:
        if fold(self.down) not in map(fold, self.columns):
            return {self.down: self.rows, **self.columns}
        # A member that is named as the rows are cannot head a column, so the table is long.
        return {
            self.across: [member for member in self.columns for _ in self.rows],
            self.down: [*self.rows] * len(self.columns),
            parameter: [cell for column in self.columns.values() for cell in column],
        }


@dataclass
class Draft:
    families: dict[str, bool] = field(default_factory=dict)
    parameters: dict[str, float | bool] = field(default_factory=dict)
    sets: dict[str, dict[str, Cells]] = field(default_factory=dict)
    wide: dict[str, Wide] = field(default_factory=dict)

    def members(self, name: str) -> dict[str, Cells]:
        """The members of a base set, to read or add to."""
        return self.sets.setdefault(name, {})

    def add_wide(
        self, parameter: str, down: str, across: str, columns: Mapping[str, Iterable[Any]]
    ) -> None:
        """Each column has a cell for every member that `down` has by now."""
        if columns:
            rows = range(1, self.steps + 1) if down == "hour" else list(self.members(down))
            self.wide[parameter] = Wide(down, across, rows, columns)

    @property
    def steps(self) -> int:
        return sum(cells["hours"] for cells in self.members("period").values())

    def tables(self) -> dict[str, Columns]:
        sets = {f"{name}s": _columns(name, rows) for name, rows in self.sets.items() if rows}
        return sets | {name: wide.table(name) for name, wide in self.wide.items()}

    def single_values(self) -> dict[str, float | bool]:
        """As YAML can write them."""
        return {
            name: float(v) if isinstance(v, float) else v for name, v in self.parameters.items()
        }


def _columns(key: str, rows: Mapping[str, Cells]) -> Columns:
    names = dict.fromkeys(name for cells in rows.values() for name in cells)
    columns = {name: [cells.get(name) for cells in rows.values()] for name in names}
    used = {name: cells for name, cells in columns.items() if any(c is not None for c in cells)}
    return {key: list(rows), **used}
