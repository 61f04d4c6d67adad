"""The tables that follow from the duals: prices, shadow prices and profits."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..data.dataset import Bools, Floats, Ints
from ..data.evaluating.evaluate import Evaluator
from ..data.horizon import Horizon, Year
from ..language.formulation import FUTURE, Constraint, Cost, Expression
from .frames import Table, tidy
from .summary import Kind, TableInfo
from .tables import RESOURCE
from .terms import Term, scatter, sum_to, terms


def dollar_weight(
    horizon: Horizon, weights: Sequence[float], year: Year, by: tuple[str, ...]
) -> float:
    """What turns a price in a year's own money into a dual of the whole objective.

    A row that all futures share weighs as they do together. A year that counts for nothing, as
    one outside the tail does when only the tail counts, still needs some unit.
    """
    count = len(horizon.futures)
    of_stage = weights[year.stage * count :][:count]
    return (of_stage[year.future] if FUTURE in by else sum(of_stage)) or horizon.weight(year) or 1.0


def shadow_of(constraint: Constraint, rise: Floats) -> Floats:
    """Turns the rise in cost as the right side rises into the fall for more room, and back."""
    return rise if constraint.sense == ">=" else -rise


def price_arrays(
    evaluator: Evaluator, constraint: Constraint, rise: Floats
) -> Iterator[tuple[Kind, Floats]]:
    """For a limit, both kinds of price are what the cost falls by as the limit is eased.

    An equation's shadow price is likewise the fall in cost as its right side rises, whereas its
    `price` is the rise: that of meeting more demand.
    """
    shadow = shadow_of(constraint, rise)
    if price := constraint.price:
        prices = rise if constraint.sense == "==" else shadow
        if price.per is not None:
            per = evaluator.value(price.per, constraint.binders)
            prices = prices / np.where(per == 0, np.nan, per)
        yield "price", tidy(prices)
    yield "shadow_price", tidy(shadow, noise=0)  # the proof of the bound needs every one


class Profits:
    """Pays each resource, at the duals, for its terms in the rows that it shares with others.

    By LP duality, what is left after its costs is the rent on its own limits, such as the
    capacity that it already had. A new plant that meets no such limit breaks even.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._resources = evaluator.dataset.members.get(RESOURCE, ())
        self._earned: dict[str, Floats] = {}

    def pay(self, constraint: Constraint, rise: Floats) -> None:
        if self._resources and (shared := self._shared(constraint)).any():
            self._earn(constraint.name, constraint, shared, rise)

    def pay_through(self, constraint: str, export: Expression, rise: Floats) -> None:
        """Pay for the terms of a value that one of the pathway's constraints reads."""
        self._earn(constraint, export, np.array(True), rise)

    def _earn(self, name: str, item: Constraint | Expression, rows: Bools, rise: Floats) -> None:
        earned = self._by_resource(item, rows, np.where(rows, np.nan_to_num(rise), 0))
        if earned is not None:
            self._earned[f"from_{name}"] = earned + self._earned.get(f"from_{name}", 0)

    def frame(self) -> pd.DataFrame:
        nothing = np.zeros(len(self._resources))
        costs = self._evaluator.formulation.costs.values()
        paid = (self._by_resource(cost, np.array(True), np.ones(())) for cost in costs)
        cost = sum((part for part in paid if part is not None), nothing)
        revenue = sum(self._earned.values(), nothing)
        columns = {"revenue": revenue, "cost": cost, "profit": revenue - cost, **self._earned}
        index = pd.Index(self._resources, name=RESOURCE, dtype="str")
        return pd.DataFrame({name: tidy(x.round(2)) for name, x in columns.items()}, index)

    def _owner(self, term: Term) -> Ints | None:
        over = self._evaluator.formulation.variables[term.variable].over
        return np.asarray(term.keys[over.index(RESOURCE)]) if RESOURCE in over else None

    def _shared(self, item: Constraint) -> Bools:
        """The rows that are not one resource's own."""
        evaluator, shared = self._evaluator, np.array(RESOURCE not in item.over)
        if not shared:
            index = item.binders[item.over.index(RESOURCE)].index
            own = evaluator.scope(item.binders).positions[index]
            for term in terms(evaluator, item):
                owner = self._owner(term)
                if (foreign := np.asarray(owner is None or owner != own)).any():
                    counts = foreign & (term.coefficients != 0)
                    shared = shared | (sum_to(counts, evaluator.shape(item.binders)) > 0)
        return shared

    def _by_resource(
        self, item: Constraint | Expression | Cost, rows: Bools, weights: Floats
    ) -> Floats | None:
        """None if no resource has a term in these rows."""
        evaluator, total = self._evaluator, None
        for term in terms(evaluator, item):
            owner = self._owner(term)
            if owner is not None and (term.coefficients * rows).any():
                total = np.zeros(len(self._resources)) if total is None else total
                values = term.read(evaluator.variables[term.variable])
                scatter(term.coefficients * weights * values, [owner], total)
        return total


def profit_tables(
    frames: Sequence[pd.DataFrame], by: tuple[str, ...], currency: str
) -> Iterator[Table]:
    """The years' profits, with the same columns in each."""
    columns = list(dict.fromkeys(name for frame in frames for name in frame.columns))
    info = TableInfo("profits", "", currency, (RESOURCE,), by=by)
    return ((frame.reindex(columns=columns, fill_value=0.0), info) for frame in frames)
