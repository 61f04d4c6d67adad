"""CO2 caps, energy shares, capacity requirements and the reserve margin."""

from ...errors import InputError
from .assignments import Tag, is_member, is_one, read_tags
from .draft import Draft, labels
from .network import Network, zone_rows
from .plants import Fleet, Kind, Part, mention_plants
from .sheet import Number, Sheet
from .source import Source

SHARE_CREDIT = Tag(
    "ESR",
    "ESR",
    follows_output=True,
    parts={Part.CONNECTION: "ESR", Part.SOLAR: "ESR_VreStor", Part.WIND: "ESR_VreStor"},
)
CAPACITY_CREDIT = Tag(
    "CapRes",
    "Derating_Factor",
    parts=dict.fromkeys((Part.SOLAR, Part.WIND, Part.STORE), "Derating_Factor"),
)
GROUPED = {Part.CONNECTION: "", Part.SOLAR: "_Solar", Part.WIND: "_Wind", Part.STORE: "_Stor"}
CO2_RATES = {2: "co2_demand_rate", 3: "co2_generation_rate"}  # by the setting CO2Cap
TONNES_IN_A_MEGATONNE = 1e6


def convert_co2_caps(source: Source, network: Network, draft: Draft) -> None:
    if not (kind := source.settings.choice("CO2Cap", range(4))):
        return
    sheet = source.sheet(source.policies, "Network_zones", "CO2_cap.csv")
    covered = _by_zone(sheet, "CO_2_Cap_Zone_", network)
    names = [f"CO2_{number}" for number in range(1, len(covered) + 1)]
    prefix = "CO_2_Max_Mtons_" if kind == 1 else "CO_2_Max_tons_MWh_"
    sheet.column(f"{prefix}{len(names)}")
    amounts = _by_zone(sheet, prefix, network)
    if len(amounts) > len(names):
        unused = len(names) + 1
        message = (
            f"there is no CO_2_Cap_Zone_{unused}, so as in GenX {prefix}{unused} caps nothing."
        )
        source.notice(sheet.table.fault(message))
    penalties = _penalties(source, "CO2_cap_slack.csv", len(names))

    covers, rates = {}, {}
    for name, flags, amount, penalty in zip(names, covered, amounts, penalties, strict=False):
        covers[name] = [is_one(flag) for flag in flags]
        rates[name] = [rate * inside for rate, inside in zip(amount, covers[name], strict=True)]
        draft.members("co2_limit")[name] = {
            "co2_mass": sum(rates[name]) * TONNES_IN_A_MEGATONNE if kind == 1 else None,
            "co2_counts_storage_losses": _counts_storage(source) if kind == 2 else None,
            "co2_limit_penalty": penalty,
        }
    draft.add_wide("co2_limit_covers", "zone", "co2_limit", covers)
    if kind in CO2_RATES:
        draft.add_wide(CO2_RATES[kind], "zone", "co2_limit", rates)
    draft.families["co2_limits"] = True


def convert_energy_shares(source: Source, network: Network, fleet: Fleet, draft: Draft) -> None:
    settings = source.settings
    if not settings.on("EnergyShareRequirement"):
        return
    sheet = source.sheet(source.policies, "Network_zones", "Energy_share_requirement.csv")
    shares = [
        [_at_least_zero(share) for share in zones] for zones in _by_zone(sheet, "ESR_", network)
    ]
    names = [f"ESR_{number}" for number in range(1, len(shares) + 1)]
    line_losses = storage_losses = settings.on("IncludeLossesInESR")
    is_early = source.is_old and "OperationWrapping" in settings
    if is_early and "IncludeLossesInESR" not in settings and _counts_storage(source):
        storage_losses = True
        message = (
            "these settings look older than GenX 0.3.4, so StorageLosses also adds what stores "
            "lose to the energy shares. Set IncludeLossesInESR to say otherwise."
        )
        source.notice(settings.fault("StorageLosses", message))
    penalties = _penalties(source, "Energy_share_requirement_slack.csv", len(names))
    for name, penalty in zip(names, penalties, strict=True):
        draft.members("energy_share")[name] = {
            "share_counts_storage_losses": storage_losses,
            "share_counts_line_losses": line_losses,
            "share_penalty": penalty,
        }

    # GenX credits flexible demand for what it makes up: its output over its efficiency.
    resources = draft.members("resource")
    scales = [resources[plant.name].get("shift_efficiency") or 1 for plant in fleet.plants]
    draws = [plant.kind is Kind.ELECTROLYSER for plant in fleet.plants]
    credits, loads = {}, {}
    for name, tags in zip(names, _credits(source, fleet, SHARE_CREDIT, len(names)), strict=True):
        each = list(zip(tags, scales, draws, strict=True))
        credits[name] = [0 if draw else _at_least_zero(tag) / scale for tag, scale, draw in each]
        if any(draws):
            loads[name] = [draw and is_member(source, tag) for tag, _, draw in each]
    draft.add_wide("required_share", "zone", "energy_share", dict(zip(names, shares, strict=True)))
    draft.add_wide("share_credit", "resource", "energy_share", credits)
    draft.add_wide("adds_to_share", "resource", "energy_share", loads)
    draft.families["energy_shares"] = True


def convert_capacity_groups(source: Source, fleet: Fleet, draft: Draft) -> None:
    members = {}
    for side, word in (("Min", "Minimum"), ("Max", "Maximum")):
        if not source.settings.on(f"{side}CapReq"):
            continue
        file = f"{word}_capacity_requirement.csv"
        sheet = source.sheet(source.policies, f"{side}_MW", file)
        if not (rows := list(sheet)):
            source.notice(sheet.table.fault(f"{side}CapReq is on, but the table has no rows."))
        numbers = [str(number) for number in range(1, len(rows) + 1)]
        names = labels([row.text("ConstraintDescription", "") for row in rows], numbers)
        parts = {part: f"{side}_Cap{ending}" for part, ending in GROUPED.items()}
        tag = Tag(f"{side}CapTag", f"{side}_Cap", parts=parts)
        tags = read_tags(source, fleet, tag, len(rows))
        for name, row, values in zip(names, rows, tags, strict=True):
            group = f"{side.lower()}_{name}"
            members[group] = [is_member(source, value) for value in values]
            draft.members("capacity_group")[group] = {
                f"{side.lower()}_group_capacity": row.number(f"{side}_MW"),
                "group_penalty": row.number("PriceCap") if sheet.has("PriceCap") else None,
            }
            draft.families["capacity_groups"] = True
    draft.add_wide("in_group", "resource", "capacity_group", members)


def convert_reserve_margin(source: Source, network: Network, fleet: Fleet, draft: Draft) -> None:
    settings = source.settings
    if not settings.on("CapacityReserveMargin"):
        return
    sheet = source.sheet(source.policies, "Network_zones", "Capacity_reserve_margin.csv")
    by_zone = _by_zone(sheet, "CapRes_", network)
    penalties = _penalties(source, "Capacity_reserve_margin_slack.csv", len(by_zone))
    tags = _credits(source, fleet, CAPACITY_CREDIT, len(by_zone))
    margins, credits, imports = {}, {}, {}
    for number, zones in enumerate(by_zone, start=1):
        if not any(zones):
            message = f"every margin under CapRes_{number} is 0, so as in GenX it covers no zone."
            source.notice(sheet.table.fault(message))
            continue
        name = f"CapRes_{number}"
        draft.members("reserve_region")[name] = {"reserve_margin_penalty": penalties[number - 1]}
        margins[name] = [margin or None for margin in zones]
        credits[name] = tags[number - 1]
        if any(shares := _import_credits(source, network, number, zones)):
            imports[name] = shares
    if not margins:
        return
    resources = draft.members("resource")
    draft.add_wide("reserve_margin", "zone", "reserve_region", margins)
    draft.add_wide("capacity_credit", "resource", "reserve_region", credits)
    draft.add_wide("import_credit", "line", "reserve_region", imports)
    for plant in fleet.plants:
        resources[plant.name]["credit_on_nameplate"] = plant.kind is Kind.THERMAL
    for position, cells in enumerate(draft.members("segment").values()):
        cells["demand_response"] = position > 0
    draft.families["reserve_margin"] = True

    has_stores = any(plant.is_store for plant in fleet.plants)
    if has_stores and settings.number("StorageVirtualDischarge", 0 if source.is_old else 1) > 0:
        draft.families["storage_standby"] = True
        draft.parameters["standby_cost"] = settings.number("VirtualChargeDischargeCost", 1)


def _import_credits(
    source: Source, network: Network, number: int, margins: list[float]
) -> list[float]:
    """GenX is told which way each line leaves the region; we see that from the region's zones."""
    credits: list[float] = []
    for line in network.lines:
        leaves = bool(margins[line.start]) - bool(margins[line.end])
        declared = line.row.number(f"CapRes_Excl_{number}")
        share = line.row.number(f"DerateCapRes_{number}") if declared else declared
        if share and not leaves:
            feature = (
                f"a CapRes_Excl_{number} of {declared:g} for {line.name}, which neither enters "
                f"nor leaves the zones of CapRes_{number}"
            )
            source.unmodelled(line.row.fault(feature), "that line's flow does not count")
        elif share and declared * leaves < 0:
            remark = (
                f"where the zones of CapRes_{number} make it {leaves}. So as in GenX, exports "
                "count towards the margin and imports against it"
            )
            line.row.remark(declared.column, remark)
        credits.append(share.times(declared * leaves))
    return credits


def _at_least_zero(value: float) -> float:
    if isinstance(value, Number) and value < 0:
        value.row.remark(value.column, "and as in GenX a negative value counts as 0")
    return max(value, 0)


def _credits(source: Source, fleet: Fleet, tag: Tag, count: int) -> list[list[float]]:
    """As `read_tags`, but a resource that supplies nothing earns nothing."""
    credits = read_tags(source, fleet, tag, count)
    kinds = (None,) if tag is SHARE_CREDIT else (None, Kind.ELECTROLYSER)
    idle = [position for position, plant in enumerate(fleet.plants) if plant.kind in kinds]
    tagged = [fleet.plants[at] for at in idle if any(values[at] for values in credits)]
    if tag is SHARE_CREDIT:
        remark = "earn nothing towards energy shares, where GenX lets them claim any amount"
    else:
        remark = "supply no power, and count towards no reserve margin"
    mention_plants(source, tagged, remark)
    return [[0 if at in idle else value for at, value in enumerate(row)] for row in credits]


def _counts_storage(source: Source) -> bool:
    return source.settings.choice("StorageLosses", range(2), default=1) == 1


def _by_zone(sheet: Sheet, prefix: str, network: Network) -> list[list[float]]:
    """For each numbered column, the value of each zone."""
    columns = sheet.numbered(prefix)
    rows = zone_rows(sheet, columns[0], len(network.zones))
    rest: list[float] = [0] * (len(network.zones) - len(rows))
    return [[*(row.number(column) for row in rows), *rest] for column in columns]


def _penalties(source: Source, file: str, count: int) -> list[float | None]:
    """The price of missing each constraint. Without the file, all are hard."""
    sheet = source.optional_sheet(source.policies, "PriceCap", file)
    if sheet is None:
        return [None] * count
    if len(sheet) < count:
        message = f"the table prices {len(sheet)} constraints of {count}. Give each a row."
        raise InputError(sheet.table.fault(message))
    for row in list(sheet)[count : count + 1]:
        source.notice(row.fault(f"there are {count} constraints, so no further price is read."))
    return [row.number("PriceCap") for row in list(sheet)[:count]]
