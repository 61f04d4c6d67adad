"""Derives the master and the periods' blocks from where a program's columns and rows lie in time.

A column with an index of time is its period's, and any other the master's. A row of one period
stays in that period. Any other row that reads a period is split: each period's share of it is held
to a budget, which is a column of the master, and the master keeps the row on the budgets.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack, vstack

from ...compiler.program import PLANNING, Program
from ...data.dataset import Bools, Floats, Ints
from ..highs import LinearProgram


class Tier(IntEnum):
    """When a row joins its subproblem."""

    CORE = 0
    DETAIL = 1
    LAZY = 2


@dataclass(frozen=True)
class Block:
    """One period: `row_lower <= own @ y + link @ plan <= row_upper`, at the least `cost @ y`.

    The plan is the master's columns, budgets included. The last rows hold shares to `budgets`.
    """

    own: csr_array
    link: csr_array
    row_lower: Floats
    row_upper: Floats
    tiers: Ints
    lower: Floats
    upper: Floats
    cost: Floats
    budgets: Ints

    @property
    def budget_rows(self) -> Ints:
        return np.arange(len(self.tiers) - len(self.budgets), len(self.tiers))


@dataclass(frozen=True)
class Split:
    """The parts, and the program's numbers of their rows and columns, less those for budgets."""

    master: LinearProgram
    master_rows: Ints
    master_columns: Ints
    blocks: list[Block]
    block_rows: list[Ints]
    block_columns: list[Ints]

    def join(self, plan: Floats, operation: Sequence[Floats]) -> Floats:
        """The program's columns, from the master's and each period's."""
        values = np.empty(len(self.master_columns) + sum(map(len, self.block_columns)))
        values[self.master_columns] = plan[: len(self.master_columns)]
        for columns, part in zip(self.block_columns, operation, strict=True):
            values[columns] = part
        return values

    def plan_of(self, values: Floats) -> Floats:
        """The master's columns, with each budget just what the values use of it."""
        plan = np.empty(len(self.master.cost))
        plan[: len(self.master_columns)] = values[self.master_columns]
        for block, columns in zip(self.blocks, self.block_columns, strict=True):
            if len(block.budgets):
                plan[block.budgets] = block.own[block.budget_rows] @ values[columns]
        return plan

    @cached_property
    def linked(self) -> Bools:
        """The master's columns that some period reads."""
        linked = np.zeros(len(self.master.cost), dtype=bool)
        for block in self.blocks:
            linked[block.link.indices] = True
        return linked


@dataclass
class _Budget:
    period: int
    columns: Ints
    coefficients: Floats
    at_most: bool = False  # the share may not exceed the budget
    at_least: bool = False


def split(program: Program) -> Split:
    first, last = _periods_read(program)
    local = (first == last) & (last == program.row_period) & (last != PLANNING)
    master_rows = np.flatnonzero(~local)
    master_columns = np.flatnonzero(program.column_period == PLANNING)
    budgets, on_budgets = _budgets(program, master_rows, last[master_rows] != PLANNING)
    free = np.full(len(budgets), np.inf)
    master = LinearProgram(
        csr_array(hstack([program.matrix[master_rows][:, master_columns], on_budgets], "csr")),
        program.row_lower[master_rows],
        program.row_upper[master_rows],
        np.concatenate([program.lower[master_columns], -free]),
        np.concatenate([program.upper[master_columns], free]),
        np.concatenate([program.cost[master_columns], np.zeros(len(budgets))]),
        np.concatenate([program.integer[master_columns], np.zeros(len(budgets), dtype=bool)]),
        program.offset,
    )
    block_rows = _by_period(np.where(local, last, PLANNING), program.periods)
    block_columns = _by_period(program.column_period, program.periods)
    cutter = _Cutter(program, master_columns, block_columns, budgets)
    blocks = [cutter.block(period, rows) for period, rows in enumerate(block_rows)]
    return Split(master, master_rows, master_columns, blocks, block_rows, block_columns)


def _periods_read(program: Program) -> tuple[Ints, Ints]:
    """The first and last period whose columns each row reads."""
    matrix = program.matrix
    first, last = (np.full(matrix.shape[0], PLANNING) for _ in range(2))
    filled = np.diff(matrix.indptr) > 0
    if filled.any():
        periods = program.column_period.astype(np.int32)[matrix.indices]
        starts = matrix.indptr[:-1][filled]
        last[filled] = np.maximum.reduceat(periods, starts)
        periods[periods == PLANNING] = program.periods
        first[filled] = np.minimum.reduceat(periods, starts)
    return first, last


def _by_period(periods: Ints, count: int) -> list[Ints]:
    order = np.argsort(periods.astype(np.int32), kind="stable")
    return np.split(order, np.searchsorted(periods[order], np.arange(count)))[1:]


def _budgets(program: Program, rows: Ints, reads_periods: Bools) -> tuple[list[_Budget], csr_array]:
    """The budgets, and their coefficients in the master's rows. Like shares have one budget."""
    matrix = program.matrix
    budgets: list[_Budget] = []
    numbers: dict[tuple[bytes, bytes], int] = {}
    at_row, at_budget, factors = [], [], []
    for at in np.flatnonzero(reads_periods):
        row = rows[at]
        terms = slice(matrix.indptr[row], matrix.indptr[row + 1])
        columns, coefficients = matrix.indices[terms].astype(np.int64), matrix.data[terms]
        periods = program.column_period[columns]
        for period in np.unique(periods[periods != PLANNING]):
            share = coefficients[periods == period]
            factor = float(np.copysign(np.linalg.norm(share), share[0]))
            budget = _Budget(int(period), columns[periods == period], share / factor)
            key = (budget.columns.tobytes(), budget.coefficients.round(13).tobytes())
            number = numbers.setdefault(key, len(budgets))
            if number == len(budgets):
                budgets.append(budget)
            capped, floored = program.row_upper[row] < np.inf, program.row_lower[row] > -np.inf
            budgets[number].at_most |= bool(capped if factor > 0 else floored)
            budgets[number].at_least |= bool(floored if factor > 0 else capped)
            at_row.append(at)
            at_budget.append(number)
            factors.append(factor)
    places = (np.array(at_row, dtype=np.int64), np.array(at_budget, dtype=np.int64))
    return budgets, csr_array(coo_array((factors, places), shape=(len(rows), len(budgets))))


class _Cutter:
    def __init__(
        self, program: Program, planning: Ints, columns: list[Ints], budgets: list[_Budget]
    ) -> None:
        self._program = program
        self._columns = columns
        self._budgets = budgets
        self._budget_periods = np.array([budget.period for budget in budgets], dtype=np.int64)
        self._first_budget = len(planning)
        self._local = np.empty(len(program.cost), dtype=np.int32)  # a column's number in its part
        for part in (planning, *columns):
            self._local[part] = np.arange(len(part))
        self._tiers = np.zeros(len(program.row_lower), dtype=np.int8)
        for span in program.rows.values():
            self._tiers[span.where] = Tier[span.hint.upper()] if span.hint else Tier.CORE

    def block(self, period: int, rows: Ints) -> Block:
        program, columns = self._program, self._columns[period]
        numbers = np.flatnonzero(self._budget_periods == period)
        budgets = [self._budgets[number] for number in numbers]
        whole = program.matrix[rows]
        planning = program.column_period[whole.indices] == PLANNING
        width = self._first_budget + len(self._budgets)
        shares = [
            csr_array(
                (budget.coefficients, self._local[budget.columns], [0, len(budget.columns)]),
                shape=(1, len(columns)),
            )
            for budget in budgets
        ]
        count, linked = len(budgets), self._first_budget + numbers
        held = csr_array((-np.ones(count), linked, np.arange(count + 1)), shape=(count, width))
        return Block(
            own=csr_array(vstack([self._terms(whole, ~planning, len(columns)), *shares], "csr")),
            link=csr_array(vstack([self._terms(whole, planning, width), held], "csr")),
            row_lower=np.append(
                program.row_lower[rows], [0 if budget.at_least else -np.inf for budget in budgets]
            ),
            row_upper=np.append(
                program.row_upper[rows], [0 if budget.at_most else np.inf for budget in budgets]
            ),
            tiers=np.append(self._tiers[rows], np.zeros(count, dtype=np.int8)),
            lower=program.lower[columns],
            upper=program.upper[columns],
            cost=program.cost[columns],
            budgets=linked,
        )

    def _terms(self, matrix: csr_array, kept: Bools, width: int) -> csr_array:
        starts = np.concatenate([[0], np.cumsum(kept)])[matrix.indptr].astype(np.int32)
        terms = (matrix.data[kept], self._local[matrix.indices[kept]], starts)
        return csr_array(terms, shape=(matrix.shape[0], width))
