"""The decomposition's rule, applied to trees: which period's variables a term holds."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ..language import nodes as n
from ..language.analysis import Item, all_of, conjuncts, free_indices, map_children, substitute
from ..language.formulation import HOUR, PERIOD, TIME_SETS, Expression, Formulation
from .maths import ZERO

Parts = tuple[n.Value | None, n.Value | None]
_SEVERAL = n.Member("several", "")  # stands for a period that changes from term to term


def period_of(key: n.Key) -> n.Key:
    """The period of an hour or a period, spelt in one way."""
    match key:
        case n.Shift(inner, _, "hour") | n.Lookup(
            "period_of" | "first_hour" | "last_hour", [inner]
        ):
            return period_of(inner)
        case n.Shift(inner, offset):
            return n.Shift(period_of(inner), offset, PERIOD)
    return n.Lookup("period_of", (key,), PERIOD) if key.base == HOUR else key


def own_period(keys: Iterable[n.Key]) -> set[n.Key]:
    """The period of a row or a variable: that of its first index of time, if it has one."""
    return set([period_of(key) for key in keys if key.base in TIME_SETS][:1])


def combine(left: n.Value | None, operator: str, right: n.Value | None) -> n.Value | None:
    """A sum or difference of parts that may be absent."""
    if right is None:
        return left
    if left is None:
        return right if operator == "+" else n.Negate(right)
    return n.Arithmetic("+" if operator == "+" else "-", left, right)


class Shares:
    """Splits a value into the master's terms and those of the period `self.period`."""

    def __init__(self, formulation: Formulation) -> None:
        self.formulation = formulation
        self.period = n.Index(formulation.base_sets[PERIOD].index, PERIOD)
        self._of_expression: dict[str, set[n.Key]] = {}

    def periods(self, node: n.Value) -> set[n.Key]:
        """The periods whose variables the value holds."""
        match node:
            case n.Ref(_, keys, "variable"):
                return own_period(keys)
            case n.Ref(name, _, "expression"):
                if name not in self._of_expression:
                    self._of_expression[name] = self.periods(
                        self.formulation.expressions[name].body
                    )
                keys_for = _arguments(self.formulation.expressions[name], node)
                return {period_of(substitute(key, keys_for)) for key in self._of_expression[name]}
            case n.Negate(operand):
                return self.periods(operand)
            case n.Arithmetic(_, left, right) | n.Choice(_, left, right):
                return self.periods(left) | self.periods(right)
            case n.Aggregate(_, binders):
                bound = {binder.index for binder in binders}
                return {
                    _SEVERAL if bound & set(free_indices(key)) else key
                    for key in self._inside(node)
                }
        return set()

    def primed(self, item: Item) -> Item:
        """The item with a prime on each index that has the letter of `self.period`."""
        letter = self.period.name
        if isinstance(item, n.Index) and item.name == letter:
            return replace(item, name=f"{letter}'")
        if isinstance(item, n.Binder) and item.index == letter:
            item = replace(item, index=f"{letter}'")
        return map_children(item, self.primed)

    def _inside(self, node: n.Aggregate) -> set[n.Key]:
        """The periods of a sum's body, where its domains and conditions pin them down."""
        bound = {binder.index for binder in node.binders}
        facts = [n.Within(n.Index(one.index, one.domain.base), one.domain) for one in node.binders]
        periods = self.periods(node.body)
        for fact in (*reversed(facts), *conjuncts(node.where)):
            for one, other in _in_same_period(fact):
                if bound & set(free_indices(one)):
                    old, new = period_of(one), period_of(other)
                    periods = {new if key == old else key for key in periods}
                    break
        return periods

    def split(self, node: n.Value) -> Parts:
        """The master's terms of a primed value, and the share of one period in the others."""
        periods = self.periods(node)
        if not periods:
            return node, None
        if isinstance(node, n.Arithmetic) and node.operator in "+-":
            parts = zip(self.split(node.left), self.split(node.right), strict=True)
            rest, share = (combine(left, node.operator, right) for left, right in parts)
            return rest, share
        if len(periods) == 1 and _SEVERAL not in periods:
            return None, n.Choice(n.Same(periods.pop(), self.period), node, ZERO)
        match node:
            case n.Ref(name, _, "expression"):
                expression = self.primed(self.formulation.expressions[name])
                return self.split(substitute(expression.body, _arguments(expression, node)))
            case n.Negate(operand):
                return self._each(operand, n.Negate)
            case n.Arithmetic(operator, left, right) if self.periods(left):
                return self._each(left, lambda part: n.Arithmetic(operator, part, right))
            case n.Arithmetic(operator, left, right):
                return self._each(right, lambda part: n.Arithmetic(operator, left, part))
            case n.Choice(condition, then, otherwise):
                rest, share = (
                    (first or second) and n.Choice(condition, first or ZERO, second or ZERO)
                    for first, second in zip(self.split(then), self.split(otherwise), strict=True)
                )
                return rest, share
            case n.Aggregate(function, binders, where, body):
                inside = self._inside(node)
                if len(inside) == 1 and _SEVERAL not in inside:
                    return None, self._in_one_period(node, inside.pop())
                return self._each(body, lambda part: n.Aggregate(function, binders, where, part))
        raise AssertionError(f"not linear: {node}")

    def _each(self, node: n.Value, wrap: Callable[[n.Value], n.Value]) -> Parts:
        rest, share = self.split(node)
        return rest and wrap(rest), share and wrap(share)

    def _in_one_period(self, node: n.Aggregate, key: n.Key) -> n.Value:
        """The terms of a sum for which `key` is the period."""
        binders, conditions, body = list(node.binders), list(conjuncts(node.where)), node.body
        indices = [period_of(n.Index(one.index, one.domain.base)) for one in binders]
        if key not in indices:
            conditions.append(n.Same(key, self.period))
        elif (binder := binders[position := indices.index(key)]).domain.base == HOUR:
            hours: n.Domain = n.HoursIn(self.period)
            if binder.domain != n.SetRef(HOUR, HOUR):
                hours = n.SetOperation("&", binder.domain, hours, HOUR)
            binders[position] = n.Binder(binder.index, hours)
        else:
            del binders[position]
            keys = {binder.index: self.period}
            binders = [substitute(other, keys) for other in binders]
            conditions = [substitute(condition, keys) for condition in conditions]
            body = substitute(body, keys)
            if binder.domain != n.SetRef(PERIOD, PERIOD):
                conditions.append(n.Within(self.period, binder.domain))
        where = all_of(*conditions)
        if binders:
            return n.Aggregate("sum", tuple(binders), where, body)
        return n.Choice(where, body, ZERO) if where else body


def _arguments(expression: Expression, use: n.Ref) -> dict[str, n.Key]:
    return {binder.index: key for binder, key in zip(expression.binders, use.keys, strict=True)}


def _in_same_period(fact: n.Condition) -> list[tuple[n.Key, n.Key]]:
    """Pairs of keys that the condition puts in one period."""
    match fact:
        case n.Same(left, right) if left.base in TIME_SETS:
            return [(left, right), (right, left)]
        case n.Within(key, n.HoursIn(other) | n.Window(_, other)):
            return [(key, other)]
        case n.Within(key, n.SetOperation("&" | "-" as operator, left, right)):
            sides = (left, right) if operator == "&" else (left,)
            return [pair for side in sides for pair in _in_same_period(n.Within(key, side))]
    return []
