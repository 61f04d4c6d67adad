"""A run's progress on disk: a folder with a header, and a file of arrays for each iteration.

Each file appears whole or not at all, and none is rewritten, so a kill loses one iteration at most.
Each names the model that it is of.
"""

import hashlib
import io
import json
import re
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from ...compiler.model import Model
from ...data.dataset import Floats
from ...errors import Fault, InputError, Place
from ...files import check_folder, replace_folder, write_file
from ..solution import Iteration
from . import format1
from .history import Saver
from .master import KeptCut
from .operators import Operators
from .records import Earlier, Record, Records

FORMAT = 2
HEADER = "checkpoint.json"
OUR_FILES = re.compile(r"checkpoint\.json|iteration-\d+\.npz|\.iteration-\d+\.npz\.new-\w+")
START_ANEW = "Leave out --resume to start anew."
OTHER_INPUTS = "the checkpoint is of other inputs: the data, specs or flags differ."
CORRECTED = (
    "The checkpoint's cuts do not hold for this model, which has a family that was corrected "
    "since it was written. Its plan was taken as a start."
)


def has_checkpoint(folder: Path) -> bool:
    return (folder / HEADER).is_file()


def fingerprint(model: Model, method: str) -> str:
    """Of the mathematics and of the names that records use. A reworded spec leaves it as it is."""
    digest = hashlib.sha256(method.encode())

    def add(part: object) -> None:
        if isinstance(part, np.ndarray | float):
            digest.update(np.ascontiguousarray(part + 0.0, dtype="<f8").data)  # -0 is 0
        elif isinstance(part, csr_array):
            ordered = part.sorted_indices()  # which SciPy may do in place at any time
            for array in (ordered.indptr, ordered.indices, ordered.data):
                add(array)
        elif hasattr(part, "__dataclass_fields__"):
            for value in vars(part).values():
                add(value)

    patterns = dict.fromkeys(period.pattern for period in model.periods)
    for part in (model.master, model.integer, *patterns):
        add(part)
    names = {named.name for named in (*model.rows, *model.columns) if len(named.numbers)}
    for spans in (some for pattern in patterns for some in (pattern.rows, pattern.columns)):
        names |= {name for name, span in spans.items() if len(span.positions)}
    names |= {name for period in model.periods for name, _ in period.further.names}
    digest.update(" ".join(sorted(names)).encode())
    for period in model.periods:
        for piece in (period.further, period.further_cost, period.linked):
            add(piece)
    return digest.hexdigest()


class Checkpoint:
    """Of a model, or of the stages of a myopic run on it, which `stage` tells apart."""

    def __init__(self, folder: Path, model: Model, resume: bool, method: str = "") -> None:
        self.folder, self.resuming, self.stage = folder, resume, 0
        self._model, self._method = model, method
        self._inputs, self._count, self._format = "", 0, FORMAT
        self._has_begun = False
        check_folder(self.folder, lambda entry: bool(OUR_FILES.fullmatch(entry.name)))
        if resume:
            self._format = self._check_header()

    @property
    def inputs(self) -> str:
        self._inputs = self._inputs or fingerprint(self._model, self._method)
        return self._inputs

    def begin(self, model: Model, operators: Operators, notes: list[str]) -> Earlier | None:
        """What was stored, if the run resumes. Otherwise the checkpoint is emptied."""
        if not self.resuming:
            if not self._has_begun:
                with replace_folder(self.folder) as staged:
                    self._write_header(staged)
            self._has_begun = True
            return None
        if self._format == 1:
            return self._migrated(model, operators, notes)
        earlier, records = Earlier(), Records(model)
        with self._reading():
            for record in self._stored():
                if str(record["inputs"]) != self.inputs:
                    raise self._faulty("the file is of another run's inputs")
                if record["stage"] == self.stage:
                    records.read(record, operators, earlier)
        return earlier if earlier.iterations else None

    def saver(self, model: Model) -> Saver:
        records = Records(model)

        def save(iteration: Iteration, cuts: Sequence[KeptCut], plan: Floats | None) -> None:
            content = self._packed(records.write(iteration, cuts, plan))
            write_file(self._file(self._count + 1), content)
            self._count += 1

        return save

    def discard(self) -> None:
        """Remove the checkpoint, unless it is that of other inputs."""
        try:
            if self._check_header() != FORMAT:
                return
        except InputError:
            return
        (self.folder / HEADER).unlink()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _migrated(self, model: Model, operators: Operators, notes: list[str]) -> Earlier:
        if len(model.horizon.years) > 1:
            raise self._refusal(OTHER_INPUTS)
        with self._reading():
            earlier, fits = format1.migrate(self._stored(), model, operators)
        corrected = format1.has_rows(model, format1.CORRECTED | format1.ADDED)
        if not fits and (earlier.plan is None or not corrected):
            raise self._refusal(OTHER_INPUTS)
        notes += [] if fits else [CORRECTED]
        records = Records(model)
        with replace_folder(self.folder) as staged:
            self._write_header(staged)
            for number, iteration in enumerate(earlier.iterations, 1):
                is_last = number == len(earlier.iterations)
                record = records.write(
                    iteration, earlier.cuts * is_last, earlier.plan if is_last else None
                )
                (staged / self._file(number).name).write_bytes(self._packed(record))
        self._format, self._count = FORMAT, len(earlier.iterations)
        return earlier

    def _stored(self) -> Iterator[Record]:
        self._count = 0
        while (path := self._file(self._count + 1)).exists():
            with np.load(path, allow_pickle=False) as stored:
                yield dict(stored)
            self._count += 1

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError, EOFError, TypeError, LookupError, zipfile.BadZipFile):
            raise self._faulty("the file is damaged") from None

    def _packed(self, record: Record) -> bytes:
        content = io.BytesIO()
        np.savez(content, allow_pickle=False, inputs=self.inputs, stage=self.stage, **record)
        return content.getvalue()

    def _write_header(self, folder: Path) -> None:
        header = {"format": FORMAT, "inputs": self.inputs}
        (folder / HEADER).write_text(json.dumps(header) + "\n", encoding="utf-8")

    def _faulty(self, problem: str) -> InputError:
        """The error for the record that is being read."""
        message = f"{problem}. Delete it and any later ones, to resume from before it."
        return InputError(Fault(message, Place(str(self._file(self._count + 1)))))

    def _refusal(self, problem: str) -> InputError:
        return InputError(Fault(f"{problem} {START_ANEW}", Place(str(self.folder))))

    def _file(self, number: int) -> Path:
        return self.folder / f"iteration-{number:05}.npz"

    def _check_header(self) -> int:
        """The format. One of format 1 is told to be this model's by its cuts."""
        try:
            stored = json.loads((self.folder / HEADER).read_bytes())
            version, inputs = stored["format"], stored["inputs"]
        except FileNotFoundError:
            problem = "there is no checkpoint: the run has finished, or did not use Benders."
        except (OSError, ValueError, KeyError, TypeError):
            problem = "the checkpoint is damaged."
        else:
            if version not in (1, FORMAT):
                problem = f"the checkpoint has format {version}, which needs a newer gtepdsl."
            elif version == FORMAT and inputs != self.inputs:
                problem = OTHER_INPUTS
            else:
                return int(version)
        raise self._refusal(problem)
