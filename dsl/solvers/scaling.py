"""Brings a program's numbers near 1, so that a solver's absolute tolerances mean the same in any
units. All factors are powers of two, which lose no precision."""

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np
from scipy.sparse import csr_array

from ..compiler.program import LinearProgram
from ..data.dataset import Bools, Floats

# What a typical quantity and a typical cost come to. Larger gives more digits at HiGHS's
# tolerances, but leaves less room above for the rounding errors of large values.
TYPICAL = 16.0

Scalable = TypeVar("Scalable", bound=LinearProgram)


def power_of_two(values: Floats | float) -> Floats:
    return np.asarray(np.exp2(np.round(np.log2(values))))


def typical(values: Floats, otherwise: float = 1.0) -> float:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.median(sizes)) if sizes.size else otherwise


def money_for(cost: Floats, sizes: Floats) -> float:
    return float(power_of_two(typical(cost * sizes, TYPICAL) / TYPICAL))


def largest_terms(matrix: csr_array, sizes: Floats) -> Floats:
    """For each row, with each column at its size; 0 for an empty row."""
    largest = np.zeros(matrix.shape[0])
    filled = np.diff(matrix.indptr) > 0
    if filled.any():
        terms = np.abs(matrix.data) * sizes[matrix.indices]
        largest[filled] = np.maximum.reduceat(terms, matrix.indptr[:-1][filled])
    return largest


def row_sizes(largest: Floats, lower: Floats, upper: Floats) -> Floats:
    """An empty row is measured by its limit."""
    limits = np.abs(np.where(np.isfinite(upper), upper, lower))
    sizes = np.where(largest > 0, largest, limits)
    return power_of_two(np.where((sizes > 0) & np.isfinite(sizes), sizes, 1.0))


def rescaled(matrix: csr_array, rows: Floats, columns: Floats) -> csr_array:
    matrix.sum_duplicates()  # now, since SciPy would later sort the shared indices in place
    data = matrix.data * columns[matrix.indices] / np.repeat(rows, np.diff(matrix.indptr))
    return csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)


@dataclass(frozen=True)
class Scaled(Generic[Scalable]):
    """A scaled program, and the size of one unit of each of its columns and rows, and of cost."""

    program: Scalable
    columns: Floats
    rows: Floats
    money: float

    def duals(self, duals: Floats) -> Floats:
        return duals * self.money / self.rows


def scale(program: Scalable, sizes: Floats, money: float, integer: Bools) -> Scaled[Scalable]:
    """Whole numbers keep their unit, so that they stay whole."""
    rows = row_sizes(largest_terms(program.matrix, sizes), program.row_lower, program.row_upper)
    columns = np.where(integer, 1.0, sizes)
    scaled = replace(
        program,
        matrix=rescaled(program.matrix, rows, columns),
        row_lower=program.row_lower / rows,
        row_upper=program.row_upper / rows,
        lower=program.lower / columns,
        upper=program.upper / columns,
        cost=program.cost * columns / money,
        offset=program.offset / money,
    )
    return Scaled(scaled, columns, rows, money)
