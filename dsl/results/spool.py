"""Gathers each table's years as they come, and names the tables."""

import io
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from ..language.formulation import Formulation
from .selection import PRECEDENCE, wanted_name
from .sheets import SheetWriter
from .summary import TableInfo
from .table_files import DiskFile, TableFiles, stays_on_disk

_ROOM = 2 * 2**30  # bytes: enough for some hundred years of 3 million rows


class _Scratch:
    """A temporary folder that goes when nothing refers to it any more."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix=".gtepdsl-", dir=_place_with_room()))
        weakref.finalize(self, _remove, self.path, os.getpid())


def _place_with_room() -> str:
    """On clusters the folder for temporary files is often small."""
    places = tempfile.gettempdir(), os.path.expanduser("~")  # noqa: PTH111
    for place in places:
        if os.access(place, os.W_OK) and shutil.disk_usage(place).free > _ROOM:
            return place
    return places[0]


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # a forked process has only a copy of the result
        shutil.rmtree(folder, ignore_errors=True)


@dataclass(frozen=True)
class _Sheet:
    info: TableInfo
    file: BinaryIO
    writer: SheetWriter


class Spool:
    def __init__(self, formulation: Formulation, parquet: bool) -> None:
        self._formulation = formulation
        self._parquet = parquet
        self._sheets: dict[tuple[str, str], _Sheet] = {}
        self._scratch: _Scratch | None = None

    def add(self, table: pd.DataFrame, info: TableInfo, labels: Mapping[str, str]) -> None:
        """Append one year's rows, which lack the columns of `info.by`."""
        key = info.kind, info.of
        if key not in self._sheets:
            parquet = self._parquet and info.is_hourly
            whole = replace(info, index=(*info.by, *info.index), parquet=parquet)
            file: BinaryIO = io.BytesIO()
            if stays_on_disk(whole):
                self._scratch = self._scratch or _Scratch()
                file = (self._scratch.path / str(len(self._sheets))).open("wb")
            self._sheets[key] = _Sheet(whole, file, SheetWriter(file, whole))
        self._sheets[key].writer.append(table, [labels[name] for name in info.by])

    def finish(self) -> tuple[dict[str, TableInfo], TableFiles]:
        contents, files = {}, dict[str, bytes | DiskFile]()
        for name, sheet in _named(self._formulation, self._sheets.values()):
            sheet.writer.close()
            contents[name] = sheet.info
            if isinstance(sheet.file, io.BytesIO):
                files[name] = sheet.file.getvalue()
            else:
                sheet.file.close()
                files[name] = DiskFile.at(Path(sheet.file.name), self._scratch)
        return contents, TableFiles(contents, files)

    def abandon(self) -> None:
        for sheet in self._sheets.values():
            for part in (sheet.writer, sheet.file):
                with suppress(OSError, ValueError):
                    part.close()
        if self._scratch:
            shutil.rmtree(self._scratch.path, ignore_errors=True)


def _named(formulation: Formulation, sheets: Iterable[_Sheet]) -> Iterator[tuple[str, _Sheet]]:
    """File names that differ in more than letter case, which some disks ignore."""

    def rank(sheet: _Sheet) -> int:
        kind = sheet.info.kind
        return PRECEDENCE.index(kind) if kind in PRECEDENCE else len(PRECEDENCE)

    taken = set()
    for sheet in sorted(sheets, key=rank):
        info = sheet.info
        in_subfolder = f"{info.kind}s/{info.of}"
        name, count = wanted_name(formulation, info.kind, info.of), 0
        while name.casefold() in taken:
            count += 1
            name = in_subfolder if count == 1 else f"{in_subfolder}-{count}"
        taken.add(name.casefold())
        yield name, sheet
