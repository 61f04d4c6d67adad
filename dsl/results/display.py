"""The short summary on screen."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from ..language.formulation import HOUR
from .frames import VALUE, to_array
from .result import Result, inputs_of, table_name
from .tables import CAPACITY
from .wording import OUTCOMES, amount, figure_text, number

_ROWS = 12  # of the list of what is built and retired
_VISIBLE = 0.005  # MW


def print_summary(result: Result) -> None:
    """Print to stdout, in colour only on a terminal."""
    console = Console(soft_wrap=True, highlight=False)
    encoding = console.encoding
    for text, style in _lines(result):
        shown = "".join(letter if letter.isprintable() else " " for letter in text)
        console.print(Text(shown.encode(encoding, "replace").decode(encoding), style))


def _lines(result: Result) -> Iterator[tuple[str, str]]:
    scenario = f" ({result.scenario})" if result.scenario else ""
    facts = [result.strategy, f"{number(round(result.seconds, 1))} s"]
    if result.gap is not None:
        facts.append(f"gap {amount(100 * result.gap, '%')}")
    outcome = OUTCOMES[result.status]
    yield f"{result.title}{scenario}: {outcome} ({', '.join(facts)})", "bold"
    if result.objective is None:
        for line in result.diagnosis or ["No plan had been found, so there are no tables."]:
            yield line, ""
    else:
        for heading, *rows in (_costs(result), _changes(result), _figures(result)):
            if rows:
                first, *others = _aligned([heading, *([f"  {row[0]}", *row[1:]] for row in rows)])
                yield from [("", ""), (first, "bold"), *((line, "") for line in others)]
    if result.warnings or result.notes:
        yield "", ""
    yield from ((f"Warning: {warning}", "yellow") for warning in result.warnings)
    yield from ((f"Note: {note}", "") for note in result.notes)


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Names to the left and numbers to the right."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        pads = [" " * (width - cell_len(cell)) for width, cell in zip(widths, row, strict=True)]
        cells = [pad + cell for pad, cell in zip(pads[1:], row[1:], strict=True)]
        yield "  ".join([row[0] + pads[0], *cells]).rstrip()


def _costs(result: Result) -> list[list[str]]:
    parts = [*result.costs.items(), ("total", result.objective)]
    return [["Cost", "USD a year"], *([name, amount(value, "")] for name, value in parts)]


def _changes(result: Result) -> list[list[str]]:
    """What is built and retired: by resource if that is a short list, else by technology."""
    heading = ["Capacity, MW", "existing", "built", "retired", "planned"]
    name = table_name(result, "variable", CAPACITY)
    if name is None or CAPACITY not in result.tables[name]:
        return [heading]
    table = result.tables[name]
    sizes = table[["existing", "built", "retired", CAPACITY]]

    def changed(rows: pd.DataFrame) -> pd.DataFrame:
        change = rows["built"] + rows["retired"]
        return rows.loc[change[change > _VISIBLE].sort_values(ascending=False, kind="stable").index]

    shown = changed(sizes)
    if len(shown) > _ROWS and "technology" in table:
        labels = np.where(table["technology"] == "", table.index, table["technology"])
        shown = changed(sizes.groupby(labels).sum())
    rows = list(shown.iloc[:_ROWS].iterrows())
    rest = sizes.sum() - shown.iloc[:_ROWS].sum()
    if rows and (rest > _VISIBLE).any():
        rows.append(("all others", rest))
    rows.append(("total", sizes.sum()))
    return [heading, *([str(label), *(number(round(x, 2)) for x in row)] for label, row in rows)]


def _figures(result: Result) -> list[list[str]]:
    inputs = inputs_of(result)
    formulation, members = inputs.formulation, inputs.dataset.members
    rows = [["Figures", ""]]
    for figure in formulation.figures.values():
        name = table_name(result, "figure", figure.name)
        if name and figure.show != "never" and not figure.warn:
            values = to_array(
                name, result.tables[name], result.contents[name], figure.over, members
            )
            if text := figure_text(figure, values, members, nonzero=figure.show == "nonzero"):
                rows.append([figure.title or figure.name, text])
    rows += [[f"Shadow price of {name}", amount(x, "")] for name, x in result.shadow_prices.items()]
    for name, info in result.contents.items():
        if info.kind == "price" and len(info.index) == 1 and info.index != (HOUR,):
            prices = result.tables[name][VALUE].iloc[:_ROWS].items()
            rows += [[f"Price of {info.of}, {key}", amount(x, "")] for key, x in prices]
    return rows
