"""Joins the years' models into one: the futures of a stage share its plan, and the pathway's rows
read the years' exports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from ..data.dataset import Bools, Floats, Ints
from ..data.horizon import Horizon
from ..errors import NOWHERE, Place
from ..language.formulation import Formulation
from .model import RISK, Model, Named, StandIn
from .periods import Period
from .program import PATHWAY, LinearProgram, Span
from .year import YearModel


def export_row(name: str) -> str:
    """The name under which an export is compiled as a constraint."""
    return f"export {name}"


def link(
    formulation: Formulation,
    horizon: Horizon,
    years: Sequence[YearModel],
    pathway: YearModel | None = None,
) -> Model:
    master = _Master(formulation, horizon)
    for number, year in enumerate(years):
        master.add_year(number, year)
    if pathway is not None:
        master.add_pathway(pathway)
    master.add_objective()
    return master.model()


class _Master:
    def __init__(self, formulation: Formulation, horizon: Horizon) -> None:
        self._formulation, self._horizon = formulation, horizon
        self._lower: list[float] = []
        self._upper: list[float] = []
        self._integer: list[bool] = []
        self._plan: dict[tuple[int, str, bytes], int] = {}
        self._rows: list[tuple[csr_array, Floats, Floats]] = []
        self._height = 0
        self._row_names: list[Named] = []
        self._column_names: list[Named] = []
        self._periods: list[Period] = []
        self._stand_ins: list[StandIn] = []
        self._first_rows: dict[str, tuple[Ints, csr_array, Floats, Floats]] = {}  # of the stage
        self._exports: dict[tuple[int, str], tuple[Ints, csr_array, Floats]] = {}
        self._costs: list[tuple[Ints, Floats, float]] = []  # of each year

    def add_year(self, number: int, year: YearModel) -> None:
        own, place = year.master, self._horizon.years[number]
        columns = np.full(len(own.cost), -1)
        for name, span in year.columns.items():
            if self._formulation.variables[name].is_planned:
                columns[span.where] = self._planned(place.stage, name, span, year)
        new = columns < 0
        columns[new] = self._new(own.lower[new], own.upper[new], year.integer[new])
        for name, span in year.columns.items():
            named = Named(name, number, span.positions, columns[span.where], span.time_axis)
            self._column_names.append(named)
        estimates = self._free(len(year.periods))
        self._periods += [
            replace(
                p, year=number, linked=columns[p.linked], budgets=columns[p.budgets], estimate=e
            )
            for p, e in zip(year.periods, estimates.tolist(), strict=True)
        ]
        costs = np.append(own.cost, np.ones(len(estimates)))
        self._costs.append((np.append(columns, estimates), costs, own.offset))

        terms = (own.matrix.data, columns[own.matrix.indices], own.matrix.indptr)
        matrix = csr_array(terms, shape=(own.matrix.shape[0], len(self._lower)))
        if place.future == 0:
            self._first_rows = {}
        axes = {name: span.time_axis for name, span in year.rows}
        for name, positions, rows in _by_name(year.rows):
            part = (positions, matrix[rows], own.row_lower[rows], own.row_upper[rows])
            if name not in self._formulation.constraints:
                self._exports[number, name] = (positions, part[1], -part[3])
                continue
            new = ~self._repeated(name, *part) if place.future else np.ones(len(rows), dtype=bool)
            self._first_rows.setdefault(name, part)
            numbers = np.full(len(rows), -1)
            numbers[new] = self._add_rows(part[1][np.flatnonzero(new)], part[2][new], part[3][new])
            self._row_names.append(Named(name, number, positions, numbers, axes[name]))

    def add_pathway(self, pathway: YearModel) -> None:
        """Each stand-in is replaced by the row of the year that it stands for."""
        own, futures = pathway.master, len(self._horizon.futures)
        parts, constants = [], np.zeros(len(own.cost))
        for name, span in pathway.columns.items():
            if (export := self._formulation.exports.get(name)) is None:
                at = span.where
                numbers = self._new(own.lower[at], own.upper[at], pathway.integer[at])
                self._column_names.append(Named(name, PATHWAY, span.positions, numbers))
                parts.append(csr_array(eye_array(len(self._lower), format="csr"))[numbers])
                continue
            members, when = np.split(span.positions, [len(export.over)], axis=1)
            years = when[:, 0] * futures + (when[:, 1] if when.shape[1] > 1 else 0)
            found, constants[span.where] = self._exported(export_row(name), members, years)
            parts.append(found)
            self._stand_ins.append(StandIn(name, span.positions, found, constants[span.where]))
        values = self._stacked(parts)
        shift = own.matrix @ constants
        numbers = self._add_rows(own.matrix @ values, own.row_lower - shift, own.row_upper - shift)
        for name, positions, rows in _by_name(pathway.rows):
            self._row_names.append(Named(name, PATHWAY, positions, numbers[rows]))

    def add_objective(self) -> None:
        """The mean of the futures' discounted costs, weighed against their CVaR.

        CVaR is the least of `threshold + mean(excess) / (1 - level)`, after Rockafellar and
        Uryasev. What the plan costs is no risk, and is kept out of its rows.
        """
        horizon, risk = self._horizon, self._horizon.risk_weight
        count = len(horizon.futures)
        risky = risk > 0 and count > 1
        threshold = self._free(int(risky))
        excess = self._new(np.zeros(count * risky), np.full(count * risky, np.inf))
        totals, offsets = np.zeros((count, len(self._lower))), np.zeros(count)
        for year, (columns, costs, offset) in zip(horizon.years, self._costs, strict=True):
            totals[year.future, columns] += horizon.stages[year.stage].worth * costs
            offsets[year.future] += horizon.stages[year.stage].worth * offset
        chances = np.array([future.probability for future in horizon.futures])
        self._cost, self._offset = chances @ totals, float(chances @ offsets)
        if not risky:
            return
        planned = np.zeros(len(self._lower))
        planned[list(self._plan.values())] = totals[0, list(self._plan.values())]
        self._cost = (1 - risk) * self._cost + risk * planned
        self._offset *= 1 - risk
        self._cost[threshold] = risk
        self._cost[excess] = risk * chances / (1 - horizon.risk_level)
        rows = planned - totals
        rows[:, threshold] = rows[np.arange(count), excess] = 1
        numbers = self._add_rows(csr_array(rows), offsets, np.full(count, np.inf))
        self._row_names.append(Named(RISK, PATHWAY, np.arange(count)[:, None], numbers))
        positions = np.arange(count + 1)[:, None]
        self._column_names.append(Named(RISK, PATHWAY, positions, np.append(excess, threshold)))

    def model(self) -> Model:
        matrix = self._stacked([rows for rows, _, _ in self._rows])
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        lower, upper = (np.concatenate([[], *(part[at] for part in self._rows)]) for at in (1, 2))
        bounds = np.array(self._lower, dtype=float), np.array(self._upper, dtype=float)
        master = LinearProgram(matrix, lower, upper, *bounds, self._cost, self._offset)
        rises, falls = (csr_array(sign * matrix > 0).T.astype(float) for sign in (1, -1))
        floored, capped = np.isfinite(lower), np.isfinite(upper)
        at_most, at_least = rises @ capped + falls @ floored, rises @ floored + falls @ capped
        return Model(
            master,
            np.array(self._integer, dtype=bool),
            [_with_sides(period, at_least > 0, at_most > 0) for period in self._periods],
            self._row_names,
            self._column_names,
            self._horizon,
            _places(self._formulation),
            [replace(one, matrix=self._stacked([one.matrix])) for one in self._stand_ins],
        )

    def _new(self, lower: Floats, upper: Floats, integer: Bools | None = None) -> Ints:
        self._lower += lower.tolist()
        self._upper += upper.tolist()
        self._integer += [False] * len(lower) if integer is None else integer.tolist()
        return np.arange(len(self._lower) - len(lower), len(self._lower))

    def _free(self, count: int) -> Ints:
        return self._new(np.full(count, -np.inf), np.full(count, np.inf))

    def _planned(self, stage: int, name: str, span: Span, year: YearModel) -> list[int]:
        """The plan's columns, which keep to the bounds of every future."""
        numbers = []
        for at, positions in enumerate(span.positions, span.start):
            number = self._plan.setdefault((stage, name, positions.tobytes()), len(self._lower))
            if number == len(self._lower):
                self._free(1)
            self._lower[number] = max(self._lower[number], year.master.lower[at])
            self._upper[number] = min(self._upper[number], year.master.upper[at])
            self._integer[number] |= bool(year.integer[at])
            numbers.append(number)
        return numbers

    def _repeated(
        self, name: str, positions: Ints, matrix: csr_array, lower: Floats, upper: Floats
    ) -> Bools:
        """The rows that the stage's first future has already."""
        first = self._first_rows.get(name)
        if first is None or not np.array_equal(first[0], positions):
            return np.zeros(len(lower), dtype=bool)
        differences = abs(self._stacked([first[1]]) - self._stacked([matrix])).sum(axis=1)
        return np.asarray((differences == 0) & (first[2] == lower) & (first[3] == upper))

    def _exported(self, name: str, members: Ints, years: Ints) -> tuple[csr_array, Floats]:
        parts, constants, order = [], [], []
        for year in np.unique(years).tolist():
            nothing = (members[:0], csr_array((0, 0)), np.empty(0))
            positions, rows, found = self._exports.get((year, name), nothing)
            line = {at.tobytes(): number for number, at in enumerate(positions)}
            order.append(np.flatnonzero(years == year))
            lines = [line.get(at.tobytes(), len(found)) for at in members[order[-1]]]
            parts.append(self._stacked([rows, csr_array((1, 0))])[lines])
            constants.append(np.append(found, 0.0)[lines])
        back = np.argsort(np.concatenate([np.empty(0, dtype=np.int64), *order]))
        return self._stacked(parts)[back], np.concatenate([[], *constants])[back]

    def _add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> Ints:
        self._rows.append((matrix, lower, upper))
        self._height += len(lower)
        return np.arange(self._height - len(lower), self._height)

    def _stacked(self, parts: Sequence[csr_array]) -> csr_array:
        """Matrices that were made while the master had fewer columns, one above another."""
        width = len(self._lower)
        wide = [csr_array((m.data, m.indices, m.indptr), shape=(m.shape[0], width)) for m in parts]
        return csr_array(vstack([csr_array((0, width)), *wide], "csr"))


def _by_name(spans: Sequence[tuple[str, Span]]) -> list[tuple[str, Ints, Ints]]:
    """The positions and numbers of each constraint's rows, which came period by period."""
    grouped: dict[str, list[Span]] = {}
    for name, span in spans:
        grouped.setdefault(name, []).append(span)
    return [
        (
            name,
            np.concatenate([span.positions for span in parts]),
            np.concatenate([np.arange(span.start, span.stop) for span in parts]),
        )
        for name, parts in grouped.items()
    ]


def _with_sides(period: Period, at_least: Bools, at_most: Bools) -> Period:
    """A share need only keep to the side of its budget that the master's rows care for."""
    further, budgets = period.further, period.budgets
    own = len(further.tiers) - len(budgets)
    lower = np.append(further.lower[:own], np.where(at_least[budgets], 0, -np.inf))
    upper = np.append(further.upper[:own], np.where(at_most[budgets], 0, np.inf))
    return replace(period, further=replace(further, lower=lower, upper=upper))


def _places(formulation: Formulation) -> Mapping[str, Place]:
    places = {RISK: NOWHERE}
    for part in filter(None, (formulation, formulation.pathway)):
        places |= {item.name: item.place for item in part.variables.values()}
        places |= {item.name: item.place for item in part.constraints.values()}
    return places | {export_row(name): item.place for name, item in formulation.exports.items()}
