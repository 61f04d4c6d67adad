"""Between one year's whole Program and arrays by name."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..compiler.program import PLANNING, Program
from ..data.case import LoadedCase
from ..data.dataset import Bools, Floats
from ..results.collect import collect
from ..results.diagnosis import diagnose
from ..results.frames import spread
from ..results.plan import Plan
from ..results.result import Result
from ..results.selection import Selection
from ..solvers.solution import Solution, Status


@dataclass(frozen=True)
class _Decisions:
    case: LoadedCase
    program: Program
    solution: Solution

    @property
    def has_duals(self) -> bool:
        return self.solution.duals is not None

    def variables(self, year: int) -> Mapping[str, Floats]:
        items = self.case.formulation.variables
        return self._by_name(self.solution.values, self.program.columns, items)

    def duals(self, year: int) -> Mapping[str, Floats]:
        items = self.case.formulation.constraints
        return self._by_name(self.solution.duals, self.program.rows, items)

    def weight(self, year: int) -> float:
        return 1.0

    def pathway_variables(self) -> Mapping[str, Floats]:
        return {}

    def pathway_duals(self) -> Mapping[str, Floats]:
        return {}

    def _by_name(self, values: Any, spans: Any, items: Any) -> Mapping[str, Floats]:
        members = self.case.dataset.members
        return {
            name: spread(
                values[span.where], span.positions, tuple(len(members[x]) for x in items[name].over)
            )
            for name, span in spans.items()
        }


def collect_program(
    case: LoadedCase,
    program: Program,
    solution: Solution,
    seconds: float,
    settings: Mapping[str, Any],
    write: Selection = None,
) -> Result:
    if solution.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        diagnosis = diagnose(case.formulation, case.dataset, program, solution)
        return collect(case, solution, None, seconds, settings, diagnosis)
    decisions = None if solution.values is None else _Decisions(case, program, solution)
    return collect(case, solution, decisions, seconds, settings, write=write)


def plan_columns(plan: Plan, program: Program) -> Floats:
    """A value for each column that the stored run planned, and NaN elsewhere."""
    values, edited = np.full(len(program.cost), np.nan), np.zeros(len(program.cost), dtype=bool)
    for name, array in plan.stages[0].items():
        span = program.columns[name]
        values[span.where] = array[tuple(span.positions.T)]
        edited[span.where] = plan.edited[0][name][tuple(span.positions.T)]
    values[_to_work_out_again(program, values) & ~edited] = np.nan
    return values


def _to_work_out_again(program: Program, plan: Floats) -> Bools:
    """Columns that no period's row reads, and whose stored values need not suit this case.

    They follow operation, as a yearly slack does; or they keep books that no longer add up, as the
    units built do once a capacity is edited or a unit's size differs.
    """
    matrix, timeless = program.matrix, program.row_period == PLANNING
    read_by_periods = np.zeros(len(plan), dtype=bool)
    read_by_periods[matrix.indices[np.repeat(~timeless, np.diff(matrix.indptr))]] = True
    rows = matrix[np.flatnonzero(timeless)]
    totals = rows @ plan  # NaN where a row reads operation, or something that was not planned
    slack = 1e-6 * np.maximum(abs(rows) @ np.abs(plan), 1)
    met = (totals >= program.row_lower[timeless] - slack) & (
        totals <= program.row_upper[timeless] + slack
    )
    doubtful = np.zeros(len(plan), dtype=bool)
    doubtful[rows[np.flatnonzero(~met)].indices] = True
    return doubtful & ~read_by_periods
