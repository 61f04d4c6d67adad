"""The phases without whole numbers: level-set Benders, or on request the plain method."""

import math

import numpy as np

from ...data.dataset import Floats
from ..clock import Clock
from .pace import SMALLEST_GAP, Pace, Watch
from .trials import Phase, StopError, Trials

COARSE_GAP = 2e-3
PRICING_GAP = 0.5  # until then, budgets find the rough size of the prices
NEAR_GAP = 0.3  # from then on, the best plan is worth staying near


def converge(trials: Trials, clock: Clock, first_duals: Floats | None = None) -> None:
    """Close the phase's gap, from the best plan so far. `first_duals` price the first try."""
    options, last = trials.ledger.options, trials.phase is trials.phases[-1]
    gap = options.gap if last else COARSE_GAP if trials.phase is Phase.COARSE else 0.7 * options.gap
    has_start = trials.best_plan is not None
    watch, pace = Watch(), Pace(stride=0.3 if has_start else 1.0)
    plan = trials.best_plan if trials.upper == math.inf else None
    while not trials.within(gap) and not _must_give_way(trials, clock):
        cautious = options.regularized and not watch.idle and pace.aim > 0
        duals = trials.master.row_duals if first_duals is None else first_duals
        knows_prices = first_duals is not None or (has_start and bool(trials.ledger.history))
        priced = cautious and trials.may_price and trials.ledger.iterations_left > 1
        priced = priced and (knows_prices or trials.within(PRICING_GAP))
        floor, room = trials.optimum.value, _room(trials, watch.iterations)
        prices = None
        if priced and not watch.is_slow:
            room = pace.narrow(room, trials.mixture.value_at(trials.master.row_duals) - floor)
            prices = trials.mixture.prices(duals, floor + 0.75 * room, clock)
        stepped = plan is None
        if plan is None:
            near = has_start or trials.within(NEAR_GAP)
            plan = _step(trials, pace, room, near, clock) if cautious else _optimal_plan(trials)
        promised = _promise(trials, plan, floor + room)
        surprise = trials.try_plan(plan, prices, clock)
        if stepped and trials.upper < math.inf:
            pace.adapt(promised, surprise)
        if watch.has_stalled(surprise, trials.ledger.lower, trials.upper):
            if last:
                raise trials.stalled()
            return
        plan = first_duals = None


def _room(trials: Trials, iterations: int) -> float:
    """How far above the lower bound the optimum is thought to lie."""
    floor = trials.optimum.value
    size, room = abs(floor), trials.upper - floor
    if room == math.inf:
        # With no feasible plan yet, look ever deeper inside the feasibility cuts.
        room = 0.02 * 2.0 ** min(iterations, 9) * max(size, 1.0)
    elif room > size > 1:
        # The first plans shed load. Matching their cost would overbuild wildly, which is slow.
        room = size * (room / size) ** 0.4
    return max(room, SMALLEST_GAP)


def _promise(trials: Trials, plan: Floats, ceiling: float) -> float:
    """What the cuts expect a plan to save on the best one."""
    if trials.best_plan is not None and trials.upper < math.inf:
        ceiling = max(ceiling, trials.master.estimate(trials.best_plan))
    return ceiling - trials.master.estimate(plan)


def _optimal_plan(trials: Trials) -> Floats:
    own = trials.parts.master
    return np.clip(trials.optimum.point[: len(own.cost)], own.lower, own.upper)


def _step(trials: Trials, pace: Pace, room: float, near: bool, clock: Clock) -> Floats:
    optimum, best = trials.optimum, trials.best_plan if near else None
    if optimum.bound == -math.inf:
        return _optimal_plan(trials)
    if best is not None and trials.master.estimate(best) == math.inf:
        best = None
    level = optimum.value + pace.aim * room
    return trials.stepper.towards_centre(optimum, level, best, pace.stride, clock)


def _must_give_way(trials: Trials, clock: Clock) -> bool:
    """A relaxation ends early, so that a run with a limit still ends with a plan."""
    left, limit = trials.ledger.iterations_left, trials.ledger.options.time_limit
    if left <= 0:
        raise StopError
    if trials.phase is trials.phases[-1]:
        return False
    coarse = trials.phase is Phase.COARSE
    # The rows that are left out may be all that bounds the cost.
    runs_away = coarse and trials.unbounded_masters > 3 and trials.ledger.lower == -math.inf
    return runs_away or left <= 1 or clock.elapsed > limit * (1 / 3 if coarse else 2 / 3)
