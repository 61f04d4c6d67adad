"""The tables of a result, kept as their files and parsed on demand.

Most are held in memory as bytes, so that a later run in their folder cannot mix in. Hourly tables
of several years would not fit, and stay on disk.
"""

import io
import os
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from ..errors import Fault, InputError, Place
from ..files import read_bytes
from .summary import TableInfo

if TYPE_CHECKING:
    import pandas as pd

MAX_BYTES = 8 * 2**30


def stays_on_disk(info: TableInfo) -> bool:
    return info.is_hourly and bool(info.by)


@dataclass(frozen=True)
class DiskFile:
    """A file as it was at one time."""

    path: Path
    stamp: tuple[int, ...]
    keeper: object = None  # of a temporary folder, which lasts as long as this does

    @classmethod
    def at(cls, path: Path, keeper: object = None) -> "DiskFile":
        try:
            return cls(path.absolute(), _stamp(path.stat()), keeper)
        except OSError as error:
            message = f"cannot read the file: {error.strerror}."
            raise InputError(Fault(message, Place(str(path)))) from None

    def open(self) -> BinaryIO:
        try:
            file = self.path.open("rb")
        except OSError as error:
            problem = f"cannot read the file any more ({error.strerror})"
        else:
            if _stamp(os.fstat(file.fileno())) == self.stamp:
                return file
            file.close()
            problem = "the file has changed since these results were read"
        message = f"{problem}. If a later run has replaced them, read the folder again."
        raise InputError(Fault(message, Place(str(self.path))))

    def __reduce__(self) -> tuple[Any, ...]:
        """A temporary file would not outlast its process, so it travels as its content."""
        if self.keeper is None:
            return DiskFile, (self.path, self.stamp)
        with self.open() as file:
            return bytes, (file.read(),)


def _stamp(status: os.stat_result) -> tuple[int, ...]:
    return status.st_ino, status.st_size, status.st_mtime_ns


class TableFiles(Mapping[str, "pd.DataFrame"]):
    def __init__(
        self,
        contents: Mapping[str, TableInfo],
        files: Mapping[str, bytes | DiskFile],
        folder: Path = Path(),
    ) -> None:
        self._contents = contents
        self._files = files
        self._folder = folder
        self._parsed: dict[str, pd.DataFrame] = {}

    @classmethod
    def in_folder(cls, folder: Path, contents: Mapping[str, TableInfo]) -> "TableFiles":
        files: dict[str, bytes | DiskFile] = {}
        for name, info in contents.items():
            path = folder / (name + info.suffix)
            files[name] = DiskFile.at(path) if stays_on_disk(info) else read_bytes(path, MAX_BYTES)
        return cls(contents, files, folder)

    def __getitem__(self, name: str) -> "pd.DataFrame":
        if stays_on_disk(self._contents[name]):
            return self._parse(name)
        if name not in self._parsed:
            self._parsed[name] = self._parse(name)
        return self._parsed[name]

    def part(self, name: str, labels: Mapping[str, str]) -> "pd.DataFrame":
        """The rows of one stage or future, without those columns. Nothing large is kept."""
        info = self._contents[name]
        only = {key: labels[key] for key in info.by}
        if info.is_hourly and name not in self._parsed:
            return self._parse(name, only)
        table = self[name]
        for key, label in only.items():
            table = table[table.index.get_level_values(key) == label]
        if not only:
            return table
        if len(only) == len(info.index):
            return table.reset_index(drop=True)
        return table.droplevel(list(only))

    def was_handed_out(self, name: str) -> bool:
        """Whether its DataFrame is kept, and so may have been changed."""
        return name in self._parsed

    def copy(self, name: str, target: BinaryIO) -> None:
        with self._open(name) as file:
            shutil.copyfileobj(file, target)

    def _parse(self, name: str, only: Mapping[str, str] | None = None) -> "pd.DataFrame":
        from .sheets import parse_sheet

        info = self._contents[name]
        with self._open(name) as file:
            return parse_sheet(file, info, self._folder / (name + info.suffix), only)

    def _open(self, name: str) -> BinaryIO:
        file = self._files[name]
        return io.BytesIO(file) if isinstance(file, bytes) else file.open()

    def __contains__(self, name: object) -> bool:
        return name in self._contents

    def __iter__(self) -> Iterator[str]:
        return iter(self._contents)

    def __len__(self) -> int:
        return len(self._contents)

    def __repr__(self) -> str:
        return f"<tables {', '.join(self)}>"
