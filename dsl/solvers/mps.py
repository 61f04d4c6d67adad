"""Writes a program in the free MPS format, under the names of the specs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import highspy

from ..compiler.model import RISK
from ..compiler.program import PATHWAY, Program, Span
from ..data.dataset import Dataset, Ints
from ..data.horizon import Horizon
from ..data.pathways.pathway import pathway_dataset
from ..errors import InputError
from ..language.formulation import Formulation, Indexed, Variable
from . import highs as hs


def write_mps(path: Path, formulation: Formulation, horizon: Horizon, program: Program) -> None:
    names, pathway = _Names(formulation, horizon), formulation.pathway or formulation
    variables = {**pathway.variables, **formulation.variables}
    constraints = {**pathway.constraints, **formulation.constraints}
    highs = hs.load(program, {}, program.integer)
    model = highs.getLp()
    model.col_names_ = list(names.of(program.columns, program.column_year, variables))
    model.row_names_ = list(names.of(program.rows, program.row_year, constraints))
    highs.passModel(model)
    failed = highs.writeModel(str(path)) == highspy.HighsStatus.kError
    if failed or not _is_complete(path):
        raise InputError(f"Cannot write {path.name}. Is the disk full?")


def _is_complete(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 16, 0))
        return b"ENDATA" in file.read()


def _plain(members: Sequence[str]) -> list[str]:
    """Labels without spaces or odd signs, numbered if two would then be alike."""
    plain = [re.sub(r"[^A-Za-z0-9_.-]", "_", member)[:60] for member in members]
    if len(set(plain)) == len(plain):
        return plain
    return [f"{number}_{label}" for number, label in enumerate(plain, 1)]


def _labels(dataset: Dataset) -> dict[str, list[str]]:
    return {base: _plain(members) for base, members in dataset.members.items()}


class _Names:
    """Such as `output(gas,17,2040,harsh)`: the members, and then the stage and the future."""

    def __init__(self, formulation: Formulation, horizon: Horizon) -> None:
        self._years = horizon.years
        self._labels = {number: _labels(year.dataset) for number, year in enumerate(horizon.years)}
        if formulation.pathway is not None:
            self._labels[PATHWAY] = _labels(pathway_dataset(formulation, horizon))
        self._stages = _plain([stage.name for stage in horizon.stages])
        self._futures = _plain([future.name for future in horizon.futures])

    def of(
        self, spans: Mapping[str, Span], years: Ints, items: Mapping[str, Indexed]
    ) -> Iterator[str]:
        for name, span in spans.items():
            for at, year in zip(span.positions.tolist(), years[span.where].tolist(), strict=True):
                if name == RISK:  # a line for each future, and then the threshold's column
                    tail = self._futures[at[0] : at[0] + 1]
                    yield f"cvar.excess({tail[0]})" if tail else "cvar.threshold"
                else:
                    keys = ",".join(self._keys(items[name], at, year))
                    yield f"{name}({keys})" if keys else name

    def _keys(self, item: Indexed, positions: Sequence[int], year: int) -> list[str]:
        labels = self._labels[year]
        keys = [labels[base][at] for base, at in zip(item.over, positions, strict=True)]
        if year == PATHWAY:
            return keys
        shared = isinstance(item, Variable) and item.is_planned
        stage, future = self._years[year].stage, self._years[year].future
        names = (self._stages[stage], "" if shared else self._futures[future])
        return keys + [name for name in names if name]
