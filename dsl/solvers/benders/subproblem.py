"""One period's operation, kept warm in HiGHS from plan to plan."""

import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from ...data.dataset import Bools, Floats, Ints
from ...errors import SolverError
from .. import highs as hs
from ..clock import Clock
from ..highs import ModelStatus
from ..options import OptionValue
from .bounds import BoundRows
from .cuts import Cut, crossed_bounds, prove
from .split import Block, Tier

FEASIBILITY = 1e-7  # HiGHS's own tolerance
PRECISION = 1e-6  # a solve that misses its rows or its dual bound by more is done again
RAYS = 20  # from one period in one iteration
STEEPEST = 1e8  # of a cut, against the largest cost; the master could not hold a steeper one
PRICING, CHOOSE, DEVEX = "simplex_dual_edge_weight_strategy", -1, 1
WARM: dict[str, OptionValue] = {"solver": "simplex", "simplex_strategy": 1, "presolve": "choose"}
FROM_SCRATCH: list[dict[str, OptionValue]] = [
    {},
    {"presolve": "off", "simplex_strategy": 4},
    {"solver": "ipx"},
    {"presolve": "off"},
]
UNBOUNDED = (ModelStatus.kUnbounded, ModelStatus.kUnboundedOrInfeasible)


@dataclass(frozen=True)
class Request:
    plan: Floats
    # For each column of the plan. A budget with a price, not NaN, is traded at it, not held to.
    prices: Floats
    detailed: bool  # with the rows that the specs hint at
    seconds: float = np.inf


@dataclass(frozen=True)
class Outcome:
    """The values, where there are any, meet the period's rows but perhaps not its budgets."""

    cuts: list[Cut] = field(default_factory=list)
    values: Floats | None = None
    unbounded: bool = False


class Subproblem:
    """HiGHS holds the budget rows, with a slack either way, and the other rows once they matter."""

    def __init__(self, block: Block, options: Mapping[str, OptionValue]) -> None:
        self._block = block
        self._bounds = BoundRows(block)
        self._magnitudes = abs(block.own)
        self._active = block.budget_rows
        self._held_back = ~self._bounds.is_bound
        self._held_back[self._active] = False
        shares, count = block.own[self._active], len(block.budgets)
        # Any penalty gives a valid cut; this one is seldom worth paying.
        self._penalties = 2 * np.abs(block.cost).max(initial=1.0) * abs(shares).sum(axis=1)
        self._steepest = STEEPEST * np.abs(block.cost).max(initial=1.0)
        slacks = [diags_array(np.full(count, sign), shape=(count, count)) for sign in (-1.0, 1.0)]
        matrix = csr_array(hstack([shares, *slacks], "csr"))
        rows, columns = np.zeros(count), np.zeros(matrix.shape[1])
        cost = np.append(block.cost, np.zeros(2 * count))
        model = hs.LinearProgram(matrix, rows, rows, columns, columns, cost)
        cycling = 10_000 + 20 * sum(block.own.shape)
        self._options = {**WARM, "simplex_iteration_limit": cycling, **options, "threads": 0}
        self._highs = hs.load(model, self._options)
        self._busy = threading.Lock()  # an abandoned solve may still be running

    def solve(self, request: Request) -> Outcome:
        with self._busy:
            return self._solve(request)

    def _solve(self, request: Request) -> Outcome:
        block = self._block
        self._clock = Clock(request.seconds)
        self._plan = request.plan
        hs.configure(self._highs, {PRICING: self._options.get(PRICING, CHOOSE)})
        self._shift = shift = block.link @ request.plan
        self._limits = floors, ceilings = self._bounds.at(shift)
        crossed = np.flatnonzero(floors.values > ceilings.values + FEASIBILITY)
        if len(crossed):
            return Outcome(crossed_bounds(self._bounds, self._limits, crossed))
        self._lower, self._upper = floors.values, np.maximum(floors.values, ceilings.values)
        self._waived = np.zeros(len(shift), dtype=bool)
        self._set_row_bounds()
        prices = request.prices[block.budgets]
        self._set_slacks(-prices, prices)
        self._released = False
        # The rows of a plant with no capacity read only fixed columns, and can wait.
        alive = self._magnitudes @ (self._upper > self._lower).astype(float) > 0
        self._add(alive & (block.tiers <= (Tier.DETAIL if request.detailed else Tier.CORE)))
        return self._settle(block.tiers <= (Tier.LAZY if request.detailed else Tier.CORE))

    def _settle(self, wanted: Bools) -> Outcome:
        """Solve until no wanted row is broken, or until it is plain that none can be met."""
        cuts: list[Cut] = []
        while True:
            held = np.isnan(self._over)
            try:
                found = self._run()
            except SolverError:
                # At the edge of what a budget allows, duals can grow past all precision.
                if not self._release(held):
                    raise
                continue
            if found.values is not None:
                if not self._add(wanted & (self._excess(found.values) > FEASIBILITY)):
                    return Outcome([*cuts, *found.cuts], found.values)
                # New rows void the steepest-edge weights, which cost more than a few pivots do.
                hs.configure(self._highs, {PRICING: DEVEX})
            elif found.unbounded:
                if self._add(self._held_back):
                    continue
                if held.all() or self._released:
                    return Outcome(cuts, unbounded=not self._released)
                self._set_slacks(*np.full((2, len(held)), np.nan))
            else:
                cuts += found.cuts
                if not self._release(held & np.isin(self._block.budget_rows, cuts[-1].rows)):
                    return Outcome([*cuts, *self._further_cuts(cuts[-1])])

    def _further_cuts(self, cut: Cut) -> list[Cut]:
        """A ray tells of one hour's trouble. Waive its rows to find the next, and at last the cost.

        What is left is a relaxation, so its cuts hold.
        """
        cuts: list[Cut] = []
        with suppress(SolverError):
            while not cut.on_cost and len(cuts) < RAYS:
                at_fault = cut.rows[~self._bounds.is_bound[cut.rows]]
                self._waived[at_fault] = True
                self._set_row_bounds()
                if not (found := self._run().cuts):
                    break
                cuts.append(cut := found[0])
        return cuts

    def _set_row_bounds(self) -> None:
        block, rows = self._block, self._active
        room, shift = np.where(self._waived[rows], np.inf, 0), self._shift[rows]
        lower, upper = block.row_lower[rows] - shift - room, block.row_upper[rows] - shift + room
        hs.set_row_bounds(self._highs, lower, upper)

    def _release(self, budgets: Bools) -> bool:
        """Let budgets be missed at a penalty, to learn about the other budgets and the cost."""
        costs = (self._over, self._under)
        self._set_slacks(*(np.where(budgets, self._penalties, cost) for cost in costs))
        self._released |= bool(budgets.any())
        return bool(budgets.any())

    def _run(self) -> Outcome:
        """Solve the rows that HiGHS holds, by one method after another until it is proven."""
        highs, weak = self._highs, None
        for retry in (None, *FROM_SCRATCH):
            if retry is not None:
                highs.clearSolver()
                hs.configure(highs, retry)
            try:
                status = hs.run_in_time(highs, self._clock)
            finally:
                if retry:
                    hs.configure(highs, self._options)
            if status in (ModelStatus.kOptimal, ModelStatus.kModelEmpty):
                found, is_tight = self._optimum()
                if found and is_tight:
                    return found
                weak = found or weak
            elif status == ModelStatus.kInfeasible and (cut := self._infeasibility()):
                return Outcome([cut])
            elif status in UNBOUNDED and retry is not None:
                return Outcome(unbounded=True)
        if weak:
            return weak
        raise SolverError(f"HiGHS failed by every method ({highs.modelStatusToString(status)}).")

    def _optimum(self) -> tuple[Outcome | None, bool]:
        solution = self._highs.getSolution()
        values = np.clip(solution.col_value[: len(self._lower)], self._lower, self._upper)
        cut = self._prove(np.array(solution.row_dual), on_cost=True)
        checked = ~self._held_back
        checked[self._block.budget_rows] = np.isnan(self._over)
        allowed = PRECISION * (1 + 1e-2 * (self._magnitudes @ np.abs(values)))
        if cut is None or not (self._excess(values) <= allowed)[checked & ~self._waived].all():
            return None, False
        cost = self._highs.getObjectiveValue()
        return Outcome([cut], values), cost - cut.at(self._plan) <= PRECISION * (1 + abs(cost))

    def _infeasibility(self) -> Cut | None:
        ray = hs.dual_ray(self._highs)
        cut = None if ray is None else self._prove(ray / np.abs(ray).max(), on_cost=False)
        return cut if cut and cut.at(self._plan) > 0 else None

    def _prove(self, duals: Floats, on_cost: bool) -> Cut | None:
        multipliers = np.zeros(len(self._shift))
        multipliers[self._active] = duals
        cut = prove(self._bounds, self._limits, multipliers, on_cost)
        return cut if cut and np.abs(cut.slope).max(initial=0) < self._steepest else None

    def _excess(self, values: Floats) -> Floats:
        block = self._block
        activity: Floats = block.own @ values + self._shift
        return np.maximum(block.row_lower - activity, activity - block.row_upper)

    def _set_slacks(self, over: Floats, under: Floats) -> None:
        """Set the cost of going over and under each budget, or with NaN forbid it."""
        self._over, self._under = over, under
        costs = np.append(over, under)
        slacks: Ints = len(self._lower) + np.arange(len(costs))
        if len(costs):
            self._highs.changeColsCost(len(costs), slacks.astype(np.int32), np.nan_to_num(costs))
        lower = np.append(self._lower, np.zeros(len(costs)))
        hs.set_bounds(
            self._highs, lower, np.append(self._upper, np.where(np.isnan(costs), 0, np.inf))
        )

    def _add(self, wanted: Bools) -> bool:
        """Hand HiGHS those of the rows that it lacks, and say whether there were any."""
        block, rows = self._block, np.flatnonzero(wanted & self._held_back)
        if len(rows):
            lower, upper = (
                side[rows] - self._shift[rows] for side in (block.row_lower, block.row_upper)
            )
            hs.add_rows(self._highs, block.own[rows], lower, upper)
            self._held_back[rows] = False
            self._active = np.append(self._active, rows)
        return bool(len(rows))
