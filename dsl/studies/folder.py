"""A study's folder: a folder of results for each plan, a table, a page, and `study.json`.

Each file appears whole as soon as it is known, so a study that is killed can be resumed.
"""

import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from ..errors import Fault, InputError, Place
from ..files import check_folder, is_litter, lock_folder, read_bytes, write_file
from ..results.store import REPORT, check_output
from ..solvers.benders.checkpoint import OUR_FILES
from ..solvers.solution import Status

RECORD = "study.json"
RANGES, PLANS, SWEEP = "ranges.csv", "plans.csv", "sweep.csv"
_FILES = (RECORD, REPORT, RANGES, PLANS, SWEEP)
_CHECKPOINT, _LONGEST_NAME, _MAX_BYTES = ".checkpoint", 60, 100_000_000


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class PlanRecord(_Strict):
    cost: float
    values: list[float]  # one for each quantity


class EndRecord(_Strict):
    bound: float | None = None
    done: bool = False


class Record(_Strict):
    """What `study.json` holds. Plans and ends are known by the names of their folders."""

    format: Literal[1] = 1
    study: Literal["explore", "sweep"]
    inputs: str  # a hash of all that a resumed study must share
    status: Status = Status.INTERRUPTED
    folders: list[str]
    notes: list[str] = []
    lower_bound: float | None = None  # on the least cost
    objective: float | None = None
    plans: dict[str, PlanRecord] = {}
    ends: dict[str, EndRecord] = {}

    @field_validator("folders")
    @classmethod
    def _are_plain_names(cls, names: list[str]) -> list[str]:
        if any(name != _plain(name) for name in names):
            raise ValueError("a name is not that of a folder")
        return names


def _plain(name: str) -> str:
    return re.sub(r"[^\w+=.-]|^[.-]|\.$", "_", name) or "_"


def folder_names(names: Iterable[str]) -> list[str]:
    """Names that any file system takes, and tells apart."""
    taken, found = set(_FILES), []
    for name in names:
        stem = _plain(name[:_LONGEST_NAME].replace(_CHECKPOINT, "_checkpoint"))
        candidate, count = stem, 1
        while candidate.casefold() in taken:
            count += 1
            candidate = f"{stem}_{count}"
        taken.add(candidate.casefold())
        found.append(candidate)
    return found


class StudyFolder:
    def __init__(self, path: Path, record: Record) -> None:
        self.path, self.record = path, record

    def checkpoint(self, name: str) -> Path:
        return self.path / f"{name}{_CHECKPOINT}"

    def save(self) -> None:
        write_file(self.path / RECORD, self.record.model_dump_json(indent=2) + "\n")


@contextmanager
def open_study(path: Path | None, new: Record, resume: bool) -> Iterator[StudyFolder | None]:
    """Hold the folder. Unless the study resumes, an earlier one in it is removed."""
    if path is None:
        if resume:
            raise InputError("To resume, give the folder of the study that was stopped.")
        yield None
        return
    check_folder(path, lambda _: True)
    with lock_folder(path):
        old = _read(path / RECORD) if (path / RECORD).exists() else None
        if resume:
            folder = StudyFolder(path, _resumed(path, old, new))
        else:
            _clear(path, old.folders if old else None)
            folder = StudyFolder(path, new)
        folder.save()
        yield folder


def _read(file: Path) -> Record:
    try:
        return Record.model_validate_json(read_bytes(file, _MAX_BYTES))
    except ValidationError as error:
        is_newer = any(one["loc"] == ("format",) for one in error.errors())
        problem = "needs a newer gtepdsl" if is_newer else "is damaged, or is not a study of ours"
        message = f"the file {problem}. Give another folder."
        raise InputError(Fault(message, Place(str(file)))) from None


def _resumed(path: Path, old: Record | None, new: Record) -> Record:
    if old is None:
        problem = "there is no study to resume."
    elif (old.study, old.inputs) != (new.study, new.inputs):
        problem = "the study is of other inputs: the data, specs or flags differ."
    else:
        for name in set(new.folders) - set(old.folders):
            check_folder(path / name)
        return old.model_copy(update={"folders": [*dict.fromkeys(old.folders + new.folders)]})
    raise InputError(Fault(f"{problem} Leave out --resume to start anew.", Place(str(path))))


def _clear(path: Path, folders: Sequence[str] | None) -> None:
    """`folders` are those of the study that is there, if one is."""
    ours: list[Path] = []

    def owned(entry: Path) -> bool:
        if folders is not None and not entry.is_symlink() and _is_ours(entry, folders):
            ours.append(entry)
        return entry in ours

    check_folder(path, owned)
    try:
        for entry in ours:
            if entry.is_dir():
                shutil.rmtree(entry)
            elif entry.name != RECORD:  # which vouches for the rest until it is replaced
                entry.unlink()
    except OSError as error:
        raise InputError(f"Cannot clear {path}: {error.strerror}.") from None


def _is_ours(entry: Path, folders: Sequence[str]) -> bool:
    if entry.name in _FILES:
        return entry.is_file()
    if entry.name in folders:
        with suppress(InputError):
            check_output(entry)
            return True
    return (
        entry.name.removesuffix(_CHECKPOINT) in folders
        and entry.name.endswith(_CHECKPOINT)
        and entry.is_dir()
        and all(is_litter(file) or OUR_FILES.fullmatch(file.name) for file in entry.iterdir())
    )
