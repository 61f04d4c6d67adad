"""The sections on the futures: how far apart they lie, and whether the plan serves them all."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..data.dataset import Floats
from .columns import dot_chart, heat_chart
from .outline import COST, EMISSIONS, PRICE, UNSERVED, Measure, Outline
from .parts import Cell, Chart, Column, Section, Table
from .run import TINY
from .scales import Scale, scaled
from .tables import table

SPREAD = {"cost": COST, "price": PRICE, "emissions": EMISSIONS, "unserved": UNSERVED}


def futures_section(outline: Outline) -> Section:
    if len(outline.futures) < 2:
        return Section("futures", "Futures", [])
    known = {
        name: measure
        for name, measure in SPREAD.items()
        if np.isfinite(outline.grid(measure.read)).any()
    }
    charts = [_chart(outline, name, measure) for name, measure in known.items()]
    remark = "Dashed lines are means, by probability. Click a dot to see its year."
    charts[0] = replace(charts[0], remark=remark)
    measures = list(known.values())
    tables = [_spread(outline, measures), _years(outline, measures)]
    return Section("futures", "Futures", [*charts, *tables])


def _chart(outline: Outline, name: str, measure: Measure) -> Chart:
    title, grid = measure.title, outline.grid(measure.read)
    series, count = dict(zip(outline.stages, grid, strict=True)), len(outline.futures)
    stages = list(range(len(grid)))
    if measure is COST and outline.horizon.has_stages:
        title, series, stages = "Discounted cost", {"": outline.whole_costs()}, stages[-1:]
    means = {key: float(values @ outline.probabilities) for key, values in series.items()}
    chart = dot_chart(
        f"future-{name}", title, measure.unit_in(outline.currency), outline.futures, series, means
    )
    assert chart.figure is not None
    for stage, trace in zip(stages, chart.figure["data"], strict=True):
        trace["customdata"] = [{"year": stage * count + future} for future in range(count)]
    return chart


def _spread(outline: Outline, measures: list[Measure]) -> Table:
    def row(title: str, unit: str, values: Floats, stage: int) -> list[Cell]:
        scale = Scale.fitting(values, unit)
        low, high = int(np.nanargmin(values)), int(np.nanargmax(values))
        ends = [_link(outline, stage, future) for future in (low, high)]
        if scale.number(values[low]) == scale.number(values[high]):
            ends = [Cell(""), Cell("")]
        numbers = (values[low], values @ outline.probabilities, values[high])
        return [Cell(title), Cell(scale.unit), *map(scale.cell, numbers), *ends]

    rows = []
    if outline.horizon.has_stages:
        rows.append(
            row("Discounted cost", outline.currency, outline.whole_costs(), len(outline.stages) - 1)
        )
    for measure in measures:
        for stage, values in enumerate(outline.grid(measure.read)):
            if np.isfinite(values).any():
                title = ", ".join(filter(None, (measure.title, outline.stages[stage])))
                rows.append(row(title, measure.unit_in(outline.currency), values, stage))
    columns = [Column("", is_text=True), Column("Unit", is_text=True)]
    columns += map(Column, ("Lowest", "Mean", "Highest"))
    columns += [Column("Lowest in", is_text=True), Column("Highest in", is_text=True)]
    return Table("spread-table", "Spread", columns, rows, sortable=False)


def _years(outline: Outline, measures: list[Measure]) -> Table:
    years = outline.horizon.years
    texts = {"Future": [outline.futures[year.future] for year in years]}
    if outline.horizon.has_stages:
        texts["Stage"] = [outline.stages[year.stage] for year in years]
    numbers = {"Probability": (100 * np.tile(outline.probabilities, len(outline.stages)), "%")}
    numbers |= {
        one.title: (outline.grid(one.read).ravel(), one.unit_in(outline.currency))
        for one in measures
    }
    listing = table("future-table", "Each year", texts, numbers, pooled=False)
    rows = [
        [_link(outline, year.stage, year.future), *row[1:]]
        for year, row in zip(years, listing.rows, strict=True)
    ]
    return replace(listing, rows=rows)


def _link(outline: Outline, stage: int, future: int) -> Cell:
    return Cell(outline.futures[future], opens={"year": stage * len(outline.futures) + future})


def adequacy_section(outline: Outline) -> Section:
    result = outline.result
    name = next((name for name, info in result.contents.items() if info.kind == "adequacy"), None)
    if name is None or not result.adequacy:
        return Section("adequacy", "Adequacy", [])
    shape = len(outline.stages), len(outline.futures), len(outline.zones)
    energy, hours = (
        result.tables[name][column].to_numpy(float).reshape(shape) for column in ("energy", "hours")
    )
    items: list[Chart | Table] = [_worst(outline)]
    if energy.max(initial=0) > TINY:
        items += [*_cells(outline, energy, hours), _zones(outline, energy, hours)]
    else:
        items[0] = replace(items[0], remark="All demand is served, in every future.")
    return Section("adequacy", "Adequacy", items)


def _worst(outline: Outline) -> Table:
    rows = []
    for stage, found in enumerate(outline.result.adequacy):
        row = [Cell(found.stage), Cell(scaled(found.mean_energy, "MWh"))]
        row.append(Cell(scaled(found.mean_hours, "h")))
        if found.worst_future is not None:
            future = outline.futures.index(found.worst_future)
            link = _link(outline, stage, future)
            row += [link, Cell(scaled(found.worst_energy, "MWh"))]
            row.append(Cell(scaled(found.worst_hours, "h")))
            if week := outline.in_stage(stage)[future].worst_week:
                opens = {"year": stage * len(outline.futures) + future, "week": week.place}
                row += [Cell(week.name, opens=opens), Cell(scaled(week.unserved, "MWh"))]
            else:  # the results do not keep the hours
                row += [
                    Cell(found.worst_period or ""),
                    Cell(scaled(found.worst_period_energy, "MWh")),
                ]
        rows.append(row + [Cell("")] * (8 - len(row)))
    columns = [
        Column("Stage", is_text=True),
        Column("Mean unserved", "a year"),
        Column("Mean hours short", "a year"),
        *map(Column, ("Worst future", "Unserved in it", "Hours short", "Its worst week")),
        Column("Unserved in that"),
    ]
    first = 0 if outline.horizon.has_stages else 1
    rows = [row[first:] for row in rows]
    return Table("adequacy-table", "The whole system", columns[first:], rows, sortable=False)


def _cells(outline: Outline, energy: Floats, hours: Floats) -> Iterator[Chart]:
    """By zone and future, for the stages and zones that are ever short."""
    count = len(outline.futures)
    short = np.argwhere(energy.max(axis=1) > TINY)
    rows = [", ".join(filter(None, (outline.zones[z], outline.stages[s]))) for s, z in short]
    every = len(short) == len(outline.stages) * len(outline.zones)
    for name, title, unit, values in (
        ("short-energy", "Unserved energy", "MWh", energy),
        ("short-hours", "Hours short", "h", hours),
    ):
        cells = values[short[:, 0], :, short[:, 1]]
        chart = heat_chart(name, title, unit, outline.futures, rows, cells)
        assert chart.figure is not None
        opens = [[_worst_week(outline, s * count + f) for f in range(count)] for s, _ in short]
        chart.figure["data"][0]["customdata"] = opens
        remark = "Click a cell to see its year's worst week."
        yield replace(
            chart, remark=remark + " Zones that are never short are left out." * (not every)
        )


def _worst_week(outline: Outline, year: int) -> dict[str, int]:
    week = outline.digests[year].worst_week
    return {"year": int(year)} | ({"week": week.place} if week else {})


def _zones(outline: Outline, energy: Floats, hours: Floats) -> Table:
    pairs = [(s, z) for s in range(len(outline.stages)) for z in range(len(outline.zones))]
    texts = {"Zone": [outline.zones[z] for _, z in pairs]}
    if outline.horizon.has_stages:
        texts["Stage"] = [outline.stages[s] for s, _ in pairs]
    numbers = {
        "Mean unserved": ((outline.probabilities @ energy).ravel(), "MWh"),
        "Mean hours short": ((outline.probabilities @ hours).ravel(), "h"),
        "Chance of a shortfall": (100 * (outline.probabilities @ (energy > TINY)).ravel(), "%"),
        "Most hours short": (hours.max(axis=1).ravel(), "h"),
        "Most unserved": (energy.max(axis=1).ravel(), "MWh"),
    }
    listing = table("zone-adequacy", "By zone", texts, numbers)
    worst = [
        _link(outline, s, int(energy[s, :, z].argmax()))
        if energy[s, :, z].max() > TINY
        else Cell("")
        for s, z in pairs
    ]
    return replace(
        listing,
        columns=[*listing.columns, Column("Most unserved in", is_text=True)],
        rows=[[*row, cell] for row, cell in zip(listing.rows, worst, strict=True)],
    )
