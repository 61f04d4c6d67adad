"""The tables that follow from a plan's values alone: variables, costs and figures."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..data.dataset import Floats
from ..data.evaluating.evaluate import Evaluator
from ..data.evaluating.grids import Scope
from ..language import nodes as n
from ..language.formulation import HOUR, PERIOD, STAGE, Cost, Figure, Indexed
from .frames import VALUE, Table, tidy
from .layout import Layout
from .summary import TableInfo

RESOURCE, CAPACITY = "resource", "capacity"

# The further columns of capacity.csv, each with what it shows of the specs where they have it.
LABELS = ("zone", "technology")
BEFORE = {
    "existing": "existing_capacity",
    "built": "built_capacity",
    "retired": "retired_capacity",
}
STANDING = "capacity_before"  # in a pathway, what exists is what the stage before has left
AFTER = {"existing_energy": "existing_energy", "energy_capacity": "energy_capacity"}
CANCELLED = 1e-12  # of a sum's terms, which are written to 13 digits


def plan_tables(evaluator: Evaluator, layout: Layout) -> Iterator[Table]:
    """One year's tables, one at a time."""
    formulation = evaluator.formulation
    for name, variable in formulation.variables.items():
        table = layout.table(evaluator, "variable", variable, evaluator.variables[name])
        is_overview = (name, variable.over) == (CAPACITY, (RESOURCE,))
        yield overview(evaluator, *table) if is_overview else table
    for name, cost in formulation.costs.items():
        info = TableInfo("cost", name, formulation.currency, ("set", "member"), by=layout.by(cost))
        yield _cost_parts(evaluator, cost), info
    for figure in formulation.figures.values():
        yield layout.table(evaluator, "figure", figure, figure_values(evaluator, figure))


def figure_values(evaluator: Evaluator, figure: Figure) -> Floats:
    """A difference of rounded values is 0 where it is no more than their rounding."""
    body = figure.body
    values = evaluator.instances(figure, body)
    for part in body.arguments if isinstance(body, n.Call) else (body,):
        if len(terms := list(_terms(part))) > 1:
            summands = [sign * evaluator.instances(figure, term) for sign, term in terms]
            left = np.maximum(np.abs(values), np.abs(np.sum(summands, axis=0)))
            values = np.where(left < CANCELLED * np.abs(summands).sum(axis=0), 0.0, values)
    return tidy(values)


def cost_table(costs: Mapping[str, float], currency: str) -> Table:
    index = pd.Index(list(costs), name="cost", dtype="str")
    frame = pd.DataFrame({VALUE: np.array(list(costs.values()), dtype=float)}, index)
    return frame, TableInfo("costs", "", currency, ("cost",))


def overview(evaluator: Evaluator, capacity: pd.DataFrame, info: TableInfo) -> Table:
    """capacity.csv: the variable, with what a planner wants to see beside it."""
    formulation, members = evaluator.formulation, evaluator.dataset.members
    exists = evaluator.mask(formulation.variables[CAPACITY])
    table = pd.DataFrame(index=capacity.index)
    for name in LABELS:
        parameter = formulation.parameters.get(name)
        if parameter and parameter.over == (RESOURCE,) and parameter.type in ("map", "text"):
            labels = evaluator.array(name)[exists]
            if parameter.to:
                labels = np.array([*members[parameter.to], ""], dtype=object)[labels]
            table[name] = pd.array(labels.tolist(), dtype="str")
    texts = tuple(table.columns)

    def per_resource(name: str) -> Floats | None:
        figure, parameter = formulation.figures.get(name), formulation.parameters.get(name)
        if figure and figure.over == (RESOURCE,):
            return figure_values(evaluator, figure)[exists]
        item = parameter or formulation.variables.get(name)
        if item and item.over == (RESOURCE,) and (not parameter or parameter.type == "number"):
            return tidy(evaluator.array(name)[exists])
        return None

    for column, name in BEFORE.items():
        values = per_resource(name)
        table[column] = 0.0 if values is None else values
    if STAGE in info.by and (standing := per_resource(STANDING)) is not None:
        table["existing"] = standing
    table[CAPACITY] = capacity[VALUE]
    for column, name in AFTER.items():
        if (values := per_resource(name)) is not None:
            table[column] = values
    return table, replace(info, texts=texts)


def _cost_parts(evaluator: Evaluator, cost: Cost) -> pd.DataFrame:
    """A cost by resource, or else by the first set that each of its sums runs over."""
    parts: dict[tuple[str, str], float] = defaultdict(float)
    for sign, term in _terms(cost.body):
        for key, value in _shares(evaluator, term):
            parts[key] += sign * value
    levels = [pd.array([key[level] for key in parts], dtype="str") for level in (0, 1)]
    index = pd.MultiIndex.from_arrays(levels, names=["set", "member"])
    return pd.DataFrame({VALUE: tidy(list(parts.values()))}, index)


def _shares(evaluator: Evaluator, term: n.Value) -> Iterator[tuple[tuple[str, str], float]]:
    if isinstance(term, n.Aggregate) and term.function == "sum" and (by := _leading(term.binders)):
        base = by.domain.base
        at = np.flatnonzero(evaluator.mask(Indexed(name="", family="", binders=(by,))))
        rest = replace(term, binders=tuple(other for other in term.binders if other is not by))
        values = np.broadcast_to(evaluator.value_in(rest, Scope.over({by.index: at})), at.shape)
        if base == HOUR:
            base, at = PERIOD, evaluator.calendar.period[at]
        members = evaluator.dataset.members[base]
        for position, value in zip(at.tolist(), values.tolist(), strict=True):
            yield (base, members[position]), value
    elif value := float(evaluator.value(term)):
        yield ("", ""), value


def _terms(node: n.Value, sign: int = 1) -> Iterator[tuple[int, n.Value]]:
    if isinstance(node, n.Negate):
        yield from _terms(node.operand, -sign)
    elif isinstance(node, n.Arithmetic) and node.operator in ("+", "-"):
        yield from _terms(node.left, sign)
        yield from _terms(node.right, sign if node.operator == "+" else -sign)
    else:
        yield sign, node


def _leading(binders: Sequence[n.Binder]) -> n.Binder | None:
    free = [b for b in binders if not any(isinstance(x, n.Index) for x in n.walk(b.domain))]
    rank = {RESOURCE: 0, PERIOD: 2, HOUR: 2}
    return min(free, key=lambda binder: rank.get(binder.domain.base, 1), default=None)
