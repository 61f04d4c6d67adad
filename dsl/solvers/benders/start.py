"""Finds a first plan on a sample, so that all periods are never solved far from the optimum."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import SolverError
from ..clock import Clock, OutOfTimeError
from . import tuning
from .history import History
from .loop import Start, converge, handover
from .master import NoPlanError
from .operators import RunawayError
from .sample import evenly, sample
from .search import Phase, Search
from .spanning import priced_budgets


def find_start(whole: Search, clock: Clock) -> Start | None:
    """The plan and prices of evenly spaced periods, by a search that shows nothing."""
    model, small = whole.model, sample(whole.model, evenly(whole.model))
    options = replace(
        whole.options,
        iteration_limit=tuning.SAMPLE_ITERATIONS,
        time_limit=whole.options.time_limit / 2,
        on_iteration=None,
    )
    # With a later phase as its last, it needs no plan that meets the yearly limits exactly.
    search = Search(small.model, whole.operators, options, History(options, clock), Phase.INTEGER)
    # After Ctrl-C its plan is still wanted, as the one to write.
    with suppress(RunawayError, SolverError, NoPlanError, OutOfTimeError):
        converge(search, Phase.COARSE, tuning.SAMPLE_GAP, None, clock)
    if (found := handover(search)) is None or search.lower == -math.inf:
        return None
    ours, theirs = search.master.scaled, whole.master.scaled
    point = small.columns @ (found.point * ours.columns) / theirs.columns
    duals = None
    if found.duals is not None:
        duals = ours.duals(found.duals) @ small.rows * theirs.rows / theirs.money
    is_planned = model.is_decision | (model.is_budget & ~priced_budgets(model))
    return Start(np.where(is_planned, point, np.nan), duals, is_near=False)
