"""Chooses the next plan to try."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, eye_array

from ...data.dataset import Bools, Floats
from ...errors import SolverError
from .. import highs as hs
from ..clock import Clock
from ..highs import LinearProgram, ModelStatus
from ..options import OptionValue
from .master import Master, Optimum, attempt, solve_small, with_rows, within
from .split import Split

# With no objective, and nothing to push it to a vertex, the method stops near the centre.
CENTRE: dict[str, OptionValue] = {
    "solver": "ipx",
    "presolve": "off",
    "run_crossover": "off",
    "ipm_iteration_limit": 100,
}
ROUNDING: dict[str, OptionValue] = {"mip_rel_gap": 0.2, "mip_max_nodes": 200}
SETTLED = 3  # optima in a row at a bound, after which a column is held there
SMALL = 0.1  # of the mean size of what the periods read


class Stepper:
    def __init__(self, parts: Split, master: Master) -> None:
        self._parts, self._master = parts, master
        self._resting = np.zeros(master.width, dtype=np.int64)

    def observe(self, optimum: Optimum) -> None:
        at_bound = optimum.point[: self._master.width] <= self._parts.master.lower + 1e-9
        self._resting = np.where(at_bound, self._resting + 1, 0)

    def towards_centre(
        self, optimum: Optimum, level: float, best: Floats | None, stride: float, clock: Clock
    ) -> Floats:
        """A plan on the way from `best` to the middle of those that the cuts allow to cost `level`.

        What is small in the best plan, and what the master keeps leaving at 0, is held at 0: a
        plant with no capacity drops out of every period, and a sliver costs as much as a whole one.
        """
        width, planned = self._master.width, len(self._parts.master_columns)
        # A free resource would otherwise have no middle.
        reach = np.full(len(optimum.point), np.inf)
        reach[:width] = 1e3 + 4 * np.abs(optimum.point[:planned]).max(initial=0)
        reach[planned:width] *= 1e2
        held = np.zeros(width, dtype=bool)
        if best is not None:
            sizes = np.abs(best[:planned][self._parts.linked[:planned]])
            small = best - self._parts.master.lower <= SMALL * sizes.sum() / max(len(sizes), 1)
            held = small & (self._resting >= SETTLED)
            reach[:width][held] = 0
        model = within(self._level_set(level), optimum.point - reach, optimum.point + reach)
        highs = hs.load(model, CENTRE)
        status = hs.run_in_time(highs, clock)
        point = hs.column_values(highs) if status == ModelStatus.kOptimal else optimum.point
        centre = point[:width]
        if best is None:
            return self.nearest(centre, clock)
        between = best + stride * (centre - best)
        sparse = self.nearest(np.where(held, centre, between), clock)
        allowed = self._master.estimate(between) + (level - optimum.value) * stride / 4
        return sparse if self._master.estimate(sparse) <= allowed else self.nearest(between, clock)

    def nearest(self, target: Floats, clock: Clock) -> Floats:
        """The cheapest of the plans that meet the master's own rows exactly, and give the periods
        what is nearest to `target`. Where that is NaN, any value will do."""
        own = replace(self._parts.master, integer=None)
        measured = self._parts.linked & ~np.isnan(target)
        point = solve_small(_distance(own, target, measured), clock)
        if point is None:
            raise SolverError("HiGHS found no plan for the master's rows, though there is one.")
        plan = np.clip(point[: len(target)], own.lower, own.upper)
        held = within(own, np.where(measured, plan, -np.inf), np.where(measured, plan, np.inf))
        cheapest = attempt(held, clock)
        return plan if cheapest is None else np.clip(cheapest, own.lower, own.upper)

    def nearest_whole(self, target: Floats, level: float, clock: Clock) -> Floats | None:
        """A plan in whole numbers near `target` that the cuts allow to cost `level` or less."""
        model = replace(self._level_set(level), integer=self._master.integer)
        measured = np.zeros(len(model.cost), dtype=bool)
        measured[: len(target)] = self._parts.linked
        highs = hs.load(_distance(model, np.resize(target, len(measured)), measured), ROUNDING)
        hs.run_in_time(highs, clock)
        if not hs.has_feasible_point(highs):
            return None
        return self.rounded(hs.column_values(highs), clock)

    def rounded(self, point: Floats, clock: Clock) -> Floats | None:
        """The plan with exactly the whole numbers that `point` has within a tolerance."""
        own, plan = self._parts.master, point[: self._master.width]
        whole, exact = self._master.integer[: len(plan)], np.round(plan)
        held = within(own, np.where(whole, exact, -np.inf), np.where(whole, exact, np.inf))
        found = solve_small(_distance(replace(held, integer=None), plan, ~whole), clock)
        return None if found is None else np.clip(found[: len(plan)], held.lower, held.upper)

    def _level_set(self, level: float) -> LinearProgram:
        model = self._master.model
        size = np.sqrt(np.abs(model.cost).max())
        ceiling = np.array([(level - model.offset) / size])
        bounded = with_rows(model, csr_array(model.cost[None] / size), np.array([-np.inf]), ceiling)
        return replace(bounded, cost=np.zeros_like(model.cost), offset=0.0)


def _distance(model: LinearProgram, target: Floats, measured: Bools) -> LinearProgram:
    """The model's rows, at the least sum of distances from `target` over some columns."""
    count = int(measured.sum())
    picks = csr_array(eye_array(len(measured), format="csr"))[np.flatnonzero(measured)]
    steps = eye_array(count)
    return LinearProgram(
        hs.from_blocks([model.matrix, None, None], [picks, -steps, steps]),
        np.append(model.row_lower, target[measured]),
        np.append(model.row_upper, target[measured]),
        np.append(model.lower, np.zeros(2 * count)),
        np.append(model.upper, np.full(2 * count, np.inf)),
        np.append(np.zeros(len(measured)), np.ones(2 * count)),
        None
        if model.integer is None
        else np.append(model.integer, np.zeros(2 * count, dtype=bool)),
    )
