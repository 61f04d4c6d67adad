"""A table of text cells that knows where each came from."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import Fault, InputError, Place
from ..dataset import Floats, Ints
from .numbers import DecimalMark, decimal_marks, parse_number

FAULTS_SHOWN = 3  # of one kind in one column
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
FORMULA = re.compile(r"'*[=+@-]")  # also one that is escaped already


def as_text(name: str) -> str:
    """A name that a spreadsheet will not take for a formula. `clean` undoes this."""
    return f"'{name}" if FORMULA.match(name) else name


def clean(name: str) -> str:
    """A name as typed, less what cannot be seen."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name).translate(INVISIBLE).replace("\xa0", " ")
    name = name.strip()
    return name[1:] if name.startswith("'") and FORMULA.match(name) else name


def fold(name: str) -> str:
    """The form in which headers and file names are compared: `Unit Size` is `unit_size`."""
    return re.sub(r"[\s_-]+", "_", clean(name).casefold())


def resembled(name: str, known: Iterable[str]) -> str | None:
    """The known name of which this one is likely a misspelling."""
    by_folded = {fold(candidate): candidate for candidate in known}
    without_unit = fold(re.sub(r"\s*[(\[].*", "", name))
    close = get_close_matches(without_unit, by_folded, n=1, cutoff=0.75)
    return by_folded[close[0]] if close else None


def shown(text: str) -> str:
    """A cell quoted for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


@dataclass(frozen=True, eq=False)
class Table:
    """Columns are given by position; `find` gives the position of a name."""

    path: Path
    header: tuple[str, ...]
    header_line: int
    cells: NDArray[Any]  # stripped strings, a row for each row that is not empty
    lines: Ints  # the line of each row in the file
    usual_mark: DecimalMark | None  # what the format suggests that 1.234 means, if anything
    notices: tuple[Fault, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def fault(self, message: str, row: int | None = None) -> Fault:
        """A fault in a row, or in the header."""
        line = self.header_line if row is None else int(self.lines[row])
        return Fault(message, Place(str(self.path), line))

    def row_faults(self, rows: Sequence[int] | Ints, describe: Callable[[int], str]) -> list[Fault]:
        """Faults for the first few of these rows, with a count of the rest."""
        messages = [describe(int(row)) for row in rows[:FAULTS_SHOWN]]
        if len(rows) > FAULTS_SHOWN:
            messages[-1] += f" The same goes for {len(rows) - FAULTS_SHOWN:,} more rows."
        return [self.fault(text, int(row)) for text, row in zip(messages, rows, strict=False)]

    def find(self, name: str) -> int | None:
        """The column of this name, in any letter case."""
        found = self._columns.get(fold(name), [])
        if len(found) > 1:
            numbers = " and ".join(str(column + 1) for column in found)
            raise InputError(self.fault(f"'{name}' heads columns {numbers}. Keep one of them."))
        return found[0] if found else None

    def texts(self, column: int) -> list[str]:
        return [clean(cell) for cell in self.cells[:, column].tolist()]

    def numbers(self, column: int) -> Floats:
        """A column's numbers, with NaN where blank."""
        values, faults = self.try_numbers(column)
        if faults:
            raise InputError(*faults)
        return values

    def try_numbers(self, column: int) -> tuple[Floats, list[Fault]]:
        """A column's numbers, with NaN where blank or at fault."""
        cells = self.cells[:, column]
        filled = cells != ""
        values = np.full(len(self), np.nan)
        mark = self._mark(column)
        try:
            if mark is not None and not (np.strings.find(cells, "_") >= 0).any():  # numpy takes 1_0
                plain = cells[filled]
                if mark == ",":
                    plain = np.strings.replace(np.strings.replace(plain, ".", "?"), ",", ".")
                values[filled] = plain.astype(np.float64)
                if np.isfinite(values[filled]).all():
                    return values, []
        except ValueError:
            pass
        reasons = {}
        for row in np.flatnonzero(filled).tolist():
            try:
                values[row] = parse_number(cells[row], mark)
            except ValueError as error:
                values[row] = np.nan
                reasons[row] = f"{self.cell_name(row, column)} is {shown(cells[row])}, {error}"
        return values, self.row_faults(list(reasons), reasons.__getitem__)

    def cell_name(self, row: int, column: int) -> str:
        """How a message names a cell: by its column, and the first cell of its row."""
        name = f"'{self.header[column]}'"
        return f"{name} of {self.header[0]} {shown(self.cells[row, 0])}" if column else name

    @cached_property
    def _columns(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for column, name in enumerate(self.header):
            columns.setdefault(fold(name), []).append(column)
        return columns

    def _mark(self, column: int) -> DecimalMark | None:
        """The decimal mark that the column shows, or else the table; None if neither does."""
        cells = self.cells[:, column]
        has_comma = (np.strings.find(cells, ",") >= 0).any()
        if self.usual_mark == "." and not self._has_commas:
            return "."
        if not has_comma and not (np.strings.find(cells, ".") >= 0).any():
            return "."
        marks = decimal_marks(cells) or self._marks
        if len(marks) == 1:
            return next(iter(marks))
        return None if has_comma or marks else self.usual_mark

    @cached_property
    def _has_commas(self) -> bool:
        return bool((np.strings.find(self.cells, ",") >= 0).any())

    @cached_property
    def _marks(self) -> set[DecimalMark]:
        return {mark for cells in self.cells.T for mark in decimal_marks(cells)}
