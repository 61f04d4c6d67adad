"""The dispatch section, from which dispatch.js draws any week of any zone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..data.binding.hours import WEEK
from ..data.binding.periods import STEP_LENGTH
from ..data.dataset import Floats, Ints
from ..language.formulation import HOUR, PERIOD
from .charts import LINE_COLOURS, label
from .hours import Hours, by_group, packed
from .parts import Chart, Section, deflated
from .run import LINE, RESOURCE, SEGMENT, TINY, ZONE, Run
from .scales import shown

SAMPLE = 4  # weeks from which to judge how many will fit
FIRST_BY_ZONE = 3  # weeks that keep their zones before any other is kept at all


@dataclass(frozen=True)
class Week:
    """A period, or one week of a period of two weeks or more."""

    name: str
    hours: slice


@dataclass(frozen=True)
class Detail:
    """Of the weeks from the most telling down, how many are kept, and how."""

    by_zone: int
    summed: int = 0
    coarse: bool = False


def weeks_of(run: Run) -> list[Week]:
    week = max(round(WEEK / float(run.dataset.values[STEP_LENGTH])), 1)
    weeks, start = [], 0
    for period, steps in zip(run.members(PERIOD), run.dataset.steps, strict=True):
        count = max(steps // week, 1)
        for part in range(count):
            name = period if count == 1 else f"{period}, week {part + 1}"
            end = steps if part == count - 1 else (part + 1) * week
            weeks.append(Week(name, slice(start + part * week, start + end)))
        start += steps
    return weeks


def unserved_by_week(run: Run, weeks: Sequence[Week]) -> list[float]:
    """In the week's own hours, however often it recurs in the year."""
    lost = run.if_readable("unserved", SEGMENT, ZONE, HOUR).sum(axis=(0, 1))
    return [float(lost[week.hours].sum() * run.dataset.values[STEP_LENGTH]) for week in weeks]


def dispatch_section(run: Run, room: int | None = None) -> Section:
    """With `room`, the hours are cut down to about so many bytes, once deflated."""
    if not run.zones or run.read("output", RESOURCE, HOUR) is None:
        return Section("dispatch", "Dispatch", [])
    dispatch = _Dispatch(run)
    hours, weeks = dispatch.hours, dispatch.weeks
    # The years that follow make up for a little too much, which saves a second try.
    detail, allowed = Detail(len(weeks)), 1.1 * (room or 0)
    hourly: dict[str, Any] | str
    hourly = data = dispatch.data(detail) if room is None else {}
    while room is not None:
        detail = dispatch.fitting(room)
        hourly = deflated(data := dispatch.data(detail))
        if len(hourly) <= allowed or detail.by_zone + detail.summed <= 1:
            break
        room = int(0.97 * room * allowed / len(hourly))

    most, power = len(LINE_COLOURS), hours.power.unit
    remark = _left_out(detail, len(weeks))
    charts = [Chart("dispatch", "Hour by hour", power, remark=remark, full=True, height=420)]
    if len(weeks) > 1:
        remark = "Click a period to see its hours."
        charts.append(Chart("year", "Mean output by period", power, remark=remark, height=300))
    if hours.prices is not None:
        which = f" in the {most} dearest zones" if len(run.zones) > most else ""
        charts.append(
            Chart("hourly-prices", f"Price{which}", shown(f"{run.currency}/MWh"), height=300)
        )
    if any(view["held"] for view in data["views"]):
        charts.append(
            Chart("held", "Energy in stores and reservoirs", hours.energy.unit, height=300)
        )
    if any(view["lines"] for view in data["views"]):
        which = f" on the {most} busiest lines" if len(run.members(LINE)) > most else ""
        charts.append(Chart("flows", f"Flow{which}", power, height=300))
    if hours.carriers:
        charts.append(Chart("carrier-flows", "Other carriers, over all their nodes", full=True))
        if any(one.price is not None for one in hours.carriers.values()):
            charts.append(Chart("carrier-prices", "The carrier's price", height=300))
        if any(one.level.any() for one in hours.carriers.values()):
            charts.append(Chart("carrier-levels", "The carrier in tanks", height=300))
    return Section("dispatch", "Dispatch", charts, hourly)


class _Dispatch:
    def __init__(self, run: Run) -> None:
        self.run, self.hours, self.weeks = run, Hours.of(run), weeks_of(run)
        self.system = self.hours.summed(run.system_prices)
        self._sizes: list[float] = []

    def data(self, detail: Detail) -> dict[str, Any]:
        run, weeks, ranked = self.run, self.weeks, self._ranked()
        zones = [{"name": zone, "label": label(zone)} for zone in run.zones]
        windows: list[dict[str, Any]] = [{"name": w.name, "label": label(w.name)} for w in weeks]
        views: list[dict[str, Any]] = []
        for hours, kept in (
            (self.hours, ranked[: detail.by_zone]),
            (self.system, ranked[detail.by_zone :][: detail.summed]),
        ):
            start = 0
            for place in sorted(kept):
                end = start + weeks[place].hours.stop - weeks[place].hours.start
                windows[place] |= {"view": len(views), "start": start, "end": end}
                start = end
            if kept:
                view = hours.view(self._steps(sorted(kept)), run.colours, detail.coarse)
                views.append(view | {"summed": hours is self.system})

        def means(rows: Floats) -> list[list[float | None]]:
            by_week = np.transpose([rows[:, week.hours].mean(axis=1) for week in weeks])
            return [packed(row) for row in by_week / self.hours.power.factor]

        return {
            "stepLength": float(run.dataset.values[STEP_LENGTH]),
            "windows": windows,
            "first": self._peak_week() if "view" in windows[self._peak_week()] else ranked[0],
            "zones": zones,
            "colours": LINE_COLOURS,
            "means": by_group(self.hours.output, run.colours, means),
            "views": views,
        }

    def fitting(self, room: int) -> Detail:
        """The most detail that fits: first less precision, then fewer zones, then fewer weeks."""
        count = len(self.weeks)
        if not self._sizes:
            sample = sorted({(2 * k + 1) * count // (2 * SAMPLE) for k in range(SAMPLE)})
            self._sizes = [
                len(deflated(hours.view(self._steps(sample), self.run.colours, rough)))
                / len(sample)
                for hours, rough in ((self.hours, False), (self.hours, True), (self.system, True))
            ]
        fine, zonal, summed = self._sizes
        if fine * count <= room:
            return Detail(count)
        first = max(min(FIRST_BY_ZONE, count, int(room / zonal / 2)), 1)
        if len(self.run.zones) == 1 or zonal <= summed:
            return Detail(max(min(count, int(room / zonal)), 1), coarse=True)
        by_zone = min(max(int((room - count * summed) / (zonal - summed)), first), count)
        others = max(int((room - by_zone * zonal) / summed), 0)
        return Detail(by_zone, min(others, count - by_zone), coarse=True)

    def _steps(self, places: Sequence[int]) -> Ints:
        return np.asarray(np.r_[tuple(self.weeks[place].hours for place in places)], np.int64)

    def _peak_week(self) -> int:
        return int(np.argmax([self.system.demand[0, week.hours].max() for week in self.weeks]))

    def _ranked(self) -> list[int]:
        """The week of most unserved energy, that of the peak, then by unserved energy and price."""
        paid = self.system.demand if self.system.prices is None else self.system.prices
        keys = [
            (-lost * (lost > TINY), -np.nan_to_num(paid[0, week.hours]).mean())
            for week, lost in zip(self.weeks, unserved_by_week(self.run, self.weeks), strict=True)
        ]
        order = sorted(range(len(keys)), key=keys.__getitem__)
        return list(dict.fromkeys([order[0], self._peak_week(), *order]))


def _left_out(detail: Detail, count: int) -> str:
    if not detail.coarse:
        return ""
    text = "To keep the page small, values are rounded to 0.4 % of the peak, or finer."
    if detail.by_zone < count:
        text += (
            f" Of {count} periods, {detail.by_zone} are kept by zone: those with the most unserved "
            "energy, the peak and the highest prices."
        )
        text += f" {detail.summed} are summed over the zones." if detail.summed else ""
    if missing := count - detail.by_zone - detail.summed:
        text += f" {missing} are left out."
    return f"{text} With --stage or --future, gtepdsl report draws one year in full."
