"""Drop whatever ranges over an empty set, such as the set of a family that is off.

A value that is dropped, and a domain that is empty, are None.
"""

from collections.abc import Container
from dataclasses import replace
from typing import Any

from .. import formulation as f
from .. import nodes as n
from ..analysis import map_children

_TRUE, _FALSE = n.Truth(True), n.Truth(False)


class Pruner:
    def __init__(self, empty: Container[str]) -> None:
        self.empty = empty

    def declaration(self, item: f.Declaration) -> f.Declaration | None:
        """None if the declaration can have no instance."""
        if isinstance(item, f.Parameter):
            return None if any(base in self.empty for base in (*item.over, item.to)) else item
        if not isinstance(item, f.Indexed):
            return map_children(item, self._part)
        if any(self._domain(binder.domain) is None for binder in item.binders):
            return None
        item = map_children(item, self._part)
        if item.where == _FALSE:
            return None
        if isinstance(item, f.Variable) and item.integer == _FALSE:
            item = replace(item, integer=None)
        return replace(item, where=None) if item.where == _TRUE else item

    def value(self, node: n.Value) -> n.Value:
        """A value that must stay, and so becomes 0 if it is dropped."""
        return self._value(node) or n.Number(0, place=node.place)

    def _part(self, node: Any) -> Any:
        if isinstance(node, n.Value):
            return self.value(node)
        if isinstance(node, n.Condition):
            return self._condition(node)
        if isinstance(node, n.Binder):
            return replace(node, domain=self._domain(node.domain) or node.domain)
        return node

    def _domain(self, node: n.Domain) -> n.Domain | None:
        match node:
            case n.SetRef():
                return None if node.name in self.empty else node
            case n.SetOperation():
                left, right = self._domain(node.left), self._domain(node.right)
                if left and right:
                    return replace(node, left=left, right=right)
                return {"|": left or right, "-": left, "&": None}[node.operator]
        return map_children(node, self._part)

    def _value(self, node: n.Value) -> n.Value | None:
        match node:
            case n.Negate():
                operand = self._value(node.operand)
                return operand and replace(node, operand=operand)
            case n.At():
                inner = self._value(node.body)
                return inner and replace(node, body=inner)
            case n.Arithmetic(operator) if operator != "**":
                return _joined(node, self._value(node.left), self._value(node.right))
            case n.Aggregate():
                where = node.where and self._condition(node.where)
                if where == _FALSE or not all(self._domain(b.domain) for b in node.binders):
                    return None
                body = self._value(node.body)
                binders = tuple(map(self._part, node.binders))
                where = None if where == _TRUE else where
                return body and replace(node, binders=binders, where=where, body=body)
            case n.Choice():
                condition = self._condition(node.condition)
                if isinstance(condition, n.Truth):
                    taken = node.then if condition.value else node.otherwise
                    return None if taken == n.Number(0) else self._value(taken)
                then, otherwise = self._value(node.then), self.value(node.otherwise)
                if then is None and otherwise == n.Number(0):
                    return None
                then = then or n.Number(0, place=node.then.place)
                return replace(node, condition=condition, then=then, otherwise=otherwise)
        return map_children(node, self._part)

    def _condition(self, node: n.Condition) -> n.Condition:
        match node:
            case n.Within():
                domain = self._domain(node.domain)
                return replace(node, domain=domain) if domain else _FALSE
            case n.Paired(pair) if pair.name in self.empty:
                return _FALSE
            case n.HoldsAt():
                inner = self._condition(node.body)
                return inner if isinstance(inner, n.Truth) else replace(node, body=inner)
            case n.Not():
                operand = self._condition(node.operand)
                if isinstance(operand, n.Truth):
                    return n.Truth(not operand.value)
                return replace(node, operand=operand)
            case n.Logic():
                neutral, decisive = (_TRUE, _FALSE) if node.operator == "and" else (_FALSE, _TRUE)
                parts = tuple(x for x in map(self._condition, node.operands) if x != neutral)
                if decisive in parts:
                    return decisive
                return replace(node, operands=parts) if len(parts) > 1 else (*parts, neutral)[0]
        return map_children(node, self._part)


def _joined(node: n.Arithmetic, left: n.Value | None, right: n.Value | None) -> n.Value | None:
    if left and right:
        return replace(node, left=left, right=right)
    if node.operator == "+":
        return left or right
    if node.operator == "-":
        return left or (right and n.Negate(right, place=right.place))
    if node.operator == "/" and left:  # the data stage reports it, if it is ever reached
        return replace(node, left=left, right=n.Number(0, place=node.right.place))
    return None
