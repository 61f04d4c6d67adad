"""A folder of results: written whole or not at all, and read back.

A run imports this before it solves, so pandas and Arrow, which take 40 MB, are imported late.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from pydantic import TypeAdapter, ValidationError

from ..errors import Fault, InputError, Place
from ..files import check_folder, is_litter, read_bytes, replace_folder
from .inputs import Inputs, PackedInputs
from .summary import FORMAT, Summary
from .table_files import MAX_BYTES, TableFiles

if TYPE_CHECKING:
    import pandas as pd

SUMMARY, INPUTS, REPORT = "summary.json", "inputs.zip", "report.html"
_SUMMARY = TypeAdapter(Summary)
# Keys that summary.json has only where they say something.
_OPTIONAL = ("years", "adequacy", "left_out", "by", "parquet", "pathway")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Contents(Summary):
    """All that a folder of results holds."""

    tables: Mapping[str, "pd.DataFrame"]
    _inputs: Inputs | None = None


def files_of(folder: Path) -> set[Path]:
    """The files that belong to the results in a folder, if it holds any."""
    with suppress(InputError):
        tables = [name + info.suffix for name, info in _read_summary(folder).contents.items()]
        return {folder / name for name in (SUMMARY, INPUTS, REPORT, *tables)}
    return set()


def check_output(folder: Path) -> None:
    """Refuse a folder that cannot be written, or that holds anything but earlier results."""
    ours = files_of(folder)
    subfolders = {file.parent for file in ours}

    def owned(entry: Path) -> bool:
        if entry in subfolders and entry.is_dir():
            return all(is_litter(item) or owned(item) for item in entry.iterdir())
        return entry in ours and entry.is_file()

    check_folder(folder, owned)


def write_result(result: Contents, folder: Path) -> None:
    check_output(folder)
    with replace_folder(folder) as staged:
        write_files(result, staged)


def write_files(result: Contents, folder: Path) -> None:
    """Fill an empty folder. The summary comes last, so that half of it is never read as results."""
    from .sheets import write_sheet

    tables = result.tables
    for name, info in result.contents.items():
        path = folder / (name + info.suffix)
        path.parent.mkdir(exist_ok=True)
        with path.open("wb") as file:
            if isinstance(tables, TableFiles) and not tables.was_handed_out(name):
                tables.copy(name, file)
            else:
                write_sheet(file, tables[name], info)
    if result._inputs is not None:
        (folder / INPUTS).write_bytes(result._inputs.pack())
    # pydantic writes null for a number that is not finite, which JSON cannot hold.
    summary = _brief(json.loads(_SUMMARY.dump_json(result, fallback=str)))
    summary["contents"] = {name: _brief(info) for name, info in summary["contents"].items()}
    text = json.dumps({"format": FORMAT, **summary}, indent=2, ensure_ascii=False, allow_nan=False)
    (folder / SUMMARY).write_text(text + "\n", encoding="utf-8")


def _brief(entries: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if value or key not in _OPTIONAL}


def read_folder(folder: Path) -> dict[str, Any]:
    """The fields of `Contents`."""
    summary = _read_summary(folder)
    found = {item.name: getattr(summary, item.name) for item in fields(summary)}
    if summary.objective is not None:
        found["_inputs"] = PackedInputs(read_bytes(folder / INPUTS, MAX_BYTES), folder / INPUTS)
    return found | {"tables": TableFiles.in_folder(folder, summary.contents)}


def _read_summary(folder: Path) -> Summary:
    path = folder / SUMMARY

    def refuse(problem: str) -> InputError:
        return InputError(Fault(problem, Place(str(path))))

    try:
        if not path.exists():
            raise InputError(f"{folder} has no {SUMMARY}. Give a folder that `solve` wrote.")
        found = json.loads(read_bytes(path, MAX_BYTES))
    except (ValueError, RecursionError, OSError) as error:
        raise refuse(f"the file cannot be read as JSON ({error}). Solve the case again.") from None
    if not isinstance(found, dict) or "format" not in found:
        raise refuse("gtepdsl did not write this file. Give a folder that `solve` wrote.")
    if found["format"] != FORMAT:
        raise refuse(
            f"the format is {found['format']!r}, and this gtepdsl reads {FORMAT}. Upgrade."
        )
    try:
        summary = _SUMMARY.validate_python(found)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        raise refuse(f"{key}: {first['msg'].lower()}. Solve the case again.") from None
    for name in summary.contents:
        if not all(part.replace("-", "_").isidentifier() for part in PurePosixPath(name).parts):
            raise refuse(f"'{name}' is not the name of a table. Solve the case again.")
    return summary
