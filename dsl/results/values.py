"""The values of a stored run's variables, read from its tables."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache
from typing import TypeVar

from ..data.dataset import Floats
from ..data.evaluating.evaluate import Evaluator
from ..errors import InputError
from ..language.formulation import HOUR, Indexed
from .frames import to_array
from .result import Result, inputs_of, table_name
from .summary import Kind
from .table_files import TableFiles
from .wording import Members

Value = TypeVar("Value")


class LeftOut(InputError):
    """A table is needed that `--write` did not keep."""


class OnDemand(Mapping[str, Value]):
    """Values that are worked out as they are read."""

    def __init__(self, names: Collection[str], load: Callable[[str], Value]) -> None:
        self._names = names
        self._load = load

    def __getitem__(self, name: str) -> Value:
        if name not in self._names:
            raise KeyError(name)
        return self._load(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def require_plan(result: Result) -> None:
    if result.objective is None:
        raise InputError(f"These results hold no plan: the run's status is {result.status}.")


def stored_values(result: Result, kind: Kind, item: Indexed, members: Members) -> Floats | None:
    """What a table of one year holds for these members, or None if there is no such table."""
    name = table_name(result, kind, item.name)
    if name is None:
        return None
    info = result.contents[name]
    if len(info.index) + info.wide != len(item.over):
        return None
    tables = result.tables
    table = tables.part(name, {}) if isinstance(tables, TableFiles) else tables[name]
    return to_array(name, table, info, item.over, members)


def evaluator_of(result: Result) -> Evaluator:
    """An evaluator of the specs of one year, at the values in its tables."""
    require_plan(result)
    assert not result.years, "take one year of several with `one_year`"
    formulation, dataset = inputs_of(result).formulation, inputs_of(result).dataset

    @cache
    def load(name: str) -> Floats:
        variable = formulation.variables[name]
        values = stored_values(result, "variable", variable, dataset.members)
        if values is not None:
            return values
        if result.left_out and HOUR in variable.over:
            raise LeftOut(
                f"This needs the hourly table '{name}', which --write left out. "
                "Solve again with `variables` among what it keeps."
            )
        raise InputError(f"The results list no table for the variable '{name}'. Solve again.")

    return Evaluator(formulation, dataset, OnDemand(formulation.variables, load))
