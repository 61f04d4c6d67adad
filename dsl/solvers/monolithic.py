"""Solves the whole model in one piece with HiGHS, and gives no status that it has not checked."""

import math
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace

import numpy as np

from ..compiler.model import Model
from ..compiler.program import LinearProgram, Program, Span, locate
from ..compiler.stack import Stacked, stack
from ..data.dataset import Floats
from ..errors import SolverError
from . import highs as hs
from . import proof
from .clock import Clock
from .conflict import find_runaway
from .highs import ModelStatus
from .linear import least_violation, without_cost
from .options import Options, OptionValue, Strategy
from .proof import Flaw
from .scaling import Scaled, money_for, scale
from .sizes import Sizes
from .solution import Solution, Status
from .whole_numbers import CUT_SHORT, WholeSearch

# Above this many rows, the interior point method overtakes the simplex method.
LARGE = 100_000
SIMPLEX: dict[str, OptionValue] = {"solver": "simplex"}
INTERIOR: dict[str, OptionValue] = {"solver": "hipo"}
MORE_TIGHTLY: list[dict[str, OptionValue]] = [
    {**hs.TIGHT, **SIMPLEX},
    {**hs.TIGHT, **SIMPLEX, "presolve": "off"},
    {"solver": "ipx", "run_crossover": "on"},
]
NO_OPTIMUM = (ModelStatus.kInfeasible, ModelStatus.kUnbounded, ModelStatus.kUnboundedOrInfeasible)


def scaled_whole(model: Model, sizes: Sizes) -> tuple[Stacked, Scaled[Program], Floats]:
    """The model as one matrix, that matrix scaled, and the natural sizes of its columns."""
    stacked = stack(model)
    program = stacked.program
    natural = stacked.gathered(sizes.master, (sizes.patterns[p.pattern] for p in model.periods))
    scaled = scale(program, natural, money_for(program.cost, natural), program.integer)
    return stacked, scaled, natural


def solve_whole(model: Model, sizes: Sizes, options: Options, clock: Clock) -> Solution:
    stacked, scaled, natural = scaled_whole(model, sizes)
    solver = _Solver(stacked, scaled, natural, options, clock)
    found = solver.solve()
    return Solution(
        found.status,
        Strategy.MONOLITHIC,
        objective=None if found.values is None else solver.cost(found.values),
        lower_bound=found.bound if math.isfinite(found.bound) else None,
        values=None if found.values is None else stacked.values(found.values),
        duals=None if found.duals is None or found.values is None else stacked.duals(found.duals),
        iterations=solver.iterations,
        notes=(*solver.notes, *([str(found.flaw)] if found.flaw else [])),
    )


@dataclass(frozen=True)
class Found:
    status: Status
    values: Floats | None = None
    bound: float = -math.inf
    duals: Floats | None = None
    flaw: Flaw | None = None


class _Solver:
    def __init__(
        self,
        stacked: Stacked,
        scaled: Scaled[Program],
        sizes: Floats,
        options: Options,
        clock: Clock,
    ) -> None:
        self._program, self._places = stacked.program, stacked.model.places
        self._scaled, self._sizes, self._options, self._clock = scaled, sizes, options, clock
        self._is_large = stacked.program.matrix.shape[0] > LARGE
        self.iterations = 0
        self.notes: dict[str, None] = {}

    def cost(self, values: Floats) -> float:
        return float(self._program.cost @ values + self._program.offset)

    def solve(self) -> Found:
        program = self._program
        relaxed = self._relaxation(program, self._scaled.program)
        if relaxed.status is Status.UNBOUNDED:
            free = self._relaxation(without_cost(program), without_cost(self._scaled.program))
            if free.status is Status.OPTIMAL and program.integer.any():
                free = self._in_whole_numbers(without_cost(self._scaled.program), free)
            return relaxed if free.values is not None else Found(free.status)
        if not program.integer.any() or relaxed.status is Status.INFEASIBLE:
            return relaxed
        if relaxed.status is not Status.OPTIMAL and not relaxed.flaw:
            return Found(relaxed.status)
        return self._in_whole_numbers(self._scaled.program, relaxed)

    def _relaxation(self, program: LinearProgram, scaled: LinearProgram) -> Found:
        """Tries one method after another. Unbounded means only that the cost has a ray."""
        if (program.lower > program.upper).any():
            return Found(Status.INFEASIBLE)
        best = Found(Status.ITERATION_LIMIT)
        for highs, status in self._attempts(scaled):
            if status in CUT_SHORT:
                values = self._values(highs) if hs.has_feasible_point(highs) else None
                is_plan = values is not None and not self._broken_row(values)
                return Found(self._reason(status), values if is_plan else best.values)
            if status in NO_OPTIMUM:
                if verdict := self._no_optimum(program, scaled, highs, status):
                    return verdict
                best = replace(best, flaw=best.flaw or self._widest_row(proof.NO_RAY))
            elif status in (ModelStatus.kOptimal, ModelStatus.kModelEmpty):
                found = self._checked(program, highs)
                if not found.flaw:
                    return found
                if not len(program.cost):
                    return Found(Status.INFEASIBLE)
                best = found if best.values is None else best
        if best.values is None:
            failure = f"HiGHS failed by every method ({highs.modelStatusToString(status)})"
            raise SolverError(str(best.flaw or self._widest_row(failure)))
        return best

    def _attempts(self, scaled: LinearProgram) -> Iterator[tuple[hs.Highs, ModelStatus]]:
        given = {"threads": self._options.workers, **self._options.solver_options}
        highs = hs.load(scaled, {**(INTERIOR if self._is_large else SIMPLEX), **given})
        if highs.has_dropped:
            flaw = self._widest_row("")
            self.notes[proof.dropped(flaw.name, flaw.place)] = None
        yield highs, self._run(highs)
        hs.configure(highs, MORE_TIGHTLY[0])  # from the basis, where there is one
        yield highs, self._run(highs)
        for method in MORE_TIGHTLY:
            highs = hs.load(scaled, {**given, **method})
            yield highs, self._run(highs)

    def _checked(self, program: LinearProgram, highs: hs.Highs) -> Found:
        values, money = self._values(highs), self._scaled.money
        if flaw := self._broken_row(values):
            return Found(Status.ITERATION_LIMIT, flaw=flaw)
        duals = np.resize(hs.row_duals(highs), len(program.row_lower))
        duals = proof.signed(
            program, proof.mended(program, self._scaled.duals(duals), self._sizes, money)
        )
        bound, miss = proof.dual_bound(program, duals, values, self._sizes, money)
        if miss:
            flaw = self._flaw(proof.NO_BOUND, self._program.columns, miss.at)
            return Found(Status.ITERATION_LIMIT, values, flaw=flaw)
        cost = float(program.cost @ values + program.offset)
        if proof.are_crossed(bound, cost, money):
            worth = np.abs(duals) * proof.excess(program, values)
            flaw = self._flaw(proof.CROSSED, self._program.rows, int(np.argmax(worth)))
            return Found(Status.ITERATION_LIMIT, flaw=flaw)
        if proof.are_crossed(cost, bound, money):
            return Found(
                Status.ITERATION_LIMIT, values, bound, duals, self._widest_row(proof.NO_BOUND)
            )
        return Found(Status.OPTIMAL, values, cost, duals)

    def _no_optimum(
        self, program: LinearProgram, scaled: LinearProgram, highs: hs.Highs, status: ModelStatus
    ) -> Found | None:
        def is_proof(ray: Floats | None) -> bool:
            unscaled = None if ray is None else ray / self._scaled.rows
            return unscaled is not None and proof.proves_infeasible(program, unscaled, self._sizes)

        if is_proof(hs.dual_ray(highs)):
            return Found(Status.INFEASIBLE)
        if status != ModelStatus.kUnbounded:
            elastic, ending = next(self._attempts(least_violation(scaled)))
            if ending in CUT_SHORT:
                return Found(self._reason(ending))
            if is_proof(hs.row_duals(elastic)):
                return Found(Status.INFEASIBLE)
        ray = find_runaway(replace(self._scaled.program, cost=scaled.cost), self._clock.remaining)
        if ray is not None and proof.proves_unbounded(
            program, ray * self._scaled.columns, self._sizes
        ):
            return Found(Status.UNBOUNDED)
        return None

    def _in_whole_numbers(self, scaled: LinearProgram, relaxed: Found) -> Found:
        """Whole numbers have no duals, so the prices are those of the relaxation."""

        def solve_lp(held: LinearProgram) -> Floats | None:
            highs, status = next(self._attempts(held))
            return hs.column_values(highs) if status == ModelStatus.kOptimal else None

        root = {"mip_lp_solver": "hipo" if self._is_large else "simplex"}
        given = {**root, "threads": self._options.workers, **self._options.solver_options}
        search = WholeSearch(self._program.integer, self._options.gap, given, self._run, solve_lp)
        whole = search.solve(scaled)
        if whole.bound == math.inf:
            return Found(Status.INFEASIBLE)
        money, status = self._scaled.money, Status.OPTIMAL
        bound, flaw = max(whole.bound * money, relaxed.bound), None
        if whole.stopped:
            status = self._reason(whole.stopped)
        elif whole.sliver:
            problem = "A whole number is whole only within the solver's tolerance"
            flaw = self._flaw(problem, self._program.columns, whole.sliver[0])
        if whole.point is None:
            return Found(
                Status.ITERATION_LIMIT if status is Status.OPTIMAL else status,
                None,
                bound,
                flaw=flaw,
            )
        values = np.clip(
            whole.point * self._scaled.columns, self._program.lower, self._program.upper
        )
        if broken := self._broken_row(values):
            raise SolverError(str(broken))
        cost = whole.value * money
        if proof.are_crossed(bound, cost, money):
            bound, flaw = -math.inf, self._widest_row(proof.CROSSED)
        status = Status.ITERATION_LIMIT if flaw and status is Status.OPTIMAL else status
        return Found(status, values, min(bound, cost), relaxed.duals, flaw)

    def _values(self, highs: hs.Highs) -> Floats:
        values = hs.column_values(highs) * self._scaled.columns
        return np.clip(values, self._program.lower, self._program.upper)

    def _broken_row(self, values: Floats) -> Flaw | None:
        miss = proof.worst_row(self._program, values, self._sizes)
        return self._flaw(proof.BROKEN_ROW, self._program.rows, miss.at) if miss else None

    def _widest_row(self, problem: str) -> Flaw:
        if not self._program.matrix.nnz:
            return Flaw(problem)
        return self._flaw(
            problem, self._program.rows, proof.widest_row(self._scaled.program.matrix)
        )

    def _flaw(self, problem: str, spans: Mapping[str, Span], number: int) -> Flaw:
        name, _ = locate(spans, number)
        return Flaw(problem, name, self._places[name])

    def _reason(self, status: ModelStatus) -> Status:
        limited = status in (ModelStatus.kIterationLimit, ModelStatus.kSolutionLimit)
        return Status.ITERATION_LIMIT if limited else self._clock.reason

    def _run(self, highs: hs.Highs) -> ModelStatus:
        """Run in a thread, since Python hears Ctrl-C only in the main one."""
        limit = float(self._options.solver_options.get("time_limit", np.inf))
        ending: Future[ModelStatus] = Future()

        def work() -> None:
            try:
                ending.set_result(hs.run(highs, min(self._clock.remaining, limit)))
            except Exception as error:
                ending.set_exception(error)

        if not highs.HandleUserInterrupt:
            highs.HandleUserInterrupt = True
        threading.Thread(target=work, daemon=True).start()
        while wait([ending], timeout=0.1).not_done:
            if self._clock.interrupted:
                highs.cancelSolve()  # type: ignore[no-untyped-call]
        info = highs.getInfo()
        self.iterations += max(info.simplex_iteration_count, 0) + max(info.ipm_iteration_count, 0)
        return ending.result()
