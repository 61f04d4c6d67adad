"""The loop of a phase: choose a plan and try it, until the bounds meet."""

import math
from dataclasses import dataclass, replace

from ...data.dataset import Floats
from ..clock import Clock
from . import integer, tuning
from .level import must, nearest
from .oracle import Verdict
from .search import Phase, Search
from .stalls import Stalls
from .steps import LevelSteps


@dataclass(frozen=True)
class Start:
    """A plan to try first, scaled, with NaN where any value will do."""

    point: Floats
    duals: Floats | None = None  # of the master's rows, to price it at
    is_near: bool = True  # thought to be near the optimum, so that the first steps are short
    holds_budgets: bool = False
    is_given: bool = False  # by the user, who would know what it truly costs


def converge(search: Search, phase: Phase, gap: float, start: Start | None, clock: Clock) -> bool:
    """Close the phase's gap, and say whether it was closed rather than given up."""
    search.enter(phase, clock)
    stalls = Stalls(search.master.money)
    steps = LevelSteps(search, gap, stalls, is_near=bool(start.is_near if start else search.centre))
    while not search.is_closed(gap):
        if must_give_way(search, clock):
            return False
        old = search.centre
        if start is not None:
            verdict, start = try_start(search, start, gap, clock), None
        elif phase is Phase.INTEGER:
            verdict = integer.step(search, gap, stalls, clock)
        else:
            verdict = steps.step(clock)
        surprise = verdict.estimate.value - verdict.foreseen if verdict else 0.0
        if old and verdict and verdict.tried is old.tried:
            surprise = max(surprise, old.doubt - search.doubt)
        if stalls.has_stalled(surprise, search.lower, search.likely_upper):
            return search.is_closed(gap)
    return True


def try_start(
    search: Search, start: Start, gap: float, clock: Clock, final: bool = False
) -> Verdict | None:
    """None if there is no whole plan near it."""
    search.knows_prices |= start.duals is not None
    held = search.held(priced=not start.holds_budgets)
    near = must(nearest(search.master, start.point, held, clock))
    plan = (
        integer.rounded(search, near, gap, held, clock) if search.phase is Phase.INTEGER else near
    )
    if plan is None:
        return None
    duals = start.duals if (search.model.is_budget & ~held).any() else None
    demand = replace(search.demand(plan, held, gap, final), duals=duals)
    if start.is_given:
        room = search.allowed(gap) / 2
        demand = replace(demand, suffices=lambda upper, estimate: upper - estimate <= room)
    return search.try_plan(plan, demand, clock)


def handover(search: Search) -> Start | None:
    """This phase's best plan, for the next to start from."""
    if search.centre is None:
        return Start(search.incumbent.point) if search.incumbent else None
    return Start(search.centre.point, search.centre.estimate.duals if search.knows_prices else None)


def must_give_way(search: Search, clock: Clock) -> bool:
    """A relaxation ends early, so that a run with a limit still ends with a plan."""
    left = search.history.iterations_left
    if search.phase is search.last:
        return left <= 0
    coarse = search.phase is Phase.COARSE
    # The rows that are left out may be all that bounds the cost.
    runs_away = (
        search.unbounded_masters > tuning.UNBOUNDED_MASTERS / 4 and search.lower == -math.inf
    )
    late = clock.elapsed > search.options.time_limit * (1 / 3 if coarse else 2 / 3)
    return (coarse and runs_away) or left <= 1 or late
