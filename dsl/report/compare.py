"""The runs to compare, and the page that sets them side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..data.dataset import Floats
from ..errors import Fault, InputError
from ..results.frames import distinct
from ..results.result import Result, read_result
from ..results.store import SUMMARY
from .charts import Bars, bar_chart
from .columns import dot_chart
from .comparison import Comparison, in_stage
from .economics import duration_chart, titled
from .outline import COST, EMISSIONS, PRICE, UNSERVED
from .overview import alerts, left_out
from .parts import Alert, Cell, Chart, Column, Page, Section, Table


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


def comparison_page(comparison: Comparison) -> Page:
    results, names = comparison.results, comparison.names
    columns = [Column("", is_text=True), Column("Unit", is_text=True), *map(Column, names)]
    sections = []
    for title, rows in comparison.blocks().items():
        charts = list(_charts(comparison, title)) if comparison.runs else []
        full = len(names) > 4 or len(charts) % 2 == 0
        cells = [[Cell(row.title), Cell(row.unit), *row.cells] for row in rows]
        table = Table(f"{title.lower()}-table", "", columns, cells, full=full, sortable=False)
        sections.append(Section(title.lower(), title, [*charts, table]))
    if charts := list(_price_curves(comparison)):
        sections.append(Section("prices", "Prices", charts))
    titles = list(dict.fromkeys(result.title for result in results.values()))
    return Page(
        title=titles[0] if len(titles) == 1 else "Comparison",
        facts=[f"{len(names)} runs compared"],
        alerts=list(_alerts(comparison)),
        sections=sections,
        footer=[f"{name}: {_origin(result)}" for name, result in results.items()],
    )


def _alerts(comparison: Comparison) -> Iterator[Alert]:
    if cautions := comparison.cautions():
        yield Alert("The costs are not like for like", cautions)
    for name, result in comparison.results.items():
        unread = comparison.runs[name].unread if name in comparison.runs else {}
        for alert in alerts(result) + left_out(unread):
            if alert.tone != "plain":
                yield replace(alert, title=f"{name}: {alert.title}")


def _charts(comparison: Comparison, block: str) -> Iterator[Chart]:
    match block:
        case "Pathway":
            yield from _over_stages(comparison)
        case "Futures":
            yield from _over_futures(comparison)
        case "Cost":
            colours = {titled(part): colour for part, colour in comparison.cost_colours.items()}
            costs = {
                name: {titled(part): cost for part, cost in parts.items()}
                for name, parts in comparison.costs.items()
            }
            yield _stacked("cost", "By run", comparison.currency, costs, colours)
        case "Capacity":
            yield _technologies(comparison, "capacity", "By run", "MW")
            for what in ("built", "retired") if any(comparison.stages) else ():
                chart = _technologies(comparison, what, what.capitalize(), "MW")
                yield from [chart] if chart.figure and len(chart.figure["data"]) > 1 else []
        case "Generation":
            yield _technologies(comparison, "generation", "By run", "MWh")


def _technologies(comparison: Comparison, what: str, title: str, unit: str) -> Chart:
    sums = {
        f"{stage}  {name}".strip(): totals
        for stage in comparison.stages
        for name, totals in comparison.totals(what, stage).items()
    }
    return _stacked(what, title, unit, sums, comparison.colours)


def _stacked(
    name: str,
    title: str,
    unit: str,
    sums: Mapping[str, Mapping[str, float]],
    colours: Mapping[str, str],
) -> Chart:
    parts = {
        part: Bars(np.array([found.get(part, 0) for found in sums.values()]), colour)
        for part, colour in colours.items()
    }
    return bar_chart(name, title, unit, list(sums), parts)


def _over_stages(comparison: Comparison) -> Iterator[Chart]:
    stages = list(filter(None, comparison.stages))
    measures = {"cost": COST, "price": PRICE, "emissions": EMISSIONS, "unserved": UNSERVED}
    for name, measure in measures.items():
        series = {
            key: _placed(stages, run.stages, run.means(measure.read))
            for key, run in comparison.runs.items()
        }
        if np.nan_to_num(list(series.values())).any():
            unit = measure.unit_in(comparison.currency)
            yield dot_chart(f"stage-{name}", measure.title, unit, stages, series, joined=True)


def _over_futures(comparison: Comparison) -> Iterator[Chart]:
    runs = comparison.runs.items()
    futures = list(dict.fromkeys(name for _, run in runs for name in run.futures if name))
    costs = {key: _placed(futures, run.futures, run.whole_costs()) for key, run in runs}
    has_stages = any(comparison.stages)
    yield dot_chart(
        "future-cost",
        "Discounted cost" if has_stages else COST.title,
        comparison.currency,
        futures,
        costs,
    )
    lost = {
        key: _placed(futures, run.futures, run.grid(UNSERVED.read).max(axis=0)) for key, run in runs
    }
    if np.nan_to_num(list(lost.values())).any():
        title = UNSERVED.title + ", in the worst stage" * has_stages
        yield dot_chart("future-unserved", title, UNSERVED.unit, futures, lost)


def _placed(places: Sequence[str], names: Sequence[str], values: Floats) -> Floats:
    found = dict(zip(names, values, strict=True))
    return np.array([found.get(place, np.nan) for place in places])


def _price_curves(comparison: Comparison) -> Iterator[Chart]:
    for stage in comparison.stages:
        curves = {
            name: curve
            for name, run in comparison.runs.items()
            if stage in run.stages
            and (curve := run.price_curve(run.stages.index(stage))) is not None
        }
        if curves:
            title = f"{in_stage('Price duration', stage)}, with zones weighted by demand"
            chart = duration_chart(title, curves, comparison.currency)
            yield replace(chart, name=f"{chart.name}-{stage}".rstrip("-"))


def _origin(result: Result) -> str:
    parts = [result.title, f"case {Path(result.case).name}"]
    parts += [f"scenario {result.scenario}"] if result.scenario else []
    parts += [f"{key} = {value}" for key, value in result.overrides.items()]
    parts += [f"{result.periods} periods"] if result.periods else []
    return ", ".join([*parts, result.strategy, f"inputs {result.input_hash[:16]}"])
