"""Tries a plan in the periods, only as exactly as the search needs it.

It stops once the periods solved so far show that the plan is no good, as in Benders by batch
(Blanchot et al.), and refines the prices of yearly limits only for a plan that may be the best, as
an oracle with on-demand accuracy does (de Oliveira and Sagastizábal).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...data.dataset import Bools, Floats, Ints
from ..clock import Clock
from . import tuning
from .master import Estimate, KeptCut, Master
from .operators import Operators, Trial
from .pricing import Blend, Dispatch, Incumbent, PriceSteps, Sharing, outputs_of, price_limits
from .rays import SharedRays
from .subproblem import FEASIBILITY


@dataclass(frozen=True)
class Demand:
    """What is asked of a trial."""

    detailed: bool
    held: Bools  # the columns that make up the plan; any other budget is priced
    direction: Floats
    cutoff: float = math.inf  # a plan that is shown to cost this much is of no interest
    accuracy: float = math.inf  # how much better prices might still add to the plan's estimate
    # Whether an upper bound and an estimate are good enough, where the upper bound is wanted.
    suffices: Callable[[float, float], bool] | None = None
    duals: Floats | None = None  # to price the first round, in place of the cuts' own
    is_done: Callable[[], bool] = lambda: False  # whether the cuts so far have closed the gap


@dataclass(frozen=True)
class Verdict:
    foreseen: float
    estimate: Estimate
    sharing: Sharing | None  # if every period has a solution
    blend: Blend | None
    doubt: float = 0.0  # how much prices a step away might add to the estimate


class Oracle:
    def __init__(self, master: Master, operators: Operators) -> None:
        self._master, self._operators, self._periods = master, operators, master.model.periods
        self._slacks = [operators.slacks[period.estimate] for period in self._periods]
        self.prices = PriceSteps(master)
        self._price_limits = price_limits(master.model, self._slacks)
        self._surprises = np.full(len(self._periods), np.inf)  # of late, against their sum
        self._height = max((period.height for period in self._periods), default=1) or 1
        self._rays = SharedRays(self._periods, operators)
        self.new_cuts: list[KeptCut] = []

    def try_plan(self, plan: Floats | Sharing, demand: Demand, clock: Clock) -> Verdict:
        """A plan that was tried before comes with its solutions, and has its prices refined."""
        master = self._master
        if isinstance(plan, Sharing):
            sharing, before = plan, master.at(plan.plan, demand.held, clock)
            estimate, duals = before, before.duals
        else:
            before = master.at(plan, demand.held, clock)
            sharing = Sharing(master, before.point, demand.held, self._slacks)
            duals = before.duals if demand.duals is None else demand.duals
            self._in_batches(sharing, before, duals, demand, clock)
            estimate = master.at(sharing.plan, demand.held, Clock())
        if not sharing.is_complete:
            return Verdict(before.value, estimate, None, None)
        estimate, blend, doubt = self._in_rounds(sharing, estimate, duals, demand, clock)
        return Verdict(before.value, estimate, sharing, blend, doubt)

    def _in_rounds(
        self, sharing: Sharing, estimate: Estimate, duals: Floats, demand: Demand, clock: Clock
    ) -> tuple[Estimate, Blend | None, float]:
        """Move the prices of a plan until its estimate, blend and doubt meet the demand."""
        master = self._master
        blend, doubt = sharing.cheapest(Clock()), 0.0
        is_priced = (master.model.is_budget & ~demand.held).any()
        tried = np.ones(len(duals), dtype=bool)  # the rows whose prices the last round was at
        for rounds in range(tuning.PRICE_ROUNDS + 1 if is_priced else 0):
            if (near := sharing.cheapest(Clock(), self.prices.box(duals))) is None:
                break
            self.prices.follow(duals, near.duals, tried)
            doubt = near.cost - estimate.value
            if demand.suffices:
                is_enough = demand.suffices(blend.cost if blend else math.inf, estimate.value)
            else:
                is_enough = doubt <= demand.accuracy
            again = self._repriced(duals, near.duals, demand.held)
            is_over = rounds == tuning.PRICE_ROUNDS or not len(again) or not clock.remaining
            if is_enough or is_over or estimate.value >= demand.cutoff:
                break
            if dearer := blend if demand.suffices else near:
                again = self._most_in_doubt(again, dearer, estimate)
            tried = self.prices.moving_with([self._periods[at] for at in again])
            old, duals = duals, np.where(tried, near.duals, duals)
            self._operate(sharing, self._repriced(old, duals, demand.held), duals, demand, clock)
            estimate = master.at(sharing.plan, demand.held, Clock())
            blend = sharing.cheapest(Clock())
        return estimate, blend, doubt

    def unblended(self, best: Incumbent, held: Bools, clock: Clock) -> Incumbent:
        """With each blended period at its own optimum for the budgets that the blend gave it."""
        master = self._master
        point, sizes = best.point.copy(), master.scaled.columns
        for period, dispatch in zip(self._periods, best.dispatch, strict=True):
            point[outputs_of(period)] = dispatch.outputs / sizes[outputs_of(period)]
        held = held | master.model.is_budget
        sharing = Sharing(master, point, held, [[] for _ in self._periods])
        for at in set(range(len(self._periods))) - set(best.blended):
            sharing.add(at, best.dispatch[at])
        demand = Demand(True, held, master.natural)
        self._operate(
            sharing, np.array(best.blended), np.zeros(len(master.own.row_lower)), demand, clock
        )
        blend = sharing.cheapest(clock) if sharing.is_complete else None
        is_as_good = blend and blend.cost <= best.cost + tuning.SMALLEST_GAP / 10 * abs(best.cost)
        return sharing.incumbent(blend) if blend and is_as_good else best

    def _repriced(self, before: Floats, after: Floats, held: Bools) -> Ints:
        """The periods whose prices differ between two sets of duals."""
        old, new = self._multipliers(before, held), self._multipliers(after, held)
        moved = np.abs(new - old) > 1e-9 * np.abs(old)
        return np.flatnonzero([moved[period.budgets].any() for period in self._periods])

    def _most_in_doubt(self, among: Ints, blend: Blend, estimate: Estimate) -> Ints:
        """The periods of the years in which a blend's cost is furthest from the cuts'."""
        columns = self._master.model.estimates[among]
        apart = (self._master.worth(blend.duals) * (blend.point - estimate.point))[columns]
        years = np.unique([self._periods[at].year for at in among], return_inverse=True)[1]
        doubts = np.abs(np.bincount(years, apart))
        return np.asarray(among[(doubts >= tuning.LITTLE_DOUBT * doubts.mean())[years]])

    def _in_batches(
        self, sharing: Sharing, before: Estimate, duals: Floats, demand: Demand, clock: Clock
    ) -> None:
        """The periods that the cuts foresaw worst go first."""
        master, count = self._master, len(self._periods)
        order = np.argsort(-self._surprises, kind="stable")
        may_stop = math.isfinite(demand.cutoff) and math.isfinite(before.value)
        shares = tuning.BATCHES if may_stop else (1.0,)
        # To stop is to solve the master once more, which must not cost more than it saves.
        master_work = tuning.MASTER_WORK * master.program.matrix.nnz / self._height
        fewest = min(max(tuning.SMALLEST_BATCH, math.ceil(master_work)), count)
        stops = {max(math.ceil(share * count), fewest) for share in shares}
        worth = master.worth(duals)[master.model.estimates] * master.money
        surprises, start = np.zeros(count), 0
        for stop in sorted(stops):
            batch = order[start:stop]
            heights = self._operate(sharing, batch, duals, demand, clock, start)
            rises = np.maximum(heights - before.point[master.model.estimates[batch]], 0)
            surprises[batch], start = (
                np.where(np.isinf(rises), np.inf, np.nan_to_num(rises, posinf=0) * worth[batch]),
                stop,
            )
            seems_bad = stop < count and before.value + surprises.sum() >= demand.cutoff
            if seems_bad and master.at(sharing.plan, demand.held, clock).value >= demand.cutoff:
                break
            if stop < count and demand.is_done():
                break
        solved = order[:start]
        scale = (
            demand.cutoff - before.value if may_stop else surprises[np.isfinite(surprises)].sum()
        )
        recent = np.minimum(surprises[solved], 10 * scale) / scale if scale > 0 else np.zeros(start)
        earlier = np.where(np.isinf(self._surprises[solved]), recent, self._surprises[solved])
        self._surprises[solved] = (earlier + recent) / 2

    def _operate(
        self,
        sharing: Sharing,
        chosen: Ints,
        duals: Floats,
        demand: Demand,
        clock: Clock,
        done: int = -1,
    ) -> Floats:
        """Solve some periods, and give each one's cost as its new cuts have it."""
        master, sizes = self._master, self._master.scaled.columns
        periods = [self._periods[at] for at in chosen]
        plan = sharing.plan * sizes
        trial = Trial(
            plan, demand.direction * sizes, self._multipliers(duals, demand.held), demand.detailed
        )
        cuts: list[Sequence[KeptCut]] = [()] * len(periods)
        heights = np.full(len(periods), -np.inf)
        counted = (done, len(self._periods)) if done >= 0 else ()
        try:
            for at, cuts[at], values in self._operators.operate(periods, trial, clock, *counted):
                period = periods[at]
                for cut in cuts[at]:
                    height = (cut.constant + cut.slope @ plan[period.linked]) / sizes[
                        period.estimate
                    ]
                    heights[at] = max(heights[at], height if cut.on_cost else np.inf)
                if values is not None:
                    used, budgets = period.shares @ values, plan[period.budgets]
                    met = np.abs(used - budgets) <= FEASIBILITY * sizes[period.budgets]
                    used = np.where(met & demand.held[period.budgets], budgets, used)
                    stored = sharing.spool.put(values) if demand.detailed else None
                    outputs = np.append(used, period.cost @ values)
                    sharing.add(int(chosen[at]), Dispatch(outputs, stored, cuts[at][-1].slope))
        finally:
            found = [cut for some in cuts for cut in some]
            found += self._rays.shared(found)
            master.add(found)
            self.new_cuts += found
        return heights

    def _multipliers(self, duals: Floats, held: Bools) -> Floats:
        """Each priced budget's multiplier in its period's own money, and NaN for other columns."""
        master = self._master
        worth = master.worth(duals) / master.scaled.columns
        prices = np.full(len(worth), np.nan)
        for period in self._periods:
            weight = worth[period.estimate]
            if weight * master.scaled.columns[period.estimate] > 1e-9:
                prices[period.budgets] = -worth[period.budgets] / weight
        return np.where(held, np.nan, np.clip(prices, *self._price_limits))
