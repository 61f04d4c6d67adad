"""How far in time a constraint or cost reaches, which decides how it can be built."""

from dataclasses import dataclass, field
from enum import Enum, auto

from ..language import nodes as n
from ..language.formulation import (
    TIME_SETS,
    Constraint,
    Cost,
    Expression,
    Formulation,
    varies_in_time,
)
from .hoist import ranges_over_the_year


class Reach(Enum):
    TIMELESS = auto()
    PERIOD = auto()  # each row reads one period only, in the same way in every period
    YEAR = auto()  # each row is a timeless part plus a share from each period
    IRREGULAR = auto()  # anything else: built row by row over the whole year


@dataclass
class Survey:
    reach: Reach = Reach.TIMELESS
    reads: set[tuple[str, str]] = field(default_factory=set)  # kind and name
    # Data that decides which rows or terms exist. "blanks" is a kind here.
    shaped_by: set[tuple[str, str]] = field(default_factory=set)


def survey(item: Constraint | Cost, formulation: Formulation) -> Survey:
    surveyor = _Surveyor(formulation)
    surveyor.declaration(item, inside_a_period=False)
    found = surveyor.found
    if surveyor.irregular:
        found.reach = Reach.IRREGULAR
    elif isinstance(item, Constraint) and varies_in_time(item.over):
        found.reach = Reach.PERIOD
    elif surveyor.sums_over_time:
        found.reach = Reach.YEAR
    return found


class _Surveyor:
    def __init__(self, formulation: Formulation) -> None:
        self.formulation = formulation
        self.found = Survey()
        self.irregular = False
        self.sums_over_time = False
        self._seen: set[tuple[str, bool]] = set()

    def declaration(self, item: Constraint | Cost | Expression, inside_a_period: bool) -> None:
        if not isinstance(item, Cost):
            in_time = sum(base in TIME_SETS for base in item.over)
            self.irregular |= in_time > 1
            inside_a_period |= in_time > 0
            for binder in item.binders:
                self._visit(binder, inside_a_period, "shape")
            if item.where is not None:
                self._visit(item.where, inside_a_period, "shape")
        for side in (item.left, item.right) if isinstance(item, Constraint) else (item.body,):
            self._visit(side, inside_a_period, "number")

    def _visit(self, node: n.Node, inside_a_period: bool, use: str) -> None:
        match node:
            case n.Aggregate():
                for binder in node.binders:
                    if ranges_over_the_year(binder):
                        self.irregular |= inside_a_period
                        self.sums_over_time = inside_a_period = True
            case n.Shift(base="period"):
                self.irregular = True
            case n.Member():
                self.irregular |= node.base in TIME_SETS
            case n.Lookup():
                self._lookup(node)
            case n.SetRef():
                if node.name != node.base:
                    self.found.shaped_by.add(("set", node.name))
            case n.Ref():
                self._reference(node, inside_a_period, use)
        if isinstance(node, n.Given):
            use = "blanks"
        elif isinstance(node, n.Condition | n.Window | n.Shift):
            use = "shape"
        for child in n.children(node):
            self._visit(child, inside_a_period, use)

    def _lookup(self, node: n.Lookup) -> None:
        self.found.reads.add(("parameter", node.name))
        parameter = self.formulation.parameters[node.name]
        if not parameter.builtin:
            self.irregular |= node.base in TIME_SETS
            self.found.shaped_by.add(("parameter", node.name))

    def _reference(self, node: n.Ref, inside_a_period: bool, use: str) -> None:
        self.found.reads.add((node.kind, node.name))
        in_time = sum(key.base in TIME_SETS for key in node.keys)
        self.irregular |= in_time > 1
        if use != "number":
            self.found.shaped_by.add(("blanks" if use == "blanks" else node.kind, node.name))
        expression = self.formulation.expressions[node.name] if node.kind == "expression" else None
        if expression and expression.has_variables:  # noqa: SIM102
            if (node.name, inside_a_period) not in self._seen:
                self._seen.add((node.name, inside_a_period))
                self.declaration(expression, inside_a_period)
