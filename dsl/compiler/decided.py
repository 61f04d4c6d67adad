"""A solver's numbers under the names of the specs, one year at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..data.dataset import Floats, Ints
from ..data.evaluating.evaluate import Evaluator
from ..data.pathways.pathway import pathway_dataset
from ..language.formulation import Formulation, Indexed
from .model import Model, Named, Numbers
from .periods import Period
from .program import PATHWAY, Span


@dataclass(frozen=True)
class Decided:
    """The `Decisions` in the values and duals of a model."""

    formulation: Formulation
    model: Model
    values: Numbers
    row_duals: Numbers | None

    @property
    def has_duals(self) -> bool:
        return self.row_duals is not None

    def variables(self, year: int) -> Mapping[str, Floats]:
        evaluator, master = self._evaluator(year), self.values.master
        found = _of_master(self.model.columns, year, master)
        for one in self.model.stand_ins if year == PATHWAY else ():
            found[one.name] = (one.positions, one.matrix @ master + one.constants)
        periods = self._of_periods(year, self.values)
        return _Arrays(evaluator, evaluator.formulation.variables, found, periods, Period.columns)

    def duals(self, year: int) -> Mapping[str, Floats]:
        assert self.row_duals is not None
        evaluator = self._evaluator(year)
        found = _of_master(self.model.rows, year, self.row_duals.master)
        periods = self._of_periods(year, self.row_duals)
        return _Arrays(evaluator, evaluator.formulation.constraints, found, periods, Period.rows)

    def weight(self, year: int) -> float:
        master, horizon = self.model.master, self.model.horizon
        if self.row_duals is None:
            return horizon.weight(horizon.years[year])
        column = next(period.estimate for period in self.model.periods if period.year == year)
        return float(master.cost[column] - (self.row_duals.master @ master.matrix)[column])

    def pathway_variables(self) -> Mapping[str, Floats]:
        return {} if self.formulation.pathway is None else self.variables(PATHWAY)

    def pathway_duals(self) -> Mapping[str, Floats]:
        return {} if self.formulation.pathway is None else self.duals(PATHWAY)

    def _of_periods(self, year: int, numbers: Numbers) -> list[tuple[Period, Floats]]:
        periods = enumerate(self.model.periods)
        return [(period, numbers.periods[at]) for at, period in periods if period.year == year]

    def _evaluator(self, year: int) -> Evaluator:
        formulation, horizon = self.formulation, self.model.horizon
        if year != PATHWAY:
            return Evaluator(formulation, horizon.years[year].dataset)
        assert formulation.pathway is not None
        return Evaluator(formulation.pathway, pathway_dataset(formulation, horizon))


def _of_master(
    names: Iterable[Named], year: int, numbers: Floats
) -> dict[str, tuple[Ints, Floats]]:
    padded = np.append(numbers, 0.0)  # for a row that an earlier future has
    return {one.name: (one.positions, padded[one.numbers]) for one in names if one.year == year}


@dataclass(frozen=True, eq=False)
class _Arrays(Mapping[str, Floats]):
    """Each is made when it is asked for, since all of a year's together take much memory."""

    evaluator: Evaluator
    declared: Mapping[str, Indexed]
    master: Mapping[str, tuple[Ints, Floats]]
    periods: Sequence[tuple[Period, Floats]]
    spans: Callable[..., Iterable[tuple[str, Span]]]

    def __iter__(self) -> Iterator[str]:
        return iter(self.declared)

    def __len__(self) -> int:
        return len(self.declared)

    def __getitem__(self, name: str) -> Floats:
        item = self.declared[name]
        array = np.zeros(self.evaluator.shape(item.binders))
        for positions, numbers in self._parts(name):
            if len(numbers):
                array[tuple(positions.T)] = numbers if positions.shape[1] else numbers[0]
        np.copyto(array, np.nan, where=~self.evaluator.mask(item))
        return array

    def _parts(self, name: str) -> Iterator[tuple[Ints, Floats]]:
        if name in self.master:
            yield self.master[name]
        for period, numbers in self.periods:
            for _, span in self.spans(period, only=name):
                yield span.positions, numbers[span.where]
