"""The ends of an exploration, and the tables and files that show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..data.save import csv_text
from ..files import write_file
from ..report.render import write_page
from ..results.frames import distinct
from ..results.result import Result
from ..results.store import REPORT
from .folder import PLANS, RANGES, EndRecord, Record, StudyFolder, folder_names
from .outcomes import Exploration
from .pages import exploration_page
from .quantities import Quantity

BEST = "best"
SIDES = {"least": 1, "most": -1}
_COLUMNS = "name stage unit best least most least_bound most_bound least_plan most_plan".split()  # noqa: SIM905


@dataclass(frozen=True)
class End:
    name: str  # of its folder
    quantity: int
    sign: int  # by which the quantity becomes something to make least


def ends_of(quantities: Sequence[Quantity]) -> list[End]:
    """The low ends first. Their cost is steep, so they mind least that the range is not known."""
    pairs = [(side, at) for side in SIDES for at in range(len(quantities))]
    names = folder_names(f"{side}-{quantities[at].label.replace(' ', '-')}" for side, at in pairs)
    return [End(name, at, SIDES[side]) for name, (side, at) in zip(names, pairs, strict=True)]


def exploration(
    record: Record,
    quantities: Sequence[Quantity],
    slack: float,
    results: Mapping[str, Result],
    folder: Path | None,
) -> Exploration:
    names, costs = list(record.plans), np.array([plan.cost for plan in record.plans.values()])
    values = np.array([plan.values for plan in record.plans.values()])
    values = _rounded(values.reshape(len(names), len(quantities)))
    rows: list[dict[str, Any]] = [
        {"name": one.name, "stage": one.stage, "unit": one.unit, "best": values[0, at]}
        for at, one in enumerate(quantities if names else ())
    ]
    for end in ends_of(quantities) if names else ():
        side, signed = end.name.partition("-")[0], end.sign * values[:, end.quantity]
        own = names.index(end.name) if end.name in names else 0
        at = own if signed[own] == signed.min() else int(signed.argmin())
        bound = record.ends.get(end.name, EndRecord()).bound
        # A bound that lies inside a plan does so by rounding alone, or it has been left out.
        outer = -np.inf if bound is None else min(end.sign * _rounded(bound), signed[at])
        rows[end.quantity] |= {
            side: values[at, end.quantity],
            f"{side}_bound": end.sign * outer + 0.0,
            f"{side}_plan": names[at],
        }
    ranges = pd.DataFrame(rows, columns=_COLUMNS)
    if not any(one.stage for one in quantities):
        ranges = ranges.drop(columns="stage")
    extra = (costs - costs[:1]) / np.maximum(np.abs(costs[:1]), 1)
    plans = {"plan": names, "cost": costs, "extra_cost": extra}
    labels = distinct((one.label for one in quantities), plans)
    return Exploration(
        status=record.status,
        slack=slack,
        ranges=ranges,
        plans=pd.DataFrame(plans | dict(zip(labels, values.T, strict=True))),
        results=results,
        notes=tuple(record.notes),
        folder=folder,
    )


def write_exploration(found: Exploration, folder: StudyFolder) -> None:
    write_table(found.ranges, folder.path / RANGES)
    write_table(found.plans, folder.path / PLANS)
    write_page(exploration_page(found), folder.path / REPORT)
    folder.save()


def write_table(table: pd.DataFrame, file: Path) -> None:
    write_file(file, csv_text({str(name): table[name].tolist() for name in table.columns}))


def _rounded(values: Any) -> Any:
    """To twelve digits and nine decimals, beyond which a solver's numbers are noise."""
    return np.vectorize(lambda x: float(f"{round(x, 9):.12g}") + 0.0, otypes=[float])(values)[()]
