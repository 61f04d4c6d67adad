"""Another run's plan, to start from or to hold fixed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..data.case import LoadedCase
from ..data.dataset import Bools, Floats
from ..data.evaluating.evaluate import Evaluator
from ..data.horizon import Horizon
from ..errors import InputError
from ..language.formulation import Variable
from .edits import StagePlan, refusal
from .frames import rematch
from .pathway import Pathway
from .result import Result, inputs_of, read_result, table_name
from .values import require_plan
from .wording import Members, describe, some


@dataclass(frozen=True)
class Plan:
    """Arrays over the case's members, with NaN where nothing was planned."""

    stages: tuple[Mapping[str, Floats], ...]
    edited: tuple[Mapping[str, Bools], ...]  # for each stage: what was changed by hand
    pathway: Mapping[str, Floats]
    notices: tuple[str, ...]


def read_plan(folder: Path, case: LoadedCase) -> Plan:
    """Match a stored plan to a case by name."""
    result = read_result(folder)
    require_plan(result)
    _match_stages(folder, inputs_of(result).horizon, case.horizon)
    wanted = {x.name: x for x in case.formulation.variables.values() if _is_chosen(x)}
    stages, edited, notices = [], [], []
    lacking: dict[str, None] = {}
    for year in case.horizon.years[:: len(case.horizon.futures)]:
        members = year.dataset.members
        stored = StagePlan(folder, result, year.stage, members)
        evaluator = Evaluator(case.formulation, year.dataset)
        values, changed = {}, {}
        for name, variable in wanted.items():
            exists = evaluator.mask(variable)
            found = np.full(exists.shape, np.nan)
            if name in stored.values and stored.variables[name].over == variable.over:
                found = rematch(stored.values[name], variable.over, stored.members, members)
                by_hand = rematch(stored.edited(name), variable.over, stored.members, members) == 1
                for at in np.argwhere(by_hand & ~exists)[:1]:
                    which = describe(variable.over, at, members)
                    raise refusal(stored.file(name), f"this case has no {name}{which}. Blank it.")
                values[name], changed[name] = np.where(exists, found, np.nan), by_hand
            blank = exists & np.isnan(found)
            lacking |= dict.fromkeys(_lacking(variable, blank, name in values, members))
        stages.append(values)
        edited.append(changed)
        notices += stored.notices
        notices += _unused(folder, stored, members, values)
    if all(np.isnan(x).all() for values in stages for x in values.values()):
        raise InputError(
            f"The plan in {folder} has nothing in common with this case: "
            "no resource or line has the same name."
        )
    if lacking:
        notices.append(
            f"The plan in {folder} has no value for {some(list(lacking))}. "
            "The solver chooses what is missing."
        )
    pathway = _pathway_values(folder, result, case)
    return Plan(tuple(stages), tuple(edited), pathway, tuple(dict.fromkeys(notices)))


def _is_chosen(variable: Variable) -> bool:
    return variable.is_planned and not variable.derived


def _match_stages(folder: Path, theirs: Horizon, ours: Horizon) -> None:
    """One stage also matches none."""
    names = [[stage.name for stage in horizon.stages] for horizon in (theirs, ours)]
    if names[0] != names[1] and not ([""] in names and len(names[0]) == len(names[1])):
        first, second = (f"the stages {', '.join(x)}" if x[0] else "no stages" for x in names)
        raise InputError(
            f"The plan in {folder} has {first}, and this case has {second}. "
            "Give a plan that was made for the same stages."
        )


def _lacking(variable: Variable, blank: Bools, is_stored: bool, members: Members) -> Iterator[str]:
    if blank.any() and not (is_stored and variable.over):
        yield f"'{variable.name}'"
    elif blank.any():
        base = variable.over[0]
        yield from (f"the {base} {members[base][at]}" for at in np.unique(np.nonzero(blank)[0]))


def _unused(
    folder: Path, stored: StagePlan, members: Members, taken: Mapping[str, Floats]
) -> Iterator[str]:
    """What the plan has and the case has not."""
    gone: dict[str, None] = {}
    for name, values in stored.values.items():
        if name not in taken and stored.edited(name).any():
            raise refusal(stored.file(name), f"this case does not plan '{name}'. Undo the edit.")
        if name in taken and (over := stored.variables[name].over):
            for at in np.unique(np.nonzero(~np.isnan(values))[0]):
                if (member := stored.members[over[0]][at]) not in members[over[0]]:
                    gone[f"the {over[0]} {member}"] = None
    if gone:
        yield f"The plan in {folder} has {some(list(gone))}, which this case lacks."


def _pathway_values(folder: Path, result: Result, case: LoadedCase) -> dict[str, Floats]:
    inputs = inputs_of(result)
    theirs = Pathway.of(inputs.formulation, inputs.horizon)
    if theirs is None:
        return {}
    ours, found = Pathway.of(case.formulation, case.horizon), {}
    for name, variable in theirs.own.items():
        values = theirs.stored(result, "variable", variable)
        if values is None or not variable.is_planned or theirs.future in variable.over:
            continue
        if not np.allclose(values, inputs.plan[-1][name], 1e-9, 0, equal_nan=True):
            file = folder / f"{table_name(result, 'variable', name)}.csv"
            problem = f"'{name}' is worked out again, so an edit has no effect. Edit a capacity."
            raise refusal(file, problem)
        wanted = ours.own.get(name) if ours else None
        if ours and wanted and wanted.over == variable.over and _is_chosen(wanted):
            members = {**theirs.dataset.members, theirs.stage: ours.dataset.members[ours.stage]}
            values = rematch(values, variable.over, members, ours.dataset.members)
            found[name] = np.where(ours.evaluator().mask(wanted), values, np.nan)
    return found
