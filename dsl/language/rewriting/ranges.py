"""The greatest that a linear value can be, as data, from its variables' bounds."""

from dataclasses import replace

from ...errors import Fault, InputError
from .. import formulation as f
from .. import nodes as n
from ..analysis import at_keys, free_indices, has_variables, substitute
from .additions import add

_ZERO, _ONE = n.Number(0), n.Number(1)


class Ranges:
    def __init__(self, formulation: f.Formulation) -> None:
        self.formulation = formulation

    def greatest(self, node: n.Value, factor: n.Value = _ONE, minus: bool = False) -> n.Value:
        """That of `factor * node`, or of its negative. Raises InputError if a bound is lacking."""
        if not has_variables(node, self.formulation):
            return _scaled(node, factor, minus)
        match node:
            case n.Ref(_, _, "variable") | n.At():
                end = _scaled(self._end(node, upper=not minus), factor, minus)
                if self._is_never_negative(factor):
                    return end
                other = _scaled(self._end(node, upper=minus), factor, minus)
                return n.Choice(n.Compare(">=", factor, _ZERO), end, other)
            case n.Ref(name):
                expression = self.formulation.expressions[name]
                return self.greatest(at_keys(expression, expression.body, node), factor, minus)
            case n.Negate(operand):
                return self.greatest(operand, factor, not minus)
            case n.Arithmetic("+" | "-" as operator, left, right):
                later = self.greatest(right, factor, minus != (operator == "-"))
                return add(self.greatest(left, factor, minus), later)
            case n.Arithmetic("/", left, right):
                return self.greatest(left, n.Arithmetic("/", factor, right), minus)
            case n.Arithmetic(_, left, right):
                data, rest = (
                    (right, left) if has_variables(left, self.formulation) else (left, right)
                )
                return self.greatest(rest, _scaled(data, factor, minus=False), minus)
            case n.Choice(condition, then, otherwise):
                return n.Choice(
                    condition, *(self.greatest(x, factor, minus) for x in (then, otherwise))
                )
        assert isinstance(node, n.Aggregate)
        # The sum's own indices must keep clear of the factor's.
        total = substitute(node, {x: n.Index(x, base) for x, base in free_indices(factor).items()})
        return n.Aggregate(
            "sum", total.binders, total.where, self.greatest(total.body, factor, minus)
        )

    def _end(self, node: n.Ref | n.At, upper: bool) -> n.Value:
        if isinstance(node, n.At):
            most = self.greatest(node.body, minus=not upper)
            return replace(node, body=_scaled(most, _ONE, minus=not upper))
        variable = self.formulation.variables[node.name]
        if bound := variable.upper if upper else variable.lower:
            return at_keys(variable, bound, node)
        message = (
            f"`only_if` needs to know how far this row can be missed, but '{node.name}' has no "
            f"`{'max' if upper else 'min'}`. Give it one, under `replaces:` if need be."
        )
        raise InputError(Fault(message, node.place))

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


def _scaled(node: n.Value, factor: n.Value, minus: bool) -> n.Value:
    if node == _ZERO:
        return node
    product = node if factor == _ONE else n.Arithmetic("*", factor, node)
    return n.Negate(product) if minus else product
