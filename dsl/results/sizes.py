"""How large a model's quantities are, so that a miss can be judged whatever their units."""

from collections.abc import Mapping

import numpy as np

from ..data.dataset import Floats
from ..data.evaluating.evaluate import Evaluator
from ..language.formulation import Constraint, Expression
from .terms import sum_to, terms

# A value counts as at least this share of its variable's size: solvers leave noise around 0, and a
# larger share would forgive more of a true miss.
SMALLEST_SHARE = 0.01


def miss_of(excess: Floats, sense: str) -> Floats:
    """By how much a row fails whose left side exceeds its right by `excess`."""
    return np.abs(excess) if sense == "==" else np.maximum(excess if sense == "<=" else -excess, 0)


def largest(values: Floats) -> float:
    return float(np.abs(values).max(initial=0, where=np.isfinite(values)))


def called_for(evaluator: Evaluator, known: Mapping[str, float] | None = None) -> dict[str, float]:
    """The size that the data gives each variable, even one that the plan leaves at 0.

    Rows that fail with all variables at 0, such as demand, give a size to those that could meet
    them. These pass it on through the other rows that they are in.
    """
    formulation = evaluator.formulation
    zeros = {
        name: np.broadcast_to(0.0, evaluator.shape(variable.binders))
        for name, variable in formulation.variables.items()
    }
    idle = Evaluator(formulation, evaluator.dataset, zeros)
    rows: list[tuple[float, dict[str, float]]] = []
    for item in formulation.constraints.values():
        coefficients: dict[str, float] = {}
        for term in terms(idle, item):
            coefficients[term.variable] = max(
                coefficients.get(term.variable, 0), largest(term.coefficients)
            )
        if coefficients:
            excess = idle.instances(item, item.left) - idle.instances(item, item.right)
            rows.append((largest(miss_of(excess, item.sense)), coefficients))
    sizes = {name: size for name, size in (known or {}).items() if size}
    while True:
        reached: dict[str, float] = {}
        for need, coefficients in rows:
            size = max(need, *(a * sizes.get(name, 0) for name, a in coefficients.items()))
            for name, a in coefficients.items():
                if size and a and name not in sizes:
                    reached[name] = min(reached.get(name, np.inf), size / a)
        if not reached:
            return sizes
        sizes |= reached


class Sizes:
    """The sizes of the variables and rows of one plan."""

    def __init__(self, evaluator: Evaluator, least: Mapping[str, float]) -> None:
        self._evaluator = evaluator
        self.variables = {
            name: max(largest(values), least.get(name, 0))
            for name, values in evaluator.variables.items()
        }

    def floor(self, variable: str) -> float:
        return SMALLEST_SHARE * self.variables[variable]

    def rows(self, item: Constraint | Expression) -> Floats:
        """The sum of the sizes of each row's terms."""
        evaluator = self._evaluator
        shape = evaluator.shape(item.binders)
        total = np.zeros(shape)
        for term in terms(evaluator, item):
            variable = evaluator.formulation.variables[term.variable]
            floor: Floats | float = self.floor(term.variable)
            if variable.integer is not None:  # a whole number has no noise for a big M to magnify
                whole = evaluator.holds(variable.integer, variable.binders)
                floor = term.read(np.where(whole, 0, floor))
            values = np.maximum(np.abs(term.read(evaluator.variables[term.variable])), floor)
            total += sum_to(np.abs(term.coefficients) * values, shape)
        return total
