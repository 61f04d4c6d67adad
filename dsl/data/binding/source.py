"""One folder of tables, the case's own or an overlay's, read against the specs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...language.formulation import HOUR, PERIOD, BaseSet, Formulation, Parameter
from ..dataset import Bools, Ints
from ..tables.folder import Findings, TableFolder
from ..tables.table import Table, fold, resembled, shown
from .hours import Hours, read_hours
from .layouts import has_own_table, is_wide, row_set
from .values import Positions, blank, is_required, no_member, read_column


@dataclass(frozen=True)
class SetTable:
    table: Table
    key: int  # the column that names the members
    members: Mapping[str, int]  # all those of the set
    rows: Ints  # the member of each row

    def column(self, parameter: Parameter) -> int | None:
        column = self.table.find(parameter.name)
        return None if column == self.key else column

    def read(self, parameter: Parameter, positions: Positions, wanted: Bools) -> NDArray[Any]:
        """A value for each member of the set. Only the cells of the wanted members are read."""
        table, column = self.table, self.column(parameter)
        values = np.broadcast_to(blank(parameter), len(self.members)).copy()
        kept = wanted[self.rows]
        if not kept.all():
            table = replace(table, cells=table.cells[kept], lines=table.lines[kept])
        if column is not None:
            values[self.rows[kept]] = read_column(table, column, parameter, positions)
        return values


class Source:
    """An overlay's source has the `case` whose members it names. Periods are its own."""

    def __init__(self, path: Path, formulation: Formulation, case: "Source | None" = None) -> None:
        self.path = path
        self.formulation = formulation
        self.case = case
        self.findings = Findings()
        self.folder = TableFolder(path, self.findings)
        self.members: dict[str, Mapping[str, int]] = {}
        self.set_tables: dict[str, SetTable] = {}
        self.own_tables: dict[str, Table] = {}
        self.faulty_sets: set[str] = set()
        self.faulty_tables: set[str] = set()
        for base in formulation.base_sets.values():
            if base.name != HOUR:
                self.faulty_sets.add(base.name)
                with self.findings.gather():
                    self._read_set(base)
                    self.faulty_sets.remove(base.name)
        for name, parameter in formulation.parameters.items():
            if has_own_table(parameter):
                self.faulty_tables.add(name)
                with self.findings.gather():
                    if (table := self.folder.read(name, row_set(parameter))) is not None:
                        self.own_tables[name] = table
                    self.faulty_tables.remove(name)

    @cached_property
    def hourly_table(self) -> Table | None:
        """The table that labels the hours: the first with a row for each."""
        hourly = [
            (not is_required(parameter), table)
            for name, table in self.own_tables.items()
            if HOUR in (parameter := self.formulation.parameters[name]).over
            and (parameter.over == (HOUR,) or is_wide(table, parameter))
        ]
        return min(hourly, key=lambda pair: pair[0])[1] if hourly else None

    @cached_property
    def hours(self) -> Hours | None:
        """In the order of the rows."""
        return None if self.hourly_table is None else read_hours(self.hourly_table)

    def tables_of(self, parameter: Parameter) -> list[Table]:
        """Those that give it: its own, and those of its sets that have its column."""
        own = self.own_tables.get(parameter.name)
        sets = (self.set_tables[base] for base in parameter.over if base in self.set_tables)
        columns = [one.table for one in sets if one.column(parameter) is not None]
        return columns if own is None else [own, *columns]

    def check_names(self) -> None:
        """What is misspelt must not pass for what is absent."""
        formulation, idle = self.formulation, self.formulation.idle_parameters
        wanted = [base.table for base in formulation.base_sets.values() if base.name != HOUR]
        wanted += [name for name, one in formulation.parameters.items() if has_own_table(one)]
        idle_sets = {base for parameter in idle.values() for base in parameter.over}
        self.folder.report_strays(wanted, idle, idle_sets - set(formulation.base_sets))
        for base in self.set_tables:
            self._check_columns(base)

    def _parameters_over(self, base: str) -> list[str]:
        parameters = self.formulation.parameters
        return [name for name, one in parameters.items() if base in one.over and not one.builtin]

    def _read_set(self, base: BaseSet) -> None:
        case = None if base.name == PERIOD else self.case
        if not case and (base.members or base.texts):
            self.members[base.name] = {x: row for row, x in enumerate(self._listed(base))}
            case = self
        table = self.folder.read(base.table, base.name)
        if table is None:
            if case or base.name == PERIOD:
                return
            if not base.optional:
                message = f"there is no {base.table}.csv. It needs a row for each {base.name}."
                raise InputError(self.folder.fault(message))
            self.members[base.name] = {}
            return
        key = table.find(base.name)
        if key is None:
            key = 0
            if fold(table.header[0]) in map(fold, self._parameters_over(base.name)):
                message = f"there is no column '{base.name}' with the name of each {base.name}."
                raise InputError(table.fault(message))
        if not len(table) and not base.optional and not case:
            raise InputError(table.fault(f"the table has no rows. Give at least one {base.name}."))
        names = _member_names(table, key, base.name)
        members: Mapping[str, int]
        if not case:
            members = self.members[base.name] = {name: row for row, name in enumerate(names)}
        elif base.name in case.members:
            members = case.members[base.name]
            if faults := table.row_faults(
                [row for row, name in enumerate(names) if name not in members],
                lambda row: (
                    f"this row is for {shown(names[row])}, "
                    + no_member(names[row], base.name, case.members)
                ),
            ):
                raise InputError(*faults)
        else:
            return
        rows = np.array([members[name] for name in names], np.int64)
        self.set_tables[base.name] = SetTable(table, key, members, rows)

    def _listed(self, base: BaseSet) -> Iterable[str]:
        """The members of a set that has them from the spec, or from a column of texts."""
        if not base.texts:
            return base.members
        parameter = self.formulation.parameters[base.texts]
        home = self.set_tables.get(parameter.over[0])
        if home is None:
            return ()
        cells = home.read(parameter, self.members, np.ones(len(home.members), bool))
        texts = (cell or parameter.default for cell in cells.tolist())
        return dict.fromkeys(str(text) for text in texts if text)

    def _check_columns(self, base: str) -> None:
        table, key = self.set_tables[base].table, self.set_tables[base].key
        parameters = self._parameters_over(base)
        headers = {fold(name) for name in table.header}
        absent = [name for name in parameters if fold(name) not in headers]
        idle = (one.name for one in self.formulation.idle_parameters.values() if base in one.over)
        known = {fold(name) for name in (*parameters, *idle)}
        if self.case and base in self.case.set_tables:  # whose columns have had their say
            known |= {fold(name) for name in self.case.set_tables[base].table.header if name}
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


def _member_names(table: Table, key: int, base: str) -> list[str]:
    names = table.texts(key)
    first: dict[str, int] = {}
    faults = table.row_faults(
        [row for row, name in enumerate(names) if not name],
        lambda row: f"this {base} has no name.",
    ) + table.row_faults(
        [row for row, name in enumerate(names) if name and first.setdefault(name, row) != row],
        lambda row: (
            f"the {base} {shown(names[row])} is also on line "
            f"{table.lines[first[names[row]]]}. Give each its own name."
        ),
    )
    if faults:
        raise InputError(*faults)
    return names
