"""What a page is made of. All texts are plain; the template and `charts` escape them."""

import base64
import json
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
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
    opens: dict[str, int] | None = None  # a "year", and perhaps a "week" of it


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
    hourly: dict[str, Any] | str | None = None  # for dispatch.js; deflated in one of several years

    def cards(self) -> Iterator[tuple[Chart | Table, bool]]:
        """Each item, and whether it is as wide as the page, as one with no neighbour is."""
        for is_full, run in groupby(self.items, key=lambda item: item.full):
            *items, last = run
            yield from ((item, is_full) for item in items)
            yield last, is_full or len(items) % 2 == 0


@dataclass(frozen=True)
class Years:
    """The years to pick from: the first stage in each future, then the second, and so on."""

    stages: Sequence[str]
    futures: Sequence[str]
    first: int
    packed: Sequence[tuple[str, str]]  # each year's part of the page and its hours, deflated


@dataclass(frozen=True)
class Page:
    title: str
    facts: Sequence[str]
    tiles: Sequence[Tile] = ()
    alerts: Sequence[Alert] = ()
    sections: Sequence[Section] = ()
    footer: Sequence[str] = ()
    years: Years | None = None


def deflated(data: object) -> str:
    """As JSON, compressed, in base 64: a text that costs a page no time until it is opened."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode())).decode()
