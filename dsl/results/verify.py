"""Checks written results against the specs, with numpy alone: no solver, and no Pyomo."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..data.dataset import Bools, Floats
from ..data.evaluate import Evaluator
from ..language.formulation import Indexed
from .result import Result, table_name
from .summary import TableInfo
from .tables import plan_tables
from .values import evaluator_of
from .wording import describe, line_of, number

TOLERANCE = 1e-6
# Solvers meet a row to an absolute tolerance, so small quantities are judged against this one.
SMALLEST_SCALE = 100.0
_ROUNDING = 1e-11  # what the digits of the tables leave, which is not worth reporting


@dataclass(frozen=True)
class Violation:
    """The worst miss of one constraint, one variable's bounds or one table."""

    relative: float
    text: str
    count: int = 1  # of those beyond the tolerance


@dataclass(frozen=True)
class Verdict:
    rows: int
    values: int
    cost: float
    violations: tuple[Violation, ...]  # the worst first
    tolerance: float

    @property
    def failures(self) -> tuple[Violation, ...]:
        return tuple(found for found in self.violations if found.relative > self.tolerance)

    def __str__(self) -> str:
        lines = [
            f"Checked {self.rows:,} constraint rows and {self.values:,} values. "
            f"The plan costs {number(self.cost)} USD."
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
    evaluator = evaluator_of(result)
    formulation = evaluator.formulation
    check = _Checks(result, evaluator, tolerance)
    costs = {name: float(evaluator.value(cost.body)) for name, cost in formulation.costs.items()}
    with np.errstate(invalid="ignore"):
        found = [*check.variables(), *check.constraints(), *check.summary(costs), *check.tables()]
    found = [violation for violation in found if violation.relative > _ROUNDING]
    return Verdict(
        rows=sum(int(evaluator.mask(item).sum()) for item in formulation.constraints.values()),
        values=sum(int(evaluator.mask(item).sum()) for item in formulation.variables.values()),
        cost=sum(costs.values()),
        violations=tuple(sorted(found, key=lambda violation: -violation.relative)),
        tolerance=tolerance,
    )


def _relative(miss: ArrayLike, left: ArrayLike, right: ArrayLike) -> Floats:
    """A miss as a share of the larger side. One that cannot be worked out is infinite."""
    scale = np.maximum(np.maximum(np.abs(left), np.abs(right)), SMALLEST_SCALE)
    return np.asarray(np.nan_to_num(np.asarray(miss) / scale, nan=np.inf, posinf=np.inf))


def _odd_label(what: str, written: pd.Index, expected: pd.Index) -> str:
    if not written.equals(expected):
        for labels, problem in (
            (written[written.duplicated()], "doubled"),
            (expected.difference(written, sort=False), "missing"),
            (written.difference(expected, sort=False), "not the case's"),
        ):
            if len(labels):
                return f"the {what} {labels[0]!r} is {problem}"
    return ""


class _Checks:
    def __init__(self, result: Result, evaluator: Evaluator, tolerance: float) -> None:
        self.result = result
        self.evaluator = evaluator
        self.formulation = evaluator.formulation
        self.tolerance = tolerance

    def variables(self) -> Iterator[Violation]:
        evaluator = self.evaluator
        for name, variable in self.formulation.variables.items():
            values, exists = evaluator.variables[name], evaluator.mask(variable)
            known = exists & np.isfinite(values)
            yield from self._worst(variable, exists & ~known, np.array(np.inf), "has no value")
            for node, sense in ((variable.lower, ">="), (variable.upper, "<=")):
                if node is not None:
                    bound = evaluator.value(node, variable.binders)
                    yield from self._compare(
                        variable, known & ~np.isnan(bound), values, sense, bound
                    )
            if variable.integer is not None:
                whole = known & evaluator.holds(variable.integer, variable.binders)
                miss = np.abs(values - np.round(values)) / 10  # HiGHS allows 1e-6, others 1e-5
                yield from self._worst(variable, whole, miss, "is {}, not a whole number", values)

    def constraints(self) -> Iterator[Violation]:
        evaluator = self.evaluator
        for item in self.formulation.constraints.values():
            if (exists := evaluator.mask(item)).any():
                left, right = (evaluator.value(x, item.binders) for x in (item.left, item.right))
                yield from self._compare(item, exists, left, item.sense, right)

    def summary(self, costs: dict[str, float]) -> Iterator[Violation]:
        result = self.result
        claims = [("objective", result.objective, sum(costs.values()))]
        for name in dict.fromkeys([*costs, *result.costs]):
            claims.append((f"cost '{name}'", result.costs.get(name), costs.get(name, 0.0)))
        for name, figure in self.formulation.figures.items():
            if not figure.binders:
                value = float(self.evaluator.instances(figure, figure.body))
                if not np.isnan(value):
                    claims.append((f"figure '{name}'", result.figures.get(name), value))
        for what, written, true in claims:
            written = np.nan if written is None else written
            if miss := float(_relative(abs(written - true), written, true)):
                text = (
                    f"summary.json: the {what} is {written:.12g}, and the tables give {true:.12g}"
                )
                yield Violation(miss, text)

    def tables(self) -> Iterator[Violation]:
        """Every table that follows from the variables must say what they say."""
        for expected, info in plan_tables(self.evaluator):
            name = table_name(self.result, info.kind, info.of)
            if name is None:
                yield Violation(np.inf, f"summary.json: no table is listed for '{info.of}'")
            else:
                yield from self._table(f"{name}.csv", self.result.tables[name], expected, info)

    def _table(
        self, file: str, written: pd.DataFrame, expected: pd.DataFrame, info: TableInfo
    ) -> Iterator[Violation]:
        problem = _odd_label("column", written.columns, expected.columns)
        if problem := problem or _odd_label("row", written.index, expected.index):
            yield Violation(np.inf, f"{file}: {problem}")
            return
        written = written.reindex(index=expected.index, columns=expected.columns)
        texts = list(info.texts)
        ours, theirs = (x.drop(columns=texts).to_numpy(dtype=float) for x in (written, expected))
        same = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
        miss = np.hstack(
            [
                np.where(written[texts].to_numpy() == expected[texts].to_numpy(), 0, np.inf),
                np.where(same, 0, _relative(np.abs(ours - theirs), ours, theirs)),
            ]
        )
        if miss.any():
            row, column = map(int, np.unravel_index(np.argmax(miss), miss.shape))
            key = f" for {expected.index[row]!r}" if info.index else ""
            text = (
                f"{file}: {expected.columns[column]}{key} is {written.iat[row, column]!s}, "
                f"and the case and the plan give {expected.iat[row, column]!s}"
            )
            yield Violation(float(miss.max()), text, int((miss > self.tolerance).sum()))

    def _compare(
        self, item: Indexed, exists: Bools, left: Floats, sense: str, right: Floats
    ) -> Iterator[Violation]:
        excess = left - right
        miss = (
            np.abs(excess) if sense == "==" else np.maximum(excess if sense == "<=" else -excess, 0)
        )
        claim = f"needs {{}} {sense} {{}}"
        yield from self._worst(item, exists, _relative(miss, left, right), claim, left, right)

    def _worst(
        self, item: Indexed, exists: Bools, relative: Floats, claim: str, *numbers: Floats
    ) -> Iterator[Violation]:
        relative = np.where(exists, relative, 0)
        if relative.any():
            at = tuple(map(int, np.unravel_index(np.argmax(relative), relative.shape)))
            which = describe(item.over, at, self.evaluator.dataset.members)
            filled = claim.format(*(f"{values[at]:.12g}" for values in numbers))
            text = f"{line_of(item)}: {item.name}{which} {filled}"
            yield Violation(float(relative[at]), text, int((relative > self.tolerance).sum()))
