"""The few numbers of each year that outlast its turn in memory. A plain run is one year."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..data.dataset import Floats
from ..results.result import Result, inputs_of
from ..results.years import one_year
from .carriers import equipment
from .economics import SHARES, duration_curve
from .operation import unserved_by_week, weeks_of
from .policies import Limit, year_limits
from .run import LINE, RESOURCE, TINY, Run
from .technologies import merge_smallest

Totals = Mapping[str, float]


@dataclass(frozen=True)
class WorstWeek:
    place: int  # among the year's weeks
    name: str
    unserved: float


@dataclass(frozen=True)
class Digest:
    """A value is NaN, and a mapping None, where the specs or the results do not have it."""

    cost: float
    costs: Totals
    figures: Mapping[str, float | None]
    shadow_prices: Totals
    mean_price: float
    price_curve: Floats | None
    capacities: Floats | None  # by resource
    by_technology: Mapping[str, Totals | None]  # before, built, retired, capacity, generation
    energy_capacity: float
    line_capacity: float
    equipment: Mapping[tuple[str, str, str], float]  # of other carriers
    worst_week: WorstWeek | None
    limits: Sequence[Limit]

    @classmethod
    def of(cls, run: Run) -> "Digest":
        def total(name: str, over: str) -> float:
            found = run.find(name, over)
            return np.nan if found is None or np.isnan(found).all() else float(np.nansum(found))

        by_resource = {
            "before": run.attempt(lambda run: run.before("capacity")),
            "built": run.find("built_capacity", RESOURCE),
            "retired": run.find("retired_capacity", RESOURCE),
            "capacity": run.find("capacity", RESOURCE),
            "generation": run.attempt(lambda run: run.generation),
        }
        prices, result = run.system_prices, run.result
        return cls(
            cost=result.objective or 0,
            costs=result.costs,
            figures=result.figures,
            shadow_prices=result.shadow_prices,
            mean_price=np.nan if run.mean_price is None else run.mean_price,
            price_curve=None if prices is None else duration_curve(prices, run.hour_weight),
            capacities=by_resource["capacity"],
            by_technology={
                what: None if values is None else run.totals(np.nan_to_num(values))
                for what, values in by_resource.items()
            },
            energy_capacity=total("energy_capacity", RESOURCE),
            line_capacity=total("line_capacity", LINE),
            equipment=run.attempt(equipment) or {},
            worst_week=_worst_week(run),
            limits=year_limits(run),
        )

    def figure(self, name: str) -> float:
        value = self.figures.get(name)
        return np.nan if value is None else value

    def total(self, what: str) -> float:
        totals = self.by_technology[what]
        return np.nan if totals is None else sum(totals.values())


@dataclass(frozen=True)
class Measure:
    title: str
    unit: str  # with {} for the currency
    read: Callable[[Digest], float]

    def unit_in(self, currency: str) -> str:
        return self.unit.format(currency)


COST = Measure("Yearly cost", "{}", lambda year: year.cost)
PRICE = Measure("Mean price", "{}/MWh", lambda year: year.mean_price)
EMISSIONS = Measure("Emissions", "t", lambda year: year.figure("emissions"))
UNSERVED = Measure("Unserved energy", "MWh", lambda year: year.figure("unserved_energy"))
BUILT = Measure("Built", "MW", lambda year: year.total("built"))
RETIRED = Measure("Retired", "MW", lambda year: year.total("retired"))
STORAGE = Measure("Storage", "MWh", lambda year: year.energy_capacity)
LINES = Measure("Line capacity", "MW", lambda year: year.line_capacity)


class Outline:
    """A run with a plan. Its digests are there once `runs` has gone through the years."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.formulation, horizon = inputs_of(result).formulation, inputs_of(result).horizon
        self.horizon = horizon
        self.currency = result.currency
        self.stages = [stage.name for stage in horizon.stages]
        self.futures = [future.name for future in horizon.futures]
        self.worths = np.array([stage.worth for stage in horizon.stages])
        self.probabilities = np.array([future.probability for future in horizon.futures])
        self.digests: list[Digest] = []
        self.unread: dict[str, None] = {}

        first = Run(one_year(result, 0))
        sizes = first.sizes
        for stage in range(1, len(self.stages)):
            sizes = np.maximum(sizes, self._run(stage, 0).sizes)
        first.regroup(merge_smallest(first.technologies, sizes))
        self.groups, self.colours = first.groups, first.colours
        self.resources, self.zones = first.resources, first.zones

    @classmethod
    def read(cls, result: Result) -> "Outline":
        outline = cls(result)
        for _ in outline.runs():
            pass
        return outline

    def run(self, stage: int, future: int) -> Run:
        """One year, with the groups of the whole run and the plan of the stage before."""
        run = self._run(stage, future)
        run.regroup(self.groups)
        if stage:
            run.earlier = self._run(stage - 1, future)
        return run

    def _run(self, stage: int, future: int) -> Run:
        return Run(one_year(self.result, stage * len(self.futures) + future))

    def runs(self) -> Iterator[Run]:
        """Each year in turn, of which only the digest is kept."""
        self.digests.clear()
        for year in self.horizon.years:
            run = self.run(year.stage, year.future)
            yield run
            self.digests.append(Digest.of(run))
            self.unread |= run.unread

    def in_stage(self, stage: int) -> Sequence[Digest]:
        return self.digests[stage * len(self.futures) :][: len(self.futures)]

    def grid(self, read: Callable[[Digest], float]) -> Floats:
        """By stage and future."""
        return np.array([read(year) for year in self.digests], float).reshape(len(self.stages), -1)

    def means(self, read: Callable[[Digest], float]) -> Floats:
        """By stage, over the futures."""
        return np.asarray(self.grid(read) @ self.probabilities)

    def by_technology(self, what: str) -> dict[str, Floats]:
        """Means by stage. Empty where the run does not have it."""
        if any(year.by_technology[what] is None for year in self.digests):
            return {}

        def means(group: str) -> Floats:
            return self.means(lambda year: (year.by_technology[what] or {})[group])

        return {group: means(group) for group in self.colours}

    def yearly_costs(self) -> dict[str, Floats]:
        """By part, means by stage."""

        def means(part: str) -> Floats:
            return self.means(lambda year: year.costs[part])

        return {part: means(part) for part in self.digests[0].costs}

    def whole_costs(self) -> Floats:
        """By future, discounted over the stages."""
        return np.asarray(self.worths @ self.grid(COST.read))

    def price_curve(self, stage: int) -> Floats | None:
        """The futures' duration curves as one."""
        curves = [year.price_curve for year in self.in_stage(stage)]
        known = [curve for curve in curves if curve is not None]
        if len(known) < len(curves) or len(curves) == 1:
            return curves[0] if len(curves) == 1 else None
        weights = np.outer(self.probabilities, np.gradient(SHARES))
        return duration_curve(np.concatenate(known), weights.ravel())

    def worst_future(self, stage: int) -> int:
        """That with the most unserved energy, or if there is none, the dearest."""
        unserved = np.nan_to_num(self.grid(UNSERVED.read)[stage])
        return int((unserved if unserved.max() > TINY else self.grid(COST.read)[stage]).argmax())

    @property
    def cost_title(self) -> str:
        """What the objective is."""
        if self.horizon.has_stages:
            return "Discounted cost"
        return "Mean yearly cost" if len(self.futures) > 1 else COST.title


def _worst_week(run: Run) -> WorstWeek | None:
    weeks = weeks_of(run)
    sums = unserved_by_week(run, weeks)
    place = int(np.argmax(sums))
    return WorstWeek(place, weeks[place].name, sums[place]) if sums[place] > TINY else None
