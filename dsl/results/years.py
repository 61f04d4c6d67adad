"""One year of several, seen as the result of a plain case."""

from dataclasses import replace

import pandas as pd

from ..data.horizon import Horizon
from .inputs import Inputs
from .layout import year_labels
from .result import Result, inputs_of
from .table_files import TableFiles
from .tables import cost_table
from .values import OnDemand

_OF_ALL_YEARS = ("yearly_costs", "adequacy", "mean_adequacy")


def one_year(result: Result, position: int) -> Result:
    """Its tables have no stage or future, and only its rows are read, each time anew."""
    if not result.years:
        return result
    inputs, summary = inputs_of(result), result.years[position]
    year = inputs.horizon.years[position]
    contents = {
        name: replace(info, index=info.index[len(info.by) :], by=())
        for name, info in result.contents.items()
        if not info.pathway and info.kind not in _OF_ALL_YEARS
    }

    def load(name: str) -> pd.DataFrame:
        assert isinstance(result.tables, TableFiles)
        if contents[name].kind == "costs":
            return cost_table(summary.costs, result.currency)[0]
        return result.tables.part(name, year_labels(inputs.horizon, year))

    return replace(
        result,
        objective=summary.cost,
        lower_bound=None,
        gap=None,
        costs=summary.costs,
        shadow_prices=summary.shadow_prices,
        figures=summary.figures,
        warnings=summary.warnings,
        years=(),
        adequacy=(),
        contents=contents,
        tables=OnDemand(contents, load),
        _inputs=Inputs(inputs.formulation, Horizon.of_one_year(year.dataset), (), inputs.format),
    )
