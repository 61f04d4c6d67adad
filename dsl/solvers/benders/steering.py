"""Keeps the next plan where the yearly limits are just met.

A cut at a price says what a period's cost and its share come to together, but not how the share
itself moves with the plan. Only trials at far different prices would tell, and those are dear. So
each period reports the slope of its share at its basis, and the steps heed the limits as those
slopes foresee them, as in sequential linear programming. That proves nothing, and no bound uses it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from ...compiler.program import LinearProgram
from ...data.dataset import Bools, Floats
from ..clock import Clock
from ..linear import with_misses
from .master import Estimate, Master
from .pricing import Prices


@dataclass(frozen=True)
class Usage:
    """A period's shares are about `constants + slopes @ plan`, over the columns that it reads."""

    constants: Floats
    slopes: Floats

    @classmethod
    def at(cls, plan: Floats, used: Floats, slopes: Floats | None) -> "Usage":
        slopes = np.zeros((len(used), len(plan))) if slopes is None else slopes
        return cls(used - slopes @ plan, slopes)


class Steering:
    """The cuts charge each limit at `duals` already. To miss one either way costs a surcharge: how
    far its price might move. A limit is aimed at from inside, by a `margin` in dollars."""

    def __init__(
        self,
        master: Master,
        usages: Mapping[int, Usage],
        held: Bools,
        prices: Prices,
        duals: Floats,
        margin: float,
    ) -> None:
        self._master, self._rows = master, np.flatnonzero(prices.priced)
        own, rows = master.own, self._rows
        foreseen, constants = _foreseen(master, usages, master.model.is_budget & ~held)
        lower, upper, paid = own.row_lower[rows], own.row_upper[rows], duals[rows]
        sides = np.where(((paid > 0) & np.isfinite(lower)) | np.isinf(upper), lower, upper)
        # A limit whose penalty is paid already needs no margin.
        wary = prices.can_move(duals, duals)[rows]
        inward = wary * np.sign(paid) * (lower < upper) / (np.abs(paid[wary]).sum() or 1.0)
        self._foreseen, self._constants = foreseen, constants
        self._matrix = csr_array(own.matrix[rows] @ foreseen)
        self._sides = sides + inward * margin / master.money - own.matrix[rows] @ constants
        self._duals, self._limits = duals, sides
        self._changes = [side[rows] - paid for side in prices.steering_box(duals)]

    def surcharge(self, point: Floats) -> float:
        short = self._sides - self._matrix @ point
        return float(np.maximum(*(short * x for x in self._changes)).sum()) * self._master.money

    def program(self, centre: Floats, beyond: float) -> LinearProgram:
        """The master's, aimed past each limit by so many times what the centre misses it by. A step
        that goes only part of the way then still makes that good."""
        sides = self._sides + beyond * (self._sides - self._matrix @ centre)
        program = self._master.program.with_rows(self._matrix, sides, sides)
        rows = np.arange(len(self._master.program.row_lower), len(program.row_lower))
        return with_misses(program, rows, *self._changes)

    def optimum(self, program: LinearProgram, clock: Clock) -> Estimate | None:
        """Of such a program, with the duals at which it would have the limits priced."""
        if (found := self._master.extended(program, clock)) is None:
            return None
        (values, duals), master = found, self._master
        value = float(program.cost @ values + program.offset) * master.money
        own = duals[: len(self._duals)].copy()
        own[self._rows] += duals[len(duals) - len(self._rows) :]
        return Estimate(values[: len(master.own.cost)], value, own)

    def misses(self, point: Floats) -> Floats:
        """For each of the master's rows, how far a plan falls below it, against the row's terms."""
        own, misses = self._master.own, np.zeros(len(self._duals))
        short = self._sides - self._matrix @ point
        # The point's own budgets can be anything where the penalty is paid.
        used = self._foreseen @ point + self._constants
        terms = np.abs(self._limits) + abs(own.matrix[self._rows]) @ np.abs(used)
        misses[self._rows] = 2 * short / np.maximum(terms, 1e-9)
        return misses


def _foreseen(
    master: Master, usages: Mapping[int, Usage], is_priced: Bools
) -> tuple[csr_array, Floats]:
    """The affine map of a point to itself, but with each priced budget at its period's usage."""
    sizes, periods = master.scaled.columns, master.model.periods
    constants, rows, columns = np.zeros(len(sizes)), [], []
    for at, usage in usages.items():
        period = periods[at]
        constants[period.budgets] = usage.constants
        rows.append(np.repeat(period.budgets, len(period.linked)))
        columns.append(np.tile(period.linked, len(period.budgets)))
    entries = np.concatenate([usage.slopes.ravel() for usage in usages.values()])
    places = (np.concatenate(rows), np.concatenate(columns))
    slopes = csr_array((entries, places), shape=(len(sizes), len(sizes)))
    scaled = diags_array(is_priced / sizes) @ slopes @ diags_array(sizes)
    return csr_array(scaled + diags_array(1.0 - is_priced)), is_priced * constants / sizes
