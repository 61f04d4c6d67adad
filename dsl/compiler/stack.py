"""Stacks a model's blocks into one matrix, for whatever solves or shows it whole."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import block_diag, csr_array, diags_array, hstack, vstack

from ..data.dataset import Bools, Floats, Ints
from .model import Model, Named, Numbers
from .program import PLANNING, Program, Span

LEFT_OUT = -1


@dataclass(frozen=True)
class Stacked:
    """The program, and its number for each row and column of the master and of each period."""

    program: Program
    model: Model
    master_rows: Ints
    master_columns: Ints
    rows: Sequence[Ints]
    columns: Sequence[Ints]

    def values(self, values: Floats) -> Numbers:
        """The model's columns from the program's, budgets and costs included."""
        master, *periods = _spread(values, [self.master_columns, *self.columns])
        for period, own in zip(self.model.periods, periods, strict=True):
            master[period.budgets], master[period.estimate] = period.shares @ own, period.cost @ own
        return Numbers(master, periods)

    def duals(self, duals: Floats) -> Numbers:
        master, *periods = _spread(duals, [self.master_rows, *self.rows])
        return Numbers(master, periods)

    def gathered(self, master: Floats, periods: Iterable[Floats]) -> Floats:
        """The program's columns from the model's."""
        values = np.empty(len(self.program.cost) + 1)
        for numbers, part in zip(
            [self.master_columns, *self.columns], [master, *periods], strict=True
        ):
            values[numbers] = part
        return values[:-1]


def _spread(values: Floats, parts: Sequence[Ints]) -> list[Floats]:
    padded = np.append(values, 0.0)
    return [padded[numbers] for numbers in parts]


def stack(model: Model) -> Stacked:
    master, periods = model.master, model.periods
    width = len(master.cost)
    blocks = [period.block() for period in periods]
    starts = np.cumsum([width, *(len(block.cost) for block in blocks)])
    # The master's columns, each in terms of the decisions and the periods' columns.
    outputs = [csr_array(vstack([p.shares, csr_array(p.cost[None])])) for p in periods]
    targets = np.concatenate([np.empty(0), *(np.append(p.budgets, p.estimate) for p in periods)])
    places = (targets.astype(np.int64), np.arange(len(targets)))
    placing = csr_array((np.ones(len(targets)), places), shape=(width, len(targets)))
    stands_for = placing @ block_diag(outputs or [csr_array((0, 0))], format="csr")
    meaning = csr_array(hstack([diags_array(model.is_decision.astype(float)), stands_for], "csr"))

    matrices, row_lower, row_upper = (
        [master.matrix @ meaning],
        [master.row_lower],
        [master.row_upper],
    )
    for period, block, start in zip(periods, blocks, starts, strict=False):
        own = slice(block.budget_rows.start)
        both = csr_array(hstack([block.link[own], block.own[own]], "csr"))
        numbers = np.append(period.linked, start + np.arange(len(block.cost)))
        terms = (both.data, numbers[both.indices].astype(np.int32), both.indptr)
        matrices.append(csr_array(terms, shape=(both.shape[0], starts[-1])))
        row_lower.append(block.row_lower[own])
        row_upper.append(block.row_upper[own])

    rows = _Order(model, model.rows, [len(part) for part in row_lower])
    columns = _Order(model, model.columns, [width, *np.diff(starts)])
    for at, period in enumerate(periods):
        rows.add(at, period.rows())
        columns.add(at, period.columns(), period.pattern.exists[period.instance] > 0)
    row_order, row_spans, row_periods, row_years = rows.by_name()
    column_order, column_spans, column_periods, column_years = columns.by_name()
    matrix = csr_array(vstack(matrices, "csr"))[row_order][:, column_order]
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    program = Program(
        matrix=matrix,
        row_lower=np.concatenate(row_lower)[row_order],
        row_upper=np.concatenate(row_upper)[row_order],
        lower=np.concatenate([master.lower, *(block.lower for block in blocks)])[column_order],
        upper=np.concatenate([master.upper, *(block.upper for block in blocks)])[column_order],
        integer=np.concatenate([model.integer, *(p.pattern.integer for p in periods)])[
            column_order
        ],
        cost=(master.cost @ meaning)[column_order],
        offset=master.offset,
        rows=row_spans,
        columns=column_spans,
        row_period=row_periods,
        column_period=column_periods,
        row_year=row_years,
        column_year=column_years,
        periods=len(periods),
    )
    master_rows, *period_rows = rows.numbers(row_order)
    master_columns, *period_columns = columns.numbers(column_order)
    return Stacked(program, model, master_rows, master_columns, period_rows, period_columns)


class _Order:
    """Brings together the rows, or the columns, that have one name."""

    def __init__(self, model: Model, names: Sequence[Named], counts: Sequence[int]) -> None:
        self._model = model
        self._starts = np.cumsum([0, *counts])
        self._parts: dict[str, list[tuple[Ints, Span, int, int]]] = {}
        seen = np.zeros(counts[0] + 1, dtype=bool)
        seen[LEFT_OUT] = True
        for named in names:
            new = ~seen[named.numbers]
            seen[named.numbers] = True
            part = (named.numbers[new], Span(0, named.positions[new]), PLANNING, named.year)
            self._parts.setdefault(named.name, []).append(part)

    def add(self, at: int, spans: Iterable[tuple[str, Span]], exists: Bools | None = None) -> None:
        for name, span in spans:
            numbers = np.arange(span.start, span.stop)
            kept = slice(None) if exists is None else exists[numbers]
            numbers, span = (
                numbers[kept] + self._starts[at + 1],
                replace(span, positions=span.positions[kept]),
            )
            self._parts.setdefault(name, []).append(
                (numbers, span, at, self._model.periods[at].year)
            )

    def by_name(self) -> tuple[Ints, dict[str, Span], Ints, Ints]:
        """The order, the names in it, and each entry's period and year."""
        spans, count, everything = {}, 0, []
        rank = {name: at for at, name in enumerate(self._model.places)}
        for name in sorted(self._parts, key=lambda name: rank[name]):
            parts = self._parts[name]
            positions = np.concatenate([span.positions for _, span, _, _ in parts])
            spans[name] = replace(parts[-1][1], start=count, positions=positions)
            count += len(positions)
            everything += parts
        counts = [len(part[0]) for part in everything]
        order = np.concatenate([np.empty(0, dtype=np.int64), *(part[0] for part in everything)])
        periods, years = (np.array([part[at] for part in everything], np.int64) for at in (2, 3))
        return order, spans, np.repeat(periods, counts), np.repeat(years, counts)

    def numbers(self, order: Ints) -> list[Ints]:
        numbers = np.full(self._starts[-1], LEFT_OUT)
        numbers[order] = np.arange(len(order))
        return np.split(numbers, self._starts[1:-1])
