"""Hold equal data once, however many years have it."""

import hashlib
from typing import Any

from numpy.typing import NDArray

from ..dataset import Dataset
from ..evaluating.grids import compact


class SharedArrays:
    """Makes equal arrays of a parameter one object, so that `is` tells what differs by year."""

    def __init__(self) -> None:
        self._arrays: dict[tuple[str, bytes], NDArray[Any]] = {}
        self._digests: dict[int, bytes] = {}  # by identity, of the arrays held above
        self._members: dict[tuple[str, ...], tuple[str, ...]] = {}

    def share(self, dataset: Dataset) -> Dataset:
        values = {}
        for name, array in dataset.values.items():
            digest = self.digest(array)
            values[name] = self._arrays.setdefault((name, digest), array)
            self._digests[id(values[name])] = digest
        members = {
            base: self._members.setdefault(names, names) for base, names in dataset.members.items()
        }
        return Dataset(members, values, dataset.steps)

    def digest(self, array: NDArray[Any]) -> bytes:
        if id(array) in self._digests:
            return self._digests[id(array)]
        distinct = compact(array)
        digest = hashlib.sha256(f"{array.shape}{distinct.shape}{array.dtype}".encode())
        digest.update(distinct.tobytes())
        return digest.digest()
