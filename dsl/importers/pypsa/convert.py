"""Import a PyPSA network: read it, convert each year, check the result and write it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...data.case import LoadedCase, load_case
from ...data.save import save_case
from ...errors import Fault, InputError
from ...files import check_folder, replace_folder
from ..draft import Draft
from ..imported import NOTES_FILE, Imported, counted
from .attributes import refuse_what_is_not_read
from .converters import needs_one_period, put_dispatched, put_nodes
from .grid import find_loops, put_branches, put_loops
from .horizon import check_weights, join_years, stage_names
from .limits import find_limits, put_limits
from .snapshots import start_tables, step_length
from .source import Network, Remarks, netcdf_bytes, quiet_pypsa, read_network
from .storage import put_tanks
from .years import CAPACITY, Study

NETWORK_FILE = "network.nc"
NOT_IN_THE_FILE = (
    "a network's file holds neither constraints added in Python, as through extra_functionality, "
    "nor arguments of n.optimize(), such as transmission_losses or linearized_unit_commitment. "
    "The case is the model without them."
)
NO_RISK = (
    "PyPSA does not save a risk preference. If the network had one, give its omega as risk_weight "
    "and its alpha as risk_level, under `parameters:` in case.yaml."
)


@dataclass(frozen=True)
class Converted:
    study: Study
    draft: Draft
    keys: dict[str, Any]  # of case.yaml
    files: dict[str, str]  # the tables of the stages and futures

    def save(self, folder: Path, further: dict[str, str | bytes]) -> LoadedCase:
        save_case(folder, self.keys, self.draft.tables(), {**self.files, **further})
        try:
            return load_case(folder)
        except InputError as error:
            place = self.study.remarks.place
            faults = (Fault(f"once converted, {fault.message}", place) for fault in error.faults)
            raise InputError(*faults) from None


def import_network(source: Path, folder: Path, period_steps: int | None = None) -> Imported:
    """Write the case into a new or empty folder, or raise InputError and write nothing."""
    check_folder(folder)
    with quiet_pypsa() as pypsa:
        network = read_network(pypsa, source)
        copy = netcdf_bytes(network, source) if source.is_dir() else source.read_bytes()
        converted = convert(network, source, period_steps)
    remarks = converted.study.remarks
    unsaved = [NOT_IN_THE_FILE] + [NO_RISK] * network.has_scenarios
    notices = (*remarks.notices, *(Fault(text, remarks.place) for text in unsaved))
    imported = Imported(_summary(converted), notices)
    with replace_folder(folder) as staged:
        converted.save(staged, {NOTES_FILE: imported.notes("PyPSA", source), NETWORK_FILE: copy})
    return imported


def convert(network: Network, source: Path, period_steps: int | None = None) -> Converted:
    remarks = Remarks(source)
    refuse_what_is_not_read(network, remarks)
    study = Study(network, remarks)
    files: dict[str, str] = {}
    draft, horizon = join_years(study, _drafts(study, period_steps), files)
    keys = {
        "format": 1,
        "title": source.resolve().name.removesuffix(".nc"),
        "formulation": "pypsa",
        "currency": "EUR",  # a network names none, and most are in euros
        "families": draft.families,
        "parameters": draft.single_values(),
        **horizon,
    }
    return Converted(study, draft, keys, files)


def _drafts(study: Study, period_steps: int | None) -> list[list[Draft]]:
    check_weights(study)
    if needs_one_period(study.years[0][0]):
        period_steps = len(study.network.snapshots)
    step, names = step_length(study), stage_names(study)
    limits = [find_limits(year) for year in study.years[0]]
    drafts: list[list[Draft]] = []
    for years in study.years:
        loops = find_loops(years[0])
        drafts.append([])
        for year in years:
            tables = start_tables(year, step, period_steps)
            put_nodes(tables, year)
            put_dispatched(tables, year)
            put_branches(tables, year)
            put_tanks(tables, year, names)
            put_loops(tables, year, loops)
            put_limits(tables, year, limits[year.future])
            drafts[-1].append(tables.draft)
    study.remarks.raise_refusals()
    return drafts


def _summary(converted: Converted) -> str:
    study = converted.study
    counts = [
        (len(study.rows(kind, study.scenarios[0])), re.sub(r"(?<=.)(?=[A-Z])", " ", kind).lower())
        for kind in ("Bus", *CAPACITY)
    ]
    counts.append((len(study.periods) * study.has_periods, "stage"))
    counts.append((len(study.scenarios) * study.network.has_scenarios, "future"))
    sizes = ", ".join(counted(count, name) for count, name in counts if count)
    snapshots = counted(len(study.years[0][0].snapshots), "snapshot")
    time = f"{snapshots} in {counted(len(converted.draft.members('period')), 'period')}"
    why = ", since commitment and delays are not cut" * needs_one_period(study.years[0][0])
    return f"PyPSA network: {sizes}.\nThe {'first ' * study.has_periods}year has {time}{why}."
