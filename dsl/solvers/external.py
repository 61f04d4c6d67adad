"""Hands a whole program to another solver, through Pyomo."""

import logging
import math
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.common.gc_manager import PauseGC
from pyomo.common.log import LoggingIntercept
from pyomo.core.expr import LinearExpression

from ..compiler.model import Model
from ..compiler.program import Program
from ..data.dataset import Floats
from ..errors import SolverError
from .clock import Clock
from .monolithic import Found, scaled_whole, solve_whole
from .options import Options, OptionValue, Strategy
from .proof import BROKEN_ROW, CROSSED, NO_BOUND, Flaw, dual_bound
from .pyomo_solver import GAP_OPTIONS, own_option, run_solver
from .sizes import Sizes
from .solution import Solution, Status

STATUSES = {
    "optimal": Status.OPTIMAL,
    "globallyOptimal": Status.OPTIMAL,
    "locallyOptimal": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "maxTimeLimit": Status.TIME_LIMIT,
    "feasible": Status.TIME_LIMIT,
    "intermediateNonInteger": Status.TIME_LIMIT,
    "maxIterations": Status.ITERATION_LIMIT,
    "maxEvaluations": Status.ITERATION_LIMIT,
    "userInterrupt": Status.INTERRUPTED,
}
TOLERANCE = 1e-5


def solve_through_pyomo(model: Model, sizes: Sizes, options: Options, clock: Clock) -> Solution:
    """Its claims are checked as HiGHS's are, if less finely: its files keep few digits."""
    stacked, scaled, _ = scaled_whole(model, sizes)
    program = scaled.program
    # Pyomo's formats have no room for a row without terms, or a model without rows.
    empty = np.diff(program.matrix.indptr) == 0
    if ((program.row_lower[empty] > TOLERANCE) | (program.row_upper[empty] < -TOLERANCE)).any():
        return Solution(Status.INFEASIBLE, Strategy.MONOLITHIC)
    if empty.all():
        return solve_whole(model, sizes, Options(), clock)
    try:
        # With no plan yet, Ctrl-C need not wait for Pyomo to finish building.
        with _aborting(), PauseGC():
            handover = _Handover(options.solver, program, clock)
    except KeyboardInterrupt:
        clock.interrupted = True
        return Solution(Status.INTERRUPTED, Strategy.MONOLITHIC)
    with clock.catching_interrupts():
        found = _solve(handover, program, options)
        if found.status in (Status.INFEASIBLE, Status.UNBOUNDED) or found.flaw:
            # Pyomo hands over no rays, and presolvers often cannot tell the two apart.
            own = solve_whole(model, sizes, Options(gap=options.gap), clock)
            note = f"The answer of '{options.solver}' did not pass the check, so HiGHS solved it."
            return own if own.values is None else replace(own, notes=(note, *own.notes))
    has_plan = found.values is not None
    return Solution(
        found.status,
        Strategy.MONOLITHIC,
        None if found.values is None else _cost(program, found.values) * scaled.money,
        found.bound * scaled.money if math.isfinite(found.bound) else None,
        None if found.values is None else stacked.values(found.values * scaled.columns),
        stacked.duals(scaled.duals(found.duals)) if has_plan and found.duals is not None else None,
    )


def _cost(program: Program, values: Floats) -> float:
    return float(program.cost @ values + program.offset)


def _aborting() -> AbstractContextManager[None]:
    """Ctrl-C and SIGTERM raise KeyboardInterrupt at once, as they do when heard a second time."""
    clock = Clock()
    clock.interrupted = True
    return clock.catching_interrupts()


def _solve(handover: "_Handover", program: Program, options: Options) -> Found:
    relaxed = handover.solve(options.solver_options, whole=False)
    if not program.integer.any() or relaxed.flaw:
        return relaxed
    if relaxed.status is not Status.OPTIMAL:
        return Found(relaxed.status)
    gaps = own_option(GAP_OPTIONS, options.solver, options.gap / (1 + options.gap))
    whole = handover.solve({**gaps, **options.solver_options}, whole=True)
    if whole.values is None:
        return whole
    bound, cost = max(whole.bound, relaxed.bound), _cost(program, whole.values)
    if bound - cost > TOLERANCE * max(abs(cost), 1):
        return Found(whole.status, flaw=Flaw(CROSSED))
    return replace(whole, bound=min(bound, cost), duals=relaxed.duals)


class _Handover:
    def __init__(self, name: str, program: Program, clock: Clock) -> None:
        self._name, self._program, self._clock = name, program, clock
        self._model = _pyomo_matrix(program)
        self._variables = list(self._model.column.values())

    def solve(self, options: Mapping[str, OptionValue], whole: bool) -> Found:
        model, program = self._model, self._program
        for column in np.flatnonzero(program.integer):
            self._variables[column].domain = pyo.Integers if whole else pyo.Reals
        model.del_component("dual")
        if not whole:
            model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        status, results = self._run(options)
        if status in (Status.INFEASIBLE, Status.UNBOUNDED) or not _has_point(results):
            return Found(status)
        with LoggingIntercept(module="pyomo", level=logging.ERROR):
            model.solutions.load_from(results)
        found = np.array([variable.value or 0.0 for variable in self._variables], dtype=float)
        values = np.clip(found, program.lower, program.upper)
        if whole:
            values[program.integer] = np.round(values[program.integer])
        if not _is_feasible(program, values):
            return Found(status, flaw=Flaw(BROKEN_ROW) if status is Status.OPTIMAL else None)
        if whole or status is not Status.OPTIMAL:
            bound = results.problem.lower_bound
            known = whole and isinstance(bound, float) and math.isfinite(bound)
            return Found(status, values, bound if known else -math.inf)
        cost, duals = _cost(program, values), self._duals()
        if duals is not None:
            bound, miss = dual_bound(program, duals, values, np.ones(len(values)), 1e3)
            if miss.ratio > 10 or abs(cost - bound) > TOLERANCE * max(abs(cost), 1):
                return Found(status, flaw=Flaw(NO_BOUND))
        return Found(status, values, cost, duals)

    def _run(self, options: Mapping[str, OptionValue]) -> tuple[Status, Any]:
        clock = self._clock
        results = run_solver(self._name, self._model, options, clock)
        if results is None:
            return clock.reason, None
        ending = str(results.solver.termination_condition)
        # CBC, cut short while it presolves, says "infeasible".
        if clock.interrupted or not (clock.remaining or STATUSES.get(ending) is Status.OPTIMAL):
            return clock.reason, results
        if ending in STATUSES:
            return STATUSES[ending], results
        if ending in ("infeasibleOrUnbounded", "other"):
            return Status.INFEASIBLE, results
        raise SolverError(f"The solver '{self._name}' ended with the status '{ending}'.")

    def _duals(self) -> Floats | None:
        found, duals = self._model.dual, np.zeros_like(self._program.row_lower)
        for number, row in self._model.row.items():
            duals[number] = found.get(row, 0.0)
        return duals if len(found) else None


def _pyomo_matrix(program: Program) -> Any:
    model, matrix = pyo.ConcreteModel(), program.matrix
    lower, upper = _finite(program.lower), _finite(program.upper)
    model.column = pyo.Var(range(len(lower)), bounds=lambda _, at: (lower[at], upper[at]))
    columns = list(model.column.values())
    floors, ceilings = _finite(program.row_lower), _finite(program.row_upper)

    def terms(numbers: NDArray[np.integer[Any]], factors: Floats) -> Any:
        used = [columns[number] for number in numbers.tolist()]
        return LinearExpression(linear_coefs=factors.tolist(), linear_vars=used)

    def row(_: Any, at: int) -> Any:
        span = slice(matrix.indptr[at], matrix.indptr[at + 1])
        if span.start == span.stop or (floors[at] is None and ceilings[at] is None):
            return pyo.Constraint.Skip
        body = terms(matrix.indices[span], matrix.data[span])
        return (
            (body, floors[at]) if floors[at] == ceilings[at] else (floors[at], body, ceilings[at])
        )

    model.row = pyo.Constraint(range(len(floors)), rule=row)
    paid = np.flatnonzero(program.cost)
    model.cost = pyo.Objective(expr=terms(paid, program.cost[paid]) + float(program.offset))
    return model


def _finite(bounds: Floats) -> list[float | None]:
    return [bound if math.isfinite(bound) else None for bound in bounds.tolist()]


def _has_point(results: Any) -> bool:
    failed = results is None or str(results.solver.status) in ("error", "unknown")
    return not failed and len(results.solution) > 0


def _is_feasible(program: Program, values: Floats) -> bool:
    activity, size = program.matrix @ values, abs(program.matrix) @ np.abs(values)
    excess = np.maximum(program.row_lower - activity, activity - program.row_upper)
    return bool((excess <= TOLERANCE * (1 + size)).all())
