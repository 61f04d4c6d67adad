"""Zones and lines, from Network.csv."""

import re
from dataclasses import dataclass, replace

from ...data.tables.table import fold
from ...errors import Fault, InputError, Place
from .draft import Cells, Draft, labels
from .sheet import Row, Sheet
from .source import Source, listing

# By custom a first column like this names the zones that Network_zones only numbers.
ZONE_NAMES = re.compile(r"|column_?1|unnamed.*|(region|zone)?_?(names?|description)?|regions|zones")


@dataclass(frozen=True)
class Line:
    name: str
    start: int  # positions among the zones
    end: int
    row: Row


@dataclass(frozen=True)
class Network:
    zones: list[str]
    lines: list[Line]

    def zone_at(self, row: Row, column: str) -> int:
        """The position of the zone whose number is in this cell."""
        return row.choice(column, range(1, len(self.zones) + 1)) - 1


def read_network(source: Source, first: Network | None) -> Network:
    """A later stage takes the names of the `first`, as GenX matches the two by position."""
    network = _read_network(source)
    if first is None:
        return network
    if (len(network.zones), len(network.lines)) != (len(first.zones), len(first.lines)):
        message = "this stage has not as many zones and lines as the first. Make them agree."
        raise InputError(Fault(message, Place(str(source.system))))
    pairs = zip(network.lines, first.lines, strict=True)
    return Network(first.zones, [replace(line, name=same.name) for line, same in pairs])


def _read_network(source: Source) -> Network:
    sheet = source.optional_sheet(source.system, "Network_zones", "Network.csv")
    if sheet is None:
        return Network(["z1"], [])
    sheet.first("Network_zones")
    network = Network(_zone_names(sheet), [])
    if len(network.zones) == 1:
        if sheet.has("Network_Lines") and (rows := sheet.filled("Network_Lines")):
            source.notice(rows[0].fault("there is one zone, so as in GenX no line is read."))
        return network
    rows = sheet.filled("Network_Lines")
    if sheet.has("Line_Max_Flow_MW") and len(listed := sheet.filled("Line_Max_Flow_MW")) > len(
        rows
    ):
        # GenX counts the numbers, and takes that many lines from the top.
        message = (
            f"this line has no number under Network_Lines. GenX then takes the first {len(rows)} "
            f"of the {len(listed)} lines, and so do we. Number them all to keep the rest."
        )
        source.notice(next(row for row in listed if row not in rows).fault(message))
        rows = listed[: len(rows)]
    ends = [_ends(row, network) for row in rows]
    numbers = [str(number) for number in range(1, len(rows) + 1)]
    routes = labels([f"{network.zones[a]}_to_{network.zones[b]}" for a, b in ends], numbers)
    names = labels([row.text("transmission_path_name", "") for row in rows], routes)
    lines = [Line(name, *end, row) for name, end, row in zip(names, ends, rows, strict=True)]
    return Network(network.zones, lines)


def zone_rows(sheet: Sheet, column: str, count: int) -> list[Row]:
    """The rows of a table that GenX matches to the zones by position. There may be too few."""
    rows = sheet.filled(column)
    sizes = f"'{column}' has {len(rows)} rows, but the case has {count} zones."
    if len(rows) > count:
        raise InputError(sheet.table.fault(f"{sizes} Give one each."))
    if len(rows) < count:
        message = f"{sizes} As in GenX, the last zones are left out."
        sheet.findings.notices.append(sheet.table.fault(message))
    if _by_number(rows) not in (None, rows):
        message = (
            "the zones are out of order. As in GenX, the first row is taken for z1 whatever it "
            "says, and so on. Sort the rows if that is not meant."
        )
        sheet.findings.notices.append(sheet.table.fault(message))
    return rows


def _by_number(rows: list[Row]) -> list[Row] | None:
    """The rows of z1, z2 and so on, if that is how they name the zones."""
    named = {fold(row.text("Network_zones", "")): row for row in rows}
    expected = [f"z{number}" for number in range(1, len(rows) + 1)]
    return [named[name] for name in expected] if set(named) == set(expected) else None


def _zone_names(sheet: Sheet) -> list[str]:
    rows = sheet.filled("Network_zones")
    numbers = [f"z{number}" for number in range(1, len(rows) + 1)]
    names = [row.text("Network_zones") for row in rows]
    if ordered := _by_number(rows):
        is_named = ZONE_NAMES.fullmatch(fold(sheet.table.header[0]))
        names = [sheet.table.texts(0)[row.index] for row in ordered] if is_named else numbers
    wanted = [name for name in names if any(map(str.isalpha, name)) and fold(name) != "hour"]
    return labels(wanted, numbers)


def _ends(row: Row, network: Network) -> tuple[int, int]:
    if row.sheet.has("Start_Zone") or not row.sheet.has("z1"):
        return network.zone_at(row, "Start_Zone"), network.zone_at(row, "End_Zone")
    signs: list[float] = [row.number(f"z{number}") for number in range(1, len(network.zones) + 1)]
    if sorted(sign for sign in signs if sign) != [-1, 1]:
        message = "a line needs 1 under the zone that it leaves, -1 under the one that it enters, "
        row.sheet.complain("ends", row.fault(message + "and 0 under the rest."))
        return 0, 1
    return signs.index(1), signs.index(-1)


def convert_network(source: Source, network: Network, draft: Draft) -> None:
    draft.members("zone").update({zone: {} for zone in network.zones})
    if not network.lines:
        return
    settings = source.settings
    expands = settings.on("NetworkExpansion") and not settings.on("DC_OPF")
    if settings.on("NetworkExpansion") and not expands:
        message = "under DC_OPF, GenX reinforces no line whatever NetworkExpansion says; nor do we."
        source.notice(settings.fault("NetworkExpansion", message))
    for line in network.lines:
        draft.rows[line.name] = row = line.row
        cells: Cells = {
            "from_zone": network.zones[line.start],
            "to_zone": network.zones[line.end],
            "existing_line_capacity": row.number("Line_Max_Flow_MW"),
            "max_new_line_capacity": 0,
        }
        if expands:
            cost = "Line_Reinforcement_Cost_per_MWyr", "Line_Reinforcement_Cost_per_MW_yr"
            most = row.number("Line_Max_Reinforcement_MW")
            cells["max_new_line_capacity"] = row.at_least_zero(most.column, most)
            cells["line_investment_cost"] = row.number(row.sheet.spelling(*cost))
        if settings.on("DC_OPF"):
            cells["susceptance"] = _susceptance(row)
            cells["max_angle_difference"] = row.number("Angle_Limit_Rad")
        draft.members("line")[line.name] = cells
    if settings.on("DC_OPF"):
        draft.families["dc_flow"] = True
    _convert_losses(source, network, draft)
    _mention_backward_limits(source, network)


def _susceptance(row: Row) -> float | None:
    voltage, reactance = row.number("Line_Voltage_kV"), row.number("Line_Reactance_Ohms")
    if reactance:
        return voltage.times(voltage / reactance)
    row.refuse("Line_Reactance_Ohms", "must not be 0 under DC_OPF.")
    return None


def _convert_losses(source: Source, network: Network, draft: Draft) -> None:
    settings = source.settings
    segments = settings.number("Trans_Loss_Segments", 1)
    if segments > 1:
        if not any(line.row.number("Line_Resistance_Ohms", 1) for line in network.lines):
            return  # GenX works these losses out from the resistance alone
        feature = f"quadratic line losses (Trans_Loss_Segments: {segments:g})"
        instead = "each line loses its Line_Loss_Percentage, if it has one"
        source.unmodelled(settings.fault("Trans_Loss_Segments", feature), instead)
    for line in network.lines if segments else ():
        if loss := line.row.number("Line_Loss_Percentage", 0 if segments > 1 else None):
            draft.members("line")[line.name]["line_loss"] = loss
            draft.families["line_losses"] = True
    if "line_losses" in draft.families and settings.number("UCommit", 0) == 1:
        message = (
            "with UCommit: 1, GenX also forbids a lossy line to carry power both ways at once. "
            "We allow it, and the results name any hours in which it happens."
        )
        source.notice(settings.fault("UCommit", message))


def _mention_backward_limits(source: Source, network: Network) -> None:
    uneven = [
        line
        for line in network.lines
        if line.row.switch("Line_Min_Flow_MW") not in (0, -line.row.number("Line_Max_Flow_MW"))
    ]
    if uneven:
        message = (
            f"Line_Min_Flow_MW gives {listing([line.name for line in uneven])} another limit "
            "backwards. GenX ignores it, and so do we; the family directional_limits can apply it."
        )
        source.notice(uneven[0].row.fault(message))
