"""Sorts a sample's rows into its periods' pattern, and what each adds to its year's master."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..data.dataset import Bools, Ints
from ..errors import Fault, InputError
from ..language.formulation import Constraint, Cost
from .columns import ABSENT, MasterColumns, PeriodColumns, span_of
from .instances import Instances
from .periods import Pattern, Tier
from .program import Span
from .sample import Item, Sample, key
from .vectors import Matrices, Vectors


def check_terms(item: Item, sample: Sample, absent: Bools) -> None:
    """`absent` marks the cells that are no columns."""
    terms = sample.terms[key(item)]
    if absent[terms.cells].any():
        problem = "uses a variable outside its set. Narrow its `for` or add a `where`."
    elif not (terms.coefficients.are_finite() and terms.constants.are_finite()):
        problem = "comes to a number that is blank or infinite. Check the data that it reads."
    else:
        return
    raise InputError(Fault(f"'{item.name}' {problem}", item.place))


class SortedSample:
    """A row with an index of time that reads its period's columns is the pattern's.

    The others, costs too, are the master's: `shares` and `direct` are their terms on the period's
    columns and on the master's, and `spans` says which item each is of. The pattern links to the
    cells `read` among the master's.
    """

    def __init__(
        self, items: Sequence[Item], sample: Sample, instances: Instances, columns: PeriodColumns
    ) -> None:
        self.instances, self.columns = instances, columns
        self._items, self._sample = items, sample
        own_column = self._own_columns()
        self._slots = np.flatnonzero(self._is_the_masters())
        slot = np.zeros(sample.width, dtype=np.int64)
        slot[self._slots] = np.arange(len(self._slots))

        parts, count = [sample.terms[key(item)] for item in items], len(instances)
        starts = np.cumsum([0, *(len(part.positions) for part in parts)])
        nothing = np.empty(0, dtype=np.int64)
        rows = np.concatenate(
            [nothing, *(p.rows + at for p, at in zip(parts, starts, strict=False))]
        )
        cells = np.concatenate([nothing, *(part.cells for part in parts)])
        coefficients = Vectors.joined([part.coefficients for part in parts], count)
        constants = Vectors.joined([part.constants for part in parts], count)

        def matrices(taken: Bools, numbers: Ints, width: int) -> Matrices:
            at = np.flatnonzero(taken)
            shape = (int(starts[-1]), width)
            return Matrices.of_terms(rows[at], numbers[cells[at]], coefficients.taken(at), shape)

        is_own = own_column[cells] != ABSENT
        own = matrices(is_own, own_column, columns.count)
        link = matrices(~is_own, slot, len(self._slots))
        local, costs, spans = self._sort(starts, own.filled)
        self.shares, self.direct = own.rows(~local), link.rows(~local)
        self.constants = constants.taken(np.flatnonzero(~local))
        spent, reads = own.rows(costs), link.rows(local)
        self.read, renumbered = np.unique(reads.columns, return_inverse=True)
        self.is_cost = costs[~local]
        senses = np.repeat([getattr(item, "sense", "") for item in items], np.diff(starts))[local]
        tiers = [Tier.of(getattr(item, "hint", None)) for item in items]
        self.pattern = Pattern(
            own=own.rows(local),
            link=replace(reads, columns=renumbered.astype(np.int32), width=len(self.read)),
            constants=constants.taken(np.flatnonzero(local)),
            floored=np.isin(senses, [">=", "=="]),
            capped=np.isin(senses, ["<=", "=="]),
            tiers=np.repeat(np.array(tiers, dtype=np.int8), np.diff(starts))[local],
            lower=columns.lower,
            upper=columns.upper,
            exists=columns.exists,
            cost=spent.entries.added_up(spent.columns, columns.count),
            integer=columns.integer,
            rows=spans,
            columns=columns.spans,
        )

    def master_columns(self, columns: MasterColumns) -> Ints:
        """The year's column for each of the master's cells, with a line for each period."""
        periods = self.instances.periods
        found = np.zeros((self.instances.each_year, self._sample.width), dtype=np.int64)
        for name, (cells, positions) in self._sample.cells.items():
            if name in columns.spans:
                found[:, cells] = columns.numbers(name, positions)
                if (axis := columns.spans[name].time_axis) is not None:
                    for line, period in enumerate(periods):
                        moved = positions.copy()
                        moved[:, axis] = period
                        found[line, cells] = columns.numbers(name, moved)
        if (absent := (found == ABSENT).any(axis=0)).any():
            for item in self._items:
                check_terms(item, self._sample, absent)
        return found[:, self._slots]

    def _is_the_masters(self) -> Bools:
        found = np.zeros(self._sample.width, dtype=bool)
        for name, (cells, _) in self._sample.cells.items():
            found[cells] = name not in self.columns.spans
        return found

    def _own_columns(self) -> Ints:
        found = np.full(self._sample.width, ABSENT)
        for name, (cells, positions) in self._sample.cells.items():
            if span := self.columns.spans.get(name):
                found[cells] = self.columns.numbers(name, self._from_the_start(span, positions))
        absent = (found == ABSENT) & ~self._is_the_masters()
        for item in self._items:
            check_terms(item, self._sample, absent)
        return found

    def _from_the_start(self, span: Span, positions: Ints) -> Ints:
        first, positions = self.instances.periods[0], positions.copy()
        calendar = self.instances.years[0].calendar
        positions[:, span.time_axis] -= calendar.first[first] if span.hourly else first
        return positions

    def _sort(self, starts: Ints, reads_own: Bools) -> tuple[Bools, Bools, dict[str, Span]]:
        """Which rows are the pattern's, which are costs, and the names of the former."""
        local, costs = np.zeros((2, len(reads_own)), dtype=bool)
        spans: dict[str, Span] = {}
        self.spans: dict[str, Span] = {}
        for item, start, stop in zip(self._items, starts, starts[1:], strict=False):
            over = item.over if isinstance(item, Constraint) else ()
            span = span_of(0, self._sample.terms[key(item)].positions, over)
            costs[start:stop] = isinstance(item, Cost)
            before, positions = int(local.sum()), span.positions
            if isinstance(item, Constraint) and span.time_axis is not None:
                local[start:stop] = reads_own[start:stop]
                positions = self._from_the_start(span, positions)
                spans[item.name] = span_of(before, positions[local[start:stop]], over, item.hint)
            others = positions[~local[start:stop]]
            self.spans[key(item)] = replace(span, start=int(start) - before, positions=others)
        return local, costs, spans
