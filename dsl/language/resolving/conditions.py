"""Resolve conditions, and the relation of a constraint."""

import ast
from typing import Any

from ...errors import Place
from .. import nodes as n
from ..formulation import HOUR, STAGE
from .domains import DomainResolver
from .keys import Scope, type_of
from .names import faulty_condition, faulty_value, is_faulty
from .refusals import not_a_condition, usage

_COMPARISONS: dict[type, Any] = {
    ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">",
}  # fmt: skip


class ConditionResolver(DomainResolver):
    def condition(self, tree: ast.expr, scope: Scope) -> n.Condition:
        place = self.source.place(tree)
        match tree:
            case ast.Constant(bool() as truth):
                return n.Truth(truth, place=place)
            case ast.Name("true" | "false" as word):
                return n.Truth(word == "true", place=place)
            case ast.UnaryOp(ast.Not(), operand):
                return n.Not(self.condition(operand, scope), place=place)
            case ast.BoolOp(operator, parts):
                operands = tuple(self.condition(part, scope) for part in parts)
                return n.Logic(
                    "or" if isinstance(operator, ast.Or) else "and", operands, place=place
                )
            case ast.Compare(first, operators, others):
                links = zip([first, *others], operators, others, strict=False)
                tests = tuple(self._comparison(*link, scope, place) for link in links)
                return n.Logic("and", tests, place=place) if len(tests) > 1 else tests[0]
            case ast.Name(name) | ast.Subscript(ast.Name(name)) if self._is_indexed_argument(name):
                if point := self._point(name, tree, scope):
                    return self._argument(name, type(self).condition, tree, point) or n.Truth(False)
            case ast.Name(name) if self._is_argument(name):
                return self._argument(name, type(self).condition, tree) or n.Truth(False)
            case ast.Call(ast.Name("at"), [_, _] | [_, _, _] as parts, []):
                year = self._year(parts[:-1], scope)
                return n.HoldsAt(year, self.condition(parts[-1], scope), place=place)
            case ast.Call(ast.Name("given"), [ast.Subscript(ast.Name(name)) as part], []) if (
                self._is_indexed_argument(name)
            ):
                if point := self._point(name, part, scope):
                    return self._is_given(self._argument(name, type(self).value, tree, point))
            case ast.Call(ast.Name("given"), [ast.Name(name)], []) if self._is_argument(name):
                return self._is_given(self._argument(name, type(self).value, tree))
            case ast.Call(ast.Name("given"), [ast.Name() | ast.Subscript() as part], []):
                read = (self._key if self._is_key(part, scope) else self.value)(part, scope)
                if isinstance(read, n.Ref | n.Lookup):
                    return n.Given(read, place=place)
                if not is_faulty(read):
                    self._fault(usage("given"), tree)
            case (ast.Name() as head) | ast.Subscript(ast.Name() as head) if head.id not in scope:
                entry = self._find(head)
                keys = self._keys(entry, tree, scope)
                if entry and type_of(entry) == "flag":
                    return n.Flag(n.Ref(entry.name, keys, "parameter", place=place), place=place)
                if entry:
                    mend = "Compare it, as in `x > 0`, or ask given(x)."
                    self._fault(f"'{head.id}' is not a flag, so it is no condition. {mend}", tree)
            case _:
                self._fault(not_a_condition(tree), tree)
        return faulty_condition(place)

    def _comparison(
        self, left: ast.expr, operator: ast.cmpop, right: ast.expr, scope: Scope, place: Place
    ) -> n.Condition:
        sign = _COMPARISONS.get(type(operator))
        test: n.Condition
        if isinstance(operator, ast.In | ast.NotIn):
            test = self._membership(left, right, scope, place)
        elif sign is None or (isinstance(right, ast.Constant) and right.value is None):
            message = "compare with `==` or `!=`, and ask given(x) whether a value is not blank."
            self._fault(message, self.source.between(left, right))
            return faulty_condition(place)
        elif not self._is_key(left, scope) and not self._is_key(right, scope):
            return n.Compare(sign, self.value(left, scope), self.value(right, scope), place=place)
        elif sign not in ("==", "!=") and (order := self._order(left, right, scope)):
            return n.Compare(sign, order[0], order[1], place=place)
        else:
            if sign not in ("==", "!="):
                mend = "Compare hour_of_day[t] or position(...), or use a window: trailing(t, n)."
                self._fault(f"these have no order. {mend}", self.source.between(left, right))
            test = self._same(left, right, scope, place)
        return n.Not(test, place=place) if isinstance(operator, ast.NotIn | ast.NotEq) else test

    def _order(self, left: ast.expr, right: ast.expr, scope: Scope) -> list[n.Value]:
        """Numbers in the order of two members. Nothing if they have none."""
        bases = [scope[x.id] for x in (left, right) if isinstance(x, ast.Name) and x.id in scope]
        if not bases or bases[0] == HOUR:
            return []
        keys = [self._key_of(bases[0], side, scope) for side in (left, right)]
        stage, first_year = map(self.names.entries.shipped_name, (STAGE, "first_year"))
        if bases[0] == stage:
            return [n.Ref(first_year, (key,), "parameter", place=key.place) for key in keys]
        return [self._position(key) for key in keys]

    def _membership(
        self, left: ast.expr, right: ast.expr, scope: Scope, place: Place
    ) -> n.Condition:
        if isinstance(left, ast.Tuple) and (bases := self._paired_bases(left, right)):
            return self._paired(left, right, bases, scope)
        if isinstance(right, ast.Tuple | ast.List | ast.Set) and right.elts:
            tests = tuple(self._same(left, item, scope, place) for item in right.elts)
            return n.Logic("or", tests, place=place) if len(tests) > 1 else tests[0]
        if window := self._window_of_set(right, scope):
            return self._in_window(self._key_of(window.anchor.base, left, scope), window, scope)
        domain = self.domain(right, scope)
        return n.Within(self._key_of(domain.base, left, scope), domain, place=place)

    def _same(self, left: ast.expr, right: ast.expr, scope: Scope, place: Place) -> n.Same:
        if isinstance(left, ast.Constant):
            left, right = right, left
        first = self._key(left, scope)
        if isinstance(left, ast.Constant):
            self._fault("this compares two fixed names. Compare an index or a map.", place)
        second = self._key(right, scope, first.base)
        # A text may be compared with a member's name.
        bases = {first.base, second.base}
        if "" not in bases or HOUR in bases:
            self._expect_member(first.base, second, right)
        return n.Same(first, second, place=place)

    def relation(self, tree: ast.expr, scope: Scope) -> tuple[n.Value, Any, n.Value, Place]:
        """The two sides of a constraint, with its sense and where that stands."""
        if not isinstance(tree, ast.Compare):
            message = "a constraint is two sides, joined by `<=`, `==` or `>=`."
            if isinstance(tree, ast.IfExp):
                message += " Put an `if` in brackets, or its condition under `where`."
            elif isinstance(tree, ast.BoolOp):
                message += " Give each its own entry."
            place = self._fault(message, tree)
            return faulty_value(place), "==", faulty_value(place), place
        sides = [self.value(side, scope) for side in (tree.left, *tree.comparators)]
        sign = _COMPARISONS.get(type(tree.ops[0]))
        at = self.source.between(tree.left, tree.comparators[0])
        if len(sides) > 2:
            second = self.source.between(*tree.comparators[:2])
            self._fault("a constraint has one comparison. Write this as two constraints.", second)
        if sign in ("<", ">"):
            self._fault(f"a solver cannot hold a strict '{sign}'. Did you mean '{sign}='?", at)
        elif sign not in ("<=", "==", ">="):
            self._fault("a constraint's sides are joined by `<=`, `==` or `>=`.", at)
        return sides[0], sign, sides[1], at

    def _is_given(self, argument: n.Value | None) -> n.Condition:
        """An argument is given unless it is left out, or is a name that is blank."""
        if isinstance(argument, n.Ref) and argument.kind != "variable":
            return n.Given(argument, place=argument.place)
        return n.Truth(argument is not None)
