"""Runs the rendered module, and fills its abstract model with a case's data."""

import json
import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Dataset
from ..language.formulation import HOUR, PERIOD, Formulation, Indexed, Parameter
from .hoist import hoist_yearly_data
from .module import render_module
from .names import Kind, Names, member_key
from .program import Program, Span

Members = Mapping[str, Sequence[str | int]]


def abstract_model(source: str) -> Any:
    namespace: dict[str, Any] = {"__name__": "model"}
    exec(compile(source, "model.py", "exec"), namespace)
    return namespace["model"]


def pyomo_members(dataset: Dataset) -> dict[str, list[str | int]]:
    return {
        base: [member_key(label, base) for label in labels]
        for base, labels in dataset.members.items()
    }


def hours_by_period(dataset: Dataset, members: Members) -> dict[Any, list[str | int]]:
    stops = np.cumsum(dataset.steps)
    return {
        period: list(members[HOUR][stop - steps : stop])
        for period, stop, steps in zip(members[PERIOD], stops, dataset.steps, strict=True)
    }


def cells(array: NDArray[Any], axes: Sequence[Sequence[str | int]]) -> dict[Any, Any]:
    """An array by Pyomo's indices."""
    keys: Any = [None] if not axes else axes[0] if len(axes) == 1 else product(*axes)
    return dict(zip(keys, np.ravel(array).tolist(), strict=True))


def parameter_cells(
    parameter: Parameter, array: NDArray[Any], axes: Members, members: Members
) -> dict[Any, Any]:
    """The cells of a parameter, less those of maps and texts that are blank."""
    array = array.astype(float) if parameter.type == "flag" else array
    found = cells(array, [axes[base] for base in parameter.over])
    if parameter.type == "map":
        return {key: members[parameter.to][at] for key, at in found.items() if at >= 0}
    if parameter.type == "text":
        return {key: text for key, text in found.items() if text}
    return found


def _module_data(formulation: Formulation, dataset: Dataset) -> dict[str, Any]:
    names = Names(hoist_yearly_data(formulation))
    members = pyomo_members(dataset)
    parameters = {}
    for name, parameter in formulation.parameters.items():
        found = parameter_cells(parameter, dataset.values[name], members, members)
        if parameter.type in ("number", "flag"):
            default = parameter.default
            found = {
                key: value
                for key, value in found.items()
                if value != default and not (default is None and math.isnan(value))
            }
        parameters[names("parameter", name)] = found
    return {
        "sets": {names("set", base): members[base] for base in formulation.base_sets},
        "hours_in": hours_by_period(dataset, members),
        "parameters": parameters,
    }


def _as_tuple(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else () if key is None else (key,)


def data_json(formulation: Formulation, dataset: Dataset) -> str:
    """What the module's `build` reads."""
    data = _module_data(formulation, dataset)
    data["parameters"] = {
        name: [[*_as_tuple(key), None if value != value else value] for key, value in found.items()]
        for name, found in data["parameters"].items()
    }
    return json.dumps(data, separators=(",", ":"))


def pyomo_model(formulation: Formulation, dataset: Dataset) -> Any:
    """The whole model, built row by row."""
    data = _module_data(formulation, dataset)
    sets = {name: {None: members} for name, members in data["sets"].items()}
    filled = {**sets, "hours_in": data["hours_in"], **data["parameters"]}
    return abstract_model(render_module(formulation)).create_instance({None: filled})


def component_cells(
    model: Any, formulation: Formulation, dataset: Dataset, program: Program
) -> tuple[list[Any], list[Any]]:
    """The whole model's variables and constraints, in the order of the program."""
    names, members = Names(hoist_yearly_data(formulation)), pyomo_members(dataset)

    def listed(kind: Kind, spans: Mapping[str, Span], items: Mapping[str, Indexed]) -> list[Any]:
        found = []
        for name, span in spans.items():
            component = model.component(names(kind, name))
            axes = [members[base] for base in items[name].over]
            for positions in span.positions.tolist():
                key = tuple(axis[at] for axis, at in zip(axes, positions, strict=True))
                found.append(component[key or None])
        return found

    return (
        listed("variable", program.columns, formulation.variables),
        listed("constraint", program.rows, formulation.constraints),
    )
