"""Solves a model by Benders decomposition, phase after phase, and checks what it claims."""

import math
from contextlib import closing
from dataclasses import replace

from ...compiler.model import Model
from ...data.dataset import Floats
from ...errors import SolverError
from .. import highs as hs
from .. import proof
from ..clock import Clock, OutOfTimeError
from ..linear import without_cost
from ..options import Options, Strategy
from ..proof import Flaw
from ..runaway import has_runaway
from ..sizes import Sizes
from ..solution import Solution, Status
from . import tuning
from .audit import audit, ill_scaled, is_infeasible
from .checkpoint import Checkpoint
from .history import History
from .loop import Start, converge, handover, try_start
from .master import NoPlanError
from .operators import Operators, RunawayError
from .polish import polish
from .pool import Pool, Threads
from .sample import can_be_sampled
from .search import Phase, Search
from .start import find_start
from .warm import WarmStart

STALLED = (
    "Benders has stalled: new cuts no longer narrow the gap. The numbers may be too imprecise for "
    "so small a gap; ask for a wider one, or solve the model whole."
)


def solve_by_benders(
    model: Model,
    sizes: Sizes,
    options: Options,
    clock: Clock,
    start: Floats | None = None,
    checkpoint: Checkpoint | None = None,
    warm: WarmStart | None = None,
) -> Solution:
    """`start` has values for some of the master's columns, and NaN for the rest."""
    history = History(options, clock, checkpoint.saver(model) if checkpoint else None)
    with closing(open_pool(model, sizes, options, history)) as pool:
        operators = Operators(model, sizes, pool, options, history.notes)
        run = _Run(model, operators, options, history, clock, warm)
        solution, flaw = run.solve(start, checkpoint)
        if warm:
            warm.fill(run.search, operators)
        if flaw and clock.remaining and history.iterations_left > 0:
            operators.options = {**operators.options, **hs.TIGHT}
            again, flaw = _Run(model, operators, options, history, clock).solve(run.best_plan, None)
            solution = again if again.values or not (flaw and solution.values) else solution
    if flaw and solution.values is None:
        raise SolverError(str(flaw))
    at = {period.estimate: number for number, period in enumerate(model.periods)}
    return replace(
        solution,
        iterations=len(history.iterations),
        history=tuple(history.iterations),
        notes=(*history.notes, *([str(flaw)] if flaw else [])),
        suspect_periods=tuple(at[period] for period in reversed(operators.suspects)),
    )


class _Run:
    def __init__(
        self,
        model: Model,
        operators: Operators,
        options: Options,
        history: History,
        clock: Clock,
        warm: WarmStart | None = None,
    ) -> None:
        self._model, self._operators, self._options = model, operators, options
        self._history, self._clock, self._warm = history, clock, warm
        self._last = Phase.last_of(model)
        self.search = Search(model, operators, options, history, self._last)
        self._start: Start | None = None

    @property
    def best_plan(self) -> Floats | None:
        # A start is tried at its budgets, and only the incumbent's are known to be of any use.
        best = self.search.incumbent or self.search.centre
        return None if best is None else best.point * self.search.master.scaled.columns

    def solve(
        self, start: Floats | None, checkpoint: Checkpoint | None
    ) -> tuple[Solution, Flaw | None]:
        try:
            status = self._until_stopped(start, checkpoint)
        except NoPlanError as error:
            sizes = self._operators.sizes
            if error.in_whole_numbers or (
                error.ray and is_infeasible(self._model, sizes, error.ray)
            ):
                return Solution(Status.INFEASIBLE, Strategy.BENDERS), None
            return self._audited(Status.ITERATION_LIMIT)[0], Flaw(proof.NO_RAY)
        except RunawayError as error:
            return self._unbounded(error), None
        return self._audited(status)

    def _until_stopped(self, start: Floats | None, checkpoint: Checkpoint | None) -> Status:
        search, clock = self.search, self._clock
        try:
            try:
                status = self._phases(start, checkpoint)
            except OutOfTimeError:
                status = clock.reason
                if clock.interrupted and search.best is None:
                    self._complete_best_plan(clock.deaf())
            polish(search, self._options.gap, clock)
        except OutOfTimeError:
            pass
        except SolverError as error:
            if search.best is None:
                raise
            self._history.notes.append(f"Stopped early: {error}")
            return Status.ITERATION_LIMIT
        return status

    def _phases(self, given: Floats | None, checkpoint: Checkpoint | None) -> Status:
        model, search, options, clock = self._model, self.search, self._options, self._clock
        gaps = {
            Phase.COARSE: tuning.COARSE_GAP,
            Phase.FULL: tuning.BEFORE_WHOLE_NUMBERS * options.gap,
        }
        gaps[self._last] = options.gap
        first = Phase.COARSE if model.has_hints and options.regularized else Phase.FULL
        if self._warm:
            self._start = self._warm.hand_to(search.master, self._operators, clock)
            # Cuts of the full model lie above all that the relaxation could add.
            first = Phase.FULL if self._start and self._start.is_near else first
        if checkpoint and (
            earlier := checkpoint.begin(model, self._operators, self._history.notes)
        ):
            given = earlier.plan
            search.master.add(earlier.cuts)
            if earlier.iterations:
                self._history.resume(earlier.iterations)
                last = earlier.iterations[-1]
                first = Phase(last.phase) if last.phase in gaps else first
                if last.upper_bound is not None and given is not None:
                    # Only the plan was stored. Its dispatch comes first, whatever the time limit.
                    search.enter(self._last, Clock())
                    stored = Start(given / search.master.scaled.columns, holds_budgets=True)
                    try_start(search, stored, options.gap, Clock(), final=True)
                    given = None
        elif given is None and not self._start and options.regularized and can_be_sampled(model):
            self._start = find_start(search, clock)
        users = None
        if given is not None:
            self._start = Start(given / search.master.scaled.columns)
            if not self._history.iterations:
                users = replace(self._start, is_given=True)
            # A plan says nothing of the yearly limits' prices, which the relaxation finds cheaply.
            if not (model.is_budget.any() or (checkpoint and checkpoint.resuming)):
                first = Phase.FULL
        closed = False
        for phase in list(gaps)[list(gaps).index(first) :]:
            if phase is Phase.FULL and users and self._start:
                self._start = replace(users, duals=self._start.duals)
            closed = converge(search, phase, gaps[phase], self._start, clock)
            self._start = handover(search) or self._start
        if not closed and self._history.iterations_left > 0:
            self._history.notes.append(STALLED)
            scaled, sizes = search.master.own.matrix, self._operators.sizes
            if flaw := ill_scaled(model, sizes, scaled):
                self._history.notes.append(flaw.culprit)
        return Status.OPTIMAL if closed else Status.ITERATION_LIMIT

    def _complete_best_plan(self, clock: Clock) -> None:
        """Try a relaxation's best plan in the full model, so that there is a plan to write."""
        start = handover(self.search) or self._start
        self.search.enter(self._last, clock)
        if start is not None:
            try_start(self.search, start, self._options.gap, clock, final=True)

    def _audited(self, status: Status) -> tuple[Solution, Flaw | None]:
        search, sizes = self.search, self._operators.sizes
        best, master = search.best, search.master
        point = None if best is None else best.point * master.scaled.columns
        operation = [one.values for one in best.dispatch if one.values] if best else []
        found = audit(self._model, sizes, point, operation, master.certificate)
        flaw, bound = found.flaw, found.bound
        if self._last is Phase.INTEGER and not flaw:
            bound = max(bound, search.whole_bound)
        if proof.are_crossed(bound, found.cost, sizes.money):
            flaw, bound = Flaw(proof.CROSSED), -math.inf
        proven = bound + search.allowed(self._options.gap)
        if (
            status is Status.OPTIMAL
            and not flaw
            and proof.are_crossed(found.cost, proven, sizes.money)
        ):
            flaw = Flaw(proof.NO_BOUND)
        solution = Solution(
            Status.ITERATION_LIMIT if flaw and status is Status.OPTIMAL else status,
            Strategy.BENDERS,
            objective=found.cost if found.values else None,
            lower_bound=min(bound, found.cost) if math.isfinite(bound) else None,
            values=found.values,
            duals=found.duals if found.values else None,
        )
        return solution, flaw if status is Status.OPTIMAL or best else None

    def _unbounded(self, error: RunawayError) -> Solution:
        """Unbounded takes a ray along which the cost falls, and a plan for it to start from."""
        model, sizes, clock = self._model, self._operators.sizes, self._clock
        free = replace(
            model, master=without_cost(model.master), periods=[p.costless() for p in model.periods]
        )
        found = solve_by_benders(free, sizes, replace(self._options, on_iteration=None), clock)
        if found.values is None:
            return replace(found, lower_bound=None)
        if not has_runaway(model, sizes, error.period, clock):
            raise SolverError(
                "The plan grows without limit, though no ray proves that the cost does. "
                "Give what is built a bound."
            )
        return Solution(Status.UNBOUNDED, Strategy.BENDERS)


def open_pool(model: Model, sizes: Sizes, options: Options, history: History) -> Pool:
    if options.scheduler is None:
        return Threads(sizes, options.workers)
    from .cluster import Cluster

    return Cluster(sizes, options.scheduler, options.workers, history.notes)
