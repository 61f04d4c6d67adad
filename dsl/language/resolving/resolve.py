"""Turn Python's tree into typed nodes. Only the forms listed here exist in the language.

What is at fault becomes a node that fits anywhere, so that it neither hides nor causes others.
"""

import ast
from dataclasses import replace
from typing import Any, Literal

from ...errors import Place
from .. import nodes as n
from ..analysis import all_of
from ..formulation import HOUR, PERIOD
from .conditions import ConditionResolver
from .keys import Scope, is_previous, key_parts, type_of
from .names import faulty_value, is_faulty
from .refusals import FUNCTIONS, not_a_number, not_a_value, unknown_function, usage

LARGEST = 1e19  # solvers read 1e20 as infinite
_ARITHMETIC: dict[type, Any] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**",
}  # fmt: skip


class Resolver(ConditionResolver):
    """Resolves the parts of one expression's text."""

    def value(self, tree: ast.expr, scope: Scope) -> n.Value:
        place = self.source.place(tree)
        match tree:
            case ast.Constant(int() | float() as number):
                if number <= LARGEST:
                    return n.Number(float(number), place=place)
                self._fault(f"this number is above {LARGEST:g}, which is the limit.", tree)
            case ast.Name("true" | "false" as word):
                return n.Number(float(word == "true"), place=place)
            case ast.Name(name) if name in scope:
                self._fault(not_a_number(name, scope[name]), tree)
            case ast.Name(name) | ast.Subscript(ast.Name(name)) if self._is_indexed_argument(name):
                if point := self._point(name, tree, scope):
                    return self._argument(name, Resolver.value, tree, point) or n.NOTHING
            case ast.Name(name) if self._is_argument(name):
                return self._argument(name, Resolver.value, tree) or n.NOTHING
            case (ast.Name() as head) | ast.Subscript(ast.Name() as head):
                return self._reference(head, tree, scope)
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.value(operand, scope)
            case ast.UnaryOp(ast.USub(), operand):
                return n.Negate(self.value(operand, scope), place=place)
            case ast.BinOp(left, operator, right) if type(operator) in _ARITHMETIC:
                operands = self.value(left, scope), self.value(right, scope)
                if self.entry.use and isinstance(operator, ast.Mult) and operands[0] == n.Number(1):
                    return operands[1]
                return n.Arithmetic(_ARITHMETIC[type(operator)], *operands, place=place)
            case ast.IfExp(test, body, orelse):
                then, condition = self.value(body, scope), self.condition(test, scope)
                return n.Choice(condition, then, self.value(orelse, scope), place=place)
            case ast.Call(ast.Name(name)):
                return self._call(name, tree, scope)
            case ast.BinOp(ast.Name(name) as index) if name in scope:
                self._fault(not_a_number(name, scope[name]), index)
            case ast.BinOp(left, _, right):
                self._fault(not_a_value(tree), self.source.between(left, right))
            case _:
                self._fault(not_a_value(tree), tree)
        return faulty_value(place)

    def _reference(self, head: ast.Name, tree: ast.expr, scope: Scope) -> n.Value:
        place = self.source.place(tree)
        entry = self._find(head)
        keys = self._keys(entry, tree, scope, of_value=True)
        if entry and type_of(entry) in ("map", "text"):
            mend = "Use it as an index, or compare it with `==`."
            self._fault(f"'{head.id}' is a {type_of(entry)}, not a number. {mend}", tree)
        elif entry:
            kind: Any = entry.kind
            return _across_periods(n.Ref(entry.name, keys, kind, place=place), tree)
        return faulty_value(place)

    def _call(self, name: str, tree: ast.Call, scope: Scope) -> n.Value:
        place = self.source.place(tree)
        function: Any = name
        match name, tree.args if not tree.keywords else None:
            case "sum" | "min" | "max", [ast.GeneratorExp() | ast.ListComp() as loop]:
                return self._aggregate(function, loop, scope, place)
            case ("min" | "max", [_, _, *_]) | ("abs" | "floor" | "ceil", [_]):
                arguments = tuple(self.value(argument, scope) for argument in tree.args)
                return n.Call(function, arguments, place=place)
            case "at", [_, _] | [_, _, _]:
                year = self._year(tree.args[:-1], scope)
                return n.At(year, self.value(tree.args[-1], scope), place=place)
            case "position", [part] if self._is_key(part, scope):
                return self._position(self._key(part, scope))
            case "cost_per" | "unit_of", [part]:
                read = self.value(part, scope)
                if is_faulty(read):
                    return read
                if name == "unit_of":
                    return self._unit_of(read)
                if isinstance(read, n.Ref) and read.kind == "variable":
                    return n.CostPer(read, place=place)
                self._fault(usage(name), read.place)
                return faulty_value(place)
            case "quantity", [amount, ast.Constant(str() as unit)]:
                match self.value(amount, scope):
                    case n.Number(number, ""):
                        return n.Number(number, unit, place=place)
                    case n.Negate(n.Number(number, "")):
                        return n.Negate(n.Number(number, unit, place=place), place=place)
        if name in FUNCTIONS:
            self._fault(usage(name), tree)
        else:
            is_declared = bool(self.names.entries.named(name))
            self._fault(unknown_function(name, is_declared), tree.func)
        return faulty_value(place)

    def _unit_of(self, read: n.Value) -> n.Value:
        found = self.names.entries.named(read.name, (read.kind,)) if isinstance(read, n.Ref) else []
        unit = getattr(found[0].spec, "unit", None) if found else None
        if unit is None:
            self._fault("this must be one name that states its `unit`.", read.place)
            return faulty_value(read.place)
        return n.Number(1, unit.strip(), place=read.place)

    def _aggregate(
        self,
        function: Literal["sum", "min", "max"],
        tree: ast.GeneratorExp | ast.ListComp,
        outer: Scope,
        place: Place,
    ) -> n.Aggregate:
        scope, binders, tests = dict(outer), list[n.Binder](), list[n.Condition]()
        for loop in tree.generators:
            if window := self._window_of_set(loop.iter, scope):
                base = window.anchor.base
                binders.append(self._binder(loop.target, n.SetRef(base, base), scope))
                tests.append(self._in_window(n.Index(binders[-1].index, base), window, scope))
            else:
                binders += self._bind(loop.target, loop.iter, scope, tests)
            tests += [self.condition(test, scope) for test in loop.ifs]
        body = self.value(tree.elt, scope)
        return n.Aggregate(function, tuple(binders), all_of(*tests), body, place=place)


def _across_periods(ref: n.Ref, tree: ast.expr) -> n.Value:
    """Where `previous(t)` opens a period, the value in the last step of the period before."""
    if not isinstance(tree, ast.Subscript):
        return ref
    parts = key_parts(tree)
    first = len(ref.keys) - len(parts)  # a pattern's own names have the use's indices in front
    for axis, part in enumerate(parts if first >= 0 else (), first):
        key = ref.keys[axis]
        if is_previous(part) and isinstance(key, n.Shift):
            period = n.Lookup("period_of", (key.key,), PERIOD)
            last = n.Lookup("last_hour", (n.Shift(period, -1, PERIOD),), HOUR)
            before = replace(ref, keys=(*ref.keys[:axis], last, *ref.keys[axis + 1 :]))
            opens = n.Same(key.key, n.Lookup("first_hour", (period,), HOUR))
            return n.Choice(opens, before, ref, place=ref.place)
    return ref
