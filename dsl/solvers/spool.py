"""Keeps arrays in a temporary file, so that thousands of periods need not be in memory."""

import tempfile
import threading
import weakref
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Floats
from ..errors import SolverError

IN_MEMORY = 4_000_000  # bytes; a small model never touches the disk


class Spool:
    """The file goes when nothing refers to its arrays any more."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(IN_MEMORY)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def put(self, vector: Floats) -> "Stored":
        """Only what is not 0 is written."""
        places = np.flatnonzero(vector).astype(np.int32)
        return self.put_sparse(places, vector[places], len(vector))

    def put_sparse(self, places: NDArray[Any], values: Floats, length: int) -> "Stored":
        with self._lock:
            try:
                start = self._file.seek(0, 2)
                self._file.write(values.tobytes() + places.astype(np.int32).tobytes())
                self._file.flush()
            except OSError as error:
                raise SolverError(
                    f"Cannot write to {tempfile.gettempdir()}: {error.strerror}. "
                    "Set TMPDIR to a folder with more room."
                ) from error
        return Stored(self, start, len(places), length)

    def read(self, start: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(start)
            return self._file.read(size)


@dataclass(frozen=True)
class Stored:
    spool: Spool
    start: int
    count: int
    length: int

    def sparse(self) -> tuple[NDArray[np.int32], Floats]:
        data = self.spool.read(self.start, 12 * self.count)
        places = np.frombuffer(data, np.int32, offset=8 * self.count)
        return places, np.frombuffer(data, np.float64, self.count)

    def load(self) -> Floats:
        vector = np.zeros(self.length)
        places, values = self.sparse()
        vector[places] = values
        return vector


class Loading(Sequence[Floats]):
    def __init__(self, stored: Sequence[Stored]) -> None:
        self._stored = stored

    def __len__(self) -> int:
        return len(self._stored)

    @overload
    def __getitem__(self, at: int) -> Floats: ...
    @overload
    def __getitem__(self, at: slice) -> "Loading": ...
    def __getitem__(self, at: int | slice) -> "Floats | Loading":
        return Loading(self._stored[at]) if isinstance(at, slice) else self._stored[at].load()
