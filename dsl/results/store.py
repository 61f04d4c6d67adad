"""A folder of results: written whole or not at all, and read back."""

import json
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import fields
from os import PathLike
from pathlib import Path, PurePosixPath

import pandas as pd
from pydantic import TypeAdapter, ValidationError

from ..errors import Fault, InputError, Place
from ..files import check_folder, is_litter, read_bytes, replace_folder
from .inputs import PackedInputs
from .result import Result, inputs_of
from .sheets import parse_sheet, write_sheet
from .summary import FORMAT, Summary, TableInfo

SUMMARY, INPUTS, REPORT = "summary.json", "inputs.zip", "report.html"
_MAX_BYTES = 8 * 2**30
_WRITERS = 4
_SUMMARY = TypeAdapter(Summary)


def check_output(folder: Path) -> None:
    """Refuse a folder that cannot be written, or that holds anything but earlier results."""
    ours = set()
    with suppress(InputError):
        tables = _read_summary(folder).contents
        ours = {folder / name for name in (SUMMARY, INPUTS, REPORT, *(f"{t}.csv" for t in tables))}
    subfolders = {file.parent for file in ours}

    def owned(entry: Path) -> bool:
        if entry in subfolders and entry.is_dir():
            return all(is_litter(item) or owned(item) for item in entry.iterdir())
        return entry in ours and entry.is_file()

    check_folder(folder, owned)


def write_result(result: Result, folder: Path) -> None:
    check_output(folder)
    with replace_folder(folder) as staged:
        write_files(result, staged)


def write_files(result: Result, staged: Path) -> None:
    """Fill an empty folder. The summary comes last, so that half of it is never read as results."""
    tables = [result.tables[name] for name in result.contents]
    paths = [staged / f"{name}.csv" for name in result.contents]
    for path in paths:
        path.parent.mkdir(exist_ok=True)
    with ThreadPoolExecutor(_WRITERS) as pool:  # Arrow writes without the GIL
        list(pool.map(write_sheet, paths, tables, result.contents.values()))
    if result.objective is not None:
        (staged / INPUTS).write_bytes(inputs_of(result).pack())
    # pydantic writes null for a number that is not finite, which JSON cannot hold.
    summary = {"format": FORMAT, **json.loads(_SUMMARY.dump_json(result, fallback=str))}
    text = json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False)
    (staged / SUMMARY).write_text(text + "\n", encoding="utf-8")


def read_result(folder: str | PathLike[str]) -> Result:
    """The results that `gtepdsl solve` or `Result.write` put in a folder."""
    folder = Path(folder)
    summary = _read_summary(folder)
    inputs = None
    if summary.objective is not None:
        inputs = PackedInputs(read_bytes(folder / INPUTS, _MAX_BYTES), folder / INPUTS)
    values = {item.name: getattr(summary, item.name) for item in fields(summary)}
    return Result(**values, tables=_StoredTables(folder, summary.contents), _inputs=inputs)


def _read_summary(folder: Path) -> Summary:
    path = folder / SUMMARY

    def refuse(problem: str) -> InputError:
        return InputError(Fault(problem, Place(str(path))))

    try:
        if not path.exists():
            raise InputError(f"{folder} has no {SUMMARY}. Give a folder that `solve` wrote.")
        found = json.loads(read_bytes(path, _MAX_BYTES))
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


class _StoredTables(Mapping[str, pd.DataFrame]):
    """Files are read at once, so that a later run in the folder cannot mix in; parsing waits."""

    def __init__(self, folder: Path, contents: Mapping[str, TableInfo]) -> None:
        self._folder = folder
        self._contents = contents
        self._unparsed = {name: read_bytes(folder / f"{name}.csv", _MAX_BYTES) for name in contents}
        self._parsed: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._parsed:
            path = self._folder / f"{name}.csv"
            self._parsed[name] = parse_sheet(self._unparsed[name], self._contents[name], path)
            del self._unparsed[name]
        return self._parsed[name]

    def __contains__(self, name: object) -> bool:
        return name in self._contents

    def __iter__(self) -> Iterator[str]:
        return iter(self._contents)

    def __len__(self) -> int:
        return len(self._contents)

    def __repr__(self) -> str:
        return f"<tables {', '.join(self)}>"
