"""The periods and hours of one year, when several folders have a say in them.

The last folder with a table of periods gives the periods, and the last with a row for each hour
labels the hours. Folders whose hours have other labels are matched row by row.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import Fault, InputError
from ...language.formulation import PERIOD
from ..dataset import Floats
from ..tables.folder import Findings
from .hours import Hours, put_in_order, weeks_of_year
from .periods import LENGTH, WEIGHT
from .source import Source


@dataclass(frozen=True)
class Timing:
    steps: tuple[int, ...]
    hours: Hours
    hours_of: Mapping[Path, Hours]  # as each folder labels them; an overridden one may have fewer


def last_hourly(sources: Sequence[Source]) -> Source | None:
    return next((source for source in reversed(sources) if source.hours is not None), None)


def cut_into_weeks(sources: Sequence[Source], step_length: float, findings: Findings) -> Floats:
    """The length of each week in hours, for a year with no table of periods."""
    case, last = sources[0], last_hourly(sources)
    count = len(last.hours.labels) if last and last.hours else 0
    periods = case.formulation.base_sets[PERIOD].table
    steps = weeks_of_year(count, step_length)
    if steps is None:
        message = (
            f"there is no {periods}.csv, and {count * step_length:g} hours are not a year to "
            f"cut into weeks. Add it, with the columns {PERIOD}, {LENGTH} and {WEIGHT}."
        )
        raise InputError((last or case).folder.fault(message))
    lengths = np.array(steps, np.float64) * step_length
    message = (
        f"there is no {periods}.csv, so the {lengths.sum():g} hours are cut into "
        f"{len(steps)} weeks, the last of {lengths[-1]:g} hours."
    )
    findings.notices.append(case.folder.fault(message))
    return lengths


class Timings:
    """Works out each year's timing. Hours with the same labels are one object in all years."""

    def __init__(self) -> None:
        self._hours: dict[tuple[str, ...], Hours] = {}
        self._ordered: dict[object, tuple[Hours, list[Fault]]] = {}

    def of(
        self,
        sources: Sequence[Source],
        steps: tuple[int, ...],
        step_length: float,
        findings: Findings,
    ) -> Timing:
        last = last_hourly(sources)
        if last and last.hourly_table is not None and len(last.hourly_table) != sum(steps):
            each = f"{len(steps)} x {steps[0]} = " if len(set(steps)) == 1 else ""
            unit = "hours" if step_length == 1 else f"steps of {step_length:g} h"
            message = (
                f"the table has {len(last.hourly_table)} rows, and the periods declare "
                f"{each}{sum(steps)} {unit}. It needs a row for each."
            )
            if last.case and PERIOD not in last.set_tables:
                message += " A year of another length needs a table of periods in its folder."
            raise InputError(last.hourly_table.fault(message))

        # Of folders with the same hours, the one that has the periods says in which order.
        first = max((at for at, one in enumerate(sources) if PERIOD in one.set_tables), default=0)
        own: dict[Path, Hours] = {}
        for source in (*sources[first:], *reversed(sources[:first])):
            if (hours := source.hours) is None:
                continue
            alike = next((one for one in own.values() if one.known == hours.known), None)
            if alike is None and len(hours.labels) == sum(steps):
                hours, notices = self._in_order(source, hours, steps, step_length)
                findings.notices.extend(notices)
                if not first:
                    findings.notices.extend(_shifted(source, hours, own))
            own[source.path] = alike or hours

        hours_of, current = {}, None
        for source in sources:
            current = own.get(source.path) or current
            if current is None or (source.path not in own and len(current.labels) != sum(steps)):
                current = self._numbered(sources[0], sum(steps))
            hours_of[source.path] = current
        return Timing(steps, hours_of[sources[-1].path], hours_of)

    def _in_order(
        self, source: Source, hours: Hours, steps: tuple[int, ...], step_length: float
    ) -> tuple[Hours, list[Fault]]:
        key = source.path, steps, step_length
        if key not in self._ordered and source.hourly_table is not None:
            hours, notices = put_in_order(hours, source.hourly_table, steps, step_length)
            self._ordered[key] = self._hours.setdefault(hours.labels, hours), notices
        return self._ordered[key]

    def _numbered(self, case: Source, count: int) -> Hours:
        if count not in self._ordered:
            numbers = tuple(range(1, count + 1))
            file = f"{case.formulation.base_sets[PERIOD].table}.csv"
            self._ordered[count] = Hours(file, tuple(map(str, numbers)), numbers), []
        return self._ordered[count][0]


def _shifted(source: Source, hours: Hours, others: Mapping[Path, Hours]) -> list[Fault]:
    """Labels that are nearly all alike may be the same year on another clock."""
    for folder, other in others.items():
        shared = len(hours.known & other.known)
        is_shifted = len(other.labels) == len(hours.labels) and shared > 0.9 * len(hours.labels)
        if is_shifted and source.hourly_table is not None:
            message = (
                f"these hours run from '{hours.labels[0]}', and those in {folder} from "
                f"'{other.labels[0]}'. They are matched row by row, not by their labels."
            )
            return [source.hourly_table.fault(message)]
    return []
