"""What `explore` measures: each thing asked for, by group and stage, as a row on the master.

A variable of the plan is in the master already. Any other value is given a variable by a family
that is written here, so that it is checked, compiled and split as a user's own would be.
"""

import json
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..compiler.model import Model
from ..compiler.program import PATHWAY
from ..data.case import LoadedCase, load_case, load_specs
from ..data.dataset import Floats
from ..data.settings import read_settings
from ..errors import Fault, InputError, Place, did_you_mean
from ..language.formulation import TIME_SETS, Formulation, Indexed, UnusedNames, Variable
from ..language.unparse import unparse

CAPACITY, TECHNOLOGY = "capacity", "technology"
CARRIER_CAPACITIES = ("converter_capacity", "tank_capacity", "pipe_capacity")
Loaded = TypeVar("Loaded")


@dataclass(frozen=True)
class Quantity:
    name: str
    stage: str  # empty without stages, and for a value that spans them
    unit: str
    row: Floats

    @property
    def label(self) -> str:
        return f"{self.name} {self.stage}".strip()


@dataclass(frozen=True)
class Measure:
    """The sum of a variable over some members, or over all. Until it has one, it is a `text`."""

    name: str
    variable: str = ""
    members: Sequence[int] | None = None
    unit: str = ""
    text: str = ""


def measures_of(
    case: LoadedCase, of: Sequence[str], by: str | None, only: Sequence[str]
) -> tuple[LoadedCase, list[Measure]]:
    """With the case, which may have gained a family for them."""
    family, measures = _Family(case), []
    of = [*dict.fromkeys(text.strip() for text in of)] or _capacities(case.formulation)
    indexed = {text: item for text in of if (item := _over_one_set(case.formulation, text))}
    if by is not None and not indexed:
        raise InputError(f"--by {by}: '{of[0]}' is one number, with nothing to group. Drop --by.")
    for text in of:
        if (item := indexed.get(text)) is None:
            measures.append(Measure(text, text=text))
            continue
        for group, members in _groups(family, item.over[0], by).items():
            name = f"{text} {group}" if len(indexed) > 1 else group
            if isinstance(item, Variable) and item.is_planned:
                measures.append(Measure(name, text, members, item.unit))
            else:
                names = [case.dataset.members[item.over[0]][at] for at in members]
                measures.append(Measure(name, text=_sum(item, names)))
    known = [measure.name for measure in measures]
    for name in (name for name in only if name not in known):
        hint = did_you_mean(name, known) or f" Choose from {', '.join(known)}."
        raise InputError(f"--only {name}: there is no such group.{hint}")
    measures = [measure for measure in measures if measure.name in (only or known)]
    if not any(measure.text for measure in measures):
        return family.case, measures
    measures = family.give_variables(measures)
    return family.load(), measures


def quantities_of(model: Model, measures: Sequence[Measure]) -> list[Quantity]:
    """A value that differs among the futures counts as its mean. A group with none is left out."""
    horizon, found = model.horizon, []
    for measure in measures:
        rows: dict[str, Floats] = defaultdict(lambda: np.zeros(len(model.integer)))
        for named in (one for one in model.columns if one.name == measure.variable):
            if named.year == PATHWAY:
                rows[""][named.numbers[0]] = 1
                continue
            year, columns = horizon.years[named.year], named.numbers
            if measure.members is not None:
                columns = columns[np.isin(named.positions[:, 0], measure.members)]
            stage, future = horizon.stages[year.stage], horizon.futures[year.future]
            rows[stage.name][columns] += future.probability
        found += [Quantity(measure.name, s, measure.unit, x) for s, x in rows.items() if x.any()]
    if not found:
        raise InputError("There is nothing to explore: this case has none of what --of names.")
    return found


def _capacities(formulation: Formulation) -> list[str]:
    """What is measured unasked. A case with no resources, such as PyPSA's, has other capacities."""
    if _over_one_set(formulation, CAPACITY):
        return [CAPACITY]
    if found := [name for name in CARRIER_CAPACITIES if _over_one_set(formulation, name)]:
        return found
    raise InputError("This case has no capacity to explore. Name a value with --of.")


def _over_one_set(formulation: Formulation, name: str) -> Indexed | None:
    for items in (formulation.variables, formulation.expressions, formulation.figures):
        if (item := items.get(name)) and len(item.over) == 1 and item.over[0] not in TIME_SETS:
            return item
    return None


def _sum(item: Indexed, members: Sequence[str]) -> str:
    index, domain = item.binders[0].index, unparse(item.binders[0].domain)
    among = f"{index} in ({', '.join(map(repr, members))},)"
    where = f" and ({unparse(item.where)})" if item.where else ""
    return f"sum({item.name}[{index}] for {index} in {domain} if {among}{where})"


def _groups(family: "_Family", base: str, by: str | None) -> dict[str, list[int]]:
    groups = defaultdict(list)
    for at, label in enumerate(_labels(family, base, by)):
        groups[label].append(at)
    return groups


def _labels(family: "_Family", base: str, by: str | None) -> Sequence[str]:
    formulation, members = family.case.formulation, family.case.dataset.members
    columns = [name for name, one in formulation.parameters.items() if one.over == (base,)]
    kinds = (TECHNOLOGY, f"{base}_carrier")  # PyPSA calls a technology a carrier
    by = by or next((kind for kind in kinds if kind in columns), base)
    if by == base:
        return members[base]
    if by not in columns and not family.read_column(by, base):
        table = formulation.base_sets[base].table
        raise InputError(
            f"--by {by}: {table}.csv has no such column, or it is blank."
            f"{did_you_mean(by, [base, *columns])}"
        )
    parameter, cells = family.case.formulation.parameters[by], family.case.dataset.values[by]
    if parameter.type == "map":
        texts = [members[parameter.to][at] if at >= 0 else "" for at in cells.tolist()]
    elif parameter.type == "flag":
        texts = [by if is_set else f"not {by}" for is_set in cells.tolist()]
    elif parameter.type == "number":
        texts = ["" if np.isnan(number) else f"{by} {number:.12g}" for number in cells.tolist()]
    else:
        texts = cells.tolist()
    blanks = members[base] if by in kinds else [f"no {by}"] * len(texts)
    return [text or blank for text, blank in zip(texts, blanks, strict=True)]


class _Family:
    """The family that `explore` adds to a case."""

    def __init__(self, case: LoadedCase) -> None:
        self.case, self._names = case, UnusedNames(case.formulation.unsplit or case.formulation)
        name = "explored"
        while name in case.formulation.families:
            name += "_"
        self._spec: dict[str, Any] = defaultdict(dict, family=name)

    def read_column(self, name: str, base: str) -> bool:
        """Read a column that no spec reads as texts, and say whether it has any."""
        if not re.fullmatch(r"[A-Za-z]\w*", name) or self._names.take(name) != name:
            return False
        self._spec["parameters"][name] = {"over": [base], "type": "text", "default": "none"}
        try:
            return any(self.load().dataset.values[name].tolist())
        except InputError:  # such as for a name that nearly is that of a column
            return False

    def give_variables(self, measures: Sequence[Measure]) -> list[Measure]:
        values = {one.name: self._names.take("explored_value") for one in measures if one.text}
        self._spec["expressions"] = {values[x.name]: {"is": x.text} for x in measures if x.text}
        case = self.case
        specs = self._loaded(lambda overrides: load_specs(case.folder, case.scenario, overrides))
        found = []
        for measure in measures:
            if not measure.text:
                found.append(measure)
                continue
            value, variable = values[measure.name], self._names.take("explored")
            expression = (specs.unsplit or specs).expressions[value]
            if not expression.has_variables:
                raise InputError(f"--of {measure.text}: no decision changes this value.")
            if value in specs.expressions:
                self._spec["variables"][variable] = {"operation": True, "doc": measure.name}
                self._spec["constraints"][f"{variable}_is"] = f"{variable} == {value}"
            else:  # it spans the years, as only a variable over the stages does
                each, holds = {"for": "s in stage"}, f"{variable}[s] == {value}"
                self._spec["variables"][variable] = each | {"derived": True, "doc": measure.name}
                self._spec["constraints"][f"{variable}_is"] = each | {"holds": holds}
            found.append(Measure(measure.name, variable, unit=expression.unit))
        return found

    def load(self) -> LoadedCase:
        old = self.case
        new = self._loaded(
            lambda x: load_case(old.folder, old.scenario, x, old.periods, old.futures)
        )
        self.case = replace(new, overrides=old.overrides)
        return self.case

    def _loaded(self, load: Callable[[dict[str, Any]], Loaded]) -> Loaded:
        case = self.case
        own = read_settings(case.folder, case.scenario, case.overrides).specs
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "explored.yaml"
            file.write_text(json.dumps(self._spec, indent=1, ensure_ascii=False), encoding="utf-8")
            try:
                return load(case.overrides | {"specs": [*own, file.as_posix()]})
            except InputError as error:
                raise InputError(*_as_faults_of_the_flag(error, file)) from None


def _as_faults_of_the_flag(error: InputError, file: Path) -> Iterator[Fault]:
    for fault in error.faults:
        if Path(fault.place.file) == file:
            text = fault.place.source.partition(": ")[2].strip('",')
            yield Fault(fault.message, Place(f"--of {text}".strip()))
        else:
            yield fault
