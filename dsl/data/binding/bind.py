"""Bind a case's tables, under the overlays of one year, to what the specs declare."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import Fault, InputError, Place
from ...language.formulation import HOUR, PERIOD, TIME_SETS, Parameter
from ..dataset import Bools, Dataset
from ..overlays import Given, Overlay
from ..tables.folder import Findings
from ..tables.table import shown
from .hours import Hours, count_steps
from .layouts import read_own_table, whole_series
from .missing import Gaps
from .periods import LENGTH, STEP_LENGTH, WEIGHT, builtin_maps, positions_of
from .scale import scaled
from .source import Source
from .timing import Timing, Timings, cut_into_weeks
from .values import Positions, blank, finish, is_blank, parse_value

Array = NDArray[Any]
NO_HOURS = Hours("", (), ())


@dataclass
class Memory:
    """What the years of a case share, so that nothing is worked out or held twice."""

    timings: Timings = field(default_factory=Timings)
    values: dict[object, tuple[Array, list[Fault]]] = field(default_factory=dict)
    tables: dict[Path, dict[object, Array]] = field(default_factory=dict)  # by folder


class Binding:
    """What is at fault is left out of `positions` or `values`, and so raises no further fault."""

    def __init__(
        self, sources: Sequence[Source], overlays: Sequence[Overlay], memory: Memory
    ) -> None:
        """Later sources and overlays override earlier ones. The first are the case's own."""
        self.formulation = sources[0].formulation
        self.sources = sources
        self.overlays = overlays
        self.memory = memory
        self.findings = Findings()
        self.singles = {name: one for layer in overlays for name, one in layer.parameters.items()}
        faulty = {base for source in sources for base in source.faulty_sets}
        self.positions = {
            base: members
            for source in sources
            for base, members in source.members.items()
            if base not in faulty
        }
        self.timing: Timing | None = None
        self._weeks: Array | None = None  # their lengths, in a year with no table of periods

    def read(self) -> dict[str, Array]:
        with self.findings.gather():
            self.read_time()
        values = {}
        for name, parameter in self.formulation.parameters.items():
            with self.findings.gather():
                if not parameter.builtin and (found := self.value(parameter)) is not None:
                    values[name] = found
        return values

    def dataset(self, single_values: Place, settled: Mapping[str, Array]) -> Dataset:
        """The year's data, whole only if nothing is at fault. What is `settled` stands as it is."""
        values = self.read() | dict(settled)
        steps = self.timing.steps if self.timing else ()
        members = {base: tuple(positions) for base, positions in self.positions.items()}
        values |= builtin_maps(steps) | positions_of(self.formulation, members, steps)
        dataset = Dataset(members, values, steps)
        is_complete = not self.all_findings().errors
        gaps = Gaps(self.formulation, dataset, self.sources, self.timing, single_values)
        self.findings.errors += gaps.faults(is_complete)
        return dataset

    def all_findings(self) -> Findings:
        """With those of the folders."""
        parts = [*(source.findings for source in self.sources), self.findings]
        return Findings(
            [error for part in parts for error in part.errors],
            [notice for part in parts for notice in part.notices],
        )

    def value(self, parameter: Parameter) -> Array | None:
        """A parameter as a Dataset holds it, or None if what it rests on is at fault."""
        name, bases = parameter.name, [base for base in (*parameter.over, parameter.to) if base]
        if any(base not in self.positions for base in bases):
            return None
        if any(name in source.faulty_tables for source in self.sources):
            return None
        shape = tuple(len(self.positions[base]) for base in parameter.over)
        factors = tuple(layer.scale[name] for layer in self.overlays if name in layer.scale)
        key = name, shape, self.singles.get(name), factors, self._origin(parameter)
        if key not in self.memory.values:
            notices: list[Fault] = []
            values = finish(self._gather(parameter, notices), parameter)
            if factors:
                values = scaled(values, parameter, factors, self.positions)
            self.memory.values[key] = np.broadcast_to(values, shape), notices
        values, notices = self.memory.values[key]
        self.findings.notices += notices
        return values

    def _origin(self, parameter: Parameter) -> object:
        """Equal for two years whose tables give the parameter alike."""
        bases = (*parameter.over, parameter.to)
        giving = [source for source in self.sources if source.tables_of(parameter)]
        origin: list[object] = [source.path for source in giving]
        if PERIOD in bases:
            home = self._periods_source()
            origin.append(home.path if home else self._weeks is not None and self._weeks.tobytes())
        if HOUR in bases:
            origin += [id(self._positions_in(source)[HOUR]) for source in giving]
        if parameter.to == HOUR:
            origin.append(id(self.positions[HOUR]))
        return tuple(origin)

    def read_time(self) -> None:
        parameters = self.formulation.parameters
        step_length = float(self._gather(parameters[STEP_LENGTH], []))
        if any(PERIOD in source.faulty_sets for source in self.sources):
            return
        if home := self._periods_source():
            lengths = self.value(parameters[LENGTH])
            if lengths is None or np.isnan(lengths).any():
                return
            steps = count_steps(home.set_tables[PERIOD].table, lengths, step_length)
        else:
            self._weeks = cut_into_weeks(self.sources, step_length, self.findings)
            self.positions[PERIOD] = {str(week + 1): week for week in range(len(self._weeks))}
            steps = tuple(round(length / step_length) for length in self._weeks)
        self.timing = self.memory.timings.of(self.sources, steps, step_length, self.findings)
        self.positions[HOUR] = self.timing.hours.positions

    def _periods_source(self) -> Source | None:
        return next((one for one in reversed(self.sources) if PERIOD in one.set_tables), None)

    def _positions_in(self, source: Source) -> Positions:
        """The members, with the hours as this folder labels them."""
        if self.timing is None:
            return self.positions
        return {**self.positions, HOUR: self.timing.hours_of[source.path].positions}

    def _gather(self, parameter: Parameter, notices: list[Fault]) -> Array:
        """Each source fills the blanks of the one before: table, column, case.yaml, default."""
        name = parameter.name
        if self._weeks is not None and name in (LENGTH, WEIGHT):
            return self._weeks
        found = [self._from_own_tables(parameter)]
        for axis, base in enumerate(parameter.over):
            shape = [-1 if other == axis else 1 for other in range(len(parameter.over))]
            column, overlaid = self._from_columns(parameter, base)
            if column is not None:
                found.append(column.reshape(shape))
            for source, filled in overlaid:
                if (filled.reshape(shape) & ~is_blank(found[0])).any():
                    message = (
                        f"the table '{name}' outranks this column, which fills only its blank "
                        f"cells. To replace them, put a {name}.csv here."
                    )
                    notices.append(source.set_tables[base].table.fault(message))
        single = self.singles.get(name)
        values = self._fallback(parameter, single)
        for cells in reversed(found):
            values = np.where(is_blank(cells), values, cells)
        if single and single.text and not all(is_blank(cells).all() for cells in found):
            message = f"the tables give '{name}' too, so this value fills only their blank cells."
            notices.append(Fault(message, single.place))
        return values

    def _from_columns(
        self, parameter: Parameter, base: str
    ) -> tuple[Array | None, list[tuple[Source, Bools]]]:
        """The parameter's column in the tables of a set, and the cells that overlays fill."""
        sources = [self._periods_source()] if base == PERIOD else reversed(self.sources)
        values, overlaid = None, []
        for source in sources:
            table = source.set_tables.get(base) if source else None
            if source is None or table is None or table.column(parameter) is None:
                continue
            wanted = np.ones(len(table.members), bool)
            if values is not None and parameter.to in TIME_SETS:
                wanted = is_blank(values)  # the others may name periods that have been replaced
            cells = table.read(parameter, self._positions_in(source), wanted)
            values = cells if values is None else np.where(is_blank(values), cells, values)
            if source.case and parameter.name not in source.own_tables:
                overlaid.append((source, ~is_blank(cells)))
        return values, overlaid

    def _from_own_tables(self, parameter: Parameter) -> Array:
        """A series replaces the one beneath it whole. Any other table overrides cell by cell."""
        values, is_open = blank(parameter), np.array(True)
        periods = self._periods_source() if PERIOD in (*parameter.over, parameter.to) else None
        is_found = False
        for source in reversed(self.sources):
            if (table := source.own_tables.get(parameter.name)) is not None:
                cells = self._own_table(source, parameter)
                given = whole_series(table, parameter, self.positions)
                if given is None:
                    given = self._cells_given(source, parameter, cells)
                cells, taken = self._fit_hours(source, parameter, cells, is_open & given)
                values, is_open = np.where(taken, cells, values), is_open & ~taken
                is_found = True
            if source is periods and is_found:  # those beneath are for other periods
                break
        return values

    def _own_table(self, source: Source, parameter: Parameter) -> Array:
        bases = (*parameter.over, parameter.to)
        hours = self.timing.hours_of[source.path] if self.timing else None
        key = (
            parameter.name,
            id(hours) if HOUR in bases else 0,
            tuple(self.positions[PERIOD]) if PERIOD in bases else (),
        )
        read = self.memory.tables.setdefault(source.path, {})
        if key not in read:
            table, positions = source.own_tables[parameter.name], self._positions_in(source)
            read[key] = read_own_table(
                table, parameter, positions, hours or NO_HOURS, source.findings
            )
        return read[key]

    def _cells_given(self, source: Source, parameter: Parameter, cells: Array) -> Bools:
        """An hour that a long table lists is given, even if blank, as it is in a wide one."""
        table = source.own_tables[parameter.name]
        column = table.find(parameter.name)
        if not source.case or not self.timing or column is None or table.find(HOUR) is None:
            return ~is_blank(cells)
        marked = replace(table, cells=table.cells.copy())
        marked.cells[:, column] = "1"
        hours, positions = self.timing.hours_of[source.path], self._positions_in(source)
        flag = replace(parameter, type="flag")
        return ~is_blank(read_own_table(marked, flag, positions, hours, Findings()))

    def _fit_hours(
        self, source: Source, parameter: Parameter, cells: Array, taken: Bools
    ) -> tuple[Array, Bools]:
        """Of a table for a year of another length, only what is constant can be used."""
        axes = tuple(axis for axis, base in enumerate(parameter.over) if base == HOUR)
        if not axes or cells.shape[axes[0]] in (1, count := len(self.positions[HOUR])):
            return cells, taken
        first = cells[tuple(slice(1 if axis in axes else None) for axis in range(cells.ndim))]
        same = (cells == first) | (is_blank(cells) & is_blank(first))
        taken = np.broadcast_to(taken, np.broadcast_shapes(taken.shape, first.shape))
        taken = np.asarray(taken.any(axes, keepdims=True))
        left = taken & ~same.all(axes, keepdims=True)
        if left.any():
            named = [
                f" for {base} {shown(list(self.positions[base])[position])}"
                for base, position in zip(parameter.over, np.argwhere(left)[0], strict=True)
                if base != HOUR
            ]
            folder = next(
                one for one in reversed(self.sources) if one.hours or PERIOD in one.members
            )
            message = (
                f"{parameter.name}{''.join(named)} has {cells.shape[axes[0]]:,} hours here, and "
                f"the year in {folder.path} has {count:,}. Give it there too."
            )
            raise InputError(source.own_tables[parameter.name].fault(message))
        return first, taken

    def _fallback(self, parameter: Parameter, single: Given | None) -> Array:
        default = parameter.default
        text, place = (single.text, single.place) if single else ("", parameter.place)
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
