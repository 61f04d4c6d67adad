"""Several runs side by side, as rows for the screen and for a page."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..results.result import Result
from .economics import cost_colours, titled
from .outline import BUILT, COST, EMISSIONS, LINES, PRICE, RETIRED, UNSERVED, Measure, Outline
from .overview import figure_title, gap_text, is_shown, status_text
from .parts import Cell
from .run import TINY
from .scales import Scale
from .technologies import palette

_ANY_STAGE = re.compile(r" in \d+")
Amounts = Mapping[tuple[str, str], float | None]  # of one run, by title and unit


@dataclass(frozen=True)
class Row:
    title: str
    unit: str
    cells: Sequence[Cell]


class Comparison:
    def __init__(self, results: Mapping[str, Result]) -> None:
        self.results = results
        self.names = list(results)
        self.currency = _one_currency(results)
        planned = ((name, one) for name, one in results.items() if one.objective is not None)
        self.runs = {name: Outline.read(one) for name, one in planned}
        runs = self.runs.values()
        self.colours = palette(group for run in runs for group in run.colours)
        self.costs = {name: run.result.costs for name, run in self.runs.items()}
        self.cost_colours = cost_colours(part for costs in self.costs.values() for part in costs)
        # A run with no stages has one with no name, which comes first.
        years = {stage.name: stage.first_year for run in runs for stage in run.horizon.stages}
        self.stages = sorted(years, key=years.__getitem__)

    def blocks(self) -> dict[str, list[Row]]:
        """The rows under each heading. A run with no plan has blank cells."""
        results = self.results.values()
        costs = {part: titled(part) for part in self.cost_colours}
        blocks = {
            "Outcome": [
                Row("Status", "", [Cell(status_text(one)) for one in results]),
                Row("Gap", "", [Cell("" if r.gap is None else gap_text(r.gap)) for r in results]),
                *self._settings(),
                *self._total_cost(),
                *self._rows({name: _headlines(run) for name, run in self.runs.items()}),
            ],
            "Pathway": self._rows({name: _by_stage(run) for name, run in self.runs.items()}),
            "Futures": self._rows({name: _extremes(run) for name, run in self.runs.items()}),
            "Cost": self._parts(self.costs, costs, self.currency),
            "Capacity": self._technologies("capacity", "MW"),
            "Generation": self._technologies("generation", "MWh"),
            "Carriers": self._rows({name: _equipment(run) for name, run in self.runs.items()}),
        }
        return {title: rows for title, rows in blocks.items() if rows}

    def totals(self, what: str, stage: str) -> dict[str, dict[str, float]]:
        """By run and technology, for the runs that have the stage."""
        return {
            name: {
                group: float(by_stage[run.stages.index(stage)]) for group, by_stage in sums.items()
            }
            for name, run in self.runs.items()
            if stage in run.stages and (sums := run.by_technology(what))
        }

    def cautions(self) -> list[str]:
        """Why the costs are not like for like."""
        horizons = [run.horizon for run in self.runs.values()]
        lines = []
        if len({horizon.stages for horizon in horizons}) > 1:
            lines.append("The runs differ in their stages or their discounting.")
        if len({frozenset(horizon.futures) for horizon in horizons}) > 1:
            lines.append(
                "The runs differ in their futures. To judge the plans, run each under the same "
                "futures with solve --fix-plan."
            )
        if len({(h.risk_weight, h.risk_weight and h.risk_level) for h in horizons}) > 1:
            lines.append("The runs weigh risk differently, which the risk premium shows.")
        return lines

    def _settings(self) -> Iterator[Row]:
        def row(title: str, texts: Mapping[str, str]) -> Row:
            return Row(title, "", [Cell(texts.get(name, "")) for name in self.names])

        runs = self.runs.items()
        if staged := [(name, run) for name, run in runs if run.horizon.has_stages]:
            foresight = {
                n: str(run.result.settings.get("foresight") or "perfect") for n, run in staged
            }
            yield row("Foresight", foresight)
        if futures := {name: run.futures for name, run in runs if run.horizon.has_futures}:
            listed = {n: ", ".join(x) if len(x) <= 2 else str(len(x)) for n, x in futures.items()}
            yield row("Futures", listed)

    def _total_cost(self) -> list[Row]:
        runs = self.runs.items()
        rows = self._rows(
            {
                name: {
                    (
                        run.cost_title if run.horizon.has_stages else COST.title,
                        run.currency,
                    ): run.result.objective
                }
                for name, run in runs
            }
        )
        first = next(iter(self.runs), "")
        if base := first and self.runs[first].result.objective:
            changes = {
                name: f"{100 * ((run.result.objective or 0) - base) / abs(base):+z.2f}"
                for name, run in runs
                if name != first and run.stages == self.runs[first].stages
            }
            cells = [Cell(changes.get(name, "")) for name in self.names]
            rows.append(Row(f"Cost against {first}", "%", cells))
        return rows

    def _rows(self, amounts: Mapping[str, Amounts]) -> list[Row]:
        """Rows that differ only in their stage share a unit."""
        keys = dict.fromkeys(key for found in amounts.values() for key in found)
        values = {key: [amounts.get(name, {}).get(key) for name in self.names] for key in keys}
        alike: dict[tuple[str, str], list[float | None]] = {}
        for (title, unit), row in values.items():
            alike.setdefault((_ANY_STAGE.sub("", title), unit), []).extend(row)
        rows = []
        for (title, unit), row in values.items():
            if np.isfinite(np.array(row, float)).any():
                scale = Scale.fitting(np.array(alike[_ANY_STAGE.sub("", title), unit], float), unit)
                rows.append(Row(title, scale.unit, list(map(scale.cell, row))))
        return rows

    def _technologies(self, what: str, unit: str) -> list[Row]:
        by_stage = {stage: self.totals(what, stage) for stage in self.stages}
        sizes = [x for sums in by_stage.values() for one in sums.values() for x in one.values()]
        scale = Scale.fitting(sizes, unit)
        return [
            row
            for group in self.colours
            for stage, sums in by_stage.items()
            for row in self._parts(sums, {group: in_stage(group, stage)}, unit, scale)
        ]

    def _parts(
        self,
        sums: Mapping[str, Mapping[str, float]],
        titles: Mapping[str, str],
        unit: str,
        scale: Scale | None = None,
    ) -> list[Row]:
        """A row for each part that some run has, in one unit."""
        scale = scale or Scale.fitting([x for found in sums.values() for x in found.values()], unit)
        rows = []
        for part, title in titles.items():
            values = [sums[name].get(part, 0) if name in sums else None for name in self.names]
            if any(abs(value or 0) > TINY for value in values):
                rows.append(Row(title, scale.unit, list(map(scale.cell, values))))
        return rows


def in_stage(title: str, stage: str) -> str:
    return f"{title} in {stage}" if stage else title


def _one_currency(results: Mapping[str, Result]) -> str:
    first_run = {result.currency: name for name, result in reversed(list(results.items()))}
    if len(first_run) > 1:
        runs = " and ".join(f"{name} is in {code}" for code, name in sorted(first_run.items()))
        raise InputError(f"{runs}. Compare runs of one currency.")
    return next(iter(first_run))


def _headlines(run: Outline) -> Amounts:
    """Of a pathway, what spans it. Of one stage, its means over the futures."""
    result, found = run.result, dict[tuple[str, str], float | None]()
    yearly = [] if run.horizon.has_stages else [run.formulation]
    formulations = [*yearly, *filter(None, [run.formulation.pathway])]
    for figure in (figure for one in formulations for figure in one.figures.values()):
        value = result.figures.get(figure.name)
        if not figure.over and value is not None and is_shown(figure, value):
            found[figure_title(figure), figure.unit] = value
    for measure in (BUILT, RETIRED, *((LINES, PRICE) if yearly else ())):
        found[measure.title, measure.unit_in(run.currency)] = float(run.means(measure.read).sum())
    if not yearly:
        years = np.array([stage.years for stage in run.horizon.stages])
        found["Emissions of all the years", "t"] = float(years @ run.means(EMISSIONS.read))
    for name, constraint in (item for one in formulations for item in one.constraints.items()):
        if name in result.shadow_prices:
            unit = f"{run.currency}/{constraint.unit}" if constraint.unit else run.currency
            found[f"Price of {titled(name)}", unit] = result.shadow_prices[name]
    return found


def _by_stage(run: Outline) -> Amounts:
    if not run.horizon.has_stages:
        return {}
    measures = [COST, PRICE, EMISSIONS, UNSERVED, BUILT, RETIRED, LINES]
    measures += [_price_of(run, name) for name in run.result.years[0].shadow_prices]
    return {
        (in_stage(measure.title, stage), measure.unit_in(run.currency)): float(mean)
        for measure in measures
        for stage, mean in zip(run.stages, run.means(measure.read), strict=True)
    }


def _equipment(run: Outline) -> Amounts:
    return {
        (in_stage(f"{name}, {kind}", stage), unit): run.in_stage(at)[0].equipment[name, kind, unit]
        for name, kind, unit in run.digests[0].equipment
        for at, stage in enumerate(run.stages)
    }


def _price_of(run: Outline, name: str) -> Measure:
    unit = run.formulation.constraints[name].unit
    return Measure(
        f"Price of {titled(name)}",
        f"{run.currency}/{unit}" if unit else run.currency,
        lambda year: year.shadow_prices.get(name, np.nan),
    )


def _extremes(run: Outline) -> Amounts:
    if len(run.futures) < 2:
        return {}
    costs, title = run.whole_costs(), "Discounted cost" if run.horizon.has_stages else COST.title
    found = {
        (f"{title}, lowest", run.currency): costs.min(),
        (f"{title}, highest", run.currency): costs.max(),
    }
    for measure in (PRICE, EMISSIONS, UNSERVED):
        for stage, values in zip(run.stages, run.grid(measure.read), strict=True):
            found[f"{in_stage(measure.title, stage)}, highest", measure.unit_in(run.currency)] = (
                values.max()
            )
    for one in run.result.adequacy:
        found[f"{in_stage('Hours short', one.stage)}, mean", "h"] = one.mean_hours
    return found
