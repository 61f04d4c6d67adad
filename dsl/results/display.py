"""The short summary on screen."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from ..data.dataset import Floats
from ..language.formulation import Figure
from .display_years import ROWS, VISIBLE, Block, adequacy, capacity_by_stage, figures_by_stage
from .frames import VALUE
from .pathway import Pathway
from .result import Result, inputs_of, table_name
from .tables import CAPACITY
from .values import stored_values
from .wording import OUTCOMES, Members, amount, figure_text, number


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
        for heading, *rows in _blocks(result):
            if rows:
                first, *others = _aligned([heading, *([f"  {row[0]}", *row[1:]] for row in rows)])
                yield from [("", ""), (first, "bold"), *((line, "") for line in others)]
    notes = [*result.notes, *_disagreement(result)]
    if result.warnings or notes:
        yield "", ""
    yield from ((f"Warning: {warning}", "yellow") for warning in result.warnings)
    yield from ((f"Note: {note}", "") for note in notes)


def _disagreement(result: Result) -> Iterator[str]:
    """The prices prove the lower bound, so the gap is what the dispatch forgoes at them."""
    cost, bound = result.objective, result.lower_bound
    has_prices = any(info.kind == "price" for info in result.contents.values())
    if has_prices and cost is not None and bound is not None and cost - bound > 1e-6 * abs(cost):
        yield (
            f"Prices and dispatch disagree by the gap, {amount(cost - bound, result.currency)} in "
            "all. A smaller --gap brings them closer."
        )


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Names to the left and numbers to the right."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        pads = [" " * (width - cell_len(cell)) for width, cell in zip(widths, row, strict=True)]
        cells = [pad + cell for pad, cell in zip(pads[1:], row[1:], strict=True)]
        yield "  ".join([row[0] + pads[0], *cells]).rstrip()


def _blocks(result: Result) -> Iterator[Block]:
    horizon = inputs_of(result).horizon
    parts = [*result.costs.items(), ("total", result.objective)]
    title = "Mean cost" if len(horizon.futures) > 1 else "Cost"
    unit = result.currency + (", discounted" if horizon.has_stages else " a year")
    yield [[title, unit], *([name, amount(value, "")] for name, value in parts)]
    yield from capacity_by_stage(result) if horizon.has_stages else [_changes(result)]
    if result.years:
        yield figures_by_stage(result)
    yield [["Over all years" if result.years else "Figures", ""], *_figures(result)]
    yield from adequacy(result)


def _changes(result: Result) -> Block:
    """What is built and retired: by resource if that is a short list, else by technology."""
    heading = ["Capacity, MW", "existing", "built", "retired", "planned"]
    name = table_name(result, "variable", CAPACITY)
    if name is None or CAPACITY not in result.tables[name]:
        return [heading]
    table = result.tables[name]
    sizes = table[["existing", "built", "retired", CAPACITY]]

    def changed(rows: pd.DataFrame) -> pd.DataFrame:
        change = rows["built"] + rows["retired"]
        return rows.loc[change[change > VISIBLE].sort_values(ascending=False, kind="stable").index]

    shown = changed(sizes)
    if len(shown) > ROWS and "technology" in table:
        labels = np.where(table["technology"] == "", table.index, table["technology"])
        shown = changed(sizes.groupby(labels).sum())
    rows = list(shown.iloc[:ROWS].iterrows())
    rest = sizes.sum() - shown.iloc[:ROWS].sum()
    if rows and (rest > VISIBLE).any():
        rows.append(("all others", rest))
    rows.append(("total", sizes.sum()))
    return [heading, *([str(label), *(number(round(x, 2)) for x in row)] for label, row in rows)]


def _figures(result: Result) -> Iterator[list[str]]:
    """Those of a plain case's year, and those that span the years."""
    inputs = inputs_of(result)
    found: list[tuple[Figure, Floats | None, Members]] = []
    if not result.years:
        members = inputs.dataset.members
        for figure in filter(_is_shown, inputs.formulation.figures.values()):
            found.append((figure, stored_values(result, "figure", figure, members), members))
    if pathway := Pathway.of(inputs.formulation, inputs.horizon):
        for figure in filter(_is_shown, pathway.formulation.figures.values()):
            values = pathway.stored(result, "figure", figure)
            found.append((figure, values, pathway.dataset.members))
    for figure, values, members in found:
        nonzero = figure.show == "nonzero"
        if values is not None and (text := figure_text(figure, values, members, nonzero)):
            yield [figure.title or figure.name, text]
    for name, price in result.shadow_prices.items():
        if not any(name in year.shadow_prices for year in result.years):
            yield [f"Shadow price of {name}", amount(price, "")]
    for name, info in result.contents.items():
        if info.kind == "price" and len(info.index) == 1 and not (info.is_hourly or info.by):
            prices = result.tables[name][VALUE].iloc[:ROWS].items()
            yield from ([f"Price of {info.of}, {key}", amount(x, "")] for key, x in prices)


def _is_shown(figure: Figure) -> bool:
    return figure.show != "never" and not figure.warn
