"""The linear terms of a tree, with no matrix: the adjoint of the evaluator.

The evaluator turns values of variables into a value for each row. With the terms, weights on the
rows turn into a gradient for each variable.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Floats, Ints
from ..data.evaluating.evaluate import Evaluator
from ..data.evaluating.grids import BLANK, Scope, compact, gather
from ..language import nodes as n
from ..language.analysis import has_variables
from ..language.formulation import Constraint, Cost, Expression


@dataclass(frozen=True)
class Term:
    """`coefficients * variable[keys]`, with 0 for a coefficient where there is no such term.

    The arrays broadcast together. Their last axes are the rows', and the others those of sums.
    """

    variable: str
    keys: Sequence[Ints]
    coefficients: Floats

    def read(self, values: Floats) -> Floats:
        """What an array over the variable's sets holds for each term."""
        return np.asarray(np.nan_to_num(gather(values, self.keys, 0.0)))

    def scatter(self, amounts: Floats, into: Floats) -> None:
        """Add an amount for each term to an array over the variable's sets."""
        scatter(amounts, self.keys, into)


def scatter(amounts: NDArray[Any], keys: Sequence[Ints], into: Floats) -> None:
    at = np.zeros((), dtype=np.int64)
    for key, size in zip(keys, into.shape, strict=True):
        at = at * size + np.maximum(key, 0)
    if into.size:
        np.add.at(into.reshape(-1), at.ravel(), sum_to(amounts, at.shape).ravel())


def sum_to(amounts: NDArray[Any], shape: tuple[int, ...]) -> Floats:
    """Sum over the axes that `shape` lacks or has only once."""
    extra = max(amounts.ndim - len(shape), 0)
    padded = ((1,) * amounts.ndim + shape)[len(shape) :]
    axes = tuple(axis for axis, size in enumerate(padded) if size == 1)
    total = np.asarray(amounts.sum(axis=axes, keepdims=True))
    return np.broadcast_to(total.reshape(total.shape[extra:]), shape)


def terms(evaluator: Evaluator, item: Constraint | Expression | Cost) -> Iterator[Term]:
    """Those of a cost, an expression, or a constraint's left side less its right side."""
    if isinstance(item, Cost):
        yield from _terms(evaluator, item.body, evaluator.scope(()), np.ones(()))
        return
    exists = compact(evaluator.mask(item))
    body = n.Arithmetic("-", item.left, item.right) if isinstance(item, Constraint) else item.body
    yield from _terms(evaluator, body, evaluator.scope(item.binders), np.asarray(exists, float))


def _terms(evaluator: Evaluator, node: n.Value, scope: Scope, factor: Floats) -> Iterator[Term]:
    formulation = evaluator.formulation
    if not factor.any() or not has_variables(node, formulation):
        return
    match node:
        case n.Ref():
            keys = evaluator.keys_in(node.keys, scope)
            for key in keys:
                if key.min() == BLANK:
                    factor = np.where(key == BLANK, 0, factor)
            if node.kind == "variable":
                yield Term(node.name, keys, factor)
            else:
                expression = formulation.expressions[node.name]
                indices = (binder.index for binder in expression.binders)
                inner = Scope(dict(zip(indices, keys, strict=True)), scope.ndim, scope.passes)
                yield from _terms(evaluator, expression.body, inner, factor)
        case n.Negate():
            yield from _terms(evaluator, node.operand, scope, -factor)
        case n.Arithmetic(operator="+" | "-"):
            yield from _terms(evaluator, node.left, scope, factor)
            right = factor if node.operator == "+" else -factor
            yield from _terms(evaluator, node.right, scope, right)
        case n.Arithmetic():
            linear, data = node.left, node.right
            if not has_variables(linear, formulation):
                linear, data = data, linear
            value = evaluator.value_in(data, scope)
            with np.errstate(all="ignore"):
                product = factor / value if node.operator == "/" else factor * value
            # Data is blank only where the term is left out.
            product = np.nan_to_num(product, posinf=0, neginf=0)
            yield from _terms(evaluator, linear, scope, np.asarray(product))
        case n.Choice():
            taken = evaluator.holds_in(node.condition, scope)
            yield from _terms(evaluator, node.then, scope, np.where(taken, factor, 0))
            yield from _terms(evaluator, node.otherwise, scope, np.where(taken, 0, factor))
        case n.Aggregate():
            for inner, counted in evaluator.terms(node.binders, scope):
                if node.where is not None:
                    counted = counted & evaluator.holds_in(node.where, inner)
                # A body that ignores an index still counts once for each of its members.
                each = np.ones(inner.shape[: len(node.binders)] + (1,) * scope.ndim)
                yield from _terms(evaluator, node.body, inner, factor * (counted * each))
        case _:
            raise AssertionError(f"a checked tree has no variable under {type(node).__name__}")
