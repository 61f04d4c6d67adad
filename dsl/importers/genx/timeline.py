"""Periods, demand and the segments of unserved demand, from the demand table."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...data.binding.hours import WEEK
from ...data.dataset import Floats
from ...errors import Fault, InputError, Place
from .draft import Draft
from .settings import read_settings
from .sheet import Row, Sheet
from .source import Source, find, subfolder

DEMAND = ("Demand_data.csv", "Load_data.csv")
VARIABILITY = "Generators_variability.csv"
FUELS = "Fuels_data.csv"
USUAL_CLUSTERING = {"TimestepsPerRepPeriod": WEEK, "MaxPeriods": 11, "WeightTotal": 8760.0}
ANY_COUNT = range(1, 1_000_001)


@dataclass(frozen=True)
class Timeline:
    folder: Path  # of the series that are taken
    demand: Sheet
    lengths: list[int]
    weights: list[float]
    is_consecutive: bool  # the periods were cut from one series, and follow one another

    @property
    def hours(self) -> range:
        return range(1, sum(self.lengths) + 1)

    def rows_of(self, sheet: Sheet, above: int = 0) -> slice:
        """The rows of a series that hold the hours, below `above` rows of CO2 contents."""
        count, present = len(self.hours), len(sheet) - above
        if present != count:
            below = " below its row of CO2 contents" if above else ""
            message = (
                f"the table has {max(present, 0):,} rows of hours{below}, "
                f"and {self.demand.table.path.name} has {count:,}."
            )
            if present < count:
                raise InputError(sheet.table.fault(f"{message} Give both the same hours."))
            sheet.findings.notices.append(sheet.table.fault(f"{message} The first are taken."))
        rows = slice(above, above + count)
        _mention_disorder(sheet, rows)
        return rows


def read_timeline(source: Source, full_year: bool, period_hours: int | None) -> Timeline:
    settings = source.settings
    clustered = subfolder(source.root, settings.text("TimeDomainReductionFolder", "TDR_results"))
    clusters = settings.on("TimeDomainReduction")
    is_clustered = all(find(clustered, *names) for names in (DEMAND, [VARIABILITY], [FUELS]))
    folder = clustered if clusters and is_clustered and not full_year else source.system
    if full_year and is_clustered and not find(folder, *DEMAND):
        message = f"only the clustered series in {clustered.name}/ are here. Leave out --full-year."
        raise InputError(Fault(message, Place(str(folder))))
    sheet = source.sheet(folder, "Time_Index", *DEMAND)
    sheet.first("Time_Index")
    steps = len(sheet.filled("Time_Index"))

    if clusters and folder != clustered and len(sheet.filled("Sub_Weights")) <= 1:
        # When it clusters, GenX reads neither the table's periods nor their weight.
        wanted = _clustering_wanted(source)
        advice = (
            f" GenX would cluster them, but {clustered.name}/ holds no series yet. "
            f"`gtepdsl reduce` with --periods {wanted['MaxPeriods']:g} does that."
        )
        length = period_hours or max(int(wanted["TimestepsPerRepPeriod"]), 1)
        lengths = _cut(source, sheet, steps, length, "" if full_year else advice)
        weights = [wanted["WeightTotal"] * length / steps for length in lengths]
        return Timeline(folder, sheet, lengths, weights, True)

    length, weights = _declared_periods(source, sheet, steps)
    if len(weights) > 1:
        if full_year or period_hours:
            option = "--full-year" if full_year else "--period-hours"
            message = f"these series are {len(weights)} representative periods, not one year."
            raise InputError(sheet.table.fault(f"{message} Leave out {option}."))
        return Timeline(folder, sheet, [length] * len(weights), weights, False)
    lengths = _cut(source, sheet, steps, period_hours or steps)
    return Timeline(folder, sheet, lengths, [weights[0] * n / steps for n in lengths], True)


def _cut(source: Source, sheet: Sheet, steps: int, length: int, advice: str = "") -> list[int]:
    """The lengths of the periods of one series. The last takes the hours that are left over."""
    count = max(steps // length, 1)
    lengths = [length] * (count - 1) + [steps - length * (count - 1)]
    if count > 1:
        rest = f", the last of {lengths[-1]}" if lengths[-1] != lengths[0] else ""
        message = (
            f"the {steps:,} hours are cut into {count} periods of {lengths[0]}{rest}. Stores and "
            f"commitment wrap around in each; only resources with LDS carry energy on.{advice}"
        )
        source.notice(sheet.table.fault(message))
    elif steps > 4 * WEEK:
        message = (
            f"the {steps:,} hours stay one period, as in GenX, so they are solved in one piece. "
            f"With --period-hours {WEEK} they become weeks, which Benders solves much faster."
        )
        source.notice(sheet.table.fault(message))
    return lengths


def _declared_periods(source: Source, sheet: Sheet, steps: int) -> tuple[int, list[float]]:
    """The length of a period, and the weight of each."""
    if source.is_old and source.settings.number("OperationWrapping", 1) == 0:
        message = "OperationWrapping is 0, so the hours are one period and each has a weight of 1."
        source.notice(source.settings.fault("OperationWrapping", message))
        return steps, [steps]
    count = sheet.first("Rep_Periods").choice("Rep_Periods", ANY_COUNT)
    length = sheet.first("Timesteps_per_Rep_Period").choice("Timesteps_per_Rep_Period", ANY_COUNT)
    weights: list[float] = [row.number("Sub_Weights") for row in sheet.filled("Sub_Weights")]
    if count * length != steps:
        message = (
            f"Rep_Periods and Timesteps_per_Rep_Period make {count} x {length} = "
            f"{count * length:,} hours, but Time_Index has {steps:,}. Make them agree."
        )
        raise InputError(sheet.table.fault(message))
    if len(weights) != count:
        message = f"there are {len(weights)} Sub_Weights for {count} Rep_Periods. Give one each."
        raise InputError(sheet.table.fault(message))
    return length, weights


def _clustering_wanted(source: Source) -> dict[str, float]:
    if not (file := find(source.settings.path.parent, "time_domain_reduction_settings.yml")):
        return USUAL_CLUSTERING
    wanted = read_settings(file, source.findings)
    return {key: wanted.number(key, usual) for key, usual in USUAL_CLUSTERING.items()}


def _mention_disorder(sheet: Sheet, rows: slice) -> None:
    if sheet.has("Time_Index"):
        index: Floats = sheet.table.try_numbers(sheet.column("Time_Index"))[0][rows]
        if len(back := np.flatnonzero(np.diff(index) <= 0)):
            message = "Time_Index does not rise here. As in GenX, the rows are taken as they stand."
            row = int(back[0]) + rows.start + 1
            sheet.findings.notices.append(sheet.table.fault(message, row))


def convert_demand(timeline: Timeline, zones: list[str], has_network: bool, draft: Draft) -> None:
    sheet = timeline.demand
    periods = enumerate(zip(timeline.lengths, timeline.weights, strict=True), start=1)
    for number, (length, weight) in periods:
        draft.members("period")[str(number)] = {"hours": length, "weight": weight}

    lost_load = sheet.first("Voll").number("Voll")
    shares, costs = "Max_Demand_Curtailment", "Cost_of_Demand_Curtailment_per_MW"
    sheet.mention_unlisted("Demand_Segment", (shares, costs), "segments")
    for index in range(len(sheet.filled("Demand_Segment"))):
        row = Row(sheet, index)
        if (share := row.number(shares)) > 1:
            row.remark(shares, "but as in GenX no more than the whole demand is shed")
        draft.members("segment")[str(index + 1)] = {
            "max_unserved_share": min(share, 1),
            "unserved_cost": row.number(costs).times(lost_load),
        }
    if not draft.members("segment"):
        draft.families["unserved_energy"] = False

    columns = sheet.numbered(sheet.spelling("Demand_MW_z1", "Load_MW_z1").removesuffix("1"))
    known = f"Network.csv has {len(zones)}" if has_network else "no Network.csv joins them"
    sizes = f"the table has the demand of {len(columns)} zones, but {known}."
    if len(columns) < len(zones) or (len(columns) > 1 and not has_network):
        raise InputError(sheet.table.fault(f"{sizes} Make them agree."))
    if len(columns) > len(zones):
        message = f"{sizes} As in GenX, the demand of the others is left out."
        sheet.findings.notices.append(sheet.table.fault(message))
        columns = columns[: len(zones)]
    sheet.mention_unlisted("Time_Index", columns, "hours")
    rows = slice(0, len(timeline.hours))
    _mention_disorder(sheet, rows)
    demand = [sheet.numbers(sheet.column(name), rows) for name in columns]
    draft.add_wide("demand", "hour", "zone", dict(zip(zones, demand, strict=True)))


def convert_calendar(source: Source, timeline: Timeline, draft: Draft) -> None:
    """The map of the year onto its representative periods."""
    if timeline.is_consecutive:
        return
    name = "Period_map.csv"
    folder = timeline.folder if find(timeline.folder, name) else source.system
    for number, row in enumerate(source.sheet(folder, "Rep_Period_Index", name), start=1):
        period = row.choice("Rep_Period_Index", range(1, len(timeline.lengths) + 1))
        draft.members("calendar_period")[str(number)] = {
            "represented_by": str(period),
            "is_modelled": row.number("Rep_Period") == number,
        }
