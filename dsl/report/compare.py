"""Several runs side by side: as rows for the screen, and as a page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..data.dataset import Floats
from ..errors import Fault, InputError
from ..results.frames import distinct
from ..results.result import Result, read_result
from ..results.store import SUMMARY
from .charts import Bars, bar_chart
from .economics import cost_colours, duration_chart, duration_curve, titled
from .overview import alerts, figure_title, gap_text, is_shown, left_out, status_text
from .parts import Cell, Chart, Column, Page, Section, Table
from .run import LINE, RESOURCE, TINY, Run
from .scales import Scale
from .technologies import palette

Amounts = Mapping[tuple[str, str], float | None]  # of one run, by title and unit


@dataclass(frozen=True)
class Row:
    title: str
    unit: str
    cells: Sequence[Cell]


def read_runs(folders: Sequence[Path]) -> dict[str, Result]:
    """Results by a short name. A folder of results folders stands for them all."""
    found = [one for folder in folders for one in _results_in(folder)]
    results, faults = [], list[Fault]()
    for folder in found:
        try:
            results.append(read_result(folder))
        except InputError as error:
            faults.extend(error.faults)
    if faults:
        raise InputError(*faults)
    if len(results) < 2:
        raise InputError(
            "There is one run, and nothing to compare it with. Give two folders of results, or "
            "the folder that `solve --all-scenarios` wrote."
        )
    return dict(zip(_names(found), results, strict=True))


def _results_in(folder: Path) -> list[Path]:
    """In the order in which they were solved, since the first scenario is the usual base."""
    if (folder / SUMMARY).exists():
        return [folder]
    found = (file for file in folder.glob(f"[!.]*/{SUMMARY}") if file.is_file())
    inside = sorted(found, key=lambda file: (file.stat().st_mtime_ns, file))
    return [file.parent for file in inside] or [folder]


def _names(folders: Sequence[Path]) -> tuple[str, ...]:
    """The shortest ends of the paths that tell them apart."""
    paths = [folder.resolve().parts[1:] for folder in folders]
    depth = 1
    while len({parts[-depth:] for parts in paths}) < len(set(paths)):
        depth += 1
    return distinct("/".join(parts[-depth:]) for parts in paths)


class Comparison:
    def __init__(self, results: Mapping[str, Result]) -> None:
        self.results = results
        self.names = list(results)
        self.runs = {name: Run(one) for name, one in results.items() if one.objective is not None}
        self.colours = palette(group for run in self.runs.values() for group in run.colours)
        runs = self.runs.items()
        self.costs = {name: run.result.costs for name, run in runs}
        self.cost_colours = cost_colours(part for costs in self.costs.values() for part in costs)
        self.capacity = self._totals(lambda run: run.values("capacity", RESOURCE))
        self.generation = self._totals(lambda run: run.generation)

    def _totals(self, read: Callable[[Run], Floats]) -> dict[str, dict[str, float]]:
        found = {name: run.attempt(read) for name, run in self.runs.items()}
        return {name: self.runs[name].totals(x) for name, x in found.items() if x is not None}

    def blocks(self) -> dict[str, list[Row]]:
        """The rows under each heading. A run with no plan has blank cells."""
        results = self.results.values()
        blocks = {
            "Outcome": [
                Row("Status", "", [Cell(status_text(one)) for one in results]),
                Row("Gap", "", [Cell("" if r.gap is None else gap_text(r.gap)) for r in results]),
                *self._total_cost(),
                *self._rows({name: _headlines(run) for name, run in self.runs.items()}),
            ],
            "Cost": self._parts(
                self.costs, {part: titled(part) for part in self.cost_colours}, "USD"
            ),
            "Capacity": self._parts(self.capacity, {key: key for key in self.colours}, "MW"),
            "Generation": self._parts(self.generation, {key: key for key in self.colours}, "MWh"),
        }
        return {title: rows for title, rows in blocks.items() if rows}

    def page(self) -> Page:
        titles = list(dict.fromkeys(result.title for result in self.results.values()))
        columns = [Column("", is_text=True), Column("Unit", is_text=True), *map(Column, self.names)]
        tables = {
            title: Table(
                f"{title.lower()}-table",
                title,
                columns,
                [[Cell(row.title), Cell(row.unit), *row.cells] for row in rows],
                full=len(self.names) > 4 or title == "Outcome",
                sortable=False,
            )
            for title, rows in self.blocks().items()
        }
        charts = {
            "Cost": self._chart("Cost", "USD", self.costs, self.cost_colours),
            "Capacity": self._chart("Capacity", "MW", self.capacity, self.colours),
            "Generation": self._chart("Generation", "MWh", self.generation, self.colours),
        }
        sections = []
        for title, table in tables.items():
            items: list[Chart | Table] = [replace(table, title="")]
            if title in charts and self.runs:
                items.insert(0, replace(charts[title], full=table.full))
            sections.append(Section(title.lower(), title, items))
        if curves := _system_prices(self.runs):
            chart = duration_chart("Price duration, with zones weighted by demand", curves)
            sections.append(Section("prices", "Prices", [chart]))
        return Page(
            title=titles[0] if len(titles) == 1 else "Comparison",
            facts=[f"{len(self.names)} runs compared"],
            alerts=[
                replace(alert, title=f"{name}: {alert.title}")
                for name, result in self.results.items()
                for alert in alerts(result)
                + left_out(self.runs[name].unread if name in self.runs else {})
                if alert.tone != "plain"
            ],
            sections=sections,
            footer=[f"{name}: {_origin(result)}" for name, result in self.results.items()],
        )

    def _total_cost(self) -> list[Row]:
        costs = {name: run.result.objective for name, run in self.runs.items()}
        rows = self._rows({name: {("Yearly cost", "USD"): cost} for name, cost in costs.items()})
        first, base = next(iter(costs.items()), ("", None))
        if base:
            changes = [
                "" if name == first or cost is None else f"{100 * (cost - base) / abs(base):+z.2f}"
                for name, cost in ((name, costs.get(name)) for name in self.names)
            ]
            rows.append(Row(f"Cost against {first}", "%", list(map(Cell, changes))))
        return rows

    def _rows(self, amounts: Mapping[str, Amounts]) -> list[Row]:
        rows = []
        for key in dict.fromkeys(key for found in amounts.values() for key in found):
            values = [amounts.get(name, {}).get(key) for name in self.names]
            scale = Scale.fitting(np.array(values, float), key[1])
            rows.append(Row(key[0], scale.unit, list(map(scale.cell, values))))
        return rows

    def _parts(
        self, sums: Mapping[str, Mapping[str, float]], titles: Mapping[str, str], unit: str
    ) -> list[Row]:
        """A row for each part that some run has, in one unit."""
        scale = Scale.fitting([size for found in sums.values() for size in found.values()], unit)
        rows = []
        for part, title in titles.items():
            values = [sums[name].get(part, 0) if name in sums else None for name in self.names]
            if any(abs(value or 0) > TINY for value in values):
                rows.append(Row(title, scale.unit, list(map(scale.cell, values))))
        return rows

    def _chart(
        self,
        title: str,
        unit: str,
        sums: Mapping[str, Mapping[str, float]],
        colours: Mapping[str, str],
    ) -> Chart:
        parts = {
            titled(part) if unit == "USD" else part: Bars(
                np.array([found.get(part, 0) for found in sums.values()]), colour
            )
            for part, colour in colours.items()
        }
        return bar_chart(title.lower(), "By run", unit, list(sums), parts)


def _headlines(run: Run) -> Amounts:
    result, formulation = run.result, run.formulation
    found: dict[tuple[str, str], float | None] = {}
    for figure in formulation.figures.values():
        value = result.figures.get(figure.name)
        if not figure.over and value is not None and is_shown(figure, value):
            found[figure_title(figure), figure.unit] = value
    for title, name, over in (
        ("Built", "built_capacity", RESOURCE),
        ("Retired", "retired_capacity", RESOURCE),
        ("Line capacity", "line_capacity", LINE),
    ):
        if (values := run.find(name, over)) is not None and values.size:
            found[title, "MW"] = float(np.nansum(values))
    if run.mean_price is not None:
        found["Mean price", "USD/MWh"] = run.mean_price
    for name, price in result.shadow_prices.items():
        unit = formulation.constraints[name].unit
        found[f"Price of {titled(name)}", f"USD/{unit}" if unit else "USD"] = price
    return found


def _system_prices(runs: Mapping[str, Run]) -> dict[str, Floats]:
    return {
        name: duration_curve(run.system_prices, run.hour_weight)
        for name, run in runs.items()
        if run.system_prices is not None
    }


def _origin(result: Result) -> str:
    parts = [result.title, f"case {Path(result.case).name}"]
    parts += [f"scenario {result.scenario}"] if result.scenario else []
    parts += [f"{key} = {value}" for key, value in result.overrides.items()]
    parts += [f"{result.periods} periods"] if result.periods else []
    return ", ".join([*parts, result.strategy, f"inputs {result.input_hash[:16]}"])
