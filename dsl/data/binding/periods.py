"""The maps between hours and periods, and keeping only some of the periods."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...errors import Fault, InputError
from ...language.formulation import HOUR, PERIOD, Formulation
from ..dataset import Dataset, Floats, Ints

LENGTH, WEIGHT, STEP_LENGTH = "hours", "weight", "step_length"


def builtin_maps(steps: Sequence[int]) -> dict[str, Ints]:
    counts = np.array(steps, np.int64)
    ends = np.cumsum(counts)
    return {
        "period_of": np.repeat(np.arange(len(counts)), counts),
        "first_hour": ends - counts,
        "last_hour": ends - 1,
    }


def positions_of(
    formulation: Formulation, members: Mapping[str, Sequence[str]], steps: Sequence[int]
) -> dict[str, Floats]:
    """What `position(...)` reads. The hours are numbered anew in each period."""
    found = {}
    for name, parameter in formulation.parameters.items():
        if parameter.builtin and parameter.type == "number":
            (base,) = parameter.over
            runs = steps if base == HOUR else [len(members.get(base, ()))]
            found[name] = np.concatenate([np.arange(1.0, size + 1) for size in (0, *runs)])
    return found


def evenly_spaced(total: int, count: int) -> list[int]:
    """The positions floor((k + 1/2) total / count)."""
    if not 1 <= count <= total:
        raise InputError(f"--periods is {count}, but must be from 1 to the case's {total}.")
    return [(2 * k + 1) * total // (2 * count) for k in range(count)]


def keep_periods(formulation: Formulation, dataset: Dataset, kept: Sequence[int]) -> Dataset:
    """The data of the periods at these rising positions, weighted to the same total."""
    keep = {
        PERIOD: np.array(kept, np.int64),
        HOUR: np.flatnonzero(np.isin(builtin_maps(dataset.steps)["period_of"], kept)),
    }
    members = dict(dataset.members)
    for base, positions in keep.items():
        members[base] = tuple(members[base][position] for position in positions)

    values, faults = {}, []
    for name, array in dataset.values.items():
        parameter = formulation.parameters[name]
        for axis, base in enumerate(parameter.over):
            if base in keep:
                array = array.take(keep[base], axis)
        if parameter.to in keep:
            renumbered = np.full(len(dataset.members[parameter.to]) + 1, -1)  # the last is blank
            renumbered[keep[parameter.to]] = np.arange(len(keep[parameter.to]))
            dropped = array[(array >= 0) & (renumbered[array] < 0)]
            if dropped.size:
                message = (
                    f"--periods {len(kept)} drops the {parameter.to} "
                    f"'{dataset.members[parameter.to][dropped[0]]}', to which '{name}' points. "
                    f"Leave out --periods, or switch off the family '{parameter.family}'."
                )
                faults.append(Fault(message))
            array = np.asarray(renumbered[array])
        values[name] = array
    if faults:
        raise InputError(*faults)
    if not values[WEIGHT].sum() > 0:
        raise InputError(f"--periods {len(kept)} keeps only periods of weight 0. Keep more.")
    values[WEIGHT] = values[WEIGHT] * (dataset.values[WEIGHT].sum() / values[WEIGHT].sum())
    return Dataset(members, values, tuple(dataset.steps[position] for position in kept))
