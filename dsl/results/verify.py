"""Checks written results against the specs, a year at a time: no solver, and no Pyomo."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from ..data.evaluating.evaluate import Evaluator
from ..data.horizon import Year
from ..language.formulation import FUTURE, STAGE, Variable
from ..language.reading.currency import USD
from .checks import (
    ROUNDING,
    Judge,
    Violation,
    check_claims,
    check_rows,
    check_table,
    check_variable,
    rounded,
)
from .layout import Layout, year_labels
from .pathway import Pathway
from .proof import Proof
from .result import Result, inputs_of, table_name
from .sizes import Sizes, called_for, largest
from .summary import TableInfo
from .table_files import TableFiles
from .tables import cost_table, plan_tables
from .totals import Facts, adequacy, mean_figures, total_costs, total_tables
from .values import evaluator_of, require_plan
from .wording import number, year_name
from .years import one_year

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Verdict:
    rows: int
    values: int
    cost: float
    violations: tuple[Violation, ...]  # the worst first
    tolerance: float
    lower_bound: float | None  # what the duals prove
    proof: str  # what was and was not proven of the bound
    currency: str = USD

    @property
    def failures(self) -> tuple[Violation, ...]:
        return tuple(found for found in self.violations if found.relative > self.tolerance)

    def __str__(self) -> str:
        lines = [
            f"Checked {self.rows:,} constraint rows and {self.values:,} values. "
            f"The plan costs {number(self.cost)} {self.currency}.",
            self.proof,
        ]
        if self.violations:
            worst = self.violations[0]
            lines.append(f"Worst violation ({worst.relative:.2g}, relative): {worst.text}")
        else:
            lines.append("Worst violation: none.")
        if not self.failures:
            return "\n".join([*lines, f"Verified, to a tolerance of {self.tolerance:g}."])
        lines.append(f"Failed, at a tolerance of {self.tolerance:g}:")
        for found in self.failures:
            more = f" (and {found.count - 1:,} more)" if found.count > 1 else ""
            lines.append(f"  {found.text}{more}")
        return "\n".join(lines)


def verify(result: Result, tolerance: float = TOLERANCE) -> Verdict:
    require_plan(result)
    with np.errstate(invalid="ignore"):
        return _Audit(result, tolerance).run()


class _Audit:
    def __init__(self, result: Result, tolerance: float) -> None:
        inputs = inputs_of(result)
        self.result, self.tolerance = result, tolerance
        self.formulation, self.horizon = formulation, horizon = inputs.formulation, inputs.horizon
        self.is_old = inputs.format == 1
        self.layout = Layout(formulation, horizon)
        self.pathway = pathway = Pathway.of(formulation, horizon)
        self.weights = [year.weight for year in result.years] or [1.0]
        self.least = called_for(Evaluator(formulation, inputs.dataset))
        self.stand_ins = {name: pathway.zeros(name) for name in pathway.exports} if pathway else {}
        self.export_sizes = dict.fromkeys(self.stand_ins, 0.0)
        self.found: dict[str, Violation] = {}
        self.facts: list[Facts] = []
        self.rows = self.values = 0
        self.proof = Proof(result, self.layout, pathway, self.weights, tolerance)

    def run(self) -> Verdict:
        horizon = self.horizon
        for position, year in enumerate(horizon.years):
            where = year_name(*year_labels(horizon, year).values())
            self._note(self._year(one_year(self.result, position), year), where)
        if self.pathway:
            self._note(self._pathway(self.pathway))
        costs = total_costs(horizon, self.facts)
        self._note(self._totals(costs))
        self._note(self.proof.conclude())
        return Verdict(
            rows=self.rows,
            values=self.values,
            cost=sum(costs.values()),
            violations=tuple(sorted(self.found.values(), key=lambda found: -found.relative)),
            tolerance=self.tolerance,
            lower_bound=self.proof.bound,
            proof=self.proof.text,
            currency=self.result.currency,
        )

    def _note(self, violations: Iterable[Violation], where: str = "") -> None:
        """Keep the worst year of each."""
        for found in violations:
            if found.relative > ROUNDING:
                found = replace(found, text=f"{found.text} ({where})") if where else found
                key = found.subject or found.text
                if earlier := self.found.get(key):
                    worst = max(earlier, found, key=lambda violation: violation.relative)
                    failed = (x.count for x in (earlier, found) if x.relative > self.tolerance)
                    found = replace(worst, count=sum(failed))
                self.found[key] = found

    def _year(self, view: Result, year: Year) -> Iterator[Violation]:
        evaluator, facts = evaluator_of(view), Facts()
        sizes = Sizes(evaluator, self.least)
        yield from self._model(evaluator, sizes, self.formulation.variables.values())
        tables = facts.noting(plan_tables(evaluator, self.layout))
        found = [violation for table in tables for violation in self._table(view, *table)]
        self.facts.append(facts)
        if self.result.years:
            yield from _summary(view, facts.costs, facts.figures, "year's ")
        yield from found
        if pathway := self.pathway:
            for name, export in pathway.exports.items():
                if not year.future or FUTURE in pathway.by(name):
                    values = evaluator.instances(export, export.body)
                    self.stand_ins[name][pathway.place(name, year)] = values
                    size = largest(sizes.rows(export))
                    self.export_sizes[name] = max(self.export_sizes[name], size)
        yield from self.proof.add_year(view, year, evaluator, sizes)

    def _model(
        self, evaluator: Evaluator, sizes: Sizes, variables: Iterable[Variable]
    ) -> Iterator[Violation]:
        measure = None if self.is_old else sizes
        for variable in variables:
            self.values += int(evaluator.mask(variable).sum())
            yield from check_variable(Judge(evaluator, self.tolerance), variable, measure)
        constraints = evaluator.formulation.constraints.values()
        self.rows += sum(int(evaluator.mask(item).sum()) for item in constraints)
        exact = evaluator if self.is_old else rounded(evaluator)
        yield from check_rows(Judge(exact, self.tolerance), measure)

    def _pathway(self, pathway: Pathway) -> Iterator[Violation]:
        variables = dict(self.stand_ins)
        for name, variable in pathway.own.items():
            values = pathway.stored(self.result, "variable", variable)
            variables[name] = pathway.zeros(name) * np.nan if values is None else values
        evaluator, facts = pathway.evaluator(variables), Facts()
        sizes = Sizes(evaluator, called_for(evaluator, self.export_sizes))
        yield from self._model(evaluator, sizes, pathway.own.values())
        for table in facts.noting(pathway.tables(evaluator)):
            yield from self._table(self.result, *table)
        yield from check_claims("figure '{}'", self.result.figures, facts.figures)
        yield from self.proof.add_pathway(evaluator, sizes)

    def _totals(self, costs: dict[str, float]) -> Iterator[Violation]:
        result, horizon = self.result, self.horizon
        yield from _summary(result, costs, mean_figures(horizon, self.facts))
        yield from self._table(result, *cost_table(costs, result.currency))
        for frame, info, labels in total_tables(horizon, self.facts, result.currency):
            yield from self._table(result, frame, info, labels)
        claimed = {entry.stage: asdict(entry) for entry in result.adequacy}
        for entry in adequacy(horizon, self.facts):
            numbers = {key: x for key, x in asdict(entry).items() if isinstance(x, float)}
            yield from check_claims("adequacy's {}", claimed.get(entry.stage, {}), numbers)
        known = {STAGE: {x.name for x in horizon.stages}, FUTURE: {x.name for x in horizon.futures}}
        for name, info in result.contents.items():
            for key in () if info.is_hourly else info.by:
                found = set(result.tables[name].index.get_level_values(key))
                if odd := sorted(found - known[key]):
                    yield Violation(np.inf, f"{name}.csv: the {key} '{odd[0]}' is not the case's")

    def _table(
        self,
        result: Result,
        expected: pd.DataFrame,
        info: TableInfo,
        labels: Mapping[str, str] | None = None,
    ) -> Iterator[Violation]:
        """Every table that follows from the variables must say what they say."""
        name = table_name(result, info.kind, info.of)
        if name is None:
            if not (result.left_out and info.is_hourly):
                what = info.of or info.kind
                yield Violation(np.inf, f"summary.json: no table is listed for '{what}'")
            return
        tables = result.tables
        written = (
            tables.part(name, labels or {}) if isinstance(tables, TableFiles) else tables[name]
        )
        file = name + result.contents[name].suffix
        yield from check_table(file, written, expected, info, self.tolerance)


def _summary(
    result: Result, costs: Mapping[str, float], figures: Mapping[str, float | None], whose: str = ""
) -> Iterator[Violation]:
    total = "cost" if whose else "objective"
    yield from check_claims(whose + "{}", {total: result.objective}, {total: sum(costs.values())})
    yield from check_claims(
        whose + "cost '{}'", result.costs, dict.fromkeys(result.costs, 0.0) | {**costs}
    )
    yield from check_claims(whose + "figure '{}'", result.figures, figures)
