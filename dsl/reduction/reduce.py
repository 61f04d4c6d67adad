"""Write a case that has a few representative periods in place of all of another's."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..data.case import LoadedCase, load_case, load_specs
from ..data.overlays import STAGE_MARK
from ..data.save import Columns, save_case
from ..data.settings import Overrides, Settings, read_settings
from ..data.tables.folder import Findings, TableFolder, find_folder
from ..errors import Fault, InputError
from ..files import check_folder
from ..language.formulation import TIME_SETS, Formulation, Parameter
from .folders import Folders, Layer, Reduced
from .period_tables import CALENDAR, CALENDAR_TABLE, REPRESENTED_BY
from .settings import carry_settings
from .stack import Stacks

OVERLAID = ("tables", "stages", "futures")


@dataclass(frozen=True)
class Reduction:
    folders: Mapping[str, Reduced]  # by path in the new case, whose own is ""
    notices: tuple[Fault, ...]


def reduce_case(
    source: Path,
    folder: Path,
    count: int,
    hours: float | None = None,
    scenario: str | None = None,
    overrides: Overrides | None = None,
    futures: str | None = None,
) -> Reduction:
    """Write `source`, with `count` periods of `hours` each, into a new or empty folder."""
    check_folder(folder)
    case = load_case(source, scenario, overrides, futures=futures)
    settings = read_settings(source, scenario, overrides or {})
    for overlay in settings.futures.values():
        if (given := overlay.keys.get("tables")) and STAGE_MARK in given.text:
            message = "reduce does not take a future with a folder for each stage. Use --periods."
            raise InputError(Fault(message, given.place))
    others = case.scenarios if scenario is None else ()
    scenarios = [read_settings(source, name, {}) for name in others]
    for one in scenarios:
        _find_folders(one, settings)
    singles = {
        name
        for one in (settings, *scenarios)
        for overlay in one.all_overlays
        for name in overlay.parameters
    }
    formulations = [case.formulation, *(load_specs(case.folder, name) for name in others)]
    stacks = Stacks(
        case.folder, case.formulation, _declared_parameters(case, formulations), singles
    )

    suffix = f", reduced to {count} period{'s' * (count > 1)}"
    content, specs = carry_settings(settings, case, folder, suffix)
    folders = Folders(case.folder, stacks, count, hours)
    folders.reduce_own(content)
    content = _redirected(content, folders)
    notices = _align_calendars(folders.reduced, formulations)

    tables: dict[str, Columns] = {}
    files: dict[str, bytes] = {}
    for path, reduced in folders.reduced.items():
        prefix = f"{path}/" if path else ""
        tables |= {prefix + name: columns for name, columns in reduced.tables.items()}
        files |= {prefix + name: data for name, data in reduced.copies().items()}
    del files[settings.file.name]
    save_case(folder, content, tables, files | specs)
    return Reduction(folders.reduced, (*case.notices, *notices))


def _find_folders(scenario: Settings, chosen: Settings) -> None:
    """Those that the scenario names itself. Loading the case has found the others."""
    known = {overlay.place for overlay in chosen.all_overlays}
    for overlay in scenario.all_overlays:
        if overlay.place not in known and "tables" in overlay.keys:
            find_folder(scenario.file.parent, overlay.keys["tables"], "")


def _redirected(content: Layer, folders: Folders) -> Layer:
    """A scenario gets stages or futures of its own where its tables make them differ."""
    new = content | {key: value for key, value in folders.redirect(content).items() if value}
    for name, scenario in content.get("scenarios", {}).items():
        parameters = content.get("parameters", {}) | scenario.get("parameters", {})
        keys = folders.redirect(content | scenario | {"parameters": parameters})
        own = {key: keys[key] for key in OVERLAID if (keys[key] or None) != new.get(key)}
        kept = {key: value for key, value in scenario.items() if key not in OVERLAID}
        new["scenarios"] = new["scenarios"] | {name: kept | own}
    return new


def _align_calendars(
    reduced: Mapping[str, Reduced], formulations: Iterable[Formulation]
) -> list[Fault]:
    """All years share the calendar's members, so years of unlike periods can have none."""
    calendars = {
        path: tuple(map(str, one.tables[CALENDAR_TABLE][CALENDAR]))
        for path, one in reduced.items()
        if one.choice
    }
    if len(set(calendars.values())) == 1:
        # An overlay adds no members, so the case names them even if it has no hours of its own.
        reduced[""].tables.setdefault(CALENDAR_TABLE, {CALENDAR: next(iter(calendars.values()))})
        return []
    sources = (TableFolder(one.source, Findings()) for one in reduced.values() if one.source)
    reason = "The years' periods differ in number or name"
    if any(CALENDAR in one.base_sets for one in formulations) or any(
        folder.files(CALENDAR_TABLE) for folder in sources
    ):
        raise InputError(
            f"{reason}, so they cannot share the calendar that long_duration_storage reads. "
            "Name their periods alike, and keep whole weeks if some years have a leap day."
        )
    for path in calendars:
        del reduced[path].tables[CALENDAR_TABLE]
    return [Fault(f"{reason}, so no calendar is written. long_duration_storage would need one.")]


def _declared_parameters(case: LoadedCase, formulations: Iterable[Formulation]) -> list[Parameter]:
    """Whatever a table may hold, under any scenario and with any family on."""
    declared: dict[str, Parameter] = {}
    for formulation in formulations:
        for name, parameter in {**formulation.idle_parameters, **formulation.parameters}.items():
            declared.setdefault(name, parameter)
    parameters = [parameter for parameter in declared.values() if not parameter.builtin]
    _refuse_pointers(case, parameters)
    return parameters


def _refuse_pointers(case: LoadedCase, parameters: Iterable[Parameter]) -> None:
    years = [year.dataset.values for year in case.horizon.years]
    faults = [
        Fault(
            f"'{one.name}' points to a member of '{one.to}' that may be left out. Switch "
            f"off the family '{one.family}', and set it anew in the reduced case.",
            one.place,
        )
        for one in parameters
        if one.to in TIME_SETS
        and one.name != REPRESENTED_BY
        and any(one.name in values and (values[one.name] >= 0).any() for values in years)
    ]
    if faults:
        raise InputError(*faults)
