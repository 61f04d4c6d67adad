"""A lower bound on the cost of every plan, from stored duals and with no solver.

With duals y of the right signs, cost - y (left - right) is at most the cost wherever the rows hold.
It is linear, so its least value within the variables' bounds is found one variable at a time, and
no plan costs less than that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..data.dataset import Floats
from ..data.evaluating.evaluate import Evaluator
from ..data.horizon import Horizon
from ..language.formulation import Constraint, Cost, Expression, Variable
from .checks import Judge, Violation, relative
from .prices import shadow_of
from .sizes import Sizes
from .terms import terms

# Reduced costs count as at least so large that a variable's whole size is worth this share of a
# year's cost. Less would fail the noise in a solver's duals; more would forgive a weak proof.
_SMALLEST_SHARE = 0.01


@dataclass
class Slope:
    """A variable's reduced costs, the sizes of their terms, and how far the variable can go."""

    net: Floats
    gross: Floats
    lower: Floats
    upper: Floats


class Lagrangian:
    """One stage's plan with one of its years at a time, or else the pathway."""

    def __init__(self, yearly_cost: float) -> None:
        self.value = 0.0
        self._yearly_cost = max(abs(yearly_cost), 1.0)
        self.slopes: dict[str, Slope] = {}

    def open(self, evaluator: Evaluator) -> None:
        """Take up a year's variables. Those of the plan may be open already."""
        for name, variable in evaluator.formulation.variables.items():
            shape = evaluator.shape(variable.binders)
            lower, upper = (
                np.nan if node is None else evaluator.value(node, variable.binders)
                for node in (variable.lower, variable.upper)
            )
            free = Slope(np.zeros(shape), np.zeros(shape), np.array(-np.inf), np.array(np.inf))
            slope = self.slopes.setdefault(name, free)
            slope.lower, slope.upper = np.fmax(slope.lower, lower), np.fmin(slope.upper, upper)

    def add_cost(self, evaluator: Evaluator, cost: Cost, weight: float) -> None:
        self.value += weight * float(evaluator.value(cost.body))
        self.add_slopes(evaluator, cost, np.array(weight), np.array(abs(weight)))

    def add_rows(
        self, judge: Judge, sizes: Sizes, item: Constraint, shadow_prices: Floats
    ) -> Iterator[Violation]:
        """`shadow_prices` are in the money of the objective."""
        evaluator, exists = judge.evaluator, judge.evaluator.mask(item)
        shadow = np.where(exists, np.nan_to_num(shadow_prices), 0)
        if not shadow.any():
            return
        left, right = (evaluator.value(x, item.binders) for x in (item.left, item.right))
        if item.sense != "==" and (wrong := shadow < 0).any():
            stake = -shadow * np.maximum(sizes.rows(item), np.abs(right)) / self._yearly_cost
            yield from judge.worst(item, wrong, stake, "has a negative shadow price")
            shadow = np.where(wrong, 0, shadow)
        duals = shadow_of(item, shadow)
        self.value -= float(np.sum(duals * (left - right), where=duals != 0))
        self.add_slopes(evaluator, item, -duals, np.abs(duals))

    def add_slopes(
        self, evaluator: Evaluator, item: Constraint | Expression | Cost, net: Floats, gross: Floats
    ) -> None:
        for term in terms(evaluator, item):
            slope = self.slopes[term.variable]
            term.scatter(term.coefficients * net, slope.net)
            term.scatter(np.abs(term.coefficients) * gross, slope.gross)

    def close(
        self, judge: Judge, sizes: Sizes, variable: Variable, held: bool
    ) -> Iterator[Violation]:
        """Move a variable from its value in the plan to the bound that costs least."""
        slope, evaluator = self.slopes.pop(variable.name), judge.evaluator
        if held:
            return
        moves = evaluator.mask(variable) & (slope.net != 0)
        target = np.where(slope.net > 0, slope.lower, slope.upper)
        endless = moves & np.isinf(target)
        size = sizes.variables[variable.name]
        floor = _SMALLEST_SHARE * self._yearly_cost / size if size else 0
        misses = relative(np.abs(slope.net), slope.gross, 0, floor)
        # Within the tolerance a reduced cost is 0, or a bound of 1e20 would magnify its noise.
        noise = (misses <= judge.tolerance) & (np.abs(target) > size)
        gains = slope.net * (target - evaluator.variables[variable.name])
        self.value += float(np.sum(gains, where=moves & ~endless & ~noise))
        claim = "has a reduced cost of {}, and no bound on that side"
        yield from judge.worst(variable, endless, misses, claim, slope.net)


def check_weights(horizon: Horizon, weights: Sequence[float]) -> Iterator[Violation]:
    """The objective is the greatest weighted cost over the weights that risk allows.

    So any such weights give a lower bound. They are the stages' worth times one distribution over
    the futures, which moves at most `risk_weight` of the probability, and only as CVaR can.
    """
    worth = np.array([[stage.worth] for stage in horizon.stages])
    shares = np.reshape(weights, (len(worth), -1)) / worth
    probability = np.array([future.probability for future in horizon.futures])
    least = (1 - horizon.risk_weight) * probability
    most = least + horizon.risk_weight * probability / (1 - horizon.risk_level)
    misses = (least - shares, shares - most, abs(shares - shares[0]), abs(shares.sum(axis=1) - 1))
    if miss := max(float(np.nan_to_num(x, nan=np.inf).max()) for x in misses):
        text = "summary.json: the years' weights do not follow from discounting, chance and risk"
        yield Violation(miss, text)


def has_integers(evaluator: Evaluator, variable: Variable) -> bool:
    if variable.integer is None:
        return False
    whole = evaluator.holds(variable.integer, variable.binders)
    return bool((whole & evaluator.mask(variable)).any())
