"""What summary.json holds."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ..solvers.solution import Iteration, Status

FORMAT = 1

Kind = Literal["variable", "price", "costs", "cost", "figure", "profits", "shadow_price"]


@dataclass(frozen=True)
class TableInfo:
    """What a table holds, and which of its columns are text."""

    kind: Kind
    of: str  # the name in the specs
    unit: str = ""
    index: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()
    wide: bool = False  # a row for each hour and a column for each member


@dataclass(frozen=True, kw_only=True)
class Summary:
    status: Status
    objective: float | None
    lower_bound: float | None
    gap: float | None
    strategy: str
    iterations: int
    seconds: float
    costs: dict[str, float] = field(default_factory=dict)
    shadow_prices: dict[str, float] = field(default_factory=dict)
    figures: dict[str, float | None] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    diagnosis: tuple[str, ...] = ()
    title: str
    case: str
    scenario: str | None
    overrides: dict[str, Any]
    periods: int | None
    families: tuple[str, ...]
    settings: dict[str, Any]
    input_hash: str
    versions: dict[str, str]
    history: tuple[Iteration, ...] = ()
    contents: dict[str, TableInfo] = field(default_factory=dict)
