"""Makes the best plan fit to publish: no slivers of plants, and no period a blend of solutions."""

import math
from dataclasses import replace

from ..clock import Clock
from . import tuning
from .level import nearest
from .search import Search


def polish(search: Search, gap: float, clock: Clock) -> None:
    if search.best and search.is_within(gap) and clock.remaining:
        _drop_slivers(search, gap, clock)
    if search.best and search.best.blended and clock.remaining:
        search.incumbent = search.oracle.unblended(search.best, search.held(priced=False), clock)


def _drop_slivers(search: Search, gap: float, clock: Clock) -> None:
    """Where the lower bound does without them, and the gap holds without them."""
    master, best, held = search.master, search.best, search.held(priced=True)
    assert best is not None
    above = (best.point - master.own.lower) / master.natural
    unwanted = search.model.is_decision & ~search.model.integer & (search.resting > 0)
    lowest = search.model.is_decision & (above <= 0) | unwanted & (above < tuning.SLIVER)
    if not (above[lowest] > 1e-9).any():
        return
    ceiling, plan = (
        search.lower + search.allowed(gap),
        nearest(master, best.point, held, clock, lowest),
    )
    if plan is None or master.at(plan, held, clock).value > ceiling:
        return
    demand = replace(
        search.demand(plan, held, gap),
        cutoff=math.nextafter(ceiling, math.inf),
        suffices=lambda upper, _: upper <= ceiling,
    )
    verdict = search.try_plan(plan, demand, clock)
    if verdict.sharing and verdict.blend and verdict.blend.cost <= ceiling:
        search.incumbent = verdict.sharing.incumbent(verdict.blend)
