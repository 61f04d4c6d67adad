"""Check the units of every tree.

None stands for a unit that fits any other: that of 0, of a name that states no unit, and of what
is already at fault.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose
from typing import Any, assert_never

from ...errors import Fault, Place
from .. import formulation as f
from .. import nodes as n
from ..analysis import map_children
from ..gathering.entries import Entry
from ..reading.currency import CURRENCIES
from ..resolving.names import is_faulty
from ..unparse import unparse
from .units import HOURS, PURE, Unit, parse_unit

_Side = tuple[str, Unit | None, n.Value | None]  # what messages call it, its unit and its tree
_USUAL_HOURS = (24, 168, 8760, 8784)


class UnitCheck:
    """Takes declarations in order of use."""

    def __init__(self, entries: list[Entry], faults: list[Fault], currency: str) -> None:
        self.faults = faults
        self._money = parse_unit(currency)
        self._stated = {entry: self._read(entry) for entry in entries}
        self._units = {
            entry.name: unit
            for entry, unit in self._stated.items()
            if entry.kind in ("parameter", "variable", "expression")
        }
        stated = list(dict.fromkeys(filter(None, self._stated.values())))
        self._familiar = [PURE, *stated, *(unit / HOURS for unit in stated)]

    def _read(self, entry: Entry) -> Unit | None:
        if getattr(entry.spec, "type", "") == "flag":
            return PURE
        text = getattr(entry.spec, "unit", None)
        return None if text is None else self._parse(text, entry.place_of("unit"))

    def _parse(self, text: str, place: Place) -> Unit | None:
        try:
            return parse_unit(text)
        except ValueError as error:
            self.faults.append(Fault(str(error), place))
            return None

    def apply(self, entry: Entry, item: f.Declaration) -> f.Declaration:
        """The declaration, with scales converted, and its unit filled in if it can be told."""
        self._factors: dict[int, n.Number] = {}  # by the identity of the node that each converts
        checked = self._checked(entry, item)
        return map_children(checked, self._converted) if self._factors else checked

    def _converted(self, node: Any) -> Any:
        inner, factor = map_children(node, self._converted), self._factors.get(id(node))
        return n.Arithmetic("*", factor, inner, place=node.place) if factor else inner

    def _checked(self, entry: Entry, item: f.Declaration) -> f.Declaration:
        stated = self._stated[entry]
        if isinstance(item, f.Indexed):
            self._condition(item.where)
        match item:
            case f.Variable():
                self._condition(item.integer)
                for bound in (item.lower, item.upper):
                    # A plain number is in the variable's own unit.
                    if bound and _is_plain(bound):
                        self._condition(bound)
                    elif bound:
                        self._expect(stated, bound, f"'{item.name}'", "its bound")
            case f.Constraint():
                if item.price and item.price.per:
                    self._unit(item.price.per)
                unit = self._sides(item.left, item.right, item.sense_place)
                if unit and item.penalty and any(map(_has_unit, n.walk(item.penalty))):
                    missed = unit * HOURS if f.HOUR in item.over else unit
                    self._expect(self._money / missed, item.penalty, "this row's penalty", "this")
                return replace(item, unit=self._text(unit))
            case f.Check():
                self._condition(item.holds)
            case f.Cost():
                for term in _terms(item.body):
                    self._expect(self._money, term, "a cost", "this")
                return replace(item, unit=str(self._money))
            case f.Expression() | f.Figure():
                if stated:
                    for term in _terms(item.body):
                        self._expect(stated, term, f"'{item.name}'", "this")
                    return item
                unit = self._unit(item.body)
                if isinstance(item, f.Expression):
                    self._units[item.name] = unit
                return replace(item, unit=self._text(unit))
        return item

    def _simplest(self, unit: Unit) -> Unit:
        """MWh in place of MW*h, where some declaration spells it so."""
        shorter = (known for known in self._familiar if len(known.powers) < len(unit.powers))
        alike = (known for known in shorter if known.matches(unit))
        return min(alike, key=lambda known: len(known.powers), default=unit)

    def _text(self, unit: Unit | None) -> str:
        return str(self._simplest(unit)) if unit else ""

    def _in(self, unit: Unit) -> str:
        text = self._text(unit)
        return f"in {text}" if text else "a pure number"

    def _expect(self, wanted: Unit | None, node: n.Value, owner: str, part: str) -> None:
        self._agree((owner, wanted, None), (part, self._unit(node), node), node.place)

    def _sides(self, left: n.Value, right: n.Value, place: Place) -> Unit | None:
        first, second = self._unit(left), self._unit(right)
        return self._agree(("the left side", first, left), ("the right side", second, right), place)

    def _agree(self, first: _Side, second: _Side, place: Place) -> Unit | None:
        (one, unit, _), (other, other_unit, _) = first, second
        if unit is None or other_unit is None or unit.matches(other_unit):
            return unit or other_unit
        if second[2] and (factor := _conversion(first, second)):
            ratio = self._simplest(unit) / self._simplest(other_unit)
            self._factors[id(second[2])] = n.Number(factor, str(ratio))
            return unit
        message = f"units differ: {one} is {self._in(unit)}, but {other} is {self._in(other_unit)}."
        mend = self._mend(first, second) or self._mend(second, first)
        self.faults.append(Fault(message + mend, place))
        return None

    def _mend(self, right: _Side, wrong: _Side) -> str:
        """How to change the `wrong` side so that it agrees, if there is a usual way."""
        (_, wanted, _), (name, unit, node) = right, wrong
        if node is None or wanted is None or unit is None:
            return ""
        if isinstance(node, n.Number) and not node.unit:
            return f" Write quantity({unparse(node)}, '{self._text(wanted)}'), or use a parameter."
        if unit.conversion_to(wanted) and (number := _by_hand(node, unit, wanted)):
            return f" Delete the {unparse(number)}: scales are converted."
        if factor := unit.factor_to(wanted):
            ratio = self._simplest(wanted) / self._simplest(unit)
            return f" Multiply {name} by quantity({factor:.9g}, '{ratio}')."
        if (unit * HOURS).matches(wanted):
            for number in _plain_numbers(node):
                if number.value in _USUAL_HOURS:
                    return f" Write quantity({unparse(number)}, 'h') for {unparse(number)}."
            return f" Multiply {name} by a time, such as step_length or hour_weight[t]."
        rate = Unit(tuple(x for x in (wanted / unit).powers if x[0] in CURRENCIES))
        if len(rate.powers) == 2:
            return f" No currency is converted. Multiply {name} by a rate in {rate}."
        if wanted == PURE and unit.matches(HOURS):
            return " Divide it by step_length."
        return ""

    def _alike(self, nodes: tuple[n.Value, ...], first: str, later: str) -> Unit | None:
        units = [(node, self._unit(node)) for node in nodes]
        known = [(node, unit) for node, unit in units if unit]
        agreed = [
            self._agree((first, known[0][1], known[0][0]), (later, unit, node), node.place)
            for node, unit in known
        ]
        return agreed[0] if agreed and all(agreed) else None

    def _unit(self, node: n.Value) -> Unit | None:
        match node:
            case n.Number():
                if node.unit:
                    return self._parse(node.unit, node.place)
                return None if node.value == 0 or is_faulty(node) else PURE
            case n.Ref():
                for key in node.keys:
                    self._condition(key)
                return self._units.get(node.name)
            case n.Negate(inner) | n.At(_, inner):
                return self._unit(inner)
            case n.CostPer():
                raise AssertionError(node)
            case n.Arithmetic("+" | "-"):
                return self._alike(tuple(_terms(node)), "an earlier term", "this term")
            case n.Arithmetic("**"):
                return self._power(node)
            case n.Arithmetic():
                left, right = self._unit(node.left), self._unit(node.right)
                return left and right and (left * right if node.operator == "*" else left / right)
            case n.Call("floor" | "ceil", (inner,)):
                unit = self._unit(inner)
                if unit and len(unit.powers) > 1 and unit.factor_to(PURE):  # such as kW/MW
                    return self._agree(("a ratio", PURE, None), ("this", unit, inner), inner.place)
                return unit
            case n.Call():
                return self._alike(node.arguments, "an earlier value", "this value")
            case n.Aggregate():
                for part in (*node.binders, node.where):
                    self._condition(part)
                return self._unit(node.body)
            case n.Choice():
                self._condition(node.condition)
                return self._alike((node.then, node.otherwise), "the first branch", "this branch")
            case _:
                assert_never(node)

    def _power(self, node: n.Arithmetic) -> Unit | None:
        base = self._unit(node.left)
        self._expect(PURE, node.right, "an exponent", "this")
        if base is None or base.matches(PURE):
            return base
        if (exponent := _constant(node.right)) is not None and abs(exponent) < 10:
            return base**exponent
        message = f"this is {self._in(base)}, so its exponent must be a plain number below 10."
        self.faults.append(Fault(message, node.left.place))
        return None

    def _condition(self, node: n.Node | None) -> None:
        """Checks the values inside a condition or a domain."""
        match node:
            case n.Compare():
                self._sides(node.left, node.right, node.place)
            case n.Window():
                self._expect(PURE, node.length, "a window's count of steps", "this")
            case n.Shift(key, offset) if not isinstance(offset, int):
                self._condition(key)
                self._expect(PURE, offset, "a shift's count of steps", "this")
            case n.Node():
                for child in n.children(node):
                    self._condition(child)


def _conversion(first: _Side, second: _Side) -> float | None:
    """The factor from the second side to the first, unless a plain number may be meant as that."""
    (_, wanted, model), (_, unit, node) = first, second
    assert wanted is not None
    assert unit is not None
    for side in filter(None, (model, node)):
        if not any(map(_has_unit, n.walk(side))) or _by_hand(side, unit, wanted):
            return None
    factor = unit.conversion_to(wanted)
    return factor and float(f"{factor:.14g}")  # it is worked out through logarithms


def _by_hand(node: n.Value, unit: Unit, wanted: Unit) -> n.Number | None:
    """A plain number that looks like the conversion between two units."""
    factor = unit.conversion_to(wanted) or 1
    for number in _plain_numbers(node) if not isclose(factor, 1) else ():
        if any(isclose(number.value, size, rel_tol=1e-2) for size in (factor, 1 / factor)):
            return number
    return None


def _plain_numbers(node: n.Value) -> list[n.Number]:
    return [part for part in n.walk(node) if isinstance(part, n.Number) and not part.unit]


def _terms(node: n.Value) -> Iterator[n.Value]:
    if isinstance(node, n.Arithmetic) and node.operator in ("+", "-"):
        yield from _terms(node.left)
        yield from _terms(node.right)
    else:
        yield node


def _has_unit(node: n.Node) -> bool:
    return isinstance(node, n.Ref) or (isinstance(node, n.Number) and bool(node.unit))


def _is_plain(node: n.Value) -> bool:
    """Whether it is plain numbers, whatever its conditions read to choose among them."""
    if isinstance(node, n.Choice):
        return _is_plain(node.then) and _is_plain(node.otherwise)
    return not any(map(_has_unit, n.walk(node)))


def _constant(node: n.Value) -> float | None:
    match node:
        case n.Number():
            return 0 if is_faulty(node) else node.value
        case n.Negate(n.Number(value)):
            return -value
        case n.Arithmetic("/", n.Number(above), n.Number(below)) if below:
            return above / below
    return None
