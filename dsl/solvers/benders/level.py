"""The level method's step: to the nearest plan that the cuts allow to cost no more than a level."""

import math

import clarabel
import numpy as np
from scipy.sparse import csc_matrix, csr_array, diags, eye_array, vstack

from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats
from ...errors import SolverError
from .. import highs as hs
from ..clock import Clock, OutOfTimeError
from ..linear import attempt, distance, solve_small, without_cost
from ..scaling import typical
from . import tuning
from .master import Estimate, Master

ROUNDING = {"mip_rel_gap": 0.2, "mip_max_nodes": 200}


def level_set(master: Master, level: float) -> LinearProgram:
    program = master.program
    size = math.sqrt(np.abs(program.cost).max(initial=0)) or 1.0
    ceiling = np.array([(level / master.money - program.offset) / size])
    row = csr_array(program.cost[None] / size)
    return without_cost(program.with_rows(row, np.array([-np.inf]), ceiling))


def project(
    master: Master, centre: Estimate, optimum: Estimate, level: float, held: Bools, clock: Clock
) -> Floats:
    """Distance is the money that moves, so it is the same in any units."""
    measured = held | master.model.is_decision
    usual = typical((centre.slopes * master.natural)[measured])
    weights = np.where(measured, np.maximum(centre.slopes, 1e-3 * usual / master.natural), 0)
    drop = (centre.value - level) / master.money
    found = _quadratic(
        level_set(master, level), centre.point, (weights / usual) ** 2, drop / usual, clock
    )
    if found is None:  # the cuts are convex, so this point too lies below the level
        found = centre.point + (optimum.point - centre.point) * (centre.value - level) / (
            centre.value - optimum.value
        )
    above = found - master.own.lower
    resting = optimum.point <= master.own.lower
    small = above < np.where(resting, tuning.SLIVER, tuning.SLIVER / 10) * master.natural
    sparse = nearest(master, found, held, clock, small & master.model.is_decision)
    if (
        sparse is not None
        and master.at(sparse, held, clock).value <= level + (centre.value - level) / 4
    ):
        return sparse
    noise = above < 1e-6 * min(drop / usual, 1) * master.natural
    sparse = nearest(master, found, held, clock, noise & master.model.is_decision)
    return must(nearest(master, found, held, clock) if sparse is None else sparse)


def interior(master: Master, optimum: Estimate, level: float, held: Bools, clock: Clock) -> Floats:
    """A plan deep inside the feasibility cuts, for as long as no plan has been feasible."""
    model = master.model
    # A free resource would otherwise have no middle.
    reach = 1e3 + 4 * np.abs(optimum.point / master.natural)[model.is_decision].max(initial=0)
    reaches = reach * master.natural * np.where(model.is_decision, 1, 1e2)
    reaches[model.estimates] = np.inf
    boxed = level_set(master, level).within(optimum.point - reaches, optimum.point + reaches)
    found = _quadratic(boxed, optimum.point, np.zeros(len(reaches)), 1.0, clock)
    return must(nearest(master, optimum.point if found is None else found, held, clock))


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


def _quadratic(
    program: LinearProgram, centre: Floats, weights: Floats, stride: float, clock: Clock
) -> Floats | None:
    """The least of `weights @ (x - centre) ** 2`, by an interior point method. It works on the
    step, in units of the stride that is expected, so that a short one loses no precision."""
    stride, moving = min(stride, 1e3), np.flatnonzero(program.upper > program.lower)
    if not len(moving):
        return None
    centre = np.where(program.upper > program.lower, centre, program.lower)
    activity = np.append(program.matrix @ centre, centre[moving])
    matrix = csr_array(vstack([program.matrix[:, moving], eye_array(len(moving))], "csr"))
    below = (activity - np.append(program.row_lower, program.lower[moving])) / stride
    above = (np.append(program.row_upper, program.upper[moving]) - activity) / stride
    filled = np.diff(matrix.indptr) > 0
    equal = filled & (below == -above)
    floored, capped = (filled & ~equal & (room < 1e8) for room in (below, above))
    rows = [matrix[np.flatnonzero(kept)] for kept in (equal, floored, capped)]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_iter, settings.time_limit = False, 100, clock.remaining
    settings.direct_solve_method = "qdldl"  # one thread, so the same step on any machine's cores
    solution = clarabel.DefaultSolver(
        csc_matrix(diags(weights[moving])),
        np.zeros(len(moving)),
        csc_matrix(vstack([rows[0], -rows[1], rows[2]])),
        np.concatenate([above[equal], below[floored], above[capped]]),
        [
            clarabel.ZeroConeT(int(equal.sum())),
            clarabel.NonnegativeConeT(int(floored.sum() + capped.sum())),
        ],
        settings,
    ).solve()
    if not clock.remaining:
        raise OutOfTimeError
    if solution.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
        return None
    point = centre.copy()
    point[moving] += stride * np.array(solution.x)
    return np.clip(point, program.lower, program.upper)


def towards_centre(master, centre, optimum, level, stride, held, resting, clock):
    model, natural = master.model, master.natural
    reach = 1e3 + 4 * np.abs(optimum.point / natural)[model.is_decision].max(initial=0)
    reaches = reach * natural * np.where(model.is_decision, 1, 1e2)
    reaches[model.estimates] = np.inf
    linked = model.is_linked & model.is_decision
    small = (centre.point - master.own.lower) / natural <= 0.1 * np.abs(centre.point / natural)[linked].mean()
    zero = small & resting & model.is_decision
    reaches[zero] = 0
    boxed = level_set(master, level).within(optimum.point - reaches, optimum.point + reaches)
    if tuning.METHOD == 1:
        highs = hs.load(boxed, {"solver": "ipx", "presolve": "off", "run_crossover": "off", "ipm_iteration_limit": 100})
        found = hs.column_values(highs) if hs.run_in_time(highs, clock) == hs.ModelStatus.kOptimal else None
    else:
        found = _quadratic(boxed, optimum.point, np.zeros(len(reaches)), 1.0, clock)
    found = optimum.point if found is None else found
    between = centre.point + stride * (found - centre.point)
    sparse = nearest(master, between, held, clock, zero)
    if sparse is not None and master.at(sparse, held, clock).value <= centre.value - 0.75 * stride * (centre.value - level):
        return sparse
    return must(nearest(master, between, held, clock))
