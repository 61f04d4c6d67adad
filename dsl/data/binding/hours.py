"""The hours of a case: their labels, their order, and their division into periods."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from ...errors import Fault, InputError
from ...language.formulation import HOUR
from ..dataset import Floats, Ints
from ..tables.table import Table, shown

WEEK = 168
YEAR = (52 * WEEK, 366 * 24)  # the shortest and the longest that is cut into weeks, in hours
MAX_STEPS = 2_000_000

Moment = int | datetime | str


def moment(label: str) -> Moment:
    """What a label stands for, so that `01` and `1`, or one instant in two zones, are equal."""
    if label.isascii() and label.isdigit() and len(label) < 19:
        return int(label)
    if re.fullmatch(r"[0-9]{1,18}[.,]0+", label):
        return int(re.split(r"[.,]", label)[0])
    try:
        return datetime.fromisoformat(re.sub(r" ?(UTC|z)$", "Z", label).replace("/", "-"))
    except ValueError:
        return label


@dataclass(frozen=True)
class Hours:
    """The hour column of a table, in the order of time."""

    file: str
    labels: tuple[str, ...]
    moments: tuple[Moment, ...]

    @cached_property
    def positions(self) -> dict[str, int]:
        return {label: position for position, label in enumerate(self.labels)}

    @cached_property
    def known(self) -> frozenset[Moment]:
        return frozenset(self.moments)

    def rows_in(self, table: Table) -> Ints:
        """For each of these hours, its row in another table."""
        if self.labels == tuple(table.cells[:, hour_column(table)].tolist()):
            return np.arange(len(table))
        other = read_hours(table)
        if len(other.labels) != len(self.labels):
            raise InputError(
                table.fault(
                    f"the table has {len(other.labels):,} rows, and {self.file} has "
                    f"{len(self.labels):,}. Each needs a row for every hour."
                )
            )
        rows = {when: row for row, when in enumerate(other.moments)}
        counting = tuple(range(1, len(rows) + 1))
        if type(self.moments[0]) is not type(other.moments[0]):
            # Beside dates or names, 1, 2, 3 can only mean the first, second and third hour.
            if rows.keys() == set(counting):
                return np.array([rows[number] for number in counting], np.int64)
            if self.moments == counting and _first_step_back(other.moments, (len(rows),)) is None:
                return np.arange(len(rows))
        if unknown := [row for when, row in rows.items() if when not in self.known]:
            raise InputError(
                *table.row_faults(
                    unknown,
                    lambda row: (
                        f"hour {shown(other.labels[row])} is not in {self.file}, whose hours run "
                        f"from '{self.labels[0]}' to '{self.labels[-1]}'. Label them alike."
                    ),
                )
            )
        return np.array([rows[when] for when in self.moments], np.int64)


def hour_column(table: Table) -> int:
    column = table.find(HOUR)
    if column is None:
        message = f"there is no column '{HOUR}'; the first is {shown(table.header[0])}."
        raise InputError(table.fault(message))
    return column


def read_hours(table: Table) -> Hours:
    """The hours in the order of the rows, each once."""
    labels = table.texts(hour_column(table))
    if not labels:
        raise InputError(table.fault("the table has no rows. It needs one for every hour."))
    if blanks := [row for row, label in enumerate(labels) if not label]:
        raise InputError(*table.row_faults(blanks, lambda row: "this row has no hour."))
    moments = [moment(label) for label in labels]
    first: dict[Moment, int] = {}
    if doubled := [row for row, when in enumerate(moments) if first.setdefault(when, row) != row]:

        def describe(row: int) -> str:
            mend = (
                "Give each hour a label of its own, counting on from one period to the next."
                if isinstance(moments[row], int)
                else "If the clocks went back, add offsets, as in 01:00-04:00 and 01:00-05:00."
            )
            lines = f"{table.lines[first[moments[row]]]} and {table.lines[row]}"
            return f"hour {shown(labels[row])} is on both lines {lines}. {mend}"

        raise InputError(*table.row_faults(doubled, describe))
    return Hours(table.path.name, tuple(labels), tuple(moments))


def put_in_order(
    hours: Hours, table: Table, steps: Sequence[int], step_length: float
) -> tuple[Hours, list[Fault]]:
    """Sort shuffled rows, and look at the spacing of dates. Whole periods may be in any order."""
    rows = list(range(len(hours.labels)))
    if not _sortable(hours.moments):
        return hours, []
    back = _first_step_back(hours.moments, steps)
    if back is not None:
        rows.sort(key=hours.moments.__getitem__)
    moments = tuple(hours.moments[row] for row in rows)
    gaps = _gaps(moments, steps)
    usual = Counter(gaps.values()).most_common(1)[0][0] if gaps else None
    uneven = [rows[position] for position, gap in gaps.items() if gap != usual]
    if back is not None and uneven:
        message = (
            f"hour {shown(hours.labels[back])} comes after {shown(hours.labels[back - 1])} in "
            "the same period. Put the rows in the order of time."
        )
        raise InputError(table.fault(message, back))
    if usual is not None and isinstance(moments[0], datetime) and abs(usual - step_length) > 1e-3:
        message = (
            f"the rows are {usual:g} h apart, and a step is {step_length:g} h. "
            f"Set `step_length: {usual:g}` under `parameters:` in case.yaml."
        )
        raise InputError(table.fault(message))
    notices = table.row_faults(
        uneven, lambda row: f"time jumps before hour {shown(hours.labels[row])}, inside a period."
    )
    return Hours(hours.file, tuple(hours.labels[row] for row in rows), moments), notices


def _sortable(moments: Sequence[Moment]) -> bool:
    kinds = {(type(when), getattr(when, "tzinfo", None) is None) for when in moments}
    return len(kinds) == 1 and not isinstance(moments[0], str)


def _gaps(moments: Sequence[Moment], steps: Sequence[int]) -> dict[int, float]:
    """The time since the row before, for each row that does not start a period."""
    starts = set(accumulate(steps))
    gaps: dict[int, float] = {}
    for position, (before, after) in enumerate(pairwise(moments), 1):
        if position in starts:
            continue
        if isinstance(before, datetime) and isinstance(after, datetime):
            gaps[position] = round((after - before) / timedelta(hours=1), 3)
        elif isinstance(before, int) and isinstance(after, int):
            gaps[position] = after - before
    return gaps


def _first_step_back(moments: Sequence[Moment], steps: Sequence[int]) -> int | None:
    if not _sortable(moments):
        return None
    return next((position for position, gap in _gaps(moments, steps).items() if gap < 0), None)


def count_steps(periods: Table, lengths: Floats, step_length: float) -> tuple[int, ...]:
    """How many steps each period has."""
    steps = lengths / step_length
    whole = np.round(steps)
    if len(uneven := np.flatnonzero((np.abs(steps - whole) > 1e-4 * steps) | (whole < 1))):
        raise InputError(
            *periods.row_faults(
                uneven,
                lambda row: f"{lengths[row]:g} h is no whole number of {step_length:g} h steps.",
            )
        )
    if whole.sum() > MAX_STEPS:
        message = f"the periods have {whole.sum():,.0f} steps; the limit is {MAX_STEPS:,}."
        raise InputError(periods.fault(message))
    return tuple(int(count) for count in whole)


def weeks_of_year(count: int, step_length: float) -> tuple[int, ...] | None:
    """The steps of 52 weeks, the last with the days left over; None if this is not a year."""
    week = WEEK / step_length
    if not YEAR[0] <= round(count * step_length, 2) <= YEAR[1] or abs(week - round(week)) > 1e-2:
        return None
    return (round(week),) * 51 + (count - 51 * round(week),)
