"""The keys of family and formulation files. Every scalar arrives as the text that was typed."""

import keyword
import re
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    WithJsonSchema,
    model_validator,
)

from .symbols import check_symbol

NAME = r"[A-Za-z][A-Za-z0-9_]{0,63}"
REMOVED = "removed"


def check_name(name: str) -> str:
    if not re.fullmatch(NAME, name):
        raise ValueError("must be a name: a letter, then up to 63 letters, digits and underscores.")
    return name


def check_identifier(name: str) -> str:
    """A name that can stand in an expression."""
    if keyword.iskeyword(name) or name in ("true", "false"):
        raise ValueError("cannot be a name, since it is a word of the language. Choose another.")
    return check_name(name)


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _with_reasons(value: Any) -> Any:
    value = _listed(value)
    if isinstance(value, list) and all(isinstance(name, str) for name in value):
        return dict.fromkeys(value, "")
    return value


def _any_of(*types: str) -> WithJsonSchema:
    return WithJsonSchema({"type": list(types)})


Name = Annotated[str, AfterValidator(check_name)]
Names = Annotated[list[str], BeforeValidator(_listed), _any_of("array", "string")]
Reasons = Annotated[
    dict[str, str], BeforeValidator(_with_reasons), _any_of("object", "array", "string")
]
Text = Annotated[str, _any_of("string", "number")]
Code = Annotated[str, _any_of("string", "number", "boolean")]


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class EntrySpec(Spec):
    when: Names = Field([], description="Families that must be on, or with `not`, off.")
    doc: Text = Field("", description="What it means, for the document.")
    label: Text = Field("", description="The equation's number in a paper.")


class NamedSpec(EntrySpec):
    symbol: Annotated[str, AfterValidator(check_symbol)] = Field("", description="In LaTeX.")


class Ranging(Spec):
    for_: str | None = Field(None, alias="for", description="Indices: g in resource, t in hour.")
    where: Code | None = Field(None, description="A condition on data that members must meet.")


class Measured(Spec):
    unit: Text | None = Field(None, description="Such as MW or USD/MWh, and '' for a pure number.")


class Valued(Spec):
    is_: Code = Field(alias="is", description="Its value.")


class SetSpec(Ranging, NamedSpec):
    """With `for`, a subset, or a set of pairs. Without, a base set, with the rows of a table."""

    index: Annotated[str, AfterValidator(check_identifier)] | None = Field(
        None, description="A base set's usual letter."
    )
    table: Name | None = Field(None, description="A base set's table, if not its plural.")
    optional: bool = Field(False, description="An absent table is an empty base set.")
    members: list[Text] = Field([], description="A base set's members, if no table lists them.")


class ParameterSpec(Measured, NamedSpec):
    """Data from the case."""

    over: Names = Field([], description="The sets over which it varies.")
    type: Literal["number", "flag", "map", "text"] = "number"
    to: str | None = Field(None, description="The base set that a map points to.")
    default: Code | None = Field(None, description="`none` lets it be blank. Absent, it is needed.")
    min: float | None = Field(None, description="The least value allowed.")
    max: float | None = Field(None, description="The greatest value allowed.")
    above: float | None = Field(None, description="Values must be greater than this.")
    needed_for: str | None = Field(None, description="A subset outside which it may be blank.")


class VariableSpec(Measured, Ranging, NamedSpec):
    """A decision. It is free unless it has bounds."""

    min: Code | None = Field(None, description="The lower bound: a number, or data.")
    max: Code | None = Field(None, description="The upper bound: a number, or data.")
    integer: Code | None = Field(None, description="true, or a condition on data.")
    operation: bool = Field(False, description="Decided in each future, with no index of time.")
    derived: bool = Field(False, description="Follows from the plan, so --fix-plan leaves it free.")


class ExpressionSpec(Valued, Measured, Ranging, NamedSpec):
    """A named value."""


class AdditionSpec(Valued, Ranging, EntrySpec):
    """A term added to an expression, a cost, or the right side of a constraint."""


class CostSpec(Valued, NamedSpec):
    """A part of the objective, in the case's currency."""


class PriceSpec(Spec):
    """Writes the constraint's duals to the results."""

    table: Name = Field(description="The table's name.")
    per: Code | None = Field(None, description="Data by which each dual is divided.")


class ConstraintSpec(Ranging, EntrySpec):
    """Rows of the model."""

    holds: Code = Field(description="Two linear sides, joined by <=, == or >=.")
    hint: Literal["detail", "lazy"] | None = Field(None, description="Speeds up Benders.")
    price: PriceSpec | None = None
    penalty: Code | None = Field(None, description="Makes it soft: the cost of missing it by 1.")
    only_if: str | None = Field(None, description="A binary variable, or `not` and one.")


class CheckSpec(Ranging, EntrySpec):
    """A condition that the data must meet."""

    holds: Code = Field(description="A condition on data.")
    message: Text = Field(description="Shown where it fails. {g} stands for the member.")
    level: Literal["error", "notice"] = "error"


class FigureSpec(Valued, Measured, Ranging, NamedSpec):
    """A value worked out after solving."""

    title: Text = ""
    show: Literal["always", "nonzero", "never"] = Field("always", description="On screen.")
    warn: bool = Field(False, description="A value other than 0 deserves attention.")


# Each section's model, and the key for which a bare text stands.
SECTIONS: dict[str, tuple[type[EntrySpec], str | None]] = {
    "sets": (SetSpec, None),
    "parameters": (ParameterSpec, None),
    "variables": (VariableSpec, None),
    "expressions": (ExpressionSpec, "is"),
    "adds": (AdditionSpec, "is"),
    "constraints": (ConstraintSpec, "holds"),
    "costs": (CostSpec, "is"),
    "checks": (CheckSpec, None),
    "figures": (FigureSpec, "is"),
}


class ArgumentSpec(Spec):
    """What a use of a pattern gives it: a value, a condition or a set."""

    default: Code | None = Field(None, description="`none` lets it be left out. Absent, needed.")
    set: bool = Field(False, description="It is an index and its set, as in `k in point`.")
    over: str | None = Field(None, description="An argument with `set`, whose index it may read.")
    doc: Text = ""


class PatternSpec(Spec):
    """Entries with arguments, which each use repeats for its own members."""

    doc: Text = ""
    takes: dict[Annotated[str, AfterValidator(check_identifier)], ArgumentSpec] = {}
    variables: dict[Name, Any] = {}
    expressions: dict[Name, Any] = {}
    adds: dict[Name, Any] = {}
    constraints: dict[Name, Any] = {}
    costs: dict[Name, Any] = {}
    checks: dict[Name, Any] = {}
    figures: dict[Name, Any] = {}


class UseSpec(NamedSpec):
    """A use of a pattern. Its other keys are the pattern's arguments."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Code] = Field(init=False)

    pattern: str = Field(description="The pattern's name, such as cohorts or curve.")
    for_: str | None = Field(None, alias="for", description="The members that each get it.")


class FamilySpec(Spec):
    """A family of a gtepdsl formulation."""

    family: Name = Field(description="The name by which a case switches it.")
    title: Text = ""
    doc: Text = Field("", description="What it models, for the document.")
    requires: Reasons = Field({}, description="Families that must be on, each with the reason.")
    excludes: Reasons = Field({}, description="Families that must be off, each with the reason.")
    same_in_all_years: Names = Field([], description="Parameters that no stage may change.")
    # Entries are checked one by one, so that a fault in one does not hide those of the rest.
    sets: dict[str, Any] = {}
    parameters: dict[str, Any] = {}
    variables: dict[str, Any] = {}
    expressions: dict[str, Any] = {}
    adds: dict[str, Any] = {}
    replaces: dict[str, Any] = {}
    constraints: dict[str, Any] = {}
    costs: dict[str, Any] = {}
    checks: dict[str, Any] = {}
    figures: dict[str, Any] = {}
    patterns: dict[str, Any] = {}
    uses: dict[str, Any] = {}

    @model_validator(mode="before")
    @classmethod
    def _skip_empty_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {k: v for k, v in data.items() if v is not None or k not in cls.model_fields}


class FormulationSpec(Spec):
    formulation: Name
    title: str
    doc: str = ""
    families: dict[str, bool]
    # Switches that a case gets by having stages, or futures.
    with_stages: dict[str, bool] = {}
    with_futures: dict[str, bool] = {}
    solve_whole_up_to: int = 0  # rows, unless a strategy is asked for
