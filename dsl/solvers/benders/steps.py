"""Chooses what to try next: a step that some periods or all of them judge, or the centre again."""

import math
from dataclasses import replace

import numpy as np

from ...data.dataset import Bools
from ..clock import Clock
from . import tuning
from .aims import Aiming
from .level import must, nearest
from .oracle import Verdict
from .search import Centre, Search
from .stalls import Stalls


class LevelSteps:
    def __init__(self, search: Search, gap: float, stalls: Stalls, is_near: bool) -> None:
        self._search, self._gap, self._stalls = search, gap, stalls
        self._aiming = Aiming(search, gap, is_near)
        self._stride = tuning.FIRST_STRIDE
        self._foresaw = False  # the cuts foresaw a whole step exactly, so they may be complete
        self._has_mended = False  # the last step was only to meet the yearly limits
        self._is_wary = False  # a centre that some periods had accepted was infeasible in others

    def step(self, clock: Clock) -> Verdict:
        search, stalls, optimum = self._search, self._stalls, self._search.optimum
        if search.options.regularized and optimum.value == -math.inf and stalls.iterations % 2 == 0:
            return self._in_plenty(clock)
        if (centre := search.centre) and centre.tried and not centre.tried.is_complete:
            if self._may_be_partial(centre, clock) and not self._is_worth_completing(centre):
                return self._partial_step(centre, centre.tried.held, clock)
            return self._complete(centre, clock)
        # The plain method, on budgets, is slow but cannot get stuck.
        plain = bool(stalls.idle) or not search.options.regularized or optimum.value == -math.inf
        held = search.held(priced=not (plain or stalls.is_slow))
        centre = search.recentre(held, clock)
        if centre and not plain and (verdict := self._settle(centre, held, clock)):
            return verdict
        if plain or self._foresaw:
            self._foresaw, plan = False, optimum.point
        elif centre is None:
            plan = self._aiming.deep_inside(held, stalls.iterations, clock)
        elif self._may_be_partial(centre, clock):
            return self._partial_step(centre, held, clock)
        else:
            return self._whole_step(centre, held, clock)
        return search.try_plan(plan, search.demand(plan, held, self._gap), clock)

    def _in_plenty(self, clock: Clock) -> Verdict:
        """With much of everything and no budgets, cuts are nearly flat, so they bound the cost."""
        search, master = self._search, self._search.master
        held = search.held(priced=False) & search.model.is_decision
        plenty = tuning.PLENTY ** min(search.unbounded_masters, 4) * master.natural
        plan = must(nearest(master, plenty, held, clock))
        free = np.zeros_like(search.optimum.duals)
        demand, centre = replace(search.demand(plan, held, self._gap), duals=free), search.centre
        verdict = search.try_plan(plan, demand, clock)
        search.centre = centre  # what the plan costs within budgets is not known
        search.oracle.duals = None  # and no step should start from prices of 0
        return verdict

    def _may_be_partial(self, centre: Centre, clock: Clock) -> bool:
        """Such steps give no upper bound, so they end in time for whole ones before a limit."""
        search, stalls = self._search, self._stalls
        return (
            2 * search.oracle.part <= len(search.model.periods)
            and not (self._is_wary or self._aiming.is_far(centre) or stalls.idle or stalls.is_slow)
            and search.history.iterations_left > tuning.PARTS
            and clock.remaining > tuning.PASSES_IN_HAND * search.oracle.pass_seconds
        )

    def _partial_step(self, centre: Centre, held: Bools, clock: Clock) -> Verdict:
        """A part of the periods judges it, so that one pass over them all makes several steps."""
        search, aiming, oracle = self._search, self._aiming, self._search.oracle
        aim = aiming.aim(centre, held, tuning.BEYOND, clock)
        plan = aiming.propose(centre, held, aim, tuning.PARTIAL_STRIDE, clock).plan
        # The master can adopt only prices at which every period has been solved.
        duals = aiming.duals(centre, aim) if oracle.rota.has_gone_round else oracle.duals
        demand = replace(search.demand(plan, held, self._gap), duals=duals, is_partial=True)
        verdict = search.try_plan(plan, demand, clock)

        old = centre.with_estimate(search.master.at(centre.point, held, clock))
        new = Centre(verdict.estimate, verdict.tried, unseen=verdict.unseen)
        if steering := aiming.steering(held):
            old, new = (replace(one, doubt=steering.surcharge(one.point)) for one in (old, new))
        to_beat = old.likely + old.doubt + tuning.TOLERATED * (old.likely - search.lower)
        best = new if -math.inf < new.likely + new.doubt < to_beat else old
        self._is_wary = not math.isfinite(old.value)
        search.centre = best if math.isfinite(best.value) else None
        return verdict

    def _is_worth_completing(self, centre: Centre) -> bool:
        """If it may close the gap, or if little but its prices is still in doubt."""
        room, allowed = centre.likely - self._search.lower, self._search.allowed(self._gap)
        return min(room + centre.doubt, room / tuning.PRICES_ALONE) <= tuning.NEAR_ENOUGH * allowed

    def _complete(self, centre: Centre, clock: Clock) -> Verdict:
        """Solve the periods that have not seen the centre."""
        search = self._search
        assert centre.tried is not None
        demand = search.demand(centre.point, centre.tried.held, self._gap)
        verdict = search.try_plan(centre.tried, replace(demand, duals=search.oracle.duals), clock)
        if not (verdict.tried.is_complete and math.isfinite(verdict.estimate.value)):
            self._is_wary = True
            search.centre = None if search.centre is centre else search.centre
        return verdict

    def _settle(self, centre: Centre, held: Bools, clock: Clock) -> Verdict | None:
        """If no plan is much cheaper than the centre seems, find what it truly costs. If its prices
        are in more doubt than the gap is wide, narrow them."""
        search, room = self._search, centre.value - self._search.optimum.value
        allowed, demand = search.allowed(self._gap), search.demand(centre.point, held, self._gap)

        def suffices(upper: float, estimate: float) -> bool:
            is_beaten = estimate - search.lower > tuning.NEAR_ENOUGH * allowed
            return is_beaten or upper - search.lower <= allowed

        has_mended, self._has_mended = self._has_mended, False
        if room <= tuning.NEAR_ENOUGH * allowed:
            if not has_mended and self._is_steerable(centre, held, clock):
                return self._mend(centre, held, clock)
            plan = centre.tried or centre.point
            return search.try_plan(plan, replace(demand, suffices=suffices), clock)
        is_in_doubt = search.doubt > self._accuracy(centre)
        if centre.tried and is_in_doubt and not self._is_steerable(centre, held, clock):
            return search.try_plan(centre.tried, replace(demand, accuracy=room), clock)
        return None

    def _is_steerable(self, centre: Centre, held: Bools, clock: Clock) -> bool:
        """One plan can meet a few limits exactly, but not one for each of many futures."""
        aim = self._aiming.aim(centre, held, 0, clock)
        return aim.surcharge(aim.optimum.point) < aim.surcharge(centre.point) / 4

    def _mend(self, centre: Centre, held: Bools, clock: Clock) -> Verdict:
        """A short step that meets the yearly limits, at the same prices."""
        search, stride, self._has_mended = self._search, tuning.MENDING_STRIDE, True
        aim = self._aiming.aim(centre, held, 1 / stride - 1, clock)
        plan = self._aiming.propose(centre, held, aim, stride, clock).plan
        demand = replace(search.demand(plan, held, self._gap), duals=search.oracle.duals)
        return search.try_plan(plan, demand, clock)

    def _whole_step(self, centre: Centre, held: Bools, clock: Clock) -> Verdict:
        search, aiming = self._search, self._aiming
        aim = aiming.aim(centre, held, tuning.BEYOND, clock)
        proposal = aiming.propose(centre, held, aim, self._stride, clock)
        demand = replace(
            search.demand(proposal.plan, held, self._gap), duals=aiming.duals(centre, aim)
        )
        if demand.suffices is None:
            cutoff = centre.value + aim.surcharge(centre.point)
            demand = replace(demand, cutoff=cutoff, accuracy=self._accuracy(centre))
            if search.is_closed(self._gap, times=tuning.NEARLY_CLOSED):
                demand = replace(demand, is_done=lambda: self._has_closed(clock))
        verdict = search.try_plan(proposal.plan, demand, clock)

        promised = centre.value - verdict.foreseen
        surprise = verdict.estimate.value - verdict.foreseen
        self._foresaw = surprise <= 1e-6 * promised and proposal.stride == 1
        if surprise < tuning.WELL_FORESEEN * promised:
            self._stride = min(tuning.GROWTH * self._stride, 1.0)
            aiming.reach_further(centre, proposal)
        elif surprise > promised:
            self._stride = max(self._stride / tuning.SHRINKAGE, tuning.SHORTEST_STRIDE)
        return verdict

    def _has_closed(self, clock: Clock) -> bool:
        self._search.solve_master(clock)
        return self._search.is_closed(self._gap)

    def _accuracy(self, centre: Centre) -> float:
        room = centre.value - self._search.optimum.value
        return max(tuning.ACCURACY * room, self._search.allowed(self._gap) / 2)
