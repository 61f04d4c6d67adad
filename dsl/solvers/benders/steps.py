"""Chooses what to try next by the level method, with the interior steps of Pecci and Jenkins."""

import math
from dataclasses import replace

import numpy as np

from ...data.dataset import Bools, Floats
from ..clock import Clock
from . import tuning
from .level import middle, must, nearest, towards
from .oracle import Verdict
from .search import Centre, Search
from .stalls import Stalls


class LevelSteps:
    def __init__(self, search: Search, gap: float, stalls: Stalls, is_near: bool) -> None:
        self._search, self._gap, self._stalls = search, gap, stalls
        self._stride = tuning.FIRST_STRIDE
        self._reach = tuning.FIRST_REACH if is_near else math.inf  # a step's saving, of the cost
        self._foresaw = False  # the cuts foresaw a whole step exactly, so they may be complete

    def step(self, clock: Clock) -> Verdict:
        search, stalls, optimum = self._search, self._stalls, self._search.optimum
        if search.options.regularized and optimum.value == -math.inf and stalls.iterations % 2 == 0:
            return self._in_plenty(clock)
        # The plain method, on budgets, is slow but cannot get stuck.
        plain = bool(stalls.idle) or not search.options.regularized or optimum.value == -math.inf
        held = search.held(priced=not (plain or stalls.is_slow))
        centre = search.recentre(held, clock)
        if centre and not plain and (verdict := self._price_again(centre, held, clock)):
            return verdict
        if plain or self._foresaw:
            self._foresaw, plan = False, optimum.point
        elif centre is None:
            plan = self._deep_inside(held, clock)
        else:
            return self._towards_the_level(centre, held, clock)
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
        return verdict

    def _price_again(self, centre: Centre, held: Bools, clock: Clock) -> Verdict | None:
        """If no plan is much cheaper than the centre seems, find what it truly costs. If its prices
        are in more doubt than the gap is wide, narrow them."""
        search, room = self._search, centre.value - self._search.optimum.value
        allowed, demand = search.allowed(self._gap), search.demand(centre.point, held, self._gap)

        def suffices(upper: float, estimate: float) -> bool:
            is_beaten = estimate - search.lower > tuning.NEAR_ENOUGH * allowed
            return is_beaten or upper - search.lower <= allowed

        if room <= tuning.NEAR_ENOUGH * allowed:
            plan = centre.sharing or centre.point
            return search.try_plan(plan, replace(demand, suffices=suffices), clock)
        if centre.sharing and search.doubt > self._accuracy(centre):
            return search.try_plan(centre.sharing, replace(demand, accuracy=room), clock)
        return None

    def _towards_the_level(self, centre: Centre, held: Bools, clock: Clock) -> Verdict:
        search, master, optimum = self._search, self._search.master, self._search.optimum
        level, stride = self._level(centre.value, optimum.value)
        saving, zero = (
            stride * (centre.value - level),
            self._to_hold_at_zero(centre, self._is_far(centre.value, optimum.value)),
        )
        target = middle(master, optimum, level, zero, clock)
        between = centre.point + stride * (target - centre.point)
        plan = towards(master, between, centre.value - 0.75 * saving, zero, held, clock)
        demand = search.demand(plan, held, self._gap)
        if (search.model.is_budget & ~held).any():
            demand = replace(demand, duals=search.oracle.prices.ahead(optimum.duals))
        if demand.suffices is None:
            demand = replace(demand, cutoff=centre.value, accuracy=self._accuracy(centre))
            if search.is_closed(self._gap, times=tuning.NEARLY_CLOSED):
                demand = replace(demand, is_done=lambda: self._has_closed(clock))
        verdict = search.try_plan(plan, demand, clock)

        promised = centre.value - verdict.foreseen
        surprise = verdict.estimate.value - verdict.foreseen
        self._foresaw = surprise <= 1e-6 * promised and stride == 1
        if surprise < tuning.WELL_FORESEEN * promised:
            self._stride = min(tuning.GROWTH * self._stride, 1.0)
            self._reach = max(self._reach, tuning.GROWTH * saving / self._size(centre.value))
        elif surprise > promised:
            self._stride = max(self._stride / tuning.SHRINKAGE, tuning.SHORTEST_STRIDE)
        return verdict

    def _has_closed(self, clock: Clock) -> bool:
        self._search.solve_master(clock)
        return self._search.is_closed(self._gap)

    def _level(self, centre: float, floor: float) -> tuple[float, float]:
        """The level, and the share of the way to its middle that a step goes."""
        room, size = centre - floor, self._size(floor)
        if self._is_far(centre, floor):
            # The first plans shed load. Matching their cost would overbuild wildly, which is slow.
            return floor + tuning.AIM * min(room, size * (room / size) ** 0.4), 1.0
        level = floor + tuning.AIM * room
        return level, min(self._stride, self._reach * self._size(centre) / (centre - level))

    def _is_far(self, centre: float, floor: float) -> bool:
        return centre - floor > tuning.FAR * self._size(floor) and self._reach == math.inf

    def _size(self, cost: float) -> float:
        return max(abs(cost), self._search.master.money)

    def _accuracy(self, centre: Centre) -> float:
        room = centre.value - self._search.optimum.value
        return max(tuning.ACCURACY * room, self._search.allowed(self._gap) / 2)

    def _to_hold_at_zero(self, centre: Centre, is_far: bool) -> Bools:
        """What is small at the centre, and what the master keeps leaving at its lower bound."""
        model, master = self._search.model, self._search.master
        read = np.abs(centre.point / master.natural)[model.is_linked & model.is_decision]
        small = tuning.SMALL * master.natural * read.sum() / max(len(read), 1)
        settled = (self._search.resting >= tuning.SETTLED) & model.is_decision
        return np.asarray(settled & (is_far | (centre.point - master.own.lower <= small)))

    def _deep_inside(self, held: Bools, clock: Clock) -> Floats:
        """While no plan has been feasible, look ever deeper inside the feasibility cuts."""
        master, optimum = self._search.master, self._search.optimum
        depth = 0.01 * 2.0 ** min(self._stalls.iterations, 9) * self._size(optimum.value)
        target = middle(master, optimum, optimum.value + depth, np.zeros_like(held), clock)
        return must(nearest(master, target, held, clock))
