"""The sections that state a formulation: its notation, its objective and each family."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ..data.dataset import Dataset
from ..data.horizon import Horizon
from ..language import nodes as n
from ..language.analysis import keys_of, trees
from ..language.formulation import (
    HOUR,
    PERIOD,
    BaseSet,
    Constraint,
    Cost,
    Declaration,
    Expression,
    Formulation,
    Indexed,
    Parameter,
    Variable,
)
from ..language.reading.catalog import HORIZON
from .blocks import (
    Block,
    Cite,
    Code,
    Equation,
    Heading,
    Maths,
    Paragraph,
    Span,
    Table,
    Text,
    joined,
)
from .layout import PAGE, Formula, atom, enclose, flat, infix, related, width
from .maths import ZERO, Typesetter, number
from .notation import Notation
from .pathway import Pathway

_LONGEST_LABEL = 8  # a longer one stands in the prose, since a tag cannot break


def cite(declaration: Declaration) -> Cite:
    return Cite(f"{type(declaration).__name__.lower()}:{declaration.name}")


def maths(text: str) -> Maths:
    return Maths(atom(text))


def _meaning(declaration: Declaration) -> str:
    words = declaration.name.replace("_", " ").strip()
    return declaration.doc or f"{words[:1].upper()}{words[1:]}."


def _decided(condition: n.Condition, flags: Mapping[str, bool]) -> n.Condition:
    """The condition, with the flags that the case has set worked in."""
    match condition:
        case n.Flag(n.Ref(name)) if name in flags:
            return n.Truth(flags[name])
        case n.Not(operand):
            inner = _decided(operand, flags)
            return n.Truth(not inner.value) if isinstance(inner, n.Truth) else n.Not(inner)
        case n.Logic(operator, operands):
            decisive = n.Truth(operator == "or")
            parts = [_decided(operand, flags) for operand in operands]
            if decisive in parts:
                return decisive
            parts = [part for part in parts if not isinstance(part, n.Truth)]
            if len(parts) > 1:
                return n.Logic(operator, tuple(parts))
            return parts[0] if parts else n.Truth(not decisive.value)
    return condition


class Outline:
    """With a dataset, it gives sizes and scalars too. `shows` can leave declarations out."""

    def __init__(
        self,
        formulation: Formulation,
        dataset: Dataset | None = None,
        shows: Callable[[Declaration], bool] = lambda declaration: True,
        horizon: Horizon | None = None,
    ) -> None:
        self.year = formulation
        self.horizon = horizon
        spans = formulation.pathway or (horizon and (horizon.has_stages or horizon.has_futures))
        if spans and formulation.unsplit:
            formulation = formulation.unsplit
        self.formulation = formulation
        self.dataset = dataset
        self.shows: Callable[[Declaration], bool] = lambda one: (
            shows(one) and not getattr(one, "cost", "")
        )
        flags = {
            name: bool(dataset.values[name])
            for name, parameter in formulation.parameters.items()
            if dataset and parameter.type == "flag" and not parameter.over
        }
        self.variables = [
            replace(variable, integer=_decided(variable.integer or n.Truth(False), flags))
            for variable in formulation.variables.values()
        ]
        stated: list[Declaration] = [
            *formulation.base_sets.values(),
            *formulation.subsets.values(),
            *self.variables,
            *formulation.expressions.values(),
            *formulation.costs.values(),
        ]
        every = (*stated, *formulation.constraints.values())
        self._abridged = {one.family for one in every if not shows(one)}
        self.nodes = list(n.walk(*(tree for one in every for tree in trees(one))))
        read = {node.name for node in self.nodes if isinstance(node, n.Ref | n.Lookup)}
        self.parameters = [
            parameter
            for name, parameter in formulation.parameters.items()
            if name in {*read, "period_of"}
            or parameter.family == HORIZON
            or not (parameter.builtin or parameter.type == "text" or name in flags)
        ]
        self.notation = Notation(formulation, [*stated, *self.parameters])
        self.typeset = Typesetter(self.notation)
        self.pathway = Pathway(formulation, self.typeset, horizon) if spans else None

    def sections(self) -> Iterator[Block]:
        yield Heading("Notation")
        yield self._conventions()
        if self.pathway:
            yield self.pathway.conventions()
        yield from (table for table in self._tables() if table.rows)
        yield Heading("Objective")
        yield from self._objective()
        yield Heading("Constraints")
        for family in self.formulation.families.values():
            if not family.on or family.name == HORIZON:
                continue
            equations = list(self._equations(family.name))
            costs = self._own(self.formulation.costs, family.name)
            if family.name in self._abridged and not (equations or costs):
                continue
            yield Heading(family.title or family.name, 2)
            text: list[Span] = [family.doc]
            if costs and not equations:
                text += [" See ", *joined(map(cite, costs)), "."]
            if any(text):
                yield Paragraph(text)
            yield from equations

    def _own(self, declarations: Mapping[str, Declaration], family: str) -> list[Declaration]:
        return [one for one in declarations.values() if one.family == family and self.shows(one)]

    def _conventions(self) -> Paragraph:
        sets, small = self.formulation.base_sets, self.typeset.small
        hour, period = n.Index(sets[HOUR].index, HOUR), n.Index(sets[PERIOD].index, PERIOD)
        text: list[Span] = [
            "The steps of period ",
            maths(small.key(period)),
            " are ",
            Maths(small.domain(n.HoursIn(period))),
            ". Shifted indices wrap around: ",
            maths(small.key(n.Shift(hour, -1, HOUR))),
            " stays within its period, and any other index within its set. ",
        ]
        length = n.Ref(" length", (), "variable")
        windows = {node.direction for node in self.nodes if isinstance(node, n.Window)}
        if windows:
            count = maths(self.notation.introduce(length.name, "n", "N", r"\ell"))
            for direction in sorted(windows, reverse=True):
                where = "that end with" if direction == "trailing" else "after"
                window = Maths(small.domain(n.Window(direction, hour, length)))
                text += ["The window ", window, " holds the ", count, f" steps {where} "]
                text += [maths(small.key(hour)), ". "]
            text += ["Its length is rounded up, and capped at that of the period. "]
        text += [
            "The indicator ",
            maths(r"\mathbf{1}[\cdot]"),
            " keeps a term where its condition holds, and drops it elsewhere. Flags are 0 or 1. "
            "A value is given unless it is left blank, and a blank limit does not apply.",
        ]
        return Paragraph(text)

    def _tables(self) -> Iterator[Table]:
        formulation = self.formulation
        sets: list[BaseSet | Indexed] = []
        for base in formulation.base_sets.values():
            sets += [
                base,
                *(one for one in formulation.subsets.values() if one.over == (base.name,)),
            ]
        sets += (one for one in formulation.expressions.values() if one.is_set)
        yield _table(
            "Sets",
            {"Meaning": 0.31, "Members": 0.31},
            [self._set(one) for one in sets if self.shows(one)],
        )
        yield _table(
            "Parameters",
            {"Meaning": 0.47, "Unit": 0.15},
            [self._parameter(one) for one in self.parameters if self.shows(one)],
        )
        yield _table(
            "Variables",
            {"Meaning": 0.39, "For": 0.13, "Unit": 0.1},
            [
                self._variable(one)
                for one in self.variables
                if self.shows(formulation.variables[one.name])
            ],
        )
        yield _table(
            "Derived quantities",
            {"Meaning": 0.39, "Unit": 0.15, "See": 0.08},
            [
                _row(one, self._symbol(one), [_meaning(one)], [_unit(one)], [cite(one)])
                for one in filter(self.shows, formulation.expressions.values())
                if not one.is_set
            ],
        )

    def _symbol(self, declaration: Indexed) -> Formula:
        keys = keys_of(declaration.binders)
        return atom(self.typeset.indexed(self.notation.of(declaration), keys))

    def _set(self, one: BaseSet | Indexed) -> list[Text]:
        if isinstance(one, Indexed):
            members = Maths(self.typeset.small.such_that(one.binders, one.where))
            return _row(one, atom(self.notation.of(one)), [_meaning(one)], [members])
        symbol = self.typeset.binder(n.Binder(one.index, n.SetRef(one.name, one.name)))
        sizes = sorted({len(data.members[one.name]) for data in self._years(one)})
        counts = " to ".join(f"{size:,}" for size in dict.fromkeys(sizes[:1] + sizes[-1:]))
        size = ", ".join(one.members) or (f"{counts} in this case" if sizes else "data")
        return _row(one, symbol, [_meaning(one)], [size])

    def _years(self, declaration: Declaration) -> list[Dataset]:
        """The data of each year that has a set or a parameter."""
        if self.dataset is None or declaration.family == HORIZON:
            return []
        return [year.dataset for year in self.horizon.years] if self.horizon else [self.dataset]

    def _parameter(self, parameter: Parameter) -> list[Text]:
        letters = [self.formulation.base_sets[base].index for base in parameter.over]
        keys = tuple(
            n.Index(letter + "'" * letters[:axis].count(letter), parameter.over[axis])
            for axis, letter in enumerate(letters)
        )
        if parameter.type in ("map", "text"):
            symbol = self.typeset.key(n.Lookup(parameter.name, keys, parameter.to))
        else:
            symbol = self.typeset.indexed(self.notation.of(parameter), keys)
        meaning: list[Span] = [_meaning(parameter)]
        if self.dataset and not keys and parameter.type in ("number", "flag"):
            value = float(self.dataset.values[parameter.name])
            if len({str(data.values[parameter.name]) for data in self._years(parameter)}) > 1:
                meaning += [" It differs between the years."]
            else:
                meaning += [
                    " It is ",
                    maths(number(value)) if value == value else "blank",
                    " here.",
                ]
        unit = "flag" if parameter.type == "flag" else _unit(parameter)
        return _row(parameter, atom(symbol), meaning, [unit])

    def _variable(self, variable: Variable) -> list[Text]:
        small = self.typeset.small
        symbol = self._symbol(variable)
        if variable.lower == ZERO:
            symbol = infix(r"\geq", [symbol, atom("0")])
        meaning: list[Span] = [_meaning(variable)]
        if variable.integer == n.Truth(True):
            meaning.append(" Integer.")
        elif variable.integer and variable.integer != n.Truth(False):
            meaning += [" Integer if ", Maths(small.condition(variable.integer)), "."]
        partial = [
            binder
            for binder, base in zip(variable.binders, variable.over, strict=True)
            if binder.domain != n.SetRef(base, base)
        ]
        members = small.such_that(partial, variable.where)
        scope: Span = Maths(members) if members else "all" * bool(variable.binders)
        return _row(variable, symbol, meaning, [scope], [_unit(variable)])

    def total_cost(self) -> Formula:
        costs = [atom(self.notation.of(cost)) for cost in self.formulation.costs.values()]
        return infix("+", costs) if costs else atom("0")

    def _objective(self) -> Iterator[Block]:
        if self.pathway:
            yield from self.pathway.objective(self.total_cost())
        else:
            yield Equation(
                key="objective",
                prose=["The year's cost is minimised, subject to the constraints below."],
                formula=enclose(r"\min \quad", self.total_cost()),
            )
        for cost in filter(self.shows, self.formulation.costs.values()):
            symbol = atom(self.notation.of(cost))
            yield self._equation(cost, related(symbol, "=", self.typeset.value(cost.body)))

    def _equations(self, family: str) -> Iterator[Block]:
        """The family's own, and then those of each pattern that it uses."""
        formulation = self.formulation
        kinds = (formulation.variables, formulation.expressions, formulation.constraints)
        own = [one for kind in kinds for one in self._own(kind, family)]
        for use in dict.fromkeys(["", *(one.use for one in own)]):
            if use:
                yield Heading(f"{formulation.families[family].title}: {use.replace('_', ' ')}", 2)
            yield from self._stated(one for one in own if one.use == use)

    def _stated(self, declarations: Iterable[Declaration]) -> Iterator[Equation]:
        typeset = self.typeset
        for one in declarations:
            match one:
                case Variable() if one.upper or one.lower not in (None, ZERO):
                    sides = [typeset.value(one.lower)] if one.lower else []
                    sides += [self._symbol(one), *([typeset.value(one.upper)] if one.upper else [])]
                    doc = f"Bounds on the {one.name.replace('_', ' ')}."
                    yield self._equation(replace(one, doc=doc), infix(r"\leq", sides, 0.3))
                case Expression(is_set=False):
                    yield self._equation(
                        one, related(self._symbol(one), "=", typeset.value(one.body))
                    )
                case Constraint():
                    yield self._equation(one, typeset.relation(one.left, one.sense, one.right))

    def _equation(self, one: Cost | Indexed, formula: Formula) -> Equation:
        fits = len(one.label) <= _LONGEST_LABEL
        return Equation(
            key=cite(one).key,
            prose=[_meaning(one) if fits else f"{_meaning(one)} ({one.label})"],
            formula=formula,
            quantifier=()
            if isinstance(one, Cost)
            else self.typeset.quantifier(one.binders, one.where),
            name=one.name,
            label=one.label if fits else "",
        )


def _table(caption: str, columns: Mapping[str, float], rows: Sequence[Sequence[Text]]) -> Table:
    """The column of symbols widens, within reason, at the expense of the meanings."""
    widest = max(
        (width(flat(span.formula)) for row in rows for span in row[0] if isinstance(span, Maths)),
        default=0,
    )
    extra = round(min(max((widest + 1) / PAGE - 0.13, 0), 0.1), 2)
    shares = {
        "Symbol": 0.13 + extra,
        "Name": 0.25,
        **columns,
        "Meaning": columns["Meaning"] - extra,
    }
    return Table(caption, [(header, round(share, 2)) for header, share in shares.items()], rows)


def _row(declaration: Declaration, symbol: Formula, *cells: Text) -> list[Text]:
    return [[Maths(symbol)], [Code(declaration.name)], *cells]


def _unit(declaration: Declaration) -> str:
    return declaration.unit.replace("**", "^").replace("*", "·") or "\N{EN DASH}"
