"""What the years add up to: discounted costs, the premium for risk, means and adequacy."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..data.dataset import Floats
from ..data.horizon import Horizon, Year
from ..language.formulation import FUTURE, PERIOD
from .frames import VALUE, Table, distinct, tidy
from .layout import year_keys, year_labels
from .summary import Adequacy, TableInfo, YearSummary
from .wording import NOISE

RISK_PREMIUM = "risk_premium"
ZONE = "zone"
# The figures of the specs from which adequacy is read.
_ENERGY, _HOURS = "unserved_energy", "hours_short"
_BY_ZONE = {"energy": "unserved_by_zone", "hours": "hours_short_by_zone"}
_BY_PERIOD = "unserved_by_period"
_SHORTFALLS = {**dict.fromkeys(_BY_ZONE.values(), (ZONE,)), _BY_PERIOD: (PERIOD,)}

Part = tuple[pd.DataFrame, TableInfo, Mapping[str, str]]  # of a table, and the labels of its year


@dataclass
class Facts:
    """The few numbers that are kept of tables as they pass."""

    costs: dict[str, float] = field(default_factory=dict)
    shadow_prices: dict[str, float] = field(default_factory=dict)
    figures: dict[str, float | None] = field(default_factory=dict)
    shortfalls: dict[str, "pd.Series[float]"] = field(default_factory=dict)

    def noting(self, tables: Iterable[Table]) -> Iterator[Table]:
        for frame, info in tables:
            is_scalar = not info.index and len(frame)
            if info.kind == "cost":
                self.costs[info.of] = float(tidy(frame[VALUE].sum(skipna=False)))
            elif is_scalar and info.kind == "shadow_price":
                self.shadow_prices[info.of] = float(frame[VALUE].iloc[0])
            elif is_scalar and info.kind == "figure":
                value = float(frame[VALUE].iloc[0])
                self.figures[info.of] = None if np.isnan(value) else value
            elif info.kind == "figure" and _SHORTFALLS.get(info.of) == info.index:
                self.shortfalls[info.of] = frame[VALUE]
            yield frame, info

    def summary(
        self, horizon: Horizon, year: Year, weight: float, warnings: Iterable[str]
    ) -> YearSummary:
        stage, future = horizon.stages[year.stage], horizon.futures[year.future]
        return YearSummary(
            stage=stage.name,
            future=future.name,
            probability=future.probability,
            worth=stage.worth,
            weight=weight,
            cost=float(tidy(sum(self.costs.values()))),
            costs=self.costs,
            shadow_prices=self.shadow_prices,
            figures=self.figures,
            warnings=tuple(warnings),
        )


def total_costs(horizon: Horizon, years: Sequence[Facts]) -> dict[str, float]:
    """Discounted means, and with them the premium for risk: together, the objective."""
    names = list(years[0].costs)
    grid = np.reshape(
        [[facts.costs[name] for name in names] for facts in years],
        (len(horizon.stages), len(horizon.futures), len(names)),
    )
    probability = np.array([future.probability for future in horizon.futures])
    discounted = np.tensordot([stage.worth for stage in horizon.stages], grid, 1)
    costs = dict(zip(names, tidy(probability @ discounted).tolist(), strict=True))
    if horizon.risk_weight and horizon.has_futures:
        totals = discounted.sum(axis=1)
        tail = _tail(totals, probability, 1 - horizon.risk_level)
        (name,) = distinct([RISK_PREMIUM], names)
        costs[name] = float(tidy(horizon.risk_weight * ((tail - probability) @ totals)))
    return costs


def _tail(costs: Floats, probability: Floats, share: float) -> Floats:
    """Each future's weight in the mean of the dearest `share` of the probability."""
    order = np.argsort(-costs)
    weights = np.empty(len(costs))
    weights[order] = np.diff(np.minimum(np.cumsum(probability[order]), share), prepend=0) / share
    return weights


def mean_figures(horizon: Horizon, years: Sequence[Facts]) -> dict[str, float | None]:
    """Over the futures, and over all the calendar years of the stages."""
    spans = [
        horizon.stages[year.stage].years * horizon.futures[year.future].probability
        for year in horizon.years
    ]
    return _means([facts.figures for facts in years], spans)


def mean_prices(years: Sequence[Facts], weights: Sequence[float]) -> dict[str, float]:
    """Weighted as the years' costs are in the objective."""
    means = _means([facts.shadow_prices for facts in years], weights)
    return {name: mean for name, mean in means.items() if mean is not None}


def _means(
    years: Sequence[Mapping[str, float | None]], weights: Sequence[float]
) -> dict[str, float | None]:
    means: dict[str, float | None] = {}
    for name in dict.fromkeys(name for year in years for name in year):
        values = np.array([year.get(name) for year in years], dtype=float)
        counted = np.where(np.isnan(values), 0, weights)
        if len(years) == 1 or not counted.any():
            means[name] = years[0].get(name)
        else:
            means[name] = float(tidy(np.nan_to_num(values) @ counted / counted.sum()))
    return means


def total_tables(horizon: Horizon, years: Sequence[Facts], currency: str) -> Iterator[Part]:
    keys = year_keys(horizon)
    for year, facts in zip(horizon.years, years, strict=True) if keys else ():
        yearly = np.array(list(facts.costs.values()), dtype=float)
        columns = {"yearly": yearly, "discounted": tidy(yearly * horizon.stages[year.stage].worth)}
        frame = pd.DataFrame(columns, pd.Index(list(facts.costs), name="cost", dtype="str"))
        info = TableInfo("yearly_costs", "", currency, ("cost",), by=keys)
        yield frame, info, year_labels(horizon, year)
    by_stage = tuple(key for key in keys if key != FUTURE)
    for stage in _stages_with_adequacy(horizon, years):
        weighted = []
        for year, facts in stage:
            frame = pd.DataFrame({column: facts.shortfalls[x] for column, x in _BY_ZONE.items()})
            labels = year_labels(horizon, year)
            yield frame, TableInfo("adequacy", "", index=(ZONE,), by=keys), labels
            weighted.append(frame.to_numpy() * horizon.futures[year.future].probability)
        mean = pd.DataFrame(tidy(sum(weighted)), frame.index, frame.columns)
        yield mean, TableInfo("mean_adequacy", "", index=(ZONE,), by=by_stage), labels


def adequacy(horizon: Horizon, years: Sequence[Facts]) -> Iterator[Adequacy]:
    probability = np.array([future.probability for future in horizon.futures])
    for stage in _stages_with_adequacy(horizon, years):
        energy, hours = (
            np.array([facts.figures[name] or 0.0 for _, facts in stage])
            for name in (_ENERGY, _HOURS)
        )
        worst = int(np.argmax(energy))
        year, facts = stage[worst]
        by_period, is_short = facts.shortfalls[_BY_PERIOD], energy[worst] >= NOISE
        yield Adequacy(
            stage=horizon.stages[year.stage].name,
            mean_energy=float(tidy(probability @ energy)),
            mean_hours=float(tidy(probability @ hours)),
            worst_future=horizon.futures[worst].name if is_short else None,
            worst_energy=float(energy[worst]),
            worst_hours=float(hours[worst]),
            worst_period=str(by_period.idxmax()) if is_short else None,
            worst_period_energy=float(by_period.max()),
        )


def _stages_with_adequacy(
    horizon: Horizon, years: Sequence[Facts]
) -> Iterator[Sequence[tuple[Year, Facts]]]:
    first, count = years[0], len(horizon.futures)
    has_figures = {
        _ENERGY,
        _HOURS,
    } <= first.figures.keys() and _SHORTFALLS.keys() <= first.shortfalls.keys()
    if horizon.has_futures and has_figures:
        pairs = list(zip(horizon.years, years, strict=True))
        yield from (pairs[start : start + count] for start in range(0, len(pairs), count))
