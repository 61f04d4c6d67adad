"""The parts of the summary on screen that show stages and futures. Each is a heading and rows."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from ..language.formulation import FUTURE, STAGE
from .result import Result, inputs_of, table_name
from .summary import YearSummary
from .tables import CAPACITY, RESOURCE
from .wording import NOISE, amount, number

ROWS = 12  # of a list that could be long
VISIBLE = 0.005  # MW

Block = list[list[str]]


def capacity_by_stage(result: Result) -> Iterator[Block]:
    name = table_name(result, "variable", CAPACITY)
    if name is None or CAPACITY not in (table := result.tables[name]):
        return
    labels = table.index.get_level_values(RESOURCE).to_numpy()
    if "technology" in table:
        labels = np.where(table["technology"] == "", labels, table["technology"])
    stages = list(_stages(result))
    for title, column in (("Capacity", CAPACITY), ("Built", "built"), ("Retired", "retired")):
        sums = table[column].groupby([labels, table.index.get_level_values(STAGE)]).sum()
        sizes = sums.unstack(fill_value=0).reindex(columns=stages, fill_value=0)
        peaks = sizes.max(axis=1).sort_values(ascending=False, kind="stable")
        sizes = sizes.loc[peaks[peaks > VISIBLE].index]
        rows = list(sizes.iloc[:ROWS].iterrows())
        rows += [("all others", sizes.iloc[ROWS:].sum())] * (len(sizes) > ROWS)
        rows += [("total", sizes.sum())] * (len(sizes) > 1)
        yield [
            [f"{title}, MW", *stages],
            *([str(label), *(number(round(x, 2)) for x in row)] for label, row in rows),
        ]


def figures_by_stage(result: Result) -> Block:
    """The years' costs, and the figures and shadow prices that have no index."""
    horizon, stages = inputs_of(result).horizon, _stages(result)

    def means(values: Mapping[tuple[str, str], float | None]) -> list[float]:
        return [
            sum(year.probability * _or_nan(values[year.stage, year.future]) for year in years)
            for years in stages.values()
        ]

    years = {(year.stage, year.future): year for year in result.years}
    rows: list[tuple[str, list[float]]] = []
    if horizon.has_stages:
        rows += [
            (f"Cost, {result.currency} a year", means({key: x.cost for key, x in years.items()})),
            (
                f"Cost, {result.currency} discounted",
                means({key: x.cost * x.worth for key, x in years.items()}),
            ),
        ]
    for name, figure in inputs_of(result).formulation.figures.items():
        if figure.show != "never" and not figure.warn and not figure.over:
            values = means({key: year.figures.get(name) for key, year in years.items()})
            if (np.abs(values) >= (NOISE if figure.show == "nonzero" else 0)).any():
                rows.append((", ".join(filter(None, (figure.title or name, figure.unit))), values))
    for name in dict.fromkeys(name for year in result.years for name in year.shadow_prices):
        values = means({key: year.shadow_prices.get(name, 0.0) for key, year in years.items()})
        rows.append((f"Shadow price of {name}", values))
    title = "Mean of the futures" if len(horizon.futures) > 1 else "Figures"
    return [[title, *stages], *([label, *(amount(x, "") for x in row)] for label, row in rows)]


def adequacy(result: Result) -> Iterator[Block]:
    """For each stage that leaves demand unserved: the futures and zones where most is."""
    for entry in result.adequacy:
        where = f" in {entry.stage}" if entry.stage else ""
        heading = [f"Unserved{where}", "MWh a year", "hours a year"]
        if entry.worst_future is None:
            continue
        by_future, by_zone = (
            _of_stage(result.tables[table_name(result, kind, "") or ""], entry.stage)
            for kind in ("adequacy", "mean_adequacy")
        )
        rows = [("mean of the futures", entry.mean_energy, entry.mean_hours)]
        rows += _zones(by_zone)
        rows.append((f"worst future, {entry.worst_future}", entry.worst_energy, entry.worst_hours))
        rows += _zones(pd.DataFrame(by_future.xs(entry.worst_future, level=FUTURE)))
        yield [
            heading,
            *([label, amount(energy, ""), amount(hours, "")] for label, energy, hours in rows),
            [
                f"  its worst period, {entry.worst_period}",
                amount(entry.worst_period_energy, ""),
                "",
            ],
        ]


def _of_stage(table: pd.DataFrame, stage: str) -> pd.DataFrame:
    return pd.DataFrame(table.xs(stage, level=STAGE)) if stage else table


def _zones(table: pd.DataFrame) -> list[tuple[str, float, float]]:
    short = table[table["energy"] >= NOISE].nlargest(ROWS // 2, "energy")
    return [(f"  zone {zone}", row["energy"], row["hours"]) for zone, row in short.iterrows()]


def _stages(result: Result) -> dict[str, Sequence[YearSummary]]:
    names = dict.fromkeys(year.stage for year in result.years)
    return {name: [year for year in result.years if year.stage == name] for name in names}


def _or_nan(value: float | None) -> float:
    return np.nan if value is None else value
