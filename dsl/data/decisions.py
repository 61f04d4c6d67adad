"""What a solver decided, under the names of the specs."""

from collections.abc import Mapping
from typing import Protocol

from .dataset import Floats


class Decisions(Protocol):
    """Arrays over each declaration's base sets, with NaN where it has no instance.

    A year is a position among the horizon's years. Each call works its arrays out anew, so that
    only one year need be in memory.
    """

    @property
    def has_duals(self) -> bool: ...

    def variables(self, year: int) -> Mapping[str, Floats]: ...

    def duals(self, year: int) -> Mapping[str, Floats]:
        """For each constraint, the rise in the whole objective as a row's right side rises by one.

        A row of the plan alone that is the same in several futures has its dual in the first.
        """

    def weight(self, year: int) -> float:
        """What a dollar more in the year adds to the objective, at these duals and with risk."""

    def pathway_variables(self) -> Mapping[str, Floats]:
        """Those of the pathway's formulation, the stand-ins for the years' values included."""

    def pathway_duals(self) -> Mapping[str, Floats]: ...
