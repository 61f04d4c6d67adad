"""Finds the next plan and its prices by the level method, with Pecci and Jenkins's inner steps."""

import math
from dataclasses import dataclass

import numpy as np

from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats
from ..clock import Clock
from . import tuning
from .level import middle, must, nearest, towards
from .master import Estimate
from .search import Centre, Search
from .steering import Steering


@dataclass(frozen=True)
class Aim:
    """The program whose level set a step heads for, and its optimum."""

    program: LinearProgram
    optimum: Estimate
    steering: Steering | None = None

    def surcharge(self, point: Floats) -> float:
        return self.steering.surcharge(point) if self.steering else 0.0


@dataclass(frozen=True)
class Proposal:
    plan: Floats
    stride: float  # the share of the way to the level's middle
    saving: float  # that it is meant to make


class Aiming:
    def __init__(self, search: Search, gap: float, is_near: bool) -> None:
        self._search, self._gap = search, gap
        self._reach = tuning.FIRST_REACH if is_near else math.inf  # a step's saving, of the cost
        self._last_pass: tuple[Floats, Floats] | None = None  # its duals and misses

    def steering(self, held: Bools) -> Steering | None:
        search, oracle = self._search, self._search.oracle
        if oracle.duals is None or not oracle.usages or not search.model.is_budget[~held].any():
            return None
        margin = tuning.MARGIN * search.allowed(self._gap)
        return Steering(search.master, oracle.usages, held, oracle.prices, oracle.duals, margin)

    def aim(self, centre: Centre, held: Bools, beyond: float, clock: Clock) -> Aim:
        if steering := self.steering(held):
            program = steering.program(centre.point, beyond)
            if optimum := steering.optimum(program, clock):
                return Aim(program, optimum, steering)
        return Aim(self._search.master.program, self._search.optimum)

    def propose(
        self, centre: Centre, held: Bools, aim: Aim, stride: float, clock: Clock
    ) -> Proposal:
        search, floor, top = self._search, aim.optimum.value, centre.likely
        if aim.steering:
            # Its floor is no bound, and may lie above the centre.
            least = max((top - search.lower) / 2, search.allowed(self._gap) / 4)
            top = max(top + aim.surcharge(centre.point), floor + least)
        level, stride = self._level(top, floor, stride)
        zero = self._to_hold_at_zero(centre)
        target = middle(search.master, aim.program, aim.optimum, level, zero, clock)
        between = centre.point + stride * (target - centre.point)
        ceiling = max(centre.value, level) - 0.75 * stride * max(centre.value - level, 0)
        plan = towards(search.master, between, ceiling, zero, held, clock)
        return Proposal(plan, stride, stride * (top - level))

    def duals(self, centre: Centre, aim: Aim) -> Floats | None:
        """The prices for the next pass. It begins here."""
        oracle = self._search.oracle
        is_known, last = oracle.rota.has_gone_round, self._last_pass
        oracle.rota.begin_pass()
        if not aim.steering or oracle.duals is None:
            return None
        # A future's miss is known only once all its periods have been solved at its price.
        misses = is_known * aim.steering.misses(centre.point)
        if is_known and last:
            oracle.prices.learn(last[0], oracle.duals, misses - last[1])
        self._last_pass = (oracle.duals, misses) if is_known else None
        return oracle.prices.towards(oracle.duals, aim.optimum.duals, misses)

    def reach_further(self, centre: Centre, proposal: Proposal) -> None:
        self._reach = max(self._reach, tuning.GROWTH * proposal.saving / self._size(centre.value))

    def is_far(self, centre: Centre) -> bool:
        return self._is_far(centre.value, self._search.optimum.value)

    def deep_inside(self, held: Bools, tries: int, clock: Clock) -> Floats:
        """While no plan has been feasible, look ever deeper inside the feasibility cuts."""
        master, optimum = self._search.master, self._search.optimum
        level = optimum.value + 0.01 * 2.0 ** min(tries, 9) * self._size(optimum.value)
        target = middle(master, master.program, optimum, level, np.zeros_like(held), clock)
        return must(nearest(master, target, held, clock))

    def _level(self, top: float, floor: float, stride: float) -> tuple[float, float]:
        """The level, and the share of the way to its middle that a step goes."""
        room, size = top - floor, self._size(floor)
        if self._is_far(top, floor):
            # The first plans shed load. Matching their cost would overbuild wildly, which is slow.
            return floor + tuning.AIM * min(room, size * (room / size) ** 0.4), 1.0
        level, most = floor + tuning.AIM * room, self._reach * self._size(top)
        return level, stride if stride * (top - level) <= most else most / (top - level)

    def _is_far(self, top: float, floor: float) -> bool:
        return top - floor > tuning.FAR * self._size(floor) and self._reach == math.inf

    def _size(self, cost: float) -> float:
        return max(abs(cost), self._search.master.money)

    def _to_hold_at_zero(self, centre: Centre) -> Bools:
        """What is small at the centre, and what the master keeps leaving at its lower bound."""
        model, master = self._search.model, self._search.master
        read = np.abs(centre.point / master.natural)[model.is_linked & model.is_decision]
        small = tuning.SMALL * master.natural * read.sum() / max(len(read), 1)
        settled = (self._search.resting >= tuning.SETTLED) & model.is_decision
        is_small = centre.point - master.own.lower <= small
        return np.asarray(settled & (self.is_far(centre) | is_small))
