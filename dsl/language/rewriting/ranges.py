"""The least and the greatest that a linear value can be, as data, from its variables' bounds."""

from dataclasses import replace

from ...errors import Fault, InputError
from .. import formulation as f
from .. import nodes as n
from ..analysis import at_keys, has_variables

_ZERO = n.Number(0)


class Ranges:
    def __init__(self, formulation: f.Formulation) -> None:
        self.formulation = formulation

    def extreme(self, node: n.Value, upper: bool) -> n.Value:
        """Raises InputError where a variable lacks the bound that is needed."""
        if not has_variables(node, self.formulation):
            return node
        match node:
            case n.Ref(name, _, "variable"):
                variable = self.formulation.variables[name]
                if bound := variable.upper if upper else variable.lower:
                    return at_keys(variable, bound, node)
                message = (
                    f"`only_if` needs to know how far this row can be missed, but '{name}' has no "
                    f"`{'max' if upper else 'min'}`. Give it one, under `replaces:` if need be."
                )
                raise InputError(Fault(message, node.place))
            case n.Ref(name):
                expression = self.formulation.expressions[name]
                return at_keys(expression, self.extreme(expression.body, upper), node)
            case n.Negate(operand):
                return replace(node, operand=self.extreme(operand, not upper))
            case n.Arithmetic("+" | "-" as operator, left, right):
                right = self.extreme(right, upper == (operator == "+"))
                left = self.extreme(left, upper)
                return left if right == _ZERO else replace(node, left=left, right=right)
            case n.Arithmetic():
                return self._scaled(node, upper)
            case n.Choice(_, then, otherwise):
                then, otherwise = self.extreme(then, upper), self.extreme(otherwise, upper)
                return replace(node, then=then, otherwise=otherwise)
        assert isinstance(node, n.Aggregate | n.At)
        return replace(node, body=self.extreme(node.body, upper))

    def _scaled(self, node: n.Arithmetic, upper: bool) -> n.Value:
        factor = node.right if has_variables(node.left, self.formulation) else node.left

        def with_end(upper: bool) -> n.Value:
            left, right = self.extreme(node.left, upper), self.extreme(node.right, upper)
            return replace(node, left=left, right=right)

        if self._is_never_negative(factor):
            return with_end(upper)
        return n.Choice(n.Compare(">=", factor, _ZERO), with_end(upper), with_end(not upper))

    def _is_never_negative(self, node: n.Value) -> bool:
        match node:
            case n.Number():
                return node.value >= 0
            case n.Ref(name, _, "parameter"):
                parameter = self.formulation.parameters[name]
                ends = (parameter.min, parameter.above)
                return parameter.type == "flag" or any(x is not None and x >= 0 for x in ends)
            case n.Ref(name):
                return self._is_never_negative(self.formulation.expressions[name].body)
            case n.Arithmetic("+" | "*" | "/", one, other) | n.Choice(_, one, other):
                return self._is_never_negative(one) and self._is_never_negative(other)
        return False
