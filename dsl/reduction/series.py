"""The hourly tables of a case as series side by side, and back again.

Tables are read here, and not taken from a Dataset, since that lacks the families that are off.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Floats, Ints
from ..data.hours import Hours, hour_column, moment
from ..data.layouts import is_wide, long_columns
from ..data.save import Columns
from ..data.table import Table, shown
from ..errors import InputError
from ..language.formulation import HOUR, Parameter


@dataclass(frozen=True)
class Series:
    """One parameter, with a row for each hour of the case and a column for each series."""

    name: str
    cells: NDArray[Any]  # floats with NaN where blank, or else texts
    headers: tuple[str, ...]  # of a wide table's series, or of a long table's other sets
    keys: tuple[tuple[str, ...], ...] | None = None  # the members of each series of a long table

    @property
    def varying(self) -> Ints:
        """The series that are numbers, in every hour, and not constant."""
        if self.cells.dtype != np.float64:
            return np.zeros(0, np.int64)
        with np.errstate(invalid="ignore"):
            spread = np.ptp(self.cells, axis=0)
        return np.flatnonzero(np.isfinite(spread) & (spread > 0))

    @property
    def numbers(self) -> Floats:
        return self.cells[:, self.varying].astype(np.float64)

    def table(self, labels: list[str], cells: NDArray[Any]) -> Columns:
        """The table of these hours and cells, laid out as the one that was read."""
        if self.keys is None:
            return {HOUR: labels, **dict(zip(self.headers, cells.T, strict=True))}
        members = {
            header: [key[position] for key in self.keys for _ in labels]
            for position, header in enumerate(self.headers)
        }
        return {**members, HOUR: labels * len(self.keys), self.name: cells.T.ravel()}


def read_series(table: Table, parameter: Parameter, hours: Hours) -> Series | None:
    """None if the table gives one value for all hours."""
    if is_wide(table, parameter):
        return _read_wide(table, parameter, hours)
    return None if table.find(HOUR) is None else _read_long(table, parameter, hours)


def _read_wide(table: Table, parameter: Parameter, hours: Hours) -> Series:
    key = hour_column(table)
    columns = {
        name: values
        for column, name in enumerate(table.header)
        if column != key and name and (values := read_cells(table, column, parameter)) is not None
    }
    cells = _blanks(parameter, len(table), len(columns))
    for position, values in enumerate(columns.values()):
        cells[:, position] = values
    return Series(parameter.name, _filled(cells[hours.rows_in(table)], parameter), tuple(columns))


def _read_long(table: Table, parameter: Parameter, hours: Hours) -> Series:
    column = table.find(parameter.name)
    values = None if column is None else read_cells(table, column, parameter)
    if values is None:
        raise InputError(table.fault(f"there is no column '{parameter.name}' with its values."))
    members = {
        header: table.texts(found)
        for header in long_columns(parameter.over)
        if header != HOUR and (found := table.find(header)) is not None
    }
    keys = list(zip(*members.values(), strict=True)) if members else [()] * len(table)
    series = {key: position for position, key in enumerate(dict.fromkeys(keys))}
    cells = _blanks(parameter, len(hours.labels), len(series))
    if parameter.over == (HOUR,):
        cells[:, 0] = values[hours.rows_in(table)]
    else:
        cells[_hour_of_row(table, hours), [series[key] for key in keys]] = values
    return Series(parameter.name, _filled(cells, parameter), tuple(members), tuple(series))


def _hour_of_row(table: Table, hours: Hours) -> list[int]:
    known = {when: position for position, when in enumerate(hours.moments)}
    labels = table.texts(hour_column(table))
    positions = [known.get(moment(label), -1) for label in labels]
    if unknown := [row for row, position in enumerate(positions) if position < 0]:
        raise InputError(
            *table.row_faults(unknown, lambda row: f"{shown(labels[row])} is no hour of the case.")
        )
    return positions


def read_cells(table: Table, column: int, parameter: Parameter) -> NDArray[Any] | None:
    """A column's numbers or texts. None if it should hold numbers, and holds only remarks."""
    if parameter.type != "number":
        return np.array(table.texts(column), object)
    values, faults = table.try_numbers(column)
    if faults and not np.isnan(values).all():
        raise InputError(*faults)
    return None if faults else values


def _blanks(parameter: Parameter, *shape: int) -> NDArray[Any]:
    return np.full(shape, np.nan) if parameter.type == "number" else np.full(shape, "", object)


def _filled(cells: NDArray[Any], parameter: Parameter) -> NDArray[Any]:
    """Blanks take the default, so that a series with gaps can be clustered and rescaled."""
    if parameter.type != "number" or parameter.default is None:
        return cells
    return np.where(np.isnan(cells), float(parameter.default), cells)
