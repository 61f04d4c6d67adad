"""The hourly series from which dispatch.js draws any week of any zone."""

import base64
from typing import Any

import numpy as np

from ..data.dataset import Floats
from ..data.hours import WEEK
from ..data.periods import STEP_LENGTH
from ..language.formulation import HOUR, PERIOD
from .charts import LINE_COLOURS, label
from .parts import Chart, Section
from .plan import TINY
from .run import LINE, RESOURCE, SEGMENT, ZONE, Run
from .scales import Scale


def operation(run: Run) -> tuple[Section, dict[str, Any]]:
    """The section, and its data. Resources are summed by zone and technology."""
    if not run.zones or run.find("output", RESOURCE, HOUR) is None:
        return Section("dispatch", "Dispatch", []), {}
    demand = run.values("demand", ZONE, HOUR)
    output, charge = run.values("output", RESOURCE, HOUR), run.values("charge", RESOURCE, HOUR)
    held = run.values("stored", RESOURCE, HOUR) + run.values("level", RESOURCE, HOUR)
    unserved = run.values("unserved", SEGMENT, ZONE, HOUR).sum(axis=0)
    flow = run.values("flow", LINE, HOUR)
    starts, ends = run.zone_of("from_zone", LINE), run.zone_of("to_zone", LINE)
    imports = np.zeros_like(demand)
    np.add.at(imports, ends, flow)
    np.subtract.at(imports, starts, flow)

    # Losses, shifted demand and whatever a user's family adds to the balance.
    rest = demand - imports - unserved - sum(run.by_group(output - charge).values())
    rest[np.abs(rest) < TINY + 1e-6 * np.abs(demand).max()] = 0

    power = Scale.fitting(demand.sum(axis=0), "MW")
    energy = Scale.fitting(held.sum(axis=0), "MWh")
    windows = _windows(run)
    peak = int(demand.sum(axis=0).argmax())
    data = {
        "stepLength": float(run.dataset.values[STEP_LENGTH]),
        "windows": windows,
        "first": max(place for place, window in enumerate(windows) if window["start"] <= peak),
        "zones": [{"name": zone, "label": label(zone)} for zone in run.zones],
        "colours": LINE_COLOURS,
        "demand": _packed(demand / power.factor),
        "unserved": _packed(unserved / power.factor),
        "imports": _packed(imports / power.factor),
        "rest": _packed(rest / power.factor),
        "output": _by_group(run, output / power.factor),
        "charge": _by_group(run, charge / power.factor),
        "held": _by_group(run, held / energy.factor),
        "prices": [] if run.prices is None else _packed(np.nan_to_num(run.prices)),
        "lines": [
            {"label": label(name), "ends": [int(start), int(end)], "flow": packed}
            for name, start, end, packed in zip(
                run.members(LINE), starts, ends, _packed(flow / power.factor), strict=True
            )
            if packed
        ],
    }
    most = len(LINE_COLOURS)
    charts = [Chart("dispatch", "Hour by hour", power.unit, full=True, height=420)]
    if len(windows) > 1:
        remark = "Click a period to see its hours."
        charts.append(Chart("year", "Mean output by period", power.unit, remark=remark, height=300))
    if data["prices"]:
        which = f" in the {most} dearest zones" if len(run.zones) > most else ""
        charts.append(Chart("hourly-prices", f"Price{which}", "$/MWh", height=300))
    if data["held"]:
        charts.append(Chart("held", "Energy in stores and reservoirs", energy.unit, height=300))
    if data["lines"]:
        which = f" on the {most} busiest lines" if len(run.members(LINE)) > most else ""
        charts.append(Chart("flows", f"Flow{which}", power.unit, height=300))
    return Section("dispatch", "Dispatch", charts), data


def _windows(run: Run) -> list[dict[str, Any]]:
    """The periods, with those of two weeks or more cut into weeks."""
    week = max(round(WEEK / float(run.dataset.values[STEP_LENGTH])), 1)
    windows, start = [], 0
    for period, steps in zip(run.members(PERIOD), run.dataset.steps, strict=True):
        count = max(steps // week, 1)
        for part in range(count):
            name = period if count == 1 else f"{period}, week {part + 1}"
            end = steps if part == count - 1 else (part + 1) * week
            span = {"start": start + part * week, "end": start + end}
            windows.append({"name": name, "label": label(name), **span})
        start += steps
    return windows


def _by_group(run: Run, values: Floats) -> list[dict[str, Any]]:
    return [
        {"label": label(group), "colour": run.colours[group], "zones": zones}
        for group, sums in run.by_group(values).items()
        if any(zones := _packed(sums))
    ]


def _packed(rows: Floats) -> list[str]:
    """Each row as 32-bit floats in base 64, or empty where it is all zeros."""
    return [
        base64.b64encode(row.astype("<f4").tobytes()).decode() if np.abs(row).max() > 1e-9 else ""
        for row in rows
    ]
