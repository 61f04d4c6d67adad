"""Cuts, worked out from a block's own numbers.

By weak duality, any multipliers on a block's rows give a valid cut, as long as no column is then
pushed towards an infinite bound. So an imprecise solve can give a weak cut, but not a wrong one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...data.dataset import Floats, Ints
from .bounds import OWN_BOUND, BoundRows, Limits

DUAL_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Cut:
    """A period's cost is at least `constant + slope @ plan`; for a feasibility cut, 0 is."""

    on_cost: bool
    constant: float
    slope: Floats
    # The multipliers that prove it, of which prices are made.
    rows: NDArray[np.int32]
    duals: NDArray[np.float32]

    def at(self, plan: Floats) -> float:
        return self.constant + float(self.slope @ plan)


def prove(
    bounds: BoundRows, limits: tuple[Limits, Limits], multipliers: Floats, on_cost: bool
) -> Cut | None:
    """The cut that multipliers on the rows give, if they give one."""
    block = bounds.block
    sides = np.where(multipliers > 0, block.row_lower, block.row_upper)
    duals = np.where(np.isfinite(sides), multipliers, 0.0)
    reduced = (block.cost if on_cost else 0.0) - duals @ block.own
    floors, ceilings = limits
    values = np.where(reduced > 0, floors.values, ceilings.values)
    setters = np.where(reduced > 0, floors.rows, ceilings.rows)
    bounded = np.isfinite(values)
    if not (np.abs(reduced[~bounded]) <= DUAL_TOLERANCE).all():
        return None
    by_row, by_own = setters != OWN_BOUND, (setters == OWN_BOUND) & bounded
    duals[setters[by_row]] += reduced[by_row] / bounds.coefficient[setters[by_row]]
    rows = np.flatnonzero(duals)
    sides = np.where(duals[rows] > 0, block.row_lower[rows], block.row_upper[rows])
    constant = float((duals[rows] * sides).sum() + (reduced[by_own] * values[by_own]).sum())
    slope = -(duals @ block.link)
    if not (np.isfinite(constant) and np.isfinite(slope).all()):
        return None
    return Cut(on_cost, constant, slope, rows.astype(np.int32), duals[rows].astype(np.float32))


def first_cuts(bounds: BoundRows) -> list[Cut]:
    """Bounds on a period's cost and budgets that follow from its columns' bounds alone.

    They take the place of a bound of 0, which a subsidy or a negative emission would make wrong.
    """
    block = bounds.block
    limits = floors, ceilings = bounds.at(block.link @ np.ones(block.link.shape[1]))
    cuts = [prove(bounds, limits, np.zeros(len(block.tiers)), on_cost=True)]
    for row in block.budget_rows:
        share = block.own[[row]].toarray()[0]
        for sign, side in ((1.0, block.row_lower[row]), (-1.0, block.row_upper[row])):
            if not np.isfinite(side):
                continue
            # A slack can meet any budget, so it bounds the budget's price and not its size.
            pull = sign * share
            slack = (pull != 0) & np.isinf(np.where(pull > 0, ceilings.values, floors.values))
            price = (block.cost[slack] / pull[slack]).min() if slack.any() else 1.0
            if price > 0:
                multipliers = _only(row, sign * price, len(block.tiers))
                cuts.append(prove(bounds, limits, multipliers, on_cost=bool(slack.any())))
    return [cut for cut in cuts if cut is not None]


def crossed_bounds(bounds: BoundRows, limits: tuple[Limits, Limits], columns: Ints) -> list[Cut]:
    """Feasibility cuts for columns whose floor is above their ceiling: the worst of each kind."""
    block, (floors, ceilings) = bounds.block, limits
    columns = columns[np.argsort((ceilings.values - floors.values)[columns], kind="stable")]
    # Rows that read the same first column of the plan are of a kind.
    reads = np.append(block.link.indices, -1)[block.link.indptr[:-1]]
    kinds = np.append(np.where(np.diff(block.link.indptr) > 0, reads, -1), -1)
    pairs = np.column_stack([kinds[floors.rows[columns]], kinds[ceilings.rows[columns]]])
    cuts = []
    for column in columns[np.unique(pairs, axis=0, return_index=True)[1]]:
        by_floor = floors.rows[column] != OWN_BOUND
        row = floors.rows[column] if by_floor else ceilings.rows[column]
        if row == OWN_BOUND:
            nothing = np.empty(0, dtype=np.int32)
            return [Cut(False, 1.0, np.zeros(block.link.shape[1]), nothing, nothing.astype("f"))]
        multiplier = (1.0 if by_floor else -1.0) / bounds.coefficient[row]
        cuts.append(prove(bounds, limits, _only(row, multiplier, len(block.tiers)), on_cost=False))
    return [cut for cut in cuts if cut is not None]


def _only(row: int, multiplier: float, count: int) -> Floats:
    multipliers = np.zeros(count)
    multipliers[row] = multiplier
    return multipliers
