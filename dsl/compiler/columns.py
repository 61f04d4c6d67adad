"""Numbers the variables and works out their bounds: the master's by year, the others by period."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..data.dataset import Bools, Floats, Ints
from ..data.evaluating.evaluate import Evaluator
from ..data.evaluating.grids import compact
from ..language.formulation import HOUR, Variable
from .instances import Instances, time_axis
from .program import Span
from .vectors import Vectors

ABSENT = -1


def span_of(start: int, positions: Ints, over: Sequence[str], hint: str | None = None) -> Span:
    axis = time_axis(over)
    return Span(start, positions, hint, axis, axis is not None and over[axis] == HOUR)


def is_the_masters(variable: Variable, years: Iterable[Evaluator]) -> bool:
    """A period with whole numbers would give no cut, so the master takes those that are few."""
    if time_axis(variable.over) is None:
        return True
    return HOUR not in variable.over and any(
        (_whole(year, variable) & year.mask(variable)).any() for year in years
    )


def _whole(year: Evaluator, variable: Variable) -> Bools:
    if variable.integer is None:
        return np.broadcast_to(False, year.shape(variable.binders))
    return year.holds(variable.integer, variable.binders)


def _bound(year: Evaluator, variable: Variable, sign: int) -> Floats:
    node, none = variable.upper if sign > 0 else variable.lower, sign * np.inf
    values = np.array(none) if node is None else compact(year.value(node, variable.binders))
    return np.broadcast_to(np.where(np.isnan(values), none, values), year.shape(variable.binders))


class _Numbering:
    def __init__(self) -> None:
        self.count = 0
        self.spans: dict[str, Span] = {}
        self._numbers: dict[str, Ints] = {}

    def numbers(self, name: str, positions: Ints) -> Ints:
        """ABSENT outside the variable's domain."""
        return np.broadcast_to(self._numbers[name][tuple(positions.T)], len(positions))

    def _add(self, variable: Variable, exists: Bools) -> None:
        span = self.spans[variable.name] = span_of(self.count, np.argwhere(exists), variable.over)
        self._numbers[variable.name] = np.full(exists.shape, ABSENT)
        self._numbers[variable.name][exists] = np.arange(span.start, span.stop)
        self.count = span.stop


class MasterColumns(_Numbering):
    def __init__(self, variables: Iterable[Variable], year: Evaluator) -> None:
        super().__init__()
        lower, upper, integer = [np.empty(0)], [np.empty(0)], [np.empty(0, dtype=bool)]
        for variable in variables:
            exists = np.asarray(year.mask(variable))
            self._add(variable, exists)
            lower.append(_bound(year, variable, -1)[exists])
            upper.append(_bound(year, variable, 1)[exists])
            integer.append(_whole(year, variable)[exists])
        self.lower, self.upper, self.integer = map(np.concatenate, (lower, upper, integer))


class PeriodColumns(_Numbering):
    """A column that any of the periods has, all have. Time counts from the period's start."""

    def __init__(self, variables: Iterable[Variable], instances: Instances) -> None:
        super().__init__()
        years = instances.years
        lower: list[Vectors] = []
        upper: list[Vectors] = []
        exists, integer = [], [np.empty(0, dtype=bool)]
        for variable in variables:
            over, shape = variable.over, list(years[0].shape(variable.binders))
            axis = time_axis(over) or 0
            shape[axis] = len(instances.in_time(over[axis]))
            masks = instances.vectors([year.mask(variable) for year in years], over)
            kept = np.flatnonzero(masks.ever_nonzero())
            self._add(variable, masks.ever_nonzero().reshape(shape))
            exists.append(masks.taken(kept))
            for bounds, sign in ((lower, -1), (upper, 1)):
                arrays = [_bound(year, variable, sign) for year in years]
                bounds.append(instances.vectors(arrays, over).taken(kept))
            whole = instances.vectors([_whole(year, variable) for year in years], over)
            integer.append(whole.ever_nonzero()[kept])
        self.lower, self.upper, self.exists = (
            Vectors.joined(parts, len(instances)) for parts in (lower, upper, exists)
        )
        self.integer = np.concatenate(integer)
