"""Finds a natural size for each variable from the model's own numbers, whatever its units.

Sizes for rows and columns are chosen to bring the coefficients nearest to 1, after Curtis and Reid,
but by least absolute rather than least square logarithms, so that a big M does not drag its
neighbours along. To restate a row or a variable in other units then changes only its own size.
The right sides fix the one factor that this leaves open.

A series, which is a variable's or a row's instances that differ only in time, has one size.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from ..compiler.model import RISK, Model
from ..compiler.periods import Pattern, Period
from ..compiler.program import LinearProgram, Span
from ..data.dataset import Floats, Ints
from .highs import from_blocks
from .scaling import TYPICAL, money_for, power_of_two, typical

LOOKED_AT = 3  # periods besides one of each pattern; more take time and rarely show other rows
REWEIGHTINGS = 8  # each brings least squares nearer to least absolute values


@dataclass(frozen=True)
class Sizes:
    master: Floats
    patterns: Mapping[Pattern, Floats]
    money: float  # for the periods' costs


def find_sizes(model: Model) -> Sizes:
    series = _Series()
    master = np.full(len(model.master.cost), -1)
    for named in model.columns:
        master[named.numbers] = series.of(named.name, named.positions, named.time_axis)
    firsts = {period.pattern: period for period in reversed(model.periods)}
    own = {pattern: series.of_spans(pattern.columns.items()) for pattern in firsts}
    count = min(LOOKED_AT, len(model.periods))
    spread = [model.periods[(2 * k + 1) * len(model.periods) // (2 * count)] for k in range(count)]
    looked_at = {period.estimate: period for period in (*firsts.values(), *spread)}.values()
    for period in looked_at:
        master[period.budgets] = series.of(f" {period.estimate}", period.budgets[:, None], None)

    graph = _Graph(series.count)
    risk = [named.numbers for named in model.rows if named.name == RISK]
    rows = np.arange(len(model.master.row_lower))
    rows[np.concatenate([rows[:0], *risk])] = -1
    graph.add(model.master, rows, master)
    for period in looked_at:
        rows = _Series().of_spans(period.rows(shares=True))
        graph.add(_as_one(period), rows, np.append(own[period.pattern], master[period.linked]))
    found = graph.sizes()

    patterns = {pattern: found[numbers] for pattern, numbers in own.items()}
    costs = [period.cost * patterns[period.pattern] for period in looked_at]
    sizes = np.append(found, 1.0)[master]
    money = money_for(
        np.concatenate([[], *costs]) if any(map(np.any, costs)) else model.master.cost * sizes,
        np.ones(1),
    )
    # A sum of many terms is larger than each, and its precision is less.
    estimate = money * TYPICAL * np.sqrt(max(map(np.count_nonzero, costs), default=0) + 1)
    sizes[model.estimates] = power_of_two(estimate)
    for period in model.periods:
        if len(period.budgets):
            squares = period.shares.multiply(patterns[period.pattern]).power(2).sum(axis=1)
            sizes[period.budgets] = power_of_two(np.sqrt(squares))
    worth = typical(np.array([stage.worth for stage in model.horizon.stages]))
    for named in model.columns:
        if named.name == RISK:
            sizes[named.numbers] = power_of_two(estimate * worth)
    return Sizes(sizes, patterns, money)


def _as_one(period: Period) -> LinearProgram:
    block = period.block()
    free = np.full(len(period.linked), np.inf)
    return LinearProgram(
        from_blocks([block.own, block.link]),
        block.row_lower,
        block.row_upper,
        np.append(block.lower, -free),
        np.append(block.upper, free),
        np.append(block.cost, np.zeros(len(free))),
    )


class _Series:
    def __init__(self) -> None:
        self._numbers: dict[tuple[str, bytes], int] = {}

    @property
    def count(self) -> int:
        return len(self._numbers)

    def of(self, name: str, positions: Ints, time_axis: int | None) -> Ints:
        members = positions if time_axis is None else np.delete(positions, time_axis, axis=1)
        codes = members @ np.cumprod(np.append(1, members.max(axis=0, initial=0) + 1))[:-1]
        _, firsts, which = np.unique(codes, return_index=True, return_inverse=True)
        keys = ((name, members[first].tobytes()) for first in firsts)
        numbers = [self._numbers.setdefault(key, len(self._numbers)) for key in keys]
        return np.array(numbers, dtype=np.int64)[which]

    def of_spans(self, spans: Iterable[tuple[str, Span]]) -> Ints:
        parts = (self.of(name, span.positions, span.time_axis) for name, span in spans)
        return np.concatenate([np.empty(0, dtype=np.int64), *parts])


class _Graph:
    """Its nodes are the series of columns, then of rows, with an edge wherever they meet."""

    def __init__(self, columns: int) -> None:
        self._columns = self._nodes = columns
        self._edges: list[tuple[Ints, Ints, Floats, Floats]] = []
        # Equations carry real quantities, whereas a limit may be a huge number that means none.
        self._anchors: list[list[tuple[Ints, Floats]]] = [[], [], []]

    def add(self, program: LinearProgram, rows: Ints, columns: Ints) -> None:
        """The series of a program's rows and columns, or -1 for those that are to be left out."""
        terms, first = program.matrix.tocoo(), self._nodes
        self._nodes += int(rows.max(initial=-1)) + 1
        row, column = rows[terms.row], columns[terms.col]
        kept = (row >= 0) & (column >= 0) & (terms.data != 0)
        pairs, which, counts = np.unique(
            row[kept] * self._columns + column[kept], return_inverse=True, return_counts=True
        )
        largest = np.zeros(len(pairs))
        np.maximum.at(largest, which, np.abs(terms.data[kept]))
        row, column = np.divmod(pairs, max(self._columns, 1))
        self._edges.append((first + row, column, np.log2(largest), np.sqrt(counts)))
        nodes, equal = np.where(rows < 0, -1, first + rows), program.row_lower == program.row_upper
        limits = np.where(np.isfinite(program.row_upper), program.row_upper, program.row_lower)
        self._anchors[0].append((nodes[equal], limits[equal]))
        self._anchors[1] += [(nodes, limits), (columns, program.lower), (columns, program.upper)]
        self._anchors[2].append((columns, program.cost))

    def sizes(self) -> Floats:
        """One for each series of columns."""
        if not self._columns:
            return np.empty(0)
        rows, columns, logs, counts = map(np.concatenate, zip(*self._edges, strict=True))
        edges = np.arange(len(logs))
        signs = np.repeat([1.0, -1.0], len(logs))
        places = (np.append(edges, edges), np.append(rows, columns))
        incidence = csr_array((signs, places), shape=(len(logs), self._nodes))
        parts, part = connected_components(incidence.T @ incidence, directed=False)
        pinned = np.zeros(self._nodes)
        pinned[np.unique(part, return_index=True)[1]] = 1
        weights = counts
        for _ in range(REWEIGHTINGS):
            weighted = incidence.T @ diags_array(weights)
            normal = csc_array(weighted @ incidence + diags_array(pinned))
            found = np.atleast_1d(spsolve(normal, weighted @ logs, permc_spec="MMD_AT_PLUS_A"))
            weights = counts / np.maximum(np.abs(incidence @ found - logs), 1)

        shifts = np.full(parts, np.nan)
        for anchors in self._anchors[:2]:
            nodes, values = _known(anchors)
            medians = _medians(part[nodes], values - found[nodes] - np.log2(TYPICAL), parts)
            shifts = np.where(np.isnan(shifts), medians, shifts)
        # What has no quantity of its own gets the size at which it costs as much as the rest.
        nodes, values = _known(self._anchors[2])
        costs = values + found[nodes] + shifts[part[nodes]]
        usual = np.nanmedian(costs) if not np.isnan(costs).all() else 0.0
        medians = _medians(part[nodes], usual - values - found[nodes], parts)
        shifts = np.nan_to_num(np.where(np.isnan(shifts), medians, shifts))
        return np.asarray(np.exp2(np.round(found + shifts[part]))[: self._columns])


def _known(anchors: list[tuple[Ints, Floats]]) -> tuple[Ints, Floats]:
    nodes, values = map(np.concatenate, zip(*anchors, strict=True))
    kept = (nodes >= 0) & np.isfinite(values) & (values != 0)
    return nodes[kept], np.log2(np.abs(values[kept]))


def _medians(groups: Ints, values: Floats, count: int) -> Floats:
    """NaN for a group with no values."""
    ordered = np.append(values[np.lexsort((values, groups))], np.nan)
    counts = np.bincount(groups, minlength=count)
    return np.asarray(ordered[np.where(counts > 0, np.cumsum(counts) - counts // 2 - 1, -1)])
