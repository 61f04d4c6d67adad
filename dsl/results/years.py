"""One year of several, seen as the result of a plain case."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from ..data.horizon import Horizon
from .inputs import Inputs
from .layout import year_labels
from .result import Result, inputs_of
from .summary import TableInfo
from .table_files import TableFiles
from .tables import cost_table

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
    assert isinstance(result.tables, TableFiles)
    labels = year_labels(inputs.horizon, year)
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
        tables=_YearTables(result.tables, contents, labels, summary.costs),
        _inputs=Inputs(inputs.formulation, Horizon.of_one_year(year.dataset), (), inputs.format),
    )


class _YearTables(Mapping[str, pd.DataFrame]):
    def __init__(
        self,
        files: TableFiles,
        contents: Mapping[str, TableInfo],
        labels: Mapping[str, str],
        costs: Mapping[str, float],
    ) -> None:
        self._files = files
        self._contents = contents
        self._labels = labels
        self._costs = costs

    def __getitem__(self, name: str) -> pd.DataFrame:
        if self._contents[name].kind == "costs":
            return cost_table(self._costs)[0]
        return self._files.part(name, self._labels)

    def __contains__(self, name: object) -> bool:
        return name in self._contents

    def __iter__(self) -> Iterator[str]:
        return iter(self._contents)

    def __len__(self) -> int:
        return len(self._contents)
