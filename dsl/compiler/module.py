"""Renders a formulation as the source of a Pyomo module."""

import textwrap
from dataclasses import replace
from functools import cache
from graphlib import TopologicalSorter
from importlib.resources import files
from typing import Literal

from jinja2 import Environment, FunctionLoader, StrictUndefined, Template

from ..language import nodes as n
from ..language.formulation import (
    Declaration,
    Expression,
    Formulation,
    Indexed,
    Subset,
    varies_in_time,
)
from . import layout
from .hoist import hoist_yearly_data
from .names import Names, index_name
from .python_code import PythonCode, literal

Role = Literal["whole", "year", "pathway"]  # of an abstract model within its module


def render_module(formulation: Formulation, title: str = "") -> str:
    """The model of one year."""
    return _module(formulation, title, "whole")


def render_joined(formulation: Formulation, title: str = "") -> str:
    """The model of one year, with the code that joins those of all stages and futures."""
    year, exports = with_exports(formulation)
    name, pathway = names_of(year), formulation.pathway
    planned = [name("variable", key) for key, item in year.variables.items() if item.is_planned]
    if pathway is None:
        return _module(year, title, "year", planned=planned, pathway="")
    outer = names_of(pathway)
    stand_ins = [
        (
            outer("variable", key),
            name("expression", export.name),
            len(pathway.variables[key].over) - len(export.over) == 2,
        )
        for key, export in exports.items()
    ]
    declarations = _declarations(pathway, "pathway")
    return _module(year, title, "year", planned=planned, pathway=declarations, stand_ins=stand_ins)


def with_exports(formulation: Formulation) -> tuple[Formulation, dict[str, Expression]]:
    """The year with each export as a named expression, and those by their stand-ins' names."""
    expressions, exports = dict(formulation.expressions), {}
    for key, export in formulation.exports.items():
        name = f"{key}_export"
        while name in expressions:
            name += "_"
        expressions[name] = exports[key] = replace(export, name=name)
    return replace(formulation, expressions=expressions), exports


def names_of(formulation: Formulation) -> Names:
    return Names(hoist_yearly_data(formulation))


def _module(formulation: Formulation, title: str, role: Role, **joining: object) -> str:
    return _template("module").render(
        title=title or formulation.title,
        period_of=Names(formulation)("parameter", "period_of"),
        declarations=_declarations(formulation, role),
        joined=role == "year",
        **joining,
    )


def _declarations(formulation: Formulation, role: Role) -> str:
    formulation = hoist_yearly_data(formulation)
    names = Names(formulation)
    return _template("declarations").render(
        f=formulation,
        derived=_derived_data(formulation),
        name=names,
        code=PythonCode(formulation, names),
        role=role,
    )


@cache
def _template(name: str) -> Template:
    environment = Environment(
        loader=FunctionLoader(_source),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(line=layout.statement, heading=_heading)
    environment.filters.update(
        literal=literal, comment=_comment, doc=_doc, index=index_name, negated=n.Not
    )
    environment.tests.update(varying=varies_in_time, subset=lambda item: isinstance(item, Subset))
    return environment.get_template(name)


def _source(name: str) -> str:
    return files("gtepdsl.templates").joinpath(f"model/{name}.py.j2").read_text(encoding="utf-8")


def _heading(text: str) -> str:
    rule = "# ".ljust(layout.WIDTH, "-")
    return f"{rule}\n{_comment(text)}\n{rule}"


def _comment(text: str, indent: str = "") -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    lead = f"{indent}# "
    return textwrap.fill(printable, layout.WIDTH, initial_indent=lead, subsequent_indent=lead)


def _doc(declaration: Declaration) -> str:
    label = f"({declaration.label})" if declaration.label else ""
    unit = f"[{declaration.unit}]" if declaration.unit else ""
    return " ".join(f"{label} {declaration.doc} {unit}".split())


def _derived_data(formulation: Formulation) -> list[Indexed]:
    """Subsets and expressions of data, each after those that it reads."""
    items: dict[tuple[bool, str], Indexed] = {
        (True, name): subset for name, subset in formulation.subsets.items()
    }
    items |= {(False, k): e for k, e in formulation.expressions.items() if not e.has_variables}
    order: TopologicalSorter[tuple[bool, str]] = TopologicalSorter()
    for key, item in items.items():
        body = item.body if isinstance(item, Expression) else None
        read = (
            (isinstance(node, n.SetRef), node.name)
            for node in n.walk(*item.binders, item.where, body)
            if isinstance(node, n.SetRef) or (isinstance(node, n.Ref) and node.kind == "expression")
        )
        order.add(key, *(other for other in read if other in items))
    return [items[key] for key in order.static_order()]
