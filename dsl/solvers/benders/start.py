"""Finds a first plan on a sample, so that all periods are never solved far from the optimum."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import SolverError
from ..clock import Clock, OutOfTimeError
from ..options import Options
from . import tuning
from .history import History
from .loop import Start, converge, handover
from .master import Master, NoPlanError
from .operators import Operators, RunawayError
from .sample import sample
from .search import Phase, Search


def find_start(whole: Master, operators: Operators, options: Options, clock: Clock) -> Start | None:
    """The sample's plan and prices."""
    small = sample(whole.model)
    options = replace(
        options,
        iteration_limit=tuning.SAMPLE_ITERATIONS,
        time_limit=options.time_limit / 2,
        on_iteration=None,
    )
    search = Search(small.model, operators, options, History(options, clock), Phase.FULL)
    ours = search.master
    # After Ctrl-C its plan is still wanted, as the one to write.
    with suppress(RunawayError, SolverError, NoPlanError, OutOfTimeError):
        converge(search, Phase.COARSE, tuning.SAMPLE_GAP, None, clock)
    if (found := handover(search)) is None or search.lower == -math.inf:
        return None
    point = found.point * ours.scaled.columns / whole.scaled.columns
    duals = None
    if found.duals is not None:
        duals = ours.scaled.duals(found.duals) @ small.rows * whole.scaled.rows / whole.money
    return Start(np.where(whole.model.is_decision, point, np.nan), duals, is_near=False)
