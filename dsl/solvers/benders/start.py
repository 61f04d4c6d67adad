"""Finds a plan near the optimum on samples, so that all periods are solved only a few times."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...compiler.model import Model
from ...data.dataset import Ints
from ...errors import SolverError
from ..clock import Clock, OutOfTimeError
from ..options import Options
from . import tuning
from .history import History
from .master import NoPlanError
from .operators import Operators, RunawayError
from .sample import by_cuts, evenly, sample
from .search import Phase, Search, Start


def find_start(
    search: Search, operators: Operators, options: Options, clock: Clock
) -> Start | None:
    """Solve some evenly spaced periods coarsely; try their plan coarsely in all, which shows the
    periods that are alike and those that are extreme; and solve one of each sort in full."""
    model = search.master.model
    sampler = _Sampler(search, operators, options, clock)
    chosen = evenly(model)
    start = sampler.solve(chosen, [(Phase.COARSE, tuning.FIRST_SAMPLE_GAP)], None)
    search.converge(Phase.COARSE, tuning.SCREEN_GAP, start and replace(start, is_near=False), clock)
    start = search.handover() or start
    if not tuning.SECOND_SAMPLE or start is None or search.centre is None or search.history.iterations_left <= 1:
        return start
    cuts = search.master.highest_cuts(search.centre.point)
    plan = search.centre.point * search.master.scaled.columns
    chosen = by_cuts(model, cuts, plan, operators.sizes.master)
    sampler.tilt = (cuts, search.centre)
    return sampler.solve(chosen, [(Phase.FULL, tuning.SECOND_SAMPLE_GAP)], start) or start


class _Sampler:
    def __init__(
        self, search: Search, operators: Operators, options: Options, clock: Clock
    ) -> None:
        self._search, self._operators, self._clock = search, operators, clock
        self._options = replace(
            options, iteration_limit=tuning.SAMPLE_ITERATIONS, on_iteration=None
        )
        import os

        if os.environ.get("TRACE"):
            self._options = replace(self._options, on_iteration=options.on_iteration)

    def solve(
        self, chosen: Ints, phases: list[tuple[Phase, float]], start: Start | None
    ) -> Start | None:
        whole, clock = self._search.master, self._clock
        model: Model = whole.model
        small = sample(model, chosen)
        if tuning.CORRECT and getattr(self, "tilt", None):
            cuts, centre = self.tilt
            plan = centre.point * whole.scaled.columns
            weights = model.master.cost - small.model.master.cost
            tilt, offset = np.zeros(len(weights)), 0.0
            for period in model.periods:
                cut = cuts[period.estimate]
                np.add.at(tilt, period.linked, weights[period.estimate] * cut.slope)
            tilt = np.where(model.is_decision, tilt, 0) * tuning.CORRECT
            m = small.model.master
            small = replace(
                small,
                model=replace(
                    small.model,
                    master=replace(m, cost=m.cost + tilt, offset=m.offset - tilt @ plan),
                ),
            )
        # A third of the time at most, so that a run with a limit still ends with a plan.
        options = replace(self._options, time_limit=self._options.time_limit / 2)
        history = History(options, clock)
        search = Search(small.model, self._operators, options, history, Phase.INTEGER)
        ours = search.master
        ours.add(whole.cuts_of(small.model.periods))
        known = len(ours.cuts_of(small.model.periods))
        if start is not None:
            point = np.where(
                model.is_decision, start.point * whole.scaled.columns / ours.scaled.columns, np.nan
            )
            duals = None
            if start.duals is not None:
                duals = (
                    (small.rows > 0)
                    @ whole.scaled.duals(start.duals)
                    * ours.scaled.rows
                    / ours.money
                )
            start = Start(point, duals, is_near=True)
        with suppress(RunawayError, SolverError, NoPlanError):
            for phase, gap in phases:
                search.converge(phase, gap, start, clock)
                start = search.handover() or start
        whole.add(ours.cuts_of(small.model.periods)[known:])
        if not clock.remaining:
            raise OutOfTimeError
        self._operators.like = {
            period.estimate: model.periods[other].estimate
            for period, other in zip(model.periods, chosen, strict=True)
            if period.pattern is model.periods[other].pattern
        }
        if (found := search.handover()) is None or search.lower == -np.inf:
            return None
        point = np.where(
            model.is_decision, found.point * ours.scaled.columns / whole.scaled.columns, np.nan
        )
        if found.duals is None:
            return Start(point)
        return Start(
            point, ours.scaled.duals(found.duals) @ small.rows * whole.scaled.rows / whole.money
        )
