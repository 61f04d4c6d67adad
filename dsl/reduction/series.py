"""The hourly tables of a case as series side by side, and back again.

Tables are read here, and not taken from a Dataset, since that lacks the families that are off.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..data.binding.hours import Hours, hour_column, moment
from ..data.binding.layouts import is_wide, long_columns
from ..data.binding.values import is_blank
from ..data.dataset import Bools, Floats, Ints
from ..data.save import Columns
from ..data.tables.table import Table, fold, shown
from ..errors import Fault, InputError, Place
from ..language.formulation import HOUR, Parameter


@dataclass(frozen=True)
class Series:
    """One parameter, with a row for each hour of the case and a column for each series."""

    parameter: Parameter
    place: Place
    layout: Literal["wide", "long", "constant"]  # the last is long, with one row for all hours
    cells: NDArray[Any]  # floats with NaN where blank, or else texts
    headers: tuple[str, ...]  # of a wide table's series, or of a long table's other sets
    keys: tuple[tuple[str, ...], ...] | None = None  # the members of each series of a long table
    listed: Bools | None = None  # the cells for which a long table has a row

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def is_whole(self) -> bool:
        """Whether it leaves nothing of the same series beneath it."""
        return self.listed is None or bool(self.listed.all())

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


def read_series(table: Table, parameter: Parameter, hours: Hours) -> Series:
    read = _read_wide if is_wide(table, parameter) else _read_long
    return read(table, parameter, hours)


def overlaid(layers: Sequence[Series], hours: int) -> Series:
    """One parameter's series in a year of so many hours. Later layers override earlier ones."""
    if len(layers) == 1 and len(layers[0].cells) == hours:
        return layers[0]
    all_wide = all(layer.keys is None for layer in layers)
    top = _as_long(layers[-1])
    columns: dict[tuple[str, ...], NDArray[Any]] = {}
    is_open: dict[tuple[str, ...], Bools] = {}
    for layer in map(_as_long, reversed(layers)):
        if layer.headers != top.headers:
            message = f"to reduce this, give it the same columns of sets as {top.place.file}."
            raise InputError(Fault(message, layer.place))
        folded = [tuple(map(fold, key)) for key in layer.keys or ()]
        above = {tuple(map(fold, key)): key for key in columns}
        for at, key in enumerate(layer.keys or ()):
            if key not in columns and folded.count(folded[at]) == 1:  # a header in other letters
                key = above.get(folded[at], key)
            if not is_open.setdefault(key, np.ones(hours, bool)).any():
                continue
            cells, taken = _fitted(layer, at, hours)
            taken = taken & is_open[key]
            columns[key] = np.where(taken, cells, columns.get(key, _blanks(top.parameter, hours)))
            is_open[key] = is_open[key] & ~taken
    cells = _blanks(top.parameter, hours, len(columns))
    for position, column in enumerate(columns.values()):
        cells[:, position] = column
    if all_wide:
        return Series(top.parameter, top.place, "wide", cells, tuple(key[0] for key in columns))
    return Series(top.parameter, top.place, "long", cells, top.headers, tuple(columns))


def _as_long(series: Series) -> Series:
    if series.keys is not None:
        return series
    across = tuple(base for base in series.parameter.over if base != HOUR)
    return replace(series, headers=across, keys=tuple((name,) for name in series.headers))


def _fitted(layer: Series, column: int, hours: int) -> tuple[NDArray[Any], Bools]:
    """One series, and the hours that it gives. Of another length, it must be constant."""
    cells = layer.cells[:, column]
    listed = np.ones(len(cells), bool) if layer.listed is None else layer.listed[:, column]
    if len(cells) == hours:
        return cells, listed
    if len(np.unique(cells)) > 1:
        message = (
            f"this has {len(cells):,} hours, and an overlay's year {hours:,}. Give it there too."
        )
        raise InputError(Fault(message, layer.place))
    return cells[:1], listed[:1]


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
    return Series(
        parameter, table.fault("").place, "wide", cells[hours.rows_in(table)], tuple(columns)
    )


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
    listed = np.zeros(cells.shape, bool)
    of_row = [series[key] for key in keys]
    layout: Literal["long", "constant"] = "constant" if table.find(HOUR) is None else "long"
    if layout == "constant":
        cells[:, of_row], listed[:, of_row] = values, ~is_blank(values)
    elif parameter.over == (HOUR,):
        cells[:, 0], listed[:] = values[hours.rows_in(table)], True
    else:
        at = _hour_of_row(table, hours), of_row
        cells[at], listed[at] = values, True
    place = table.fault("").place
    return Series(parameter, place, layout, cells, tuple(members), tuple(series), listed)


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
