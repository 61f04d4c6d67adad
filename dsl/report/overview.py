"""What is said of a run as a whole: its headline figures, its warnings and how it was solved."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..language.formulation import HOUR, Figure
from ..results.result import Result
from ..results.wording import NOISE, OUTCOMES
from ..solvers.solution import Status, relative_gap
from .charts import line_chart
from .economics import titled
from .parts import Alert, Cell, Column, Section, Table, Tile
from .run import RESOURCE, Run
from .scales import Scale, scaled

MOST_FIGURE_ROWS = 1000
MARKED = "lines+markers"


def status_text(result: Result) -> str:
    return OUTCOMES[result.status].capitalize()


def gap_text(gap: float | None) -> str:
    return "unknown" if gap is None else f"{100 * max(gap, 0):.2g} %" if gap < 0.1 else f"{gap:.0%}"


def facts(result: Result, counts: Mapping[str, int]) -> list[str]:
    listed = [f"Scenario {result.scenario}"] if result.scenario else []
    listed += [f"{key} = {value}" for key, value in result.overrides.items()]
    listed += [f"{count:,} {name}{'s' * (count != 1)}" for name, count in counts.items()]
    if result.settings.get("foresight") == "myopic":
        listed.append("Myopic")
    listed.append(f"{status_text(result)}, {result.strategy}, {result.seconds:,.1f} s")
    return listed


def provenance(result: Result) -> list[str]:
    return [
        f"Case {Path(result.case).name}, with the families {', '.join(result.families)}.",
        f"Inputs {result.input_hash[:16]}. "
        + ", ".join(f"{name} {version}" for name, version in result.versions.items()),
    ]


def tiles(run: Run) -> list[Tile]:
    result = run.result
    gap = "" if result.gap is None else f"gap {gap_text(result.gap)}"
    listed = [tile("Yearly cost", result.objective or 0, result.currency, gap)]
    built, retired = (run.find(f"{what}_capacity", RESOURCE) for what in ("built", "retired"))
    if built is not None and retired is not None:
        remark = f"{scaled(np.nansum(retired), 'MW')} retired"
        listed.append(tile("Built", np.nansum(built), "MW", remark))
    if run.mean_price is not None:
        listed.append(
            tile("Mean price", run.mean_price, f"{run.currency}/MWh", "weighted by demand")
        )
    for figure in run.formulation.figures.values():
        value = result.figures.get(figure.name)
        if not figure.over and value is not None and is_shown(figure, value):
            listed.append(tile(figure_title(figure), value, figure.unit))
    return listed


def tile(title: str, value: float, unit: str, remark: str = "") -> Tile:
    scale = Scale.fitting(value, unit)
    return Tile(title, scale.number(value), scale.unit, remark)


def figure_title(figure: Figure) -> str:
    return figure.title or titled(figure.name)


def is_shown(figure: Figure, value: float) -> bool:
    return figure.show == "always" or (figure.show == "nonzero" and abs(value) > NOISE)


def alerts(result: Result) -> list[Alert]:
    status, listed = status_text(result), []
    if result.objective is None:
        lines = result.diagnosis or ["The run ended before a plan was found."]
        listed.append(Alert(f"{status}: there is no plan", lines, "grave"))
    elif result.status != Status.OPTIMAL:
        line = f"This is the best plan found. Its gap to the lower bound is {gap_text(result.gap)}."
        listed.append(Alert(status, [line]))
    if result.warnings:
        listed.append(Alert("Warnings", result.warnings))
    if result.notes:
        listed.append(Alert("Notes", result.notes, "plain"))
    return listed


def left_out(unread: Collection[str]) -> list[Alert]:
    if not unread:
        return []
    last = "What needs these is left out of the page."
    return [Alert("Not shown", [*unread, last])]


def figures_section(run: Run) -> Section:
    """The figures that have an index, whichever family declares them."""
    rows = list(_figure_rows(run))
    if not rows:
        return Section("figures", "Figures", [])
    columns = [Column("Figure", is_text=True), Column("Of", is_text=True), Column("Value")]
    more = len(rows) - MOST_FIGURE_ROWS
    remark = f"{more:,} more are in the results' folder figures." if more > 0 else ""
    listing = Table("figure-table", "By member", columns, rows[:MOST_FIGURE_ROWS], remark)
    return Section("figures", "Figures", [listing])


def _figure_rows(run: Run) -> Iterator[list[Cell]]:
    for figure in run.formulation.figures.values():
        if not figure.over or HOUR in figure.over or figure.show == "never":
            continue
        values = run.figure(figure)
        for at in map(tuple, np.argwhere(np.isfinite(values))):
            if is_shown(figure, value := float(values[at])):
                members = (
                    run.dataset.members[base][i] for base, i in zip(figure.over, at, strict=True)
                )
                tone = "warn" if figure.warn and abs(value) > NOISE else ""
                shown = Cell(scaled(value, figure.unit), value, tone)
                yield [Cell(figure_title(figure)), Cell(", ".join(members)), shown]


def convergence_section(result: Result) -> Section:
    history = result.history
    lower = np.array([step.lower_bound for step in history], float)
    upper = np.array([step.upper_bound for step in history], float)
    known = np.concatenate([lower[np.isfinite(lower)][-1:], upper[np.isfinite(upper)][-1:]])
    if not known.size:
        return Section("convergence", "Convergence", [])
    numbers, scale = [step.number for step in history], Scale.fitting(known, result.currency)
    lines = {
        "Best plan": (numbers, upper / scale.factor),
        "Lower bound": (numbers, lower / scale.factor),
    }
    # The first bounds can be a thousand times too wide, and would flatten the rest.
    margin = max(0.25 * np.abs(known).max(), np.ptp(known), 1)
    bounds = np.concatenate([lower, upper])
    near = bounds[(bounds >= known.min() - margin) & (bounds <= known.max() + margin)]
    padding = 0.1 * max(np.ptp(near), 0.01 * margin)
    span = [(near.min() - padding) / scale.factor, (near.max() + padding) / scale.factor]
    charts = [line_chart("bounds", "Bounds", scale.unit, "Iteration", lines, MARKED, range=span)]
    if result.settings.get("foresight") == "myopic":
        remark = "Stages are solved in turn. The axis suits the last; double-click to see them all."
        charts = [replace(charts[0], remark=remark)]

    gaps = np.array([relative_gap(step.upper_bound, step.lower_bound) for step in history], float)
    if (is_open := gaps > 0).any():
        seconds = np.array([step.seconds for step in history])
        line = {"Gap": (seconds[is_open], 100 * gaps[is_open])}
        axis = {"type": "log", "minorloglabels": "complete"}
        charts.append(line_chart("gap", "Gap", "%", "Seconds", line, MARKED, **axis))
    return Section("convergence", "Convergence", charts)
