"""The sections on what is built and what it generates: capacity, storage, lines and resources."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..data.dataset import Floats
from ..language.formulation import HOUR
from ..results.result import table_name
from .charts import Bars, bar_chart
from .parts import Chart, Section
from .run import LINE, RESOURCE, TINY, ZONE, Run
from .scales import scaled
from .tables import table

BEFORE, AFTER, NEW = "#c3cbd4", "#1f6f8b", "#e0803c"
MOST_BARS = 30


def capacity_section(run: Run) -> Section:
    before, after = run.before("capacity"), run.values("capacity", RESOURCE)
    if max(before.sum(), after.sum()) < TINY:
        return Section("capacity", "Capacity", [])
    by_technology = _before_and_after("capacity", "By technology", "MW", run, before, after)
    if len(run.zones) < 2:
        return Section("capacity", "Capacity", [by_technology])
    old, new = run.by_group(before), run.by_group(after)
    rows = [f"{zone} {when}" for zone in run.zones for when in ("before", "after")]
    paired = {group: np.column_stack([old[group], new[group]]).ravel() for group in new}
    if not before.any():
        rows, paired = list(run.zones), new
    by_zone = _stacked("capacity-zones", "By zone", "MW", run, rows, paired)
    return Section("capacity", "Capacity", [by_technology, by_zone])


def generation_section(run: Run) -> Section:
    totals = {group: size for group, size in run.totals(run.generation).items() if size > TINY}
    if not totals:
        return Section("generation", "Generation", [])
    bars = Bars(np.array(list(totals.values())), [run.colours[group] for group in totals])
    charts = [bar_chart("generation", "By technology", "MWh", list(totals), {"output": bars})]
    remarks = []
    if run.if_readable("charge", RESOURCE, HOUR).any():
        remarks.append("Stores are shown by what they discharge.")
    if (shifted := _shifted(run).sum()) > TINY:
        remarks.append(f"Flexible demand shifts {scaled(shifted, 'MWh')}, and generates nothing.")
    charts[0] = replace(charts[0], remark=" ".join(remarks))
    if len(run.zones) > 1:
        sums = run.by_group(run.generation)
        charts.append(_stacked("generation-zones", "By zone", "MWh", run, list(run.zones), sums))
    return Section("generation", "Generation", charts)


def storage_section(run: Run) -> Section:
    energy = run.values("energy_capacity", RESOURCE)
    before = run.before("energy_capacity") * run.values("storage", RESOURCE)
    if max(energy.sum(), before.sum()) < TINY:
        return Section("storage", "Storage", [])
    power = run.values("capacity", RESOURCE)
    both = run.values("hours_charging_and_discharging", RESOURCE)
    shown = np.flatnonzero(np.maximum(energy, before) > TINY)
    numbers = {
        "Power": (power, "MW"),
        "Energy before": (before, "MWh"),
        "Energy after": (energy, "MWh"),
        "Duration": (_ratio(energy, power), "h"),
        "Full cycles": (_ratio(run.generation, energy), "a year"),
        "Charged": (run.values("charge", RESOURCE, HOUR) @ run.hour_weight, "MWh"),
        "Discharged": (run.generation, "MWh"),
        "Both at once": (both, "modelled h"),
    }
    stores = table(
        "stores",
        "Stores",
        {key: [texts[store] for store in shown] for key, texts in _resource_texts(run).items()},
        {key: (values[shown], unit) for key, (values, unit) in numbers.items()},
        pooled=False,
    )
    remark = "The last column counts the hours in which a store charges and discharges at once."
    return Section("storage", "Storage", [replace(stores, remark=remark)])


def lines_section(run: Run) -> Section:
    names = run.members(LINE)
    flow = run.find("flow", LINE, HOUR)
    if not names or flow is None:
        return Section("lines", "Lines", [])
    before, after = run.before("line_capacity"), run.values("line_capacity", LINE)
    forward, back = flow.clip(min=0) @ run.hour_weight, -flow.clip(max=0) @ run.hour_weight
    is_full = (np.abs(flow) >= 0.999 * after[:, None]) & (after[:, None] > TINY)
    starts, ends = (
        [run.zones[zone] for zone in run.zone_of(end, LINE)] for end in ("from_zone", "to_zone")
    )
    listing = table(
        "line-table",
        "All lines",
        {"Line": names, "From": starts, "To": ends},
        {
            "Before": (before, "MW"),
            "After": (after, "MW"),
            "Sent forward": (forward, "MWh"),
            "Sent back": (back, "MWh"),
            "Time at full capacity": (100 * is_full @ run.hour_weight / run.hour_weight.sum(), "%"),
        },
    )
    top = np.sort(np.argsort(-after, kind="stable")[:MOST_BARS])
    rows = [names[line] for line in top]
    sizes = {"Existing": Bars(before[top], BEFORE), "Built": Bars((after - before)[top], NEW)}
    sent = {"Forward": Bars(forward[top], AFTER), "Back": Bars(back[top], BEFORE)}
    which = f" of the {MOST_BARS} largest" if len(names) > MOST_BARS else ""
    charts = [
        bar_chart("line-capacity", f"Capacity{which}", "MW", rows, sizes),
        bar_chart("line-energy", f"Yearly flow{which}", "MWh", rows, sent),
    ]
    return Section("lines", "Lines", [*charts, listing])


def resources_section(run: Run) -> Section:
    if not run.resources:
        return Section("resources", "Resources", [])
    capacity, hours = run.find("capacity", RESOURCE), run.hour_weight.sum()
    generation = run.attempt(lambda run: np.where(run.flexible, np.nan, run.generation))
    use = None if generation is None or capacity is None else _ratio(generation / hours, capacity)
    numbers: dict[str, tuple[Floats | None, str]] = {
        "Before": (run.attempt(lambda run: run.before("capacity")), "MW"),
        "Built": (run.find("built_capacity", RESOURCE), "MW"),
        "Retired": (run.find("retired_capacity", RESOURCE), "MW"),
        "After": (capacity, "MW"),
        "Generation": (generation, "MWh"),
        "Demand shifted": (run.attempt(_shifted) if run.flexible.any() else None, "MWh"),
        "Capacity factor": (None if use is None else 100 * use, "%"),
    }
    if name := table_name(run.result, "profits", ""):
        profits = run.result.tables[name].reindex(list(run.resources))
        for column in ("revenue", "cost", "profit"):
            numbers[column.capitalize()] = (profits[column].to_numpy(float), run.currency)
    listing = table("resource-table", "All resources", _resource_texts(run), numbers)
    return Section("resources", "Resources", [listing])


def _shifted(run: Run) -> Floats:
    return run.yearly_output - run.generation


def _resource_texts(run: Run) -> dict[str, list[str]]:
    texts = {"Resource": list(run.resources), "Technology": run.groups}
    if len(run.zones) > 1:
        texts["Zone"] = [run.zones[zone] for zone in run.zone_of(ZONE, RESOURCE)]
    return texts


def _before_and_after(
    name: str, title: str, unit: str, run: Run, before: Floats, after: Floats
) -> Chart:
    old, new = run.totals(before), run.totals(after)
    groups = [group for group in new if max(old[group], new[group]) > TINY]
    parts = {
        "Before": Bars(np.array([old[group] for group in groups]), BEFORE),
        "After": Bars(np.array([new[g] for g in groups]), [run.colours[g] for g in groups]),
    }
    chart = bar_chart(name, title, unit, groups, parts, stacked=False)
    step = "this stage" if run.earlier else "the plan"
    if not before.any():
        return replace(chart, remark=f"Nothing existed before {step}.")
    return replace(
        chart, remark=f"Grey is before {step}, and colour {'in' if run.earlier else 'after'} it."
    )


def _stacked(
    name: str, title: str, unit: str, run: Run, rows: list[str], sums: Mapping[str, Floats]
) -> Chart:
    parts = {group: Bars(values, run.colours[group]) for group, values in sums.items()}
    return bar_chart(name, title, unit, rows, parts)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.asarray(above / np.where(below > TINY, below, np.nan))
