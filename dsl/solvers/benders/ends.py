"""The least that a linear value can be, among the plans that cost at most a ceiling.

The cuts give an outer bound. The usual loop then looks for the cheapest plan whose value is within
a limit just inside that bound. As new cuts move the bound, the limit retreats with it, until a plan
within the limit truly costs no more than the ceiling.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ...compiler.model import Model
from ...compiler.program import LinearProgram
from ...data.dataset import Floats
from .. import highs as hs
from ..clock import Clock
from ..linear import EXACT, attempt, optimise
from ..options import Options
from ..proof import dual_bound
from ..scaling import TYPICAL
from ..whole_numbers import WholeSearch
from . import tuning
from .history import History
from .level import level_set
from .loop import Start, converge, handover
from .master import KeptCut
from .operators import Operators
from .search import Phase, Search
from .warm import near_within

# The share of the accuracy that the doubt about the least cost may use up. Less makes the first
# solve longer, and more leaves each end a narrower gap to close.
DOUBT = 0.3
# Of the slack. While the cuts leave this much of it unspent at a hard bound, such as no capacity,
# the limit stays on that bound. Less gives more such round ends, in more iterations.
ROOM = 0.05
# Of the slack. With more, the first plan of an end stays nearer to the best, and may cost more.
FIRST_LEVEL = 0.2
FAR = 1e3  # times a value's size: how far it is followed where the cuts do not bound it
NOISE = 1e-6  # of a value's size, within which two values are one
NODES = 5000  # of a search in whole numbers for the outer bound; with fewer it may stay loose


@dataclass(frozen=True)
class Slack:
    """A share of the least cost, which is known to lie between two bounds."""

    share: float
    lower: float
    upper: float

    @property
    def dollars(self) -> float:
        return self.share * abs(self.lower)

    @property
    def ceiling(self) -> float:
        """A plan that costs no more is within the slack, as nearly as a solver can tell."""
        return self.lower + self.dollars + tuning.SMALLEST_GAP * abs(self.lower)

    @property
    def beyond(self) -> float:
        """A plan that costs more is surely not."""
        return max(self.upper + self.share * abs(self.upper), self.ceiling)


@dataclass(frozen=True)
class Aim:
    """To make `row @ x` least, over the master's columns. Known plans span `least` to `most`."""

    row: Floats
    least: float
    most: float
    accuracy: float  # as a share of the range

    def enough(self, outer: float, size: float) -> float:
        """The value up to which a plan is near enough to an outer bound."""
        within = (outer + self.accuracy * self.most) / (1 + self.accuracy)
        return max(within, outer + NOISE * max(abs(outer), size))


@dataclass(frozen=True)
class _Reach:
    """How low the cuts let the value go at some cost: as proven, and at a point that they allow."""

    bound: float
    value: float
    is_hard: bool = False  # a higher cost would not help


class _KnownPlanSufficesError(Exception):
    pass


class EndSearch(Search):
    """Its master has one more row, the limit on the value. The limit only ever retreats, so the
    centre and the incumbent stay within it."""

    def __init__(
        self,
        model: Model,
        operators: Operators,
        options: Options,
        history: History,
        slack: Slack,
        aim: Aim,
    ) -> None:
        free = np.array([np.inf])
        limited = replace(
            model, master=model.master.with_rows(csr_array(aim.row[None]), -free, free)
        )
        super().__init__(limited, operators, options, history, Phase.last_of(model))
        self._slack, self._aim, self._row = slack, aim, len(model.master.row_lower)
        self._unit = float(self.master.scaled.rows[self._row])
        self.size = TYPICAL * self._unit
        self.outer = self.limit = -math.inf
        self.is_endless = False  # the cuts give no bound, so the limit is merely far out
        self.knows_prices = options.regularized

    def run(self, cuts: Sequence[KeptCut], plan: Floats, first: Phase, clock: Clock) -> None:
        """Start near `plan`, and leave the end as `best`, unless a known plan will do."""
        self.master.add(cuts)
        phases = list(Phase)
        with suppress(_KnownPlanSufficesError):
            self.enter(first, clock)
            start = self._start(plan / self.master.scaled.columns, clock)
            for phase in phases[phases.index(first) : phases.index(self.last) + 1]:
                if phase is Phase.INTEGER:
                    self.enter(phase, clock)
                    self.solve_master(clock)
                gap = tuning.COARSE_GAP if phase is Phase.COARSE else self.options.gap
                converge(self, phase, gap, start, clock)
                start = handover(self) or start

    @property
    def plan(self) -> Floats:
        """The incumbent, in the units of the specs."""
        assert self.incumbent is not None
        return self.incumbent.point * self.master.scaled.columns

    @property
    def proof(self) -> list[KeptCut]:
        """The cuts that hold up the lower bound."""
        certificate = self.master.certificate
        return [cut for cut, _ in certificate.cuts] if certificate else []

    def allowed(self, gap: float) -> float:
        """Any plan under the ceiling will do."""
        if self.lower == -math.inf:
            return 0.0
        return max(super().allowed(gap), self._slack.ceiling - self.lower)

    def solve_master(self, clock: Clock) -> None:
        if (limit := self._next_limit(clock)) > self.limit:
            self.limit, self.whole_bound = limit, -math.inf
            self.master.move_limit(self._row, limit / self._unit)
        if self._aim.least <= self.limit + NOISE * self.size / 2:
            raise _KnownPlanSufficesError
        super().solve_master(clock)

    def _next_limit(self, clock: Clock) -> float:
        slack, aim = self._slack, self._aim
        reach = self._reach(slack.beyond, clock)
        self.outer, self.is_endless = max(self.outer, reach.bound), reach.value == -math.inf
        if self.is_endless:
            return aim.least - FAR * max(abs(aim.least), self.size)
        roomy = slack.ceiling - ROOM * slack.dollars
        if self.phase is not Phase.INTEGER:
            enough = aim.enough(reach.value, self.size / 2) - NOISE * self.size / 4
            if not reach.is_hard:
                return enough
            hard = min(enough, self._reach(roomy, clock).value)
            if self.limit == -math.inf:
                return hard
            return self.limit if hard <= self.limit + NOISE * self.size / 1e3 else enough
        # Between whole plans the cost jumps, so there may be none near the bound that is sure.
        sure = self._reach(slack.ceiling, clock).value
        if sure <= self.limit and self.lower <= roomy:
            return self.limit
        return max(sure, aim.enough(self.outer, self.size / 2) - NOISE * self.size / 4)

    def _reach(self, cost: float, clock: Clock) -> _Reach:
        program = level_set(self.master, cost)
        program = program.keeping(np.arange(len(program.row_lower)) != self._row)
        program = replace(program, cost=program.matrix[[self._row]].toarray()[0])
        highs = hs.load(program, EXACT)

        def proven() -> float:
            duals, values = hs.row_duals(highs), hs.column_values(highs)
            bound, miss = dual_bound(program, duals, values, self.master.natural, 1.0)
            return -math.inf if miss else bound * self._unit

        status = optimise(highs, clock, is_proven=lambda: proven() > -math.inf)
        if status == hs.ModelStatus.kInfeasible:
            return _Reach(-math.inf, math.inf)
        if status != hs.ModelStatus.kOptimal:
            return _Reach(-math.inf, -math.inf)
        if self.phase is Phase.INTEGER:
            whole = self._reach_in_whole_numbers(program, clock)
            return replace(whole, bound=max(whole.bound, proven()))
        value = float(program.cost @ hs.column_values(highs)) * self._unit
        return _Reach(proven(), value, is_hard=abs(hs.row_duals(highs)[-1]) < 1e-9)

    def _reach_in_whole_numbers(self, program: LinearProgram, clock: Clock) -> _Reach:
        def solve_lp(program: LinearProgram) -> Floats | None:
            found = attempt(program, clock)
            return None if found is None else found[0]

        # Counted from the far end, the search's gap is a share of the range.
        far = self._aim.most
        whole = WholeSearch(
            self.model.integer,
            DOUBT * self._aim.accuracy,
            {"mip_max_nodes": NODES},
            lambda highs: hs.run_in_time(highs, clock),
            solve_lp,
        ).solve(replace(program, offset=-far / self._unit))
        bound = min(whole.bound, whole.value) * self._unit + far
        return _Reach(bound if bound < math.inf else -math.inf, whole.value * self._unit + far)

    def _start(self, plan: Floats, clock: Clock) -> Start:
        """As near to a good plan as the limit allows, if the cuts then expect a low cost."""
        optimum = self.optimum
        level = optimum.value + max(self.allowed(0), FIRST_LEVEL * self._slack.dollars) / 2
        point = near_within(self.master, plan, level, optimum, clock)
        return Start(point, optimum.duals, is_near=False)
