"""Checks what Benders has found against the whole unscaled model, one block at a time."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ...compiler.model import Model, Named, Numbers
from ...compiler.periods import Block, Period
from ...compiler.program import LinearProgram
from ...data.dataset import Floats
from .. import proof
from ..highs import from_blocks
from ..proof import Flaw
from ..scaling import typical
from ..sizes import Sizes
from ..spool import Loading, Spool, Stored
from .bounds import ScaledBlock
from .cuts import complete, scaled_multipliers
from .master import Certificate, KeptCut

NEGLIGIBLE = 1e-7  # of a scaled row, which is HiGHS's tolerance
MENDINGS = 4  # rows along which rounding error in the master's duals may be passed on


@dataclass(frozen=True)
class Audit:
    """A plan with a flaw is no plan, and a bound with one no bound."""

    values: Numbers | None = None
    cost: float = math.inf
    duals: Numbers | None = None
    bound: float = -math.inf
    flaw: Flaw | None = None


def audit(
    model: Model,
    sizes: Sizes,
    point: Floats | None,
    operation: Sequence[Stored],
    certificate: Certificate | None,
) -> Audit:
    values, flaw = (None, None) if point is None else _plan(model, sizes, point, operation)
    found = Audit(flaw=flaw)
    if values is not None:
        found = Audit(values, float(model.master.cost @ values.master + model.master.offset))
    if certificate is None:
        return found
    duals, bound, flaw = _bound(model, sizes, certificate, values)
    return (
        replace(found, flaw=found.flaw or flaw)
        if flaw
        else replace(found, duals=duals, bound=bound)
    )


def is_infeasible(model: Model, sizes: Sizes, ray: Certificate) -> bool:
    """By Farkas's lemma: with no cost at all, the ray still gives a bound above 0."""
    free = replace(
        model, master=replace(model.master, cost=np.zeros_like(model.master.cost), offset=0.0)
    )
    _, bound, flaw = _bound(free, sizes, ray, None)
    return not flaw and bound > 0


def ill_scaled(model: Model, sizes: Sizes, master: csr_array) -> Flaw | None:
    """The row that is most likely behind a stall, if one has a coefficient too small to count.
    `master` is the scaled matrix."""

    def is_extreme(matrix: csr_array) -> bool:
        return bool((np.abs(matrix.data) < NEGLIGIBLE).any())

    if is_extreme(master):
        return _in_master(model, "", model.rows, proof.widest_row(master))
    for period in {period.pattern: period for period in model.periods}.values():
        if is_extreme(own := ScaledBlock(period, sizes).block.own):
            return _in_period(model, "", period, proof.widest_row(own), rows=True)
    return None


def _plan(
    model: Model, sizes: Sizes, point: Floats, operation: Sequence[Stored]
) -> tuple[Numbers | None, Flaw | None]:
    master = np.where(model.integer, np.round(point), point)
    master = np.clip(master, model.master.lower, model.master.upper)
    periods = Loading(operation)
    for period, values in zip(model.periods, periods, strict=True):
        block = period.block()
        master[period.budgets], master[period.estimate] = (
            period.shares @ values,
            block.cost @ values,
        )
        both = replace(_alone(block), matrix=from_blocks([block.own, block.link]))
        natural = np.append(sizes.patterns[period.pattern], sizes.master[period.linked])
        if miss := proof.worst_row(both, np.append(values, master[period.linked]), natural):
            return None, _in_period(model, proof.BROKEN_ROW, period, miss.at, rows=True)
    if miss := proof.worst_row(model.master, master, sizes.master):
        return None, _in_master(model, proof.BROKEN_ROW, model.rows, miss.at)
    return Numbers(master, periods), None


def _bound(
    model: Model, sizes: Sizes, certificate: Certificate, values: Numbers | None
) -> tuple[Numbers, float, Flaw | None]:
    """The master's duals weigh the cuts, and the same weights combine the multipliers behind the
    cuts into a dual solution of the whole model."""
    master = model.master
    duals = proof.signed(master, certificate.duals)
    worth = master.cost - duals @ master.matrix
    cuts = defaultdict(list)
    for cut, weight in certificate.cuts:
        cuts[cut.period.estimate].append((cut, weight))
    weights = np.array([sum(w for _, w in cuts[period.estimate]) for period in model.periods])
    money = sizes.money * max(typical(weights), weights.max(initial=0) / 1e3)
    cost, pull = master.cost.copy(), np.zeros(len(master.cost))
    spool, stored, bound, flaw = Spool(), [], 0.0, None
    for at, period in enumerate(model.periods):
        block = period.block()
        own = _combined(period, sizes, cuts[period.estimate])
        own[block.budget_rows] = -worth[period.budgets]
        own = proof.signed(_alone(block), own)
        weighted = replace(_alone(block), cost=worth[period.estimate] * block.cost)
        near = np.clip(0.0, block.lower, block.upper) if values is None else values.periods[at]
        part, miss = proof.dual_bound(weighted, own, near, sizes.patterns[period.pattern], money)
        if miss and not flaw:
            flaw = _in_period(model, proof.NO_BOUND, period, miss.at, rows=False)
        bound += part
        np.subtract.at(cost, period.linked, own @ block.link)
        np.add.at(pull, period.linked, np.abs(own) @ abs(block.link))
        cost[period.estimate] -= worth[period.estimate]
        pull[period.estimate] += abs(worth[period.estimate])
        stored.append(spool.put(own))
    near = np.clip(0.0, master.lower, master.upper) if values is None else values.master
    net, money = replace(master, cost=cost), 1e2 * money
    for _ in range(MENDINGS):
        duals = proof.mended(net, duals, sizes.master, money, pull)
    part, miss = proof.dual_bound(net, duals, near, sizes.master, money, pull)
    if miss and not flaw:
        flaw = _in_master(model, proof.NO_BOUND, model.columns, miss.at)
    return Numbers(duals, Loading(stored)), bound + part, flaw


def _combined(period: Period, sizes: Sizes, cuts: Sequence[tuple[KeptCut, float]]) -> Floats:
    scaled = ScaledBlock(period, sizes)
    duals = np.zeros(period.height)
    for cut, weight in cuts:
        nearby = cut.nearby[period.linked] / scaled.linked
        given = scaled_multipliers(scaled, *cut.multipliers.sparse())
        if completed := complete(scaled, scaled.limits(nearby, nearby), given, cut.on_cost):
            duals += weight * completed[0]
    return duals * scaled.money / scaled.rows


def _alone(block: Block) -> LinearProgram:
    return LinearProgram(
        block.own, block.row_lower, block.row_upper, block.lower, block.upper, block.cost
    )


def _in_period(model: Model, problem: str, period: Period, number: int, rows: bool) -> Flaw:
    spans = period.rows(shares=True) if rows else period.columns()
    name = next(name for name, span in spans if number < span.stop)
    return Flaw(problem, name, model.places[name])


def _in_master(model: Model, problem: str, names: Sequence[Named], number: int) -> Flaw:
    name = next((named.name for named in names if number in named.numbers), "")
    return Flaw(problem, name, model.places.get(name))
