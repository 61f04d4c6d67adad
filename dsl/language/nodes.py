"""The typed tree of a checked expression. Nodes are data: passes over them live elsewhere."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from ..errors import NOWHERE, Place


@dataclass(frozen=True)
class Node:
    place: Place = field(default=NOWHERE, kw_only=True, compare=False, repr=False)


# Keys: each names one member of a base set.


@dataclass(frozen=True)
class Index(Node):
    """`g`, bound by a `for` to members of the base set `base`."""

    name: str
    base: str


@dataclass(frozen=True)
class Shift(Node):
    """`t-1`. Hours wrap around inside their period; any other set wraps around itself.

    Only hours are shifted by data, which is rounded to the nearest whole number.
    """

    key: Key
    offset: int | Value
    base: str


@dataclass(frozen=True)
class Lookup(Node):
    """`zone[g]`: a map's value. `base` is empty for a text parameter, which is only compared."""

    name: str
    keys: tuple[Key, ...]
    base: str


@dataclass(frozen=True)
class Member(Node):
    """`'MA'`: a member by its name, or a text where `base` is empty."""

    label: str
    base: str


Key = Index | Shift | Lookup | Member


# Domains: what an index ranges over. Each is a subset of one base set.


@dataclass(frozen=True)
class SetRef(Node):
    name: str
    base: str


@dataclass(frozen=True)
class SetOperation(Node):
    operator: Literal["|", "-", "&"]
    left: Domain
    right: Domain
    base: str


@dataclass(frozen=True)
class HoursIn(Node):
    """`hours_in(w)`: the hours of one period."""

    period: Key
    base: str = "hour"


@dataclass(frozen=True)
class Window(Node):
    """`trailing(t, n)` is t and the n-1 steps before it; `following(t, n)` the n steps after it.

    The length is data, rounded up and capped at the period's length. The window wraps around.
    """

    direction: Literal["trailing", "following"]
    anchor: Key
    length: Value
    base: str = "hour"


Domain = SetRef | SetOperation | HoursIn | Window


@dataclass(frozen=True)
class Binder(Node):
    """`g in resource`."""

    index: str
    domain: Domain


# Values


@dataclass(frozen=True)
class Number(Node):
    """`0.2`, or with a unit `quantity(1, 'MW')`."""

    value: float
    unit: str = ""


@dataclass(frozen=True)
class Ref(Node):
    """A parameter, variable or named expression. A flag counts as 0 or 1."""

    name: str
    keys: tuple[Key, ...]
    kind: Literal["parameter", "variable", "expression"]


@dataclass(frozen=True)
class Negate(Node):
    operand: Value


@dataclass(frozen=True)
class Arithmetic(Node):
    operator: Literal["+", "-", "*", "/", "**"]
    left: Value
    right: Value


@dataclass(frozen=True)
class Call(Node):
    """A function of data. `floor` and `ceil` forgive a rounding error of 1e-9, relative."""

    function: Literal["min", "max", "abs", "floor", "ceil"]
    arguments: tuple[Value, ...]


@dataclass(frozen=True)
class Aggregate(Node):
    """`sum(body for g in resource if where)`. Over nothing, all three give 0."""

    function: Literal["sum", "min", "max"]
    binders: tuple[Binder, ...]
    where: Condition | None
    body: Value


@dataclass(frozen=True)
class Choice(Node):
    """`then if condition else otherwise`."""

    condition: Condition
    then: Value
    otherwise: Value


@dataclass(frozen=True)
class At(Node):
    """`at(s, f, body)`: a value of one year. It is gone once the pathway is split off."""

    year: tuple[Key, ...]  # a stage, and perhaps a future
    body: Value


@dataclass(frozen=True)
class CostPer(Node):
    """`cost_per(new_units[g])`. It is gone once every cost has all its terms."""

    ref: Ref


Value = Number | Ref | Negate | Arithmetic | Call | Aggregate | Choice | At | CostPer


# Conditions


@dataclass(frozen=True)
class Truth(Node):
    value: bool


@dataclass(frozen=True)
class Flag(Node):
    """A flag parameter used as a condition."""

    ref: Ref


@dataclass(frozen=True)
class Compare(Node):
    """A comparison of values. It is false where either is blank."""

    operator: Literal["<", "<=", "==", "!=", ">=", ">"]
    left: Value
    right: Value


@dataclass(frozen=True)
class Same(Node):
    """`zone[g] == z`. It is false where either is blank."""

    left: Key
    right: Key


@dataclass(frozen=True)
class Within(Node):
    """`g in thermal`."""

    key: Key
    domain: Domain


@dataclass(frozen=True)
class Given(Node):
    """`given(ramp_up[g])`: the cell is not blank."""

    ref: Ref | Lookup


@dataclass(frozen=True)
class Paired(Given):
    """`(u, d) in feeds`. A set of pairs is an expression that is given for its members alone."""


@dataclass(frozen=True)
class Not(Node):
    operand: Condition


@dataclass(frozen=True)
class Logic(Node):
    operator: Literal["and", "or"]
    operands: tuple[Condition, ...]


@dataclass(frozen=True)
class HoldsAt(Node):
    """`at(s, given(ramp_up[g]))`: as `At`, for a condition."""

    year: tuple[Key, ...]
    body: Condition


Condition = Truth | Flag | Compare | Same | Within | Given | Not | Logic | HoldsAt

NOTHING = Choice(Truth(False), Number(0), Number(0))  # a 0 that is pruned with its whole term


def children(node: Node) -> Iterator[Node]:
    for value in vars(node).values():
        for child in value if isinstance(value, tuple) else (value,):
            if isinstance(child, Node):
                yield child


def walk(*roots: Node | None) -> Iterator[Node]:
    """Every node at or below the roots, parents first."""
    stack = [root for root in reversed(roots) if root is not None]
    while stack:
        node = stack.pop()
        yield node
        stack += reversed(list(children(node)))
