"""Python identifiers for a formulation's names. No other text of a spec ever becomes code."""

import builtins
import keyword
import re
from typing import Literal

import pyomo.environ as pyo

from ..language.formulation import HOUR, Formulation

Kind = Literal["set", "parameter", "variable", "expression", "constraint", "cost", "domain"]

# What the module's template defines or imports.
MODULE_NAMES = frozenset(
    """BLANK HERE NPV_MaxExpression NPV_MinExpression Path SumExpression build following given
    hours_in json largest limit m main math model pyo round_down round_up shift smallest sys total
    total_cost trailing dual""".split()  # noqa: SIM905
)
RESERVED = MODULE_NAMES | set(keyword.kwlist) | set(dir(builtins))


def _unused(name: str, taken: frozenset[str] | set[str]) -> str:
    identifier = re.sub(r"[^A-Za-z0-9_]|^(?=[\d_])", "x", name)
    while identifier in taken:
        identifier += "_"
    return identifier


def index_name(name: str) -> str:
    stem = name.rstrip("_")
    return f"{name}_" if stem in RESERVED else _unused(name, RESERVED)


def member_key(label: str, base: str) -> str | int:
    """A member as Pyomo holds it: numbered hours are numbers, all else is text."""
    numbered = base == HOUR and label.isdecimal() and str(int(label)) == label
    return int(label) if numbered else label


class Names:
    """The attribute of the Pyomo model for each declaration: its own name wherever that is free."""

    def __init__(self, formulation: Formulation) -> None:
        self._taken = set(RESERVED) | set(dir(pyo.AbstractModel()))
        self._attributes: dict[tuple[Kind, str], str] = {}
        for name in (*formulation.base_sets, *formulation.subsets):
            self._add("set", name, name)
        for name in formulation.variables:
            self._add("variable", name, name)
        for name in formulation.parameters:
            self._add("parameter", name, f"{name}_of" if name in formulation.base_sets else name)
        for name in formulation.expressions:
            self._add("expression", name, name)
        for name in formulation.constraints:
            self._add("constraint", name, f"{name}_rule" if name in self._taken else name)
        for name in formulation.costs:
            self._add("cost", name, f"cost_{name}")
        for name in formulation.variables:
            self._add("domain", name, f"{name}_index")

    def _add(self, kind: Kind, name: str, wanted: str) -> None:
        attribute = _unused(wanted, self._taken)
        self._taken.add(attribute)
        self._attributes[kind, name] = attribute

    def __call__(self, kind: Kind, name: str) -> str:
        return self._attributes[kind, name]
