"""Makes the best plan fit to publish: no slivers of plants, and no period a blend of solutions."""

import math
from contextlib import suppress
from dataclasses import replace

from ...errors import SolverError
from ..clock import Clock
from . import tuning
from .level import nearest
from .search import Phase, Search
from .stalls import Stalls
from .steps import LevelSteps


def polish(search: Search, gap: float, clock: Clock) -> None:
    """The plan holds as it is, so a solve that fails here loses nothing."""
    if search.best and search.is_within(gap) and clock.remaining:
        with suppress(SolverError):
            if search.last is Phase.FULL and search.options.regularized and gap <= tuning.FINE_GAP:
                _sharpen_prices(search, clock)
            if search.history.iterations_left > 0:
                _drop_slivers(search, gap, clock)
    if search.best and search.best.blended and clock.remaining:
        with suppress(SolverError):
            held = search.held(priced=False)
            search.incumbent = search.oracle.unblended(search.best, held, clock)


def _sharpen_prices(search: Search, clock: Clock) -> None:
    """The prices are the master's duals, and err by about the root of the lower bound's error."""
    steps = LevelSteps(search, tuning.POLISHED, Stalls(search.master.money), is_near=True)
    for _ in range(tuning.PRICE_POLISHES):
        if search.is_within(tuning.POLISHED) or search.history.iterations_left <= 0:
            return
        steps.step(clock)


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
        others=(),
    )
    verdict = search.try_plan(plan, demand, clock)
    if verdict.blend and verdict.blend.cost <= ceiling:
        search.incumbent = verdict.blend.incumbent()
