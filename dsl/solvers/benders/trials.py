"""One Benders iteration: try a plan in every period, add the cuts, and update the bounds."""

import math
from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from ...compiler.program import Program
from ...data.dataset import Floats
from ...errors import SolverError
from ..clock import Clock
from ..conflict import find_runaway
from .bounds import BoundRows
from .cuts import first_cuts
from .ledger import Ledger
from .master import Master
from .mixture import Mixture, Solved
from .pace import SMALLEST_GAP
from .pool import Pool
from .split import Split
from .steps import Stepper
from .subproblem import Request


class Phase(StrEnum):
    """Each phase solves a relaxation of the next, so its cuts and its lower bound stay valid."""

    COARSE = "coarse"  # without the rows that the specs hint at
    FULL = "full"
    INTEGER = "integer"


class RunawayError(Exception):
    """The cost falls without limit, unless the model is infeasible."""


class StopError(Exception):
    """The search ends before the gap is reached."""


class Trials:
    def __init__(
        self, program: Program, parts: Split, pool: Pool, ledger: Ledger, phases: Sequence[Phase]
    ) -> None:
        self._program, self._pool = program, pool
        self.parts, self.ledger, self.phases = parts, ledger, phases
        self.master = Master(parts)
        self.stepper = Stepper(parts, self.master)
        self.mixture = Mixture(program, parts)
        self.phase = phases[0]
        self.upper = math.inf  # the least cost found in this phase
        self.best_plan: Floats | None = None  # of this phase, or else of the one before
        self.suspects: list[int] = []  # periods that were infeasible, the latest first
        self.unbounded_masters = 0
        self.master.add(
            (period, cut)
            for period, block in enumerate(parts.blocks)
            for cut in first_cuts(BoundRows(block))
        )

    def begin(self, clock: Clock) -> None:
        """Take up what a checkpoint holds, and solve the master."""
        had_plan = False
        for step in self.ledger.replay():
            self.master.add(step.cuts)
            self.best_plan = self.best_plan if step.best is None else step.best
            if step.iteration.phase in self.phases:
                self.phase = Phase(step.iteration.phase)
            had_plan = step.iteration.upper_bound is not None
        if had_plan and self.best_plan is not None:
            # Only the plan was stored. Its dispatch comes first, whatever the time limit.
            self.try_plan(self.best_plan, None, Clock())
        else:
            self._solve_master(clock)

    def enter(self, phase: Phase) -> None:
        if phase is not self.phase:
            self.phase, self.upper = phase, math.inf
            self.mixture.clear()

    def try_plan(self, plan: Floats, prices: Floats | None, clock: Clock) -> float:
        """Returns by how much the plan's cost exceeds what the cuts foresaw."""
        prices = np.full(len(plan), np.nan) if prices is None else prices
        outcomes = self._pool.solve(Request(plan, prices, self.phase is not Phase.COARSE), clock)
        if any(outcome.unbounded for outcome in outcomes):
            raise RunawayError
        cuts = [(period, cut) for period, outcome in enumerate(outcomes) for cut in outcome.cuts]
        infeasible = [period for period, cut in cuts if not cut.on_cost]
        self.suspects = list(dict.fromkeys([*infeasible, *self.suspects]))
        foreseen = self.master.estimate(plan)
        self.master.add(cuts)
        operation = [outcome.values for outcome in outcomes if outcome.values is not None]
        if len(operation) == len(outcomes):
            values = self.parts.join(plan, operation)
            self._consider(self.mixture.as_it_is(values))
            if self.may_price:
                self._consider(self.mixture.add(values, Clock()))
        try:
            self._solve_master(clock)
        finally:
            self.ledger.record(self.phase, cuts, self.best_plan if self.upper < math.inf else None)
        if math.isinf(foreseen):
            return math.inf if foreseen < 0 else 0.0
        return self.master.estimate(plan) - foreseen

    @property
    def may_price(self) -> bool:
        """A mixture of whole plans is not whole."""
        regularized = self.ledger.options.regularized
        return regularized and self.phase is not Phase.INTEGER and bool(self.mixture.priced.any())

    def within(self, gap: float) -> bool:
        lower = self.ledger.lower
        allowed = max(gap, SMALLEST_GAP) * max(abs(lower), 1 / self.ledger.money)
        return math.isfinite(lower) and self.upper - lower <= max(allowed, SMALLEST_GAP)

    def stalled(self) -> StopError:
        self.ledger.notes.append(
            "Benders has stalled: new cuts no longer narrow the gap. The numbers may be too "
            "imprecise for so small a gap; ask for a wider one, or solve the model whole."
        )
        return StopError()

    def _consider(self, solved: Solved | None) -> None:
        if solved and solved.cost < self.upper:
            self.upper, self.best_plan = solved.cost, self.parts.plan_of(solved.values)
            if self.phase is self.phases[-1]:
                self.ledger.best = solved

    def _solve_master(self, clock: Clock) -> None:
        self.optimum = self.master.solve(clock)
        self.stepper.observe(self.optimum)
        self.ledger.lower = max(self.ledger.lower, self.optimum.bound)
        if self.optimum.bound == -math.inf:
            self.unbounded_masters += 1
            if self.unbounded_masters == 6 and find_runaway(self._program) is not None:
                raise RunawayError
            if self.unbounded_masters > 16:
                raise SolverError("The plan grows without limit. Give what is built a bound.")
