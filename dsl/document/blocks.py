"""What a document says, before it is LaTeX or Markdown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .layout import Formula


@dataclass(frozen=True)
class Code:
    """A name from the specs."""

    text: str


@dataclass(frozen=True)
class Maths:
    formula: Formula


@dataclass(frozen=True)
class Cite:
    """The label or number of the equation with this key."""

    key: str


@dataclass(frozen=True)
class Link:
    """A link to another page. On paper it is its words alone."""

    words: str
    target: str


Span = str | Code | Maths | Cite | Link
Text = Sequence[Span]


@dataclass(frozen=True)
class Heading:
    title: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True, kw_only=True)
class Equation:
    """A formula under a line of prose. With no label, it takes the next number."""

    key: str
    prose: Text
    formula: Formula
    quantifier: Formula = ()
    name: str = ""
    label: str = ""


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[tuple[str, float]]  # each header, with its share of the width
    rows: Sequence[Sequence[Text]]


Block = Heading | Paragraph | Equation | Table


def joined(spans: Iterable[Span], separator: str = ", ") -> list[Span]:
    return [part for span in spans for part in (separator, span)][1:]
