"""Say where a value is missing that the specs need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ...errors import Fault, Place
from ...language.formulation import HOUR, Formulation, Parameter
from ..dataset import Bools, Dataset
from ..evaluating.evaluate import Evaluator
from ..evaluating.grids import compact
from ..tables.table import FAULTS_SHOWN, shown
from .layouts import has_own_table, is_wide, whole_series
from .source import SetTable, Source
from .timing import Timing
from .values import is_required


@dataclass(frozen=True)
class Gaps:
    """Finds the required values that one year lacks."""

    formulation: Formulation
    dataset: Dataset
    sources: Sequence[Source]
    timing: Timing | None
    single_values: Place  # where case.yaml has `parameters:`

    def faults(self, is_complete: bool) -> list[Fault]:
        """A subset may rest on data that is at fault, so it is asked only if `is_complete`."""
        faults = []
        for name, values in self.dataset.values.items():
            parameter = self.formulation.parameters[name]
            if parameter.builtin or not is_required(parameter):
                continue
            distinct = compact(values)
            if parameter.type == "number":
                missing = np.isnan(distinct)
            else:
                missing = distinct == (-1 if parameter.type == "map" else "")
            if parameter.needed_for and missing.any():
                missing = missing & (is_complete and self._needed(parameter))
            missing = np.broadcast_to(missing, values.shape)
            if compact(missing).any():
                faults += self._describe(parameter, missing)
        return faults + list(self._new_texts())

    def _new_texts(self) -> Iterator[Fault]:
        """A set of texts has those of the case's own table, so any other would escape it."""
        members, values = self.dataset.members, self.dataset.values
        for base in self.formulation.base_sets.values():
            if base.texts not in values or base.name not in members:
                continue
            parameter, known = self.formulation.parameters[base.texts], {"", *members[base.name]}
            texts = zip(members[parameter.over[0]], values[base.texts].tolist(), strict=True)
            if new := next(((one, text) for one, text in texts if text not in known), None):
                table = self.formulation.base_sets[parameter.over[0]].table
                message = (
                    f"{shown(new[0])} has the {base.texts} {shown(new[1])}, but the set "
                    f"'{base.name}' has only the texts in the case's own {table}.csv. Use it there."
                )
                given = [one for source in self.sources[1:] for one in source.tables_of(parameter)]
                yield given[-1].fault(message) if given else Fault(message, self.single_values)

    def _needed(self, parameter: Parameter) -> Bools:
        subset = self.formulation.subsets.get(parameter.needed_for)
        if subset is None:  # its family is off
            return np.array(False)
        axis = parameter.over.index(subset.over[0])
        shape = [-1 if other == axis else 1 for other in range(len(parameter.over))]
        return Evaluator(self.formulation, self.dataset).subset(subset.name).reshape(shape)

    def _describe(self, parameter: Parameter, missing: Bools) -> list[Fault]:
        name, over, case = parameter.name, parameter.over, self.sources[0]
        needs = f"the family '{parameter.family}' needs '{name}'"
        if parameter.unit:
            needs += f" ({parameter.unit})"
        if not over:
            return [Fault(f"{needs}. Give it under `parameters:`.", self.single_values)]
        if any(name in source.own_tables for source in self.sources):
            firsts = np.flatnonzero(missing.reshape(len(missing), -1).any(1))[:FAULTS_SHOWN]
            return [self._in_own_table(parameter, missing, first, needs) for first in firsts]
        homes = {
            base: source.set_tables[base]
            for source in self.sources
            for base in source.members
            if base in source.set_tables
        }
        for axis, base in enumerate(over):
            if base in homes and homes[base].column(parameter) is not None:
                others = tuple(other for other in range(len(over)) if other != axis)
                lacking = compress(self.dataset.members[base], np.ravel(missing.any(others)))
                return _in_column(homes[base], list(lacking), needs)
        if has_own_table(parameter):
            return [case.folder.fault(f"{needs}, but there is no {name}.csv.")]
        if over[0] in homes:
            return [homes[over[0]].table.fault(f"{needs}. Add a column of that name.")]
        table = self.formulation.base_sets[over[0]].table
        return [case.folder.fault(f"{needs}, as a column of {table}.csv.")]

    def _in_own_table(self, parameter: Parameter, missing: Bools, first: int, needs: str) -> Fault:
        over, members = parameter.over, self.dataset.members
        index = (first, *np.argwhere(missing[first])[0])
        named = [f"{base} '{members[base][at]}'" for base, at in zip(over, index, strict=True)]
        source = self._source_of(parameter, index, missing.shape)
        table = source.own_tables[parameter.name]
        if missing[first].all():
            return table.fault(f"{needs} for {named[0]}, and the table has none.")
        count = int(missing[first].sum())
        more = f" and {count - 1:,} more" if count > 1 else ""
        row = None
        if over[-1] == HOUR and is_wide(table, parameter) and self.timing:
            hours = self.timing.hours_of[source.path]
            if len(hours.labels) == missing.shape[-1]:
                row = int(hours.rows_in(table)[index[-1]])
        return table.fault(f"{needs} for {', '.join(named)}{more}.", row)

    def _source_of(
        self, parameter: Parameter, index: tuple[int, ...], shape: tuple[int, ...]
    ) -> Source:
        """The last folder whose table may have the gap."""
        having = [one for one in reversed(self.sources) if parameter.name in one.own_tables]
        members = {
            base: {one: at for at, one in enumerate(self.dataset.members[base])}
            for base in parameter.over
        }
        for source in having:
            series = whole_series(source.own_tables[parameter.name], parameter, members)
            if series is None or np.broadcast_to(series, shape)[index]:
                return source
        return having[0]


def _in_column(home: SetTable, lacking: list[str], needs: str) -> list[Fault]:
    """The table of a set that a spec lists has its rows in any order, and may lack some."""
    table, names = home.table, home.table.texts(home.key)
    faults = table.row_faults(
        np.flatnonzero(np.isin(names, lacking)),
        lambda row: f"{needs} for {shown(names[row])}, but the cell is empty.",
    )
    absent = sorted(set(lacking) - set(names))[:FAULTS_SHOWN]
    return faults + [table.fault(f"{needs} for {shown(name)}. Add its row.") for name in absent]
