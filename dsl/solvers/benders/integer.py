"""The last phase, in whole numbers. It inherits the cuts and the best plan of the relaxation."""

import math

from ...data.dataset import Floats
from ...errors import SolverError
from ..clock import Clock
from .pace import Watch
from .trials import StopError, Trials

NODES = 200  # of the master's search, until more are needed


def converge_in_whole_numbers(trials: Trials, clock: Clock) -> None:
    ledger, stepper = trials.ledger, trials.stepper
    gap, watch, nodes = ledger.options.gap, Watch(), NODES
    if trials.upper == math.inf and (plan := round_best_plan(trials, clock)) is not None:
        trials.try_plan(plan, None, clock)
    while not trials.within(gap):
        whole = trials.master.solve_integer(gap / (4 + 4 * watch.idle), nodes, clock)
        ledger.lower = max(ledger.lower, whole.bound)
        if trials.within(gap):
            return
        if ledger.iterations_left <= 0:
            raise StopError
        best, level = trials.best_plan, (whole.value + trials.upper) / 2
        plan = None
        if ledger.options.regularized and best is not None and level < math.inf and not watch.idle:
            plan = stepper.nearest_whole(best, level, clock)
        if plan is None and (plan := stepper.rounded(whole.point, clock)) is None:
            raise SolverError("The master's plan is whole only within HiGHS's tolerance.")
        if watch.has_stalled(trials.try_plan(plan, None, clock), ledger.lower, trials.upper):
            raise trials.stalled()
        if watch.idle or watch.is_slow:
            nodes = min(8 * nodes, 2**30)


def round_best_plan(trials: Trials, clock: Clock) -> Floats | None:
    """The nearest whole plan that the cuts expect to cost little more."""
    best = trials.best_plan
    if best is None:
        return None
    estimate = trials.master.estimate(best)
    allowance = max(trials.ledger.options.gap, 1e-6) * max(abs(estimate), 1.0)
    for level in (estimate + allowance / 10, estimate + allowance, math.inf):
        if (plan := trials.stepper.nearest_whole(best, level, clock)) is not None:
            return plan
    return None
