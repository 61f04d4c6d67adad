"""The resources of either layout, each with its kind and its row."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from enum import Enum

from ...data.tables.table import fold
from ...errors import Fault, InputError, Place
from .sheet import Row, Sheet
from .source import GENERATORS, Source, entries, listing


class Kind(Enum):
    """Each value is the table of that kind in layout 0.4, and its column in layout 0.3."""

    HYDRO = "Hydro.csv", "HYDRO"
    THERMAL = "Thermal.csv", "THERM"
    VRE = "Vre.csv", "VRE"
    STORAGE = "Storage.csv", "STOR"
    FLEXIBLE = "Flex_demand.csv", "FLEX"
    MUST_RUN = "Must_run.csv", "MUST_RUN"
    ELECTROLYSER = "Electrolyzer.csv", "ELECTROLYZER"
    CO_LOCATED = "Vre_stor.csv", "VRE_STOR"


class Part(Enum):
    """Of a site with co-located resources. Each value ends the name of that resource."""

    CONNECTION = ""
    INVERTER = "_inverter"
    SOLAR = "_solar"
    WIND = "_wind"
    STORE = "_store"
    ELECTROLYSER = "_electrolyser"


WITH_TWO_MODELS = (Kind.THERMAL, Kind.STORAGE)
LATER_TABLES = ("allam_cycle_lox.csv",)  # of resources that GenX gained after 0.4.4
# Labels, and columns that GenX reads only for what is refused by name or switched off.
UNUSED = re.compile(
    r"|r_id|resource_type|region|cluster|mga|commit|lifetime|wacc|capital_recovery_period|min_retired_.*"
    r"|(can_|num_)?retro.*|maintenance_.*|num_fuels|fuel\d.*|heat_rate\d.*|pwfu_.*|(reg|rsv)_(max|cost)"
    r"|(esr|capres|derating_factor|m(in|ax)_cap|m(in|ax)captag)_\d+|qualified_.*"
    r"|hydrogen_.*|h2_demand_\d+|contribute_min_retirement|(tech_wacc|capital_recovery_period)_.*"
    r"|.*_(ac|dc|solar|wind|elec|inverter)(_cost)?(_mw|_per_mwyr|_\d+)?|etainverter|lds_vre_stor"
)


@dataclass(frozen=True)
class Plant:
    name: str
    kind: Kind | None  # GenX keeps a resource of no kind out of the balance
    model: int  # 1 is committed or symmetric, and 2 is not
    row: Row
    head: Row | None = None  # for a bin of a VRE resource, the bin through which it generates
    given: str = ""  # the name under which GenX lists it, or its site
    part: Part | None = None
    site: str = ""  # the name of its connection

    @property
    def is_store(self) -> bool:
        return self.kind is Kind.STORAGE or self.part is Part.STORE

    @property
    def running(self) -> Row:
        """The row that says what the plant's output costs and counts for."""
        return self.head or self.row


@dataclass(frozen=True)
class Fleet:
    listed: list[Plant]  # in GenX's order, with those that are left out
    plants: list[Plant]  # those that are imported, a site by its parts
    sheets: list[Sheet]


def read_fleet(source: Source, first: Fleet | None) -> Fleet:
    """`first` is the fleet of the first stage, if this is a later one."""
    if source.is_old:
        sheets = [source.sheet(source.root, "Resource", GENERATORS)]
        listed = [_flagged_plant(row) for row in sheets[0]]
    else:
        sheets, listed = [], []
        for kind in Kind:
            sheet = source.optional_sheet(source.resources, "Resource", kind.value[0])
            if sheet is not None:
                sheets.append(sheet)
                listed.extend(_filed_plant(row, kind) for row in sheet)
        _account_for_other_tables(source)
    if not listed:
        raise InputError(Fault("the case has no resources.", Place(str(source.resources))))
    listed = _join_bins(_distinct_names(source, listed))
    matched = _matched(source, listed, first.listed) if first else listed
    plants = [part for plant in _modelled(source, matched) for part in _parts(plant)]
    for name, count in Counter(plant.name for plant in plants).items():
        if count > 1:
            message = f"{name} is also our name for a part of a co-located resource. Rename one."
            raise InputError(next(p for p in plants if p.name == name).row.fault(message))
    return Fleet(listed, plants, sheets)


def _matched(source: Source, plants: list[Plant], firsts: list[Plant]) -> list[Plant]:
    """GenX hands capacity on by position, so each resource takes its name in the first stage."""
    if [plant.kind for plant in plants] != [first.kind for first in firsts]:
        message = (
            "this stage does not list as many resources of each kind as the first, and GenX "
            "matches them by position. Give every stage the same rows."
        )
        raise InputError(Fault(message, Place(str(source.resources))))
    pairs = list(zip(plants, firsts, strict=True))
    if moved := [(plant, first) for plant, first in pairs if plant.name != first.name]:
        names = listing([f"{plant.name} for {first.name}" for plant, first in moved])
        message = f"as in GenX, resources match the first stage's by position. So we take {names}."
        source.notice(moved[0][0].row.fault(message))
    return [replace(plant, name=first.name) for plant, first in pairs]


def _name(row: Row) -> str:
    if not (name := row.text("Resource")):
        row.refuse("Resource", "is empty. Name the resource.")
    return name


def _filed_plant(row: Row, kind: Kind) -> Plant:
    model = row.choice("Model", range(1, 3)) if kind in WITH_TWO_MODELS else 1
    return Plant(_name(row), kind, model, row)


def _flagged_plant(row: Row) -> Plant:
    flags = {kind: row.switch(kind.value[1]) for kind in Kind}
    kinds = [
        kind
        for kind, flag in flags.items()
        if flag == 1 or (flag == 2 and kind in WITH_TWO_MODELS) or (flag > 1 and kind is Kind.VRE)
    ]
    if len(kinds) > 1:
        both = " and ".join(kind.value[1] for kind in kinds)
        row.sheet.complain("kinds", row.fault(f"{_name(row)} is flagged {both}. Keep one flag."))
    for kind, flag in flags.items():
        if flag and kinds and kind not in kinds:
            row.remark(kind.value[1], "which as in GenX counts as 0")
    if not kinds:
        return Plant(_name(row), None, 1, row)
    return Plant(_name(row), kinds[0], 2 if flags[kinds[0]] == 2 else 1, row)


def _account_for_other_tables(source: Source) -> None:
    known = {kind.value[0].casefold() for kind in Kind} | {"resource_multistage_data.csv"}
    for file in entries(source.resources):
        if file.name.casefold() in LATER_TABLES:
            feature = f"the resources of {file.name}, which GenX 0.4.4 does not have"
            source.unmodelled(Fault(feature, Place(str(file))), "the table is not read")
        elif file.suffix.lower() == ".csv" and file.name.casefold() not in known:
            message = "GenX reads no table of this name, and nor do we."
            source.notice(Fault(message, Place(str(file))))


def _distinct_names(source: Source, plants: list[Plant]) -> list[Plant]:
    """Early cases use one name in several zones."""
    uses = Counter(plant.name for plant in plants)
    named: dict[str, Plant] = {}
    for number, plant in enumerate(plants, start=1):
        name = plant.name
        if uses[name] > 1 and source.is_old:
            name = f"{name}_z{plant.row.text('Zone')}"
        if name in named and not source.is_old:
            plant.row.refuse("Resource", f"is {name}, as for another resource. Rename one.")
        while name in named:
            name = f"{name}_{number}"
        named[name] = replace(plant, name=name, given=name)
    return list(named.values())


def _join_bins(plants: list[Plant]) -> list[Plant]:
    """A VRE resource with Num_VRE_Bins of n generates for itself and the n - 1 rows below."""
    joined, head, to_come = [], None, 0
    for plant in plants:
        bins = 1
        if plant.kind is Kind.VRE and plant.row.sheet.has("Num_VRE_Bins"):
            bins = plant.row.choice("Num_VRE_Bins", range(len(plants) + 1))
        if head and to_come and bins:
            head.refuse("Num_VRE_Bins", f"takes in {plant.name}, which is not a VRE row of 0 bins.")
        if bins:
            head, to_come = plant.row, bins - 1
        elif to_come:
            plant, to_come = replace(plant, head=head), to_come - 1
        else:
            plant = replace(plant, kind=None)
        joined.append(plant)
    return joined


def _modelled(source: Source, plants: list[Plant]) -> list[Plant]:
    sites = [plant for plant in plants if plant.kind is Kind.CO_LOCATED]
    dropped = {
        "co-located resources in layout 0.3": sites if source.is_old else [],
        "co-located stores that charge and discharge in unlike ways, or in two": [
            site for site in sites if not source.is_old and coupling(site.row)[0] == "mixed"
        ],
        "retrofits in layout 0.3": [p for p in plants if source.is_old and p.row.switch("RETRO")],
    }
    for feature, some in dropped.items():
        refuse_plants(source, some, feature, "these resources are not imported")
    gone = {plant.name for some in dropped.values() for plant in some}
    kept = [plant for plant in plants if plant.name not in gone]

    instead = "these run as ordinary thermal plants"
    fusing = [plant for plant in kept if plant.row.switch("Fusion")]
    refuse_plants(source, fusing, "fusion plants' pulses", instead)
    serviced = [plant for plant in kept if plant.row.switch("MAINT")]
    refuse_plants(source, [p for p in serviced if is_committed(source, p)], "maintenance", instead)
    mention_plants(
        source,
        [plant for plant in serviced if not is_committed(source, plant)],
        "are not under unit commitment, so as in GenX their MAINT has no effect",
    )
    mention_plants(
        source,
        [plant for plant in kept if plant.kind is None],
        "are of no kind that GenX dispatches (see their flags, and Num_VRE_Bins), so as there "
        "they pay their fixed costs and supply nothing",
    )
    return kept


def coupling(row: Row) -> tuple[str, bool]:
    """On which side a site's store is, if it has one, and whether it has one rating both ways."""
    flags = {
        side: {row.option(f"STOR_{side}_{way}", range(3)) for way in ("DISCHARGE", "CHARGE")}
        for side in ("DC", "AC")
    }
    sides = [side for side, models in flags.items() if models != {0}]
    if len(sides) == 1 and len(flags[sides[0]]) == 1:
        return sides[0], flags[sides[0]] == {1}
    return "mixed" if sides else "", False


def part_name(site: str, part: Part) -> str:
    return f"{site}{part.value}"


def _parts(plant: Plant) -> list[Plant]:
    if plant.kind is not Kind.CO_LOCATED:
        return [plant]
    row, side = plant.row, coupling(plant.row)[0]
    has = {
        Part.CONNECTION: True,
        Part.INVERTER: row.switch("SOLAR") or side == "DC",
        Part.SOLAR: row.switch("SOLAR"),
        Part.WIND: row.switch("WIND"),
        Part.STORE: side,
        Part.ELECTROLYSER: row.switch("ELEC"),
    }
    return [
        replace(plant, name=part_name(plant.name, part), part=part, site=plant.name)
        for part in Part
        if has[part]
    ]


def is_committed(source: Source, plant: Plant) -> bool:
    commits = source.settings.choice("UCommit", range(3)) > 0
    return commits and plant.kind is Kind.THERMAL and plant.model == 1


def refuse_plants(source: Source, plants: Sequence[Plant], feature: str, instead: str) -> None:
    if plants:
        names = listing([plant.name for plant in plants])
        source.unmodelled(plants[0].row.fault(f"{feature} ({names})"), instead)


def mention_plants(source: Source, plants: Sequence[Plant], remark: str) -> None:
    if plants:
        names = listing([plant.name for plant in plants])
        source.notice(plants[0].row.fault(f"these resources {remark}: {names}."))


def account_for_columns(source: Source, fleet: Fleet, known: Sequence[str]) -> None:
    """Name the columns that were not read. A misspelt cost must not pass for an absent one."""
    for sheet in fleet.sheets:
        if not any(plant.row.sheet is sheet for plant in fleet.plants):
            continue
        absent = {key: name for key, name in sheet.asked.items() if not sheet.has(name)}
        unread = []
        for name in _unknown_columns(sheet, known):
            if near := get_close_matches(fold(name), absent, n=1, cutoff=0.9):
                message = (
                    f"GenX has no column '{name}', so it is ignored, there and here. "
                    f"Did you mean '{absent[near[0]]}'?"
                )
                source.notice(sheet.table.fault(message))
            else:
                unread.append(name)
        if unread:
            message = f"these columns play no part in GenX's model, nor here: {', '.join(unread)}."
            source.notice(sheet.table.fault(message))


def _unknown_columns(sheet: Sheet, known: Sequence[str]) -> Iterator[str]:
    expected = {*sheet.asked, *map(fold, known)}
    for name in sheet.table.header:
        if fold(name) not in expected and not UNUSED.fullmatch(fold(name)):
            yield name
