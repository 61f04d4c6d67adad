"""The master problem: the plan, an estimate of each period's cost, and the cuts so far."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from ...data.dataset import Floats
from ...errors import SolverError
from .. import highs as hs
from ..clock import Clock
from ..highs import LinearProgram, ModelStatus
from ..options import OptionValue
from .cuts import Cut
from .split import Split
from .subproblem import FEASIBILITY

# Tighter than in the periods, so that a plan on a feasibility cut is feasible for them.
EXACT: dict[str, OptionValue] = {"primal_feasibility_tolerance": 1e-9, "solver": "simplex"}
FROM_SCRATCH: list[dict[str, OptionValue]] = [
    {"presolve": "off"},
    {"presolve": "on"},
    {"solver": "ipx", "primal_feasibility_tolerance": 1e-7},
]


class NoPlanError(Exception):
    """No plan meets the master's rows and the feasibility cuts."""


@dataclass(frozen=True)
class Optimum:
    """The master's columns, then the estimates. `bound` is a lower bound on the model's cost."""

    point: Floats
    value: float
    bound: float


class Master:
    def __init__(self, parts: Split) -> None:
        self._parts = parts
        own, periods = parts.master, len(parts.blocks)
        self.width = len(own.cost)
        free = np.full(periods, np.inf)
        self.model = LinearProgram(
            csr_array(hstack([own.matrix, csr_array((own.matrix.shape[0], periods))], "csr")),
            own.row_lower,
            own.row_upper,
            np.append(own.lower, -free),
            np.append(own.upper, free),
            np.append(own.cost, np.ones(periods)),
            offset=own.offset,
        )
        assert own.integer is not None
        self.integer = np.append(own.integer, np.zeros(periods, dtype=bool))
        self._highs = hs.load(self.model, EXACT)
        self._cuts: list[tuple[int, Cut, float]] = []  # period, cut and the size of its row
        self._duals: Floats | None = None
        self._reach = 1e3

    def add(self, cuts: Iterable[tuple[int, Cut]]) -> None:
        rows, floors = [], []
        for period, cut in cuts:
            row = np.zeros(len(self.model.cost))
            row[: self.width], row[self.width + period] = -cut.slope, cut.on_cost
            largest = np.abs(row).max() or abs(cut.constant) or 1.0
            size = float(np.sqrt(largest) if cut.on_cost else min(largest, 1.0))
            rows.append(row / size)
            floors.append(cut.constant / size)
            self._cuts.append((period, cut, size))
        if rows:
            matrix, lower = csr_array(np.array(rows)), np.array(floors)
            self.model = with_rows(self.model, matrix, lower, np.full(len(lower), np.inf))
            hs.add_rows(self._highs, matrix, lower, np.full(len(lower), np.inf))

    def estimate(self, plan: Floats) -> float:
        """The least that the cuts allow a plan to cost: infinite if they do not allow it."""
        costs = np.full(len(self._parts.blocks), -np.inf)
        for period, cut, _ in self._cuts:
            if cut.on_cost:
                costs[period] = max(costs[period], cut.at(plan))
            elif cut.at(plan) > FEASIBILITY:
                return np.inf
        return float(self._parts.master.cost @ plan + costs.sum() + self.model.offset)

    def solve(self, clock: Clock) -> Optimum:
        """The optimum without whole numbers. While the cuts do not bound it, one within a box."""
        if optimise(self._highs, clock) == ModelStatus.kOptimal:
            self._duals = hs.row_duals(self._highs)
            value = self._highs.getObjectiveValue()
            return Optimum(hs.column_values(self._highs), value, value)
        feasible = solve_small(replace(self.model, cost=np.zeros_like(self.model.cost)), clock)
        if feasible is None:
            raise NoPlanError
        self._reach *= 4
        reach = np.full(len(feasible), self._reach)
        reach[self.width :] = np.inf
        cost = self.model.cost.copy()
        estimated = {period for period, cut, _ in self._cuts if cut.on_cost}
        cost[self.width :] = [period in estimated for period in range(len(self._parts.blocks))]
        boxed = within(replace(self.model, cost=cost), feasible - reach, feasible + reach)
        point = solve_small(boxed, clock)
        point = feasible if point is None else point
        return Optimum(point, float(cost @ point + self.model.offset), -np.inf)

    def solve_integer(self, gap: float, nodes: int, clock: Clock) -> Optimum:
        """The best whole plan found. Its bound is the search's, never the incumbent's cost."""
        model = replace(self.model, integer=self.integer)
        while True:
            highs = hs.load(model, {"mip_rel_gap": gap, "mip_abs_gap": 0, "mip_max_nodes": nodes})
            status, info = hs.run_in_time(highs, clock), highs.getInfo()
            if status == ModelStatus.kInfeasible:
                raise NoPlanError
            if hs.has_feasible_point(highs):
                point, value = hs.column_values(highs), info.objective_function_value
                return Optimum(point, value, min(info.mip_dual_bound, value))
            if status != ModelStatus.kSolutionLimit:
                raise SolverError(
                    f"HiGHS failed on the master ({highs.modelStatusToString(status)})."
                )
            nodes = min(4 * nodes, 2**30)

    @property
    def row_duals(self) -> Floats:
        """The duals of the master's own rows at the last optimum."""
        count = len(self._parts.master_rows)
        return np.zeros(count) if self._duals is None else self._duals[:count]

    def program_duals(self) -> Floats | None:
        """A dual solution of the whole program, worth the lower bound.

        Each cut was proven by multipliers on its period's rows; the master's duals weigh them.
        """
        if self._duals is None:
            return None
        parts, count = self._parts, len(self._parts.master_rows)
        duals = np.zeros(count + sum(map(len, parts.block_rows)))
        duals[parts.master_rows] = self.row_duals
        for (period, cut, size), weight in zip(self._cuts, self._duals[count:], strict=False):
            if weight > 0:
                rows = parts.block_rows[period]
                own = cut.rows < len(rows)
                duals[rows[cut.rows[own]]] += weight / size * cut.duals[own].astype(float)
        return duals


def with_rows(model: LinearProgram, rows: csr_array, lower: Floats, upper: Floats) -> LinearProgram:
    return replace(
        model,
        matrix=csr_array(vstack([model.matrix, rows], "csr")),
        row_lower=np.append(model.row_lower, lower),
        row_upper=np.append(model.row_upper, upper),
    )


def within(model: LinearProgram, lower: Floats, upper: Floats) -> LinearProgram:
    return replace(
        model, lower=np.maximum(model.lower, lower), upper=np.minimum(model.upper, upper)
    )


def optimise(highs: hs.Highs, clock: Clock) -> ModelStatus:
    """Run HiGHS, and believe anything but an optimum only after a fresh start."""
    for retry in (None, *FROM_SCRATCH):
        if retry is not None:
            highs.clearSolver()
            hs.configure(highs, retry)
        try:
            status = hs.run_in_time(highs, clock)
        finally:
            hs.configure(highs, EXACT)
        if status in (ModelStatus.kOptimal, ModelStatus.kModelEmpty):
            return ModelStatus.kOptimal
        if status == ModelStatus.kUnbounded and retry is not None:
            return status
    if status in (ModelStatus.kInfeasible, ModelStatus.kUnboundedOrInfeasible):
        return status
    raise SolverError(f"HiGHS failed on the master ({highs.modelStatusToString(status)}).")


def solve_small(model: LinearProgram, clock: Clock) -> Floats | None:
    """The optimum of a model of the master's size, if it has one."""
    highs = hs.load(model, EXACT)
    return hs.column_values(highs) if optimise(highs, clock) == ModelStatus.kOptimal else None


def attempt(model: LinearProgram, clock: Clock) -> Floats | None:
    """As `solve_small`, for a model that only speeds the search and so need not end it."""
    try:
        return solve_small(model, clock)
    except SolverError:
        return None
