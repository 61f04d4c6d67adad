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
from .blends import Blend, Blender, Dispatch, Incumbent, Tried, outputs_of
from .master import Estimate, KeptCut, Master
from .operators import Operators, Trial
from .pricing import Prices
from .rays import SharedRays
from .rota import Rota
from .steering import Usage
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
    others: Sequence[Tried] = ()  # plans to blend it with
    is_partial: bool = False  # only a part of the periods is to be solved


@dataclass(frozen=True)
class Verdict:
    foreseen: float
    estimate: Estimate
    tried: Tried
    unseen: float = 0.0  # what the periods that were left out are likely to add to the estimate
    blend: Blend | None = None  # the cheapest, of this plan and the others
    near: Blend | None = None  # the same, if yearly limits may be missed at prices a step away


class Oracle:
    def __init__(self, master: Master, operators: Operators) -> None:
        self._master, self._operators, self._periods = master, operators, master.model.periods
        slacks = [operators.slacks[period.estimate] for period in self._periods]
        self._blender = Blender(master, slacks)
        self.prices = Prices(master, slacks)
        self.rota = Rota(len(self._periods))
        self.usages: dict[int, Usage] = {}  # of each period, from its last solve
        self._height = max((period.height for period in self._periods), default=1) or 1
        self._rays = SharedRays(self._periods, operators)
        self.new_cuts: list[KeptCut] = []
        self.duals: Floats | None = None  # at which periods were last priced
        self.pass_seconds = 0.0  # that all periods would take, at the pace of the last plan

    @property
    def _batch(self) -> int:
        """To stop is to solve the master once more, which must not cost more than it saves."""
        master_work = tuning.MASTER_WORK * self._master.program.matrix.nnz / self._height
        return min(max(tuning.SMALLEST_BATCH, math.ceil(master_work)), len(self._periods))

    @property
    def part(self) -> int:
        """How many periods judge a partial step."""
        return max(self._batch, math.ceil(len(self._periods) / tuning.PARTS))

    def try_plan(self, plan: Floats | Tried, demand: Demand, clock: Clock) -> Verdict:
        """A plan that was tried before is completed, and has its prices refined."""
        master, count = self._master, len(self._periods)
        before = master.at(plan.plan if isinstance(plan, Tried) else plan, demand.held, clock)
        tried = plan if isinstance(plan, Tried) else Tried(before.point, demand.held, count)
        estimate, unseen = before, 0.0
        duals = before.duals if demand.duals is None else demand.duals
        if not tried.is_complete:
            unseen = self._in_batches(tried, before, duals, demand, clock)
            estimate = master.at(tried.plan, demand.held, Clock())
        if not tried.is_complete:
            return Verdict(before.value, estimate, tried, unseen)
        estimate, blend, near = self._in_rounds(tried, estimate, duals, demand, clock)
        return Verdict(before.value, estimate, tried, 0.0, blend, near)

    def _in_rounds(
        self, tried: Tried, estimate: Estimate, duals: Floats, demand: Demand, clock: Clock
    ) -> tuple[Estimate, Blend | None, Blend | None]:
        """Move the prices of a plan until its estimate and its blends meet the demand."""
        master, cheapest = self._master, self._blender.cheapest
        plans = [*(other for other in demand.others if other is not tried), tried]
        blend, near = cheapest(plans, Clock()), None
        is_priced = (master.model.is_budget & ~demand.held).any()
        probed = np.ones(len(duals), dtype=bool)  # the rows whose prices the last round was at
        for rounds in range(tuning.PRICE_ROUNDS + 1 if is_priced else 0):
            box = self.prices.box(duals)
            if (own := cheapest([tried], Clock(), box)) is None:
                break
            near = (len(plans) > 1 and cheapest(plans, Clock(), box)) or own
            if demand.suffices:
                is_enough = demand.suffices(blend.cost if blend else math.inf, estimate.value)
            else:
                is_enough = near.cost - estimate.value <= demand.accuracy
            again = self._repriced(duals, own.duals, demand.held)
            is_over = rounds == tuning.PRICE_ROUNDS or not len(again) or not clock.remaining
            if is_enough or is_over or estimate.value >= demand.cutoff:
                break
            self.prices.follow(duals, own.duals, probed)
            if dearer := cheapest([tried], Clock()) if demand.suffices else own:
                again = self._most_in_doubt(again, dearer, estimate)
            probed = self.prices.moving_with([self._periods[at] for at in again])
            old, duals = duals, np.where(probed, own.duals, duals)
            self._operate(tried, self._repriced(old, duals, demand.held), duals, demand, clock)
            estimate = master.at(tried.plan, demand.held, Clock())
            blend = cheapest(plans, Clock())
        return estimate, blend, near

    def unblended(self, best: Incumbent, held: Bools, clock: Clock) -> Incumbent:
        """With each blended period at its own optimum for the budgets that the blend gave it."""
        master, count = self._master, len(self._periods)
        point, sizes = best.point.copy(), master.scaled.columns
        for period, dispatch in zip(self._periods, best.dispatch, strict=True):
            point[outputs_of(period)] = dispatch.outputs / sizes[outputs_of(period)]
        tried = Tried(point, held | master.model.is_budget, count)
        for at in set(range(count)) - set(best.blended):
            tried.add(at, best.dispatch[at])
        demand = Demand(True, tried.held, master.natural)
        no_duals = np.zeros(len(master.own.row_lower))
        self._operate(tried, np.array(best.blended), no_duals, demand, clock)
        blend = Blender(master, ()).cheapest([tried], clock) if tried.is_complete else None
        is_as_good = blend and blend.cost <= best.cost + tuning.SMALLEST_GAP / 10 * abs(best.cost)
        return blend.incumbent() if blend and is_as_good else best

    def _repriced(self, before: Floats, after: Floats, held: Bools) -> Ints:
        """The periods whose prices differ between two sets of duals."""
        old, new = self.prices.multipliers(before, held), self.prices.multipliers(after, held)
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
        self, tried: Tried, before: Estimate, duals: Floats, demand: Demand, clock: Clock
    ) -> float:
        """Solve the periods that have no solution, and give what those left out may add."""
        master, count = self._master, len(self._periods)
        order = np.array(
            [at for at in self.rota.order(demand.is_partial) if not tried.solutions[at]]
        )
        last = min(self.part if demand.is_partial else count, len(order))
        may_stop = math.isfinite(demand.cutoff) and math.isfinite(before.value)
        shares = tuning.BATCHES if may_stop else (1.0,)
        stops = {min(max(math.ceil(share * count), self._batch), last) for share in shares}
        worth = master.worth(duals)[master.model.estimates] * master.money
        surprises, start, began = np.zeros(count), 0, clock.elapsed
        for stop in sorted(stops):
            batch = order[start:stop]
            heights = self._operate(tried, batch, duals, demand, clock, (start, last))
            rises = np.maximum(heights - before.point[master.model.estimates[batch]], 0)
            surprises[batch], start = (
                np.where(np.isinf(rises), np.inf, np.nan_to_num(rises, posinf=0) * worth[batch]),
                stop,
            )
            seems_bad = stop < last and before.value + surprises.sum() >= demand.cutoff
            if seems_bad and master.at(tried.plan, demand.held, clock).value >= demand.cutoff:
                break
            if stop < last and demand.is_done():
                break
        self.pass_seconds = (clock.elapsed - began) * count / start
        return self.rota.note(order[:start], surprises[order[:start]])

    def _operate(
        self,
        tried: Tried,
        chosen: Ints,
        duals: Floats,
        demand: Demand,
        clock: Clock,
        progress: tuple[int, int] = (0, 0),
    ) -> Floats:
        """Solve some periods, and give each one's cost as its new cuts have it."""
        master, sizes = self._master, self._master.scaled.columns
        if (master.model.is_budget & ~demand.held).any():
            self.duals = duals
        periods = [self._periods[at] for at in chosen]
        plan = tried.plan * sizes
        trial = Trial(
            plan,
            demand.direction * sizes,
            self.prices.multipliers(duals, demand.held),
            demand.detailed,
        )
        cuts: list[Sequence[KeptCut]] = [()] * len(periods)
        heights = np.full(len(periods), -np.inf)
        try:
            for at, cuts[at], outcome in self._operators.operate(periods, trial, clock, *progress):
                period = periods[at]
                for cut in cuts[at]:
                    height = (cut.constant + cut.slope @ plan[period.linked]) / sizes[
                        period.estimate
                    ]
                    heights[at] = max(heights[at], height if cut.on_cost else np.inf)
                if (values := outcome.values) is not None:
                    used, budgets = period.shares @ values, plan[period.budgets]
                    met = np.abs(used - budgets) <= FEASIBILITY * sizes[period.budgets]
                    used = np.where(met & demand.held[period.budgets], budgets, used)
                    stored = tried.spool.put(values) if demand.detailed else None
                    outputs = np.append(used, period.cost @ values)
                    tried.add(int(chosen[at]), Dispatch(outputs, stored))
                    self.usages[int(chosen[at])] = Usage.at(
                        plan[period.linked], used, outcome.share_slopes
                    )
        finally:
            found = [cut for some in cuts for cut in some]
            found += self._rays.shared(found)
            master.add(found)
            self.new_cuts += found
        return heights
