"""Blocks to LaTeX and Markdown, through the templates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from itertools import count
from typing import Any, assert_never

from jinja2 import Environment, FunctionLoader, StrictUndefined

from .blocks import Block, Cite, Code, Equation, Link, Maths, Span, Text
from .escape import latex_code, latex_maths, latex_text, markdown_text
from .layout import ARTICLE, INDENT, PAGE, SCREEN, Formula, break_lines, flat, width

_MARGINS = 2.5  # before a formula, and between it and its tag
_PADDING = 0.6  # of a table's cell
_TABLE_TYPE = 0.92  # the width of a table's smaller type
_GAP = 1.5  # between a formula and its quantifier


@dataclass(frozen=True)
class Display:
    """The lines of a formula, and of its quantifier, which may share the last of them."""

    lines: list[str]
    quantifier: list[str]
    shares_line: bool


def display(equation: Equation, room: float) -> Display:
    lines = break_lines(equation.formula, room)
    quantifier = break_lines(equation.quantifier, room - INDENT, indent=0)
    if lines[0].startswith("-"):  # after an alignment mark, it would be spaced as a difference
        lines[0] = "{-}" + lines[0][1:]
    used = max(width(line) + INDENT * bool(row) for row, line in enumerate(lines)) + _GAP
    return Display(lines, quantifier, len(quantifier) == 1 and used + width(quantifier[0]) <= room)


def render_latex(title: str, blocks: Sequence[Block], fragment: bool = False) -> str:
    page = ARTICLE if fragment else PAGE

    def room(equation: Equation) -> float:
        return page - _MARGINS - width(rf"(\text{{{equation.label or '000'}}})")

    return _render(
        "fragment.tex.j2" if fragment else "formulation.tex.j2",
        title=title,
        blocks=blocks,
        page=page,
        room=room,
        plain=latex_text,
        code=latex_code,
        text=lambda text: _latex_spans(text, page - 1),
        cell=lambda text, share: _latex_spans(text, (share * page - _PADDING) / _TABLE_TYPE),
        line=_latex_line,
        key=_latex_key,
    )


def _latex_key(key: str) -> str:
    return "gtep:" + re.sub(r"[^A-Za-z0-9:_-]", lambda match: f".{ord(match[0]):x}.", key)


def _latex_line(line: str, room: float) -> str:
    """What cannot be broken to fit, such as a very long name in a subscript, is scaled down."""
    if width(line) <= room:
        return latex_maths(line)
    return rf"\resizebox{{{room:.1f}em}}{{!}}{{$\displaystyle {latex_maths(line)}$}}"


def _latex_spans(text: Text, room: float) -> str:
    def written(span: Span) -> str:
        match span:
            case str():
                return _spaced(span, latex_text(span, room))
            case Code(name):
                return latex_code(name, room)
            case Maths(formula):
                pieces = (_latex_line(piece.text, room) for piece in formula)
                return "$" + r" \allowbreak ".join(pieces) + "$"
            case Cite(key):
                return rf"\eqref{{{_latex_key(key)}}}"
            case Link(words):
                return latex_text(words)
        assert_never(span)

    return "".join(map(written, text)).strip()


def render_markdown(title: str, blocks: Sequence[Block]) -> str:
    numbers = count(1)
    tags = {
        block.key: f"({markdown_text(block.label) or next(numbers)})"
        for block in blocks
        if isinstance(block, Equation)
    }

    def written(span: Span) -> str:
        match span:
            case str():
                return _spaced(span, markdown_text(span))
            case Code(name):
                return f"`{name}`"
            case Maths(formula):
                return _inline(formula)
            case Cite(key):
                return tags[key]
            case Link(words, target):
                return f"[{markdown_text(words)}]({target})"
        assert_never(span)

    return _render(
        "formulation.md.j2",
        title=title,
        blocks=blocks,
        tags=tags,
        screen=SCREEN,
        plain=markdown_text,
        text=lambda text: "".join(map(written, text)).strip(),
        line=_few_braces,
    )


def _inline(formula: Formula) -> str:
    # A bar would end a table's cell.
    text = _few_braces(flat(formula)).replace(r"\|", r"\Vert ").replace("|", r"\vert ")
    return f"$`{text.strip()}`$"


def _few_braces(formula: str) -> str:
    """The same formula with fewer braces, since GitHub renders only so many on a page."""
    formula = re.sub(r"(\\math(?:cal|bf|bb))\{([A-Za-z0-9])\}", r"\1 \2", formula)
    return re.sub(r"(?<!\\)([_^])\{([A-Za-z0-9+-]|\\mathrm\{[^{}]*\})\}", r"\1\2", formula)


def braces_counted_by_github(markdown: str) -> int:
    """GitHub counts each formula and each opening brace against a limit for the page."""
    formulas = re.findall(r"\$`[^`]*`\$|```math\n[^`]*```", markdown)
    return sum(formula.count("{") + 1 for formula in formulas)


def _spaced(original: str, escaped: str) -> str:
    """Escaping trims a text, but the spaces at its ends part it from the spans beside it."""
    if not escaped:
        return " " * bool(original)
    return " " * original[0].isspace() + escaped + " " * original[-1].isspace()


def _render(template: str, **context: Any) -> str:
    folder = files("gtepdsl.templates") / "document"
    environment = Environment(
        loader=FunctionLoader(lambda name: (folder / name).read_text(encoding="utf-8")),
        # Braces and percent signs are LaTeX's.
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(
        display=display, indent=INDENT, kind=lambda block: type(block).__name__
    )
    return environment.get_template(template).render(**context)
