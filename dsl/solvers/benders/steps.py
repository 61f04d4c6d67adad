"""Chooses the next plan to try."""

from dataclasses import replace

import numpy as np
from scipy.sparse import bmat, csr_array, eye_array

from ...data.dataset import Bools, Floats
from .. import highs as hs
from ..clock import Clock, OutOfTimeError
from ..highs import LinearProgram, ModelStatus
from ..options import OptionValue
from .master import FEASIBLE, Master, Optimum, solve_small, with_rows, within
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
K: dict = {}


class Stepper:
    def __init__(self, parts: Split, master: Master) -> None:
        self._parts, self._master = parts, master
        self._resting = np.zeros(master.width, dtype=np.int64)

    def observe(self, optimum: Optimum) -> None:
        at_bound = optimum.point[: self._master.width] <= self._parts.master.lower + 1e-9
        self._resting = np.where(at_bound, self._resting + 1, 0)

    def centre(
        self, optimum: Optimum, level: float, settle: bool, clock: Clock, best=None
    ) -> Floats:
        """The middle of the plans that the cuts allow to cost `level` or less.

        With `settle`, what the master keeps leaving at 0 stays there: a plant with no capacity
        drops out of every period, and a sliver of one costs as many pivots as a whole one.
        """
        model, width = self._level_set(level), self._master.width
        # A free resource would otherwise have no middle.
        planned = optimum.point[: len(self._parts.master_columns)]
        reach = np.full(len(model.cost), np.inf)
        reach[:width] = 1e3 + 4 * np.abs(planned).max(initial=0)
        reach[len(planned) : width] *= 1e2
        if settle:
            held = self._resting >= K.get("settled", SETTLED)
            if "tau" in K and best is not None:
                held &= (
                    best < K["tau"] * best[self._parts.linked[: len(planned)].nonzero()[0]].mean()
                )
            reach[:width][held] = 0
        highs = hs.load(within(model, optimum.point - reach, optimum.point + reach), CENTRE)
        status = hs.run(highs, clock.remaining)
        if status == ModelStatus.kTimeLimit:
            raise OutOfTimeError
        point = hs.column_values(highs) if status == ModelStatus.kOptimal else optimum.point
        if status != ModelStatus.kOptimal and K:
            print("centre", status)
        return self.nearest(point[:width], clock)

    def nearest(self, target: Floats, clock: Clock) -> Floats:
        """The cheapest of the plans that meet the master's own rows exactly, and give the periods
        what is nearest to `target`. Where that is NaN, any value will do."""
        own = replace(self._parts.master, integer=None)
        measured = self._parts.linked & ~np.isnan(target)
        point = solve_small(_distance(own, target, measured), clock)
        assert point is not None, "the master was solved, so its own rows can be met"
        plan = np.clip(point[: len(target)], own.lower, own.upper)
        held = within(own, np.where(measured, plan, -np.inf), np.where(measured, plan, np.inf))
        cheapest = solve_small(held, clock)
        return plan if cheapest is None else np.clip(cheapest, own.lower, own.upper)

    def nearest_whole(self, target: Floats, level: float, clock: Clock) -> Floats | None:
        """A plan in whole numbers near `target` that the cuts allow to cost `level` or less."""
        model = replace(self._level_set(level), integer=self._master.integer)
        measured = np.zeros(len(model.cost), dtype=bool)
        measured[: len(target)] = self._parts.linked
        highs = hs.load(_distance(model, np.resize(target, len(measured)), measured), ROUNDING)
        if hs.run(highs, clock.remaining) == ModelStatus.kTimeLimit:
            raise OutOfTimeError
        if highs.getInfo().primal_solution_status != FEASIBLE:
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
        csr_array(bmat([[model.matrix, None, None], [picks, -steps, steps]], format="csr")),
        np.append(model.row_lower, target[measured]),
        np.append(model.row_upper, target[measured]),
        np.append(model.lower, np.zeros(2 * count)),
        np.append(model.upper, np.full(2 * count, np.inf)),
        np.append(np.zeros(len(measured)), np.ones(2 * count)),
        None
        if model.integer is None
        else np.append(model.integer, np.zeros(2 * count, dtype=bool)),
    )
