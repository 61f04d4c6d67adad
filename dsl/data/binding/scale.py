"""Multiply a parameter by the factors that overlays give it."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np

from ...errors import Fault, InputError
from ...language.formulation import Parameter
from ..dataset import Floats
from ..overlays import Given
from .periods import LENGTH, STEP_LENGTH
from .stages import number_of
from .values import out_of_range, range_complaint

_FACTOR = Parameter(name="factor", family="")
ROUNDING = 1e-12  # so that 0.8 x 1.25 is no more than 1


def _factor(parameter: Parameter, given: Given) -> float:
    name = parameter.name
    if parameter.type != "number":
        message = f"'{name}' is a {parameter.type}, and only numbers can be scaled."
        raise InputError(Fault(message, given.place))
    if name in (LENGTH, STEP_LENGTH):
        message = f"'{name}' must fit the rows of the hourly tables, so it cannot be scaled."
        raise InputError(Fault(message, given.place))
    return read_factor(name, given)


def read_factor(name: str, given: Given) -> float:
    if not given.text:
        raise InputError(Fault(f"give a factor for '{name}', such as 1.1.", given.place))
    return number_of(given, _FACTOR, f"the factor for '{name}'")


def scaled(
    values: Floats,
    parameter: Parameter,
    factors: Sequence[Given],
    members: Mapping[str, Mapping[str, int]],
) -> Floats:
    """An axis of `values` along which they do not vary may have length 1."""
    factor = prod(_factor(parameter, given) for given in factors)
    with np.errstate(over="ignore"):
        product = np.asarray(values * factor + 0.0)
    for limit in (parameter.min, parameter.max):
        if limit:
            product = np.where(np.abs(product - limit) <= ROUNDING * abs(limit), limit, product)
    outside = out_of_range(product, parameter) | np.isinf(product)
    if not outside.any():
        return product
    at = np.unravel_index(np.argmax(outside), outside.shape)
    named = [
        f"{base} '{list(members[base])[position]}'"
        for base, position, size in zip(parameter.over, at, outside.shape, strict=False)
        if size == len(members[base])
    ]
    subject = f"{parameter.name} for {', '.join(named)}" if named else parameter.name
    complaint = range_complaint(float(product[at]), parameter).split(". ")[0].rstrip(".")
    message = (
        f"scaled by {factor:g}, {subject} goes from {values[at]:g} to {product[at]:g}, "
        f"{complaint}. Change the factor, or give the new values under `tables:`."
    )
    raise InputError(Fault(message, factors[-1].place))
