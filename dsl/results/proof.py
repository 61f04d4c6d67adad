"""What a run's stored duals prove of its lower bound, and what they leave open."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..data.dataset import Floats
from ..data.evaluating.evaluate import Evaluator
from ..data.horizon import Year
from ..language.formulation import FUTURE, HOUR, Constraint, Variable
from ..solvers.solution import relative_gap
from .checks import Judge, Violation, check_claims, check_table, relative
from .lagrangian import Lagrangian, check_weights, has_integers
from .layout import Layout
from .pathway import Pathway
from .prices import dollar_weight, price_arrays, shadow_of
from .result import Result, inputs_of, table_name
from .sizes import Sizes
from .terms import terms
from .values import stored_values
from .wording import amount, number


class Proof:
    """Takes the years in order, then the pathway."""

    def __init__(
        self,
        result: Result,
        layout: Layout,
        pathway: Pathway | None,
        weights: Sequence[float],
        tolerance: float,
    ) -> None:
        self._result, self._layout, self._pathway = result, layout, pathway
        self._weights, self._tolerance = weights, tolerance
        self._is_fixed = bool(result.settings.get("fixed_plan"))
        self._obstacle = _obstacle(result, layout)
        self._lagrangian = Lagrangian((result.objective or 0.0) / len(weights))
        self._is_sound = True
        self._has_integers = not self._obstacle and self._reads_integers()
        self._pathway_prices: dict[str, Floats] = {}
        self._export_slopes: dict[str, tuple[Floats, Floats]] = {}
        if pathway and not self._obstacle:
            self._read_pathway(pathway)
        self.bound: float | None = None
        self.text = f"The lower bound was not checked: {self._obstacle}."

    def add_year(
        self, view: Result, year: Year, evaluator: Evaluator, sizes: Sizes
    ) -> Iterator[Violation]:
        if self._obstacle:
            return
        horizon, formulation = self._layout.horizon, evaluator.formulation
        judge, lagrangian = Judge(evaluator, self._tolerance), self._lagrangian
        weight = self._weights[year.stage * len(horizon.futures) + year.future]
        lagrangian.open(evaluator)
        for cost in formulation.costs.values():
            lagrangian.add_cost(evaluator, cost, weight)
        for item in formulation.constraints.values():
            by = self._layout.by(item)
            if year.future and FUTURE not in by:
                continue
            prices = stored_values(view, "shadow_price", item, year.dataset.members)
            if prices is not None:
                scale = dollar_weight(horizon, self._weights, year, by)
                yield from self._flaws(lagrangian.add_rows(judge, sizes, item, prices * scale))
                if weight:
                    yield from self._check_prices(view, evaluator, item, prices)
        if pathway := self._pathway:
            for name, slopes in self._export_slopes.items():
                if not year.future or FUTURE in pathway.by(name):
                    net, gross = (slope[pathway.place(name, year)] for slope in slopes)
                    lagrangian.add_slopes(evaluator, pathway.exports[name], net, gross)
        for variable in formulation.variables.values():
            if not variable.is_planned or year.future == len(horizon.futures) - 1:
                held = self._is_held(variable)
                yield from self._flaws(lagrangian.close(judge, sizes, variable, held))

    def add_pathway(self, evaluator: Evaluator, sizes: Sizes) -> Iterator[Violation]:
        """The slopes of its stand-ins have gone to the years already."""
        if self._obstacle or not self._pathway:
            return
        judge, lagrangian = Judge(evaluator, self._tolerance), self._lagrangian
        lagrangian.open(evaluator)
        for name, prices in self._pathway_prices.items():
            item = evaluator.formulation.constraints[name]
            yield from self._flaws(lagrangian.add_rows(judge, sizes, item, prices))
        for variable in self._pathway.own.values():
            held = self._is_held(variable)
            yield from self._flaws(lagrangian.close(judge, sizes, variable, held))

    def conclude(self) -> Iterator[Violation]:
        result = self._result
        if inputs_of(result).format > 1:
            gap = relative_gap(result.objective, result.lower_bound)
            if gap is not None and gap < 0:
                yield Violation(-gap, "summary.json: the lower bound is above the objective")
            if gap is not None and (miss := abs(gap - (result.gap or 0))):
                yield Violation(miss, f"summary.json: the gap is not that of the bounds, {gap:.6g}")
        if self._obstacle:
            return
        yield from self._flaws(check_weights(self._layout.horizon, self._weights))
        if not (self._is_sound and np.isfinite(self._lagrangian.value)):
            self.text = "The stored duals prove no lower bound."
            if self._has_integers:
                self.text += " With whole numbers, the bound rests on the solver's search."
            return
        self.bound = bound = self._lagrangian.value
        claimed = -np.inf if result.lower_bound is None else result.lower_bound
        excess = float(relative(max(claimed - bound, 0), claimed, result.objective or 0, 1))
        what = "no way of running this plan" if self._is_fixed else "no plan"
        gap = max(relative_gap(result.objective, bound) or 0, 0)
        self.text = (
            f"The stored duals prove that {what} costs less than {number(bound)} "
            f"{result.currency}, a gap of {amount(100 * gap, '%')}."
        )
        if not self._has_integers:
            text = f"the lower bound is {claimed:.12g}, and the duals prove only {bound:.12g}"
            yield Violation(excess, f"summary.json: {text}")
        elif excess > self._tolerance:
            self.text += (
                f" That allows fractions of whole units. The run's own bound of {number(claimed)} "
                f"{result.currency} rests on the solver's search, and was not checked."
            )

    def _flaws(self, violations: Iterable[Violation]) -> Iterator[Violation]:
        """They fail a run only if its bound rests on the duals."""
        for found in violations:
            self._is_sound &= found.relative <= self._tolerance
            if not self._has_integers:
                yield found

    def _check_prices(
        self, view: Result, evaluator: Evaluator, item: Constraint, shadow_prices: Floats
    ) -> Iterator[Violation]:
        if name := table_name(view, "price", item.name):
            kind, values = next(price_arrays(evaluator, item, shadow_of(item, shadow_prices)))
            expected, info = self._layout.table(evaluator, kind, item, values)
            file = name + view.contents[name].suffix
            yield from check_table(file, view.tables[name], expected, info, self._tolerance)
        if not item.over and np.isfinite(shadow_prices):
            true = {item.name: float(shadow_prices)}
            yield from check_claims("shadow price of '{}'", view.shadow_prices, true)

    def _is_held(self, variable: Variable) -> bool:
        is_by_future = self._pathway is not None and self._pathway.future in variable.over
        return self._is_fixed and variable.is_planned and not is_by_future

    def _reads_integers(self) -> bool:
        formulation = self._layout.formulation
        evaluators = [Evaluator(formulation, year.dataset) for year in self._layout.horizon.years]
        evaluators += [self._pathway.evaluator()] if self._pathway else []
        return any(
            has_integers(evaluator, variable)
            for evaluator in evaluators
            for variable in evaluator.formulation.variables.values()
            if not self._is_held(variable)
        )

    def _read_pathway(self, pathway: Pathway) -> None:
        evaluator = pathway.evaluator()
        slopes = {name: (pathway.zeros(name), pathway.zeros(name)) for name in pathway.exports}
        for name, item in pathway.formulation.constraints.items():
            if (prices := pathway.stored(self._result, "shadow_price", item)) is not None:
                prices = np.nan_to_num(prices) * pathway.dollar_weights(item, self._weights)
                self._pathway_prices[name] = prices
                duals = shadow_of(item, prices if item.sense == "==" else np.maximum(prices, 0))
                for term in terms(evaluator, item):
                    if term.variable in slopes:
                        net, gross = slopes[term.variable]
                        term.scatter(-term.coefficients * duals, net)
                        term.scatter(np.abs(term.coefficients * duals), gross)
        self._export_slopes = slopes


def _obstacle(result: Result, layout: Layout) -> str:
    """Why the bound cannot be checked."""
    if inputs_of(result).format == 1:
        return "these results are older than that check"
    if result.settings.get("foresight") == "myopic":
        return "a myopic run proves none for the whole pathway"
    if result.left_out and any(
        HOUR in item.over and layout.has_rows(name) and not table_name(result, "shadow_price", name)
        for name, item in layout.formulation.constraints.items()
    ):
        return "it needs the hourly `shadow_prices`, which --write left out"
    if not any(info.kind == "shadow_price" for info in result.contents.values()):
        return "the run stored no duals"
    return ""
