"""One period's operation under one plan. Nothing of it is kept but its basis."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...compiler.periods import Period, Tier
from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats
from ...errors import SolverError
from .. import highs as hs
from ..clock import Clock
from ..highs import ModelStatus
from ..linear import farkas_ray
from ..options import OptionValue
from ..proof import ROW_PRECISION, excess, widest_row
from ..sizes import Sizes
from . import tuning
from .bounds import OWN_BOUND, ScaledBlock
from .cuts import Cut, crossed_bounds, only, prove, worst_of_each_kind
from .working import UNKNOWN, Basis, WorkingSet

FEASIBILITY = 1e-7  # HiGHS's own tolerance
TIGHTNESS = 1e-7  # a solve whose cut falls further short of its cost is done again
NUDGE = 1e-10  # of the way to the plan nearby, by which ties between bounds are broken
SIMPLEX: dict[str, OptionValue] = {"solver": "simplex", "simplex_strategy": 1, "presolve": "choose"}


@dataclass(frozen=True)
class Attempt:
    options: Mapping[str, OptionValue]
    start: Literal["as it stands", "old basis", "cold"] = "cold"


ATTEMPTS = [
    Attempt({}, "as it stands"),
    Attempt(hs.TIGHT, "as it stands"),
    # Few optimal vertices are ill-conditioned, and from the old basis a new seed ends at another.
    Attempt({"random_seed": 1}, "old basis"),
    Attempt({"random_seed": 1}),
    Attempt({"presolve": "off", "simplex_strategy": 4}),
    Attempt({"solver": "ipx", "run_crossover": "on"}),
    # Where a store halves its way to full for many hours, every vertex may be too ill-conditioned.
    Attempt(
        {
            "solver": "ipx",
            "run_crossover": "off",
            "presolve": "off",
            "ipm_optimality_tolerance": 1e-10,
        }
    ),
    Attempt({"presolve": "off"}),
]
UNBOUNDED = (ModelStatus.kUnbounded, ModelStatus.kUnboundedOrInfeasible)


@dataclass(frozen=True)
class Request:
    """In the units of the specs, over the master's columns that the period reads."""

    period: Period
    plan: Floats
    direction: Floats  # in which the plan may grow; of its equal cuts, the best that way is wanted
    prices: Floats  # for each budget, the multiplier at which it is traded, or NaN to hold to it
    detailed: bool  # with the rows that the specs hint at
    basis: Basis | None = None
    seconds: float = np.inf


@dataclass(frozen=True)
class Outcome:
    """The values, where there are any, meet the period's rows but perhaps not its budgets."""

    cuts: list[Cut]
    basis: Basis | None
    values: Floats | None = None
    unbounded: bool = False
    dropped: int | None = None  # a row of which HiGHS left out a coefficient
    share_slopes: Floats | None = None  # how each priced share moves with the plan


def operate(request: Request, sizes: Sizes, options: Mapping[str, OptionValue]) -> Outcome:
    """Where prices leave the cost unbounded, or are too steep to solve at, budgets are held."""
    scaled, is_priced = ScaledBlock(request.period, sizes), not np.isnan(request.prices).all()
    try:
        outcome = Subproblem(scaled, request, options).solve()
        if not (outcome.unbounded and is_priced):
            return outcome
    except SolverError as error:
        if not is_priced:
            raise IllScaledError(str(error), widest_row(scaled.block.own)) from None
    return operate(replace(request, prices=np.full_like(request.prices, np.nan)), sizes, options)


def _beside(rows: Bools, reach: int) -> Bools:
    near = np.zeros_like(rows)
    near[
        np.clip(np.flatnonzero(rows)[:, None] + np.arange(-reach, reach + 1), 0, len(rows) - 1)
    ] = True
    return near


class IllScaledError(Exception):
    """HiGHS's failure, and the row of the period that is most likely at fault."""


class Subproblem:
    def __init__(
        self, scaled: ScaledBlock, request: Request, options: Mapping[str, OptionValue]
    ) -> None:
        self._scaled, self._request, self._clock = scaled, request, Clock(request.seconds)
        block, plan = scaled.block, request.plan / scaled.linked
        cycling = 10_000 + sum(block.own.shape)
        self._options = {**SIMPLEX, "simplex_iteration_limit": cycling, **options, "threads": 0}
        self._basis = Basis.copy_of(request.basis, block)
        self._limits = floors, ceilings = scaled.limits(
            plan, (request.plan + NUDGE * request.direction) / scaled.linked
        )
        self._priced = np.zeros(len(block.tiers))
        self._priced[block.budget_rows] = (
            request.prices * scaled.rows[block.budget_rows] / scaled.money
        )
        self._wanted = ~np.isnan(self._priced)
        self._wanted[block.budget_rows] ^= True
        self._wanted &= ~scaled.is_bound & (
            block.tiers <= (Tier.LAZY if request.detailed else Tier.CORE)
        )
        self._priced = np.nan_to_num(self._priced)
        shift = block.link @ plan
        narrow = ceilings.values - floors.values <= FEASIBILITY / 1e3
        self._whole = LinearProgram(
            block.own,
            block.row_lower - shift,
            block.row_upper - shift,
            floors.values,
            np.where(narrow, floors.values, ceilings.values),
            block.cost - self._priced @ block.own if self._priced.any() else block.cost,
        )
        # The rows of a plant with no capacity read only fixed columns, and HiGHS need not see them.
        self._free, lost = ~narrow, narrow & self._basis.free
        self._alive = scaled.magnitudes @ self._free.astype(float) > 0
        self._alive[block.budget_rows] = True
        self._dying = ~self._alive & (lost.any() and scaled.magnitudes @ lost.astype(float) > 0)
        self._excused = np.zeros(len(block.tiers), dtype=bool)  # rows that are waived or softened

    def solve(self) -> Outcome:
        if cuts := self._evident_infeasibility():
            return Outcome(cuts, self._request.basis)
        tiers, known = self._scaled.block.tiers, self._basis.rows != UNKNOWN
        # A plant that has just lost its capacity stays for one solve, to be pivoted out. To cut it
        # from the basis would upset the duals, and cost as much as a cold start.
        rows = self._wanted & (
            (self._alive & (known | (tiers < Tier.LAZY))) | (self._dying & known)
        )
        columns = self._free | self._basis.free
        working = WorkingSet(self._whole, rows, columns, self._basis, self._options)
        if working.is_warm and not self._basis.has_sparse_inverse:
            hs.configure(working.highs, hs.DEVEX)
        # Without the hinted rows, pivots are so cheap that this saves only what it costs.
        if working.is_warm and self._request.detailed:
            working.skip_phase_one(self._clock)
        outcome = self._settle(working)
        dropped = widest_row(self._whole.matrix) if working.highs.has_dropped else None
        return replace(outcome, dropped=dropped)

    def _evident_infeasibility(self) -> list[Cut]:
        """Feasibility cuts for bounds that cross, and for broken rows in which nothing can move."""
        scaled, whole, (floors, ceilings) = self._scaled, self._whole, self._limits
        if len(crossed := np.flatnonzero(floors.values > ceilings.values + FEASIBILITY)):
            return crossed_bounds(scaled, self._limits, crossed)
        activity = whole.matrix @ np.where(whole.upper > whole.lower, 0, whole.lower)
        short = np.clip(activity, whole.row_lower, whole.row_upper) - activity
        broken = np.flatnonzero(self._wanted & ~self._alive & (np.abs(short) > FEASIBILITY))
        if not len(broken):
            return []
        rows = broken[worst_of_each_kind(scaled, np.abs(short[broken]), broken)]
        cuts = (self._prove(only(row, np.sign(short[row]), len(short)), False) for row in rows)
        return [cut for cut in cuts if cut is not None]

    def _settle(self, working: WorkingSet) -> Outcome:
        """Solve until no wanted row is broken, or until it is plain that none can be met."""
        cuts: list[Cut] = []
        everything, reach = np.arange(len(self._alive)), tuning.SPREAD
        while True:
            try:
                found = self._run(working, is_refuted=bool(cuts))
            except SolverError:
                # At the edge of what a budget allows, duals can grow past all precision.
                if not self._release(working, np.ones_like(self._alive)):
                    raise
                continue
            if found.values is not None:
                misses = excess(self._whole, found.values)
                broken = self._wanted & ~working.holds & (misses > FEASIBILITY)
                if not broken.any():
                    slopes = None
                    if self._note_basis(working, found.values):
                        slopes = self._share_slopes(working, found.values)
                    cut = self._strengthened(found.cuts[0], found.values)
                    values = found.values * self._scaled.columns
                    return Outcome([*cuts, cut], self._basis, values, share_slopes=slopes)
                # A row that is added tends to push the trouble into the next hour, round by round.
                working.add(broken | (_beside(broken, reach) & self._wanted & self._alive))
                reach += tuning.SPREAD
                hs.configure(working.highs, hs.DEVEX)
            elif found.unbounded:
                if not working.add(self._alive & ~self._scaled.is_bound & self._unpriced()):
                    return Outcome(cuts, None, unbounded=not self._excused.any())
            else:
                cuts += found.cuts
                if not self._release(working, np.isin(everything, cuts[-1].rows)):
                    cuts += self._further_cuts(working, cuts[-1])
                    self._note_basis(working)
                    return Outcome(cuts, self._basis)

    def _note_basis(self, working: WorkingSet, values: Floats | None = None) -> bool:
        if is_noted := working.note_basis(values):
            self._basis.keep_to(self._free, self._dying)
            self._basis.has_sparse_inverse = working.has_sparse_inverse()
        return is_noted

    def _share_slopes(self, working: WorkingSet, values: Floats) -> Floats:
        """While the basis holds, and each column outside it stays at its bound."""
        scaled, block, (floors, ceilings) = self._scaled, self._scaled.block, self._limits
        slopes = np.zeros((block.budgets, len(scaled.linked)))
        for budget in np.flatnonzero(~np.isnan(self._request.prices)):
            row = block.budget_rows.start + budget
            share = block.own[[row]].toarray()[0]
            duals = working.duals_for(share)
            setters = np.where(values >= ceilings.values, ceilings.rows, floors.rows)
            columns = np.flatnonzero(self._free & (setters != OWN_BOUND))
            rows = setters[columns]
            duals[rows] += (share - duals @ block.own)[columns] / scaled.coefficient[rows]
            slopes[budget] = -(duals @ block.link) * scaled.rows[row] / scaled.linked
        return slopes

    def _unpriced(self) -> Bools:
        rows = np.ones(len(self._alive), dtype=bool)
        rows[self._scaled.block.budget_rows] = np.isnan(self._request.prices)
        return rows

    def _release(self, working: WorkingSet, among: Bools) -> bool:
        """Let budgets be missed at a penalty, to learn about the other budgets and the cost."""
        block = self._scaled.block
        rows = np.flatnonzero(among & working.holds & ~self._excused)
        rows = rows[rows >= block.budget_rows.start]
        # Any penalty gives a valid cut; this one is seldom worth paying.
        sizes = self._scaled.magnitudes[rows].sum(axis=1)
        working.soften(rows, 2 * np.abs(block.cost).max(initial=1.0) * sizes)
        self._excused[rows] = True
        return bool(len(rows))

    def _further_cuts(self, working: WorkingSet, cut: Cut) -> list[Cut]:
        """A ray tells of one hour's trouble. Waive its rows to find the next, and at last the cost.

        What is left is a relaxation, so its cuts hold.
        """
        cuts: list[Cut] = []
        with suppress(SolverError):
            while not cut.on_cost and len(cuts) < tuning.RAYS:
                working.waive(cut.rows)
                self._excused[cut.rows] = True
                if not (found := self._run(working, is_refuted=True).cuts):
                    break
                cuts.append(cut := found[0])
        return cuts

    def _run(self, working: WorkingSet, is_refuted: bool) -> Outcome:
        """Solve the rows that HiGHS holds, by one method after another until it is proven.

        Once the plan is refuted by a feasibility cut, a weak cut on its cost will do.
        """
        highs, weak = working.highs, None
        for attempt in (a for a in ATTEMPTS if working.is_warm or a.start != "old basis"):
            if attempt.start != "as it stands":
                highs.clearSolver()
            if attempt.start == "old basis":
                working.rewind()
            hs.configure(highs, attempt.options)
            status = hs.run_while_pivoting(highs, self._clock)
            if attempt.options:
                hs.configure(highs, {**dict.fromkeys(hs.TIGHT, FEASIBILITY), **self._options})
            if status in (ModelStatus.kOptimal, ModelStatus.kModelEmpty):
                found, is_tight = self._optimum(working)
                if found and (is_tight or is_refuted):
                    return found
                weak = found or weak
            elif status in UNBOUNDED and attempt is not ATTEMPTS[0]:
                return Outcome([], None, unbounded=True)
            if status in (ModelStatus.kInfeasible, ModelStatus.kModelEmpty) and (
                cut := self._infeasibility(working, last=attempt is ATTEMPTS[-1])
            ):
                return Outcome([cut], None)
        if weak:
            return weak
        raise SolverError(f"HiGHS failed by every method ({highs.modelStatusToString(status)})")

    def _optimum(self, working: WorkingSet) -> tuple[Outcome | None, bool]:
        values, duals, cost = working.solution()
        misses = np.where(working.holds & ~self._excused, excess(self._whole, values), 0)
        if not misses.max(initial=0) <= FEASIBILITY:
            terms = self._scaled.magnitudes @ np.abs(values)
            if not (misses <= 1.2 * FEASIBILITY + ROW_PRECISION / 2 * terms).all():
                return None, False
        duals[self._dying] = 0
        if (cut := self._prove(duals + self._priced, on_cost=True)) is None:
            return None, False
        cost -= self._priced @ (
            self._scaled.block.link @ (self._request.plan / self._scaled.linked)
        )
        short = cost - cut.at(self._request.plan) / self._scaled.money
        return Outcome([cut], None, values), short <= TIGHTNESS * (1 + abs(cost))

    def _infeasibility(self, working: WorkingSet, last: bool) -> Cut | None:
        for ray in self._rays(working, last):
            cut = None if ray is None else self._prove(ray, on_cost=False)
            if cut and cut.at(self._request.plan) > 0:
                return cut
        return None

    def _rays(self, working: WorkingSet, last: bool) -> Iterator[Floats | None]:
        """HiGHS's own may be missing, as after presolve, or prove nothing. Then a row that the
        bounds alone break may serve, and at last the duals of the least violation."""
        yield working.ray()
        whole, held = self._whole, working.holds & ~self._excused
        rising, falling = whole.matrix.maximum(0), whole.matrix.minimum(0)
        short = whole.row_lower - (rising @ whole.upper + falling @ whole.lower)
        over = rising @ whole.lower + falling @ whole.upper - whole.row_upper
        misses = np.where(held, np.fmax(short, over), -np.inf)
        if misses.max(initial=0) > FEASIBILITY:
            row = int(np.nanargmax(misses))
            yield only(row, 1.0 if short[row] > 0 else -1.0, len(short))
        if last:
            yield farkas_ray(whole.keeping(held), None, self._clock)

    def _strengthened(self, cut: Cut, values: Floats) -> Cut:
        """Give multipliers to the rows of plants with no capacity, after Magnanti and Wong.

        Without them, a store that is not there yet seems to discharge what it never charged, and a
        turbine to start for nothing. They are the duals of running a little of each such plant at
        the period's prices. Lazy rows are left out, since they add little and take the longest.
        """
        scaled, whole, request = self._scaled, self._whole, self._request
        plan, direction = request.plan / scaled.linked, request.direction / scaled.linked
        idle = self._wanted & ~self._alive & (scaled.block.tiers < Tier.LAZY)
        if not idle.any():
            return cut
        step = 1e-5
        floors, ceilings = scaled.limits(plan + step * direction, plan + step * direction)
        wakes = (whole.upper == whole.lower) & (ceilings.values > floors.values)
        activity, growth = whole.matrix @ values, scaled.block.link @ direction
        floored, capped = (
            np.abs(side - activity) <= 1e-9 for side in (whole.row_lower, whole.row_upper)
        )
        idle &= (floored | capped) & (scaled.magnitudes @ wakes.astype(float) > 0)
        if not idle.any():
            return cut
        multipliers = np.zeros(len(idle))
        multipliers[cut.rows] = cut.multipliers * scaled.rows[cut.rows] / scaled.money
        wakes &= idle.astype(float) @ scaled.magnitudes > 0
        cone = LinearProgram(
            whole.matrix,
            np.where(floored, -growth, -np.inf),
            np.where(capped, -growth, np.inf),
            np.where(wakes, (floors.values - values) / step, 0),
            np.where(wakes, (ceilings.values - values) / step, 0),
            scaled.block.cost - multipliers @ whole.matrix,
        )
        working = WorkingSet(
            cone, idle, cone.upper > cone.lower, self._basis, {**self._options, **hs.DEVEX}
        )
        if hs.run_while_pivoting(working.highs, self._clock) != ModelStatus.kOptimal:
            return cut
        moves, duals, _ = working.solution()
        working.note_basis(moves)
        better = self._prove(multipliers + duals, on_cost=True)
        height = cut.at(request.plan)
        return better if better and better.at(request.plan) >= height - 1e-10 * abs(height) else cut

    def _prove(self, multipliers: Floats, on_cost: bool) -> Cut | None:
        scaled = self._scaled
        cut = prove(scaled, self._limits, multipliers, on_cost)
        steepest = tuning.STEEPEST * np.abs(scaled.block.cost).max(initial=1.0) * scaled.money
        return cut if cut and np.abs(cut.slope * scaled.linked).max(initial=0) < steepest else None
