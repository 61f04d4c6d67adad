"""The case that is being written."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Cells = dict[str, Any]  # of one member, by parameter; None is blank


@dataclass
class Draft:
    families: dict[str, bool] = field(default_factory=dict)
    parameters: dict[str, float | bool] = field(default_factory=dict)
    sets: dict[str, dict[str, Cells]] = field(default_factory=dict)
    wide: dict[str, dict[str, Iterable[Any]]] = field(default_factory=dict)

    def members(self, name: str) -> dict[str, Cells]:
        """The members of a base set, to read or add to."""
        return self.sets.setdefault(name, {})

    def add_wide(
        self, parameter: str, down: str, rows: Sequence[Any], columns: Mapping[str, Iterable[Any]]
    ) -> None:
        """A parameter over two sets, with a row for each member of the set `down`."""
        if columns:
            self.wide[parameter] = {down: rows, **columns}

    def tables(self) -> dict[str, dict[str, Iterable[Any]]]:
        sets = {f"{name}s": _columns(name, rows) for name, rows in self.sets.items() if rows}
        return sets | self.wide


def _columns(key: str, rows: Mapping[str, Cells]) -> dict[str, Iterable[Any]]:
    names = dict.fromkeys(name for cells in rows.values() for name in cells)
    columns = {name: [cells.get(name) for cells in rows.values()] for name in names}
    used = {name: cells for name, cells in columns.items() if any(c is not None for c in cells)}
    return {key: list(rows), **used}


def labels(wanted: Sequence[str], otherwise: Sequence[str]) -> list[str]:
    """The names that the user gave, if they tell the members apart."""
    distinct = {name.casefold() for name in wanted if name}
    return list(wanted if len(distinct) == len(otherwise) else otherwise)
