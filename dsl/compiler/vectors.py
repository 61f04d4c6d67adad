"""A vector or a matrix for each of many periods, kept as what they share and where they differ."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ..data.dataset import Bools, Floats, Ints


@dataclass(frozen=True)
class Vectors:
    common: Floats  # 0 at the places where they differ
    places: Ints
    values: Floats  # a line for each place, and a column for each vector

    @classmethod
    def alike(cls, common: Floats, count: int) -> "Vectors":
        return cls(common, np.empty(0, dtype=np.int64), np.empty((0, count)))

    @classmethod
    def joined(cls, parts: Sequence["Vectors"], count: int) -> "Vectors":
        parts = [cls.alike(np.empty(0), count), *parts]
        starts = np.cumsum([0, *(len(part.common) for part in parts)])
        return cls(
            np.concatenate([part.common for part in parts]),
            np.concatenate([part.places + at for part, at in zip(parts, starts, strict=False)]),
            np.concatenate([part.values for part in parts]),
        )

    def __getitem__(self, number: int) -> Floats:
        if not len(self.places):
            return self.common
        vector = self.common.copy()
        vector[self.places] = self.values[:, number]
        return vector

    def taken(self, kept: Ints) -> "Vectors":
        line = np.full(len(self.common), -1)
        line[self.places] = np.arange(len(self.places))
        places = np.flatnonzero(line[kept] >= 0)
        return Vectors(self.common[kept], places, self.values[line[kept][places]])

    def added_up(self, targets: Ints, length: int) -> "Vectors":
        """Vectors of a length, to whose entries `targets` these are added."""
        common = np.bincount(targets, self.common, length).astype(float)
        places, lines = np.unique(targets[self.places], return_inverse=True)
        entries = (np.ones(len(lines)), (lines, np.arange(len(lines))))
        values = csr_array(entries, shape=(len(places), len(lines))) @ self.values
        values += common[places, None]
        common[places] = 0
        return Vectors(common, places, values)

    def ever_nonzero(self) -> Bools:
        found = self.common != 0
        found[self.places] = self.values.any(axis=1)
        return np.asarray(found)

    def are_finite(self) -> bool:
        return bool(np.isfinite(self.common).all() and np.isfinite(self.values).all())


@dataclass(frozen=True)
class Matrices:
    """Sparse matrices of one pattern. An entry may be 0 in some of them."""

    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    entries: Vectors
    width: int

    @classmethod
    def of_terms(
        cls, rows: Ints, columns: Ints, coefficients: Vectors, shape: tuple[int, int]
    ) -> "Matrices":
        width = max(shape[1], 1)
        cells, targets = np.unique(rows * width + columns, return_inverse=True)
        entries = coefficients.added_up(targets, len(cells))
        used = np.flatnonzero(entries.ever_nonzero())
        rows, columns = np.divmod(cells[used], width)
        starts = np.searchsorted(rows, np.arange(shape[0] + 1))
        return cls(starts.astype(np.int32), columns.astype(np.int32), entries.taken(used), shape[1])

    def __getitem__(self, number: int) -> csr_array:
        shape = (len(self.starts) - 1, self.width)
        return csr_array((self.entries[number], self.columns, self.starts), shape=shape)

    @property
    def filled(self) -> Bools:
        return np.diff(self.starts) > 0

    def rows(self, kept: Bools) -> "Matrices":
        counts = np.diff(self.starts)
        terms = np.flatnonzero(np.repeat(kept, counts))
        starts = np.append(0, np.cumsum(counts[kept])).astype(np.int32)
        return Matrices(starts, self.columns[terms], self.entries.taken(terms), self.width)
