"""What one solve hands to the next, of the same model or a like one: cuts, bases and a plan."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import csr_array

from ...compiler.model import Model
from ...compiler.periods import Period
from ...data.dataset import Floats
from ..clock import Clock
from ..linear import attempt, distance
from .level import level_set
from .loop import Start, handover
from .master import Estimate, KeptCut, Master
from .operators import Operators
from .search import Search
from .working import Basis

# How far above the new lower bound the cuts may put the first plan. A higher level keeps it nearer
# to the old plan, where the cuts are exact, but further from the new optimum.
PROMISING = 2e-3


@dataclass
class Carried:
    """How many cuts held as they were, were proven anew from their multipliers, or were lost."""

    kept: int = 0
    proven: int = 0
    dropped: int = 0


@dataclass
class WarmStart:
    """In the units of the specs. A solve that is given one starts from it, and then refills it."""

    model: Model | None = None
    cuts: Sequence[KeptCut] = ()
    bases: dict[int, Basis | None] = field(default_factory=dict)
    plan: Floats | None = None
    duals: Floats | None = None  # of the master's rows
    carried: Carried = field(default_factory=Carried)  # into the last solve

    def fill(self, search: Search, operators: Operators) -> None:
        master, first = search.master, {cut for x in operators.first_cuts.values() for cut in x}
        self.model, self.bases = search.model, operators.bases
        self.cuts = [cut for cut in master.cuts if cut not in first]
        best = handover(search)
        self.plan = None if best is None else best.point * master.scaled.columns
        self.duals = None if best is None or best.duals is None else master.scaled.duals(best.duals)

    def hand_to(self, master: Master, operators: Operators, clock: Clock) -> Start | None:
        """Give a new master the cuts that hold for its model, and its periods their bases.

        Where no period has changed, the cuts also say how the plan should move.
        """
        old, new, self.carried = self.model, master.model, Carried(dropped=len(self.cuts))
        if old is None or not _has_the_same_columns(old, new):
            return None
        cuts, holding = defaultdict(list), []
        for cut in self.cuts:
            cuts[cut.period.estimate].append(cut)
        for before, period in zip(old.periods, new.periods, strict=True):
            if not _has_the_same_shape(before, period):
                continue
            operators.bases[period.estimate] = self.bases.get(before.estimate)
            if _has_the_same_numbers(before, period):
                holding += [replace(cut, period=period) for cut in cuts[before.estimate]]
                self.carried.kept += len(cuts[before.estimate])
            else:
                holding += operators.proven_anew(cuts[before.estimate], period)
        master.add(holding)
        self.carried.proven = len(holding) - self.carried.kept
        self.carried.dropped -= len(holding)
        if self.plan is None:
            return None
        plan = np.where(new.is_decision, self.plan / master.scaled.columns, np.nan)
        if self.cuts and self.carried.kept == len(self.cuts):
            optimum = master.solve(clock)
            level = optimum.value + PROMISING * abs(optimum.value)
            return Start(near_within(master, plan, level, optimum, clock), optimum.duals)
        duals = None
        if self.duals is not None and len(self.duals) == len(master.scaled.rows):
            duals = self.duals * master.scaled.rows / master.money
        return Start(plan, duals, is_near=False)


def near_within(
    master: Master, plan: Floats, level: float, optimum: Estimate, clock: Clock
) -> Floats:
    """The point nearest to a plan, of those that the cuts allow to cost `level`."""
    measured, found = master.model.is_linked & master.model.is_decision & ~np.isnan(plan), None
    if math.isfinite(level):
        found = attempt(distance(level_set(master, level), plan, measured), clock)
    return optimum.point if found is None else found[0][: len(plan)]


def _has_the_same_columns(old: Model, new: Model) -> bool:
    return len(old.integer) == len(new.integer) and np.array_equal(old.estimates, new.estimates)


def _has_the_same_shape(old: Period, new: Period) -> bool:
    return (
        np.array_equal(old.linked, new.linked)
        and (old.height, len(old.budgets)) == (new.height, len(new.budgets))
        and len(old.pattern.integer) == len(new.pattern.integer)
    )


def _has_the_same_numbers(old: Period, new: Period) -> bool:
    """A cut says something of its period's block alone, so it holds wherever that is the same."""
    if old is new:
        return True
    pairs = zip(vars(old.block()).values(), vars(new.block()).values(), strict=True)
    return all(
        (a != b).nnz == 0 if isinstance(a, csr_array) else np.array_equal(a, b) for a, b in pairs
    )
