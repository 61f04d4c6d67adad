"""A study on screen."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..report.overview import gap_text, status_text
from ..report.scales import Scale, shown
from ..results.display import print_summary
from .outcomes import Exploration, Sweep
from .pages import STOPPED, labels_of


def print_exploration(found: Exploration) -> None:
    ranges = found.ranges
    if ranges.empty:
        print_summary(next(iter(found.results.values())))
    else:
        rows, keys = [], ["least_bound", "least", "best", "most", "most_bound"]
        for name, (_, row) in zip(labels_of(ranges), ranges.iterrows(), strict=True):
            alike = ranges.loc[ranges["unit"] == row["unit"], ["least", "most"]]
            scale = Scale.fitting(alike, row["unit"], 1e6)
            rows.append([name, scale.unit, *(scale.cell(row[key]).text or "-" for key in keys)])
        cost = found.plans["cost"].iloc[0]
        title = f"Plans within {100 * found.slack:g} % of {cost:,.0f} {_money(found)}"
        _print(title, ["", "", "bound", "least", "at least cost", "most", "bound"], rows)
    for line in (*found.notes, *([f"{STOPPED[found.status]}."] if found.status in STOPPED else [])):
        Console(highlight=False).print(Text(line), soft_wrap=True)


def print_sweep(found: Sweep) -> None:
    rows = (
        [
            text,
            status_text(result),
            "-" if result.objective is None else f"{result.objective:,.0f}",
            "-" if result.gap is None else gap_text(result.gap),
            str(result.iterations),
            f"{result.seconds:.1f}",
        ]
        for text, result in found.results.items()
    )
    _print(
        f"Over {found.over}",
        ["value", "", f"cost, {_money(found)}", "gap", "iterations", "seconds"],
        rows,
    )


def _money(found: Exploration | Sweep) -> str:
    return next((shown(result.currency) for result in found.results.values()), "")


def _print(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for at, heading in enumerate(headings):
        table.add_column(heading, justify="left" if at < 2 else "right")
    for row in rows:
        table.add_row(*map(Text, row))
    # A line may run past a narrow screen, but no figure is cut short to fit.
    console = Console(highlight=False)
    console.print(Text(title, "bold"), soft_wrap=True)
    console.width = console.measure(table, options=console.options.update_width(10_000)).maximum
    console.print(table)
