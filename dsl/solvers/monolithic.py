"""Solves the whole model in one piece with HiGHS."""

import threading
from dataclasses import replace

import numpy as np

from ..compiler.program import Program
from ..errors import SolverError
from . import highs as hs
from .clock import Clock
from .highs import ModelStatus
from .options import Options, OptionValue, Strategy
from .solution import Solution, Status

# Above this many rows, the interior point method overtakes the simplex method.
LARGE = 100_000
SIMPLEX: dict[str, OptionValue] = {"solver": "simplex"}
INTERIOR: dict[str, OptionValue] = {"solver": "hipo"}
LAST_RESORTS: list[dict[str, OptionValue]] = [{"solver": "ipx"}, {**SIMPLEX, "presolve": "off"}]
STOPPED = (ModelStatus.kTimeLimit, ModelStatus.kInterrupt)
LIMITED = (ModelStatus.kIterationLimit, ModelStatus.kSolutionLimit)


def solve_whole(program: Program, options: Options, clock: Clock) -> Solution:
    relaxed = replace(program, integer=np.zeros_like(program.integer))
    solution = _solve(relaxed, options, clock)
    if not program.integer.any() or solution.status is Status.INFEASIBLE:
        return solution
    if solution.status is Status.UNBOUNDED:
        return _unbounded_if_feasible(program, options, clock)
    if solution.status is not Status.OPTIMAL:
        return Solution(solution.status, Strategy.MONOLITHIC)
    # Whole numbers have no duals, so the prices are those of the relaxation.
    whole = _solve(program, options, clock)
    if whole.status is Status.INFEASIBLE:
        return whole
    bounds = [bound for bound in (whole.lower_bound, solution.lower_bound) if bound is not None]
    bound = max(bounds) if whole.objective is None else min(max(bounds), whole.objective)
    return replace(whole, lower_bound=bound, duals=None if whole.values is None else solution.duals)


def _solve(program: Program, options: Options, clock: Clock) -> Solution:
    if not len(program.cost):
        return _without_variables(program)
    large = program.matrix.shape[0] > LARGE
    methods = [INTERIOR, SIMPLEX, *LAST_RESORTS] if large else [SIMPLEX, *LAST_RESORTS]
    if program.integer.any():
        # HiGHS divides its gap by the upper bound, and we divide by the lower.
        gaps: dict[str, OptionValue] = {
            "mip_rel_gap": options.gap / (1 + options.gap),
            "mip_abs_gap": 0,
        }
        root = "hipo" if large else "simplex"
        methods = [{**gaps, "mip_lp_solver": root}, {**gaps, "presolve": "off"}]
    for method in methods:
        highs = hs.load(program, {"threads": options.workers, **method, **options.solver_options})
        status = _run(highs, clock, float(options.solver_options.get("time_limit", np.inf)))
        if status == ModelStatus.kOptimal:
            return _read(highs, program, Status.OPTIMAL)
        if status in STOPPED or status in LIMITED:
            reason = clock.reason if status in STOPPED else Status.ITERATION_LIMIT
            return _read(highs, program, reason)
        if status == ModelStatus.kInfeasible:
            return Solution(Status.INFEASIBLE, Strategy.MONOLITHIC)
        if status == ModelStatus.kUnbounded:
            return Solution(Status.UNBOUNDED, Strategy.MONOLITHIC)
        if status == ModelStatus.kUnboundedOrInfeasible and program.cost.any():
            return _unbounded_if_feasible(program, options, clock)
    raise SolverError(
        f"HiGHS failed by every method ({highs.modelStatusToString(status)}). "
        "Look for very large or very small numbers in the data."
    )


def _unbounded_if_feasible(program: Program, options: Options, clock: Clock) -> Solution:
    status = _solve(replace(program, cost=np.zeros_like(program.cost)), options, clock).status
    return Solution(Status.UNBOUNDED if status is Status.OPTIMAL else status, Strategy.MONOLITHIC)


def _without_variables(program: Program) -> Solution:
    if (program.row_lower > 0).any() or (program.row_upper < 0).any():
        return Solution(Status.INFEASIBLE, Strategy.MONOLITHIC)
    cost, duals = program.offset, np.zeros_like(program.row_lower)
    return Solution(Status.OPTIMAL, Strategy.MONOLITHIC, cost, cost, np.empty(0), duals)


def _run(highs: hs.Highs, clock: Clock, time_limit: float) -> ModelStatus:
    """Run in a thread, since Python hears Ctrl-C only in the main one."""
    highs.HandleUserInterrupt = True
    thread = threading.Thread(
        target=hs.run, args=(highs, min(clock.remaining, time_limit)), daemon=True
    )
    thread.start()
    while thread.is_alive():
        thread.join(0.1)
        if clock.interrupted:
            highs.cancelSolve()  # type: ignore[no-untyped-call]
    return highs.getModelStatus()


def _read(highs: hs.Highs, program: Program, status: Status) -> Solution:
    info, integer = highs.getInfo(), program.integer.any()
    bound = info.mip_dual_bound if integer and np.isfinite(info.mip_dual_bound) else None
    if status is not Status.OPTIMAL and not hs.has_feasible_point(highs):
        return Solution(status, Strategy.MONOLITHIC, lower_bound=bound)
    values = np.clip(hs.column_values(highs), program.lower, program.upper)
    values[program.integer] = np.round(values[program.integer])
    cost = float(program.cost @ values + program.offset)
    solved_lp = status is Status.OPTIMAL and not integer
    counts = (info.simplex_iteration_count, info.ipm_iteration_count)
    return Solution(
        status,
        Strategy.MONOLITHIC,
        objective=cost,
        lower_bound=cost if solved_lp else bound,
        values=values,
        duals=hs.row_duals(highs) if solved_lp else None,
        iterations=sum(max(count, 0) for count in counts),
    )
