"""Chooses a strategy and solves a program."""

from dataclasses import replace

import numpy as np

from ..compiler.program import PLANNING, Program, locate
from ..data.dataset import Floats
from ..errors import InputError
from .benders.checkpoint import Checkpoint
from .benders.run import solve_by_benders
from .clock import Clock
from .monolithic import solve_whole
from .options import Options, Strategy
from .scaling import scale
from .solution import Solution


def solve(
    program: Program,
    options: Options,
    start: Floats | None = None,
    checkpoint: Checkpoint | None = None,
    clock: Clock | None = None,
) -> Solution:
    """`start` has values for some columns of the plan, and NaN for the rest."""
    clock = clock or Clock(options.time_limit)
    needs_benders = options.scheduler or (checkpoint and checkpoint.resuming)
    strategy = options.strategy or (Strategy.BENDERS if needs_benders else None)
    obstacle = _obstacle_to_benders(program)
    if obstacle and strategy is Strategy.BENDERS:
        raise InputError(f"{obstacle} Use --strategy monolithic.")
    notes = [f"{obstacle} The model was solved whole."] if obstacle and not strategy else []
    if strategy is None and program.periods > 1 and not obstacle:
        strategy = Strategy.BENDERS
    scaled, scaling = scale(program)
    with clock.catching_interrupts():
        if strategy is Strategy.BENDERS:
            start = None if start is None else start / scaling.columns
            solution = solve_by_benders(scaled, options, clock, scaling.money, start, checkpoint)
        else:
            notes += [] if start is None else ["Only Benders starts from a plan, so none was used."]
            solution = solve_whole(scaled, options, clock)
    return scaling.restore(replace(solution, notes=(*notes, *solution.notes)))


def _obstacle_to_benders(program: Program) -> str | None:
    whole = np.flatnonzero(program.integer & (program.column_period != PLANNING))
    if not len(whole):
        return None
    name, _ = locate(program.columns, whole[0])
    return (
        f"Benders does not apply: '{name}' is an integer within a period, and a period with "
        "integers has no duals from which to make a cut."
    )
