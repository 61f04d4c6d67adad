"""Builds part of the Pyomo model for one period, and reads it for all the periods like it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from ..data.dataset import Dataset, Floats, Ints
from ..data.evaluate import Evaluator
from ..language.formulation import (
    HOUR,
    PERIOD,
    TIME_SETS,
    Constraint,
    Cost,
    Formulation,
    Indexed,
    varies_in_time,
)
from .instance import abstract_model, cells, hours_by_period, parameter_cells, pyomo_members
from .linear import RowReader
from .names import Names
from .reach import Survey


@dataclass(frozen=True)
class Rows:
    """Rows as they are in each of several periods, which are the last axis of every array."""

    positions: Ints  # row, index, period
    constants: Floats  # row, period
    rows: Ints  # term
    columns: Ints  # term, period
    coefficients: Floats  # term, period


class Builder:
    """What all samples of a case share."""

    def __init__(
        self, source: str, formulation: Formulation, dataset: Dataset, evaluator: Evaluator
    ) -> None:
        self.source = source
        self.formulation = formulation
        self.dataset = dataset
        self.evaluator = evaluator
        self.names = Names(formulation)
        self.members = pyomo_members(dataset)
        self.position = {
            base: {member: at for at, member in enumerate(members)}
            for base, members in self.members.items()
        }
        self.first = {HOUR: evaluator.calendar.first, PERIOD: np.arange(len(dataset.steps))}

    def per_period(self, array: NDArray[Any], over: Sequence[str], periods: Ints) -> NDArray[Any]:
        """An array's part in each of some periods of one length, along a new last axis."""
        axis, base = next((axis, base) for axis, base in enumerate(over) if base in TIME_SETS)
        within = np.arange(self.dataset.steps[periods[0]] if base == HOUR else 1)
        taken = np.take(array, within[:, None] + self.first[base][periods], axis=axis)
        return np.asarray(np.moveaxis(taken, axis + 1, -1))


class Sample:
    """The model of `periods[0]`, standing for all `periods`.

    With no periods it is the model without time; with None, the model of the whole year.
    """

    def __init__(
        self,
        builder: Builder,
        surveys: Sequence[tuple[Constraint | Cost, Survey]],
        periods: Ints | None,
        columns: Mapping[str, Ints],
    ) -> None:
        self.builder = builder
        self.repeats = 1 if periods is None else max(len(periods), 1)
        self._columns = columns
        self._kept = {base: np.arange(len(members)) for base, members in builder.members.items()}
        self._offsets = dict.fromkeys(builder.members, np.zeros(self.repeats, dtype=np.int64))
        if periods is not None:
            sampled = np.isin(self._kept[PERIOD], periods[:1])
            self._kept[PERIOD] = np.flatnonzero(sampled)
            self._kept[HOUR] = np.flatnonzero(np.repeat(sampled, builder.dataset.steps))
        self._axes = {
            base: [builder.members[base][at] for at in kept] for base, kept in self._kept.items()
        }
        reads = {read for _, found in surveys for read in found.reads}
        reads.add(("parameter", "period_of"))
        self.model = self._instantiate(reads, {self._attribute(item) for item, _ in surveys})
        self._vectors: dict[int, Floats] = {}
        if periods is not None and len(periods) > 1:
            for base in TIME_SETS:
                self._offsets[base] = builder.first[base][periods] - builder.first[base][periods[0]]
            self._refill(reads, periods)
        self._variable_at, self._variable_columns = self._number_variables(reads)

    def rows(self, item: Constraint | Cost) -> Rows:
        component = self.model.component(self._attribute(item))
        reader = RowReader(self._vectors, self.repeats)
        if isinstance(item, Cost):
            reader.add_row(component.expr)
            positions = np.zeros((1, 0, self.repeats), dtype=np.int64)
        else:
            # Pyomo turns `a >= b` into `b <= a`.
            order = -1 if item.sense == ">=" else 1
            for row in component.values():
                reader.add_row(*row.expr.args[::order])
            positions = self._positions(item, list(component.keys()))
        terms = reader.terms()
        variables = [self._variable_at[id(variable)] for variable in terms.variables]
        columns = self._variable_columns[np.array(variables, dtype=np.int64)]
        return Rows(positions, terms.constants, terms.rows, columns, terms.coefficients)

    def _attribute(self, item: Constraint | Cost) -> str:
        return self.builder.names("cost" if isinstance(item, Cost) else "constraint", item.name)

    def _part(self, array: NDArray[Any], over: Sequence[str]) -> NDArray[Any]:
        return array[np.ix_(*(self._kept[base] for base in over))] if over else np.asarray(array)

    def _instantiate(self, reads: set[tuple[str, str]], wanted: set[str]) -> Any:
        """Keep the components that are needed. Data that the module would derive is handed in,
        since it may depend on periods that are not here; so are the bounds of variables."""
        builder, formulation, names = self.builder, self.builder.formulation, self.builder.names
        model = abstract_model(builder.source)
        data: dict[str, Any] = {
            names("set", base): {None: self._axes[base]} for base in formulation.base_sets
        }
        hours = hours_by_period(builder.dataset, builder.members)
        data["hours_in"] = {period: hours[period] for period in self._axes[PERIOD]}
        for name, subset in formulation.subsets.items():
            inside = self._part(builder.evaluator.subset(name), subset.over)
            members = self._axes[subset.over[0]]
            data[names("set", name)] = {None: [members[at] for at in np.flatnonzero(inside)]}
        stand_ins = {}
        for kind, name in reads:
            if kind == "parameter":
                parameter = formulation.parameters[name]
                part = self._part(builder.dataset.values[name], parameter.over)
                data[names("parameter", name)] = parameter_cells(
                    parameter, part, self._axes, builder.members
                )
            elif kind == "variable":
                sets = self._sets(model, formulation.variables[name])
                stand_ins[names("variable", name)] = pyo.Var(*sets, dense=not sets)
            elif (expression := formulation.expressions[name]).has_variables:
                wanted.add(names("expression", name))
            else:
                attribute, over = names("expression", name), expression.over
                stand_ins[attribute] = pyo.Param(
                    *self._sets(model, expression), within=pyo.Any, mutable=varies_in_time(over)
                )
                part = self._part(builder.evaluator.array(name), over)
                data[attribute] = cells(part, [self._axes[base] for base in over])
        for component in list(model.component_objects(descend_into=False)):
            attribute = component.local_name
            if component.ctype is pyo.Set and attribute in data:
                continue
            model.del_component(component)
            if attribute in stand_ins or attribute in data or attribute in wanted:
                model.add_component(attribute, stand_ins.get(attribute, component))
        return model.create_instance({None: data})

    def _sets(self, model: Any, item: Indexed) -> list[Any]:
        return [model.component(self.builder.names("set", base)) for base in item.over]

    def _refill(self, reads: set[tuple[str, str]], periods: Ints) -> None:
        """Give each mutable parameter its value in every period."""
        builder = self.builder
        for kind, name in reads:
            if kind == "parameter":
                over = builder.formulation.parameters[name].over
                component = self.model.component(builder.names("parameter", name))
            elif kind == "expression":
                over = builder.formulation.expressions[name].over
                component = self.model.component(builder.names("expression", name))
            else:
                continue
            if component.ctype is pyo.Param and component.mutable:
                values = builder.per_period(builder.evaluator.array(name), over, periods)
                vectors = values.astype(float).reshape(-1, len(periods))
                keys = product(*(self._axes[base] for base in over))
                for key, vector in zip(keys, vectors, strict=True):
                    self._vectors[id(component[key])] = vector

    def _positions(self, item: Indexed, keys: list[Any]) -> Ints:
        positions = np.empty((len(keys), len(item.over), self.repeats), dtype=np.int64)
        for axis, base in enumerate(item.over):
            position = self.builder.position[base]
            members = keys if len(item.over) == 1 else [key[axis] for key in keys]
            in_sample = np.array([position[member] for member in members], dtype=np.int64)
            positions[:, axis] = in_sample[:, None] + self._offsets[base]
        return positions

    def _number_variables(self, reads: set[tuple[str, str]]) -> tuple[dict[int, int], Ints]:
        """Each Pyomo variable's line, by its id, in a table of its column in each period."""
        line: dict[int, int] = {}
        blocks = [np.empty((0, self.repeats), dtype=np.int64)]
        for name in sorted(name for kind, name in reads if kind == "variable"):
            component = self.model.component(self.builder.names("variable", name))
            variable = self.builder.formulation.variables[name]
            positions = self._positions(variable, list(component.keys()))
            columns = self._columns[name][tuple(positions.transpose(1, 0, 2))]
            blocks.append(np.broadcast_to(columns, (len(positions), self.repeats)))
            for cell in component.values():
                line[id(cell)] = len(line)
        return line, np.concatenate(blocks)
