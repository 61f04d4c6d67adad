"""The loop of the level method: choose a plan, try it, add its cuts, and raise the lower bound."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from ...compiler.model import Model
from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats
from ...errors import SolverError
from .. import highs as hs
from ..clock import Clock
from ..linear import attempt
from ..options import Options
from ..whole_numbers import WholeSearch
from . import tuning
from .history import History
from .level import middle, must, nearest, nearest_whole, towards
from .master import Estimate, Master, NoPlanError
from .operators import Operators, RunawayError
from .oracle import Demand, Oracle, Verdict
from .pricing import Incumbent, Sharing, priced_budgets
from .stalls import Stalls


class Phase(StrEnum):
    """Each phase solves a relaxation of the next, so its cuts and its lower bound stay valid."""

    COARSE = "coarse"  # without the rows that the specs hint at
    FULL = "full"
    INTEGER = "integer"


@dataclass(frozen=True)
class Start:
    """A plan to try first, scaled, with NaN where any value will do."""

    point: Floats
    duals: Floats | None = None  # of the master's rows, to price it at
    is_near: bool = True  # thought to be near the optimum, so that the first steps are short
    holds_budgets: bool = False


class Search:
    def __init__(
        self, model: Model, operators: Operators, options: Options, history: History, last: Phase
    ) -> None:
        self.master = Master(model, operators.sizes)
        self.master.add([cut for p in model.periods for cut in operators.first_cuts[p.estimate]])
        self.oracle = Oracle(self.master, operators)
        self._model, self._options, self.history, self._last = model, options, history, last
        self._priced = priced_budgets(model) & options.regularized
        self.phase = Phase.COARSE
        self.incumbent: Incumbent | None = None  # the cheapest plan of this phase
        self.centre: Estimate | None = None  # the plan that the cuts, after trying it, think best
        self._sharing: Sharing | None = None  # the centre's solutions
        self._optimum: Estimate | None = None
        self.whole_bound = -math.inf
        self._reach = math.inf  # the most that a step may try to save
        self._knows_prices = self._foresaw = False
        self._unbounded_masters, self._at_most = 0, -math.inf
        self._stride, self._resting = tuning.FIRST_STRIDE, np.zeros(len(model.integer))

    @property
    def lower(self) -> float:
        return max(self.master.bound, self.whole_bound)

    @property
    def upper(self) -> float:
        return self.incumbent.cost if self.incumbent else math.inf

    @property
    def best(self) -> Incumbent | None:
        """The incumbent, if it is a plan for the full model."""
        return self.incumbent if self.phase is self._last else None

    def allowed(self, gap: float) -> float:
        if self.lower == -math.inf:
            return 0.0
        noise = tuning.SMALLEST_GAP * self.master.money / 1e3
        return max(max(gap, tuning.SMALLEST_GAP) * max(abs(self.lower), 1.0), noise)

    def handover(self) -> Start | None:
        """This phase's best plan, for the next to start from."""
        if self.centre is None:
            return Start(self.incumbent.point) if self.incumbent else None
        return Start(self.centre.point, self.centre.duals if self._knows_prices else None)

    def converge(self, phase: Phase, gap: float, start: Start | None, clock: Clock) -> bool:
        """Close the phase's gap, and say whether it was closed rather than given up."""
        self.enter(phase, clock)
        stalls = Stalls(self.master.money)
        while self.upper - self.lower > self.allowed(gap):
            # A relaxation needs no plan that meets the yearly limits exactly.
            roughly = max(self.centre.value, self._at_most) if self.centre else math.inf
            if phase is not self._last and roughly - self.lower <= self.allowed(gap):
                return True
            if self._must_give_way(clock):
                return False
            if start is not None:
                verdict, start = self.try_start(start, gap, clock), None
            elif phase is Phase.INTEGER:
                verdict = self._step_in_whole_numbers(gap, stalls, clock)
            else:
                verdict = self._step(gap, stalls, clock)
            surprise = verdict.estimate.value - verdict.foreseen if verdict else 0.0
            if stalls.has_stalled(surprise, self.lower, self.upper):
                return self.upper - self.lower <= self.allowed(gap)
        return True

    def enter(self, phase: Phase, clock: Clock) -> None:
        if phase is not self.phase:
            self.phase, self.incumbent, self.centre, self._sharing = phase, None, None, None
        if self._optimum is None:
            self._solve_master(clock)

    def try_start(
        self, start: Start, gap: float, clock: Clock, final: bool = False
    ) -> Verdict | None:
        self._knows_prices |= start.duals is not None
        held = self._held(self._knows_prices and not start.holds_budgets)
        plan: Floats | None = must(nearest(self.master, start.point, held, clock))
        if self.phase is Phase.INTEGER and plan is not None:
            plan = self._rounded(plan, gap, held, clock)
        if plan is None:
            return None
        duals = start.duals if (self._model.is_budget & ~held).any() else None
        demand = replace(self._demand(plan, held, gap, final), duals=duals)
        verdict = self._try(plan, demand, clock)
        if start.is_near and math.isfinite(verdict.estimate.value):
            self._reach = tuning.FIRST_REACH * abs(verdict.estimate.value)
        return verdict

    def polish(self, gap: float, clock: Clock) -> None:
        """Leave no period's operation a blend."""
        if self.best and self.best.blended and clock.remaining:
            self.incumbent = self.oracle.unblended(self.best, self._held(False), clock)

    def _step(self, gap: float, stalls: Stalls, clock: Clock) -> Verdict:
        master, optimum, allowed = self.master, self._optimum, self.allowed(gap)
        assert optimum is not None
        self._knows_prices |= self.upper - self.lower <= self.allowed(tuning.PRICING_GAP)
        plain = stalls.idle or not self._options.regularized or optimum.value == -math.inf
        held = self._held(self._knows_prices and not (plain or stalls.is_slow))
        centre = self._current_centre(held, clock)
        if centre and centre.value - optimum.value <= tuning.NEAR_ENOUGH * allowed and not plain:
            return self._settle(centre, held, gap, clock)
        if centre and self._sharing and np.array_equal(self._sharing.held, held):
            room = centre.value - optimum.value
            if (
                self._at_most - centre.value > max(tuning.ACCURACY * room, allowed / 2)
                and not plain
            ):
                demand = replace(self._demand(centre.point, held, gap), accuracy=room)
                return self._try(self._sharing, demand, clock)
        if plain or self._foresaw:
            self._foresaw = False
            return self._try(optimum.point, self._demand(optimum.point, held, gap), clock)
        if centre is None:
            plan = self._deep_inside(optimum, stalls.iterations, held, clock)
            return self._try(plan, self._demand(plan, held, gap), clock)

        level, stride = self._level(centre.value, optimum.value)
        drop, zero = stride * (centre.value - level), self._to_hold_at_zero(centre)
        target = middle(master, optimum, level, zero, clock)
        plan = towards(
            master, centre, target, stride, centre.value - 0.75 * drop, zero, held, clock
        )
        demand = self._demand(plan, held, gap)
        if not held[self._priced].all():
            demand = replace(demand, duals=self.oracle.prices.ahead(optimum.duals))
        if demand.suffices is None:
            demand = replace(
                demand,
                cutoff=centre.value,
                accuracy=max(tuning.ACCURACY * (centre.value - optimum.value), allowed / 2),
            )
        verdict = self._try(plan, demand, clock)
        promised = centre.value - verdict.foreseen
        surprise = verdict.estimate.value - verdict.foreseen
        self._foresaw = surprise <= 1e-6 * promised and stride == 1
        if surprise < 0.3 * promised:
            self._stride, self._reach = (
                min(tuning.GROWTH * self._stride, 1.0),
                max(self._reach, 2 * drop),
            )
        elif surprise > promised:
            self._stride = max(self._stride / tuning.SHRINKAGE, tuning.SHORTEST_STRIDE)
        return verdict

    def _level(self, centre: float, floor: float) -> tuple[float, float]:
        """The level, and the share of the way to its middle that a step goes."""
        room, size = centre - floor, max(abs(floor), self.master.money)
        if room > tuning.FAR * size and self._reach == math.inf:
            # The first plans shed load. Matching their cost would overbuild wildly, which is slow.
            return floor + tuning.AIM * min(room, size * (room / size) ** 0.4), 1.0
        level = floor + tuning.AIM * room
        return level, min(self._stride, self._reach / (centre - level))

    def _to_hold_at_zero(self, centre: Estimate) -> Bools:
        """What is small at the centre, and what the master keeps leaving at its lower bound."""
        model, natural = self._model, self.master.natural
        read = np.abs(centre.point / natural)[model.is_linked & model.is_decision]
        small = centre.point - self.master.own.lower <= tuning.SMALL * natural * read.sum() / max(
            len(read), 1
        )
        return np.asarray(small & (self._resting >= tuning.SETTLED) & model.is_decision)

    def _deep_inside(self, optimum: Estimate, tries: int, held: Bools, clock: Clock) -> Floats:
        """While no plan has been feasible, look ever deeper inside the feasibility cuts."""
        depth = 0.01 * 2.0 ** min(tries, 9) * max(abs(optimum.value), self.master.money)
        target = middle(self.master, optimum, optimum.value + depth, np.zeros_like(held), clock)
        return must(nearest(self.master, target, held, clock))

    def _settle(self, centre: Estimate, held: Bools, gap: float, clock: Clock) -> Verdict:
        """No plan is much cheaper than the centre seems, so find out what it truly costs."""
        allowed, sharing = self.allowed(gap), self._sharing

        def suffices(upper: float, estimate: float) -> bool:
            return (
                upper - self.lower <= allowed
                or estimate - self.lower > tuning.NEAR_ENOUGH * allowed
            )

        demand = replace(self._demand(centre.point, held, gap), suffices=suffices)
        known = sharing and np.array_equal(sharing.held, held)
        return self._try(sharing if sharing and known else centre.point, demand, clock)

    def _step_in_whole_numbers(self, gap: float, stalls: Stalls, clock: Clock) -> Verdict | None:
        """The lower bound is that of the master's search, never its incumbent."""
        master, best = self.master, self.incumbent

        def solve_lp(program: LinearProgram) -> Floats | None:
            found = attempt(program, clock)
            return None if found is None else found[0]

        nodes = min(tuning.NODES * 8**stalls.setbacks, 2**30)
        while True:
            whole = WholeSearch(
                self._model.integer,
                gap / (4 + 4 * stalls.idle),
                {"mip_max_nodes": nodes},
                lambda highs: hs.run_in_time(highs, clock),
                solve_lp,
            ).solve(master.program)
            if whole.point is not None or not whole.stopped or nodes == 2**30:
                break
            nodes = min(4 * nodes, 2**30)
        if whole.bound == math.inf and best is None:
            raise NoPlanError(None, in_whole_numbers=True)
        if whole.point is None:
            raise SolverError("The master's plan is whole only within HiGHS's tolerance.")
        self.whole_bound = max(self.whole_bound, min(whole.bound, whole.value) * master.money)
        if self.upper - self.lower <= self.allowed(gap):
            return None
        held = self._held(self._knows_prices and not (stalls.idle or stalls.is_slow))
        plan, value = None, whole.value * master.money
        if self._options.regularized and best and not stalls.idle:
            plan = nearest_whole(master, best.point, (value + best.cost) / 2, held, clock)
        plan = whole.point if plan is None else plan
        return self._try(plan, replace(self._demand(plan, held, gap), cutoff=self.upper), clock)

    def _rounded(self, plan: Floats, gap: float, held: Bools, clock: Clock) -> Floats | None:
        """The nearest whole plan that the cuts expect to cost little more."""
        integer = self._model.integer
        if np.abs(plan - np.round(plan))[integer].max() <= 1e-9:
            return np.where(integer, np.round(plan), plan)
        estimate = self.master.at(plan, held & ~integer, clock).value
        allowance = self.allowed(max(gap, 1e-6))
        levels = (
            [estimate + allowance / 10, estimate + allowance] if math.isfinite(estimate) else []
        )
        for level in (*levels, math.inf):
            if (whole := nearest_whole(self.master, plan, level, held, clock)) is not None:
                return whole
        return None

    def _try(self, plan: Floats | Sharing, demand: Demand, clock: Clock) -> Verdict:
        verdict = self.oracle.try_plan(plan, demand, clock)
        sharing, blend, estimate = verdict.sharing, verdict.blend, verdict.estimate
        if sharing and blend and blend.cost < self.upper:
            self.incumbent = sharing.incumbent(blend)
        to_beat = self.centre.value if self.centre and sharing is not self._sharing else math.inf
        if sharing and -math.inf < estimate.value < to_beat:
            self.centre, self._sharing, self._at_most = (
                estimate,
                sharing,
                estimate.value + verdict.doubt,
            )
        try:
            self._solve_master(clock)
        finally:
            self._record()
        return verdict

    def _record(self) -> None:
        best = self.incumbent or self.centre
        plan = None if best is None else best.point * self.master.scaled.columns
        upper = self.best.cost if self.best else math.inf
        self.history.record(self.phase, self.lower, upper, self.oracle.new_cuts, plan)
        self.oracle.new_cuts = []

    def _held(self, priced: bool) -> Bools:
        """The columns that make up a plan."""
        held = self._model.is_linked & ~(self._priced & priced)
        return held | self._model.integer if self.phase is Phase.INTEGER else held

    def _current_centre(self, held: Bools, clock: Clock) -> Estimate | None:
        """Later cuts may have raised its estimate. Budgets are held as the incumbent used them."""
        centre, holds_all = self.centre, held[self._priced].any()
        points = [
            one.point
            for one in (None if holds_all and self.incumbent else centre, self.incumbent)
            if one
        ]
        if len(points) == 2 and np.array_equal(points[0][held], points[1][held]):
            points.pop()
        found = [self.master.at(point, held, clock) for point in points]
        self.centre = min(
            (one for one in found if math.isfinite(one.value)),
            key=lambda one: one.value,
            default=None,
        )
        if self._sharing and not (
            self.centre and np.array_equal(self._sharing.plan[held], self.centre.point[held])
        ):
            self._sharing = None
        return self.centre

    def _demand(self, plan: Floats, held: Bools, gap: float, final: bool = False) -> Demand:
        """The cut of a plant with no capacity should be best where the lower bound has it."""
        assert self._optimum is not None
        natural = self.master.natural
        wanted = np.maximum(self._optimum.point - plan, 0) / natural
        direction = natural * (
            1 + 30 * wanted / max(wanted[self._model.is_decision].max(initial=0), 1e-9)
        )
        demand = Demand(
            self.phase is not Phase.COARSE, held, np.where(self._model.is_decision, direction, 0)
        )
        if final or self.history.iterations_left <= 1 or self.phase is Phase.INTEGER:
            allowed = self.allowed(gap)
            return replace(
                demand,
                suffices=lambda upper, estimate: (
                    upper < math.inf
                    and upper - estimate <= max(allowed / 4, (estimate - self.lower) / 2)
                ),
            )
        return demand

    def _solve_master(self, clock: Clock) -> None:
        self._optimum = self.master.solve(clock)
        self._resting = np.where(
            self._optimum.point <= self.master.own.lower + 1e-9, self._resting + 1, 0
        )
        if self._optimum.value == -math.inf:
            self._unbounded_masters += 1
            if self._unbounded_masters > 12:
                raise RunawayError

    def _must_give_way(self, clock: Clock) -> bool:
        """A relaxation ends early, so that a run with a limit still ends with a plan."""
        left = self.history.iterations_left
        if self.phase is self._last:
            return left <= 0
        coarse = self.phase is Phase.COARSE
        # The rows that are left out may be all that bounds the cost.
        runs_away = coarse and self._unbounded_masters > 3 and self.lower == -math.inf
        late = clock.elapsed > self._options.time_limit * (1 / 3 if coarse else 2 / 3)
        return runs_away or left <= 1 or late
