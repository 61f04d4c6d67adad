"""The data of what spans stages and futures, gathered from the years."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import Fault, InputError, Place
from ...language import nodes as n
from ...language.analysis import reached, trees
from ...language.formulation import TIME_SETS, Expression, Formulation, Parameter, varies_in_time
from ...language.reading.catalog import HORIZON
from ..binding.values import differing
from ..checks.reads import read_faults
from ..checks.validate import unknown_members, validate
from ..dataset import Dataset
from ..evaluating.evaluate import Evaluator
from ..horizon import Horizon, Year


def pathway_dataset(formulation: Formulation, horizon: Horizon) -> Dataset:
    """What the years must have alike is taken from the first, as `validate_pathway` checks it."""
    return _Years(formulation, horizon).dataset()


def validate_pathway(
    formulation: Formulation, horizon: Horizon
) -> tuple[tuple[Fault, ...], tuple[Fault, ...]]:
    """The errors and the notices, for years that have each passed `validate`."""
    if formulation.pathway is None:
        return (), ()
    years = _Years(formulation, horizon)
    try:
        if errors := tuple(dict.fromkeys(years.misreadings())) or tuple(years.differences()):
            return tuple(dict.fromkeys(errors)), ()
        return validate(formulation.pathway, years.dataset())
    except InputError as error:
        return error.faults, ()


class _Years:
    def __init__(self, formulation: Formulation, horizon: Horizon) -> None:
        assert formulation.pathway is not None
        self.formulation = formulation
        self.pathway = formulation.pathway
        self.horizon = horizon
        self.evaluators = [Evaluator(formulation, year.dataset) for year in horizon.years]

    def dataset(self) -> Dataset:
        horizon, first = self.horizon, self.horizon.years[0].dataset
        members = {**first.members, **dict.fromkeys(TIME_SETS, ())}
        # A built-in name has underscores added where a user's spec has taken it.
        built_in: dict[str, Sequence[Any]] = {
            "stage": [stage.name or "the year" for stage in horizon.stages],
            "future": [future.name or "the future" for future in horizon.futures],
            "first_year": [stage.first_year for stage in horizon.stages],
            "years": [stage.years for stage in horizon.stages],
            "worth": [stage.worth for stage in horizon.stages],
            "probability": [future.probability for future in horizon.futures],
        }
        for name in self.pathway.base_sets.keys() - members:
            members[name] = tuple(built_in[name.rstrip("_")])
        values = {}
        for name, parameter in self.pathway.parameters.items():
            if parameter.family == HORIZON:
                values[name] = np.array(built_in[name.rstrip("_")], dtype=float)
            elif parameter.builtin and varies_in_time(parameter.over):
                values[name] = np.empty(0, dtype=np.int64)
            else:
                values[name] = self._gathered(parameter)
        return Dataset(members, values, ())

    def _gathered(self, parameter: Parameter) -> NDArray[Any]:
        axes = self._axes(parameter.name)
        if not axes:
            return self._value(parameter, 0)
        futures = len(self.horizon.futures)
        years = range(0, len(self.horizon.years), futures if axes == 1 else 1)
        stacked = np.stack([self._value(parameter, year) for year in years], axis=-1)
        return (
            stacked
            if axes == 1
            else stacked.reshape(*stacked.shape[:-1], len(years) // futures, futures)
        )

    def _axes(self, name: str) -> int:
        """How many of stage and future the pathway reads a value by."""
        if export := self.formulation.exports.get(name):
            return len(self.pathway.variables[name].over) - len(export.over)
        export = self.formulation.data_exports.get(name)
        return len(self.pathway.parameters[name].over) - len(export.over) if export else 0

    def _value(self, parameter: Parameter, year: int) -> NDArray[Any]:
        evaluator = self.evaluators[year]
        export = self.formulation.data_exports.get(parameter.name)
        if export is None:
            return evaluator.dataset.values[parameter.name]
        values = evaluator.instances(export, export.body)
        return np.asarray(values == 1) if parameter.type == "flag" else values

    def misreadings(self) -> Iterator[Fault]:
        exports = (*self.formulation.exports.values(), *self.formulation.data_exports.values())
        if unknown := list(unknown_members(self.evaluators[0], exports)):
            yield from unknown
            return
        for export in exports:
            for year, evaluator in zip(self.horizon.years, self.evaluators, strict=True):
                if not year.future or self._axes(export.name) == 2:
                    yield from read_faults(evaluator, export)

    def differences(self) -> Iterator[Fault]:
        """Where the pathway reads one value for several years, and they do not agree."""
        for name, parameter in self.pathway.parameters.items():
            if not parameter.builtin:
                export = self.formulation.data_exports.get(name)
                for year, model in self._twins(name):
                    if not _same(self._value(parameter, year), self._value(parameter, model)):
                        yield from self._changes(export or parameter, year, model)
                        break
        for name, export in self.formulation.exports.items():
            changes = (x for twins in self._twins(name) for x in self._changes(export, *twins))
            if first := next(changes, None):
                yield first

    def _twins(self, name: str) -> Iterator[tuple[int, int]]:
        """Each year for which the pathway reads a value in another, and that other."""
        axes = self._axes(name)
        for position, year in enumerate(self.horizon.years if axes < 2 else ()):
            if year.future:
                yield position, position - year.future
            elif year.stage and not axes:
                yield position, 0

    def _changes(self, read: Expression | Parameter, position: int, model: int) -> Iterator[Fault]:
        nodes = reached(self.formulation, *trees(read))
        names = [node.name for node in nodes if isinstance(node, n.Ref | n.Lookup)] + [read.name]
        year, other = self.horizon.years[position], self.horizon.years[model]
        for name in dict.fromkeys(x for x in names if x in self.formulation.parameters):
            values, others = year.dataset.values[name], other.dataset.values[name]
            if not _same(values, others):
                yield self._change(read, self.formulation.parameters[name], year, others)

    def _change(
        self, read: Expression | Parameter, parameter: Parameter, year: Year, others: NDArray[Any]
    ) -> Fault:
        values, what = year.dataset.values[parameter.name], parameter.name
        if parameter.over and values.shape == others.shape:
            cell = np.argwhere(differing(values, others))[0]
            labels = (year.dataset.members[b][i] for b, i in zip(parameter.over, cell, strict=True))
            what += f" of {', '.join(labels)}"
        if year.future:
            message = (
                f"the future {self.horizon.futures[year.future].name} changes {what}, which the "
                "plan reads, and one plan serves every future. Change it in a scenario instead."
            )
        else:
            message = (
                f"the stage {self.horizon.stages[year.stage].name} changes {what}, which is read "
                "in the first stage and holds for all. Give it one value for the whole case."
            )
        if not self.formulation.families[read.family].shipped:
            message += f" Or read it inside at({'s, f' if year.future else 's'}, ...)."
            return Fault(message, Place(read.place.file, read.place.line))
        return Fault(message)


def _same(values: NDArray[Any], others: NDArray[Any]) -> bool:
    return values is others or (
        values.shape == others.shape and not differing(values, others).any()
    )
