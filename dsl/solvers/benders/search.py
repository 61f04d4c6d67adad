"""The Benders loop: try a plan in every period, add the cuts, and choose the next plan."""

import math
from enum import StrEnum

import numpy as np

from ...compiler.program import Program
from ...data.dataset import Floats
from ...errors import SolverError
from ..clock import Clock, OutOfTimeError
from ..conflict import find_runaway
from ..options import Options, Regularization
from ..solution import Status
from .bounds import BoundRows
from .cuts import first_cuts
from .ledger import Ledger
from .master import Master, NoPlanError
from .mixture import Mixture, Solved
from .pool import Pool
from .split import Split, Tier
from .steps import K, Pace, Stepper
from .subproblem import Request


class Phase(StrEnum):
    """Each phase solves a relaxation of the next, so its cuts and its lower bound stay valid."""

    COARSE = "coarse"  # without the rows that the specs hint at
    FULL = "full"
    INTEGER = "integer"


class RunawayError(Exception):
    """The cost falls without limit, unless the model is infeasible."""


class StopError(Exception):
    """The search ends before the gap is reached."""


SMALLEST_GAP = 1e-9  # what HiGHS's tolerances can tell
COARSE_GAP = 2e-3
PATIENCE = 3  # iterations that teach nothing
LONG_PATIENCE = 300  # iterations in which the gap falls by less than a hundredth of itself


class Search:
    def __init__(
        self,
        program: Program,
        parts: Split,
        pool: Pool,
        options: Options,
        ledger: Ledger,
        clock: Clock,
    ) -> None:
        self._program, self._parts, self._pool = program, parts, pool
        self._options, self._ledger, self._clock = options, ledger, clock
        self.master = Master(parts)
        self._stepper = Stepper(parts, self.master)
        self._mixture = Mixture(program, parts)
        self._regularized = options.regularization is not Regularization.NONE
        hinted = any((block.tiers != Tier.CORE).any() for block in parts.blocks)
        self._phases = [Phase.FULL]
        if hinted and self._regularized:
            self._phases.insert(0, Phase.COARSE)
        if program.integer.any():
            self._phases.append(Phase.INTEGER)
        self._no_prices = np.full(self.master.width, np.nan)
        self._best: Solved | None = None  # of this phase
        self._best_plan: Floats | None = None  # of this phase, or else of the one before
        self._unbounded_masters = 0
        self.suspects: list[int] = []  # periods that were infeasible, the latest first

    def run(self, start: Floats | None) -> Status:
        try:
            try:
                self._run_phases(start)
            except OutOfTimeError:
                if not (self._clock.interrupted and self._ledger.best is None):
                    raise
                self._wrap_up(self._clock.deaf())
                raise
        except OutOfTimeError:
            return self._clock.reason
        except NoPlanError:
            return Status.INFEASIBLE
        except StopError:
            return Status.ITERATION_LIMIT
        except SolverError as error:
            if self._ledger.best is None:
                raise
            self._ledger.notes.append(f"Stopped early: {error}")
            return Status.ITERATION_LIMIT
        return Status.OPTIMAL

    def _run_phases(self, start: Floats | None) -> None:
        ledger, phases, resumed = self._ledger, self._phases, False
        for period, block in enumerate(self._parts.blocks):
            self.master.add((period, cut) for cut in first_cuts(BoundRows(block)))
        for step in ledger.replay():
            self.master.add(step.cuts)
            self._best_plan = self._best_plan if step.best is None else step.best
            if step.iteration.phase in self._phases:
                phases = self._phases[self._phases.index(Phase(step.iteration.phase)) :]
            resumed = step.iteration.upper_bound is not None
        if resumed and self._best_plan is not None:
            # Only the plan was stored. Its dispatch comes first, whatever the time limit.
            self._try(phases[-1], self._best_plan, self._no_prices, Clock())
        else:
            self._solve_master(self._clock)
        if start is not None:
            budgets = self._no_prices[len(self._parts.master_columns) :]
            target = np.append(start[self._parts.master_columns], budgets)
            start = self._stepper.nearest(target, self._clock)
        for phase in phases:
            if phase is not phases[0]:
                self._best = None
                self._mixture.clear()
            if start is not None and phase is not Phase.INTEGER:
                self._best_plan = start
            if phase is Phase.INTEGER:
                self._converge_integer()
            else:
                self._converge(phase)

    def _converge(self, phase: Phase) -> None:
        gap = self._options.gap
        if phase is not self._phases[-1]:
            gap = K.get("cgap", COARSE_GAP) if phase is Phase.COARSE else 0.7 * gap
        watch = _Watch()
        self._pace = pace = Pace(stride=1.0 if self._best_plan is None else K.get("stride0", 0.3))
        plan = self._best_plan if self._best is None else None
        while not self._within(gap) and not self._must_move_on(phase):
            cautious = self._regularized and not watch.idle
            priced = cautious and self._pricing(phase)
            floor = self._optimum.value
            room = self._room(priced, watch.iterations)
            prices = self._no_prices
            if priced and not watch.is_slow:
                level = floor + K.get("beta", 0.75) * room
                prices = self._mixture.prices(self.master.row_duals, level, self._clock)
            stepped = plan is None
            if plan is None:
                plan = self._next_plan(phase, room, pace if cautious else None)
            foreseen = self.master.estimate(plan)
            surprise = self._try(phase, plan, prices, self._clock)
            if stepped and self._best:
                pace.adapt(floor + room - foreseen, surprise)
            if watch.has_stalled(surprise, self._ledger.lower, self._upper):
                if phase is self._phases[-1]:
                    self._stall()
                return
            plan = None

    def _pricing(self, phase: Phase) -> bool:
        """Budgets come first, to find the rough size of the prices."""
        if not self._mixture.priced.any() or self._ledger.iterations_left <= 1 or K.get("hard"):
            return False
        return phase is not self._phases[0] or self._within(K.get("pgap", 0.5))

    def _room(self, priced: bool, iterations: int) -> float:
        """How far above the lower bound the optimum is thought to lie."""
        floor = self._optimum.value
        # With no feasible plan yet, look ever deeper inside the feasibility cuts.
        guess = 0.02 * 2.0 ** min(iterations, 9) * max(abs(floor), 1.0)
        room = self._upper - floor if self._best else guess
        if priced:
            traded = self._mixture.value_at(self.master.row_duals) - floor
            room = float(np.clip(K.get("kappa", 2) * traded, room / 4, room))
        return max(room, SMALLEST_GAP)

    def _next_plan(self, phase: Phase, room: float, pace: Pace | None) -> Floats:
        optimum = self._optimum
        if pace is None or pace.aim == 0 or optimum.bound == -math.inf:
            own = self._parts.master
            return np.clip(optimum.point[: self.master.width], own.lower, own.upper)
        near = self._best is not None and self._within(K.get("from", 0.3))
        return self._stepper.towards_centre(
            optimum,
            optimum.value + pace.aim * room,
            self._best_plan if near else None,
            pace.stride,
            self._clock,
        )

    def _converge_integer(self) -> None:
        gap, clock, ledger = self._options.gap, self._clock, self._ledger
        watch, nodes = _Watch(), 200
        if self._best is None and (plan := self._round_best_plan(clock)) is not None:
            self._try(Phase.INTEGER, plan, self._no_prices, clock)
        while not self._within(gap):
            whole = self.master.solve_integer(gap / (4 + 4 * watch.idle), nodes, clock)
            ledger.lower = max(ledger.lower, whole.bound)
            if self._within(gap):
                return
            self._must_move_on(Phase.INTEGER)
            plan = None
            if self._regularized and self._best and self._best_plan is not None and not watch.idle:
                level = (whole.value + self._upper) / 2
                plan = self._stepper.nearest_whole(self._best_plan, level, clock)
            plan = self._stepper.rounded(whole.point, clock) if plan is None else plan
            if plan is None:
                raise SolverError("The master's plan is whole only within HiGHS's tolerance.")
            surprise = self._try(Phase.INTEGER, plan, self._no_prices, clock)
            if watch.has_stalled(surprise, ledger.lower, self._upper):
                self._stall()
            nodes = min(nodes * (16 if watch.idle else 1), 2**30)

    def _round_best_plan(self, clock: Clock) -> Floats | None:
        if self._best_plan is None:
            return None
        estimate = self.master.estimate(self._best_plan)
        allowance = max(self._options.gap, 1e-6) * max(abs(estimate), 1.0)
        for level in (estimate + allowance / 10, estimate + allowance, math.inf):
            if (plan := self._stepper.nearest_whole(self._best_plan, level, clock)) is not None:
                return plan
        return None

    def _wrap_up(self, clock: Clock) -> None:
        """Turn a relaxation's best plan into one for the full model, so that there is one to write."""
        last = self._phases[-1]
        plan = self._round_best_plan(clock) if last is Phase.INTEGER else self._best_plan
        if plan is not None:
            self._best = None
            self._mixture.clear()
            self._try(last, plan, self._no_prices, clock)

    def _try(self, phase: Phase, plan: Floats, prices: Floats, clock: Clock) -> float:
        """One iteration. Returns by how much the plan's cost exceeds what the cuts foresaw."""
        outcomes = self._pool.solve(Request(plan, prices, phase is not Phase.COARSE), clock)
        if any(outcome.unbounded for outcome in outcomes):
            raise RunawayError
        cuts = [(period, cut) for period, outcome in enumerate(outcomes) for cut in outcome.cuts]
        infeasible = [period for period, cut in cuts if not cut.on_cost]
        self.suspects = list(dict.fromkeys([*infeasible, *self.suspects]))
        foreseen = self.master.estimate(plan)
        self.master.add(cuts)
        operation = [outcome.values for outcome in outcomes if outcome.values is not None]
        if len(operation) == len(outcomes):
            values = self._parts.join(plan, operation)
            self._consider(phase, self._mixture.as_it_is(values))
            if self._regularized and self._mixture.priced.any() and phase is not Phase.INTEGER:
                self._consider(phase, self._mixture.add(values, Clock()))
        try:
            self._solve_master(clock)
        finally:
            self._ledger.record(phase, cuts, self._best_plan if self._best else None)
        is_news = foreseen == -math.inf or any(
            not cut.on_cost and cut.at(plan) > SMALLEST_GAP for _, cut in cuts
        )
        return math.inf if is_news else self.master.estimate(plan) - foreseen

    def _consider(self, phase: Phase, solved: Solved | None) -> None:
        if solved and solved.cost < self._upper:
            self._best, self._best_plan = solved, self._parts.plan_of(solved.values)
            if phase is self._phases[-1]:
                self._ledger.best = solved

    def _solve_master(self, clock: Clock) -> None:
        self._optimum = self.master.solve(clock)
        self._stepper.observe(self._optimum)
        self._ledger.lower = max(self._ledger.lower, self._optimum.bound)
        if self._optimum.bound == -math.inf:
            self._unbounded_masters += 1
            if self._unbounded_masters == 6 and find_runaway(self._program) is not None:
                raise RunawayError
            if self._unbounded_masters > 16:
                raise SolverError("The plan grows without limit. Give what is built a bound.")

    @property
    def _upper(self) -> float:
        return self._best.cost if self._best else math.inf

    def _within(self, gap: float) -> bool:
        lower, upper = self._ledger.lower, self._upper
        allowed = max(gap, SMALLEST_GAP) * max(abs(lower), 1 / self._ledger.money)
        return math.isfinite(lower) and upper - lower <= max(allowed, SMALLEST_GAP)

    def _must_move_on(self, phase: Phase) -> bool:
        """A relaxation gives way early, so that a run with a limit still ends with a plan."""
        left = self._ledger.iterations_left
        if left <= 0:
            raise StopError
        later = len(self._phases) - 1 - self._phases.index(phase)
        share = 1 / 3 if phase is Phase.COARSE else 2 / 3
        return later > 0 and (left <= 1 or self._clock.elapsed > share * self._options.time_limit)

    def _stall(self) -> None:
        self._ledger.notes.append(
            "Benders has stalled: new cuts no longer narrow the gap. The numbers may be too "
            "imprecise for so small a gap; ask for a wider one, or solve the model whole."
        )
        raise StopError


class _Watch:
    """Notices iterations that get nowhere."""

    def __init__(self) -> None:
        self.idle = 0
        self._gaps = [math.inf]

    @property
    def iterations(self) -> int:
        return len(self._gaps) - 1

    @property
    def is_slow(self) -> bool:
        """True in every other iteration while the gap hardly falls."""
        gaps = self._gaps
        return len(gaps) > 10 and len(gaps) % 2 == 0 and gaps[-1] >= 0.9 * gaps[-10]

    def has_stalled(self, surprise: float, lower: float, upper: float) -> bool:
        gaps, noise = self._gaps, SMALLEST_GAP * (1 + abs(lower)) / 10
        gaps.append(upper - lower)
        learnt = lower == -math.inf or surprise > noise or gaps[-1] < gaps[-2] - noise
        self.idle = 0 if learnt else self.idle + 1
        crawling = len(gaps) > LONG_PATIENCE and gaps[-1] >= 0.99 * gaps[-LONG_PATIENCE]
        return self.idle >= PATIENCE or crawling
