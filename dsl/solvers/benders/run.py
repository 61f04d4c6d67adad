"""Solves a program by Benders decomposition."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from ...compiler.program import Program
from ...data.dataset import Floats
from ..clock import Clock
from ..options import Options
from ..solution import Solution, Status
from .checkpoint import Checkpoint
from .ledger import Ledger
from .pool import Pool, Threads
from .search import RunawayError, Search
from .split import Split, split


def solve_by_benders(
    program: Program,
    options: Options,
    clock: Clock,
    money: float,
    start: Floats | None = None,
    checkpoint: Checkpoint | None = None,
) -> Solution:
    """`money` is the worth in dollars of a unit of the program's cost."""
    parts = split(program)
    ledger = Ledger(options, money, clock, checkpoint)
    with closing(_pool(parts, options, ledger)) as pool:
        search = Search(program, parts, pool, options, ledger, clock)
        try:
            status = search.run(start)
        except RunawayError:
            free = replace(program, cost=np.zeros_like(program.cost))
            found = solve_by_benders(free, replace(options, on_iteration=None), clock, money)
            ledger.best, search.suspects = None, list(found.suspect_periods)
            status = found.status if found.values is None else Status.UNBOUNDED
    return ledger.solution(status, search.master.program_duals(), search.suspects)


def _pool(parts: Split, options: Options, ledger: Ledger) -> Pool:
    if options.scheduler is None:
        return Threads(parts.blocks, options.solver_options, options.workers)
    from .cluster import Cluster

    return Cluster(parts.blocks, options.solver_options, options.scheduler, ledger.notes)
