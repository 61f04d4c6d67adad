"""Another run's plan, to start from or to hold fixed."""

from pathlib import Path

import numpy as np

from ..compiler.program import PLANNING, Program
from ..data.case import LoadedCase
from ..data.dataset import Bools, Floats
from ..errors import InputError
from .store import read_result
from .values import require_plan, stored_values


def read_plan(folder: Path, case: LoadedCase, program: Program) -> Floats:
    """A value for each column that the stored run planned, matched by name, and NaN elsewhere."""
    result = read_result(folder)
    require_plan(result)
    plan = np.full(len(program.cost), np.nan)
    for name, span in program.columns.items():
        if len(span.positions) and program.column_period[span.start] == PLANNING:
            values = stored_values(result, case.formulation.variables[name], case.dataset.members)
            if values is not None:
                plan[span.where] = values[tuple(span.positions.T)]
    if np.isinf(plan).any():
        raise InputError(f"The plan in {folder} has an infinite value. Mend it, or solve again.")
    if np.isnan(plan).all():
        raise InputError(
            f"The plan in {folder} has nothing in common with this case: "
            "no resource or line has the same name."
        )
    plan[_to_work_out_again(program, plan)] = np.nan
    return plan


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
