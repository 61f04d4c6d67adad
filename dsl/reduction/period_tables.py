"""The tables of a reduced case that run over periods: its periods, calendar and other data."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ..data.binding.layouts import is_wide, row_set
from ..data.binding.periods import LENGTH, STEP_LENGTH, WEIGHT
from ..data.binding.values import read_column, read_members
from ..data.dataset import Bools, Dataset, Ints
from ..data.save import Columns
from ..data.tables.table import Table, fold
from ..errors import InputError
from ..language.formulation import PERIOD, Parameter
from .choose import Choice
from .series import read_cells

# As the family long_duration_storage declares them.
CALENDAR, CALENDAR_TABLE = "calendar_period", "calendar_periods"
REPRESENTED_BY, IS_MODELLED = "represented_by", "is_modelled"


def periods_table(
    source: Table | None, parameters: Collection[Parameter], dataset: Dataset, choice: Choice
) -> Columns:
    blocks, chosen = choice.blocks, choice.chosen
    columns: dict[str, Any] = {
        PERIOD: [blocks.names[block] for block in chosen],
        LENGTH: blocks.steps[chosen] * float(dataset.values[STEP_LENGTH]),
        WEIGHT: choice.weights[chosen],
    }
    if source is None:
        return columns
    others = [one for one in parameters if PERIOD in one.over and one.name not in columns]
    return columns | _carried_over(source, others, blocks.period[chosen], blocks.is_cut)


def calendar_table(
    source: Table | None, parameters: Collection[Parameter], dataset: Dataset, choice: Choice
) -> Columns:
    """The year's periods, each with the one that stands for it, through any earlier calendar."""
    blocks = choice.blocks
    names: Sequence[str] = dataset.members[PERIOD]
    periods, was_modelled = np.arange(len(names)), np.ones(len(names), bool)
    if source is not None and len(source):
        periods, was_modelled = _read_calendar(source, dataset, parameters)
        names = source.texts(source.find(CALENDAR) or 0)
    rows, year = np.nonzero(periods[:, None] == blocks.period)
    columns: dict[str, Any] = {
        CALENDAR: range(1, len(year) + 1) if blocks.is_cut else names,
        REPRESENTED_BY: [blocks.names[block] for block in choice.stand_in[year]],
        IS_MODELLED: was_modelled[rows] & (choice.stand_in[year] == year),
    }
    if source is None or not len(source):
        return columns
    others = [one for one in parameters if CALENDAR in one.over and one.name not in columns]
    return columns | _carried_over(source, others, rows, blocks.is_cut)


def keep_chosen(table: Table, parameter: Parameter, choice: Choice) -> Columns:
    """A parameter's own table, less the periods that are left out."""
    blocks = choice.blocks
    if blocks.is_cut:
        raise _cannot_cut(table, parameter.name)
    kept = {blocks.names[block] for block in choice.chosen}
    dropped = {fold(name) for name in blocks.names} - {fold(name) for name in kept}
    wide = is_wide(table, parameter)
    periods_across = wide and row_set(parameter) != PERIOD
    key = None if periods_across else table.find(PERIOD)
    rows = np.arange(len(table))
    if key is not None:
        rows = np.flatnonzero([name in kept for name in table.texts(key)])

    columns = {}
    for column, name in enumerate(table.header):
        if periods_across and fold(name) in dropped:
            continue
        is_value = fold(name) != fold(row_set(parameter)) if wide else fold(name) == parameter.name
        cells = read_cells(table, column, parameter) if is_value else None
        columns[name] = (
            np.array(table.texts(column), object)[rows] if cells is None else cells[rows]
        )
    return columns


def _read_calendar(
    table: Table, dataset: Dataset, parameters: Collection[Parameter]
) -> tuple[Ints, Bools]:
    known = {PERIOD: {name: position for position, name in enumerate(dataset.members[PERIOD])}}
    column, flags = table.find(REPRESENTED_BY), table.find(IS_MODELLED)
    periods = None if column is None else read_members(table, column, PERIOD, known)
    if periods is None or np.isnan(periods).any():
        raise InputError(table.fault(f"every row needs a period under '{REPRESENTED_BY}'."))
    flag = next(parameter for parameter in parameters if parameter.name == IS_MODELLED)
    modelled = np.zeros(len(table)) if flags is None else read_column(table, flags, flag, known)
    return periods.astype(np.int64), modelled == 1


def _carried_over(
    table: Table, parameters: Collection[Parameter], rows: Ints, is_cut: bool
) -> dict[str, Any]:
    """These rows of the columns that hold any of the parameters."""
    columns = {}
    for parameter in parameters:
        column = table.find(parameter.name)
        cells = None if column is None else read_cells(table, column, parameter)
        if cells is not None and is_cut:
            raise _cannot_cut(table, parameter.name)
        if cells is not None:
            columns[parameter.name] = cells[rows]
    return columns


def _cannot_cut(table: Table, name: str) -> InputError:
    return InputError(
        table.fault(
            f"'{name}' is given for each period, so the periods cannot be cut into shorter ones. "
            "Give their own length as --hours."
        )
    )
