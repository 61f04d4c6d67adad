"""Runs the rendered module, and fills its abstract model with a case's data."""

import json
import math
from collections.abc import Container, Mapping, Sequence
from functools import partial
from itertools import product
from operator import call
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Dataset
from ..data.horizon import Horizon, Year
from ..data.pathways.pathway import pathway_dataset
from ..language.formulation import HOUR, PERIOD, Formulation, Parameter
from .module import names_of, render_joined, render_module, with_exports
from .names import member_key

Members = Mapping[str, Sequence[str | int]]


def abstract_model(source: str) -> Any:
    return _run(source)["model"]


def _run(source: str) -> dict[str, Any]:
    namespace: dict[str, Any] = {"__name__": "model"}
    exec(compile(source, "model.py", "exec"), namespace)
    return namespace


def pyomo_members(dataset: Dataset) -> dict[str, list[str | int]]:
    return {
        base: [member_key(label, base) for label in labels]
        for base, labels in dataset.members.items()
    }


def hours_by_period(dataset: Dataset, members: Members) -> dict[Any, list[str | int]]:
    stops = np.cumsum(dataset.steps, dtype=int)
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


def _module_data(
    formulation: Formulation, dataset: Dataset, known: Container[str] = ()
) -> dict[str, Any]:
    names, members = names_of(formulation), pyomo_members(dataset)
    parameters = {}
    for name, parameter in formulation.parameters.items():
        if name in known:
            continue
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


def _stored(
    formulation: Formulation, dataset: Dataset, known: Container[str] = ()
) -> dict[str, Any]:
    data = _module_data(formulation, dataset, known)
    data["parameters"] = {
        name: [[*_as_tuple(key), None if value != value else value] for key, value in found.items()]
        for name, found in data["parameters"].items()
    }
    return data


def _stored_years(formulation: Formulation, horizon: Horizon) -> dict[str, Any]:
    """What the module's `join` reads. Each year is left as a call, to hold one at a time."""
    stages = [stage.name or "the year" for stage in horizon.stages]
    futures = [future.name or "the future" for future in horizon.futures]
    one_year, first = with_exports(formulation)[0], horizon.years[0]

    def stored_year(year: Year) -> dict[str, Any]:
        ours, theirs = year.dataset, first.dataset
        alike = year is not first and ours.members == theirs.members
        known = [name for name, array in ours.values.items() if array is theirs.values[name]]
        place = {"stage": stages[year.stage], "future": futures[year.future]}
        return place | _stored(one_year, ours, known if alike else ())

    stored: dict[str, Any] = {
        "worth": {name: stage.worth for name, stage in zip(stages, horizon.stages, strict=True)},
        "probability": dict(zip(futures, (f.probability for f in horizon.futures), strict=True)),
        "risk_weight": horizon.risk_weight,
        "risk_level": horizon.risk_level,
    }
    if formulation.pathway is not None:
        stored["pathway"] = _stored(formulation.pathway, pathway_dataset(formulation, horizon))
    return stored | {"years": [partial(stored_year, year) for year in horizon.years]}


def _is_joined(formulation: Formulation, horizon: Horizon) -> bool:
    return horizon.has_stages or horizon.has_futures or formulation.pathway is not None


def module_source(formulation: Formulation, horizon: Horizon, title: str) -> str:
    return (render_joined if _is_joined(formulation, horizon) else render_module)(
        formulation, title
    )


def data_json(formulation: Formulation, horizon: Horizon) -> str:
    """What the module's `build` reads."""
    if _is_joined(formulation, horizon):
        stored = _stored_years(formulation, horizon)
    else:
        stored = _stored(formulation, horizon.years[0].dataset)
    return json.dumps(stored, separators=(",", ":"), default=call)


def whole_model(formulation: Formulation, horizon: Horizon) -> Any:
    """The model of all years, built row by row."""
    if not _is_joined(formulation, horizon):
        return pyomo_model(formulation, horizon.years[0].dataset)
    return _run(render_joined(formulation))["join"](json.loads(data_json(formulation, horizon)))


def pyomo_model(formulation: Formulation, dataset: Dataset) -> Any:
    """The model of one year, built row by row."""
    data = _module_data(formulation, dataset)
    sets = {name: {None: members} for name, members in data["sets"].items()}
    filled = {**sets, "hours_in": data["hours_in"], **data["parameters"]}
    return abstract_model(render_module(formulation)).create_instance({None: filled})
