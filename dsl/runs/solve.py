"""Takes a loaded case through the compiler and a solver to its results."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..compiler.assemble import assemble
from ..compiler.program import Program
from ..data.case import LoadedCase
from ..data.dataset import Floats
from ..errors import InputError
from ..results.plan import read_plan
from ..results.result import Result
from ..results.selection import Selection, check_selection
from ..solvers.benders.checkpoint import Checkpoint
from ..solvers.clock import Clock
from ..solvers.external import solve_through_pyomo
from ..solvers.highs import check_options
from ..solvers.options import HIGHS, Options, Strategy
from ..solvers.pyomo_solver import find_solver
from ..solvers.solution import Status
from ..solvers.solve import solve
from .adapter import collect_program, plan_columns
from .memory import check_whole_model
from .output import checkpoint_folder, claim, land

FINISHED = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


@dataclass(frozen=True)
class Folders:
    out: Path | None = None
    start_from: Path | None = None
    fix_plan: Path | None = None
    write: Selection = None  # the hourly tables to keep


def run(case: LoadedCase, options: Options, folders: Folders, resume: bool, clock: Clock) -> Result:
    _check_request(options, folders, resume)
    check_selection(case.formulation, folders.write)
    with claim(folders.out):
        return _run(case, options, folders, resume, clock)


def _run(
    case: LoadedCase, options: Options, folders: Folders, resume: bool, clock: Clock
) -> Result:
    if options.solver != HIGHS or options.strategy is Strategy.MONOLITHIC:
        check_whole_model(case)
    program = assemble(case.formulation, case.dataset)
    start = fixed = checkpoint = None
    stored = folders.fix_plan or folders.start_from
    plan = read_plan(stored, case) if stored else None
    if plan and folders.fix_plan:
        fixed = plan_columns(plan, program)
        program = _fix(program, fixed)
    elif plan:
        start = plan_columns(plan, program)
    if folders.out:
        checkpoint = Checkpoint(checkpoint_folder(folders.out), program, resume)
    if options.solver == HIGHS:
        solution = solve(program, options, start, checkpoint, clock)
    else:
        solution = solve_through_pyomo(program, options, clock)
    solution = replace(solution, notes=(*solution.notes, *(plan.notices if plan else ())))
    settings = {"gap": options.gap, "solver": options.solver, "fixed_plan": fixed is not None}
    with clock.catching_interrupts():  # a late Ctrl-C must not cost the plan
        result = collect_program(case, program, solution, clock.elapsed, settings, folders.write)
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


def _fix(program: Program, plan: Floats) -> Program:
    """Hold each decision of the plan to its value. Whole numbers are the plan's own affair."""
    known = ~np.isnan(plan)
    return replace(
        program,
        lower=np.where(known, plan, program.lower),
        upper=np.where(known, plan, program.upper),
        integer=program.integer & ~known,
    )
