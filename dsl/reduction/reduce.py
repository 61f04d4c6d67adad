"""Write a case that has a few representative periods in place of all of another's."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ..data.case import LoadedCase, load_case, load_specs
from ..data.folder import Findings, TableFolder
from ..data.formats import MAX_BYTES
from ..data.hours import Hours, moment
from ..data.layouts import has_own_table, row_set
from ..data.save import Columns, save_case
from ..data.settings import Overrides, read_settings
from ..errors import Fault, InputError
from ..files import check_folder, read_bytes
from ..language.formulation import HOUR, PERIOD, TIME_SETS, Parameter
from .blocks import cut
from .choose import Accuracy, Choice, choose, measure, reduce_series
from .period_tables import (
    CALENDAR,
    CALENDAR_TABLE,
    REPRESENTED_BY,
    calendar_table,
    keep_chosen,
    periods_table,
)
from .series import Series, read_series
from .settings import carry_settings

MAX_BLOCKS = 5_000  # clustering holds the distance between every two


@dataclass(frozen=True)
class Reduction:
    choice: Choice
    accuracy: tuple[Accuracy, ...]
    notices: tuple[Fault, ...]


def reduce_case(
    source: Path,
    folder: Path,
    count: int,
    hours: float | None = None,
    scenario: str | None = None,
    overrides: Overrides | None = None,
) -> Reduction:
    """Write `source`, with `count` periods of `hours` each, into a new or empty folder."""
    check_folder(folder)
    case = load_case(source, scenario, overrides)
    blocks = cut(case.dataset, hours)
    if not 1 <= count <= len(blocks):
        raise InputError(f"--periods is {count}, but must be from 1 to the case's {len(blocks)}.")
    if len(blocks) > MAX_BLOCKS:
        raise InputError(
            f"There are {len(blocks):,} periods to choose from; the limit is {MAX_BLOCKS:,}. "
            "Make them longer with --hours."
        )
    parameters = _declared_parameters(case)
    tables = TableFolder(case.folder, Findings())
    series = _hourly_series(case, parameters, tables)
    choice = choose(series, blocks, count)

    written = _period_tables(case, parameters, tables, choice)
    labels = [case.dataset.members[HOUR][step] for step in choice.steps]
    accuracy = []
    for name, one in series.items():
        cells = reduce_series(one, choice)
        written[name] = one.table(labels, cells)
        if one.varying.size:
            accuracy.append(measure(one, cells, choice))

    settings = read_settings(source, scenario, overrides or {})
    suffix = f", reduced to {count} period{'s' * (count > 1)}"
    content, specs = carry_settings(settings, folder, suffix, with_scenarios=scenario is None)
    replaced = {settings.file, *(file for name in written for file in tables.files(name))}
    unchanged = {
        file.name: read_bytes(file, MAX_BYTES)
        for file in case.folder.iterdir()
        if file.is_file() and file not in replaced and not file.name.startswith((".", "~"))
    }
    save_case(folder, content, written, unchanged | specs)
    return Reduction(choice, tuple(accuracy), case.notices)


def _declared_parameters(case: LoadedCase) -> list[Parameter]:
    """Whatever a table may hold, under any scenario and with any family on."""
    others = (load_specs(case.folder, name) for name in case.scenarios if case.scenario is None)
    declared: dict[str, Parameter] = {}
    for formulation in (case.formulation, *others):
        for name, parameter in {**formulation.idle_parameters, **formulation.parameters}.items():
            declared.setdefault(name, parameter)
    parameters = [parameter for parameter in declared.values() if not parameter.builtin]
    _refuse_pointers(case, parameters)
    return parameters


def _refuse_pointers(case: LoadedCase, parameters: Iterable[Parameter]) -> None:
    values = case.dataset.values
    faults = [
        Fault(
            f"'{one.name}' points to a member of '{one.to}' that may be left out. Switch "
            f"off the family '{one.family}', and set it anew in the reduced case.",
            one.place,
        )
        for one in parameters
        if one.to in TIME_SETS
        and one.name != REPRESENTED_BY
        and one.name in values
        and (values[one.name] >= 0).any()
    ]
    if faults:
        raise InputError(*faults)


def _hourly_series(
    case: LoadedCase, parameters: Iterable[Parameter], tables: TableFolder
) -> dict[str, Series]:
    labels = case.dataset.members[HOUR]
    hours = Hours("the case", labels, tuple(map(moment, labels)))
    found = {}
    for parameter in parameters:
        with tables.findings.gather():
            table = tables.read(parameter.name, HOUR) if HOUR in parameter.over else None
            if table is None:
                continue
            if parameter.over.count(HOUR) + parameter.over.count(PERIOD) > 1:
                raise InputError(table.fault("a table over time twice cannot be reduced."))
            if series := read_series(table, parameter, hours):
                found[parameter.name] = series
    tables.findings.raise_errors()
    return found


def _period_tables(
    case: LoadedCase, parameters: list[Parameter], tables: TableFolder, choice: Choice
) -> dict[str, Columns]:
    name = case.formulation.base_sets[PERIOD].table
    periods, calendar = tables.read(name, PERIOD), tables.read(CALENDAR_TABLE, CALENDAR)
    written = {
        name: periods_table(periods, parameters, case.dataset, choice),
        CALENDAR_TABLE: calendar_table(calendar, parameters, case.dataset, choice),
    }
    for parameter in parameters:
        if PERIOD in parameter.over and has_own_table(parameter):
            table = tables.read(parameter.name, row_set(parameter))
            if table is not None:
                written[parameter.name] = keep_chosen(table, parameter, choice)
    return written
