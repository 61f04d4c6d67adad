"""Upper bounds and trial prices for the rows that span periods, such as a yearly cap.

Sharing a cap out among the periods by trial takes many iterations, and a tight budget makes each
pivot dear. So the periods are given one price instead, and use what they like at it. Such a
solution misses the cap one way or the other; but it meets every other row, and so does any
weighted mean of such solutions. The cheapest mean that meets the cap is the upper bound.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array

from ...compiler.program import Program
from ...data.dataset import Floats
from ..clock import Clock
from ..highs import LinearProgram, from_blocks
from .master import attempt
from .split import Split

DENSE = 8  # a share of more columns than this is priced
KEPT = 12  # solutions, besides one for each priced row


@dataclass(frozen=True)
class Solved:
    """Values for all the program's columns."""

    cost: float
    values: Floats


@dataclass(frozen=True)
class _Ingredient:
    """A solution with its slacks left out: its cost, and how far above each limit it lies."""

    solved: Solved
    surplus: Floats


class Mixture:
    def __init__(self, program: Program, parts: Split) -> None:
        self._program = program
        on_budgets = abs(parts.master.matrix[:, len(parts.master_columns) :])
        self._at = np.flatnonzero(on_budgets.sum(axis=1))  # among the master's rows
        self._master_matrix = parts.master.matrix[self._at]
        rows = parts.master_rows[self._at]
        self._matrix = program.matrix[rows]
        lower, upper = program.row_lower[rows], program.row_upper[rows]
        self._limits = np.where(np.isfinite(upper), upper, lower)
        self._lower, self._upper = lower - self._limits, upper - self._limits

        # A slack stands in no other row, so a mixture may choose it afresh.
        uses = np.bincount(self._matrix.indices, minlength=len(program.cost))
        only_here = uses == np.bincount(program.matrix.indices, minlength=len(program.cost))
        self._slacks = np.flatnonzero(only_here & (uses > 0) & ~program.integer)
        self._slack_matrix = csr_array(self._matrix[:, self._slacks])

        dense = np.zeros(len(parts.master.cost))
        for block in parts.blocks:
            dense[block.budgets] = np.diff(block.own.indptr)[block.budget_rows] > DENSE
        reads = abs(self._master_matrix)
        self._priced_rows = reads @ dense > 0
        self.priced = (self._priced_rows @ reads > 0) & (~self._priced_rows @ reads == 0)
        self.priced[: len(parts.master_columns)] = False
        self._ingredients: list[_Ingredient] = []

    def clear(self) -> None:
        self._ingredients = []

    def as_it_is(self, values: Floats) -> Solved | None:
        """The solution, if it meets the rows that span periods."""
        if (np.abs(self._misses(values)) > self._tolerance(values)).any():
            return None
        return Solved(float(self._program.cost @ values + self._program.offset), values)

    def add(self, values: Floats, clock: Clock) -> Solved | None:
        """Take in a solution, and return the cheapest mixture that meets every row."""
        program, misses = self._program, self._misses(values)
        bare = values.copy()
        bare[self._slacks] = 0
        rounding = np.where(np.abs(misses) <= self._tolerance(values), misses, 0)
        solved = Solved(float(program.cost @ bare + program.offset), bare)
        self._ingredients.append(_Ingredient(solved, self._matrix @ bare - self._limits - rounding))
        point = attempt(self._model(), clock)
        weights = (
            np.zeros(len(self._ingredients)) if point is None else point[: len(self._ingredients)]
        )
        used = [
            (w, i.solved.values) for w, i in zip(weights, self._ingredients, strict=True) if w > 0
        ]
        if len(weights) > KEPT + self._priced_rows.sum() and (weights[:-1] <= 0).any():
            del self._ingredients[int(np.argmax(weights <= 0))]
        if point is None:
            return None
        # Adding differences leaves a value that all agree on exactly as it is.
        first, total = used[0][1], sum(weight for weight, _ in used)
        mixed = first + sum(weight / total * (other - first) for weight, other in used)
        mixed[self._slacks] = point[len(weights) :]
        return self.as_it_is(mixed)

    def value_at(self, duals: Floats) -> float:
        """The least cost among the solutions, were the master's rows traded at these duals."""
        duals, program, slacks = duals[self._at], self._program, self._slacks
        reduced = program.cost[slacks] - duals @ self._slack_matrix
        ends = np.where(reduced > 0, program.lower[slacks], program.upper[slacks])
        costs = (item.solved.cost - duals @ item.surplus for item in self._ingredients)
        return float(min(costs, default=np.inf) + reduced @ np.where(np.isinf(ends), 0, ends))

    def prices(self, duals: Floats, level: float, clock: Clock) -> Floats:
        """A price for each priced budget, and NaN for the master's other columns.

        They come from the duals nearest the master's at which no known solution beats `level`.
        """
        duals = duals[self._at]
        if self._ingredients:
            point = attempt(self._nearest_duals(duals, level), clock)
            duals = duals if point is None else point[1 : len(duals) + 1]
        return np.where(self.priced, duals @ self._master_matrix, np.nan)

    def _misses(self, values: Floats) -> Floats:
        surplus = self._matrix @ values - self._limits
        return np.asarray(surplus - np.clip(surplus, self._lower, self._upper))

    def _tolerance(self, values: Floats) -> Floats:
        return np.asarray(1e-6 + 1e-8 * (abs(self._matrix) @ np.abs(values)))

    def _model(self) -> LinearProgram:
        """Weights for the solutions, and values for the slacks."""
        program, slacks, count = self._program, self._slacks, len(self._ingredients)
        costs = np.array([item.solved.cost for item in self._ingredients])
        surpluses = csr_array(np.column_stack([item.surplus for item in self._ingredients]))
        matrix = from_blocks(
            [csr_array(np.ones((1, count))), None], [surpluses, self._slack_matrix]
        )
        return LinearProgram(
            matrix,
            np.append(1.0, self._lower),
            np.append(1.0, self._upper),
            np.append(np.zeros(count), program.lower[slacks]),
            np.append(np.full(count, np.inf), program.upper[slacks]),
            np.append(costs - costs.min(), program.cost[slacks]),
            offset=float(costs.min()),
        )

    def _nearest_duals(self, duals: Floats, level: float) -> LinearProgram:
        """The dual of `_model`, worth `level` or more. Its columns are the duals of that model's
        rows, of its lower and of its upper bounds, and the steps up and down from `duals`."""
        model, count = self._model(), len(duals)
        columns, steps = eye_array(len(model.cost)), eye_array(count)
        bounds = np.append(model.lower, -model.upper)
        floors, ceilings = np.split(np.where(np.isinf(bounds), 0, bounds)[None], 2, axis=1)
        matrix = from_blocks(
            [model.matrix.T, columns, -columns, None, None],
            [eye_array(1, count + 1), csr_array(floors), csr_array(ceilings), None, None],
            [eye_array(count, count + 1, k=1), None, None, -steps, steps],
        )
        # A step is measured by how much it changes the solutions' worth.
        sizes = np.mean([np.abs(item.surplus) for item in self._ingredients], axis=0) + 1e-3
        return LinearProgram(
            matrix,
            np.concatenate([model.cost, [level - model.offset], duals]),
            np.concatenate([model.cost, [np.inf], duals]),
            np.append(
                np.where(np.isinf(model.row_upper), 0, -np.inf), np.zeros(len(bounds) + 2 * count)
            ),
            np.concatenate(
                [
                    np.where(np.isinf(model.row_lower), 0, np.inf),
                    np.where(np.isinf(bounds), 0, np.inf),
                    np.full(2 * count, np.inf),
                ]
            ),
            np.concatenate([np.zeros(count + 1 + len(bounds)), sizes, sizes]),
        )
