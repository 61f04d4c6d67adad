"""The pages of an exploration and of a sweep, from the parts of the report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..report.charts import BAR_HEIGHT, Bars, label, line_chart, points, shortened
from ..report.columns import INK, column_chart, dot_chart
from ..report.comparison import Comparison
from ..report.economics import titled
from ..report.overview import alerts, provenance
from ..report.parts import Alert, Cell, Chart, Column, Page, Section, Table, Tile
from ..report.scales import Scale
from ..report.tables import table
from ..report.technologies import COLOURS, group_of
from ..results.result import Result
from ..solvers.solution import Status
from .outcomes import Exploration, Sweep

if TYPE_CHECKING:
    import pandas as pd

STOPPED = {
    Status.INTERRUPTED: "Interrupted",
    Status.TIME_LIMIT: "Stopped at the time limit",
    Status.ITERATION_LIMIT: "Not all is proven",
}


def exploration_page(found: Exploration) -> Page:
    best, ranges = next(iter(found.results.values())), found.ranges
    listed = [alert for alert in alerts(best) if alert.tone != "plain"]
    if found.status in STOPPED:
        line = "A range may be wider than its plans show, but not wider than its proven bounds."
        listed.insert(0, Alert(STOPPED[found.status], [line]))
    listed += [Alert("Notes", found.notes, "plain")] if found.notes else []
    facts = [*_settings(best), f"Plans within {100 * found.slack:g} % of the least cost"]
    page = Page(best.title, facts, alerts=listed, footer=provenance(best))
    if ranges.empty:
        return page
    cost = float(found.plans["cost"].iloc[0])
    first = ranges[ranges["unit"] == ranges["unit"].iloc[0]]  # those of the first chart
    money, counted = Scale.fitting(cost, best.currency), f"of {len(first)}"
    musts, choices = (first["least_bound"] > 1e-6).sum(), (first["least"].abs() <= 1e-6).sum()
    tiles = [
        Tile("Least cost", money.number(cost), money.unit),
        Tile("Slack", money.number(found.slack * abs(cost)), money.unit),
        Tile("Musts", str(musts), counted, "Above 0 in every plan within the slack"),
        Tile("Choices", str(choices), counted, "Some plan does without"),
    ]
    charts, tables = [], []
    for number, (unit, alike) in enumerate(ranges.groupby("unit", sort=False)):
        charts.append(_range_chart(f"ranges-{number}", str(unit), alike))
        tables.append(_range_table(f"ranges-table-{number}", str(unit), alike))
    sections = [
        Section("ranges", "Ranges", [*charts, *tables]),
        Section("plans", "Plans", [_plan_table(found)]),
    ]
    return replace(page, tiles=tiles, sections=sections)


def labels_of(ranges: "pd.DataFrame") -> list[str]:
    stages = ranges["stage"] if "stage" in ranges else [""] * len(ranges)
    return [f"{name} {stage}".strip() for name, stage in zip(ranges["name"], stages, strict=True)]


def _settings(result: Result, but: str = "") -> list[str]:
    scenario = [f"Scenario {result.scenario}"] if result.scenario else []
    return scenario + [f"{key} = {x}" for key, x in result.overrides.items() if key != but]


def _range_chart(name: str, unit: str, ranges: "pd.DataFrame") -> Chart:
    keys = ("best", "least", "most", "least_bound", "most_bound")
    best, least, most, low, high = (ranges[key].to_numpy(float) for key in keys)
    scale, rows = Scale.fitting([least, most], unit), labels_of(ranges)
    places = list(range(len(rows)))
    tips = [
        label(f"{row}: {scale.number(a)} to {scale.text(b)}, and {scale.number(c)} at least cost")
        for row, a, b, c in zip(rows, least, most, best, strict=True)
    ]
    shared: dict[str, Any] = {"y": places, "hovertext": tips, "hoverinfo": "text"}
    bars = {
        "type": "bar",
        "orientation": "h",
        "base": points(least / scale.factor),
        "x": points((most - least) / scale.factor),
        "marker": {"color": [COLOURS.get(group_of(x, x), "#7d9db5") for x in ranges["name"]]},
        "showlegend": False,
    }
    dots = {"mode": "markers", "cliponaxis": False}
    diamond = {"symbol": "diamond", "size": 11, "color": INK, "line": {"color": "#fff", "width": 1}}
    tick = {"symbol": "line-ns", "size": 16, "line": {"color": INK, "width": 1.5}}
    traces = [
        shared | bars,
        dots
        | {"name": "Proven bound", "x": points(np.append(low, high) / scale.factor)}
        | {"y": places * 2, "marker": tick, "hoverinfo": "skip"},
        shared
        | dots
        | {"name": "At least cost", "x": points(best / scale.factor), "marker": diamond},
    ]
    ticks = {"tickvals": places, "ticktext": [label(shortened(row)) for row in rows]}
    layout = {
        "bargap": 0.4,
        "showlegend": True,
        "hovermode": "closest",
        "xaxis": {"rangemode": "tozero"},
        "yaxis": ticks | {"range": [len(rows) - 0.5, -0.5], "showgrid": False, "zeroline": False},
    }
    remark = "Each bar is explored alone: no one plan need reach the ends of two." * (len(rows) > 1)
    figure, height = {"data": traces, "layout": layout}, 130 + len(rows) * (BAR_HEIGHT + 4)
    return Chart(name, "From least to most", scale.unit, figure, remark, True, max(height, 200))


def _range_table(name: str, unit: str, ranges: "pd.DataFrame") -> Table:
    headings = {
        "least_bound": "Proven at least",
        "least": "Least",
        "best": "At least cost",
        "most": "Most",
        "most_bound": "Proven at most",
    }
    texts = {"": labels_of(ranges)}
    texts |= {f"Plan of the {side}": ranges[f"{side}_plan"].tolist() for side in ("least", "most")}
    numbers = {text: (ranges[key].to_numpy(float), unit) for key, text in headings.items()}
    return table(name, "", texts, numbers)


def _plan_table(found: Exploration) -> Table:
    plans = found.plans
    numbers = {"Extra cost": (100 * plans["extra_cost"].to_numpy(float), "%")}
    for column, unit in zip(plans.columns[3:], found.ranges["unit"], strict=True):
        numbers[str(column)] = (plans[column].to_numpy(float), unit)
    remark = "Each was operated in all periods. Its folder can be given to solve --fix-plan."
    return replace(
        table("plans-table", "", {"Plan": plans["plan"].tolist()}, numbers), remark=remark
    )


def sweep_page(found: Sweep) -> Page:
    listed = [
        replace(alert, title=f"{text}: {alert.title}")
        for text, result in found.results.items()
        for alert in alerts(result)
        if alert.tone != "plain"
    ]
    if found.status in STOPPED:
        listed.insert(0, Alert(STOPPED[found.status], ["Not every value is solved to the gap."]))
    if not found.results:
        return Page(f"A sweep over {found.over}", [], alerts=listed)
    values, results = found.table["value"].tolist(), found.results
    numbers = values if all(isinstance(x, float) and np.isfinite(x) for x in values) else None
    if numbers:
        results = dict(
            pair
            for _, pair in sorted(
                zip(numbers, results.items(), strict=True), key=lambda one: one[0]
            )
        )
    comparison, first = Comparison(results), next(iter(results.values()))
    columns = [Column("", is_text=True), Column("Unit", is_text=True), *map(Column, results)]
    tables = [
        Table(
            f"{title.lower()}-table",
            title,
            columns,
            [[Cell(row.title), Cell(row.unit), *row.cells] for row in rows],
            sortable=False,
        )
        for title, rows in comparison.blocks().items()
    ]
    sections = [Section("numbers", "Numbers", tables)]
    if comparison.runs:
        costs = [_cost_chart(found.over, comparison, numbers and sorted(numbers))]
        if mixes := list(_mixes(comparison)):
            sections.insert(0, Section("mix", "Mix", [*mixes]))
        sections.insert(0, Section("cost", "Cost", [*costs, _cost_parts(comparison)]))
    facts = [*_settings(first, but=found.over), f"{len(results)} values of {found.over}"]
    return Page(first.title, facts, alerts=listed, sections=sections, footer=provenance(first)[:1])


def _cost_chart(over: str, comparison: Comparison, numbers: Sequence[float] | None) -> Chart:
    costs = np.array([result.objective for result in comparison.results.values()], float)
    if not numbers:
        return dot_chart("cost", f"By {over}", comparison.currency, comparison.names, {"": costs})
    scale = Scale.fitting(costs, comparison.currency)
    line = {"Cost": (numbers, costs / scale.factor)}
    chart = line_chart("cost", "Least cost", scale.unit, label(over), line, "lines+markers")
    return replace(chart, height=380)


def _cost_parts(comparison: Comparison) -> Chart:
    parts = {
        titled(part): Bars(
            np.array([comparison.costs.get(name, {}).get(part, 0) for name in comparison.names]),
            colour,
        )
        for part, colour in comparison.cost_colours.items()
    }
    return column_chart("cost-parts", "Its parts", comparison.currency, comparison.names, parts)


def _mixes(comparison: Comparison) -> Iterator[Chart]:
    for stage in comparison.stages:
        for what, unit in (("capacity", "MW"), ("generation", "MWh")):
            totals = comparison.totals(what, stage)
            parts = {
                group: Bars(
                    np.array([totals.get(name, {}).get(group, 0) for name in comparison.names]),
                    colour,
                )
                for group, colour in comparison.colours.items()
            }
            title = f"{what.capitalize()} in {stage}" if stage else what.capitalize()
            if totals:
                yield column_chart(f"{what}-{stage}", title, unit, comparison.names, parts)
