"""Trees to formulas, in the LaTeX that pdflatex and MathJax share, with no needless brackets."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import Literal, assert_never

from ..language import nodes as n
from ..language.analysis import all_of, conjuncts, free_indices
from ..language.formulation import HOUR
from .escape import maths_text
from .layout import Formula, atom, bracket, chain, enclose, flat, infix, listed, related, width
from .notation import Notation, index_symbol, with_script

ZERO, ONE = n.Number(0), n.Number(1)
_RELATIONS = {"<": r"\lt", "<=": r"\leq", "==": "=", "!=": r"\neq", ">=": r"\geq", ">": r"\gt"}
_SET_OPERATORS = {"|": r"\cup", "&": r"\cap", "-": r"\setminus"}
_FENCES = {
    "min": (r"\{", r"\}"),
    "max": (r"\{", r"\}"),
    "abs": (r"\lvert", r"\rvert"),
    "floor": (r"\lfloor", r"\rfloor"),
    "ceil": (r"\lceil", r"\rceil"),
}
# Fractions, cases and limits cannot break, so past these widths they are written in a row.
_WIDEST_FRACTION = 14
_WIDEST_CASES = 24
_WIDEST_LIMIT = 16
_MOST_STACKED = 4
# The sides on which a factor would swallow its neighbour. Cases are closed by a brace.
Reach = Literal["none", "right", "both", "cases"]


def number(value: float) -> str:
    is_round = abs(value) >= 1e6 and float(f"{value:.4g}") == value
    digits, _, exponent = f"{value:.{4 if is_round else 15}g}".partition("e")
    if not exponent:
        return digits.replace("inf", r"\infty")
    power = f"10^{{{int(exponent)}}}"
    return power if digits == "1" else rf"{digits} \times {power}"


def _signed_terms(node: n.Value) -> Iterator[tuple[bool, list[n.Value]]]:
    """Each term of a sum: whether it is subtracted, and its factors."""
    pending = [(False, node)]
    while pending:
        minus, node = pending.pop()
        if not minus and isinstance(node, n.Arithmetic) and node.operator in "+-":
            pending += [(node.operator == "-", node.right), (False, node.left)]
        else:
            negative, factors = _factors(node)
            if minus == negative and len(factors) == 1 and _is_sum(factors[0]):
                pending.append((False, factors[0]))
            else:
                yield minus != negative, factors


def _factors(node: n.Value) -> tuple[bool, list[n.Value]]:
    """Whether a product is negated, and its factors with their own signs taken out."""
    match node:
        case n.Negate(operand):
            negative, factors = _factors(operand)
            return not negative, factors
        case n.Number(value, unit) if value < 0:
            return True, [n.Number(-value, unit)]
        case n.Arithmetic("*", left, right):
            (first, before), (second, after) = _factors(left), _factors(right)
            return first != second, before + after
        case n.Arithmetic("/", left, right):
            negative, factors = _factors(left)
            above = reduce(lambda product, factor: n.Arithmetic("*", product, factor), factors)
            return negative, [n.Arithmetic("/", above, right)]
        case n.Choice(condition, then, otherwise) if otherwise == ZERO and then != ONE:
            negative, factors = _factors(then)
            return negative, [n.Choice(condition, ONE, ZERO), *factors]
        case n.Choice(n.Flag() | n.Within() | n.Given() as test, then, other) if (
            then == ZERO != other
        ):
            return _factors(n.Choice(n.Not(test), other, ZERO))
    return False, [node]


def _is_sum(node: n.Value) -> bool:
    return isinstance(node, n.Arithmetic) and node.operator in "+-"


def _is_one_sign(node: n.Value) -> bool:
    if isinstance(node, n.Number):
        return not node.unit and not re.search(r"^-|times", number(node.value))
    return isinstance(node, n.Ref | n.Call | n.At)


def _too_large(limit: Sequence[str]) -> bool:
    return len(limit) > _MOST_STACKED or max(map(width, limit)) > _WIDEST_LIMIT


class Typesetter:
    """With `small`, for subscripts and running text, there are no fractions or cases."""

    def __init__(self, notation: Notation, small: bool = False) -> None:
        self.notation = notation
        self.is_small = small
        self.small: Typesetter = self if small else Typesetter(notation, small=True)

    def key(self, key: n.Key) -> str:
        match key:
            case n.Index(name):
                return index_symbol(name)
            case n.Shift(inner, offset):
                if isinstance(offset, int):
                    return f"{self.key(inner)}{offset:+d}"
                sign, lag = ("-", offset.operand) if isinstance(offset, n.Negate) else ("+", offset)
                return f"{self.key(inner)}{sign}{flat(self.small._operand(lag))}"
            case n.Lookup(name, keys):
                symbol = self.notation.of_value(name, "parameter")
                return f"{symbol}({','.join(map(self.key, keys))})" if keys else symbol
            case n.Member(label):
                return maths_text(f"\N{LEFT SINGLE QUOTATION MARK}{label}\u2019")
        assert_never(key)

    def indexed(self, symbol: str, keys: Sequence[n.Key]) -> str:
        return with_script(symbol, "_", [self.key(key) for key in keys])

    def domain(self, domain: n.Domain) -> Formula:
        hours = self.notation.of_set(HOUR)
        match domain:
            case n.SetRef(name):
                return atom(self.notation.of_set(name))
            case n.HoursIn(period):
                return atom(self.indexed(hours, [period]))
            case n.Window(direction, anchor, length):
                symbol = with_script(hours, "^", ["-" if direction == "trailing" else "+"])
                span = listed([atom(self.key(anchor)), self.small.value(length)])
                return enclose(f"{symbol}(", span, ")")
            case n.SetOperation(operator, left, right):
                sides = [
                    bracket(self.domain(side))
                    if isinstance(side, n.SetOperation)
                    and (side.operator != operator or (operator == "-" and position))
                    else self.domain(side)
                    for position, side in enumerate((left, right))
                ]
                return infix(_SET_OPERATORS[operator], sides)
        assert_never(domain)

    def binder(self, binder: n.Binder) -> Formula:
        return enclose(rf"{index_symbol(binder.index)} \in", self.domain(binder.domain))

    def such_that(self, binders: Sequence[n.Binder], where: n.Condition | None) -> Formula:
        """`g ∈ G, t ∈ T : condition`."""
        parts = [listed(map(self.binder, binders))] if binders else []
        if conditions := [part for part in conjuncts(where) if part != n.Truth(True)]:
            # After a comma, 'or' would leave its reach in doubt.
            several = len(conditions) > 1
            parts.append(
                listed(
                    bracket(self.small.condition(part))
                    if several and isinstance(part, n.Logic)
                    else self.small.condition(part)
                    for part in conditions
                )
            )
        return infix(":", parts, 0.5) if parts else ()

    def quantifier(self, binders: Sequence[n.Binder], where: n.Condition | None) -> Formula:
        formula = self.such_that(binders, where)
        return formula and enclose(r"\forall" if binders else r"\text{if }", formula)

    def condition(self, condition: n.Condition, holds: bool = True) -> Formula:
        match condition:
            case n.Truth(value):
                return atom(r"\text{true}" if value == holds else r"\text{false}")
            case n.Flag(ref):
                return enclose("", self.value(ref), f"= {int(holds)}")
            case n.Paired(pair):
                relation = r"\in" if holds else r"\notin"
                symbol = self.notation.of_value(pair.name, "expression")
                return atom(f"({','.join(map(self.key, pair.keys))}) {relation} {symbol}")
            case n.Given(ref):
                subject = atom(self.key(ref)) if isinstance(ref, n.Lookup) else self.value(ref)
                return enclose("", subject, r"\text{ given}" if holds else r"\text{ blank}")
            case n.Same(left, right):
                return infix(
                    "=" if holds else r"\neq", [atom(self.key(left)), atom(self.key(right))]
                )
            case n.Within(key, domain):
                relation = r"\in" if holds else r"\notin"
                return enclose(f"{self.key(key)} {relation}", self.domain(domain))
            case n.Not(operand):
                return self.condition(operand, not holds)
            case n.HoldsAt(year, body):
                return self._in_year(self.condition(body, holds), year)
            case _ if not holds:  # not the opposite comparison: both are false for a blank
                return enclose(r"\neg", bracket(self.condition(condition)))
            case n.Compare(operator, left, right):
                return self.relation(left, operator, right)
            case n.Logic(operator, operands):
                parts = [
                    bracket(self.condition(part))
                    if isinstance(part, n.Logic) and part.operator != operator
                    else self.condition(part)
                    for part in operands
                ]
                return infix(rf"\text{{ {operator} }}", parts)
        assert_never(condition)

    def relation(self, left: n.Value, operator: str, right: n.Value) -> Formula:
        return related(self.value(left), _RELATIONS[operator], self.value(right))

    def value(self, node: n.Value) -> Formula:
        terms = list(_signed_terms(node))
        parts = [
            enclose(
                "-" if minus else "+" if position else "",
                self._product(factors, alone=len(terms) == 1 and not minus),
            )
            for position, (minus, factors) in enumerate(terms)
        ]
        return chain(parts) if len(parts) > 1 else parts[0]

    def _operand(self, node: n.Value) -> Formula:
        """A value as the last factor of a product."""
        negative, factors = _factors(node)
        return bracket(self.value(node)) if negative else self._product(factors, alone=False)

    def _product(self, factors: Sequence[n.Value], alone: bool) -> Formula:
        parts: list[Formula] = []
        for position, factor in enumerate(factors):
            formula, reach = self._factor(factor)
            shares_row = not alone or len(factors) > 1
            if reach == "cases" and shares_row:
                formula = enclose(r"\left.", formula, r"\right\}")
            elif (reach == "right" and position < len(factors) - 1) or (
                reach == "both" and shares_row
            ):
                formula = bracket(formula)
            if position:
                numeral = re.match(r"(\\frac\{)?\d", formula[0].text)
                formula = enclose(r"\cdot" if numeral else r"\,", formula)
            parts.append(formula)
        if len(parts) == 1:
            return parts[0]
        return tuple(
            replace(piece, lead="") if piece.text.startswith(r"\cdot") else piece
            for piece in chain(parts, 2, lead=r"\cdot")
        )

    def _factor(self, node: n.Value) -> tuple[Formula, Reach]:
        match node:
            case n.Number(value, unit):
                return atom(number(value) + (rf"\,{maths_text(unit)}" if unit else "")), "none"
            case n.Ref(name, keys, kind):
                return atom(self.indexed(self.notation.of_value(name, kind), keys)), "none"
            case n.Call(function, arguments):
                inner = bracket(listed(map(self.value, arguments)), *_FENCES[function])
                return enclose(f"\\{function}" if function in ("min", "max") else "", inner), "none"
            case n.Aggregate():
                return self._aggregate(node), "right"
            case n.Choice():
                return self._choice(node)
            case n.Arithmetic("/", left, right):
                return self._quotient(left, right)
            case n.Arithmetic("**", left, right):
                return self._power(left, right), "none"
            case n.Arithmetic() | n.Negate():
                return self.value(node), "both"
            case n.At(year, body):
                return self._in_year(self.value(body), year), "none"
            case n.CostPer():
                raise AssertionError(node)
        assert_never(node)

    def _in_year(self, formula: Formula, year: Sequence[n.Key]) -> Formula:
        return enclose("", bracket(formula, "[", "]"), f"_{{{','.join(map(self.key, year))}}}")

    def _quotient(self, left: n.Value, right: n.Value) -> tuple[Formula, Reach]:
        above, below = self.small.value(left), self.small.value(right)
        if not self.is_small and max(width(flat(above)), width(flat(below))) <= _WIDEST_FRACTION:
            return atom(rf"\frac{{{flat(above)}}}{{{flat(below)}}}"), "none"
        if _is_sum(left) or isinstance(_factors(left)[1][-1], n.Aggregate):
            above = bracket(above)
        if not _is_one_sign(right):
            below = bracket(below)
        return infix("/", [above, below], 2), "right"

    def _power(self, left: n.Value, right: n.Value) -> Formula:
        base, exponent = self.value(left), self.small.value(right)
        if not _is_one_sign(left) or re.search(r"[\^']|\\m(in|ax)", flat(base)):
            base = bracket(base)
        if width(flat(exponent)) > _WIDEST_LIMIT:
            return infix(r"\uparrow", [base, bracket(exponent)], 2)
        return enclose("", base, f"^{{{flat(exponent)}}}")

    def _aggregate(self, node: n.Aggregate) -> Formula:
        conditions = list(conjuncts(node.where))
        if node.function != "sum":
            limit = [*map(flat, map(self.binder, node.binders)), *self._lines(conditions)]
            if not _too_large(limit):
                sign = atom(f"\\{node.function}_{{{self._stack(limit)}}}")
                return chain([sign, self._operand(node.body)], 3)
            members = [self.value(node.body), self.such_that(node.binders, node.where)]
            return enclose(f"\\{node.function}", bracket(infix(r"\mid", members), r"\{", r"\}"))

        signs: list[Formula] = []
        displaced: list[n.Condition] = []  # too large to stand under a sign
        for position, binder in enumerate(node.binders):
            later = {other.index for other in node.binders[position + 1 :]}
            own = [
                condition for condition in conditions if later.isdisjoint(free_indices(condition))
            ]
            conditions = [condition for condition in conditions if condition not in own]
            limit = [flat(self.binder(binder))]
            if _too_large(limit):
                base = binder.domain.base
                limit = [flat(self.binder(n.Binder(binder.index, n.SetRef(base, base))))]
                displaced.append(n.Within(n.Index(binder.index, base), binder.domain))
            if _too_large(limit + self._lines(own)):
                displaced += own
            else:
                limit += self._lines(own)
            signs.append(atom(rf"\sum_{{{self._stack(limit)}}}"))
        where = all_of(*displaced)
        body = n.Choice(where, node.body, ZERO) if where else node.body
        return chain([*signs, self._operand(body)], 3)

    def _lines(self, conditions: Sequence[n.Condition]) -> list[str]:
        return [flat(self.small.condition(condition)) for condition in conditions]

    def _stack(self, lines: Sequence[str]) -> str:
        if len(lines) == 1:
            return lines[0]
        return r"\substack{" + r" \\ ".join(lines) + "}"

    def _choice(self, node: n.Choice) -> tuple[Formula, Reach]:
        if (node.then, node.otherwise) == (ONE, ZERO):
            test = bracket(self.small.condition(node.condition), "[", "]")
            return enclose(r"\mathbf{1}", test), "none"
        branches: list[tuple[Formula, Formula]] = []
        rest: n.Value = node
        while isinstance(rest, n.Choice):
            test = enclose(r"\text{if }", self.small.condition(rest.condition))
            branches.append((self.small.value(rest.then), test))
            rest = rest.otherwise
        branches.append((self.small.value(rest), atom(r"\text{otherwise}")))
        size = sum(
            max(width(flat(part)) for part in column) for column in zip(*branches, strict=True)
        )
        if self.is_small or size > _WIDEST_CASES or len(branches) > _MOST_STACKED:
            row = (chain([then, enclose(r"\ ", test)]) for then, test in branches)
            return bracket(listed(row, ";")), "none"
        rows = r" \\ ".join(f"{flat(then)} & {flat(test)}" for then, test in branches)
        return atom(rf"\begin{{cases}} {rows} \end{{cases}}"), "cases"
