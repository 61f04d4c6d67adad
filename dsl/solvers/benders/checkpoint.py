"""A run's progress on disk: a folder with a header, and a file of arrays for each iteration.

Each file appears whole or not at all, and none is rewritten, so a kill loses one iteration at most.
"""

import hashlib
import io
import json
import re
import shutil
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...compiler.program import Program
from ...errors import Fault, InputError, Place
from ...files import check_folder, replace_folder, write_file

FORMAT = 1
HEADER = "checkpoint.json"
OUR_FILES = re.compile(r"checkpoint\.json|iteration-\d+\.npz|\.iteration-\d+\.npz\.new-\w+")
START_ANEW = "Leave out --resume to start anew."

Record = Mapping[str, NDArray[Any]]


def has_checkpoint(folder: Path) -> bool:
    return (folder / HEADER).is_file()


def _fingerprint(program: Program) -> str:
    """Stands for the mathematics alone, so that a reworded spec leaves the cuts valid."""
    digest = hashlib.sha256(repr(float(program.offset)).encode())
    matrix = program.matrix
    for places in (matrix.indptr, matrix.indices, program.row_period, program.column_period):
        digest.update(places.astype("<i4", copy=False).data)
    bounds = (program.row_lower, program.row_upper, program.lower, program.upper)
    for numbers in (matrix.data, *bounds, program.cost, program.integer):
        digest.update(np.ascontiguousarray(numbers).data)
    return digest.hexdigest()


class Checkpoint:
    """The checkpoint of a program."""

    def __init__(self, folder: Path, program: Program, resume: bool) -> None:
        self.folder = folder
        self.resuming = resume
        self._header = {"format": FORMAT, "inputs": _fingerprint(program)}
        self._count = 0
        check_folder(self.folder, lambda entry: bool(OUR_FILES.fullmatch(entry.name)))
        if resume:
            self._check_header()

    def begin(self) -> Iterator[Record]:
        """What was stored, if the run resumes. Otherwise the checkpoint is emptied."""
        if not self.resuming:
            with replace_folder(self.folder) as staged:
                (staged / HEADER).write_text(json.dumps(self._header) + "\n", encoding="utf-8")
        while (path := self._file(self._count + 1)).exists():
            try:
                with np.load(path, allow_pickle=False) as stored:
                    record = dict(stored)
            except (OSError, ValueError, EOFError, TypeError, zipfile.BadZipFile):
                raise self.damaged() from None
            yield record
            self._count += 1

    def append(self, record: Record) -> None:
        content = io.BytesIO()
        np.savez(content, allow_pickle=False, **record)
        write_file(self._file(self._count + 1), content.getvalue())
        self._count += 1

    def damaged(self) -> InputError:
        """The error for the record that is being read."""
        message = "the file is damaged. Delete it and any later ones, to resume from before it."
        return InputError(Fault(message, Place(str(self._file(self._count + 1)))))

    def discard(self) -> None:
        """Remove the checkpoint, unless it is that of other inputs."""
        try:
            self._check_header()
        except InputError:
            return
        (self.folder / HEADER).unlink()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _file(self, number: int) -> Path:
        return self.folder / f"iteration-{number:05}.npz"

    def _check_header(self) -> None:
        path = self.folder / HEADER
        try:
            stored = json.loads(path.read_bytes())
            version, inputs = stored["format"], stored["inputs"]
        except FileNotFoundError:
            problem = "there is no checkpoint: the run has finished, or did not use Benders."
        except (OSError, ValueError, KeyError, TypeError):
            problem = "the checkpoint is damaged."
        else:
            if version != FORMAT:
                problem = f"the checkpoint has format {version}, which needs a newer gtepdsl."
            elif inputs != self._header["inputs"]:
                problem = "the checkpoint is of other inputs: the data, specs or flags differ."
            else:
                return
        raise InputError(Fault(f"{problem} {START_ANEW}", Place(str(self.folder))))
