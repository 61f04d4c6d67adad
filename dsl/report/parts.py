"""What a page is made of. All texts are plain; the template and `charts` escape them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar


@dataclass(frozen=True)
class Tile:
    title: str
    value: str
    unit: str
    remark: str = ""


@dataclass(frozen=True)
class Alert:
    title: str
    lines: Sequence[str]
    tone: str = "warn"  # or "grave", or "plain"


@dataclass(frozen=True)
class Chart:
    kind: ClassVar[str] = "chart"

    name: str
    title: str
    unit: str = ""
    figure: dict[str, Any] | None = None  # for plotly; None where dispatch.js draws from the hours
    remark: str = ""
    full: bool = False  # as wide as the page
    height: int = 340


@dataclass(frozen=True)
class Column:
    title: str
    unit: str = ""
    is_text: bool = False


@dataclass(frozen=True)
class Cell:
    text: str
    value: float | None = None  # by which to sort
    tone: str = ""  # "good" or "warn"
    remark: str = ""


@dataclass(frozen=True)
class Table:
    kind: ClassVar[str] = "table"

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    remark: str = ""
    full: bool = True
    sortable: bool = True


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    items: Sequence[Chart | Table]


@dataclass(frozen=True)
class Page:
    title: str
    facts: Sequence[str]
    tiles: Sequence[Tile] = ()
    alerts: Sequence[Alert] = ()
    sections: Sequence[Section] = ()
    footer: Sequence[str] = ()
    hourly: dict[str, Any] = field(default_factory=dict)
