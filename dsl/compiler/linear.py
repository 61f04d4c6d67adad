"""Reads Pyomo's expression trees as linear rows, for many periods at once.

A mutable parameter stands for a vector, with its value in each period. Pyomo's own readers would
take one pass for each period.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from pyomo.core.expr import numeric_expr as tree

from ..data.dataset import Floats, Ints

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


@dataclass(frozen=True)
class Terms:
    """The terms of some rows. Coefficients and constants have a column for each period."""

    rows: Ints
    variables: list[Any]
    coefficients: Floats
    constants: Floats


class RowReader:
    def __init__(self, vectors: Mapping[int, Floats], periods: int) -> None:
        self._vectors = vectors  # by the id of the parameter's cell
        self._periods = periods
        self._rows: list[int] = []
        self._variables: list[Any] = []
        self._coefficients: list[Any] = []
        self._constants: list[Any] = []

    def add_row(self, left: Any, right: Any = 0) -> None:
        """Read `left - right`."""
        before = len(self._variables)
        constant = self._read(left, 1.0) + self._read(right, -1.0)
        self._rows.extend([len(self._constants)] * (len(self._variables) - before))
        self._constants.append(constant)

    def terms(self) -> Terms:
        return Terms(
            np.array(self._rows, dtype=np.int64),
            self._variables,
            self._stack(self._coefficients),
            self._stack(self._constants),
        )

    def _stack(self, values: list[Any]) -> Floats:
        stacked = np.empty((len(values), self._periods))
        for position, value in enumerate(values):
            stacked[position] = value
        return stacked

    def _read(self, node: Any, factor: Any) -> Any:
        """Note the node's terms, times a factor, and return its constant."""
        if node.__class__ in PLAIN:
            return factor * node
        if node.is_variable_type():
            self._variables.append(node)
            self._coefficients.append(factor)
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
