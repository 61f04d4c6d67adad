"""The shape that each table has in all the years of a horizon."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..data.dataset import Bools, Floats
from ..data.evaluating.evaluate import Evaluator
from ..data.evaluating.grids import compact
from ..data.horizon import Horizon, Year
from ..language import nodes as n
from ..language.analysis import trees
from ..language.formulation import (
    FUTURE,
    STAGE,
    TIME_SETS,
    Declaration,
    Formulation,
    Indexed,
    Variable,
)
from .frames import Table, to_frame, wide_axis
from .summary import Kind, TableInfo


def year_keys(horizon: Horizon) -> tuple[str, ...]:
    """The columns that tell the years apart."""
    return (STAGE,) * horizon.has_stages + (FUTURE,) * horizon.has_futures


def year_labels(horizon: Horizon, year: Year) -> dict[str, str]:
    return {STAGE: horizon.stages[year.stage].name, FUTURE: horizon.futures[year.future].name}


class Layout:
    def __init__(self, formulation: Formulation, horizon: Horizon) -> None:
        self.formulation = formulation
        self.horizon = horizon
        self.keys = year_keys(horizon)
        self._varies = {name: _differs(horizon, name) for name in formulation.parameters}
        self._varies |= {name: not item.is_planned for name, item in formulation.variables.items()}
        # Over all years: which constraints have rows, and which members a wide table has.
        self._exists: dict[str, Bools] = {}
        for year in horizon.years:
            evaluator = Evaluator(formulation, year.dataset)
            for item in self._with_tables():
                exists = evaluator.mask(item)
                axis = wide_axis(item.over)
                found = compact(exists).any(None if axis is None else 1 - axis)
                self._exists[item.name] = np.asarray(found | self._exists.get(item.name, False))

    def by(self, item: Declaration) -> tuple[str, ...]:
        """The keys by which an item's values differ."""
        by_future = FUTURE in self.keys and self._differs_by_future(item)
        return tuple(key for key in self.keys if key == STAGE or by_future)

    def has_rows(self, name: str) -> bool:
        return bool(self._exists[name].any())

    def table(self, evaluator: Evaluator, kind: Kind, item: Indexed, values: Floats) -> Table:
        """One year's part of a table."""
        unit = item.unit if kind in ("variable", "figure") else ""
        info = TableInfo(kind, item.name, unit, by=self.by(item))
        members, axis = evaluator.dataset.members, wide_axis(item.over)
        if axis is None or not self.keys or item.name not in self._exists:
            exists = evaluator.mask(item)
        else:
            exists = np.broadcast_to(
                np.expand_dims(self._exists[item.name], 1 - axis), values.shape
            )
        return to_frame(values, exists, item.over, members, info)

    def _with_tables(self) -> Iterator[Indexed]:
        formulation = self.formulation
        yield from formulation.constraints.values()
        for item in (*formulation.variables.values(), *formulation.figures.values()):
            # A figure's `where` may read variables, and then any member may have a value.
            if self.keys and wide_axis(item.over) is not None:
                yield item if isinstance(item, Variable) else replace(item, where=None)

    def _differs_by_future(self, item: Declaration) -> bool:
        if isinstance(item, Variable):
            return not item.is_planned
        for node in n.walk(*trees(item)):
            if getattr(node, "base", None) in TIME_SETS:
                return True
            if isinstance(node, n.Ref | n.Lookup | n.SetRef) and self._name_differs(node):
                return True
        return False

    def _name_differs(self, node: n.Ref | n.Lookup | n.SetRef) -> bool:
        formulation, name = self.formulation, node.name
        if isinstance(node, n.SetRef) and name not in formulation.subsets:
            return False
        if name not in self._varies:
            defined = formulation.subsets.get(name) or formulation.expressions[name]
            self._varies[name] = self._differs_by_future(defined)
        return self._varies[name]


def _differs(horizon: Horizon, parameter: str) -> bool:
    """Whether two futures of one stage give a parameter different values."""
    for year in horizon.years:
        if year.future:
            first = horizon.years[year.stage * len(horizon.futures)].dataset.values[parameter]
            values = year.dataset.values[parameter]
            has_blanks = values.dtype.kind == "f"
            if values is not first and not np.array_equal(values, first, equal_nan=has_blanks):
                return True
    return False
