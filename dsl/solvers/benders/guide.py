"""Nears the optimum of many periods in few passes over all of them.

After each pass, a sample is corrected to agree with it and solved for the next plan, as in
variance-reduced gradient methods (Johnson and Zhang). Its optimum proves nothing; its cuts hold.
"""

import math
from contextlib import suppress

import numpy as np
from scipy.sparse import csr_array

from ...data.dataset import Floats, Ints
from ...errors import SolverError
from ..clock import Clock
from . import tuning
from .loop import Start, converge, must_give_way, try_start
from .master import NoPlanError
from .operators import RunawayError
from .pricing import Sharing, outputs_of
from .sample import Observed, Sample, by_likeness, sample
from .search import Phase, Search
from .start import search_of, start_from


def guided_start(search: Search, phase: Phase, start: Start, clock: Clock) -> Start | None:
    """A start for the full model, by passes in `phase`; None where the sample is no guide."""
    model, gap = search.model, search.options.gap
    count = round(tuning.GUIDING_SAMPLE * math.sqrt(len(model.periods)))
    traits = [np.empty(0) for _ in model.periods]
    for _ in range(tuning.GUIDED_PASSES):
        if (observed := _make_pass(search, phase, start, clock)) is None:
            return None
        likely_cost, seen, latest = observed
        traits = [np.append(old, new) for old, new in zip(traits, latest, strict=True)]
        chosen = by_likeness(model, traits, count)
        small = sample(model, chosen, seen)
        aim = tuning.COARSE_GAP if phase is Phase.COARSE else tuning.GUIDING_GAP * gap
        if (found := _solve(small, search, phase, aim, start, clock)) is None:
            return None
        start, cost = found
        if likely_cost - cost <= tuning.GUIDED_ENOUGH * abs(cost):
            break
    else:
        return None
    if phase is Phase.FULL:
        return start
    found = _solve(small, search, Phase.FULL, tuning.GUIDING_GAP * gap, start, clock)
    return _across_the_optimum(search, chosen, found[0], clock) if found else start


def _across_the_optimum(search: Search, chosen: Ints, start: Start, clock: Clock) -> Start:
    """Try a plan in full, and go past where the sample then puts the optimum.

    Cuts from one side of it leave the lower bound far off, however good their plan is.
    """
    if (observed := _make_pass(search, Phase.FULL, start, clock)) is None:
        return start
    small, aim = sample(search.model, chosen, observed[1]), tuning.AIMING_GAP * search.options.gap
    if (found := _solve(small, search, Phase.FULL, aim, start, clock)) is None:
        return start
    best, duals = found[0], found[0].duals
    if duals is not None and start.duals is not None:
        further = duals + tuning.OVERSHOOT * (duals - start.duals)
        duals = np.where(further * duals > 0, further, duals)
    return Start(best.point + tuning.OVERSHOOT * (best.point - start.point), duals)


def _make_pass(
    search: Search, phase: Phase, start: Start, clock: Clock
) -> tuple[float, Observed, list[Floats]] | None:
    """A plan's likely cost, and what is observed of it. None if it leaves nothing to guide by."""
    gap = search.options.gap
    search.enter(phase, clock)
    verdict = None if must_give_way(search, clock) else try_start(search, start, gap, clock)
    if not (verdict and verdict.sharing) or search.is_within(gap):
        return None
    return verdict.estimate.value + verdict.doubt, *_observe(search, verdict.sharing)


def _observe(search: Search, sharing: Sharing) -> tuple[Observed, list[Floats]]:
    """A pass, and what tells its periods apart: their costs, and what they pay for each column."""
    model, sizes = search.model, search.operators.sizes.master
    point = sharing.plan * search.master.scaled.columns
    rows, columns, slopes, traits = [], [], [], []
    for period, dispatch in zip(model.periods, sharing.latest, strict=True):
        assert dispatch.slope is not None
        point[outputs_of(period)] = dispatch.outputs
        planned = model.is_decision[period.linked]
        rows.append(np.full(planned.sum(), period.estimate))
        columns.append(period.linked[planned])
        slopes.append(dispatch.slope[planned])
        amounts = np.where(planned, sizes[period.linked], point[period.linked])
        traits.append(np.append(dispatch.slope * amounts, dispatch.outputs[-1]))
    terms = (np.concatenate(slopes), (np.concatenate(rows), np.concatenate(columns)))
    ceilings = np.where(model.is_decision & model.is_linked, point + np.abs(point) + sizes, np.inf)
    return Observed(point, csr_array(terms, shape=(len(point), len(point))), ceilings), traits


def _solve(
    small: Sample, whole: Search, phase: Phase, gap: float, start: Start, clock: Clock
) -> tuple[Start, float] | None:
    """The sample's best plan near a start, and what the sample has it cost."""
    search = search_of(small, whole, clock, shares_cuts=True)
    ours, theirs = search.master.scaled, whole.master.scaled
    point = np.where(whole.model.is_decision, start.point * theirs.columns / ours.columns, np.nan)
    duals = None if start.duals is None else theirs.duals(start.duals) * ours.rows / ours.money
    with suppress(RunawayError, SolverError, NoPlanError):
        converge(search, phase, gap, Start(point, duals), clock)
    found = start_from(search, small, whole.master)
    return (found, search.centre.value) if found and search.centre else None
