"""A thin layer over highspy that takes sparse arrays and never fails in silence."""

from collections.abc import Mapping, Sequence
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_array, csr_array

from ..compiler.program import LinearProgram
from ..data.dataset import Bools, Floats
from ..errors import InputError, SolverError, did_you_mean
from .clock import Clock, OutOfTimeError
from .options import OptionValue

ModelStatus = highspy.HighsModelStatus
ROW_WISE, MINIMISE = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
SMALLEST = 1e-12  # HiGHS drops a smaller coefficient, whatever it is told
TIGHT: dict[str, OptionValue] = {
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
}
# Steepest-edge weights would have to be worked out anew for each basis that is loaded or grown.
DEVEX: dict[str, OptionValue] = {"simplex_dual_edge_weight_strategy": 1}
PRIMAL_IF_FEASIBLE: dict[str, OptionValue] = {"simplex_strategy": 0}
# A solve is stuck if it makes few pivots in a spell of so many seconds, and more for each row and
# column. A shorter spell loses less time, but breaks into sound solves, whose path then varies.
SPELL, SPELL_PER_LINE, FEW_PIVOTS = 3.0, 3e-4, 100
# A cold solve cannot go on where it was stopped, so it is left alone for so many spells. With
# fewer, one that is stuck ends sooner, but a sound one more often has to begin again.
COLD_SPELLS = 5


class Highs(highspy.Highs):
    """HiGHS with no output."""

    has_dropped = False  # a coefficient of the model that it was given

    def enableCallbacks(self) -> None:
        # The constructor calls this, and HiGHS would print its banner before it could be silenced.
        self.setOptionValue("output_flag", False)
        super().enableCallbacks()  # type: ignore[no-untyped-call]


def load(
    model: LinearProgram, options: Mapping[str, OptionValue] = {}, integer: Bools | None = None
) -> Highs:
    highs = Highs()  # type: ignore[no-untyped-call]
    configure(highs, {"small_matrix_value": SMALLEST, **options})
    matrix = model.matrix
    rows, columns = matrix.shape
    integer = np.zeros(columns, dtype=bool) if integer is None else integer
    status = highs.passModel(
        columns,
        rows,
        matrix.nnz,
        ROW_WISE,
        MINIMISE,
        model.offset,
        model.cost,
        model.lower,
        model.upper,
        model.row_lower,
        model.row_upper,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError(
            "HiGHS refused the model: a coefficient is 1e15 or more, or a bound is infinite on "
            "the wrong side. Look for a huge number in the data; leave a limit blank for none."
        )
    highs.has_dropped = status == highspy.HighsStatus.kWarning and highs.getNumNz() < matrix.nnz
    return highs


def from_blocks(*rows: Sequence[Any]) -> csr_array:
    """One matrix from rows of sparse blocks, with None for a block of zeros."""
    return csr_array(block_array(rows, format="csr"))


def configure(highs: Highs, options: Mapping[str, OptionValue]) -> None:
    for key, value in options.items():
        # As text, HiGHS converts a value to the option's own type.
        if highs.setOptionValue(key, str(value)) != highspy.HighsStatus.kOk:
            known = [name for name in dir(highspy.HighsOptions) if not name.startswith("_")]
            if highs.getOptionType(key)[0] == highspy.HighsStatus.kOk:
                raise InputError(f"HiGHS does not take '{value}' for its option '{key}'.")
            raise InputError(f"HiGHS has no option '{key}'.{did_you_mean(key, known)}")


def check_options(options: Mapping[str, OptionValue]) -> None:
    for key, value in options.items():
        configure(Highs(), {key: value})  # type: ignore[no-untyped-call]


def take_basis(highs: Highs, other: Highs) -> None:
    """Start from the basis of a model that has only the first rows and columns, if it has one."""
    basis, kinds = other.getBasis(), highspy.HighsBasisStatus
    if basis.valid:
        basis.row_status += [kinds.kBasic] * (highs.getNumRow() - other.getNumRow())
        basis.col_status += [kinds.kLower] * (highs.getNumCol() - other.getNumCol())
        highs.setBasis(basis)
        configure(highs, DEVEX)


def use_one_thread() -> None:
    """Keep HiGHS to the calling thread. Each thread's first run fixes its pool of helpers."""
    highs = Highs()  # type: ignore[no-untyped-call]
    configure(highs, {"threads": 1})
    highs.run()


def run(highs: Highs, seconds: float) -> ModelStatus:
    """Solve within `seconds` more.

    HiGHS counts its limit over all runs of an LP, but anew for each MIP. So a MIP is run once.
    """
    configure(highs, {"time_limit": highs.getRunTime() + seconds})
    highs.run()
    if highs.getModelStatus() == ModelStatus.kMemoryLimit:
        raise MemoryError
    return highs.getModelStatus()


def run_in_time(highs: Highs, clock: Clock) -> ModelStatus:
    """Solve, or raise OutOfTimeError when the clock runs out."""
    status = run(highs, clock.remaining)
    if status == ModelStatus.kTimeLimit:
        raise OutOfTimeError
    return status


def run_while_pivoting(highs: Highs, clock: Clock) -> ModelStatus:
    """As `run_in_time`, but a solve that has stopped pivoting ends, with no verdict.

    On an ill-conditioned basis HiGHS can go round for ever without counting an iteration.
    """
    spell = SPELL + SPELL_PER_LINE * (highs.getNumRow() + highs.getNumCol())
    while highs.getBasis().valid and spell < clock.remaining:
        status = run(highs, spell)
        if status != ModelStatus.kTimeLimit or highs.getInfo().simplex_iteration_count < FEW_PIVOTS:
            return status
    if COLD_SPELLS * spell >= clock.remaining:
        return run_in_time(highs, clock)
    status = run(highs, COLD_SPELLS * spell)
    return _run_watched(highs, clock, spell) if status == ModelStatus.kTimeLimit else status


def _run_watched(highs: Highs, clock: Clock, spell: float) -> ModelStatus:
    """Each pivot then waits for Python, which is too slow for every solve."""
    pivots, deadline = -FEW_PIVOTS, 0.0  # so that the first spell begins with the first pivot

    def watch(event: highspy.HighsCallbackEvent) -> None:
        nonlocal pivots, deadline
        if abs(event.data_out.simplex_iteration_count - pivots) >= FEW_PIVOTS:
            pivots, deadline = event.data_out.simplex_iteration_count, clock.elapsed + spell
        event.interrupt(clock.elapsed > deadline)

    highs.cbSimplexInterrupt.subscribe(watch)
    try:
        return run_in_time(highs, clock)
    finally:
        highs.cbSimplexInterrupt.unsubscribe(watch)


def has_feasible_point(highs: Highs) -> bool:
    feasible = highspy.SolutionStatus.kSolutionStatusFeasible
    return highs.getInfo().primal_solution_status == int(feasible)


def set_row_bounds(highs: Highs, lower: Floats, upper: Floats) -> None:
    change = highs.changeRowsBounds  # type: ignore[attr-defined]
    _accepted(change(len(lower), _first(len(lower)), lower, upper))


def set_cost(highs: Highs, cost: Floats) -> None:
    _accepted(highs.changeColsCost(len(cost), _first(len(cost)), cost))


def _first(count: int) -> NDArray[np.int32]:
    return np.arange(count, dtype=np.int32)


def _accepted(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(
            "HiGHS refused a row or bound. The model's numbers span too wide a range."
        )


def add_rows(highs: Highs, matrix: csr_array, lower: Floats, upper: Floats) -> None:
    starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    status = highs.addRows(len(lower), lower, upper, matrix.nnz, starts, columns, matrix.data)
    _accepted(status)
    if status == highspy.HighsStatus.kWarning:
        highs.has_dropped |= bool((np.abs(matrix.data) <= SMALLEST).any())


def as_array(numbers: Sequence[float]) -> Floats:
    return np.fromiter(numbers, float, len(numbers))


def column_values(highs: Highs) -> Floats:
    return as_array(highs.getSolution().col_value)


def row_duals(highs: Highs) -> Floats:
    return as_array(highs.getSolution().row_dual)


def dual_ray(highs: Highs) -> Floats | None:
    """Multipliers on the rows that prove an infeasibility, with the signs of duals."""
    if not highs.getDualRayExist()[1]:  # type: ignore[attr-defined]
        return None  # asked for one all the same, HiGHS would solve again with no time limit
    _, found, ray = highs.getDualRay()  # type: ignore[attr-defined]
    return np.array(ray) if found and np.any(ray) else None
