"""Solves a scaled MIP so that its whole numbers are exactly whole.

HiGHS takes a number within a tolerance of a whole one for whole. Times a big M, such a sliver can
buy a plant for nothing. So its plan is rounded and solved again, and where that costs more than it
claimed, the search is split at the number that was not whole.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..compiler.program import LinearProgram
from ..data.dataset import Bools, Floats
from ..errors import SolverError
from . import highs as hs
from .highs import ModelStatus
from .options import OptionValue
from .proof import worst_row

SPLITS = 100  # each costs two more searches; beyond them the gap is left open
WORTH_PRESOLVING = 20_000  # rows; a smaller search is quick without
FINE = 2e-5  # of a scaled row, for one step of a whole number that runs to about a million
STRICT: dict[str, OptionValue] = {"mip_feasibility_tolerance": 1e-9}
CUT_SHORT = (
    ModelStatus.kTimeLimit,
    ModelStatus.kInterrupt,
    ModelStatus.kIterationLimit,
    ModelStatus.kSolutionLimit,
)


@dataclass(frozen=True)
class Whole:
    """The bound is the search's, never the plan's cost, and is infinite if there is no plan."""

    point: Floats | None
    value: float
    bound: float
    stopped: ModelStatus | None = None
    sliver: tuple[int, int] | None = None  # a column that was not quite whole, and its floor


@dataclass
class WholeSearch:
    integer: Bools
    gap: float
    options: Mapping[str, OptionValue]
    run: Callable[[hs.Highs], ModelStatus]
    solve_lp: Callable[[LinearProgram], Floats | None]
    splits: int = SPLITS

    def solve(self, program: LinearProgram) -> Whole:
        found = self._search(program, {})
        return self._split(program) if found.sliver is not None and not found.stopped else found

    def _split(self, program: LinearProgram) -> Whole:
        found = self._search(program, STRICT)
        if found.sliver is None or found.stopped or not self.splits:
            return found
        self.splits -= 1
        column, floor = found.sliver
        lower, upper = program.lower.copy(), program.upper.copy()
        upper[column], lower[column] = floor, floor + 1
        sides = replace(program, upper=upper), replace(program, lower=lower)
        first, second = (self._split(side) for side in sides)
        best = min(first, second, found, key=lambda one: one.value)
        weakest = min(first, second, key=lambda one: one.bound)
        stopped = first.stopped or second.stopped
        return replace(best, bound=weakest.bound, stopped=stopped, sliver=weakest.sliver)

    def _search(self, program: LinearProgram, strictness: Mapping[str, OptionValue]) -> Whole:
        # HiGHS divides its gap by the upper bound, and we divide by the lower.
        gaps = {"mip_rel_gap": self.gap / (1 + self.gap), "mip_abs_gap": 0}
        verdicts = []
        for presolve in ("on", "off") if self._gains_by_presolve(program) else ("off", "on"):
            options = {**gaps, "presolve": presolve, **self.options, **strictness}
            highs = hs.load(program, options, self.integer)
            verdicts.append(status := self.run(highs))
            if status == ModelStatus.kOptimal or status in CUT_SHORT:
                return self._rounded(program, highs, status)
        # No ray can prove this, so it takes two searches that agree.
        if set(verdicts) <= {ModelStatus.kInfeasible, ModelStatus.kUnboundedOrInfeasible}:
            return Whole(None, math.inf, math.inf)
        raise SolverError(f"HiGHS failed by every method ({highs.modelStatusToString(status)}).")

    def _gains_by_presolve(self, program: LinearProgram) -> bool:
        """HiGHS's presolve has cut off the optimum where whole numbers ran to a million. Its bound
        is then false, and no duals can show that. So it is used only where it is needed."""
        if program.matrix.shape[0] <= WORTH_PRESOLVING:
            return False
        steps = abs(program.matrix).max(axis=0).toarray().ravel()[self.integer]
        return not ((steps > 0) & (steps < FINE)).any()

    def _rounded(self, program: LinearProgram, highs: hs.Highs, status: ModelStatus) -> Whole:
        info, stopped = highs.getInfo(), None if status == ModelStatus.kOptimal else status
        found = Whole(None, math.inf, info.mip_dual_bound, stopped)
        if not hs.has_feasible_point(highs):
            return found
        values = np.clip(hs.column_values(highs), program.lower, program.upper)
        rounded = np.where(self.integer, np.round(values), values)
        point: Floats | None = rounded
        if worst_row(program, rounded, np.where(self.integer, 0.0, 1e-2)):
            point = self.solve_lp(program.holding(self.integer, rounded))
        value = math.inf if point is None else float(program.cost @ point + program.offset)
        found = replace(found, point=point, value=value)
        claimed = max(info.objective_function_value, found.bound + self.gap * abs(found.bound))
        effects = np.abs(values - rounded) * abs(program.matrix).sum(axis=0)
        if value <= claimed + 1e-9 * max(abs(claimed), 1) or not effects.any():
            return found
        sliver = int(np.argmax(effects))
        return replace(found, sliver=(sliver, math.floor(values[sliver])))
