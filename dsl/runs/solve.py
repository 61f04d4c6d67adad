"""Takes a loaded case through the compiler and a solver to its results."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..compiler.assemble import build_years, join_years
from ..compiler.decided import Decided
from ..compiler.fixing import as_columns, fixed, to_work_out_again
from ..compiler.model import Model
from ..data.case import LoadedCase
from ..data.dataset import Floats
from ..data.decisions import Decisions
from ..errors import InputError
from ..results.diagnosis import diagnose
from ..results.result import Result
from ..results.selection import Selection, check_selection
from ..solvers.benders.checkpoint import Checkpoint
from ..solvers.benders.warm import WarmStart
from ..solvers.clock import Clock
from ..solvers.highs import check_options
from ..solvers.options import HIGHS, Foresight, Options, Strategy
from ..solvers.pyomo_solver import find_solver
from ..solvers.solution import Solution, Status
from ..solvers.solve import choose_strategy, solve
from .memory import check_decomposed, check_memory, check_whole_model, release_memory
from .myopic import solve_myopically
from .output import checkpoint_folder, claim, land

if TYPE_CHECKING:
    from ..results.plan import Plan

FINISHED = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


@dataclass(frozen=True)
class Folders:
    out: Path | None = None
    start_from: Path | None = None
    fix_plan: Path | None = None
    write: Selection = None  # the hourly tables to keep


def run(
    case: LoadedCase,
    options: Options,
    folders: Folders,
    resume: bool,
    clock: Clock,
    warm: WarmStart | None = None,
) -> Result:
    _check_request(options, folders, resume)
    check_selection(case.formulation, folders.write)
    if not (folders.start_from or warm):
        options = replace(options, whole_up_to=case.formulation.solve_whole_up_to)
    with claim(folders.out):
        return _run(case, options, folders, resume, clock, warm)


def _run(
    case: LoadedCase,
    options: Options,
    folders: Folders,
    resume: bool,
    clock: Clock,
    warm: WarmStart | None,
) -> Result:
    myopic = (options.foresight or case.foresight) == Foresight.MYOPIC
    myopic = myopic and len(case.horizon.stages) > 1 and not folders.fix_plan
    if (options.solver != HIGHS or options.strategy is Strategy.MONOLITHIC) and not myopic:
        check_whole_model(case)
    else:
        check_decomposed(case, options.workers)
    plan = _stored_plan(folders.fix_plan or folders.start_from, case)
    years = build_years(case.formulation, case.horizon)
    model = join_years(case.formulation, case.horizon, years)
    release_memory()
    if plan and folders.fix_plan:
        model = fixed(model, _columns(model, plan))
    checkpoint = None
    if folders.out:
        checkpoint = Checkpoint(checkpoint_folder(folders.out), model, resume, "myopic" * myopic)

    def solve_part(part: Model, stage: int = 0) -> Solution:
        if choose_strategy(part, options, resume)[0] is Strategy.MONOLITHIC:
            check_memory(part.height)
        if checkpoint:
            checkpoint.stage = stage
        start = _columns(part, plan) if plan and folders.start_from else None
        return solve(part, options, start, checkpoint, clock, None if myopic else warm)

    decisions: Decisions | None = None
    if myopic:
        model, solution, decisions = solve_myopically(case, years, solve_part)
    elif (solution := solve_part(model)).values is not None:
        decisions = Decided(case.formulation, model, solution.values, solution.duals)
    solution = replace(solution, notes=(*solution.notes, *(plan.notices if plan else ())))
    settings = {"gap": options.gap, "solver": options.solver, "fixed_plan": bool(folders.fix_plan)}
    if case.horizon.has_stages:
        settings["foresight"] = str(Foresight.MYOPIC if myopic else Foresight.PERFECT)
    has_no_optimum = solution.status in (Status.INFEASIBLE, Status.UNBOUNDED)
    diagnosis = diagnose(case.formulation, model, solution) if has_no_optimum else ()
    with clock.catching_interrupts():  # a late Ctrl-C must not cost the plan
        release_memory()
        from ..results.collect import collect  # pandas would add to the solver's memory

        result = collect(
            case, solution, decisions, clock.elapsed, settings, diagnosis, folders.write
        )
        if folders.out:
            result = land(result, folders.out)
    if checkpoint and result.folder and solution.status in FINISHED:
        checkpoint.discard()
    return result


def _check_request(options: Options, folders: Folders, resume: bool) -> None:
    if resume and not folders.out:
        raise InputError("To resume, give the folder of results of the run that was stopped.")
    if folders.start_from and (resume or folders.fix_plan):
        raise InputError("--start-from goes with neither --resume nor --fix-plan. Drop one.")
    if options.solver == HIGHS:
        check_options(options.solver_options)
    else:
        find_solver(options.solver)
    if resume and (options.solver != HIGHS or options.strategy is Strategy.MONOLITHIC):
        raise InputError("Only Benders can resume. Drop --resume, or --solver and --strategy.")


def _stored_plan(folder: Path | None, case: LoadedCase) -> "Plan | None":
    if folder is None:
        return None
    from ..results.plan import read_plan

    return read_plan(folder, case)


def _columns(model: Model, plan: "Plan") -> Floats:
    """What was edited by hand is held even where it only keeps the books."""
    values = as_columns(model, plan.stages, plan.pathway)
    edited = as_columns(model, plan.edited, {}) == 1
    return np.where(to_work_out_again(model, values) & ~edited, np.nan, values)
