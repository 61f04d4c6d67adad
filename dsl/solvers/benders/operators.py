"""What all searches of a run share: the pool, each period's basis, and the cuts' multipliers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...compiler.model import Model
from ...compiler.periods import Period
from ...data.dataset import Floats
from ...errors import SolverError
from ..clock import Clock
from ..options import Options, OptionValue
from ..proof import Flaw, dropped
from ..sizes import Sizes
from ..spool import Spool
from .blends import Slack
from .bounds import ScaledBlock
from .cuts import Cut, first_cuts, prove, scaled_multipliers
from .master import KeptCut
from .pool import Pool
from .subproblem import NUDGE, IllScaledError, Outcome, Request
from .working import Basis


class RunawayError(Exception):
    """The cost falls without limit, unless the model is infeasible."""

    def __init__(self, period: Period | None = None) -> None:
        self.period = period


@dataclass(frozen=True)
class Trial:
    """A plan over all the master's columns, in the units of the specs; see `Request`."""

    plan: Floats
    direction: Floats
    prices: Floats
    detailed: bool


class Operators:
    """Periods are known by the master's column for their cost."""

    def __init__(
        self, model: Model, sizes: Sizes, pool: Pool, options: Options, notes: list[str]
    ) -> None:
        self.sizes, self._places, self._pool, self._notes = sizes, model.places, pool, notes
        self._on_period = options.on_period
        self.options: Mapping[str, OptionValue] = options.solver_options
        self._spool = Spool()
        self.bases: dict[int, Basis | None] = {}
        self.suspects: dict[int, None] = {}  # periods that were infeasible, the latest last
        self.first_cuts: dict[int, list[KeptCut]] = {}
        self.slacks: dict[int, list[Slack]] = {}
        for period in model.periods:
            scaled = ScaledBlock(period, sizes)
            cuts = first_cuts(scaled, np.ones(len(period.linked)))
            self.first_cuts[period.estimate] = [self.keep(period, c, sizes.master) for c in cuts]
            self.slacks[period.estimate] = _slacks(scaled)

    def keep(self, period: Period, cut: Cut, nearby: Floats) -> KeptCut:
        stored = self._spool.put_sparse(cut.rows, cut.multipliers, period.height)
        return KeptCut(period, cut.on_cost, cut.constant, cut.slope, stored, nearby)

    def proven_anew(self, cuts: Sequence[KeptCut], period: Period) -> Iterator[KeptCut]:
        """Weak duality turns the multipliers of another block of the same shape into a cut on this
        one's numbers, or shows that it cannot."""
        scaled = ScaledBlock(period, self.sizes)
        for old in cuts:
            nearby = old.nearby[period.linked] / scaled.linked
            given = scaled_multipliers(scaled, *old.multipliers.sparse())
            if cut := prove(scaled, scaled.limits(nearby, nearby), given, old.on_cost):
                yield self.keep(period, cut, old.nearby)

    def operate(
        self, periods: Sequence[Period], trial: Trial, clock: Clock, done: int = 0, of: int = 0
    ) -> Iterator[tuple[int, list[KeptCut], Outcome]]:
        """Each period's position, cuts and outcome, as they come."""
        nearby = trial.plan + NUDGE * trial.direction
        requests = [
            Request(
                period,
                trial.plan[period.linked],
                trial.direction[period.linked],
                trial.prices[period.budgets],
                trial.detailed,
                self.bases.get(period.estimate),
            )
            for period in periods
        ]
        for at, outcome in self._pool.solve(requests, self.options, clock):
            period, done = periods[at], done + 1
            if isinstance(outcome, IllScaledError):
                name = _row_name(period, outcome.args[1])
                raise SolverError(str(Flaw(outcome.args[0], name, self._places.get(name))))
            if outcome.unbounded:
                raise RunawayError(period)
            if outcome.dropped is not None:
                name = _row_name(period, outcome.dropped)
                if (note := dropped(name, self._places.get(name))) not in self._notes:
                    self._notes.append(note)
            if not all(cut.on_cost for cut in outcome.cuts):
                self.suspects[period.estimate] = self.suspects.pop(period.estimate, None)
            self.bases[period.estimate] = outcome.basis
            if self._on_period:
                self._on_period(done, of or len(periods))
            outcome = _without_slack(outcome, self.slacks[period.estimate], requests[at].prices)
            yield at, [self.keep(period, cut, nearby) for cut in outcome.cuts], outcome


def _without_slack(outcome: Outcome, slacks: Sequence[Slack], prices: Floats) -> Outcome:
    """A period that fails at a price is held to the plan's budget instead. Where the penalty is
    paid, that can be anything, and its slack would spoil the blends and the steering."""
    if outcome.values is None:
        return outcome
    values = outcome.values.copy()
    for slack in slacks:
        if not slack.outputs[:-1][np.isnan(prices)].any():
            values[slack.column] = min(values[slack.column], slack.rest)
    return replace(outcome, values=values)


def _row_name(period: Period, row: int) -> str:
    return next((name for name, span in period.rows(shares=True) if row < span.stop), "")


def _slacks(scaled: ScaledBlock) -> list[Slack]:
    block = scaled.block
    if not block.budgets:
        return []
    shares = block.own[block.budget_rows].tocsc()
    uses = np.bincount(block.own.indices, minlength=len(block.cost))
    alone = (uses > 0) & (uses == np.diff(shares.indptr)) & (block.upper == np.inf)
    return [
        Slack(
            column,
            np.append(
                shares[:, [column]].toarray().ravel() * scaled.rows[block.budget_rows],
                block.cost[column] * scaled.money,
            ),
            float(scaled.columns[column]),
            float(max(block.lower[column], 0) * scaled.columns[column]),
        )
        for column in np.flatnonzero(alone).tolist()
    ]
