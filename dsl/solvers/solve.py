"""Chooses a strategy and solves a model."""

from dataclasses import replace

from ..compiler.model import Model
from ..data.dataset import Floats
from ..errors import InputError
from .benders.checkpoint import Checkpoint
from .benders.run import solve_by_benders
from .benders.warm import WarmStart
from .clock import Clock
from .external import solve_through_pyomo
from .monolithic import solve_whole
from .options import HIGHS, Options, Strategy
from .sizes import find_sizes
from .solution import Solution, Status

# The whole solve slows down with a long horizon. From so many periods on, Benders overtakes it at
# this share of the rows up to which a formulation is solved whole.
MANY_PERIODS, SOONER = 10, 0.2


def solve(
    model: Model,
    options: Options,
    start: Floats | None = None,
    checkpoint: Checkpoint | None = None,
    clock: Clock | None = None,
    warm: WarmStart | None = None,
) -> Solution:
    """`start` has values for some of the master's columns, and NaN for the rest."""
    clock = clock or Clock(options.time_limit)
    strategy, notes = choose_strategy(model, options, bool(checkpoint and checkpoint.resuming))
    if _has_crossed_bounds(model):
        return Solution(Status.INFEASIBLE, strategy)
    sizes = find_sizes(model)
    if options.solver != HIGHS:
        return solve_through_pyomo(model, sizes, options, clock)
    with clock.catching_interrupts():
        if strategy is Strategy.BENDERS:
            solution = solve_by_benders(model, sizes, options, clock, start, checkpoint, warm)
        else:
            notes += [] if start is None else ["Only Benders starts from a plan, so none was used."]
            solution = solve_whole(model, sizes, options, clock)
    return replace(solution, notes=(*notes, *solution.notes))


def choose_strategy(model: Model, options: Options, resuming: bool) -> tuple[Strategy, list[str]]:
    """With a note where Benders would have been chosen, but does not apply."""
    if options.solver != HIGHS:
        return Strategy.MONOLITHIC, []
    asked = options.strategy or (Strategy.BENDERS if options.scheduler or resuming else None)
    obstacle = obstacle_to_benders(model)
    if obstacle and asked is Strategy.BENDERS:
        raise InputError(f"{obstacle} Use --strategy monolithic.")
    if obstacle and not asked:
        return Strategy.MONOLITHIC, [f"{obstacle} The model was solved whole."]
    is_steered = options.iteration_limit is not None or not options.regularized
    share = SOONER if len(model.periods) >= MANY_PERIODS else 1
    is_small = model.height <= share * options.whole_up_to and not is_steered
    is_whole = is_small or len(model.periods) <= 1
    return asked or (Strategy.MONOLITHIC if is_whole else Strategy.BENDERS), []


def _has_crossed_bounds(model: Model) -> bool:
    if (model.master.lower > model.master.upper).any():
        return True
    for period in model.periods:
        pattern, at = period.pattern, period.instance
        if ((pattern.lower[at] > pattern.upper[at]) & (pattern.exists[at] > 0)).any():
            return True
    return False


def obstacle_to_benders(model: Model) -> str | None:
    for pattern in dict.fromkeys(period.pattern for period in model.periods):
        for name, span in pattern.columns.items():
            if pattern.integer[span.where].any():
                return (
                    f"Benders does not apply: '{name}' is an integer within a period, and a period "
                    "with integers has no duals from which to make a cut."
                )
    return None
