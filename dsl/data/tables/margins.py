"""Rows that spreadsheets put around the data: units above it, and totals below."""

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError
from .table import Table, fold

NO_NAME = re.compile(r"|-+|h|units?|[\[(].*[\])]", re.IGNORECASE)
TOTAL = ("total", "totals", "grand_total", "sum")


def refuse_units(table: Table) -> None:
    """Leaving the row out would read kW as MW."""
    if len(table) < 2 or not NO_NAME.fullmatch(table.cells[0, 0]):
        return
    has_digit = [[bool(re.search(r"\d", cell)) for cell in row] for row in table.cells[:2]]
    over_numbers = table.cells[0, 1:][np.array(has_digit[1][1:], bool)]
    if not any(has_digit[0]) and (over_numbers != "").any():
        message = "this row seems to hold units. Delete it, and give values in the specs' units."
        raise InputError(table.fault(message, 0))


def without_totals(table: Table) -> Table:
    """Leave out a last row that is named as a total, and holds nothing but sums."""
    if len(table) < 2 or fold(table.cells[-1, 0]).rstrip(":") not in TOTAL:
        return table
    columns = [table.try_numbers(at)[0] for at, cell in enumerate(table.cells[-1]) if at and cell]
    if not columns or not all(np.isclose(np.nansum(one[:-1]), one[-1], 1e-3) for one in columns):
        return table
    notice = table.fault("this row adds up the rows above it; ignored.", len(table) - 1)
    notices = (*table.notices, notice)
    return replace(table, cells=table.cells[:-1], lines=table.lines[:-1], notices=notices)
