"""Works out `cost_per(x)`: the data by which all the costs together multiply a variable."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

from ...errors import Fault
from .. import formulation as f
from .. import nodes as n
from ..analysis import all_of, at_keys, map_children, substitute, trees
from ..gathering.entries import Entry
from ..resolving.names import faulty_value
from .additions import add

_ZERO, _ONE = n.Number(0), n.Number(1)


def fill_in_costs(
    declared: Mapping[Entry, f.Declaration], faults: list[Fault]
) -> dict[Entry, f.Declaration]:
    """The declarations that ask `cost_per`, with its value in its place."""
    asking = [
        entry
        for entry, item in declared.items()
        if any(isinstance(node, n.CostPer) for node in n.walk(*trees(item)))
    ]
    costs = _costs(declared.values(), faults) if asking else []

    def fill(node: Any) -> Any:
        if not isinstance(node, n.CostPer):
            return map_children(node, fill)
        if faults:
            return faulty_value(node.place)
        # Names that no sum in a cost can have.
        marks = [n.Index(f"@{axis}", key.base) for axis, key in enumerate(node.ref.keys)]
        terms = list(filter(None, map(_Slope(node.ref.name, marks).of, costs)))
        keys = {mark.name: key for mark, key in zip(marks, node.ref.keys, strict=True)}
        return substitute(reduce(add, terms) if terms else n.NOTHING, keys)

    return {entry: map_children(declared[entry], fill) for entry in asking}


def _costs(declarations: Collection[f.Declaration], faults: list[Fault]) -> list[n.Value]:
    if faults:  # a name that is defined through itself cannot be written out
        return []
    # A cost that is a share of another takes that share of the payments too, so it is left out.
    expressions = {x.name: x for x in declarations if isinstance(x, f.Expression) and not x.cost}
    costs = [_written_out(x.body, expressions) for x in declarations if isinstance(x, f.Cost)]
    message = "a cost cannot read cost_per(), which reads it."
    faults += [Fault(message, x.place) for x in n.walk(*costs) if isinstance(x, n.CostPer)]
    return costs


def _written_out(node: Any, expressions: Mapping[str, f.Expression]) -> Any:
    """The tree with the body of each expression that is more than data in place of its name."""
    if not (isinstance(node, n.Ref) and node.kind == "expression" and node.name in expressions):
        return map_children(node, lambda child: _written_out(child, expressions))
    expression = expressions[node.name]
    body = _written_out(expression.body, expressions)
    if not any(
        isinstance(part, n.CostPer) or (isinstance(part, n.Ref) and part.kind == "variable")
        for part in n.walk(body)
    ):
        return node
    return at_keys(expression, body, node)


class _Slope:
    """The factor of one instance of a variable in a linear tree, or None where it has none."""

    def __init__(self, variable: str, marks: list[n.Index]) -> None:
        self.variable = variable
        self.marks = marks

    def of(self, node: n.Value) -> n.Value | None:
        match node:
            case n.Ref(self.variable, keys, "variable"):
                pairs = zip(keys, self.marks, strict=True)
                return _only_if(all_of(*(n.Same(a, b) for a, b in pairs if a != b)), _ONE)
            case n.Negate():
                inner = self.of(node.operand)
                return inner and replace(node, operand=inner)
            case n.Arithmetic():
                return self._arithmetic(node, self.of(node.left), self.of(node.right))
            case n.Choice():
                then, otherwise = self.of(node.then), self.of(node.otherwise)
                if then or otherwise:
                    return replace(node, then=then or _ZERO, otherwise=otherwise or _ZERO)
            case n.Aggregate():
                return self._sum(node)
        return None

    def _arithmetic(
        self, node: n.Arithmetic, left: n.Value | None, right: n.Value | None
    ) -> n.Value | None:
        if node.operator in ("+", "-"):
            if left and right:
                return replace(node, left=left, right=right)
            return left or (n.Negate(right) if right and node.operator == "-" else right)
        if node.operator == "*" and _ONE in (left, right):
            return node.right if left else node.left
        if left:
            return replace(node, left=left)
        return right and replace(node, right=right)

    def _sum(self, node: n.Aggregate) -> n.Value | None:
        """Where the sum runs over an index of the variable, only one of its terms counts."""
        parts = list(n.walk(node.body))
        reads = [x for x in parts if isinstance(x, n.Ref) and x.name == self.variable]
        if not reads:
            return None
        bound_again = {x.index for x in parts if isinstance(x, n.Binder)}
        pinned: dict[str, n.Key] = {}
        binders, inside = [], []
        for binder in node.binders:
            index, base = n.Index(binder.index, binder.domain.base), binder.domain.base
            axes = [i for i in range(len(self.marks)) if all(x.keys[i] == index for x in reads)]
            if not axes or binder.index in bound_again:
                binders.append(binder)
                continue
            pinned[binder.index] = self.marks[axes[0]]
            if binder.domain != n.SetRef(base, base):
                inside.append(n.Within(index, binder.domain))
        rest = replace(node, binders=tuple(binders), where=all_of(*inside, node.where))
        rest = substitute(rest, pinned)
        body = self.of(rest.body)
        return body and (replace(rest, body=body) if binders else _only_if(rest.where, body))


def _only_if(condition: n.Condition | None, value: n.Value) -> n.Value:
    return value if condition is None else n.Choice(condition, value, _ZERO, place=value.place)
