"""What a checkpoint keeps of an iteration, as plain arrays in the names and units of the specs.

A cut is kept as its multipliers, and is proven anew when it is read. So it does not depend on any
scaling, and nothing that a file holds can make a bound false.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...compiler.model import Model
from ...compiler.periods import Period
from ...data.dataset import Floats, Ints
from ..solution import Iteration
from .bounds import ScaledBlock
from .cuts import prove, scaled_multipliers
from .master import KeptCut
from .operators import Operators

Record = Mapping[str, NDArray[Any]]
NO_PERIOD = -1


@dataclass
class Earlier:
    """What a run that is resumed had found."""

    iterations: list[Iteration] = field(default_factory=list)
    cuts: list[KeptCut] = field(default_factory=list)
    plan: Floats | None = None


def iteration_of(record: Record) -> Iteration:
    lower, upper = (None if np.isnan(bound) else float(bound) for bound in record["bounds"])
    number, phase, seconds = int(record["number"]), str(record["phase"]), float(record["seconds"])
    return Iteration(number, phase, seconds, lower, upper)


class Records:
    """A row is its constraint's name and its number among that constraint's rows in the period. A
    column is a name, a year, a period if it is a budget, and likewise a number."""

    def __init__(self, model: Model) -> None:
        self._model, self._names = model, list(model.places)
        self._ids = {name: number for number, name in enumerate(self._names)}
        self._columns = dict(self._labelled_columns())
        self._periods = {(period.year, period.number): period for period in model.periods}

    def write(self, iteration: Iteration, cuts: Sequence[KeptCut], plan: Floats | None) -> Record:
        points = {id(cut.nearby): cut.nearby for cut in cuts}
        point_numbers = {key: number for number, key in enumerate(points)}
        rows: list[Ints] = [np.empty((0, 2), dtype=np.int32)]
        multipliers = [np.empty(0)]
        for cut in cuts:
            numbers, values = cut.multipliers.sparse()
            rows.append(self._row_labels(cut.period)[numbers])
            multipliers.append(values)
        labels = [(self._ids[name], *rest) for name, *rest in self._columns]
        columns = list(self._columns.values())
        return {
            "number": np.array(iteration.number),
            "phase": np.array(iteration.phase),
            "seconds": np.array(iteration.seconds),
            "bounds": np.array([iteration.lower_bound, iteration.upper_bound], dtype=float),
            "names": np.array(self._names),
            "columns": np.array(labels, dtype=np.int32).reshape(-1, 4),
            "best": np.array([] if plan is None else [plan[columns]]),
            "points": np.array([point[columns] for point in points.values()]),
            "cuts": np.array(
                [
                    (
                        c.period.year,
                        c.period.number,
                        c.on_cost,
                        point_numbers[id(c.nearby)],
                        c.multipliers.count,
                    )
                    for c in cuts
                ],
                dtype=np.int64,
            ).reshape(-1, 5),
            "rows": np.concatenate(rows),
            "multipliers": np.concatenate(multipliers),
        }

    def read(self, record: Record, operators: Operators, earlier: Earlier) -> None:
        """Raises KeyError, IndexError or ValueError for arrays that are not those of `write`."""
        names = record["names"].tolist()
        columns = [self._columns[names[name], *rest] for name, *rest in record["columns"].tolist()]

        def spread(values: Floats, otherwise: float) -> Floats:
            point = np.full(len(self._model.integer), otherwise)
            point[columns] = values
            return point

        points, ids = (
            [spread(x, 0.0) for x in record["points"]],
            np.array([self._ids.get(n, -1) for n in names]),
        )
        stops = np.cumsum(record["cuts"][:, 4])
        parts = (np.split(record[name], stops)[:-1] for name in ("rows", "multipliers"))
        by_period = defaultdict(list)
        for (year, number, *cut, _), rows, values in zip(
            record["cuts"].tolist(), *parts, strict=True
        ):
            by_period[year, number].append((*cut, rows, values))
        for key, cuts in by_period.items():
            period = self._periods[key]
            scaled, labels = ScaledBlock(period, operators.sizes), self._row_labels(period)
            codes = labels[:, 0].astype(np.int64) << 32 | labels[:, 1]
            order = np.argsort(codes)
            for on_cost, point, rows, values in cuts:
                numbers = order[np.searchsorted(codes[order], ids[rows[:, 0]] << 32 | rows[:, 1])]
                nearby = points[point][period.linked] / scaled.linked
                given = scaled_multipliers(scaled, numbers, values)
                if cut := prove(scaled, scaled.limits(nearby, nearby), given, bool(on_cost)):
                    earlier.cuts.append(operators.keep(period, cut, points[point]))
        earlier.iterations.append(iteration_of(record))
        earlier.plan = next((spread(best, np.nan) for best in record["best"]), earlier.plan)

    def _labelled_columns(self) -> Iterator[tuple[tuple[str, int, int, int], int]]:
        seen = set()
        for named in self._model.columns:
            for at, column in enumerate(named.numbers.tolist()):
                if column not in seen:
                    seen.add(column)
                    yield (named.name, named.year, NO_PERIOD, at), column
        for period in self._model.periods:
            counts: Counter[str] = Counter()
            shares = period.further.names[len(period.further.names) - len(period.budgets) :]
            for (name, _), column in zip(shares, period.budgets.tolist(), strict=True):
                yield (name, period.year, period.number, counts[name]), column
                counts[name] += 1

    def _row_labels(self, period: Period) -> Ints:
        labels = np.empty((period.height, 2), dtype=np.int32)
        counts: Counter[str] = Counter()
        for name, span in (*period.pattern.rows.items(), *period.further_rows(shares=True)):
            labels[span.where, 0] = self._ids[name]
            labels[span.where, 1] = counts[name] + np.arange(len(span.positions))
            counts[name] += len(span.positions)
        return labels
