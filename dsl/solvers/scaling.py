"""Brings a program's numbers near 1, so that a solver's absolute tolerances mean the same for a
village as for a continent. All factors are powers of two, which lose no precision."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ..compiler.program import Program
from ..data.dataset import Floats
from .solution import Solution

TYPICAL_QUANTITY = 16.0
TYPICAL_COST = 16.0


def power_of_two(values: Floats | float) -> Floats:
    return np.asarray(np.exp2(np.round(np.log2(values))))


def _typical(values: Floats, quantile: float, otherwise: float) -> float:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.quantile(sizes, quantile)) if sizes.size else otherwise


def row_sizes(matrix: csr_array) -> Floats:
    """The geometric mean of each row's largest and smallest coefficient; 1 for an empty row."""
    sizes = np.ones(matrix.shape[0])
    filled = np.diff(matrix.indptr) > 0
    if filled.any():
        magnitudes, starts = np.abs(matrix.data), matrix.indptr[:-1][filled]
        largest = np.maximum.reduceat(magnitudes, starts)
        smallest = np.maximum(np.minimum.reduceat(magnitudes, starts), largest * 1e-2)
        sizes[filled] = np.sqrt(largest * smallest)
    return sizes


@dataclass(frozen=True)
class Scaling:
    """The size of one scaled unit of each column, of each row, and of cost."""

    columns: Floats
    rows: Floats
    money: float

    def restore(self, solution: Solution) -> Solution:
        objective, bound = solution.objective, solution.lower_bound
        return replace(
            solution,
            objective=None if objective is None else objective * self.money,
            lower_bound=None if bound is None else bound * self.money,
            values=None if solution.values is None else solution.values * self.columns,
            duals=None if solution.duals is None else solution.duals * self.money / self.rows,
        )


def scale(program: Program) -> tuple[Program, Scaling]:
    matrix = program.matrix
    rows = power_of_two(row_sizes(matrix))
    limits = np.where(np.isfinite(program.row_upper), program.row_upper, program.row_lower) / rows
    fixed = program.row_lower == program.row_upper
    # Equations carry real quantities, whereas a limit may be a huge number that stands for none.
    typical = _typical(limits[fixed], 0.5, _typical(limits, 0.5, TYPICAL_QUANTITY))
    quantity = float(power_of_two(typical / TYPICAL_QUANTITY))
    money = quantity * float(power_of_two(_typical(program.cost, 0.5, TYPICAL_COST) / TYPICAL_COST))
    columns = np.where(program.integer, 1.0, quantity)
    rows = rows * quantity
    data = matrix.data * columns[matrix.indices] / np.repeat(rows, np.diff(matrix.indptr))
    scaled = replace(
        program,
        matrix=csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape),
        row_lower=program.row_lower / rows,
        row_upper=program.row_upper / rows,
        lower=program.lower / columns,
        upper=program.upper / columns,
        cost=program.cost * columns / money,
        offset=program.offset / money,
    )
    return scaled, Scaling(columns, rows, money)
