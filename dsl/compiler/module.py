"""Renders a formulation as the source of a Pyomo module."""

import textwrap
from functools import cache
from graphlib import TopologicalSorter
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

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


def render_module(formulation: Formulation, title: str = "") -> str:
    formulation = hoist_yearly_data(formulation)
    names = Names(formulation)
    code = PythonCode(formulation, names)
    return _template().render(
        title=title or formulation.title,
        f=formulation,
        derived=_derived_data(formulation),
        name=names,
        code=code,
        line=layout.statement,
    )


@cache
def _template() -> Template:
    environment = Environment(
        undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    environment.filters.update(
        literal=literal, comment=_comment, doc=_doc, index=index_name, negated=n.Not
    )
    environment.tests.update(varying=varies_in_time, subset=lambda item: isinstance(item, Subset))
    template = files("gtepdsl.templates").joinpath("model.py.j2").read_text(encoding="utf-8")
    return environment.from_string(template)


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
