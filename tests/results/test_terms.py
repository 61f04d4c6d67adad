import numpy as np
from pytest import approx

from gtepdsl.data.case import load_case
from gtepdsl.data.evaluating.evaluate import Evaluator
from gtepdsl.data.example import example_folder
from gtepdsl.results.terms import terms


def test_the_terms_are_the_adjoint_of_the_evaluator():
    """For any weights y and values x, y (A x) = (A' y) x."""
    case = load_case(example_folder(), "co2", periods=2)
    formulation, random = case.formulation, np.random.default_rng(0)
    data = Evaluator(formulation, case.dataset)
    masks = {name: data.mask(variable) for name, variable in formulation.variables.items()}
    at, origin = (
        Evaluator(
            formulation,
            case.dataset,
            {name: np.where(x, size * random.random(x.shape), np.nan) for name, x in masks.items()},
        )
        for size in (100, 0)
    )
    for item in formulation.constraints.values():
        weights = random.random(data.shape(item.binders))
        left, right = (
            at.instances(item, x) - origin.instances(item, x) for x in (item.left, item.right)
        )
        gradient = {name: np.zeros(mask.shape) for name, mask in masks.items()}
        for term in terms(data, item):
            term.scatter(term.coefficients * weights, gradient[term.variable])
        found = sum(np.nansum(gradient[name] * at.variables[name]) for name in masks)
        assert found == approx(np.nansum(weights * (left - right)), 1e-9, 1e-6), item.name
