"""A GenX table, read cell by cell so that only the cells which GenX uses can be at fault."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...data.dataset import Floats
from ...data.tables.folder import Findings
from ...data.tables.formats import read_table
from ...data.tables.margins import without_totals
from ...data.tables.table import FAULTS_SHOWN, Table, clean, fold, resembled, shown
from ...errors import Fault, InputError


class Sheet:
    """A missing column raises InputError. A bad cell is noted in the findings and reads as 0."""

    def __init__(self, path: Path, key: str, findings: Findings) -> None:
        self.table: Table = without_totals(read_table(path, key))
        self.findings = findings
        self.asked: dict[str, str] = {}  # the columns looked for, by their folded names
        self._columns: dict[str, list[int]] = {}
        self._numbers: dict[int, tuple[Floats, list[Fault]]] = {}
        self._faults: Counter[str] = Counter()
        self._remarks: set[tuple[str, str]] = set()
        for column, name in enumerate(self.table.header):
            self._columns.setdefault(fold(name), []).append(column)
        findings.notices.extend(self.table.notices)

    def __len__(self) -> int:
        return len(self.table)

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, index) for index in range(len(self)))

    def has(self, name: str) -> bool:
        self.asked[fold(name)] = name
        return fold(name) in self._columns

    def spelling(self, *names: str) -> str:
        """Whichever of a column's names over GenX's versions this table uses."""
        return next((name for name in names if self.has(name)), names[0])

    def column(self, name: str) -> int:
        if not self.has(name):
            unasked = (found for found in self.table.header if fold(found) not in self.asked)
            near = resembled(name, unasked)
            hint = f"Is '{near}' meant to be it?" if near else "Add it."
            raise InputError(self.table.fault(f"there is no column '{name}'. {hint}"))
        first, *others = self._columns[fold(name)]
        for other in others:  # PowerGenome repeats some columns
            if (self.table.cells[:, other] != self.table.cells[:, first]).any():
                message = f"'{name}' heads columns {first + 1} and {other + 1}, which differ."
                raise InputError(self.table.fault(f"{message} Keep one of them."))
        return first

    def numbered(self, prefix: str) -> list[str]:
        """The columns named `prefix` and a number, which must count up from 1."""
        pattern = re.compile(re.escape(fold(prefix)) + r"\d+")
        count = sum(bool(pattern.fullmatch(name)) for name in self._columns)
        names = [f"{prefix}{number}" for number in range(1, max(count, 1) + 1)]
        for name in names:
            self.column(name)
        return names

    def filled(self, name: str) -> list["Row"]:
        """The rows with a cell in this column. GenX stands lists of unlike length side by side."""
        cells = self.table.cells[:, self.column(name)]
        return [Row(self, int(index)) for index in np.flatnonzero(cells != "")]

    def first(self, name: str) -> "Row":
        if not (rows := self.filled(name)):
            raise InputError(self.table.fault(f"the column '{name}' is empty. Fill its first row."))
        return rows[0]

    def numbers(self, column: int, rows: slice) -> Floats:
        """Part of a column, in which every cell must be a number."""
        if column not in self._numbers:
            values, faults = self.table.try_numbers(column)
            # GenX takes no empty cell for a number, so that mend is not offered.
            faults = [Fault(f.message.replace(", or leave it empty", ""), f.place) for f in faults]
            self._numbers[column] = values, faults
        values, faults = self._numbers[column]
        for row in (np.flatnonzero(np.isnan(values[rows])) + rows.start)[:FAULTS_SHOWN].tolist():
            if self.table.cells[row, column]:
                self.findings.errors.extend(faults)
            else:
                Row(self, row).refuse(self.table.header[column], "is empty. Give it a number.")
        return np.where(np.isnan(values[rows]), 0.0, values[rows])

    def complain(self, kind: str, fault: Fault) -> None:
        """Note a fault, unless there are enough of its kind."""
        self._faults[kind] += 1
        if self._faults[kind] <= FAULTS_SHOWN:
            self.findings.errors.append(fault)

    def remark(self, name: str, remark: str, row: "Row") -> None:
        """A notice on a cell. It is given once for each column, at the first such cell."""
        if (fold(name), remark) not in self._remarks:
            self._remarks.add((fold(name), remark))
            message = f"'{name}' is {shown(row.text(name))}, {remark}."
            self.findings.notices.append(row.fault(message))

    def mention_unlisted(self, key: str, columns: Sequence[str], what: str) -> None:
        """GenX counts a list's entries by its column `key`, and reads no further ones."""
        count = len(self.filled(key))
        for name in filter(self.has, columns):
            if beyond := self.filled(name)[count:]:
                message = (
                    f"'{name}' has {count + len(beyond):,} entries and '{key}' has {count:,}. "
                    f"As in GenX, the {what} from this row on are left out."
                )
                self.findings.notices.append(beyond[0].fault(message))
                return


class Number(float):
    """A number that remembers its cell, so that a fault found later can name it."""

    row: "Row"
    column: str

    # As for any float. Stated so that mypy lets it be compared with an int.
    def __eq__(self, other: object) -> bool:
        return super().__eq__(other)

    __hash__ = float.__hash__

    def times(self, factor: float) -> "Number":
        return self.row.remembered(self * factor, self.column)


@dataclass(frozen=True)
class Row:
    """A default stands for an absent column, as in GenX. With none, the column is required."""

    sheet: Sheet
    index: int

    def text(self, name: str, default: str | None = None) -> str:
        if default is not None and not self.sheet.has(name):
            return default
        return clean(self.sheet.table.cells[self.index, self.sheet.column(name)])

    def number(self, name: str, default: float | None = None) -> Number:
        if default is not None and not self.sheet.has(name):
            return self.remembered(default, name)
        rows = slice(self.index, self.index + 1)
        return self.remembered(self.sheet.numbers(self.sheet.column(name), rows)[0], name)

    def remembered(self, value: float, name: str) -> Number:
        number = Number(value)
        number.row, number.column = self, name
        return number

    def at_least_zero(self, name: str, value: float) -> float:
        """GenX takes any negative value for none. Only -1 is its usual way to say so."""
        if value < 0 and value != -1:
            self.remark(name, "and as in GenX a negative value counts as none")
        return max(value, 0)

    def switch(self, name: str) -> Number:
        """The number in a column that is off when absent or empty. TRUE and FALSE are 1 and 0."""
        words = {"": 0.0, "false": 0.0, "true": 1.0, "no": 0.0, "yes": 1.0}
        text = self.text(name, "").casefold()
        return self.remembered(words[text], name) if text in words else self.number(name)

    def choice(self, name: str, allowed: range) -> int:
        """A required whole number."""
        return self._among(name, self.number(name), allowed)

    def option(self, name: str, allowed: range = range(2)) -> int:
        """A whole number that is 0 when absent or empty."""
        return self._among(name, self.switch(name), allowed)

    def fault(self, message: str) -> Fault:
        return self.sheet.table.fault(message, self.index)

    def refuse(self, name: str, complaint: str) -> None:
        self.sheet.complain(fold(name), self.fault(f"'{name}' {complaint}"))

    def remark(self, name: str, remark: str) -> None:
        self.sheet.remark(name, remark, self)

    def _among(self, name: str, value: float, allowed: range) -> int:
        if value.is_integer() and int(value) in allowed:
            return int(value)
        limits = f"a whole number from {allowed[0]} to {allowed[-1]}"
        self.refuse(name, f"is {shown(self.text(name))}, but must be {limits}.")
        return allowed[0]
