"""Solves a program by Benders decomposition, phase after phase."""

from contextlib import closing, suppress
from dataclasses import dataclass, replace

import numpy as np

from ...compiler.program import Program
from ...data.dataset import Floats
from ...errors import SolverError
from ..clock import Clock, OutOfTimeError
from ..options import Options
from ..solution import Solution, Status
from .checkpoint import Checkpoint
from .integer import converge_in_whole_numbers, round_best_plan
from .ledger import Ledger
from .level_set import converge
from .master import NoPlanError
from .pool import Pool, Threads
from .preview import preview
from .split import Split, Tier, split
from .trials import Phase, RunawayError, StopError, Trials

PREVIEW_GAP, PREVIEW_ITERATIONS = 0.02, 50


@dataclass(frozen=True)
class _Start:
    columns: Floats  # of the master, less the budgets; NaN where any value will do
    duals: Floats | None = None  # of the master's rows
    is_detailed: bool = False  # found with all of the model's detail, so worth trying in it


def solve_by_benders(
    program: Program,
    options: Options,
    clock: Clock,
    money: float,
    start_at: Floats | None = None,
    checkpoint: Checkpoint | None = None,
) -> Solution:
    """`money` is the worth in dollars of a unit of the program's cost."""
    parts = split(program)
    ledger = Ledger(options, money, clock, checkpoint)
    hinted = any((block.tiers != Tier.CORE).any() for block in parts.blocks)
    phases = [Phase.COARSE, Phase.FULL] if hinted and options.regularized else [Phase.FULL]
    phases += [Phase.INTEGER] if program.integer.any() else []
    with closing(_pool(parts, ledger)) as pool:
        start = None
        if start_at is not None:
            start = _Start(start_at[parts.master_columns], is_detailed=True)
        elif options.regularized and not (checkpoint and checkpoint.resuming):
            start = _previewed(program, parts, ledger, clock)
        trials = Trials(program, parts, pool, ledger, phases)
        try:
            status = _search(trials, start, clock)
        except RunawayError:
            free = replace(program, cost=np.zeros_like(program.cost))
            found = solve_by_benders(free, replace(options, on_iteration=None), clock, money)
            ledger.best, trials.suspects = None, list(found.suspect_periods)
            status = found.status if found.values is None else Status.UNBOUNDED
    return ledger.solution(status, trials.master.program_duals(), trials.suspects)


def _search(trials: Trials, start: _Start | None, clock: Clock) -> Status:
    try:
        try:
            _run_phases(trials, start, clock)
        except OutOfTimeError:
            if clock.interrupted and trials.ledger.best is None:
                _complete_best_plan(trials, clock.deaf())
            raise
    except OutOfTimeError:
        return clock.reason
    except NoPlanError:
        return Status.INFEASIBLE
    except StopError:
        return Status.ITERATION_LIMIT
    except SolverError as error:
        if trials.ledger.best is None:
            raise
        trials.ledger.notes.append(f"Stopped early: {error}")
        return Status.ITERATION_LIMIT
    return Status.OPTIMAL


def _run_phases(trials: Trials, start: _Start | None, clock: Clock) -> None:
    trials.begin(clock)
    plan, duals = None, start.duals if start else None
    if start:
        budgets = np.full(trials.master.width - len(start.columns), np.nan)
        plan = trials.best_plan = trials.stepper.nearest(np.append(start.columns, budgets), clock)
    for phase in trials.phases[trials.phases.index(trials.phase) :]:
        trials.enter(phase)
        if phase is Phase.FULL and start and start.is_detailed:
            trials.best_plan = plan
        if phase is Phase.INTEGER:
            converge_in_whole_numbers(trials, clock)
        else:
            converge(trials, clock, duals)
        duals = None


def _complete_best_plan(trials: Trials, clock: Clock) -> None:
    """Try a relaxation's best plan in the full model, so that there is a plan to write."""
    trials.enter(trials.phases[-1])
    plan = round_best_plan(trials, clock) if trials.phase is Phase.INTEGER else trials.best_plan
    if plan is not None:
        trials.try_plan(plan, None, clock)


def _previewed(program: Program, parts: Split, ledger: Ledger, clock: Clock) -> _Start | None:
    small = preview(program, parts)
    if small is None:
        return None
    options = replace(
        ledger.options, gap=PREVIEW_GAP, iteration_limit=PREVIEW_ITERATIONS, on_iteration=None
    )
    parts, ledger = split(small), Ledger(options, ledger.money, clock, None)
    with closing(Threads(parts.blocks, options.solver_options, options.workers)) as pool:
        trials = Trials(small, parts, pool, ledger, [Phase.COARSE])
        with suppress(RunawayError, SolverError):
            _search(trials, None, clock)
    if ledger.best is None or ledger.lower == -np.inf:
        return None
    return _Start(ledger.best.values[parts.master_columns], trials.master.row_duals)


def _pool(parts: Split, ledger: Ledger) -> Pool:
    options = ledger.options
    if options.scheduler is None:
        return Threads(parts.blocks, options.solver_options, options.workers)
    from .cluster import Cluster

    return Cluster(parts.blocks, options.solver_options, options.scheduler, ledger.notes)
