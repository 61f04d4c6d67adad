"""Limits on the year as a whole, found in the specs, so that users' own are shown too."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..data.dataset import Floats
from ..data.evaluating.evaluate import Evaluator
from ..language import nodes as n
from ..language.analysis import has_variables
from ..language.formulation import HOUR, PERIOD, Constraint, Formulation
from ..results.pathway import Pathway, pathway_evaluator
from ..results.result import Result, inputs_of
from ..results.values import LeftOut, evaluator_of
from .carriers import CONVERTER, PIPE, TANK
from .economics import titled
from .parts import Cell, Column, Section, Table
from .run import LINE, NOT_WRITTEN, RESOURCE, Run
from .scales import Scale, scaled

PENALTIES = "penalties"
CLOSE = 1e-5  # of the limit
ASSETS = {RESOURCE, LINE, "calendar_period", CONVERTER, TANK, PIPE}
BOUNDS = {"<=": "at most", ">=": "at least", "==": "exactly"}
COLUMNS = (
    Column("Policy", is_text=True),
    Column("Limit"),
    Column("Reached"),
    Column("Outcome", is_text=True),
    Column("Price", "of one more unit of room"),
)


@dataclass(frozen=True)
class Limit:
    name: str
    doc: str
    sense: str
    limit: float
    reached: float
    unit: str
    currency: str
    price: float | None
    caps_emissions: bool

    @property
    def room(self) -> float:
        """Negative where the limit is missed, and 0 where it is all but reached."""
        over = self.reached - self.limit
        room = {"<=": -over, ">=": over, "==": -abs(over)}[self.sense]
        return 0 if abs(room) <= CLOSE * max(abs(self.limit), 100) else room

    @property
    def price_unit(self) -> str:
        return f"{self.currency}/{self.unit}" if self.unit else self.currency

    def outcome(self) -> Cell:
        if self.room < 0:
            return Cell(f"Missed by {scaled(-self.room, self.unit)}", tone="warn")
        if self.room > 0:
            return Cell(f"Met, with {scaled(self.room, self.unit)} to spare", tone="good")
        return Cell("Met, at the limit", tone="good")

    def cells(self) -> list[Cell]:
        scale = Scale.fitting([self.limit, self.reached], self.unit)
        return [
            Cell(self.name, remark=self.doc),
            Cell(f"{BOUNDS[self.sense]} {scale.text(self.limit)}"),
            Cell(scale.text(self.reached)),
            self.outcome(),
            Cell("" if self.price is None else scaled(self.price, self.price_unit)),
        ]


def policies_section(run: Run) -> Section:
    listed = year_limits(run) + (spanning_limits(run.result, run.unread) if run.is_whole else [])
    return Section("policies", "Policies", limit_table("policy-table", "Compliance", listed))


def limit_table(name: str, title: str, listed: Sequence[Limit]) -> list[Table]:
    rows = [limit.cells() for limit in listed]
    return [Table(name, title, COLUMNS, rows, sortable=False)] if rows else []


def year_limits(run: Run) -> list[Limit]:
    def prices(constraint: Constraint) -> Floats | None:
        if constraint.over:
            return run.stored("shadow_price", constraint.name, constraint.over)
        price = run.result.shadow_prices.get(constraint.name)
        return None if price is None else np.array(price)

    def read(constraint: Constraint) -> list[Limit]:
        return run.attempt(lambda run: list(_limits(constraint, run.evaluator, prices))) or []

    return [
        limit for constraint in run.formulation.constraints.values() for limit in read(constraint)
    ]


def spanning_limits(result: Result, unread: dict[str, None]) -> list[Limit]:
    """Those over several stages or futures."""
    pathway = Pathway.of(inputs_of(result).formulation, inputs_of(result).horizon)
    if pathway is None:
        return []

    def read(constraint: Constraint) -> list[Limit]:
        evaluator = pathway_evaluator(result, lambda x: _without_slack(constraint, evaluator_of(x)))
        prices = partial(pathway.stored, result, "shadow_price")
        try:
            return list(_limits(constraint, evaluator, prices)) if evaluator else []
        except LeftOut:
            unread[NOT_WRITTEN] = None
            return []

    return [limit for one in pathway.formulation.constraints.values() for limit in read(one)]


def _limits(
    constraint: Constraint, evaluator: Evaluator, prices_of: Callable[[Constraint], Floats | None]
) -> Iterator[Limit]:
    """The rows of a constraint, if it is a policy."""
    formulation, members = evaluator.formulation, evaluator.dataset.members
    if not _is_policy(constraint, formulation):
        return
    evaluator = _without_slack(constraint, evaluator)
    sides, sense = [constraint.left, constraint.right], str(constraint.sense)
    if not has_variables(constraint.left, formulation):
        sides, sense = sides[::-1], sense.translate(str.maketrans("<>", "><"))
    values, bounds = (evaluator.instances(constraint, side) for side in sides)
    names = {node.name for node in _nodes(sides[0], formulation) if isinstance(node, n.Ref)}
    caps_emissions = "emission_rate" in names and (sense, constraint.unit) == ("<=", "t")
    prices = prices_of(constraint)
    for at in map(tuple, np.argwhere(evaluator.mask(constraint))):
        named = (members[base][place] for base, place in zip(constraint.over, at, strict=True))
        yield Limit(
            name=", ".join([titled(constraint.name), *filter(None, named)]),
            doc=constraint.doc,
            sense=sense,
            limit=float(bounds[at]),
            reached=float(values[at]),
            unit=constraint.unit,
            currency=formulation.currency,
            price=None if prices is None else float(prices[at]),
            caps_emissions=caps_emissions,
        )


def _is_policy(constraint: Constraint, formulation: Formulation) -> bool:
    """A row that holds for no one hour or period, and is no mere limit on what an asset may be."""
    if {HOUR, PERIOD} & set(constraint.over) or (constraint.sense == "==" and constraint.over):
        return False
    if constraint.use:  # the bookkeeping of a pattern, such as cohorts
        return False
    if not constraint.over or constraint.price:
        return True
    sums_the_year = any(
        isinstance(node, n.Binder) and node.domain.base == HOUR
        for side in (constraint.left, constraint.right)
        for node in _nodes(side, formulation)
    )
    return sums_the_year or not ASSETS & set(constraint.over)


def _nodes(tree: n.Node, formulation: Formulation) -> Iterator[n.Node]:
    """Those of a tree, and of the expressions with variables that it names."""
    for node in n.walk(tree):
        yield node
        if isinstance(node, n.Ref) and node.kind == "expression":
            expression = formulation.expressions[node.name]
            if expression.has_variables:
                yield from _nodes(expression.body, formulation)


def _without_slack(constraint: Constraint, evaluator: Evaluator) -> Evaluator:
    """The plan with the family's penalised variables at 0, since paying is not complying."""
    formulation = evaluator.formulation
    penalties = formulation.costs.get(PENALTIES)
    nodes = n.walk(penalties.body) if penalties else ()
    names = {node.name for node in nodes if isinstance(node, n.Ref) and node.kind == "variable"}
    zeros = {
        name: 0 * evaluator.variables[name]
        for name in names
        if formulation.variables[name].family == constraint.family
    }
    variables = ChainMap(zeros, evaluator.variables)  # type: ignore[arg-type]
    return Evaluator(formulation, evaluator.dataset, variables)
