"""Limits on the year as a whole, found in the specs, so that users' own are shown too."""

from collections.abc import Iterator

import numpy as np

from ..data.dataset import Floats
from ..data.evaluate import Evaluator
from ..language import nodes as n
from ..language.analysis import has_variables
from ..language.formulation import HOUR, PERIOD, Constraint
from .economics import titled
from .parts import Cell, Column, Section, Table
from .run import LINE, RESOURCE, Run
from .scales import Scale, scaled

PENALTIES = "penalties"
CLOSE = 1e-5  # of the limit
COLUMNS = (
    Column("Policy", is_text=True),
    Column("Limit"),
    Column("Reached"),
    Column("Outcome", is_text=True),
    Column("Price", "of one more unit of room"),
)


def policies_section(run: Run) -> Section:
    rows = [
        row
        for constraint in run.formulation.constraints.values()
        if _is_policy(constraint, run)
        for row in _rows(constraint, run)
    ]
    items = [Table("policy-table", "Compliance", COLUMNS, rows, sortable=False)] if rows else []
    return Section("policies", "Policies", items)


def _is_policy(constraint: Constraint, run: Run) -> bool:
    """A row that holds for no one hour or period, and is no mere limit on what an asset may be."""
    if {HOUR, PERIOD} & set(constraint.over) or (constraint.sense == "==" and constraint.over):
        return False
    if not constraint.over or constraint.price:
        return True
    sums_the_year = any(
        isinstance(node, n.Binder) and node.domain.base == HOUR
        for side in (constraint.left, constraint.right)
        for node in _nodes(side, run)
    )
    return sums_the_year or not {RESOURCE, LINE, "calendar_period"} & set(constraint.over)


def _nodes(tree: n.Node, run: Run) -> Iterator[n.Node]:
    """Those of a tree, and of the expressions with variables that it names."""
    for node in n.walk(tree):
        yield node
        if isinstance(node, n.Ref) and node.kind == "expression":
            expression = run.formulation.expressions[node.name]
            if expression.has_variables:
                yield from _nodes(expression.body, run)


def _rows(constraint: Constraint, run: Run) -> Iterator[list[Cell]]:
    evaluator = _without_slack(constraint, run)
    sides, sense = [constraint.left, constraint.right], str(constraint.sense)
    if not has_variables(constraint.left, run.formulation):
        sides, sense = sides[::-1], sense.translate(str.maketrans("<>", "><"))
    reached, limits = (evaluator.instances(constraint, side) for side in sides)
    prices, unit = _prices(constraint, run), constraint.unit
    for at in map(tuple, np.argwhere(evaluator.mask(constraint))):
        members = (
            run.members(base)[place] for base, place in zip(constraint.over, at, strict=True)
        )
        name = ", ".join([titled(constraint.name), *members])
        limit, value = float(limits[at]), float(reached[at])
        scale = Scale.fitting([limit, value], unit)
        bound = {"<=": "at most", ">=": "at least", "==": "exactly"}[sense]
        price = "" if prices is None else scaled(prices[at], f"USD/{unit}" if unit else "USD")
        yield [
            Cell(name, remark=constraint.doc),
            Cell(f"{bound} {scale.text(limit)}"),
            Cell(scale.text(value)),
            _outcome(value, sense, limit, unit),
            Cell(price),
        ]


def _outcome(value: float, sense: str, limit: float, unit: str) -> Cell:
    room = {"<=": limit - value, ">=": value - limit, "==": -abs(value - limit)}[sense]
    if abs(room) <= CLOSE * max(abs(limit), 100):
        return Cell("Met, at the limit", tone="good")
    if room > 0:
        return Cell(f"Met, with {scaled(room, unit)} to spare", tone="good")
    return Cell(f"Missed by {scaled(-room, unit)}", tone="warn")


def _without_slack(constraint: Constraint, run: Run) -> Evaluator:
    """The plan with the family's penalised variables at 0, since paying is not complying."""
    formulation, variables = run.formulation, dict(run.evaluator.variables)
    penalties = formulation.costs.get(PENALTIES)
    nodes = n.walk(penalties.body) if penalties else ()
    for name in {node.name for node in nodes if isinstance(node, n.Ref)} & variables.keys():
        if formulation.variables[name].family == constraint.family:
            variables[name] = 0 * variables[name]
    return Evaluator(formulation, run.dataset, variables)


def _prices(constraint: Constraint, run: Run) -> Floats | None:
    if constraint.over:
        return run.stored("shadow_price", constraint.name, constraint.over)
    price = run.result.shadow_prices.get(constraint.name)
    return None if price is None else np.array(price)
