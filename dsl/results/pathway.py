"""The tables of what spans stages or futures, and how its rows reach into each year."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ..data.dataset import Floats
from ..data.evaluating.evaluate import Evaluator
from ..data.horizon import Horizon, Year
from ..data.pathways.pathway import pathway_dataset
from ..language.formulation import FUTURE, STAGE, Constraint, Formulation, Indexed
from .frames import Table, tidy, to_array, to_frame
from .prices import dollar_weight, price_arrays
from .result import Result, inputs_of, table_name
from .summary import Kind, TableInfo
from .tables import figure_values
from .terms import terms
from .values import OnDemand, evaluator_of
from .wording import Members
from .years import one_year


class Pathway:
    """The pathway's formulation, with its data."""

    def __init__(self, of: Formulation, horizon: Horizon) -> None:
        assert of.pathway is not None
        self.formulation = formulation = of.pathway
        self.exports = of.exports
        self.horizon = horizon
        self.dataset = pathway_dataset(of, horizon)
        self.own = {x.name: x for x in formulation.variables.values() if x.name not in of.exports}
        # A built-in set gives way to a user's name.
        self.stage, self.future = (
            f"{name}_" if f"{name}_" in formulation.base_sets else name for name in (STAGE, FUTURE)
        )
        self._unnamed = [self.stage] * (not horizon.has_stages)
        self._unnamed += [self.future] * (not horizon.has_futures)

    @classmethod
    def of(cls, formulation: Formulation, horizon: Horizon) -> "Pathway | None":
        return None if formulation.pathway is None else cls(formulation, horizon)

    def evaluator(self, variables: Mapping[str, Floats] | None = None) -> Evaluator:
        return Evaluator(self.formulation, self.dataset, variables or {})

    def zeros(self, name: str) -> Floats:
        members = self.dataset.members
        return np.zeros([len(members[base]) for base in self.formulation.variables[name].over])

    def by(self, export: str) -> tuple[str, ...]:
        """The axes that a stand-in has beyond those of its export."""
        extra = len(self.formulation.variables[export].over) - len(self.exports[export].over)
        return (STAGE, FUTURE)[:extra]

    def place(self, export: str, year: Year) -> Any:
        """Where a year's value stands in the array of its stand-in."""
        return (..., year.stage, year.future)[: 1 + len(self.by(export))]

    def gradient(self, constraint: Constraint, weights: Floats) -> dict[str, Floats]:
        """Of the weighted rows, for each stand-in that they read."""
        found: dict[str, Floats] = {}
        for term in terms(self.evaluator(), constraint):
            if term.variable in self.exports:
                into = found.setdefault(term.variable, self.zeros(term.variable))
                term.scatter(term.coefficients * np.nan_to_num(weights), into)
        return found

    def dollar_weights(self, item: Indexed, weights: Sequence[float]) -> Floats:
        """What turns a row's price in its own stage and future into a dual of the objective.

        A row over all stages is priced in the money of the first.
        """
        horizon, over = self.horizon, item.over
        by = (FUTURE,) * (self.future in over)
        grid = np.reshape(
            [dollar_weight(horizon, weights, year, by) for year in horizon.years],
            (len(horizon.stages), -1),
        )
        if self.stage not in over:
            grid = grid[:1] / horizon.stages[0].worth
        at = dict(zip(over, self.evaluator().scope(item.binders).positions.values(), strict=True))
        return np.asarray(grid[at.get(self.stage, 0), at.get(self.future, 0)])

    def tables(self, evaluator: Evaluator) -> Iterator[Table]:
        for name, variable in self.own.items():
            yield self._table(evaluator, "variable", variable, evaluator.variables[name])
        for figure in self.formulation.figures.values():
            yield self._table(evaluator, "figure", figure, figure_values(evaluator, figure))

    def price_tables(
        self, evaluator: Evaluator, duals: Mapping[str, Floats], weights: Sequence[float]
    ) -> Iterator[Table]:
        for name, constraint in self.formulation.constraints.items():
            if evaluator.mask(constraint).any():
                rise = duals[name] / self.dollar_weights(constraint, weights)
                for kind, values in price_arrays(evaluator, constraint, rise):
                    yield self._table(evaluator, kind, replace(constraint, unit=""), values)

    def stored(self, result: Result, kind: Kind, item: Indexed) -> Floats | None:
        """What a run's table holds for the members of this pathway."""
        name, members = table_name(result, kind, item.name), self.dataset.members
        over = self._named(item)
        if name is None or len(result.contents[name].index) != len(over):
            return None
        values = to_array(name, result.tables[name], result.contents[name], over, members)
        return values.reshape([len(members[base]) for base in item.over])

    def _named(self, item: Indexed) -> list[str]:
        """Its sets, less the one stage or future of a case that has none."""
        return [base for base in item.over if base not in self._unnamed]

    def _table(self, evaluator: Evaluator, kind: Kind, item: Indexed, values: Floats) -> Table:
        over, members = self._named(item), self.dataset.members
        shape = _shape(over, members)
        info = TableInfo(kind, item.name, item.unit, pathway=True)
        exists = evaluator.mask(item).reshape(shape)
        values = tidy(values) if kind == "variable" else values
        return to_frame(np.reshape(values, shape), exists, over, members, info)


def _shape(over: Sequence[str], members: Members) -> list[int]:
    return [len(members[base]) for base in over]


def pathway_evaluator(
    result: Result, of_year: Callable[[Result], Evaluator] = evaluator_of
) -> Evaluator | None:
    """At the values in the tables. Reading a stand-in reads its export in every year."""
    inputs = inputs_of(result)
    if (pathway := Pathway.of(inputs.formulation, inputs.horizon)) is None:
        return None

    @cache
    def load(name: str) -> Floats:
        values = pathway.zeros(name)
        if name in pathway.own:
            found = pathway.stored(result, "variable", pathway.own[name])
            return values * np.nan if found is None else found
        export = pathway.exports[name]
        for position, year in enumerate(inputs.horizon.years):
            if not year.future or FUTURE in pathway.by(name):
                evaluator = of_year(one_year(result, position))
                values[pathway.place(name, year)] = evaluator.instances(export, export.body)
        return values

    return pathway.evaluator(OnDemand(pathway.formulation.variables, load))
