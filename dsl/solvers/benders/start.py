"""Finds plans on a sample, so that all periods are never solved far from the optimum."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import SolverError
from ..clock import Clock, OutOfTimeError
from . import tuning
from .history import History
from .loop import Start, converge, handover
from .master import Master, NoPlanError
from .operators import RunawayError
from .sample import Sample, evenly, sample
from .search import Phase, Search


def find_start(whole: Search, clock: Clock) -> Start | None:
    """The plan and prices of evenly spaced periods."""
    small = sample(whole.model, evenly(whole.model))
    search = search_of(small, whole, clock)
    # After Ctrl-C its plan is still wanted, as the one to write.
    with suppress(RunawayError, SolverError, NoPlanError, OutOfTimeError):
        converge(search, Phase.COARSE, tuning.SAMPLE_GAP, None, clock)
    found = start_from(search, small, whole.master)
    return found and replace(found, is_near=False)


def search_of(small: Sample, whole: Search, clock: Clock, shares_cuts: bool = False) -> Search:
    """A search that shows nothing, and never needs a plan that meets the yearly limits exactly."""
    options = replace(
        whole.options,
        iteration_limit=tuning.SAMPLE_ITERATIONS,
        time_limit=whole.options.time_limit / 2,
        on_iteration=None,
    )
    history = History(
        options, clock, (lambda _, cuts, __: whole.learn(cuts)) if shares_cuts else None
    )
    search = Search(small.model, whole.operators, options, history, Phase.INTEGER)
    if shares_cuts:
        standing = set(small.model.estimates.tolist())
        search.master.add([cut for cut in whole.master.cuts if cut.period.estimate in standing])
    return search


def start_from(search: Search, small: Sample, whole: Master) -> Start | None:
    """A sample's best plan and prices, in the whole master's scaling."""
    if (found := handover(search)) is None or search.lower == -math.inf:
        return None
    ours = search.master.scaled
    point = found.point * ours.columns / whole.scaled.columns
    duals = None
    if found.duals is not None:
        duals = ours.duals(found.duals) @ small.rows * whole.scaled.rows / whole.money
    return Start(np.where(whole.model.is_decision, point, np.nan), duals)
