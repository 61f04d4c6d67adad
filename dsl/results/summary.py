"""What summary.json holds."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ..language.formulation import HOUR
from ..language.reading.currency import USD
from ..solvers.solution import Iteration, Status

FORMAT = 1

Kind = Literal[
    "variable",
    "price",
    "costs",
    "cost",
    "figure",
    "profits",
    "shadow_price",
    "yearly_costs",
    "adequacy",
    "mean_adequacy",
]


@dataclass(frozen=True)
class TableInfo:
    """What a table holds, and which of its columns are text."""

    kind: Kind
    of: str  # the name in the specs
    unit: str = ""
    index: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()
    wide: bool = False  # a row for each hour and a column for each member
    by: tuple[str, ...] = ()  # the start of the index: `stage`, `future`, both or neither
    parquet: bool = False
    pathway: bool = False  # of what spans the years, rather than of each year

    @property
    def is_hourly(self) -> bool:
        return HOUR in self.index

    @property
    def suffix(self) -> str:
        return ".parquet" if self.parquet else ".csv"


@dataclass(frozen=True, kw_only=True)
class YearSummary:
    """One stage in one future, in that year's own money."""

    stage: str
    future: str
    probability: float
    worth: float
    weight: float  # what a dollar more in this year adds to the objective, with risk
    cost: float
    costs: dict[str, float]
    shadow_prices: dict[str, float]
    figures: dict[str, float | None]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Adequacy:
    """Demand left unserved in a year of one stage, over the futures: MWh and hours."""

    stage: str
    mean_energy: float
    mean_hours: float
    worst_future: str | None  # None if all demand is served
    worst_energy: float
    worst_hours: float
    worst_period: str | None  # of the worst future
    worst_period_energy: float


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
    currency: str = USD
    scenario: str | None
    overrides: dict[str, Any]
    periods: int | None
    families: tuple[str, ...]
    settings: dict[str, Any]
    input_hash: str
    versions: dict[str, str]
    history: tuple[Iteration, ...] = ()
    contents: dict[str, TableInfo] = field(default_factory=dict)
    years: tuple[YearSummary, ...] = ()  # empty without stages and futures
    adequacy: tuple[Adequacy, ...] = ()
    left_out: tuple[str, ...] = ()  # the hourly tables that `write` did not keep


def table_name(result: Summary, kind: Kind, of: str) -> str | None:
    """The table of a variable, cost, figure or constraint, wherever a clash of names put it."""
    contents = result.contents.items()
    return next((name for name, info in contents if (info.kind, info.of) == (kind, of)), None)
