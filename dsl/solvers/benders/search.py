"""Where a search stands: its master, its bounds, its incumbent and its stability centre."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from ...compiler.model import Model
from ...data.dataset import Bools, Floats
from ..clock import Clock
from ..options import Options
from . import tuning
from .blends import Incumbent, Tried
from .history import History
from .master import Estimate, Master
from .operators import Operators, RunawayError
from .oracle import Demand, Oracle, Verdict
from .spanning import priced_budgets


class Phase(StrEnum):
    """Each phase solves a relaxation of the next, so its cuts and its lower bound stay valid."""

    COARSE = "coarse"  # without the rows that the specs hint at
    FULL = "full"
    INTEGER = "integer"

    @classmethod
    def last_of(cls, model: Model) -> "Phase":
        return cls.INTEGER if model.integer.any() else cls.FULL


@dataclass(frozen=True)
class Centre:
    """The plan that seems best so far, from which the next step is taken."""

    estimate: Estimate
    tried: Tried | None = None  # its periods' solutions, unless it is a mean of plans
    doubt: float = 0.0  # what prices a step away might add to its estimate
    unseen: float = 0.0  # what the periods that were not solved at it are likely to add

    @property
    def point(self) -> Floats:
        return self.estimate.point

    @property
    def value(self) -> float:
        return self.estimate.value

    @property
    def likely(self) -> float:
        return self.value + self.unseen

    def with_estimate(self, estimate: Estimate) -> "Centre":
        """What later cuts have added is no longer in doubt. They know little of an untried plan."""
        value = estimate.value if self.tried else max(estimate.value, self.value)
        rise = max(value - self.value, 0)
        doubt, unseen = max(self.doubt - rise, 0), max(self.unseen - rise, 0)
        return Centre(replace(estimate, value=value), self.tried, doubt, unseen)


class Search:
    """Only `try_plan` adds cuts, and all that follows from them is brought up to date there."""

    def __init__(
        self, model: Model, operators: Operators, options: Options, history: History, last: Phase
    ) -> None:
        self.model, self.options, self.history, self.last = model, options, history, last
        self.operators = operators
        self.master = Master(model, operators.sizes)
        self.master.add([cut for p in model.periods for cut in operators.first_cuts[p.estimate]])
        self.oracle = Oracle(self.master, operators)
        self.phase = Phase.COARSE
        self.incumbent: Incumbent | None = None  # the cheapest plan of this phase
        self.centre: Centre | None = None
        self.whole_bound = -math.inf  # from the master's search in whole numbers
        self.knows_prices = False
        self.unbounded_masters = 0
        self.resting = np.zeros(len(model.integer))  # solves in a row at a column's lower bound
        self._priced = priced_budgets(model) & options.regularized
        self._optimum: Estimate | None = None
        self._plans: list[Tried] = []  # of this phase, to blend with the next

    @property
    def optimum(self) -> Estimate:
        assert self._optimum is not None, "no phase has been entered"
        return self._optimum

    @property
    def lower(self) -> float:
        return max(self.master.bound, self.whole_bound)

    @property
    def upper(self) -> float:
        return self.incumbent.cost if self.incumbent else math.inf

    @property
    def best(self) -> Incumbent | None:
        """The incumbent, if it is a plan for the full model."""
        return self.incumbent if self.phase is self.last else None

    @property
    def likely_upper(self) -> float:
        """What the best plan is likely to cost once the yearly limits are met exactly."""
        return min(self.upper, self.centre.likely + self.doubt if self.centre else math.inf)

    @property
    def doubt(self) -> float:
        """How much better prices might add to the centre's estimate."""
        return self.centre.doubt if self.centre else 0.0

    def allowed(self, gap: float) -> float:
        """A gap in dollars."""
        if self.lower == -math.inf:
            return 0.0
        noise = tuning.SMALLEST_GAP * self.master.money / 1e3
        return max(max(gap, tuning.SMALLEST_GAP) * max(abs(self.lower), 1.0), noise)

    def is_within(self, gap: float) -> bool:
        return self.upper - self.lower <= self.allowed(gap)

    def is_closed(self, gap: float, times: float = 1) -> bool:
        """A relaxation needs no plan that meets the yearly limits exactly."""
        upper = self.upper if self.phase is self.last else self.likely_upper
        return upper - self.lower <= times * self.allowed(gap)

    def held(self, priced: bool) -> Bools:
        """The columns that make up a plan: budgets too, unless they are priced."""
        held = self.model.is_linked & ~(self._priced & (priced and self.knows_prices))
        return held | self.model.integer if self.phase is Phase.INTEGER else held

    def enter(self, phase: Phase, clock: Clock) -> None:
        if phase is not self.phase:
            self.phase, self.incumbent, self.centre, self._plans = phase, None, None, []
        if self._optimum is None:
            self.solve_master(clock)

    def demand(self, plan: Floats, held: Bools, gap: float, final: bool = False) -> Demand:
        """What a trial asks for. The last one, and any in whole numbers, must give a true cost."""
        # The cut of a plant with no capacity should be best where the lower bound builds it.
        decisions, natural = self.model.is_decision, self.master.natural
        wanted = np.where(decisions, np.maximum(self.optimum.point - plan, 0) / natural, 0)
        direction = natural * (decisions + tuning.LEANING * wanted / wanted.max(initial=1e-9))
        others = () if self.phase is Phase.INTEGER else self._plans
        demand = Demand(self.phase is not Phase.COARSE, held, direction, others=others)
        if not (final or self.history.iterations_left <= 1 or self.phase is Phase.INTEGER):
            return demand

        def suffices(upper: float, estimate: float) -> bool:
            room = max(self.allowed(gap) / 4, (estimate - self.lower) / 2)
            return upper < math.inf and upper - estimate <= room

        return replace(demand, suffices=suffices)

    def try_plan(self, plan: Floats | Tried, demand: Demand, clock: Clock) -> Verdict:
        """One iteration."""
        verdict = self.oracle.try_plan(plan, demand, clock)
        if verdict.blend and verdict.blend.cost < self.upper:
            self.incumbent = verdict.blend.incumbent()
        if verdict.tried.is_complete:
            self._move_centre(verdict, demand.held)
            self._keep(verdict)
        try:
            self.solve_master(clock)
        finally:
            self._record()
        self.knows_prices |= self.options.regularized and self.is_within(tuning.PRICING_GAP)
        return verdict

    def _move_centre(self, verdict: Verdict, held: Bools) -> None:
        """To the best blend, or where no limit has a price, to a plan that beats it."""
        centre, near, tried, estimate = self.centre, verdict.near, verdict.tried, verdict.estimate
        if near and len(near.plans) > 1:
            # The cuts know little of a mean of plans, so it is taken to cost what its parts do.
            mean = Estimate(near.point, near.cost - near.surcharge, near.duals)
            self.centre = Centre(mean, doubt=near.surcharge)
        elif near:
            (best,) = near.plans
            estimate = estimate if best is tried else self.master.at(best.plan, held, Clock())
            if math.isfinite(estimate.value):
                self.centre = Centre(estimate, best, max(near.cost - estimate.value, 0))
        else:
            to_beat = centre.likely if centre and tried is not centre.tried else math.inf
            if -math.inf < estimate.value < to_beat:
                self.centre = Centre(estimate, tried)

    def _keep(self, verdict: Verdict) -> None:
        """The latest plans, and those that the best blends draw on."""
        tried = verdict.tried
        useful = [plan for blend in (verdict.blend, verdict.near) if blend for plan in blend.plans]
        plans = [*(other for other in self._plans if other is not tried), tried]
        recent = plans[-tuning.RECENT_PLANS :]
        self._plans = [plan for plan in plans if plan in useful or plan in recent]

    def recentre(self, held: Bools, clock: Clock) -> Centre | None:
        """Later cuts may have raised the centre's estimate above the incumbent's. Where budgets are
        held, only the incumbent's are known to be of any use."""
        old, best, centres = self.centre, self.incumbent, []
        if old and not (best and held[self._priced].any()):
            found = self.master.at(old.point, held, clock)
            is_alike = old.tried is None or np.array_equal(old.tried.held, held)
            centres.append(old.with_estimate(found) if is_alike else Centre(found))
        if best and not (centres and -math.inf < centres[0].value <= best.cost):
            centres.append(Centre(self.master.at(best.point, held, clock)))
        finite = [centre for centre in centres if math.isfinite(centre.value)]
        self.centre = min(finite, key=lambda centre: centre.value, default=None)
        return self.centre

    def solve_master(self, clock: Clock) -> None:
        self._optimum = self.master.solve(clock, self.centre.point if self.centre else None)
        at_bound = self._optimum.point <= self.master.own.lower + 1e-9
        self.resting = np.where(at_bound, self.resting + 1, 0)
        if self._optimum.value == -math.inf:
            self.unbounded_masters += 1
            if self.unbounded_masters > tuning.UNBOUNDED_MASTERS:
                raise RunawayError

    def _record(self) -> None:
        best = self.incumbent or self.centre
        plan = None if best is None else best.point * self.master.scaled.columns
        upper = self.best.cost if self.best else math.inf
        self.history.record(self.phase, self.lower, upper, self.oracle.new_cuts, plan)
        self.oracle.new_cuts = []
