"""The sections on prices and costs."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from ..data.dataset import Floats
from ..language.formulation import HOUR
from ..results.frames import VALUE
from ..results.result import Result, table_name
from .charts import LINE_COLOURS, Bars, bar_chart, line_chart, line_colour
from .parts import Chart, Section
from .run import RESOURCE, ZONE, Run, known_mean
from .scales import scaled, shown
from .tables import table

SHARES = np.linspace(0, 1, 400) ** 2  # of the year; most go where a duration curve is steepest
SPIKE = 4  # an axis stops short of prices this many times the 98th percentile


def prices_section(run: Run) -> Section:
    if run.prices is None:
        return Section("prices", "Prices", [])
    prices, weight = run.prices, run.hour_weight
    energy = run.values("demand", ZONE, HOUR) * weight
    demand, priced = energy.sum(axis=1), np.flatnonzero(np.isfinite(prices).any(axis=1))
    largest = np.sort(priced[np.argsort(-demand[priced], kind="stable")[: len(LINE_COLOURS)]])
    which = f" in the {len(largest)} largest zones" if len(largest) < len(priced) else ""
    curves = {run.zones[zone]: duration_curve(prices[zone], weight) for zone in largest}
    unit = f"{run.currency}/MWh"
    listing = table(
        "zone-prices",
        "By zone",
        {"Zone": run.zones},
        {
            "Demand": (demand, "MWh"),
            "Mean by demand": (known_mean(prices, energy, axis=1), unit),
            "Mean by time": (known_mean(prices, weight, axis=1), unit),
            "Lowest": (np.fmin.reduce(prices, axis=1), unit),
            "Highest": (np.fmax.reduce(prices, axis=1), unit),
        },
        pooled=False,
    )
    chart = duration_chart(f"Price duration{which}", curves, run.currency)
    return Section("prices", "Prices", [chart, replace(listing, full=False)])


def duration_curve(prices: Floats, weights: Floats) -> Floats:
    """The prices that are not blank, from dearest to cheapest, at each of `SHARES`."""
    counts = np.isfinite(prices) & (weights > 0)
    if not counts.any():
        return np.full(len(SHARES), np.nan)
    return np.quantile(prices[counts], 1 - SHARES, weights=weights[counts], method="inverted_cdf")


def duration_chart(title: str, curves: Mapping[str, Floats], currency: str) -> Chart:
    unit = f"{currency}/MWh"
    curves = {name: curve for name, curve in curves.items() if np.isfinite(curve[0])}
    highest = max((curve[0] for curve in curves.values()), default=0)
    usual = max((curve[np.searchsorted(SHARES, 0.02)] for curve in curves.values()), default=0)
    lines = {name: (100 * SHARES, curve) for name, curve in curves.items()}
    arguments = ("price-duration", title, shown(unit), "Share of the year (%)", lines)
    if usual <= 0 or highest <= SPIKE * usual:
        return line_chart(*arguments, rangemode="tozero")
    lowest = min(0, *(curve[-1] for curve in curves.values()))
    chart = line_chart(*arguments, range=[lowest - 0.03 * usual, 2 * usual])
    remark = f"Prices reach {scaled(highest, unit)}. Double-click to see the whole range."
    return replace(chart, remark=remark)


def costs_section(run: Run) -> Section:
    costs = _seen(run.result)
    if not costs:
        return Section("costs", "Costs", [])
    colours = cost_colours(run.result.costs)
    charts = parts_chart("costs", "By part", run.result)

    sums = {name: run.totals(_by_resource(run, name)) for name in costs}
    groups = [
        group for group in run.colours if any(abs(sums[name][group]) > 0.005 for name in sums)
    ]
    if groups:
        stacks = {
            titled(name): Bars(np.array([sums[name][group] for group in groups]), colours[name])
            for name in costs
        }
        chart = bar_chart("costs-technologies", "By technology", run.currency, groups, stacks)
        charts.append(replace(chart, remark="Costs that no resource bears are left out."))
    return Section("costs", "Costs", charts)


def parts_chart(name: str, title: str, result: Result) -> list[Chart]:
    costs, colours = _seen(result), cost_colours(result.costs)
    parts = {"cost": Bars(np.array(list(costs.values())), [colours[part] for part in costs])}
    return (
        [bar_chart(name, title, result.currency, list(map(titled, costs)), parts)] if costs else []
    )


def _seen(result: Result) -> dict[str, float]:
    return {name: cost for name, cost in result.costs.items() if abs(cost) >= 0.005}


def cost_colours(costs: Iterable[str]) -> dict[str, str]:
    return {name: line_colour(position) for position, name in enumerate(dict.fromkeys(costs))}


def titled(name: str) -> str:
    """A name from the specs, as a heading."""
    words = (word.upper() if word in ("co2", "rps") else word for word in name.split("_"))
    text = " ".join(words)
    return text[:1].upper() + text[1:]


def _by_resource(run: Run, cost: str) -> Floats:
    name = table_name(run.result, "cost", cost)
    found = {} if name is None else run.result.tables[name][VALUE].to_dict()
    return np.array([found.get((RESOURCE, resource), 0.0) for resource in run.resources])
