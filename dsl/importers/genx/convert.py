"""Import a GenX case: read it, convert it, check the result and write it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...data.case import load_case
from ...data.save import save_case, yaml_text
from ...data.tables.folder import Findings
from ...errors import Fault, InputError, Place
from ...files import check_folder, replace_folder
from ...language.load import load_formulation
from ..draft import Draft as Case
from ..imported import NOTES_FILE, Imported, counted
from ..overlays import overlay_keys, split_overlays
from . import hydrogen, policies, ranges, sites
from .draft import Draft
from .fuels import convert_fuels, price_every_fuel
from .network import Network, convert_network, read_network
from .plants import Fleet, account_for_columns, read_fleet
from .reserves import convert_reserves
from .resources import KNOWN_COLUMNS, convert_long_duration, convert_resources
from .retrofits import convert_retrofits
from .sheet import Row
from .source import Source, find, open_settings, open_source
from .stages import Staging, convert_stage, read_staging, stage_folder
from .timeline import convert_calendar, convert_demand, read_timeline
from .variability import convert_variability

# A member of these that a stage lacks is harmless there, once its cells are blank.
MAY_DIFFER = ("fuel", "co2_limit", "energy_share", "capacity_group", "retrofit_pool")


@dataclass(frozen=True)
class Stage:
    """A whole GenX case, converted. What could not be read is None."""

    source: Source
    draft: Draft
    network: Network | None
    fleet: Fleet | None


def import_case(
    genx_folder: Path,
    folder: Path,
    *,
    leave_out: bool = False,
    full_year: bool = False,
    period_hours: int | None = None,
) -> Imported:
    """Write the case into a new or empty folder, or raise InputError and write nothing."""
    check_folder(folder)
    findings = Findings()
    stages: list[Stage] = []
    with findings.gather():
        settings = open_settings(genx_folder, findings)
        staging = read_staging(settings, findings) if settings.on("MultiStage") else None
        for number in range(1, len(staging.lengths) + 1 if staging else 2):
            root = stage_folder(genx_folder, number) if staging else genx_folder
            source = open_source(root, settings, leave_out)
            stage = _convert(source, stages[0] if stages else None, full_year, period_hours)
            stages.append(stage)
            if stage.fleet and stage.network:
                if staging:
                    convert_stage(source, staging, stage.fleet.plants, stage.network, stage.draft)
                account_for_columns(source, stage.fleet, KNOWN_COLUMNS)
    findings.raise_errors()

    drafts = [stage.draft for stage in stages]
    price_every_fuel(drafts)
    places = [Place(str(stage.source.root)) for stage in stages]
    draft, overlays = split_overlays(drafts, places, MAY_DIFFER)
    formulation = load_formulation("genx", switches=draft.families)
    replaces: dict[str, Any] = {}
    for one in drafts:
        replaces |= one.replaces
        ranges.widen_ranges(formulation, one, replaces, findings)
    findings.raise_errors()

    imported = Imported(_summary(source, draft, staging), _once_each(findings.notices))
    keys: dict[str, Any] = {
        "format": 1,
        "title": genx_folder.resolve().name,
        "formulation": "genx",
        "families": draft.families,
        "parameters": draft.single_values(),
    }
    files = {NOTES_FILE: imported.notes("GenX", genx_folder)}
    if replaces:
        keys["specs"] = [f"{ranges.FAMILY}.yaml"]
        doc = "Makes room for values that GenX takes. import_notes.md says which they are."
        spec = {"family": ranges.FAMILY, "doc": doc, "replaces": replaces}
        files[f"{ranges.FAMILY}.yaml"] = yaml_text(spec)
    if staging:
        _add_stages(staging, overlays, keys, files)
    with replace_folder(folder) as staged:
        save_case(staged, keys, draft.tables(), files)
        try:
            load_case(staged)
        except InputError as error:
            faults = (_traced(fault, drafts[0].rows, genx_folder) for fault in error.faults)
            raise InputError(*faults) from None
    return imported


def _add_stages(
    staging: Staging, overlays: list[Case], keys: dict[str, Any], files: dict[str, str]
) -> None:
    own = staging.keys(staging.is_myopic)
    keys |= own | {"parameters": keys["parameters"] | own["parameters"], "stages": {}}
    for number, overlay in enumerate(overlays):
        changes = overlay_keys(overlay, f"stage_{number + 1}", files)
        keys["stages"][staging.names[number]] = {"years": staging.lengths[number], **changes}
    other = "foresight" if staging.is_myopic else "myopic"
    keys["scenarios"] = {other: staging.keys(not staging.is_myopic)}


def _convert(
    source: Source, first: Stage | None, full_year: bool, period_hours: int | None
) -> Stage:
    """Each step runs if those that it builds on did, so that most faults are found at once."""
    gather, draft = source.findings.gather, Draft()
    network = timeline = fleet = None
    with gather():
        network = read_network(source, first.network if first else None)
        convert_network(source, network, draft)
    with gather():
        timeline = read_timeline(source, full_year, period_hours)
        if network:
            has_network = find(source.system, "Network.csv") is not None
            convert_demand(timeline, network.zones, has_network, draft)
    with gather():
        fleet = read_fleet(source, first.fleet if first else None)
    if network:
        with gather():
            policies.convert_co2_caps(source, network, draft)
    if not (network and fleet):
        return Stage(source, draft, network, fleet)
    convert_resources(source, fleet.plants, network, draft)
    if timeline:
        with gather():
            convert_fuels(source, fleet.plants, timeline, draft)
        with gather():
            convert_variability(source, fleet, timeline, draft)
        with gather():
            if len(timeline.lengths) > 1 and convert_long_duration(source, fleet.plants, draft):
                convert_calendar(source, timeline, draft)
    with gather():
        policies.convert_energy_shares(source, network, fleet, draft)
    with gather():
        policies.convert_capacity_groups(source, fleet, draft)
    with gather():
        policies.convert_reserve_margin(source, network, fleet, draft)
    with gather():
        convert_reserves(source, fleet.plants, draft)
    with gather():
        hydrogen.convert_hydrogen_demand(source, fleet, draft)
    with gather():
        hydrogen.convert_matching(source, fleet, draft)
    with gather():
        convert_retrofits(source, fleet.plants, draft)
    sites.weigh_in_groups(fleet.plants, draft)
    return Stage(source, draft, network, fleet)


def _once_each(notices: list[Fault]) -> tuple[Fault, ...]:
    """What several stages have alike is said of the first."""
    firsts: dict[tuple[str, str, int], Fault] = {}
    for notice in notices:
        place = notice.place
        firsts.setdefault((notice.message, Path(place.file).name, place.line), notice)
    return tuple(firsts.values())


def _summary(source: Source, draft: Case, staging: Staging | None) -> str:
    counts = [(len(draft.members(name)), name) for name in ("zone", "line", "resource", "period")]
    counts.append((draft.steps, "hour"))
    if staging:
        counts.append((len(staging.lengths), "myopic stage" if staging.is_myopic else "stage"))
    sizes = ", ".join(counted(count, name) for count, name in counts)
    added = ", ".join(name for name, is_on in draft.families.items() if is_on) or "none"
    return (
        f"GenX layout {source.layout}: {sizes}.\nFamilies added to the genx formulation: {added}."
    )


def _traced(fault: Fault, rows: Mapping[str, Row], genx_folder: Path) -> Fault:
    """A fault of the converted case, at the row in GenX of the resource or line that it names."""
    found = (re.search(rf"(?<!\w){re.escape(name)}(?!\w)", fault.message) for name in rows)
    first = min(filter(None, found), key=lambda match: (match.start(), -match.end()), default=None)
    message = f"once converted, {fault.message}"
    return rows[first[0]].fault(message) if first else Fault(message, Place(str(genx_folder)))
