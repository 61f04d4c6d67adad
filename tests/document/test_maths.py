import math
import operator
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gtepdsl.document.layout import break_lines, flat, width
from gtepdsl.document.maths import Typesetter
from gtepdsl.document.notation import Notation
from gtepdsl.document.outline import Outline
from gtepdsl.language import nodes as n
from gtepdsl.language.formulation import BaseSet, Parameter
from gtepdsl.language.load import load_formulation

VALUES = {"a": 1.3, "b": 0.7, "d": 2.9}
PARAMETERS = "parameters:\n" + "".join(f"  {x}: {{unit: '', symbol: {x}}}\n" for x in VALUES)


def bare(formula):
    return re.sub(r"\\[Bb]igg?[lr]|\\,|\s", "", flat(formula))


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("(a + b) + (d - a)", "a+b+d-a"),
        ("a - (b + d)", "a-(b+d)"),
        ("a - (b * d)", "a-bd"),
        ("a + -b", "a-b"),
        ("a - -(b + d)", "a+b+d"),
        ("a * -b", "-ab"),
        ("(a * b) * (d * a)", "abda"),
        ("a * (b - d)", "a(b-d)"),
        ("a * 2", r"a\cdot2"),
        ("2 * (1 / 2)", r"2\cdot\frac{1}{2}"),
        ("(a + b) / (d * a)", r"\frac{a+b}{da}"),
        ("(-a) ** 2", "(-a)^{2}"),
        ("-a ** 2", "-a^{2}"),
        ("(a ** b) ** d", "(a^{b})^{d}"),
        ("a ** (b / (d * a))", "a^{b/(da)}"),
        ("1000000000 + 1234567 + 25e6", r"10^{9}+1234567+2.5\times10^{7}"),
        ("2.5e-9 * a", r"2.5\times10^{-9}a"),
        ("sum(a + b for z in zone)", r"\sum_{z\in\mathcal{Z}}(a+b)"),
        ("sum(a * b for z in zone) + d", r"\sum_{z\in\mathcal{Z}}ab+d"),
        ("sum(a for z in zone) * b", r"(\sum_{z\in\mathcal{Z}}a)b"),
        ("b * sum(a for z in zone)", r"b\sum_{z\in\mathcal{Z}}a"),
        ("a + (-b if d > 0 else 0)", r"a-\mathbf{1}[d\gt0]b"),
        ("(a + b) if d > 0 else 0", r"\mathbf{1}[d\gt0](a+b)"),
        ("1 if not d > 0 else 0", r"\mathbf{1}[\neg(d\gt0)]"),
        ("min(a + b, d)", r"\min\{a+b,d\}"),
    ],
)
def test_brackets_stand_only_where_they_are_needed(load, source, printed):
    formulation = load(f"{PARAMETERS}expressions:\n  it:\n    is: {source}\n")
    assert bare(Outline(formulation).typeset.value(formulation.expressions["it"].body)) == printed


def test_a_difference_of_sets_keeps_its_brackets(load):
    formulation = load("sets:\n  it: {for: g in resource - (store - committed)}\n")
    domain = formulation.subsets["it"].binders[0].domain
    assert bare(Outline(formulation).typeset.domain(domain)) == (
        r"\mathcal{G}\setminus(\mathcal{G}^{\mathrm{sto}}\setminus\mathcal{G}^{\mathrm{uc}})"
    )


def summed(body):
    """Stands for a sum. It is not linear, so a sum that reaches too far gives another value."""
    return math.cos(body) + 2


def raised(base, exponent):
    return math.sin(base) + math.cos(3 * exponent) + 3


def divided(above, below):
    return above / below if abs(below) > 1e-6 else 0.0


def evaluate(node):
    match node:
        case n.Number(value):
            return value
        case n.Ref(name):
            return VALUES[name]
        case n.Negate(operand):
            return -evaluate(operand)
        case n.Aggregate(body=body):
            return summed(evaluate(body))
    functions = {
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": divided,
        "**": raised,
    }
    return functions[node.operator](evaluate(node.left), evaluate(node.right))


class Reader:
    """Reads a formula as a mathematician does, and refuses what one would have to guess at."""

    def __init__(self, text):
        text = re.sub(r"\\[Bb]igg?[lr]", "", text).replace(r"\cdot", r"\,")
        self.tokens = [*re.findall(r"\\sum_\{z \\in Z\}|\\[a-z]+|\\,|[\d.]+|\S", text), "end"]

    def takes(self, token):
        return self.tokens[0] == token and self.tokens.pop(0)

    def until(self, closing):
        total = -self.term() if self.takes("-") else self.term()
        while not self.takes(closing):
            total += {"+": 1, "-": -1}[self.tokens.pop(0)] * self.term()
        return total

    def group(self):
        assert self.takes("{")
        return self.until("}")

    def term(self):
        product = self.factor()
        while self.takes(r"\,"):
            product *= self.factor()
        while self.takes("/"):
            product = divided(product, self.factor())
        return product

    def factor(self):
        token = self.tokens.pop(0)
        if token.startswith(r"\sum"):
            return summed(self.term())
        if token == r"\frac":
            return divided(self.group(), self.group())
        value = self.until(")") if token == "(" else VALUES.get(token) or float(token)
        if self.takes(r"\uparrow"):
            return raised(value, self.factor())
        return raised(value, self.group()) if self.takes("^") else value


ZONES = (n.Binder("z", n.SetRef("zone", "zone")),)
LEAVES = [*(n.Ref(name, (), "parameter") for name in VALUES), n.Number(2), n.Number(-3)]


def grown(random, depth):
    kind = random.choice(["+", "-", "*", "*", "/", "/", "**", "negate", "sum", "leaf"])
    if kind == "leaf" or not depth:
        return random.choice(LEAVES)
    left = grown(random, depth - 1)
    if kind in ("negate", "sum"):
        return n.Negate(left) if kind == "negate" else n.Aggregate("sum", ZONES, None, left)
    return n.Arithmetic(kind, left, grown(random, depth - 1))


@pytest.fixture(scope="module")
def notation():
    declared = [Parameter(name=name, family="", symbol=name) for name in VALUES]
    zone = BaseSet(name="zone", family="", symbol="Z", table="zones", index="z")
    hour = BaseSet(name="hour", family="", symbol="T", table="", index="t")
    return Notation(load_formulation("paper"), [*declared, zone, hour])


@settings(max_examples=400)
@given(st.randoms(use_true_random=False), st.booleans())
def test_a_printed_formula_reads_back_as_the_value_of_its_tree(notation, random, small):
    tree = grown(random, depth=4)
    text = flat(Typesetter(notation, small).value(tree))
    assert Reader(text).until("end") == pytest.approx(evaluate(tree), abs=1e-6), text


def test_a_long_sum_breaks_before_its_signs_and_loses_no_term(notation):
    product = n.Arithmetic("*", n.Ref("a", (), "parameter"), n.Ref("b", (), "parameter"))
    tree = product
    for _ in range(39):
        tree = n.Arithmetic("+", tree, product)
    lines = break_lines(Typesetter(notation).value(tree), room=20)
    assert len(lines) > 3
    assert all(line.startswith("+") and width(line) <= 18 for line in lines[1:])
    assert Reader(" ".join(lines)).until("end") == pytest.approx(40 * 1.3 * 0.7)
