"""Tells every period of a year what one has learnt of the budgets that it can meet.

That a store cannot gain more in a week than its charger lets in is one ray for all weeks. To find
it in each by trial would take an iteration for each store, week and direction.
"""

from collections.abc import Sequence

import numpy as np

from ...compiler.periods import Period
from . import tuning
from .master import KeptCut
from .operators import Operators


class SharedRays:
    def __init__(self, periods: Sequence[Period], operators: Operators) -> None:
        self._periods, self._operators = periods, operators
        self._known: set[tuple[int, bytes, bytes]] = set()

    def shared(self, cuts: Sequence[KeptCut]) -> list[KeptCut]:
        """The feasibility cuts for other periods that follow from new rays among `cuts`."""
        rays = [cut for cut in cuts if _limits_few_budgets(cut) and self._is_new(cut)]
        found: list[KeptCut] = []
        for period in self._periods if rays else ():
            if others := [ray for ray in rays if _is_like(ray.period, period)]:
                found += filter(_limits_few_budgets, self._operators.proven_anew(others, period))
        return found

    def _is_new(self, cut: KeptCut) -> bool:
        rows, count = cut.multipliers.sparse()[0], len(self._known)
        self._known.add((cut.period.year, rows.tobytes(), np.sign(cut.slope).astype(int).tobytes()))
        return len(self._known) > count


def _limits_few_budgets(cut: KeptCut) -> bool:
    """A ray that reads many columns is about one period's weather, and says little of another."""
    on_budgets = cut.slope[len(cut.slope) - len(cut.period.budgets) :]
    is_simple = np.count_nonzero(cut.slope) <= tuning.SIMPLE_RAY
    return bool(not cut.on_cost and on_budgets.any() and is_simple)


def _is_like(one: Period, other: Period) -> bool:
    return (
        one is not other
        and one.pattern is other.pattern
        and (one.year, one.height, len(one.linked)) == (other.year, other.height, len(other.linked))
    )
