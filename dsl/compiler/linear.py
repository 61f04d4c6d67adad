"""Reads Pyomo's expression trees as linear rows, for many periods at once.

A mutable parameter stands for a vector, with its value in each period. Pyomo's own readers would
take one pass for each period.
"""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
from pyomo.core.expr import numeric_expr as tree

from ..data.dataset import Floats
from .vectors import Vectors

PLAIN = (float, int, bool)
_OPERATIONS: dict[type, Callable[..., Any]] = {
    tree.NPV_MinExpression: lambda *values: reduce(np.minimum, values),
    tree.NPV_MaxExpression: lambda *values: reduce(np.maximum, values),
    tree.NPV_SumExpression: lambda *values: sum(values),
    tree.NPV_ProductExpression: np.multiply,
    tree.NPV_DivisionExpression: np.divide,
    tree.NPV_NegationExpression: np.negative,
    tree.NPV_PowExpression: np.float_power,
    tree.NPV_AbsExpression: np.abs,
    tree.NPV_UnaryFunctionExpression: np.floor,  # the only function that the module calls
}


class RowReader:
    def __init__(self, vectors: Mapping[int, Floats]) -> None:
        self._vectors = vectors  # by the id of the parameter's cell
        self.rows: list[int] = []
        self.variables: list[Any] = []
        self.coefficients: list[Any] = []
        self.constants: list[Any] = []

    def add_row(self, left: Any, right: Any = 0) -> None:
        """Read `left - right`."""
        before = len(self.variables)
        constant = self._read(left, 1.0) + self._read(right, -1.0)
        self.rows.extend([len(self.constants)] * (len(self.variables) - before))
        self.constants.append(constant)

    def _read(self, node: Any, factor: Any) -> Any:
        """Note the node's terms, times a factor, and return its constant."""
        if node.__class__ in PLAIN:
            return factor * node
        if node.is_variable_type():
            self.variables.append(node)
            self.coefficients.append(factor)
            return 0.0
        if not node.is_potentially_variable():
            return factor * self._number(node)
        if isinstance(node, tree.SumExpression):
            return sum([self._read(term, factor) for term in node.args])
        if isinstance(node, tree.ProductExpression):
            left, right = node.args
            if left.__class__ not in PLAIN and left.is_potentially_variable():
                left, right = right, left
            return self._read(right, factor * self._number(left))
        if isinstance(node, tree.DivisionExpression):
            return self._read(node.args[0], factor / self._number(node.args[1]))
        if isinstance(node, tree.NegationExpression):
            return self._read(node.args[0], -factor)
        return self._read(node.expr, factor)

    def _number(self, node: Any) -> Any:
        if node.__class__ in PLAIN:
            return node
        if node.is_expression_type():
            return _OPERATIONS[node.__class__](*map(self._number, node.args))
        vector = self._vectors.get(id(node))
        return node.value if vector is None else vector


def as_vectors(numbers: list[Any], count: int) -> Vectors:
    """Of a list in which each entry is a number, or an array with one for each vector."""
    places = [at for at, number in enumerate(numbers) if number.__class__ is np.ndarray]
    values = np.array([numbers[at] for at in places], dtype=float).reshape(len(places), count)
    for at in places:
        numbers[at] = 0.0
    return Vectors(np.array(numbers, dtype=float), np.array(places, dtype=np.int64), values)
