"""Holds values against the specs, and tables against the values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..data.dataset import Bools, Floats
from ..data.evaluating.evaluate import Evaluator
from ..language.formulation import Indexed, Variable
from .sizes import Sizes, miss_of
from .summary import TableInfo
from .wording import describe, line_of

ROUNDING = 1e-11  # what the digits of the tables leave, which is not worth reporting
# Small amounts in tables are judged against this many units, as are the rows of format 1's inputs.
_SMALLEST_SCALE = 100.0
WHOLE = 1e-5  # how far from a whole number: HiGHS allows 1e-6, others this


@dataclass(frozen=True)
class Violation:
    """The worst miss of one constraint, one variable's bounds or one table."""

    relative: float
    text: str
    count: int = 1  # of those beyond the tolerance
    subject: str = ""  # the same in every year


def relative(
    miss: ArrayLike, left: ArrayLike, right: ArrayLike, floor: ArrayLike = _SMALLEST_SCALE
) -> Floats:
    """A miss as a share of the larger side. One that cannot be worked out is infinite."""
    scale = np.maximum(np.maximum(np.abs(left), np.abs(right)), floor)
    with np.errstate(all="ignore"):
        share = np.where(np.equal(miss, 0), 0, np.divide(miss, scale))
    return np.asarray(np.nan_to_num(share, nan=np.inf, posinf=np.inf))


@dataclass(frozen=True)
class Judge:
    """Puts the worst of some misses into words."""

    evaluator: Evaluator
    tolerance: float

    def worst(
        self, item: Indexed, exists: Bools, misses: Floats, claim: str, *numbers: Floats
    ) -> Iterator[Violation]:
        misses = np.where(exists, misses, 0)
        if misses.any():
            at = tuple(map(int, np.unravel_index(np.argmax(misses), misses.shape)))
            which = describe(item.over, at, self.evaluator.dataset.members)
            filled = claim.format(*(f"{values[at]:.12g}" for values in numbers))
            text = f"{line_of(item)}: {item.name}{which} {filled}"
            count = int((misses > self.tolerance).sum())
            yield Violation(float(misses[at]), text, count, item.name + claim)


def check_variable(judge: Judge, variable: Variable, sizes: Sizes | None) -> Iterator[Violation]:
    evaluator = judge.evaluator
    values, exists = evaluator.variables[variable.name], evaluator.mask(variable)
    known = exists & np.isfinite(values)
    yield from judge.worst(variable, exists & ~known, np.array(np.inf), "has no value")
    floor = sizes.floor(variable.name) if sizes else _SMALLEST_SCALE
    for node, sense in ((variable.lower, ">="), (variable.upper, "<=")):
        if node is not None:
            bound = evaluator.value(node, variable.binders)
            misses = relative(miss_of(values - bound, sense), values, bound, floor)
            bounded, claim = known & ~np.isnan(bound), f"needs {{}} {sense} {{}}"
            yield from judge.worst(variable, bounded, misses, claim, values, bound)
    if variable.integer is not None:
        whole = known & evaluator.holds(variable.integer, variable.binders)
        misses = np.abs(values - np.round(values)) * (1e-6 / WHOLE)
        yield from judge.worst(variable, whole, misses, "is {}, not a whole number", values)


def rounded(evaluator: Evaluator) -> Evaluator:
    """With nearly whole numbers made whole, since a big M turns 1e-7 of a unit into a plant."""
    variables = dict(evaluator.variables)
    for name, variable in evaluator.formulation.variables.items():
        if variable.integer is not None:
            nearest = np.round(variables[name])
            near = np.abs(variables[name] - nearest) <= WHOLE
            whole = evaluator.holds(variable.integer, variable.binders)
            variables[name] = np.where(whole & near, nearest, variables[name])
    return Evaluator(evaluator.formulation, evaluator.dataset, variables)


def check_rows(judge: Judge, sizes: Sizes | None) -> Iterator[Violation]:
    evaluator = judge.evaluator
    for item in evaluator.formulation.constraints.values():
        if (exists := evaluator.mask(item)).any():
            left, right = (evaluator.value(x, item.binders) for x in (item.left, item.right))
            miss = np.where(exists, miss_of(left - right, item.sense), 0)
            if not miss.any():
                continue
            misses = relative(miss, left, right, 0 if sizes else _SMALLEST_SCALE)
            if sizes and misses.max() > ROUNDING:
                misses = relative(miss, left, right, sizes.rows(item))
            yield from judge.worst(
                item, exists, misses, f"needs {{}} {item.sense} {{}}", left, right
            )


def check_claims(
    what: str, written: Mapping[str, float | None], true: Mapping[str, float | None]
) -> Iterator[Violation]:
    """Entries of summary.json. `what` has a place for the name."""
    for name, value in true.items():
        if value is not None:
            claimed = np.nan if (found := written.get(name)) is None else found
            if miss := float(relative(abs(claimed - value), claimed, value)):
                subject = f"summary.json: the {what.format(name)}"
                text = f"{subject} is {claimed:.12g}, and the tables give {value:.12g}"
                yield Violation(miss, text, subject=subject)


def check_table(
    file: str, written: pd.DataFrame, expected: pd.DataFrame, info: TableInfo, tolerance: float
) -> Iterator[Violation]:
    problem = _odd_label("column", written.columns, expected.columns)
    if problem := problem or _odd_label("row", written.index, expected.index):
        yield Violation(np.inf, f"{file}: {problem}", subject=file)
        return
    written = written.reindex(index=expected.index, columns=expected.columns)
    texts = list(info.texts)
    ours, theirs = (x.iloc[:, len(texts) :].to_numpy(dtype=float) for x in (written, expected))
    same = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
    if not texts and same.all():
        return
    miss = np.hstack(
        [
            np.where(written[texts].to_numpy() == expected[texts].to_numpy(), 0, np.inf),
            np.where(same, 0, relative(np.abs(ours - theirs), ours, theirs)),
        ]
    )
    if miss.any():
        row, column = map(int, np.unravel_index(np.argmax(miss), miss.shape))
        key = f" for {expected.index[row]!r}" if info.index else ""
        text = (
            f"{file}: {expected.columns[column]}{key} is {written.iat[row, column]!s}, "
            f"and the case and the plan give {expected.iat[row, column]!s}"
        )
        yield Violation(float(miss.max()), text, int((miss > tolerance).sum()), file)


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
