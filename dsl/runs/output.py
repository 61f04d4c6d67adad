"""A run's folder of results: held while it solves, and filled at the end come what may."""

import itertools
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files import INNER_CHECKPOINT, OccupiedError, can_write, lock_folder, replace_folder
from ..results.result import Result
from ..results.store import check_output, write_files


class LandingWarning(UserWarning):
    """The folder of results changed during the run, or could not be written."""


@contextmanager
def claim(out: Path | None) -> Iterator[None]:
    """Refuse a folder that is unfit or in use, and hold it and its checkpoint for this run."""
    if out is None:
        yield
        return
    check_output(out)
    with lock_folder(out):
        yield


def checkpoint_folder(out: Path) -> Path:
    """DIR.checkpoint beside the results, or a folder among them where that cannot be written."""
    out = out.resolve()
    beside, inside = out.parent / f"{out.name}.checkpoint", out / INNER_CHECKPOINT
    return inside if inside.is_dir() or not can_write(beside) else beside


def land(result: Result, out: Path) -> Result:
    """Write the results to `out`, or else wherever they can go. Returns them with their `folder`.

    Where no disk takes them, that is None: the caller still has them in memory.
    """
    strays: list[str] = []

    def find_strays() -> list[str]:
        try:
            check_output(out)
        except OccupiedError as error:
            strays.extend(error.names)
        return strays

    try:
        with replace_folder(out, spare=find_strays) as staged:
            write_files(result, staged)
    except InputError as error:
        folder = _write_elsewhere(result, out)
        where = f"The results are in {folder} instead." if folder else "No other folder took them."
        return _noted(replace(result, folder=folder), f"{error} {where}")
    result = replace(result, folder=out)
    if not strays:
        return result
    return _noted(
        result,
        f"The results are in {out}, beside what appeared there during the run: "
        f"{', '.join(strays)}. Move that away before another run into this folder.",
    )


def _write_elsewhere(result: Result, out: Path) -> Path | None:
    for parent in _refuges(out):
        folder = None
        try:
            folder = _new_folder(parent, out.resolve().name[:100])
            write_files(result, folder)
        except (OSError, InputError):
            if folder:
                shutil.rmtree(folder, ignore_errors=True)
        else:
            return folder
    return None


def _refuges(out: Path) -> Iterator[Path]:
    """Nearest first. The later ones may lie on another disk."""
    yield out.resolve().parent
    yield out
    for find in (Path.cwd, Path.home, tempfile.gettempdir):
        with suppress(OSError, RuntimeError):
            yield Path(find())


def _new_folder(parent: Path, name: str) -> Path:
    folders = (parent / f"{name}-{number}" for number in itertools.count(2))
    while True:
        with suppress(FileExistsError):
            folder = next(folders)
            folder.mkdir()
            return folder


def _noted(result: Result, note: str) -> Result:
    warnings.warn(note, LandingWarning, stacklevel=2)
    return replace(result, notes=(*result.notes, note))
