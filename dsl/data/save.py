"""Write tables, or a Dataset, as a case that reads back the same."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from ruamel.yaml import YAML

from ..files import check_folder, replace_folder
from ..language.formulation import HOUR, Formulation, Parameter
from .dataset import Dataset
from .layouts import has_own_table, long_columns, row_set
from .settings import CASE_FILE
from .table import as_text

Columns = Mapping[str, Iterable[Any]]  # a table: each header with its cells


def save_case(
    folder: Path,
    settings: Mapping[str, Any] | str,
    tables: Mapping[str, Columns],
    files: Mapping[str, str | bytes] | None = None,
) -> None:
    """Write case.yaml, the tables and further files into a new or empty folder, all or none."""
    check_folder(folder)
    contents: dict[str, str | bytes] = {
        CASE_FILE: settings if isinstance(settings, str) else yaml_text(settings),
        **{f"{name}.csv": csv_text(columns) for name, columns in tables.items()},
        **(files or {}),
    }
    with replace_folder(folder) as staged:
        for name, content in contents.items():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).write_bytes(content.encode() if isinstance(content, str) else content)


def csv_text(columns: Columns) -> str:
    """Numbers keep every digit, flags are 1 and 0, and None and NaN are blank."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    cells = (
        column.tolist() if isinstance(column, np.ndarray) else column for column in columns.values()
    )
    writer.writerows(zip(*(map(_cell, column) for column in cells), strict=True))
    return text.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value) + 0.0).removesuffix(".0")
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if isinstance(value, str):
        return as_text(value)
    return "" if value is None else str(value)


def yaml_text(settings: Mapping[str, Any]) -> str:
    yaml, text = YAML(), io.StringIO()
    yaml.width = 100
    yaml.dump(dict(settings), text)
    return text.getvalue()


def dataset_tables(formulation: Formulation, dataset: Dataset) -> dict[str, Columns]:
    """A table for each set that has members, and for each parameter that needs its own.

    Values are left out where the default says the same. Scalars belong in case.yaml.
    """
    sets: dict[str, dict[str, Any]] = {
        base: {base: dataset.members[base]}
        for base in formulation.base_sets
        if base != HOUR and dataset.members[base]
    }
    tables: dict[str, Columns] = {}
    for name, parameter in formulation.parameters.items():
        if parameter.builtin or not parameter.over:
            continue
        cells, differs = _cells(parameter, dataset)
        if not differs.any():
            continue
        if has_own_table(parameter):
            tables[name] = _own_table(parameter, cells, differs, dataset)
        else:
            sets[parameter.over[0]][name] = cells
    return {formulation.base_sets[base].table: columns for base, columns in sets.items()} | tables


def _cells(parameter: Parameter, dataset: Dataset) -> tuple[NDArray[Any], NDArray[Any]]:
    """The values with members by name, and where they are not what an empty cell would give."""
    cells, default = dataset.values[parameter.name], parameter.default
    match parameter.type:
        case "flag":
            return cells, cells != bool(default)
        case "number":
            return cells, ~np.isnan(cells) & (cells != default)
        case "map":
            cells = np.array([*dataset.members[parameter.to], ""], object)[cells]
    return cells, (cells != "") & (cells != default)


def _own_table(
    parameter: Parameter, cells: NDArray[Any], differs: NDArray[Any], dataset: Dataset
) -> Columns:
    over, down = parameter.over, row_set(parameter)
    if len(over) == 2:
        if over[1] != down:
            over, cells, differs = over[::-1], cells.T, differs.T
        across = dataset.members[over[0]]
        if down not in across:
            wide = {across[member]: cells[member] for member in np.flatnonzero(differs.any(1))}
            return {down: dataset.members[down], **wide}
    index = np.nonzero(differs | (over == (HOUR,)))
    keys = (
        np.array(dataset.members[base], object)[at] for base, at in zip(over, index, strict=True)
    )
    return {**dict(zip(long_columns(over), keys, strict=True)), parameter.name: cells[index]}
