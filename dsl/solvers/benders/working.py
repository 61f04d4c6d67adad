"""The part of a block that HiGHS is given: the columns that can move, and the rows that matter."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ...compiler.periods import Block
from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats, Ints
from .. import highs as hs
from ..clock import Clock
from ..options import OptionValue
from . import tuning

OPTIMALITY = 1e-7  # HiGHS's own tolerance on a dual's sign
UNKNOWN, BASIC, AT_LOWER, AT_UPPER = range(4)
_KINDS = highspy.HighsBasisStatus
_STATUS = np.array([_KINDS.kLower, _KINDS.kBasic, _KINDS.kLower, _KINDS.kUpper], dtype=object)


@dataclass
class Basis:
    """A status for each row and column of a block. A row that HiGHS never held has none."""

    rows: NDArray[np.int8]
    columns: NDArray[np.int8]
    free: Bools  # the columns that could move at the plan
    has_sparse_inverse: bool = False

    @classmethod
    def copy_of(cls, basis: "Basis | None", block: Block) -> "Basis":
        if basis is not None:
            return deepcopy(basis)
        rows, columns = (np.zeros(count, dtype=np.int8) for count in block.own.shape)
        return cls(rows, columns, np.zeros(len(columns), dtype=bool))

    def keep_to(self, free: Bools, dying: Bools) -> None:
        """Forget the columns that can no longer move, and the rows that read only those."""
        self.columns[self.free & ~free], self.rows[dying] = UNKNOWN, UNKNOWN
        self.free[:] = free


class WorkingSet:
    """`whole` has all of the block's rows and columns. Columns left out rest at their floors."""

    def __init__(
        self,
        whole: LinearProgram,
        rows: Bools,
        columns: Bools,
        basis: Basis,
        options: Mapping[str, OptionValue],
    ) -> None:
        self._whole, self._basis = whole, basis
        self._free = free = np.flatnonzero(columns)
        self._resting = whole.lower.copy()
        self._resting[free] = 0
        self._shift = whole.matrix @ self._resting
        self.rows = np.flatnonzero(rows)
        self.holds = rows.copy()
        lp = LinearProgram(
            *self._part(self.rows), whole.lower[free], whole.upper[free], whole.cost[free]
        )
        self.highs = hs.load(lp, options)
        self.is_warm = bool((basis.columns[free] == BASIC).any())
        self.rewind()

    def rewind(self) -> None:
        """Start from the block's own basis, if it has one."""
        if self.is_warm:
            self._set_basis()

    def skip_phase_one(self, clock: Clock) -> None:
        """Make the starting basis dual feasible, as after new prices it seldom is. HiGHS's own
        first phase can wander so far for one wrong sign that it loses most of the warm start.

        A row or column moves to the side that its dual wants. If it has no such side, its cost is
        turned round until the rows are met, and the primal simplex method is left to undo that.
        """
        whole, basis, highs = self._whole, self._basis, self.highs
        if not highs.getNumNz() or highs.getBasicVariables()[0] != highspy.HighsStatus.kOk:  # type: ignore[attr-defined]
            return
        duals, reduced = self.duals_for(whole.cost), np.zeros(len(whole.cost))
        reduced[self._free] = (whole.cost - duals @ whole.matrix)[self._free]
        moved_rows, by_rows = _take_sides(basis.rows, duals, whole.row_lower, whole.row_upper)
        moved_columns, by_columns = _take_sides(basis.columns, reduced, whole.lower, whole.upper)
        if moved_rows or moved_columns:
            self._set_basis()
        if by_rows.any() or by_columns.any():
            hs.set_cost(highs, (whole.cost + by_columns + by_rows @ whole.matrix)[self._free])
            hs.run_while_pivoting(highs, clock)
            hs.set_cost(highs, whole.cost[self._free])
            hs.configure(highs, hs.PRIMAL_IF_FEASIBLE)

    def duals_for(self, cost: Floats) -> Floats:
        """Those that HiGHS's basis has under any cost."""
        basic = self.highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        is_column = (basic >= 0) & (basic < len(self._free))
        costs = np.zeros(len(basic))
        costs[is_column] = cost[self._free[basic[is_column]]]
        return self._spread(self.highs.getBasisTransposeSolve(costs)[1])  # type: ignore[attr-defined]

    def has_sparse_inverse(self) -> bool:
        """Judged by a few rows of the inverse of a noted basis, all found in one solve."""
        picks = np.zeros(len(self.rows))
        picks[:: max(len(picks) // tuning.PROBED_ROWS, 1)] = 1
        reached = np.count_nonzero(self.highs.getBasisTransposeSolve(picks)[1])  # type: ignore[attr-defined]
        return bool(reached < tuning.SPARSE_INVERSE * picks.sum() * len(picks))

    def add(self, wanted: Bools) -> bool:
        """Hand HiGHS those of the rows that it lacks, and say whether there were any."""
        rows = np.flatnonzero(wanted & ~self.holds)
        if len(rows):
            hs.add_rows(self.highs, *self._part(rows))
            self.holds[rows] = True
            self.rows = np.append(self.rows, rows)
        return bool(len(rows))

    def waive(self, rows: Ints) -> None:
        at = np.flatnonzero(np.isin(self.rows, rows)).astype(np.int32)
        free = np.full(len(at), np.inf)
        self.highs.changeRowsBounds(len(at), at, -free, free)  # type: ignore[attr-defined]

    def soften(self, rows: Ints, penalties: Floats) -> None:
        """Let some rows be missed either way, at a cost."""
        for row, penalty in zip(rows, penalties, strict=True):
            at = np.flatnonzero(self.rows == row).astype(np.int32)
            for sign in (-1.0, 1.0):
                self.highs.addCol(penalty, 0, np.inf, len(at), at, np.full(len(at), sign))

    def solution(self) -> tuple[Floats, Floats, float]:
        """The values and duals over the whole block, and the cost."""
        solution, whole, free = self.highs.getSolution(), self._whole, self._free
        values = self._resting.copy()
        found = hs.as_array(solution.col_value)[: len(free)]
        values[free] = np.clip(found, whole.lower[free], whole.upper[free])
        cost = self.highs.getObjectiveValue() + float(whole.cost @ self._resting)
        return values, self._spread(hs.as_array(solution.row_dual)), cost

    def ray(self) -> Floats | None:
        ray = hs.dual_ray(self.highs)
        return None if ray is None else self._spread(ray / np.abs(ray).max())

    def note_basis(self, values: Floats | None = None) -> bool:
        """Write HiGHS's basis into the block's, and say whether it had one. `values` are those of
        `solution`, if they are at hand."""
        solution = self.highs.getSolution()
        if not (self.highs.getNumNz() and solution.value_valid and self.highs.getBasis().valid):
            return False
        status, basic = self.highs.getBasicVariables()  # type: ignore[attr-defined]
        if status != highspy.HighsStatus.kOk:
            return False
        whole, free, basis = self._whole, self._free, self._basis
        values = hs.as_array(solution.col_value)[: len(free)] if values is None else values[free]
        basis.columns[free] = np.where(values >= whole.upper[free], AT_UPPER, AT_LOWER)
        basis.rows[self.rows] = np.where(
            np.isfinite(whole.row_lower[self.rows]), AT_LOWER, AT_UPPER
        )
        basis.columns[free[basic[(basic >= 0) & (basic < len(free))]]] = BASIC
        basis.rows[self.rows[-1 - basic[basic < 0]]] = BASIC
        return True

    def _set_basis(self) -> None:
        rows, columns = self._basis.rows[self.rows], self._basis.columns[self._free]
        rows = np.where(rows == UNKNOWN, BASIC, rows)
        basis = highspy.HighsBasis()
        basis.row_status, basis.col_status = _STATUS[rows].tolist(), _STATUS[columns].tolist()
        # HiGHS repairs an alien basis, which may be singular or have too many or too few members.
        basis.alien = bool((rows == BASIC).sum() + (columns == BASIC).sum() != len(rows))
        self.highs.setBasis(basis)

    def _part(self, rows: Ints) -> tuple[csr_array, Floats, Floats]:
        whole, shift = self._whole, self._shift[rows]
        matrix = whole.matrix[rows][:, self._free]
        return matrix, whole.row_lower[rows] - shift, whole.row_upper[rows] - shift

    def _spread(self, duals: Floats) -> Floats:
        found = np.zeros(len(self.holds))
        found[self.rows] = duals
        return found


def _take_sides(
    status: NDArray[np.int8], duals: Floats, lower: Floats, upper: Floats
) -> tuple[bool, Floats]:
    """Put each at the side that its dual wants. Gives whether any moved, and for those that lack
    the side, a change of the dual that suits the other."""
    leans, sides = np.abs(duals) > OPTIMALITY, np.where(duals > 0, AT_LOWER, AT_UPPER)
    lacks = leans & np.isinf(np.where(duals > 0, lower, upper))
    moves = leans & ~lacks & (status != sides) & (lower < upper)
    status[moves] = sides[moves]
    is_free = np.isinf(lower) & np.isinf(upper)
    return bool(moves.any()), np.where(lacks, -duals * (2 - is_free), 0.0)
