"""A tree as the text that a spec would hold, with no more brackets than it needs."""

from typing import assert_never

from . import nodes as n

_CHOICE, _OR, _AND, _NOT, _COMPARE, _UNION, _MEET, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(12)
_RANK = {"|": _UNION, "&": _MEET, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER}

Tree = n.Key | n.Domain | n.Binder | n.Value | n.Condition


def unparse(node: Tree) -> str:
    return _ranked(node)[0]


def _at(rank: int, node: Tree) -> str:
    text, own = _ranked(node)
    return text if own >= rank else f"({text})"


def _ranked(node: Tree) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    match node:
        case n.Index() | n.SetRef():
            return node.name, _ATOM
        case n.Shift(key, int() as steps):
            return f"{unparse(key)}{steps:+d}", _SUM
        case n.Shift(key, offset):
            assert not isinstance(offset, int)
            sign, lag = ("-", offset.operand) if isinstance(offset, n.Negate) else ("+", offset)
            return f"{unparse(key)} {sign} {_at(_PRODUCT, lag)}", _SUM
        case n.Ref() | n.Lookup():
            keys = ",".join(map(unparse, node.keys))
            return f"{node.name}[{keys}]" if keys else node.name, _ATOM
        case n.Member():
            return repr(node.label), _ATOM
        case n.HoursIn():
            return f"hours_in({unparse(node.period)})", _ATOM
        case n.Window():
            return f"{node.direction}({unparse(node.anchor)}, {unparse(node.length)})", _ATOM
        case n.Binder():
            return f"{node.index} in {unparse(node.domain)}", _COMPARE
        case n.Number():
            number = repr(float(node.value)).removesuffix(".0")
            if node.unit:
                return f"quantity({number}, {node.unit!r})", _ATOM
            return number, _SIGN if number.startswith("-") else _ATOM
        case n.Negate():
            return f"-{_at(_SIGN, node.operand)}", _SIGN
        case n.Arithmetic() | n.SetOperation():
            rank = _RANK[node.operator]
            left, right = (_ATOM, _SIGN) if rank == _POWER else (rank, rank + 1)
            return f"{_at(left, node.left)} {node.operator} {_at(right, node.right)}", rank
        case n.Call():
            return f"{node.function}({', '.join(map(unparse, node.arguments))})", _ATOM
        case n.Aggregate():
            loops = "".join(f" for {unparse(binder)}" for binder in node.binders)
            where = "" if node.where is None else f" if {unparse(node.where)}"
            return f"{node.function}({unparse(node.body)}{loops}{where})", _ATOM
        case n.Choice():
            then, otherwise = _at(_OR, node.then), unparse(node.otherwise)
            return f"{then} if {unparse(node.condition)} else {otherwise}", _CHOICE
        case n.At() | n.HoldsAt():
            return f"at({', '.join(map(unparse, node.year))}, {unparse(node.body)})", _ATOM
        case n.CostPer():
            return f"cost_per({unparse(node.ref)})", _ATOM
        case n.Truth():
            return str(node.value).lower(), _ATOM
        case n.Flag():
            return _ranked(node.ref)
        case n.Compare():
            return f"{_at(_UNION, node.left)} {node.operator} {_at(_UNION, node.right)}", _COMPARE
        case n.Same():
            return f"{unparse(node.left)} == {unparse(node.right)}", _COMPARE
        case n.Within():
            return f"{unparse(node.key)} in {unparse(node.domain)}", _COMPARE
        case n.Paired(pair):
            return f"({', '.join(map(unparse, pair.keys))}) in {pair.name}", _COMPARE
        case n.Given():
            return f"given({unparse(node.ref)})", _ATOM
        case n.Not():
            match node.operand:
                case n.Same(first, second):
                    return f"{unparse(first)} != {unparse(second)}", _COMPARE
                case n.Within(key, domain):
                    return f"{unparse(key)} not in {unparse(domain)}", _COMPARE
            return f"not {_at(_NOT, node.operand)}", _NOT
        case n.Logic():
            rank = _AND if node.operator == "and" else _OR
            return f" {node.operator} ".join(_at(rank + 1, part) for part in node.operands), rank
        case _:
            assert_never(node)
