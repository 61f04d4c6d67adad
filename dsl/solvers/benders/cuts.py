"""Cuts, worked out from a block's own numbers.

By weak duality, any multipliers on a block's rows give a valid cut, as long as no column is then
pushed towards an infinite bound. So an imprecise solve can give a weak cut, but not a wrong one.
"""

from dataclasses import dataclass

import numpy as np

from ...data.dataset import Floats, Ints
from ..proof import DUAL_NOISE, DUAL_PRECISION
from .bounds import OWN_BOUND, Limits, ScaledBlock


@dataclass(frozen=True)
class Cut:
    """A period's cost is at least `constant + slope @ plan`; for a feasibility cut, 0 is.

    All is in the units of the specs. The multipliers on `rows` prove it; those on the rows that are
    mere bounds follow from them.
    """

    on_cost: bool
    constant: float
    slope: Floats
    rows: Ints
    multipliers: Floats

    def at(self, plan: Floats) -> float:
        return self.constant + float(self.slope @ plan)


def complete(
    scaled: ScaledBlock, limits: tuple[Limits, Limits], multipliers: Floats, on_cost: bool
) -> tuple[Floats, float] | None:
    """The multipliers with those of the bounds' rows, and what the columns' own bounds add."""
    block, (floors, ceilings) = scaled.block, limits
    sides = np.where(multipliers > 0, block.row_lower, block.row_upper)
    duals = np.where(np.isfinite(sides), multipliers, 0.0)
    cost = block.cost if on_cost else np.zeros_like(block.cost)
    reduced = cost - duals @ block.own
    rising = reduced > 0
    setters = np.where(rising, floors.rows, ceilings.rows)
    ends = np.where(rising, block.lower, block.upper)
    by_row = setters != OWN_BOUND
    loose = ~by_row & np.isinf(ends)
    if (np.abs(reduced[loose]) > DUAL_NOISE / 2).any():
        terms = np.abs(cost) + np.abs(duals) @ scaled.magnitudes
        if not (np.abs(reduced) <= (DUAL_PRECISION * terms + DUAL_NOISE) / 2)[loose].all():
            return None
    duals[setters[by_row]] += reduced[by_row] / scaled.coefficient[setters[by_row]]
    by_own = ~by_row & ~loose
    return duals, float(reduced[by_own] @ ends[by_own])


def prove(
    scaled: ScaledBlock, limits: tuple[Limits, Limits], multipliers: Floats, on_cost: bool
) -> Cut | None:
    """The cut that multipliers on the scaled rows give, if they give one."""
    block = scaled.block
    if (completed := complete(scaled, limits, multipliers, on_cost)) is None:
        return None
    duals, constant = completed
    rows = np.flatnonzero(duals)
    constant += float(duals[rows] @ np.where(duals > 0, block.row_lower, block.row_upper)[rows])
    slope = -(duals @ block.link) * scaled.money / scaled.linked
    if not (np.isfinite(constant) and np.isfinite(slope).all()):
        return None
    given = np.flatnonzero(multipliers)
    unscaled = multipliers[given] * scaled.money / scaled.rows[given]
    return Cut(on_cost, float(constant) * scaled.money, slope, given, unscaled)


def scaled_multipliers(scaled: ScaledBlock, rows: Ints, multipliers: Floats) -> Floats:
    found = np.zeros(len(scaled.rows))
    found[rows] = multipliers * scaled.rows[rows] / scaled.money
    return found


def first_cuts(scaled: ScaledBlock, plan: Floats) -> list[Cut]:
    """Bounds on a period's cost and budgets that follow from its columns' bounds alone.

    They take the place of a bound of 0, which a subsidy or a negative emission would make wrong.
    """
    block = scaled.block
    limits = floors, ceilings = scaled.limits(plan, plan)
    cuts = [prove(scaled, limits, np.zeros(len(block.tiers)), on_cost=True)]
    for row in range(block.budget_rows.start, block.budget_rows.stop):
        terms = slice(block.own.indptr[row], block.own.indptr[row + 1])
        columns, share = block.own.indices[terms], block.own.data[terms]
        for sign, side in ((1.0, block.row_lower[row]), (-1.0, block.row_upper[row])):
            if not np.isfinite(side):
                continue
            # A slack can meet any budget, so it bounds the budget's price and not its size.
            pull = sign * share
            slack = np.isinf(np.where(pull > 0, ceilings.values[columns], floors.values[columns]))
            price = (block.cost[columns][slack] / pull[slack]).min() if slack.any() else 1.0
            if price > 0:
                multipliers = only(row, sign * price, len(block.tiers))
                cuts.append(prove(scaled, limits, multipliers, on_cost=bool(slack.any())))
    return [cut for cut in cuts if cut is not None]


def worst_of_each_kind(scaled: ScaledBlock, misses: Floats, *rows: Ints) -> Ints:
    """Positions among some broken rows. Those that read one column of the plan are of a kind."""
    link, order = scaled.block.link, np.argsort(-misses, kind="stable")
    reads = np.append(link.indices, -1)[link.indptr[:-1]]
    kinds = np.append(np.where(np.diff(link.indptr) > 0, reads, -1), -1)
    keys = np.column_stack([kinds[some[order]] for some in rows])
    return np.asarray(order[np.unique(keys, axis=0, return_index=True)[1]])


def crossed_bounds(scaled: ScaledBlock, limits: tuple[Limits, Limits], columns: Ints) -> list[Cut]:
    """Feasibility cuts for columns whose floor is above their ceiling."""
    floors, ceilings = limits
    misses = (floors.values - ceilings.values)[columns]
    cuts = []
    for column in columns[
        worst_of_each_kind(scaled, misses, floors.rows[columns], ceilings.rows[columns])
    ]:
        by_floor = floors.rows[column] != OWN_BOUND
        row = floors.rows[column] if by_floor else ceilings.rows[column]
        multiplier = (1.0 if by_floor else -1.0) / scaled.coefficient[row]
        cuts.append(prove(scaled, limits, only(row, multiplier, len(scaled.rows)), on_cost=False))
    return [cut for cut in cuts if cut is not None]


def only(row: int, multiplier: float, count: int) -> Floats:
    multipliers = np.zeros(count)
    multipliers[row] = multiplier
    return multipliers
