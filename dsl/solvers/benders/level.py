"""The level method's step: towards the middle of the plans that the cuts allow to cost a level."""

import math

import numpy as np
from scipy.sparse import csr_array

from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats
from ...errors import SolverError
from .. import highs as hs
from ..clock import Clock
from ..linear import attempt, distance, solve_small, without_cost, without_fixed_columns
from ..options import OptionValue
from . import tuning
from .master import Estimate, Master

# With no objective, and nothing to push it to a vertex, the method stops near the middle.
MIDDLE: dict[str, OptionValue] = {
    "presolve": "off",
    "run_crossover": "off",
    "ipm_iteration_limit": 100,
}
ROUGHLY = 1e-4  # by which a middle may miss a row; the plan that is tried meets them exactly
ROUNDING: dict[str, OptionValue] = {"mip_rel_gap": 0.2, "mip_max_nodes": 200}


def level_set(master: Master, level: float, program: LinearProgram | None = None) -> LinearProgram:
    """Of the master's program, or of one that has further rows and columns."""
    program = program or master.program
    size = math.sqrt(np.abs(program.cost).max(initial=0)) or 1.0
    ceiling = np.array([(level / master.money - program.offset) / size])
    row = csr_array(program.cost[None] / size)
    return without_cost(program.with_rows(row, np.array([-np.inf]), ceiling))


def middle(
    master: Master,
    program: LinearProgram,
    optimum: Estimate,
    level: float,
    zero: Bools,
    clock: Clock,
) -> Floats:
    """Of the points that the cuts allow to cost `level`, with some columns as at the optimum."""
    model, natural = master.model, master.natural
    # A free resource would otherwise have no middle.
    reach = 1e3 + 4 * np.abs(optimum.point / natural)[model.is_decision].max(initial=0)
    reaches = np.where(zero, 0, reach * natural * np.where(model.is_decision, 1, 1e2))
    reaches[model.estimates] = np.inf
    inside = level_set(master, level, program)
    further = np.full(len(inside.cost) - len(reaches), np.inf)
    lower, upper = optimum.point - reaches, optimum.point + reaches
    boxed = inside.within(np.append(lower, -further), np.append(upper, further))
    # The levels of stores with no capacity would leave the set no interior, and be most of it.
    smaller, free, point = without_fixed_columns(boxed)
    if not free.any():
        return optimum.point
    is_large = smaller.matrix.nnz > tuning.LARGE_LEVEL_SET
    highs = hs.load(smaller, {**MIDDLE, "solver": "hipo" if is_large else "ipx"})
    status = hs.run_in_time(highs, clock)
    is_inside = status == hs.ModelStatus.kOptimal or (
        highs.getSolution().value_valid and highs.getInfo().max_primal_infeasibility <= ROUGHLY
    )
    if not is_inside:
        return optimum.point
    point[free] = hs.column_values(highs)
    return point[: len(reaches)]


def towards(
    master: Master, between: Floats, ceiling: float, zero: Bools, held: Bools, clock: Clock
) -> Floats:
    """The plan nearest a point, without slivers if the cuts then allow it to cost the ceiling."""
    slivers = master.model.is_decision & (
        between - master.own.lower < tuning.SLIVER * master.natural
    )
    for lowest in (zero | slivers, zero) if (slivers & ~zero).any() else (zero,):
        sparse = nearest(master, between, held, clock, lowest)
        if sparse is not None and master.at(sparse, held, clock).value <= ceiling:
            return sparse
    return must(nearest(master, between, held, clock))


def nearest(
    master: Master, target: Floats, held: Bools, clock: Clock, lowest: Bools | None = None
) -> Floats | None:
    """The plan that meets the master's rows exactly, and gives the periods what is nearest to
    `target`. Where that is NaN, any value will do. `lowest` are kept at their lower bounds."""
    plans = master.feasible_plans
    if lowest is not None:
        plans = plans.holding(lowest, plans.lower)
    found = attempt(distance(plans, target, held & ~np.isnan(target)), clock)
    return None if found is None else found[0][: len(target)]


def must(plan: Floats | None) -> Floats:
    if plan is None:
        raise SolverError("HiGHS found no plan for the master's rows, though there is one.")
    return plan


def nearest_whole(
    master: Master, target: Floats, level: float, held: Bools, clock: Clock
) -> Floats | None:
    """A plan in whole numbers near `target` that the cuts allow to cost `level` or less."""
    integer = master.model.integer
    program = distance(level_set(master, level), target, held & ~integer)
    highs = hs.load(
        program,
        ROUNDING,
        np.resize(np.append(integer, np.zeros_like(program.cost, bool)), len(program.cost)),
    )
    hs.run_in_time(highs, clock)
    if not hs.has_feasible_point(highs):
        return None
    point = hs.column_values(highs)[: len(target)]
    plans = master.feasible_plans.holding(integer, np.round(point))
    found = solve_small(distance(plans, point, held & ~integer), clock)
    return None if found is None else found[0][: len(target)]
