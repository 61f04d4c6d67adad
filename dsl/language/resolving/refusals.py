"""What to say of Python that the language leaves out, and what to write in its place."""

import ast

from ...errors import did_you_mean
from ..formulation import HOUR

FUNCTIONS = {
    "sum": "sum(x[g] for g in resource)",
    "min": "min(a, b) or min(x[g] for g in resource)",
    "max": "max(a, b) or max(x[g] for g in resource)",
    "abs": "abs(x)",
    "floor": "floor(x)",
    "ceil": "ceil(x)",
    "quantity": "quantity(5, 'MW'), with a plain number",
    "at": "at(s, capacity[g]) or at(s, f, VALUE), for a stage s and a future f",
    "cost_per": "cost_per(new_units[g]), of one variable",
    "unit_of": "unit_of(capacity[g])",
    "position": "position(w), of one member",
    "previous": "one index of a value, as in stored[g, previous(t)]",
    "given": "a condition on one name, as in `x[g] if given(x[g]) else 0`",
    "hours_in": "a set, as in `for t in hours_in(w)`",
    "trailing": "a set, as in `for u in trailing(t, 3)`",
    "following": "a set, as in `for u in following(t, 3)`",
}
_INSTEAD = {
    "len": "sum(1 for g in resource)",
    "any": "sum(1 for g in resource if CONDITION) > 0",
    "all": "sum(1 for g in resource if not CONDITION) == 0",
    "sqrt": "x ** 0.5",
    "pow": "x ** y",
    "exp": "2.718281828459045 ** x",
    "round": "floor(x + 0.5)",
    "int": "floor(x)",
    "mean": "a sum, divided by sum(1 for g in resource)",
}


def usage(function: str) -> str:
    return f"'{function}' is written as {FUNCTIONS[function]}."


def unknown_function(name: str, is_declared: bool) -> str:
    if is_declared:
        return f"'{name}' is not a function. Put its indices in square brackets: {name}[...]."
    if name in _INSTEAD:
        return f"there is no function '{name}'. Write {_INSTEAD[name]}."
    hint = did_you_mean(name, FUNCTIONS) or f" The functions are {', '.join(FUNCTIONS)}."
    return f"unknown function '{name}'.{hint}"


def not_a_number(index: str, base: str) -> str:
    mend = f"Use it in brackets after a name, or write position({index})."
    if base == HOUR:
        mend = f"Write hour_of_day[{index}], or position({index}) for its place in the period."
    return f"'{index}' is an index, not a number. {mend}"


def not_a_value(tree: ast.expr) -> str:
    match tree:
        case ast.BinOp(op=ast.BitXor()):
            return "write `**` for a power."
        case ast.BinOp(op=ast.FloorDiv() | ast.Mod()):
            return "there is no `//` or `%`. Write floor(a / b), or a - b * floor(a / b)."
        case ast.BinOp():
            return "numbers are joined by `+`, `-`, `*`, `/` and `**`."
        case ast.Compare() | ast.BoolOp() | ast.UnaryOp(ast.Not()):
            return "this is a condition, and a number is needed. Write `1 if CONDITION else 0`."
        case ast.Constant(str()):
            return "this is a text, and a number is needed. Remove the inner quotes."
        case ast.Subscript(ast.Subscript()):
            return "put all indices in one pair of brackets: x[g,t]."
        case ast.GeneratorExp() | ast.ListComp():
            return "a `for` needs sum, min or max around it."
        case ast.Attribute() | ast.Call(ast.Attribute()):
            return "names have no dots. All families share their names, so write the name alone."
        case ast.Tuple():
            return "a comma cannot stand here. Write numbers as 1000.5 or 1e3."
    return "this is not part of the language. Use numbers, names, arithmetic and sum(... for ...)."


def not_a_condition(tree: ast.expr) -> str:
    match tree:
        case ast.Call(ast.Name("given" | "at" as name)):
            return usage(name)
        case ast.Call(ast.Name(name)) if name not in FUNCTIONS:
            return unknown_function(name, is_declared=False)
        case ast.BinOp(op=ast.BitAnd() | ast.BitOr()) | ast.UnaryOp(ast.Invert()) | ast.Tuple():
            return "conditions are joined by `and`, `or` and `not`."
    return "a condition is needed here: a flag, a comparison, `g in SET` or given(x)."
