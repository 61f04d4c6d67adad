"""The last phase, in whole numbers. It inherits the cuts and the best plan of the relaxation."""

import math
from dataclasses import replace

import numpy as np

from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats
from ...errors import SolverError
from .. import highs as hs
from ..clock import Clock
from ..linear import attempt
from ..whole_numbers import STRICT, Whole, WholeSearch
from . import tuning
from .level import nearest_whole
from .master import NoPlanError
from .oracle import Verdict
from .search import Search
from .stalls import Stalls

MOST_NODES = 2**30


def step(search: Search, gap: float, stalls: Stalls, clock: Clock) -> Verdict | None:
    """None if the bound of the master's search, which is never its incumbent, closes the gap."""
    master, best = search.master, search.incumbent
    whole = _solve_master(search, gap / (4 + 4 * stalls.idle), stalls.setbacks, clock)
    if whole.bound == math.inf and best is None:
        raise NoPlanError(None, in_whole_numbers=True)
    if whole.point is None:
        raise SolverError("The master's plan is whole only within HiGHS's tolerance.")
    search.whole_bound = max(search.whole_bound, min(whole.bound, whole.value) * master.money)
    if search.is_within(gap):
        return None
    held, plan = search.held(priced=not (stalls.idle or stalls.is_slow)), None
    if search.options.regularized and best and not stalls.idle:
        level = (whole.value * master.money + best.cost) / 2
        plan = nearest_whole(master, best.point, level, held, clock)
    plan = whole.point if plan is None else plan
    demand = replace(search.demand(plan, held, gap), cutoff=search.upper)
    return search.try_plan(plan, demand, clock)


def rounded(search: Search, plan: Floats, gap: float, held: Bools, clock: Clock) -> Floats | None:
    """The nearest whole plan that the cuts expect to cost little more."""
    integer = search.model.integer
    if np.abs(plan - np.round(plan))[integer].max() <= 1e-9:
        return np.where(integer, np.round(plan), plan)
    estimate = search.master.at(plan, held & ~integer, clock).value
    allowance = search.allowed(max(gap, 1e-6))
    levels = [estimate + allowance / 10, estimate + allowance] if math.isfinite(estimate) else []
    for level in (*levels, math.inf):
        if (whole := nearest_whole(search.master, plan, level, held, clock)) is not None:
            return whole
    return None


def _solve_master(search: Search, gap: float, setbacks: int, clock: Clock) -> Whole:
    def run(highs: hs.Highs) -> hs.ModelStatus:
        return hs.run_in_time(highs, clock)

    def solve_lp(program: LinearProgram) -> Floats | None:
        found = attempt(program, clock)
        return None if found is None else found[0]

    nodes = min(tuning.NODES * 8**setbacks, MOST_NODES)
    while True:
        # At HiGHS's usual tolerance the cuts give way by 1e-6, and the bound with them.
        options = {"mip_max_nodes": nodes, **(STRICT if setbacks else {})}
        solver = WholeSearch(search.model.integer, gap, options, run, solve_lp)
        whole = solver.solve(search.master.program)
        if whole.point is not None or not whole.stopped or nodes == MOST_NODES:
            return whole
        nodes = min(4 * nodes, MOST_NODES)
