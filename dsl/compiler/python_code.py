"""Typed trees as Python source over a Pyomo model `m`."""

from enum import IntEnum
from typing import assert_never

from ..language import nodes as n
from ..language.analysis import free_indices, has_variables
from ..language.formulation import HOUR, TIME_SETS, Constraint, Formulation, Indexed, varies_in_time
from .names import Names, index_name, member_key


class Binding(IntEnum):
    """How tightly a piece of code holds together."""

    CHOICE = 0
    OR = 1
    AND = 2
    NOT = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    SIGN = 7
    POWER = 8
    ATOM = 9


Code = tuple[str, Binding]
FUNCTIONS = {
    "min": "smallest",
    "max": "largest",
    "abs": "abs",
    "floor": "round_down",
    "ceil": "round_up",
}


def _bracket(code: Code, least: int) -> str:
    return code[0] if code[1] >= least else f"({code[0]})"


def literal(value: object) -> str:
    """A number or text as a Python literal."""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        return repr(value).replace("inf", "math.inf")
    text = repr(value)
    return f'"{text[1:-1]}"' if isinstance(value, str) and not {'"', "'"} & set(value) else text


class PythonCode:
    def __init__(self, formulation: Formulation, names: Names) -> None:
        self.formulation = formulation
        self.names = names

    def value(self, node: n.Value, least: int = Binding.CHOICE) -> str:
        return _bracket(self._value(node), least)

    def condition(self, node: n.Condition, least: int = Binding.CHOICE) -> str:
        return _bracket(self._condition(node), least)

    def relation(self, constraint: Constraint) -> tuple[str, str]:
        """The left side, and the comparison with the right side."""
        left, right = constraint.left, constraint.right
        if constraint.sense == "==" and not self._keeps_its_sides(left, right):
            left, right = n.Arithmetic("-", left, right), n.Number(0.0)
        code = self.value(left, Binding.SUM)
        if not (self._is_symbolic(left) or self._is_symbolic(right)):
            code = f"total([{self.value(left)}])"
        return code, f"{constraint.sense} {self.value(right, Binding.SUM)}"

    def bound(self, node: n.Value | None) -> str:
        if node is None:
            return "None"
        if not self._may_be_blank(node):
            return self.value(node)
        guards = self._key_guards(node)
        code = f"limit({self.value(node)})"
        return f"{code} if {' and '.join(guards)} else None" if guards else code

    def loops(self, binders: tuple[n.Binder, ...], where: n.Condition | None) -> str:
        parts = [f"for {index_name(b.index)} in {self.domain(b.domain)}" for b in binders]
        if where is not None:
            parts.append(f"if {self.condition(where, Binding.OR)}")
        return " ".join(parts)

    def _loops_of(self, node: n.Aggregate) -> str:
        """A filter that is the same in every hour is run once: the ports at a node, among all."""
        loops, binder = self.loops(node.binders, node.where), node.binders[0]
        if node.where is None or len(node.binders) > 1:
            return loops
        read = free_indices(node.where) | free_indices(binder.domain)
        is_timeless = {*read.values(), binder.domain.base}.isdisjoint(TIME_SETS)
        if not is_timeless or set(free_indices(node.body).values()).isdisjoint(TIME_SETS):
            return loops
        own = index_name(binder.index)
        outer = "".join(f", {index_name(index)}" for index in read if index != binder.index)
        return f"for {own} in _once(m, lambda: [{own} {loops}]{outer})"

    def domain(self, node: n.Domain, model: str = "m") -> str:
        match node:
            case n.SetRef():
                return f"{model}.{self.names('set', node.name)}"
            case n.SetOperation():
                sides = (
                    f"({code})" if isinstance(side, n.SetOperation) else code
                    for side in (node.left, node.right)
                    for code in [self.domain(side, model)]
                )
                return f" {node.operator} ".join(sides)
            case n.HoursIn():
                return f"m.hours_in[{self._key(node.period)}]"
            case n.Window():
                return f"{node.direction}(m, {self._key(node.anchor)}, {self.value(node.length)})"
            case _:
                assert_never(node)

    def _key(self, node: n.Key) -> str:
        match node:
            case n.Index():
                return index_name(node.name)
            case n.Shift(key, offset) if not isinstance(offset, int):
                return f"shift(m, {self._key(key)}, round({self._number(offset)}))"
            case n.Shift() if node.base == HOUR:
                return f"shift(m, {self._key(node.key)}, {node.offset})"
            case n.Shift():
                assert isinstance(node.offset, int)
                step = "nextw" if node.offset >= 0 else "prevw"
                members = self.names("set", node.base)
                return f"m.{members}.{step}({self._key(node.key)}, {abs(node.offset)})"
            case n.Lookup():
                code = f"m.{self.names('parameter', node.name)}"
                return code + (self._subscript(node.keys) or ".value")
            case n.Member():
                return literal(member_key(node.label, node.base))
            case _:
                assert_never(node)

    def _subscript(self, keys: tuple[n.Key, ...]) -> str:
        return f"[{', '.join(map(self._key, keys))}]" if keys else ""

    def _value(self, node: n.Value) -> Code:
        match node:
            case n.Number():
                return literal(float(node.value)), Binding.SIGN if node.value < 0 else Binding.ATOM
            case n.Ref():
                attribute = self.names(node.kind, node.name)
                return f"m.{attribute}{self._subscript(node.keys)}", Binding.ATOM
            case n.Negate():
                return f"-{self.value(node.operand, Binding.POWER)}", Binding.SIGN
            case n.Arithmetic(operator="**"):
                base, power = (self.value(side, Binding.ATOM) for side in (node.left, node.right))
                return f"{base} ** {power}", Binding.POWER
            case n.Arithmetic():
                binding = Binding.SUM if node.operator in "+-" else Binding.PRODUCT
                left, right = self.value(node.left, binding), self.value(node.right, binding + 1)
                return f"{left} {node.operator} {right}", binding
            case n.Call():
                arguments = ", ".join(map(self.value, node.arguments))
                return f"{FUNCTIONS[node.function]}({arguments})", Binding.ATOM
            case n.Aggregate():
                terms = f"{self.value(node.body)} {self._loops_of(node)}"
                if node.function != "sum":
                    return f"{FUNCTIONS[node.function]}(*({terms}))", Binding.ATOM
                adder = "total" if has_variables(node, self.formulation) else "sum"
                return f"{adder}({terms})", Binding.ATOM
            case n.Choice():
                then = self.value(node.then, Binding.OR)
                condition = self.condition(node.condition, Binding.OR)
                return f"{then} if {condition} else {self.value(node.otherwise)}", Binding.CHOICE
            case n.At() | n.CostPer():
                raise AssertionError(node)
            case _:
                assert_never(node)

    def _number(self, node: n.Value) -> str:
        """Data as a plain number: scalar and mutable parameters are Pyomo objects."""
        for part in n.walk(node):
            if isinstance(part, n.Ref) and (
                not part.keys or varies_in_time(tuple(key.base for key in part.keys))
            ):
                return f"pyo.value({self.value(node)})"
        return self.value(node, Binding.SUM)

    def _condition(self, node: n.Condition) -> Code:
        match node:
            case n.Truth():
                return str(node.value), Binding.ATOM
            case n.Not(operand=n.Within() as within) if not self._key_guards(within):
                code = f"{self._key(within.key)} not in {self.domain(within.domain)}"
                return code, Binding.COMPARISON
            case n.Not():
                return f"not {self.condition(node.operand, Binding.NOT)}", Binding.NOT
            case n.Logic():
                binding = Binding.AND if node.operator == "and" else Binding.OR
                operands = (self.condition(operand, binding) for operand in node.operands)
                return f" {node.operator} ".join(operands), binding
            case n.Given(ref=n.Lookup() as lookup):
                return " and ".join(self._key_guards(lookup)) or "True", Binding.AND
            case n.Given(ref=n.Ref() as ref):
                code = f"given({self.value(ref)})"
            case n.Flag():
                code = self._number(node.ref)
            case n.Compare(operator="!=") if self._may_be_blank(node):
                code = f"abs({self._number(n.Arithmetic('-', node.left, node.right))}) > 0"
            case n.Compare():
                code = f"{self._number(node.left)} {node.operator} {self._number(node.right)}"
            case n.Same():
                code = f"{self._key(node.left)} == {self._key(node.right)}"
            case n.Within():
                code = f"{self._key(node.key)} in {self.domain(node.domain)}"
            case _:
                raise AssertionError(node)
        guards = self._key_guards(node)
        return " and ".join([*guards, code]), Binding.AND if guards else Binding.COMPARISON

    def _key_guards(self, node: n.Node) -> list[str]:
        """Tests that the maps a node always reads are not blank, innermost first."""
        if isinstance(node, n.Aggregate | n.Choice):
            return []
        guards = [guard for child in n.children(node) for guard in self._key_guards(child)]
        if isinstance(node, n.Lookup) and self._is_partial(node):
            guards.append(f"{self._key(node)} is not None")
        return list(dict.fromkeys(guards))

    def _is_partial(self, node: n.Ref | n.Lookup) -> bool:
        if isinstance(node, n.Ref) and node.kind == "expression":
            return True
        parameter = self.formulation.parameters.get(node.name)
        return parameter is not None and (parameter.optional or bool(parameter.needed_for))

    def _may_be_blank(self, node: n.Node) -> bool:
        return any(isinstance(p, n.Ref | n.Lookup) and self._is_partial(p) for p in n.walk(node))

    def _is_symbolic(self, node: n.Value) -> bool:
        """Whether the code gives a Pyomo expression for any data, and never a plain number."""
        match node:
            case n.Choice():
                return self._is_symbolic(node.then) and self._is_symbolic(node.otherwise)
            case n.Arithmetic():
                return self._is_symbolic(node.left) or self._is_symbolic(node.right)
            case n.Negate():
                return self._is_symbolic(node.operand)
            case _:
                return has_variables(node, self.formulation)

    def _keeps_its_sides(self, left: n.Value, right: n.Value) -> bool:
        """Python may swap the sides of `==`, which would change the sign of the row's dual."""
        if not has_variables(right, self.formulation):
            return True
        scalar_on_the_right = any(
            isinstance(part, n.Ref) and not part.keys and has_variables(part, self.formulation)
            for part in n.walk(right)
        )
        plain_left = isinstance(left, n.Ref) and self._is_symbolic(left)
        return plain_left and self._is_symbolic(right) and not scalar_on_the_right

    def arguments(self, declaration: Indexed) -> str:
        return ", ".join(["m", *(index_name(binder.index) for binder in declaration.binders)])
