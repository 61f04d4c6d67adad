"""Compiles the years of a case, with one model in Pyomo for each shape of period."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.common.gc_manager import PauseGC
from scipy.sparse import csr_array

from ..data.dataset import Dataset, Ints
from ..data.evaluating.evaluate import Evaluator
from ..language.formulation import Constraint, Formulation, varies_in_time
from .columns import ABSENT, MasterColumns, PeriodColumns, is_the_masters, span_of
from .hoist import hoist_yearly_data
from .instances import Instances
from .module import render_module
from .patterns import SortedSample, check_terms
from .program import PLANNING, Span
from .reach import Reach, Survey, survey
from .sample import Item, key, read_sample
from .year import YearModel, YearRows

_NO_PERIODS = np.empty(0, dtype=np.int64)
_COST = np.zeros(1, dtype=np.int64)  # the row of a year that all costs are added to


def compile_years(formulation: Formulation, datasets: Sequence[Dataset]) -> list[YearModel]:
    source = render_module(formulation)
    formulation = hoist_yearly_data(formulation)
    declared: list[Item] = [*formulation.constraints.values(), *formulation.costs.values()]
    items = [(item, survey(item, formulation)) for item in declared]
    years = [Evaluator(formulation, dataset) for dataset in datasets]
    compiled: dict[int, YearModel] = {}
    with PauseGC(), np.errstate(all="ignore"):
        for numbers in _kinds(years, [found for _, found in items]):
            kind = _Kind(source, items, [years[number] for number in numbers])
            compiled |= {number: kind.year(at) for at, number in enumerate(numbers)}
    return [compiled[number] for number in range(len(years))]


def _shaping(year: Evaluator, kind: str, name: str) -> tuple[NDArray[Any], tuple[str, ...]]:
    """Data that decides which rows and terms exist, and its sets."""
    formulation = year.formulation
    if kind == "set":
        return year.subset(name), formulation.subsets[name].over
    item = formulation.parameters.get(name) or formulation.expressions.get(name)
    if item is None or getattr(item, "has_variables", False):
        declared = formulation.variables.get(name) or formulation.expressions[name]
        return year.mask(declared), declared.over
    array = year.array(name)
    return (array != array if kind == "blanks" else array), item.over


def _alike(instances: Instances, found: Survey, in_time: bool) -> bool:
    for kind, name in found.shaped_by:
        over = _shaping(instances.years[0], kind, name)[1]
        if varies_in_time(over) == in_time:
            arrays = [_shaping(year, kind, name)[0] for year in instances.years]
            if not instances.agree(arrays, over):
                return False
    return True


def _kinds(years: Sequence[Evaluator], surveys: Sequence[Survey]) -> list[list[int]]:
    """Years of a kind have periods of the same lengths, and the same rows but for time."""
    everything = Survey(shaped_by={shape for found in surveys for shape in found.shaped_by})
    kinds: list[list[int]] = []
    for number, year in enumerate(years):
        for kind in kinds:
            first = years[kind[0]]
            pair = Instances([first, year], _NO_PERIODS)
            if first.dataset.steps == year.dataset.steps and _alike(pair, everything, False):
                kind.append(number)
                break
        else:
            kinds.append([number])
    return kinds


class _Kind:
    def __init__(
        self, source: str, items: Sequence[tuple[Item, Survey]], years: Sequence[Evaluator]
    ) -> None:
        self._source, self._years = source, years
        by_length = defaultdict(list)
        for period, steps in enumerate(years[0].dataset.steps):
            by_length[steps].append(period)
        groups = [Instances(years, np.array(periods)) for periods in by_length.values()]
        self._items = [
            (item, found)
            if found.reach is Reach.IRREGULAR or all(_alike(g, found, True) for g in groups)
            else (item, replace(found, reach=Reach.IRREGULAR))
            for item, found in items
        ]
        variables = years[0].formulation.variables.values()
        self._masters = [variable for variable in variables if is_the_masters(variable, years)]
        names = {variable.name for variable in self._masters}
        timed = [variable for variable in variables if variable.name not in names]
        timeless = Instances(years, _NO_PERIODS)
        self._timeless = self._sorted(timeless, PeriodColumns([], timeless), Reach.TIMELESS)
        self._groups = [self._sorted(g, PeriodColumns(timed, g), Reach.PERIOD) for g in groups]
        self._group_of = {
            int(period): (group, line)
            for group in self._groups
            for line, period in enumerate(group.instances.periods)
        }

    def _reaching(self, *reaches: Reach) -> list[tuple[Item, Survey]]:
        return [(item, found) for item, found in self._items if found.reach in reaches]

    def _sorted(self, instances: Instances, columns: PeriodColumns, reach: Reach) -> SortedSample:
        items = self._reaching(reach, Reach.YEAR)
        sample = read_sample(self._source, items, instances)
        return SortedSample([item for item, _ in items], sample, instances, columns)

    def year(self, number: int) -> YearModel:
        year = self._years[number]
        columns = MasterColumns(self._masters, year)
        rows = YearRows(columns)
        yearly = self._add_timeless(rows, number, columns)
        linked = {id(group): group.master_columns(columns) for group in self._groups}
        for period, first_hour in enumerate(year.calendar.first.tolist()):
            group, line = self._group_of[period]
            instance, reads = number * group.instances.each_year + line, linked[id(group)][line]
            rows.add_period(first_hour, group.pattern, instance, reads[group.read])
            yearly.add_period(rows, group, instance, reads, period, first_hour)
        self._add_irregular(rows, year, columns)
        return rows.split()

    def _add_timeless(self, rows: YearRows, number: int, columns: MasterColumns) -> "_Yearly":
        sample, numbers = self._timeless, {}
        for item, _ in self._reaching(Reach.TIMELESS, Reach.YEAR):
            numbers[key(item)] = _add_rows(rows, item, sample.spans[key(item)])
        targets = np.concatenate([_NO_PERIODS, *numbers.values()])
        terms, reads = sample.direct[number].tocoo(), sample.master_columns(columns)[0]
        rows.add_terms(PLANNING, targets[terms.row], reads[terms.col], terms.data)
        rows.add_constants(targets, sample.constants[number])
        summed = [item for item, _ in self._reaching(Reach.YEAR)]
        at = np.concatenate(
            [_NO_PERIODS, *(np.r_[sample.spans[key(item)].where] for item in summed)]
        ).astype(np.int64)
        places = (terms.row, reads[terms.col])
        matrix = csr_array((terms.data, places), shape=(len(targets), columns.count))
        items = [item for item, _ in self._reaching(Reach.PERIOD, Reach.YEAR)]
        return _Yearly(items, numbers, matrix[at], sample.constants[number][at])

    def _add_irregular(self, rows: YearRows, year: Evaluator, columns: MasterColumns) -> None:
        items = self._reaching(Reach.IRREGULAR)
        sample = read_sample(self._source, items, Instances([year], _NO_PERIODS), whole_year=True)
        periods, numbers = np.full((2, sample.width), PLANNING)
        for name, (cells, positions) in sample.cells.items():
            if name in columns.spans:
                numbers[cells] = columns.numbers(name, positions)
                continue
            variable = year.formulation.variables[name]
            span = span_of(0, positions, variable.over)
            periods[cells] = within = _periods(year, span)
            moved = positions.copy()
            moved[:, span.time_axis] -= year.calendar.first[within] if span.hourly else within
            for group in self._groups:
                inside = np.isin(within, group.instances.periods)
                numbers[cells[inside]] = group.columns.numbers(name, moved[inside])
            numbers[cells[~year.mask(variable)[tuple(positions.T)]]] = ABSENT
        for item, _ in items:
            check_terms(item, sample, numbers == ABSENT)
            terms = sample.terms[key(item)]
            span = span_of(0, terms.positions, getattr(item, "over", ()))
            targets = _add_rows(rows, item, span, _periods(year, span))
            rows.add_constants(targets, terms.constants[0])
            for period, at in _grouped(periods[terms.cells]):
                found = (numbers[terms.cells[at]], terms.coefficients[0][at])
                rows.add_terms(period, targets[terms.rows[at]], *found)


class _Yearly:
    """The rows that sum over the year. A sample has their timeless part besides its period's."""

    def __init__(
        self, items: Sequence[Item], numbers: dict[str, Ints], matrix: csr_array, constants: Any
    ) -> None:
        self._items, self._numbers = items, numbers
        self._matrix, self._constants = matrix, constants

    def add_period(
        self, rows: YearRows, group: SortedSample, at: int, reads: Ints, period: int, hour: int
    ) -> None:
        parts, summed = [_NO_PERIODS], [_NO_PERIODS]
        for item in self._items:
            span = group.spans[key(item)]
            if key(item) in self._numbers:
                parts.append(self._numbers[key(item)])
                summed.append(np.arange(span.start, span.stop))
            elif len(span.positions):
                positions = span.positions.copy()
                positions[:, span.time_axis] += hour if span.hourly else period
                parts.append(_add_rows(rows, item, replace(span, positions=positions), period))
        targets, again = np.concatenate(parts), np.concatenate(summed)
        shares = group.shares[at].tocoo()
        kept = ~group.is_cost[shares.row]  # the pattern has the period's own costs
        rows.add_terms(period, targets[shares.row[kept]], shares.col[kept], shares.data[kept])

        direct, timeless = group.direct[at].tocoo(), self._matrix.tocoo()
        shape = (len(targets), self._matrix.shape[1])
        both = csr_array((direct.data, (direct.row, reads[direct.col])), shape=shape)
        twice = csr_array((timeless.data, (again[timeless.row], timeless.col)), shape=shape)
        added = both - twice
        # What is left of a timeless term that the period does not add to is rounding error.
        terms = added.multiply(abs(added) > 1e-14 * abs(twice)).tocoo()
        rows.add_terms(PLANNING, targets[terms.row], terms.col, terms.data)
        constants = group.constants[at].copy()
        constants[again] -= self._constants
        rows.add_constants(targets, constants)


def _add_rows(rows: YearRows, item: Item, span: Span, periods: Ints | int = PLANNING) -> Ints:
    if isinstance(item, Constraint):
        return rows.add_rows(item.name, replace(span, hint=item.hint), item.sense, periods)
    return _COST


def _periods(year: Evaluator, span: Span) -> Ints:
    if span.time_axis is None:
        return np.full(len(span.positions), PLANNING)
    times = span.positions[:, span.time_axis]
    return year.calendar.period[times] if span.hourly else times


def _grouped(keys: Ints) -> Iterator[tuple[int, Ints]]:
    order = np.argsort(keys, kind="stable")
    found, starts = np.unique(keys[order], return_index=True)
    return zip(found.tolist(), np.split(order, starts[1:]), strict=False)
