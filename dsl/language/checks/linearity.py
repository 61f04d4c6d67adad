"""Refuse what is not linear, and variables where only data can stand."""

from collections.abc import Container, Iterator

from ...errors import Fault
from .. import formulation as f
from .. import nodes as n

_WHY_NOT = {
    "min": "Use a variable that constraints hold below each value.",
    "max": "Use a variable that constraints hold above each value.",
    "abs": "Use a variable that constraints hold above both the value and its negative.",
    "floor": "Use an integer variable.",
    "ceil": "Use an integer variable.",
}
_BEFORE = "is settled before solving"


class Linearity:
    def __init__(self, varying: Container[str]) -> None:
        self.varying = varying  # names that are not data

    def decision(self, *roots: n.Node | None) -> n.Ref | None:
        """The first reference that is not data."""
        for node in n.walk(*roots):
            if isinstance(node, n.Ref) and (node.kind == "variable" or node.name in self.varying):
                return node
        return None

    def faults(self, item: f.Declaration) -> Iterator[Fault]:
        if isinstance(item, f.Indexed):
            yield from self._data(item.where, f"a `where` {_BEFORE}")
        match item:
            case f.Variable():
                for bound in (item.lower, item.upper):
                    yield from self._data(bound, "a bound is data", "Write it as a constraint.")
                yield from self._data(item.integer, f"`integer` {_BEFORE}")
            case f.Expression() | f.Cost():
                yield from self._linear(item.body)
            case f.Constraint():
                yield from self._linear(item.left)
                yield from self._linear(item.right)
                yield from self._data(item.price.per if item.price else None, "`per` is data")
                yield from self._data(item.penalty, "a penalty is data")
            case f.Check():
                mend = "Write it as a constraint or a figure."
                yield from self._data(item.holds, f"a check {_BEFORE}", mend)
            case f.Figure():
                for node in n.walk(item.body):
                    if isinstance(node, n.Window | n.Shift | n.Given | n.HoldsAt):
                        yield from self._data(node, f"this {_BEFORE}")
                    elif isinstance(node, n.At):
                        yield from self._linear(node)

    def _data(self, node: n.Node | None, why: str, mend: str = "Use data.") -> Iterator[Fault]:
        if found := self.decision(node):
            what = "is a variable" if found.kind == "variable" else "holds variables"
            yield Fault(f"'{found.name}' {what}, but {why}. {mend}", found.place)

    def _linear(self, node: n.Node) -> Iterator[Fault]:
        match node:
            case n.Arithmetic("*", left, right):
                if (first := self.decision(left)) and (second := self.decision(right)):
                    message = (
                        f"'{first.name}' times '{second.name}' is a product of variables, which is "
                        "not linear. One factor must be data."
                    )
                    yield Fault(message, node.place)
                    return
            case n.Arithmetic("/", _, right) if self.decision(right):
                yield from self._data(right, "dividing by it is not linear", "Multiply it out.")
                yield from self._linear(node.left)
                return
            case n.Arithmetic("**"):
                yield from self._data(node, "a power of it is not linear")
                return
            case n.Call(function) | n.Aggregate(function) if function != "sum":
                yield from self._data(node, f"{function}() of it is not linear", _WHY_NOT[function])
                return
            case n.Shift():
                yield from self._data(node, f"a shift {_BEFORE}")
                return
            case n.Binder():
                yield from self._data(node, f"the length of a window {_BEFORE}")
                return
            case _ if isinstance(node, n.Condition):
                yield from self._data(node, f"a condition {_BEFORE}")
                return
        for child in n.children(node):
            yield from self._linear(child)
