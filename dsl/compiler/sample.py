"""Builds part of the Pyomo model for one period, and reads it for all the periods like it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from ..data.dataset import Floats, Ints
from ..language.formulation import HOUR, PERIOD, Constraint, Cost, Indexed, Parameter
from .instance import abstract_model, cells, hours_by_period, parameter_cells, pyomo_members
from .instances import Instances
from .linear import RowReader, as_vectors
from .names import Names
from .reach import Survey
from .vectors import Vectors

Item = Constraint | Cost


@dataclass(frozen=True)
class Terms:
    """The rows of a constraint or a cost. A cell is an instance of a variable, by its number."""

    positions: Ints
    constants: Vectors
    rows: Ints
    cells: Ints
    coefficients: Vectors


@dataclass(frozen=True)
class Sample:
    terms: Mapping[str, Terms]  # by `key`
    cells: Mapping[str, tuple[Ints, Ints]]  # for each variable, its cells' numbers and positions
    width: int


def key(item: Item) -> str:
    """Costs and constraints may share a name."""
    return item.name if isinstance(item, Constraint) else f"cost {item.name}"


def read_sample(
    source: str,
    items: Sequence[tuple[Item, Survey]],
    instances: Instances,
    whole_year: bool = False,
) -> Sample:
    """The rows of the first instance with the numbers of all, or else those of one whole year."""
    if not items:
        return Sample({}, {}, 0)
    reads = {read for _, found in items for read in found.reads} | {("parameter", "period_of")}
    reader = _Reader(source, instances, whole_year, reads)
    terms = {key(item): reader.terms(item) for item, _ in items}
    return Sample(terms, reader.cells(), len(reader.numbers))


class _Reader:
    def __init__(
        self, source: str, instances: Instances, whole_year: bool, reads: set[tuple[str, str]]
    ) -> None:
        self._instances, self._whole_year = instances, whole_year
        self._first = first = instances.years[0]
        self._formulation, self._names = first.formulation, Names(first.formulation)
        self._members = members = pyomo_members(first.dataset)
        self._position = {
            base: {member: at for at, member in enumerate(names)} for base, names in members.items()
        }
        self._kept = {base: np.arange(len(names)) for base, names in members.items()}
        if not whole_year:
            self._kept |= {base: instances.in_time(base)[:, :1].ravel() for base in (HOUR, PERIOD)}
        self._axes = {base: [members[base][at] for at in kept] for base, kept in self._kept.items()}
        self._vectors: dict[int, Floats] = {}
        self._variables: dict[int, str] = {}
        self._cells: list[Any] = []
        self.numbers: dict[int, int] = {}
        self._model = abstract_model(source)
        self._fill_sets()
        for kind, name in sorted(reads):
            self._stand_in(kind, name)
        for name, expression in self._formulation.expressions.items():
            if expression.has_variables and ("expression", name) in reads:
                self._model.component(self._names("expression", name)).construct()

    def terms(self, item: Item) -> Terms:
        """Each component is dropped once it is read, since Pyomo's rows take much memory."""
        is_cost = isinstance(item, Cost)
        component = self._model.component(
            self._names("cost" if is_cost else "constraint", item.name)
        )
        component.construct()
        reader = RowReader(self._vectors)
        if isinstance(item, Cost):
            reader.add_row(component.expr)
            positions = np.zeros((1, 0), dtype=np.int64)
        else:
            order = -1 if item.sense == ">=" else 1  # Pyomo turns `a >= b` into `b <= a`
            for row in component.values():
                reader.add_row(*row.expr.args[::order])
            positions = self._positions(item, list(component.keys()))
        if component.is_indexed():
            component.clear()
        numbers, count = self.numbers, len(self._instances)
        for cell in reader.variables:
            if id(cell) not in numbers:
                numbers[id(cell)] = len(numbers)
                self._cells.append(cell)
        return Terms(
            positions,
            as_vectors(reader.constants, count),
            np.array(reader.rows, dtype=np.int64),
            np.array([numbers[id(cell)] for cell in reader.variables], dtype=np.int64),
            as_vectors(reader.coefficients, count),
        )

    def cells(self) -> dict[str, tuple[Ints, Ints]]:
        by_name = defaultdict(list)
        for number, cell in enumerate(self._cells):
            by_name[self._variables[id(cell.parent_component())]].append(number)
        return {
            name: (
                np.array(numbers, dtype=np.int64),
                self._positions(
                    self._formulation.variables[name], [self._cells[at].index() for at in numbers]
                ),
            )
            for name, numbers in by_name.items()
        }

    def _fill_sets(self) -> None:
        """Subsets are handed in, since they may depend on periods that are not here."""
        model, names = self._model, self._names
        for base in self._formulation.base_sets:
            model.component(names("set", base)).construct({None: self._axes[base]})
        hours = hours_by_period(self._first.dataset, self._members)
        model.hours_in.construct({period: hours[period] for period in self._axes[PERIOD]})
        for name, subset in self._formulation.subsets.items():
            inside = self._part(self._first.subset(name), subset.over)
            members = [self._axes[subset.over[0]][at] for at in np.flatnonzero(inside)]
            model.component(names("set", name)).construct({None: members})

    def _stand_in(self, kind: str, name: str) -> None:
        """Variables need no bounds here, and data comes worked out. What differs is mutable."""
        formulation = self._formulation
        if kind == "variable":
            variable = formulation.variables[name]
            component = pyo.Var(*self._sets(variable), dense=not variable.over)
            self._variables[id(component)] = name
            self._replace(self._names("variable", name), component, None)
            return
        item = formulation.parameters.get(name) if kind == "parameter" else None
        if item is not None and item.type in ("map", "text"):
            part = self._part(self._first.array(name), item.over)
            found = parameter_cells(item, part, self._axes, self._members)
            self._model.component(self._names("parameter", name)).construct(found)
        elif item is not None:
            self._numbers(self._names("parameter", name), item)
        elif not formulation.expressions[name].has_variables:
            self._numbers(self._names("expression", name), formulation.expressions[name])

    def _numbers(self, attribute: str, item: Parameter | Indexed) -> None:
        instances, axes = self._instances, [self._axes[base] for base in item.over]
        part = self._part(self._first.array(item.name), item.over).astype(float)
        vectors = Vectors.alike(part, 1)
        if len(instances) > 1 and part.size:
            vectors = instances.vectors([y.array(item.name) for y in instances.years], item.over)
        component = pyo.Param(*self._sets(item), within=pyo.Any, mutable=bool(len(vectors.places)))
        self._replace(attribute, component, cells(part, axes))
        keys = list(product(*axes)) if len(vectors.places) else []
        for place, values in zip(vectors.places.tolist(), vectors.values, strict=True):
            self._vectors[id(component[keys[place] or None])] = values

    def _replace(self, attribute: str, component: Any, data: Any) -> None:
        self._model.del_component(attribute)
        self._model.add_component(attribute, component)
        component.construct(data)

    def _sets(self, item: Parameter | Indexed) -> list[Any]:
        return [self._model.component(self._names("set", base)) for base in item.over]

    def _part(self, array: NDArray[Any], over: Sequence[str]) -> NDArray[Any]:
        return array[np.ix_(*(self._kept[base] for base in over))] if over else np.asarray(array)

    def _positions(self, item: Indexed, keys: list[Any]) -> Ints:
        positions = np.empty((len(keys), len(item.over)), dtype=np.int64)
        for axis, base in enumerate(item.over):
            members = keys if len(item.over) == 1 else [key[axis] for key in keys]
            positions[:, axis] = [self._position[base][member] for member in members]
        return positions
