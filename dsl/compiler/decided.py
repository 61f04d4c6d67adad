"""A solver's numbers under the names of the specs, one year at a time."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..data.dataset import Floats, Ints
from ..data.evaluate import Evaluator
from ..data.pathway import pathway_dataset
from ..language.formulation import Formulation, Indexed
from .model import Model, Named, Numbers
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
        evaluator = self._evaluator(year)
        arrays = _Arrays(evaluator, evaluator.formulation.variables)
        arrays.fill_master(self.model.columns, year, self.values.master)
        for one in self.model.stand_ins if year == PATHWAY else ():
            arrays.put(one.name, one.positions, one.matrix @ self.values.master + one.constants)
        for at, period in enumerate(self.model.periods):
            if period.year == year:
                arrays.fill(period.columns(), self.values.periods[at])
        return arrays.masked()

    def duals(self, year: int) -> Mapping[str, Floats]:
        assert self.row_duals is not None
        evaluator = self._evaluator(year)
        arrays = _Arrays(evaluator, evaluator.formulation.constraints)
        arrays.fill_master(self.model.rows, year, self.row_duals.master)
        for at, period in enumerate(self.model.periods):
            if period.year == year:
                arrays.fill(period.rows(), self.row_duals.periods[at])
        return arrays.masked()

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

    def _evaluator(self, year: int) -> Evaluator:
        formulation, horizon = self.formulation, self.model.horizon
        if year != PATHWAY:
            return Evaluator(formulation, horizon.years[year].dataset)
        assert formulation.pathway is not None
        return Evaluator(formulation.pathway, pathway_dataset(formulation, horizon))


class _Arrays:
    def __init__(self, evaluator: Evaluator, items: Mapping[str, Indexed]) -> None:
        self._evaluator, self._items = evaluator, items
        self._arrays = {name: np.zeros(evaluator.shape(x.binders)) for name, x in items.items()}

    def fill_master(self, names: Iterable[Named], year: int, numbers: Floats) -> None:
        padded = np.append(numbers, 0.0)  # for a row that an earlier future has
        for named in names:
            if named.year == year and named.name in self._arrays:
                self.put(named.name, named.positions, padded[named.numbers])

    def fill(self, spans: Iterable[tuple[str, Span]], numbers: Floats) -> None:
        for name, span in spans:
            self.put(name, span.positions, numbers[span.where])

    def masked(self) -> dict[str, Floats]:
        for name, array in self._arrays.items():
            np.copyto(array, np.nan, where=~self._evaluator.mask(self._items[name]))
        return self._arrays

    def put(self, name: str, positions: Ints, numbers: Floats) -> None:
        if len(numbers):
            self._arrays[name][tuple(positions.T)] = numbers if positions.shape[1] else numbers[0]
