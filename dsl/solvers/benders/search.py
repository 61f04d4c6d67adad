"""Where a search stands: its master, its bounds, its incumbent and its stability centre."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from ...compiler.model import Model
from ...data.dataset import Bools, Floats
from ..clock import Clock
from ..options import Options
from . import tuning
from .history import History
from .master import Estimate, KeptCut, Master
from .operators import Operators, RunawayError
from .oracle import Demand, Oracle, Verdict
from .pricing import Incumbent, Sharing, priced_budgets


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
    """The plan that the cuts think best, of those that have been tried in every period."""

    estimate: Estimate
    sharing: Sharing | None = None  # its periods' solutions
    at_most: float = -math.inf  # what its estimate might come to at prices a step away

    @property
    def point(self) -> Floats:
        return self.estimate.point

    @property
    def value(self) -> float:
        return self.estimate.value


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
        return min(self.upper, self.centre.value + self.doubt if self.centre else math.inf)

    @property
    def doubt(self) -> float:
        """How much better prices might add to the centre's estimate."""
        return max(self.centre.at_most - self.centre.value, 0) if self.centre else 0.0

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
            self.phase, self.incumbent, self.centre = phase, None, None
        if self._optimum is None:
            self.solve_master(clock)

    def demand(self, plan: Floats, held: Bools, gap: float, final: bool = False) -> Demand:
        """What a trial asks for. The last one, and any in whole numbers, must give a true cost."""
        # The cut of a plant with no capacity should be best where the lower bound builds it.
        decisions, natural = self.model.is_decision, self.master.natural
        wanted = np.where(decisions, np.maximum(self.optimum.point - plan, 0) / natural, 0)
        direction = natural * (decisions + tuning.LEANING * wanted / wanted.max(initial=1e-9))
        demand = Demand(self.phase is not Phase.COARSE, held, direction)
        if not (final or self.history.iterations_left <= 1 or self.phase is Phase.INTEGER):
            return demand

        def suffices(upper: float, estimate: float) -> bool:
            room = max(self.allowed(gap) / 4, (estimate - self.lower) / 2)
            return upper < math.inf and upper - estimate <= room

        return replace(demand, suffices=suffices)

    def try_plan(self, plan: Floats | Sharing, demand: Demand, clock: Clock) -> Verdict:
        """One iteration."""
        verdict = self.oracle.try_plan(plan, demand, clock)
        sharing, blend, estimate = verdict.sharing, verdict.blend, verdict.estimate
        if sharing and blend and blend.cost < self.upper:
            self.incumbent = sharing.incumbent(blend)
        centre = self.centre
        to_beat = centre.value if centre and sharing is not centre.sharing else math.inf
        if sharing and -math.inf < estimate.value < to_beat:
            self.centre = Centre(estimate, sharing, estimate.value + verdict.doubt)
        try:
            self.solve_master(clock)
        finally:
            self._record()
        self.knows_prices |= self.options.regularized and self.is_within(tuning.PRICING_GAP)
        return verdict

    def learn(self, cuts: Sequence[KeptCut]) -> None:
        """Cuts that another search found in the same periods."""
        self.master.add(cuts)
        self.oracle.new_cuts += cuts

    def recentre(self, held: Bools, clock: Clock) -> Centre | None:
        """Later cuts may have raised the centre's estimate above the incumbent's. Where budgets are
        held, only the incumbent's are known to be of any use."""
        old, best = self.centre, self.incumbent
        points = [] if best is None else [best.point]
        if old and not (best and held[self._priced].any()):
            is_the_same = best and np.array_equal(old.point[held], best.point[held])
            points = [old.point, *([] if is_the_same else points)]
        found = (self.master.at(point, held, clock) for point in points)
        finite = [estimate for estimate in found if math.isfinite(estimate.value)]
        self.centre = Centre(min(finite, key=lambda one: one.value)) if finite else None
        if self.centre and old and old.sharing and old.sharing.is_of(self.centre.point, held):
            self.centre = replace(old, estimate=self.centre.estimate)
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
