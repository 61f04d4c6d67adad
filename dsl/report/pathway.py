"""The sections on the stages: what stands when, what it emits and costs, and its limits."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..data.dataset import Floats
from .charts import LINE_COLOURS, Bars
from .columns import capped_chart, column_chart
from .economics import cost_colours, titled
from .outline import BUILT, COST, EMISSIONS, LINES, PRICE, RETIRED, STORAGE, UNSERVED, Outline
from .parts import Cell, Chart, Column, Section, Table
from .policies import COLUMNS, Limit, limit_table, spanning_limits
from .run import TINY
from .scales import scaled
from .tables import table


def pathway_section(outline: Outline) -> Section:
    if not outline.horizon.has_stages:
        return Section("pathway", "Pathway", [])
    items = [*_technologies(outline), *_emissions(outline), *_costs(outline)]
    return Section("pathway", "Pathway", [*items, _stages(outline), *_resources(outline)])


def _of_futures(outline: Outline) -> str:
    return "The mean over the futures." if len(outline.futures) > 1 else ""


def _technologies(outline: Outline) -> Iterator[Chart]:
    def bars(sums: Mapping[str, Floats]) -> dict[str, Bars]:
        return {
            group: Bars(values, outline.colours[group])
            for group, values in sums.items()
            if values.max() > TINY
        }

    stages, places = outline.stages, outline.stages
    before, capacity = outline.by_technology("before"), outline.by_technology("capacity")
    if capacity and any(sizes[0] > TINY for sizes in before.values()):
        places = ["Before", *stages]
        capacity = {group: np.r_[before[group][0], sizes] for group, sizes in capacity.items()}
    if bars(capacity):
        yield column_chart("stage-capacity", "Capacity", "MW", places, bars(capacity))
    built, retired = (bars(outline.by_technology(what)) for what in ("built", "retired"))
    if built or retired:
        chart = column_chart("stage-changes", "Built and retired", "MW", stages, built, retired)
        remark = "Above the axis is what is built. Below is what retires, by choice or by age."
        yield replace(chart, remark=remark)
    if generation := bars(outline.by_technology("generation")):
        chart = column_chart("stage-generation", "Yearly generation", "MWh", stages, generation)
        yield replace(chart, remark=_of_futures(outline))


def _emissions(outline: Outline) -> Iterator[Chart]:
    emitted = outline.grid(EMISSIONS.read)
    mean, caps = outline.means(EMISSIONS.read), {}
    for name, by_stage in _by_stage(outline).items():
        if any(limit.caps_emissions for found in by_stage for limit, _ in found):
            means = [_mean(found) for found in by_stage]
            cap = np.array([one.limit if one else np.nan for one in means])
            counted = np.array([one.reached if one else np.nan for one in means])
            is_all = np.allclose(counted[np.isfinite(counted)], mean[np.isfinite(counted)])
            caps[name] = cap, None if is_all else counted
    if np.isnan(emitted).any() or not (emitted.any() or caps):
        return
    shown = dict(list(caps.items())[: len(LINE_COLOURS)])
    spread = emitted.min(axis=1), mean, emitted.max(axis=1)
    chart = capped_chart("stage-emissions", "Yearly emissions", "t", outline.stages, spread, shown)
    remarks = ["Means over the futures, with the lowest and the highest."] * (emitted.shape[1] > 1)
    remarks += ["The other caps are under Limits."] * (len(caps) > len(shown))
    yield replace(chart, remark=" ".join(remarks))


def _costs(outline: Outline) -> Iterator[Chart]:
    costs, colours = outline.yearly_costs(), cost_colours(outline.result.costs)
    remark = _of_futures(outline)
    for name, title, factors, more in (
        ("stage-costs", "Yearly cost", 1.0, "In the money of the stage's own years."),
        ("stage-discounted", "Discounted cost", outline.worths, "Of all the years of the stage."),
    ):
        parts = {titled(part): Bars(factors * sums, colours[part]) for part, sums in costs.items()}
        chart = column_chart(name, title, outline.currency, outline.stages, parts)
        yield replace(chart, remark=f"{more} {remark}".strip())


def _stages(outline: Outline) -> Table:
    numbers = {
        "Worth": (outline.worths, "years"),
        COST.title: (outline.means(COST.read), outline.currency),
        "Discounted cost": (outline.means(COST.read) * outline.worths, outline.currency),
    }
    for measure in (PRICE, EMISSIONS, UNSERVED, BUILT, RETIRED, STORAGE, LINES):
        if np.isfinite(means := outline.means(measure.read)).any():
            numbers[measure.title] = means, measure.unit_in(outline.currency)
    spans = [
        f"{stage.first_year}\N{EN DASH}{stage.first_year + stage.years - 1}"
        for stage in outline.horizon.stages
    ]
    listing = table("stage-table", "By stage", {"Stage": spans}, numbers, pooled=False)
    remark = "A stage's worth is its years, each discounted to the first year of the pathway."
    if len(outline.futures) > 1:
        remark += " Figures of operation are means over the futures."
    return replace(listing, remark=remark, sortable=False)


def _resources(outline: Outline) -> Iterator[Table]:
    stages = enumerate(outline.stages)
    numbers = {f"In {name}": (outline.in_stage(s)[0].capacities, "MW") for s, name in stages}
    if outline.resources and outline.digests[0].capacities is not None:
        texts = {"Resource": outline.resources, "Technology": outline.groups}
        yield table("stage-resources", "Capacity by resource", texts, numbers)
    if keys := list(outline.digests[0].equipment):
        texts = {
            title: [key[at] for key in keys] for at, title in enumerate(("Name", "Kind", "Unit"))
        }
        numbers = {
            f"In {name}": (np.array(list(outline.in_stage(stage)[0].equipment.values())), "")
            for stage, name in enumerate(outline.stages)
        }
        yield table("stage-equipment", "Converters, tanks and pipes", texts, numbers)


def limits_section(outline: Outline) -> Section:
    """The limits that span stages or futures, and how each yearly limit fares over them."""
    spanning = spanning_limits(outline.result, outline.unread)
    items = limit_table("pathway-limits", "Over all the years", spanning)
    rows = [
        _limit_row(stage, found)
        for by_stage in _by_stage(outline).values()
        for stage, found in zip(outline.stages, by_stage, strict=True)
        if found
    ]
    columns = [COLUMNS[0], Column("Stage", is_text=True), *COLUMNS[1:]]
    if not outline.horizon.has_stages:
        columns, rows = list(COLUMNS), [[row[0], *row[2:]] for row in rows]
    if rows:
        remark = "Limits, values and prices are means over the futures." * (
            len(outline.futures) > 1
        )
        items.append(Table("yearly-limits", "In each year", columns, rows, remark, sortable=False))
    return Section("limits", "Limits", items)


def _limit_row(stage: str, found: Sequence[tuple[Limit, float]]) -> list[Cell]:
    mean = _mean(found)
    assert mean is not None
    name, limit, reached, outcome, price = mean.cells()
    if (count := len(found)) > 1:
        rooms = np.array([one.room for one, _ in found])
        if missed := int((rooms < 0).sum()):
            most = scaled(-rooms.min(), mean.unit)
            outcome = Cell(f"Missed in {missed} of {count} futures, by up to {most}", tone="warn")
        else:
            tight = int((rooms == 0).sum())
            outcome = Cell(f"Met in all futures, {tight or 'none'} at the limit", tone="good")
    return [replace(name, remark=""), Cell(stage), limit, reached, outcome, price]


def _by_stage(outline: Outline) -> dict[str, list[list[tuple[Limit, float]]]]:
    """By name and stage: the yearly limit of each future that has it, with its probability."""
    found: dict[str, list[list[tuple[Limit, float]]]] = {}
    for year, digest in zip(outline.horizon.years, outline.digests, strict=True):
        for limit in digest.limits:
            by_stage = found.setdefault(limit.name, [[] for _ in outline.stages])
            by_stage[year.stage].append((limit, outline.probabilities[year.future]))
    return found


def _mean(found: Sequence[tuple[Limit, float]]) -> Limit | None:
    if not found:
        return None
    values = np.array([[one.limit, one.reached, one.price] for one, _ in found], float)
    weights = np.array([probability for _, probability in found])
    limit, reached, price = np.average(values, axis=0, weights=weights if weights.any() else None)
    return replace(
        found[0][0], limit=limit, reached=reached, price=None if np.isnan(price) else price
    )
