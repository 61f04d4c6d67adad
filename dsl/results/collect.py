"""Turns what a solver decided into a result, one year at a time."""

import platform
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.metadata import version
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..data.case import LoadedCase
from ..data.dataset import Floats
from ..data.decisions import Decisions
from ..data.evaluating.evaluate import Evaluator
from ..data.horizon import Year
from ..language.formulation import FUTURE
from ..solvers.solution import Solution, relative_gap
from .frames import Table, tidy
from .inputs import Inputs
from .layout import Layout, year_labels
from .pathway import Pathway
from .prices import Profits, dollar_weight, price_arrays, profit_tables
from .result import Result
from .selection import NONE, Selection, left_out
from .spool import Spool
from .summary import YearSummary
from .tables import RESOURCE, cost_table, figure_values, plan_tables
from .totals import Facts, adequacy, mean_figures, mean_prices, total_costs, total_tables
from .wording import figure_text, year_name

_LIBRARIES = ("gtepdsl", "highspy", "pyomo", "numpy", "scipy")


def collect(
    case: LoadedCase,
    solution: Solution,
    decisions: Decisions | None,
    seconds: float,
    settings: Mapping[str, Any],
    diagnosis: Sequence[str] = (),
    write: Selection = None,
) -> Result:
    """`decisions` is None where there is no plan. `write` names the hourly tables to keep."""
    result = Result(
        status=solution.status,
        objective=None,
        lower_bound=solution.lower_bound,
        gap=None,
        strategy=str(solution.strategy),
        iterations=solution.iterations,
        seconds=seconds,
        currency=case.formulation.currency,
        notes=solution.notes,
        notices=tuple(map(str, case.notices)),
        diagnosis=tuple(diagnosis),
        title=case.title,
        case=str(case.folder.resolve()),
        scenario=case.scenario,
        overrides=dict(case.overrides),
        periods=case.periods,
        families=tuple(name for name, family in case.formulation.families.items() if family.on),
        settings=dict(settings),
        input_hash=case.input_hash,
        versions={name: version(name) for name in _LIBRARIES}
        | {"python": platform.python_version()},
        history=solution.history,
        tables={},
    )
    if decisions is None:
        return result
    gap = relative_gap(solution.objective, solution.lower_bound)
    result = replace(result, objective=solution.objective, gap=gap)
    spool = Spool(case.formulation, parquet=len(case.horizon.futures) > 1)
    try:
        return _Collector(case, decisions, spool, write).fill(result)
    except OSError as error:  # the other tables need no disk, and the plan must not be lost
        spool.abandon()
        note = (
            f"The hourly tables were left out, since no temporary folder took them: "
            f"{error.strerror or error}. For them, set TMPDIR to another folder and use --fix-plan."
        )
    spool = Spool(case.formulation, parquet=False)
    return _Collector(case, decisions, spool, NONE).fill(
        replace(result, notes=(*result.notes, note))
    )


class _Collector:
    def __init__(
        self, case: LoadedCase, decisions: Decisions, spool: Spool, write: Selection
    ) -> None:
        self.formulation, self.horizon = formulation, horizon = case.formulation, case.horizon
        self.decisions = decisions
        self.spool = spool
        self.layout = Layout(formulation, horizon)
        self.pathway = Pathway.of(formulation, horizon)
        self.unwanted = left_out(formulation, write)
        self.weights = [
            float(decisions.weight(at) if decisions.has_duals else horizon.weight(year))
            for at, year in enumerate(horizon.years)
        ]
        self.charges = list(self._charges())
        self.left_out: dict[str, None] = {}
        self.plans: list[dict[str, Floats]] = []
        self.profits: list[pd.DataFrame] = []
        self.stage_prices: dict[str, Floats] = {}  # of the rows that a stage's futures share
        self.facts: list[Facts] = []
        self.years: list[YearSummary] = []
        self.warnings: dict[str, list[tuple[float, str, Year]]] = {}

    def fill(self, result: Result) -> Result:
        horizon, spool, currency = self.horizon, self.spool, result.currency
        for position, year in enumerate(horizon.years):
            self._add_year(position, year)
        for year, table in zip(
            horizon.years, profit_tables(self.profits, self.layout.keys, currency), strict=False
        ):
            spool.add(*table, year_labels(horizon, year))
        warnings = list(self._worst_warnings())
        spanning = self._add_pathway(warnings)
        costs = total_costs(horizon, self.facts)
        spool.add(*cost_table(costs, currency), {})
        for part in total_tables(horizon, self.facts, currency):
            spool.add(*part)
        contents, tables = spool.finish()
        return replace(
            result,
            costs=costs,
            shadow_prices=mean_prices(self.facts, self.weights) | spanning.shadow_prices,
            figures=mean_figures(horizon, self.facts) | spanning.figures,
            warnings=tuple(warnings),
            years=tuple(self.years) if self.layout.keys else (),
            adequacy=tuple(adequacy(horizon, self.facts)),
            left_out=tuple(self.left_out),
            contents=contents,
            tables=tables,
            _inputs=Inputs(self.formulation, horizon, self.plans),
        )

    def _add_year(self, position: int, year: Year) -> None:
        formulation, facts = self.formulation, Facts()
        variables = {name: tidy(x) for name, x in self.decisions.variables(position).items()}
        if not year.future:
            planned = (x.name for x in formulation.variables.values() if x.is_planned)
            self.plans.append({name: variables[name] for name in planned})
        evaluator = Evaluator(formulation, year.dataset, variables)
        tables: Iterable[Table] = plan_tables(evaluator, self.layout)
        if self.decisions.has_duals:
            tables = chain(tables, self._price_tables(evaluator, position, year))
        for frame, info in facts.noting(tables):
            if name := self.unwanted.get((info.kind, info.of)):
                self.left_out[name] = None
            elif FUTURE in info.by or not year.future:
                self.spool.add(frame, info, year_labels(self.horizon, year))
        warnings = list(_warnings(evaluator))
        for name, size, text in warnings:
            self.warnings.setdefault(name, []).append((size, text, year))
        texts = (_with_doc(evaluator, name, text) for name, _, text in warnings)
        self.facts.append(facts)
        self.years.append(facts.summary(self.horizon, year, self.weights[position], texts))

    def _price_tables(self, evaluator: Evaluator, position: int, year: Year) -> Iterator[Table]:
        duals, profits = self.decisions.duals(position), Profits(evaluator)
        for name, constraint in self.formulation.constraints.items():
            by = self.layout.by(constraint)
            if FUTURE in by or not year.future:
                rise = duals[name] / dollar_weight(self.horizon, self.weights, year, by)
                if FUTURE in self.layout.keys and FUTURE not in by:
                    self.stage_prices[name] = rise
            else:
                rise = self.stage_prices[name]
            for kind, values in price_arrays(evaluator, constraint, rise):
                if kind == "price" and FUTURE in by and not self.weights[position]:
                    values = values * np.nan  # nothing is at stake, so nothing has a price
                if kind == "price" or self.layout.has_rows(name):
                    yield self.layout.table(evaluator, kind, constraint, values)
            profits.pay(constraint, rise)
        if RESOURCE in year.dataset.members:
            weight = dollar_weight(self.horizon, self.weights, year, (FUTURE,))
            for name, export, duals_of_export in self.charges:
                rise = duals_of_export[..., year.stage, year.future] / weight
                profits.pay_through(name, self.formulation.exports[export], rise)
            self.profits.append(profits.frame())

    def _charges(self) -> Iterator[tuple[str, str, Floats]]:
        """What the pathway's shared rows, such as a CO2 budget, pay for the years' operation."""
        if (pathway := self.pathway) and self.decisions.has_duals:
            for name, duals in self.decisions.pathway_duals().items():
                constraint = pathway.formulation.constraints.get(name)
                if constraint and RESOURCE not in constraint.over:
                    for export, weights in pathway.gradient(constraint, duals).items():
                        if FUTURE in pathway.by(export):
                            yield name, export, weights

    def _add_pathway(self, warnings: list[str]) -> Facts:
        facts, pathway = Facts(), self.pathway
        if pathway:
            variables = {name: tidy(x) for name, x in self.decisions.pathway_variables().items()}
            self.plans.append({name: variables[name] for name in pathway.own})
            evaluator = pathway.evaluator(variables)
            tables = list(pathway.tables(evaluator))
            if self.decisions.has_duals:
                duals = self.decisions.pathway_duals()
                tables += pathway.price_tables(evaluator, duals, self.weights)
            for frame, info in facts.noting(tables):
                self.spool.add(frame, info, {})
            warnings += (_with_doc(evaluator, name, text) for name, _, text in _warnings(evaluator))
        return facts

    def _worst_warnings(self) -> Iterator[str]:
        """One line for each figure, however many years it warns of."""
        for name, found in self.warnings.items():
            _, text, year = max(found, key=lambda entry: entry[0])
            if where := year_name(*year_labels(self.horizon, year).values()):
                others = len(found) - 1
                more = f", and at most that in {others} more" if others else ""
                text += f" ({where}{more})"
            yield f"{text}. {self.formulation.figures[name].doc}".strip()


def _warnings(evaluator: Evaluator) -> Iterator[tuple[str, float, str]]:
    """Each figure that deserves attention, with its size and in words."""
    for name, figure in evaluator.formulation.figures.items():
        if figure.warn:
            values = figure_values(evaluator, figure)
            if text := figure_text(figure, values, evaluator.dataset.members, nonzero=True):
                yield name, float(np.nanmax(np.abs(values))), f"{figure.title or name}: {text}"


def _with_doc(evaluator: Evaluator, figure: str, text: str) -> str:
    return f"{text}. {evaluator.formulation.figures[figure].doc}".strip()
