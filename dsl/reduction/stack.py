"""The tables over time of one year, as a case's folder and the overlays upon it give them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..data.binding.bind import Binding, Memory
from ..data.binding.hours import Hours
from ..data.binding.layouts import has_own_table, row_set
from ..data.binding.periods import LENGTH, STEP_LENGTH, WEIGHT
from ..data.binding.source import Source
from ..data.dataset import Dataset
from ..data.overlays import Overlay
from ..data.tables.folder import Findings, TableFolder
from ..data.tables.table import Table
from ..errors import InputError
from ..language.formulation import HOUR, PERIOD, Formulation, Parameter, varies_in_time
from .period_tables import CALENDAR, CALENDAR_TABLE
from .series import Series, overlaid, read_series


@dataclass(frozen=True)
class Stack:
    time: Dataset  # the periods and hours, their weights and the step's length
    hours: Mapping[Path, Hours]  # as each folder labels them
    series: Mapping[str, Series]
    periods: Table | None
    calendar: Table | None
    period_tables: Mapping[str, Table]  # of parameters over the periods


class Stacks:
    """Reads the stacks of one case. `parameters` are all that any of its scenarios may read."""

    def __init__(
        self,
        case: Path,
        formulation: Formulation,
        parameters: Sequence[Parameter],
        singles: Collection[str],
    ) -> None:
        self.formulation = formulation
        self.parameters = parameters
        self.singles = singles  # the parameters to which case.yaml gives a value anywhere
        self.periods_table = formulation.base_sets[PERIOD].table
        self._case = Source(case, formulation)

    def has_time(self, folder: Path) -> bool:
        """Whether a folder has a table that must be reduced."""
        tables = TableFolder(folder, Findings())
        own = [
            one.name for one in self.parameters if varies_in_time(one.over) and has_own_table(one)
        ]
        return any(map(tables.files, [self.periods_table, CALENDAR_TABLE, *own]))

    def read(self, folders: Sequence[Path], single_values: Overlay) -> Stack:
        """The case under these folders, each of which overrides those before it."""
        sources = [self._case, *(Source(one, self.formulation, self._case) for one in folders)]
        binding = Binding(sources, [single_values], Memory())
        binding.read_time()
        values = {
            name: binding.value(self.formulation.parameters[name]) for name in (WEIGHT, STEP_LENGTH)
        }
        binding.all_findings().raise_errors()
        if binding.timing is None:
            raise InputError(sources[-1].folder.fault(f"every period needs its '{LENGTH}'."))
        members = {base: tuple(binding.positions[base]) for base in (PERIOD, HOUR)}
        given = {name: value for name, value in values.items() if value is not None}
        timing, count = binding.timing, len(members[HOUR])

        layers: dict[str, list[Series]] = {}
        for source in sources:
            for name, series in self.series_in(source.path, timing.hours_of[source.path]).items():
                layers.setdefault(name, []).append(series)
        merged = {name: overlaid(found, count) for name, found in layers.items()}
        periods = [one.set_tables[PERIOD].table for one in sources if PERIOD in one.set_tables]
        calendars = [one.folder.read(CALENDAR_TABLE, CALENDAR) for one in reversed(sources)]
        return Stack(
            Dataset(members, given, timing.steps),
            timing.hours_of,
            {
                name: self.filled(one, sources)
                for name, one in merged.items()
                if folders or one.layout != "constant"
            },
            periods[-1] if periods else None,
            next((table for table in calendars if table is not None), None),
            self._period_tables(sources),
        )

    def filled(self, series: Series, sources: Sequence[Source] = ()) -> Series:
        """Blanks take the default, so that a series with gaps can be clustered and rescaled."""
        cells, parameter = series.cells, series.parameter
        if parameter.type != "number" or parameter.default is None:
            return series
        tables = (
            one.set_tables.get(base) for one in (self._case, *sources) for base in parameter.over
        )
        if series.name in self.singles or any(
            one and one.column(parameter) is not None for one in tables
        ):
            return series  # the blanks are for those values to fill
        return replace(series, cells=np.where(np.isnan(cells), float(parameter.default), cells))

    def series_in(self, folder: Path, hours: Hours) -> dict[str, Series]:
        tables, found = TableFolder(folder, Findings()), {}
        for parameter in self.parameters:
            with tables.findings.gather():
                table = tables.read(parameter.name, HOUR) if HOUR in parameter.over else None
                if table is None:
                    continue
                if parameter.over.count(HOUR) + parameter.over.count(PERIOD) > 1:
                    raise InputError(table.fault("a table over time twice cannot be reduced."))
                found[parameter.name] = read_series(table, parameter, hours)
        tables.findings.raise_errors()
        return found

    def _period_tables(self, sources: Sequence[Source]) -> dict[str, Table]:
        found: dict[str, Table] = {}
        for parameter in self.parameters:
            if PERIOD not in parameter.over or not has_own_table(parameter):
                continue
            for source in sources:
                if (table := source.folder.read(parameter.name, row_set(parameter))) is None:
                    continue
                if parameter.name in found and PERIOD not in source.set_tables:
                    message = (
                        f"this overrides {found[parameter.name].path} cell by cell, and the two "
                        "cannot be reduced. Give all its cells here, beside a table of periods."
                    )
                    raise InputError(table.fault(message))
                found[parameter.name] = table
        return found
