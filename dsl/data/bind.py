"""Bind a case's tables to what the specs declare."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import Fault, InputError, did_you_mean
from ..language.formulation import HOUR, PERIOD, BaseSet, Formulation, Parameter
from .dataset import Bools, Dataset
from .evaluate import Evaluator
from .folder import Findings, TableFolder
from .hours import Hours, count_steps, put_in_order, read_hours, weeks_of_year
from .layouts import has_own_table, is_wide, read_own_table, row_set
from .periods import LENGTH, STEP_LENGTH, WEIGHT, builtin_maps
from .settings import Settings
from .table import FAULTS_SHOWN, Table, fold, resembled, shown
from .values import blank, finish, is_blank, parse_value, read_column


@dataclass(frozen=True)
class BoundData:
    dataset: Dataset
    notices: tuple[Fault, ...]
    files: tuple[Path, ...]


def bind(formulation: Formulation, settings: Settings) -> BoundData:
    """Read every set and parameter."""
    binding = _Binding(formulation, settings)
    binding.read()
    binding.check_names()
    return binding.finish()


def cell_faults(formulation: Formulation, settings: Settings) -> list[Fault]:
    """The faults in what is read, for a formulation that may not know every name of the case."""
    binding = _Binding(formulation, settings)
    binding.read()
    return binding.findings.errors


class _Binding:
    """What is at fault is left out of `positions` or `values`, and so raises no further fault."""

    def __init__(self, formulation: Formulation, settings: Settings) -> None:
        self.formulation = formulation
        self.settings = settings
        self.findings = Findings()
        self.folder = TableFolder(settings.file.parent, self.findings)
        self.parameters = {
            name: parameter
            for name, parameter in formulation.parameters.items()
            if not parameter.builtin
        }
        self.set_tables: dict[str, tuple[Table, int]] = {}  # each with its key column
        self.own_tables: dict[str, Table | None] = {}
        self.positions: dict[str, dict[str, int]] = {}
        self.values: dict[str, NDArray[Any]] = {}
        self.hours = Hours("", (), ())
        self.steps: tuple[int, ...] = ()

    def read(self) -> None:
        for base in self.formulation.base_sets.values():
            if base.name != HOUR:
                with self.findings.gather():
                    self._read_set(base)
        for name, parameter in self.parameters.items():
            if has_own_table(parameter):
                with self.findings.gather():
                    self.own_tables[name] = self.folder.read(name, row_set(parameter))
        with self.findings.gather():
            self._read_time()
        for parameter in self.parameters.values():
            if parameter.name not in self.values:
                with self.findings.gather():
                    self._read_parameter(parameter)

    def finish(self) -> BoundData:
        values = {
            name: np.broadcast_to(finish(array, self.parameters[name]), self._shape(name))
            for name, array in self.values.items()
        }
        members = {base: tuple(positions) for base, positions in self.positions.items()}
        dataset = Dataset(members, values | builtin_maps(self.steps), self.steps)
        self._check_required(dataset)
        self.findings.raise_errors()
        return BoundData(dataset, tuple(self.findings.notices), tuple(self.folder.files_read))

    def _shape(self, name: str) -> tuple[int, ...]:
        return tuple(len(self.positions[base]) for base in self.parameters[name].over)

    def check_names(self) -> None:
        """What is misspelt must not pass for what is absent."""
        idle = self.formulation.idle_parameters
        for name in self.settings.parameters:
            place = self.settings.places[f"parameters.{name}"]
            if name in idle and name not in self.parameters and not place.line:
                message = f"this has no effect while the family '{idle[name].family}' is off."
                self.findings.notices.append(Fault(message, place))
            if name not in self.parameters and name not in idle:
                hint = did_you_mean(name, [*self.parameters, *idle])
                self.findings.errors.append(Fault(f"unknown parameter '{name}'.{hint}", place))
        wanted = [base.table for base in self.formulation.base_sets.values() if base.name != HOUR]
        wanted += [name for name, parameter in self.parameters.items() if has_own_table(parameter)]
        idle_sets = {base for parameter in idle.values() for base in parameter.over}
        self.folder.report_strays(wanted, idle, idle_sets - set(self.formulation.base_sets))
        for base, (table, key) in self.set_tables.items():
            self._check_columns(table, key, self._parameters_over(base))

    def _parameters_over(self, base: str) -> list[str]:
        return [name for name, parameter in self.parameters.items() if base in parameter.over]

    def _read_set(self, base: BaseSet) -> None:
        table = self.folder.read(base.table, base.name)
        if table is None:
            if base.optional:
                self.positions[base.name] = {}
            elif base.name != PERIOD:
                message = f"there is no {base.table}.csv. It needs a row for each {base.name}."
                raise InputError(self.folder.fault(message))
            return
        key = table.find(base.name)
        if key is None:
            key = 0
            if fold(table.header[0]) in map(fold, self._parameters_over(base.name)):
                message = f"there is no column '{base.name}' with the name of each {base.name}."
                raise InputError(table.fault(message))

        names = table.texts(key)
        if not names and not base.optional:
            raise InputError(table.fault(f"the table has no rows. Give at least one {base.name}."))
        first: dict[str, int] = {}
        faults = table.row_faults(
            [row for row, name in enumerate(names) if not name],
            lambda row: f"this {base.name} has no name.",
        ) + table.row_faults(
            [row for row, name in enumerate(names) if name and first.setdefault(name, row) != row],
            lambda row: (
                f"the {base.name} {shown(names[row])} is also on line "
                f"{table.lines[first[names[row]]]}. Give each its own name."
            ),
        )
        if faults:
            raise InputError(*faults)
        self.positions[base.name] = first
        self.set_tables[base.name] = table, key

    def _check_columns(self, table: Table, key: int, parameters: list[str]) -> None:
        headers = {fold(name) for name in table.header}
        absent = [name for name in parameters if fold(name) not in headers]
        known = {fold(name) for name in (*parameters, *self.formulation.idle_parameters)}
        ignored = []
        for column, name in enumerate(table.header):
            if column == key or fold(name) in known:
                continue
            if meant := resembled(name, absent):
                message = f"unknown column {shown(name)}. Did you mean '{meant}'?"
                self.findings.errors.append(table.fault(message))
            elif not name and column > key and (table.cells[:, column] != "").any():
                message = f"column {column + 1} has values but no name."
                self.findings.errors.append(table.fault(message))
            else:
                ignored.append(shown(name))
        if ignored:
            message = f"no spec reads the column{'s' * (len(ignored) > 1)} {', '.join(ignored)}"
            self.findings.notices.append(table.fault(f"{message}; ignored."))

    def _read_time(self) -> None:
        """The periods say how many hours there are; the first hourly table labels them."""
        self._read_parameter(self.parameters[STEP_LENGTH])
        step_length = float(self.values[STEP_LENGTH])
        hourly = sorted(
            (one for one in self.parameters.values() if _has_row_per_hour(one, self.own_tables)),
            key=lambda one: not _is_required(one),
        )
        table = self.own_tables[hourly[0].name] if hourly else None
        hours = None if table is None else read_hours(table)
        periods = self.formulation.base_sets[PERIOD].table
        if self.folder.files(periods):
            if PERIOD not in self.positions:
                return
            self._read_parameter(self.parameters[LENGTH])
            lengths = np.broadcast_to(self.values[LENGTH], self._shape(LENGTH))
            if np.isnan(lengths).any():
                return
            steps = count_steps(self.set_tables[PERIOD][0], lengths, step_length)
        else:
            steps = self._cut_into_weeks(0 if table is None else len(table), step_length, periods)

        if table is None or hours is None:
            numbers = tuple(range(1, sum(steps) + 1))
            hours = Hours(f"{periods}.csv", tuple(map(str, numbers)), numbers)
        elif len(table) != sum(steps):
            each = f"{len(steps)} x {steps[0]} = " if len(set(steps)) == 1 else ""
            unit = "hours" if step_length == 1 else f"steps of {step_length:g} h"
            raise InputError(
                table.fault(
                    f"the table has {len(table)} rows, and the periods declare "
                    f"{each}{sum(steps)} {unit}. It needs a row for each."
                )
            )
        else:
            hours, notices = put_in_order(hours, table, steps, step_length)
            self.findings.notices.extend(notices)
        self.hours, self.steps = hours, steps
        self.positions[HOUR] = {label: position for position, label in enumerate(hours.labels)}

    def _cut_into_weeks(self, count: int, step_length: float, periods: str) -> tuple[int, ...]:
        steps = weeks_of_year(count, step_length)
        if steps is None:
            message = (
                f"there is no {periods}.csv, and {count * step_length:g} hours are not a year to "
                f"cut into weeks. Add it, with the columns {PERIOD}, {LENGTH} and {WEIGHT}."
            )
            raise InputError(self.folder.fault(message))
        self.positions[PERIOD] = {str(week + 1): week for week in range(len(steps))}
        lengths = np.array(steps, np.float64) * step_length
        self.values[LENGTH] = self.values[WEIGHT] = lengths
        message = (
            f"there is no {periods}.csv, so the {lengths.sum():g} hours are cut into "
            f"{len(steps)} weeks, the last of {lengths[-1]:g} hours."
        )
        self.findings.notices.append(self.folder.fault(message))
        return steps

    def _read_parameter(self, parameter: Parameter) -> None:
        """Each source fills the blanks of the one before: table, column, case.yaml, default."""
        name = parameter.name
        if any(base not in self.positions for base in (*parameter.over, parameter.to) if base):
            return
        if has_own_table(parameter) and name not in self.own_tables:
            return
        sources = []
        if (table := self.own_tables.get(name)) is not None:
            sources.append(
                read_own_table(table, parameter, self.positions, self.hours, self.findings)
            )
        for axis, base in enumerate(parameter.over):
            if found := self._column(parameter, base):
                shape = [-1 if other == axis else 1 for other in range(len(parameter.over))]
                sources.append(read_column(*found, parameter, self.positions).reshape(shape))
        values = self._fallback(parameter)
        for source in reversed(sources):
            values = np.where(is_blank(source), values, source)
        self.values[name] = values
        if self.settings.parameters.get(name) and not all(is_blank(one).all() for one in sources):
            message = f"the tables give '{name}' too, so this value fills only their blank cells."
            self.findings.notices.append(Fault(message, self.settings.places[f"parameters.{name}"]))

    def _column(self, parameter: Parameter, base: str) -> tuple[Table, int] | None:
        """The parameter's column in the table of one of its sets."""
        if base not in self.set_tables:
            return None
        table, key = self.set_tables[base]
        column = table.find(parameter.name)
        return None if column is None or column == key else (table, column)

    def _fallback(self, parameter: Parameter) -> NDArray[Any]:
        default = parameter.default
        text = self.settings.parameters.get(parameter.name, "")
        place = self.settings.places.get(f"parameters.{parameter.name}", parameter.place)
        if not text and isinstance(default, str):
            text = default
        if not text:
            return (
                blank(parameter) if default is None else np.array(default, blank(parameter).dtype)
            )
        try:
            return np.array(parse_value(text, parameter, self.positions), blank(parameter).dtype)
        except ValueError as error:
            raise InputError(Fault(f"{parameter.name} is {shown(text)}, {error}", place)) from None

    def _check_required(self, dataset: Dataset) -> None:
        is_complete = not self.findings.errors
        for name, values in self.values.items():
            parameter = self.parameters[name]
            if not _is_required(parameter):
                continue
            missing: Bools = np.broadcast_to(is_blank(values), self._shape(name))
            if parameter.needed_for and missing.any():
                if not is_complete:  # the subset may rest on data that is at fault
                    continue
                missing = missing & self._needed(parameter, dataset)
            if missing.any():
                self.findings.errors.extend(self._missing(parameter, missing, dataset))

    def _needed(self, parameter: Parameter, dataset: Dataset) -> Bools:
        subset = self.formulation.subsets.get(parameter.needed_for)
        if subset is None:  # its family is off
            return np.array(False)
        axis = parameter.over.index(subset.over[0])
        shape = [-1 if other == axis else 1 for other in range(len(parameter.over))]
        return Evaluator(self.formulation, dataset).subset(subset.name).reshape(shape)

    def _missing(self, parameter: Parameter, missing: Bools, dataset: Dataset) -> list[Fault]:
        name, over = parameter.name, parameter.over
        needs = f"the family '{parameter.family}' needs '{name}'"
        if parameter.unit:
            needs += f" ({parameter.unit})"
        if not over:
            return [
                Fault(f"{needs}. Give it under `parameters:`.", self.settings.places["parameters"])
            ]
        if (own := self.own_tables.get(name)) is not None:
            faults = []
            for first in np.flatnonzero(missing.reshape(len(missing), -1).any(1))[:FAULTS_SHOWN]:
                index = (first, *np.argwhere(missing[first])[0])
                named = [
                    f"{base} '{dataset.members[base][position]}'"
                    for base, position in zip(over, index, strict=True)
                ]
                count = int(missing[first].sum())
                if missing[first].all():
                    faults.append(own.fault(f"{needs} for {named[0]}, and the table has none."))
                    continue
                more = f" and {count - 1:,} more" if count > 1 else ""
                row = None
                if over[-1] == HOUR and is_wide(own, parameter):
                    row = int(self.hours.rows_in(own)[index[-1]])
                faults.append(own.fault(f"{needs} for {', '.join(named)}{more}.", row))
            return faults
        for axis, base in enumerate(over):
            if found := self._column(parameter, base):
                others = tuple(other for other in range(len(over)) if other != axis)
                members = dataset.members[base]
                return found[0].row_faults(
                    np.flatnonzero(missing.any(others)),
                    lambda row: f"{needs} for {shown(members[row])}, but the cell is empty.",  # noqa: B023
                )
        if has_own_table(parameter):
            return [self.folder.fault(f"{needs}, but there is no {name}.csv.")]
        if over[0] in self.set_tables:
            return [self.set_tables[over[0]][0].fault(f"{needs}. Add a column of that name.")]
        table = self.formulation.base_sets[over[0]].table
        return [self.folder.fault(f"{needs}, as a column of {table}.csv.")]


def _is_required(parameter: Parameter) -> bool:
    return parameter.default is None and not parameter.optional and parameter.type != "flag"


def _has_row_per_hour(parameter: Parameter, tables: Mapping[str, Table | None]) -> bool:
    table = tables.get(parameter.name)
    if table is None or HOUR not in parameter.over:
        return False
    return parameter.over == (HOUR,) or is_wide(table, parameter)
