"""Write tables, or a Dataset, as a case that reads back the same."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from ruamel.yaml import YAML

from ..files import check_folder, replace_folder
from .settings import CASE_FILE
from .tables.table import as_text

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
