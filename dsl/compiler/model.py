"""The model of all years, as a master and the periods that hang on it.

Besides its own decisions, the master has a column for each period's cost, and a budget for each
period's share of a row that spans periods. To put in what those stand for gives the whole model.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ..data.dataset import Bools, Floats, Ints
from ..data.horizon import Horizon
from ..errors import Place
from .periods import Period, Tier
from .program import LinearProgram

RISK = "(risk)"  # the name of the rows and columns of CVaR, which no spec can take
PAST = "(past)"  # and of the costs and budgets of periods that a myopic run has left behind


@dataclass(frozen=True)
class Named:
    """The instances of a declaration among the master's rows or columns."""

    name: str
    year: int
    positions: Ints
    numbers: Ints  # the futures share those of the plan
    time_axis: int | None = None

    @property
    def in_time(self) -> bool:
        return self.time_axis is not None


@dataclass(frozen=True)
class StandIn:
    """What the pathway reads of the years: `matrix @ x + constants`, on the master's columns."""

    name: str
    positions: Ints
    matrix: csr_array
    constants: Floats


@dataclass(frozen=True)
class Model:
    master: LinearProgram
    integer: Bools
    periods: Sequence[Period]
    rows: Sequence[Named]
    columns: Sequence[Named]
    horizon: Horizon
    places: Mapping[str, Place]  # of the constraints and variables in the specs
    stand_ins: Sequence[StandIn] = ()

    @cached_property
    def estimates(self) -> Ints:
        return np.array([period.estimate for period in self.periods], dtype=np.int64)

    @cached_property
    def is_budget(self) -> Bools:
        return self._marked([period.budgets for period in self.periods])

    @cached_property
    def is_linked(self) -> Bools:
        """The master's columns that some period reads."""
        return self._marked([period.linked for period in self.periods])

    @cached_property
    def is_decision(self) -> Bools:
        return ~(self.is_budget | self._marked([self.estimates]))

    @property
    def has_hints(self) -> bool:
        parts = (part for period in self.periods for part in (period.pattern, period.further))
        return any((part.tiers != Tier.CORE).any() for part in parts)

    @property
    def height(self) -> int:
        return len(self.master.row_lower) + sum(period.height for period in self.periods)

    def of_periods(self, kept: Sequence[int]) -> "Model":
        """A relaxation: the other periods' budgets are free, and cost nothing."""
        periods = [self.periods[at] for at in kept]
        others = ~self.is_decision & ~self._marked(
            [np.append(p.budgets, p.estimate) for p in periods]
        )
        master, loose = self.master, abs(self.master.matrix) @ others.astype(float) > 0
        relaxed = master.holding(others, np.zeros(len(others))).keeping(~loose)
        return replace(self, master=relaxed, periods=periods)

    def _marked(self, parts: Sequence[Ints]) -> Bools:
        marked = np.zeros(len(self.master.cost), dtype=bool)
        for part in parts:
            marked[part] = True
        return marked


@dataclass(frozen=True)
class Numbers:
    """A number for each column of a model, or for each row. A period's may be read from disk."""

    master: Floats
    periods: Sequence[Floats]
