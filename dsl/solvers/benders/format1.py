"""Reads a checkpoint of format 1, whose numbers are in that release's own scaling and order."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...compiler.model import Model
from ...compiler.periods import Period
from ...compiler.program import Program
from ...compiler.stack import stack
from ...data.dataset import Floats, Ints
from ..clock import Clock
from ..scaling import power_of_two, typical
from .bounds import ScaledBlock
from .cuts import Cut, prove, scaled_multipliers
from .master import KeptCut, Master, NoPlanError
from .operators import Operators
from .records import Earlier, Record, iteration_of
from .search import Phase

# The constraints that have been corrected since, and those that the corrections added.
CORRECTED = {"reserve_charge_limit", "standby_charge_limit", "delay_limit", "advance_limit"}
ADDED = {
    "reserve_charge_available",
    "reserve_water_limit",
    "standby_discharge_available",
    "standby_charge_available",
    "standby_beside_reserves",
    "water_for_reserves",
}
AGREEMENT = 1e-4  # between a stored cut and what its multipliers prove, which have 7 digits


def has_rows(model: Model, names: set[str]) -> bool:
    """Whether any period has a row of these constraints."""
    spans = (span for p in model.periods for name in names for _, span in p.rows(only=name))
    return any(len(span.positions) for span in spans)


def migrate(records: Iterable[Record], model: Model, operators: Operators) -> tuple[Earlier, bool]:
    """What the records hold, and whether they are this model's. If not, only their plan is given,
    where it fits.

    Their hash is of a matrix that is no longer built. But each cut must follow from its multipliers
    on today's periods, and the lower bound from those cuts on today's master.
    """
    old, earlier = _Released(model), Earlier()
    fits = not has_rows(model, ADDED)
    as_stored: list[KeptCut] = []
    bound, behind_it = None, 0
    for record in records:
        earlier.iterations.append(iteration := iteration_of(record))
        earlier.plan = next((old.plan(best) for best in record["best"]), earlier.plan)
        stops = np.cumsum(record["counts"])
        parts = (np.split(record[name], stops)[:-1] for name in ("rows", "duals"))
        stored = (record[name] for name in ("periods", "on_cost", "constants", "slopes"))
        for at, on_cost, constant, slope, rows, duals in zip(*stored, *parts, strict=True):
            fits = fits and len(slope) == old.width and at < len(model.periods)
            if not (fits := fits and rows.max(initial=-1) < len(old.rows[at])):
                break
            period = model.periods[at]
            scaled = ScaledBlock(period, operators.sizes)
            given = scaled_multipliers(scaled, old.rows[at][rows], duals * old.factors[at][rows])
            ones = np.ones(len(period.linked))
            cut = prove(scaled, scaled.limits(ones, ones), given, bool(on_cost))
            theirs = Cut(bool(on_cost), constant * old.money, old.slope(period, slope), rows, duals)
            as_stored.append(operators.keep(period, theirs, operators.sizes.master))
            if cut is not None:
                ours = np.bincount(period.linked, cut.slope, len(model.integer))[old.columns]
                ours = np.append(ours * old.sizes, cut.constant) / old.money
                terms = np.append(slope, constant)
                fits = bool(np.abs(ours - terms).max() <= AGREEMENT * (1 + np.abs(terms).sum()))
                earlier.cuts.append(operators.keep(period, cut, operators.sizes.master))
        if iteration.phase != Phase.INTEGER:
            bound, behind_it = iteration.lower_bound, len(as_stored)
    if fits and bound is not None:
        found = _lower_bound(model, operators, as_stored[:behind_it])
        fits = abs(found - bound) <= AGREEMENT * max(abs(bound), old.money)
    return (earlier, True) if fits else (Earlier(plan=earlier.plan), False)


def _lower_bound(model: Model, operators: Operators, cuts: Sequence[KeptCut]) -> float:
    master = Master(model, operators.sizes)
    master.add([*(cut for first in operators.first_cuts.values() for cut in first), *cuts])
    try:
        return master.solve(Clock()).value
    except NoPlanError:
        return np.inf


class _Released:
    """For each period, our row and the factor on its multiplier for each of the release's rows;
    and our column and its size for each of the release's master."""

    def __init__(self, model: Model) -> None:
        stacked = stack(model)
        program, self._length = stacked.program, len(model.integer)
        row_sizes, quantity, self.money = _scaling(program)
        planned = np.flatnonzero(stacked.master_columns >= 0)
        planned = planned[np.argsort(stacked.master_columns[planned])]
        self._planned = len(planned)
        sizes = np.where(model.integer[planned], 1.0, quantity)
        in_master = stacked.master_rows[stacked.master_rows >= 0]
        on_budgets = model.master.matrix[np.flatnonzero(stacked.master_rows >= 0)].tocsc()
        self.rows: list[Ints] = []
        self.factors: list[Floats] = []
        budgets = []
        for period, numbers in zip(model.periods, stacked.rows, strict=True):
            rows = np.flatnonzero(np.diff(period.block().own.indptr)[: len(numbers)])
            rows = rows[np.argsort(numbers[rows])]
            shares = []
            for at, column in enumerate(period.budgets):
                # A budget was its first row's scaled share, brought to a length of 1.
                terms, share = on_budgets[:, [column]], period.shares[[at]].data
                first = in_master[terms.indices].min()
                size = np.copysign(np.linalg.norm(share), share[0]) * quantity
                shares.append((first, len(numbers) + at, size))
                budgets.append((first, period.number, column, size))
            shares.sort()
            self.rows.append(np.append(rows, [row for _, row, _ in shares]).astype(np.int64))
            units = np.append(row_sizes[numbers[rows]], [size for _, _, size in shares])
            self.factors.append(self.money / units)
        budgets.sort()
        self.columns = np.append(planned, [budget[2] for budget in budgets]).astype(np.int64)
        self.sizes = np.append(sizes, [budget[3] for budget in budgets])
        self.width = len(self.columns)

    def slope(self, period: Period, slope: Floats) -> Floats:
        """In dollars, over the columns that the period reads, some of which it may list twice."""
        spread, found = np.zeros(self._length), np.zeros(len(period.linked))
        spread[self.columns] = slope * self.money / self.sizes
        columns, firsts = np.unique(period.linked, return_index=True)
        found[firsts] = spread[columns]
        return found

    def plan(self, best: Floats) -> Floats | None:
        if len(best) < self._planned:
            return None
        plan = np.full(self._length, np.nan)
        known = self.width if len(best) == self.width else self._planned
        plan[self.columns[:known]] = best[:known] * self.sizes[:known]
        return plan


def _scaling(program: Program) -> tuple[Floats, float, float]:
    """The release's size of each row, of every continuous column, and of cost."""
    matrix = program.matrix
    rows, filled = np.ones(matrix.shape[0]), np.diff(matrix.indptr) > 0
    magnitudes, starts = np.abs(matrix.data), matrix.indptr[:-1][filled]
    largest = np.maximum.reduceat(magnitudes, starts)
    smallest = np.maximum(np.minimum.reduceat(magnitudes, starts), largest * 1e-2)
    rows[filled] = power_of_two(np.sqrt(largest * smallest))
    limits = np.where(np.isfinite(program.row_upper), program.row_upper, program.row_lower) / rows
    usual = typical(limits[program.row_lower == program.row_upper], typical(limits, 16))
    quantity = float(power_of_two(usual / 16))
    return rows * quantity, quantity, quantity * float(power_of_two(typical(program.cost, 16) / 16))
