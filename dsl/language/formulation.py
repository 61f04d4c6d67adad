"""A checked formulation: the declarations of the families that are on, merged.

Added terms are in place, replaced declarations are gone, and whatever ranged over the set of a
family that is off has been dropped. Every name in a tree is declared here.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Literal

from ..errors import NOWHERE, Place
from .nodes import Binder, Condition, Value

HOUR = "hour"
PERIOD = "period"
TIME_SETS = (HOUR, PERIOD)
STAGE = "stage"
FUTURE = "future"


def varies_in_time(over: tuple[str, ...]) -> bool:
    return any(base in TIME_SETS for base in over)


@dataclass(frozen=True, kw_only=True)
class Declaration:
    name: str
    family: str
    doc: str = ""
    label: str = ""  # the equation's number in a paper
    symbol: str = ""  # LaTeX, checked against a list of mathematical commands
    unit: str = ""
    place: Place = NOWHERE
    use: str = ""  # the use of a pattern from which it comes


@dataclass(frozen=True, kw_only=True)
class Indexed(Declaration):
    """A declaration with one instance for each combination of its binders where `where` holds.

    Binders range over named sets and set operations only. `where` includes a `Given` for each
    value that the declaration reads and that may be blank, so a blank limit builds no row.
    """

    binders: tuple[Binder, ...] = ()
    where: Condition | None = None

    @property
    def over(self) -> tuple[str, ...]:
        return tuple(binder.domain.base for binder in self.binders)


@dataclass(frozen=True, kw_only=True)
class BaseSet(Declaration):
    """A set whose members are the rows of a table. The hours have no table of their own."""

    table: str
    index: str  # the usual letter
    optional: bool = False  # an absent table is an empty set
    # With either of these, a table only gives data, and may be absent.
    members: tuple[str, ...] = ()  # listed in the spec
    texts: str = ""  # a text parameter, whose values are the members


@dataclass(frozen=True, kw_only=True)
class Subset(Indexed):
    """The members of its one binder's domain for which `where` holds."""


@dataclass(frozen=True, kw_only=True)
class Parameter(Declaration):
    """Data from the case. A map may share its name with the base set that it points to."""

    over: tuple[str, ...] = ()
    type: Literal["number", "flag", "map", "text"] = "number"
    to: str = ""  # the base set that a map points to
    default: float | bool | str | None = None
    optional: bool = False  # may be blank; with no default and not optional, it is required
    min: float | None = None
    max: float | None = None
    above: float | None = None  # an exclusive minimum
    needed_for: str = ""  # a subset; outside it a required value may be blank
    builtin: bool = False  # worked out, not read; a number counts the members of its set


@dataclass(frozen=True, kw_only=True)
class Variable(Indexed):
    """A decision. A bound that is absent or reads a blank is no bound."""

    lower: Value | None = None
    upper: Value | None = None
    integer: Condition | None = None
    operation: bool = False  # decided in each future, though it has no index of time
    derived: bool = False  # follows from the rest of the plan, so a fixed plan leaves it free

    @property
    def is_planned(self) -> bool:
        """Whether it has one value in a stage, whatever the future."""
        return not (self.operation or varies_in_time(self.over))


@dataclass(frozen=True, kw_only=True)
class Expression(Indexed):
    """A named value. Outside its domain, data is blank; one that has variables may not be used."""

    body: Value
    has_variables: bool
    cost: str = ""  # the cost that it restates, so that others can read that
    is_set: bool = False  # a set of pairs: 1 for its members, and blank elsewhere


@dataclass(frozen=True)
class Price:
    """Asks for a constraint's duals, divided by `per`, as the results table `table`."""

    table: str
    per: Value | None = None


@dataclass(frozen=True, kw_only=True)
class Constraint(Indexed):
    left: Value
    sense: Literal["<=", "==", ">="]
    right: Value
    sense_place: Place = NOWHERE
    # Hints change the speed of Benders, never the answer. Both kinds of row are left out of its
    # first, coarse phase; after that, `lazy` rows are added only where they are violated.
    hint: Literal["detail", "lazy"] | None = None
    price: Price | None = None
    # Both are None in a loaded formulation, which has them written out.
    penalty: Value | None = None
    only_if: Condition | None = None


@dataclass(frozen=True, kw_only=True)
class Cost(Declaration):
    body: Value


@dataclass(frozen=True, kw_only=True)
class Check(Indexed):
    """A condition on data. `{g}` in the message stands for the member that fails it."""

    holds: Condition
    message: str
    level: Literal["error", "notice"] = "error"


@dataclass(frozen=True, kw_only=True)
class Figure(Indexed):
    """A value worked out after solving. It need not be linear, and may compare variables."""

    body: Value
    title: str = ""
    show: Literal["always", "nonzero", "never"] = "always"  # in the summary on screen
    warn: bool = False  # a value other than 0 deserves attention, and `doc` says why


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    doc: str
    on: bool
    file: str
    text: str  # the YAML source
    shipped: bool = False
    requires: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Formulation:
    """Subsets and expressions come after those of their own kind that they use."""

    name: str
    title: str
    doc: str
    families: Mapping[str, Family]  # on and off
    base_sets: Mapping[str, BaseSet]
    subsets: Mapping[str, Subset]
    parameters: Mapping[str, Parameter]
    variables: Mapping[str, Variable]
    expressions: Mapping[str, Expression]
    constraints: Mapping[str, Constraint]
    costs: Mapping[str, Cost]
    checks: Mapping[str, Check]
    figures: Mapping[str, Figure]
    idle_parameters: Mapping[str, Parameter]  # of families that are off: known, but not read
    currency: str = "USD"  # of the costs
    solve_whole_up_to: int = 0  # rows, unless a strategy is asked for
    # What spans stages or futures is a small formulation of its own, without time or costs. It
    # reads the years through `exports`: values of one year, with variables and no index of time.
    # For each it has a variable of the same name, over the export's sets, the stages and, if `at`
    # names one, the futures.
    pathway: "Formulation | None" = None
    exports: Mapping[str, Expression] = field(default_factory=dict)
    # Likewise for data, each a parameter of the pathway. Without stages, it is that of every year.
    data_exports: Mapping[str, Expression] = field(default_factory=dict)
    unsplit: "Formulation | None" = None  # the year and the pathway as written, for the document


_KINDS: Mapping[str, type[Declaration]] = {
    "base_sets": BaseSet,
    "subsets": Subset,
    "parameters": Parameter,
    "variables": Variable,
    "expressions": Expression,
    "constraints": Constraint,
    "costs": Cost,
    "checks": Check,
    "figures": Figure,
}


def by_kind(declarations: Collection[Declaration]) -> dict[str, Any]:
    """The fields of a Formulation that has these declarations."""
    return {
        key: {item.name: item for item in declarations if isinstance(item, kind)}
        for key, kind in _KINDS.items()
    }


def declarations_of(formulation: Formulation) -> list[Declaration]:
    return [item for key in _KINDS for item in getattr(formulation, key).values()]


class UnusedNames:
    """Hands out names that no declaration has."""

    def __init__(self, formulation: Formulation) -> None:
        self._taken = {item.name for item in declarations_of(formulation)}

    def take(self, stem: str) -> str:
        names = (f"{stem}{number}" if number > 1 else stem for number in count(1))
        name = next(name for name in names if name not in self._taken)
        self._taken.add(name)
        return name
