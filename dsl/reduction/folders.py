"""Reduce the folders of a case, so that each stage and future has its own periods.

A folder with tables over time is written with all the series of its year, since those beneath it
are then of other periods. Where both stages and futures have such tables, no folder belongs to
just one year, so all years share one choice of periods.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..data.binding.periods import LENGTH, STEP_LENGTH, WEIGHT
from ..data.overlays import Given, Overlay
from ..data.save import Columns
from ..data.tables.folder import Findings, TableFolder
from ..data.tables.formats import MAX_BYTES
from ..errors import NOWHERE, InputError
from ..files import read_bytes
from ..language.formulation import HOUR
from .blocks import Blocks, cut
from .choose import Accuracy, Choice, choose, measure, reduce_series
from .period_tables import CALENDAR_TABLE, calendar_table, keep_chosen, periods_table
from .series import Series
from .stack import Stack, Stacks

MAX_BLOCKS = 5_000  # clustering holds the distance between every two

Layer = dict[str, Any]  # the keys of a case, a scenario, a stage or a future, as in case.yaml


@dataclass(frozen=True)
class Reduced:
    """One folder of the new case. It has no choice if it is only copied."""

    source: Path | None
    tables: dict[str, Columns] = field(default_factory=dict)
    choice: Choice | None = None
    accuracy: tuple[Accuracy, ...] = ()

    def copies(self) -> dict[str, bytes]:
        if self.source is None:
            return {}
        folder = TableFolder(self.source, Findings())
        replaced = {file for name in self.tables for file in folder.files(name)}
        return {
            file.name: read_bytes(file, MAX_BYTES)
            for file in self.source.iterdir()
            if file.is_file() and file not in replaced and not file.name.startswith((".", "~"))
        }


class Folders:
    def __init__(self, case: Path, stacks: Stacks, count: int, hours: float | None) -> None:
        self.case = case
        self.stacks = stacks
        self.count = count
        self.hours = hours
        self.reduced: dict[str, Reduced] = {}  # by path in the new case; the case's own is ""
        self._names: dict[object, str] = {}  # by what the folder was made from

    def reduce_own(self, content: Layer) -> None:
        """The case's own folder, unless it leaves its hours to the overlays."""
        try:
            stack = self.stacks.read([], _single_values(content))
        except InputError:
            overlays = [
                content,
                *content.get("stages", {}).values(),
                *content.get("futures", {}).values(),
            ]
            if not any(self._timed(overlay) for overlay in overlays):
                raise
            self.reduced[""] = Reduced(self.case)
        else:
            self.reduced[""] = self._whole(self.case, stack, self._choose(stack, stack.series))

    def redirect(self, layer: Layer) -> Layer:
        """The `tables`, `stages` and `futures` of a case or a scenario, in the new folders."""
        stages, futures = layer.get("stages", {}), layer.get("futures", {})
        below, values = self._timed(layer), _single_values(layer)
        new: Layer = {"tables": self._apart(layer, [], values).get("tables")}
        if any(map(self._timed, stages.values())) and any(map(self._timed, futures.values())):
            return new | self._together(stages, futures, below, values)
        for group, overlays in (("stages", stages), ("futures", futures)):
            new[group] = {
                name: self._apart(overlay, below, _single_values(layer, overlay))
                for name, overlay in overlays.items()
            }
        return new

    def _apart(self, overlay: Layer, below: list[Path], values: Overlay) -> Layer:
        if (source := self._folder(overlay)) is None:
            return overlay
        key = (*below, source) if self._timed(overlay) else source
        if key not in self._names:
            reduced = Reduced(source)
            if self._timed(overlay):
                stack = self.stacks.read([*below, source], values)
                reduced = self._whole(source, stack, self._choose(stack, stack.series))
            self._add(key, reduced, source)
        return overlay | {"tables": self._names[key]}

    def _together(self, stages: Layer, futures: Layer, below: list[Path], values: Overlay) -> Layer:
        """Each stage's folder has a whole year, and each future's only its own series."""
        layers = [*stages.items(), *futures.items()]
        key = (*below, *((name, self._folder(overlay)) for name, overlay in layers))
        if (key, "stages", next(iter(stages))) not in self._names:
            self._reduce_together(key, stages, futures, below, values)
        return {
            group: {
                name: overlay | {"tables": self._names[key, group, name]}
                if (key, group, name) in self._names
                else self._apart(overlay, below, values)
                for name, overlay in overlays.items()
            }
            for group, overlays in (("stages", stages), ("futures", futures))
        }

    def _reduce_together(
        self, key: object, stages: Layer, futures: Layer, below: list[Path], values: Overlay
    ) -> None:
        read = self.stacks.read
        timed = {name: path for name, one in futures.items() for path in self._timed(one)}
        wholes = {name: read([*below, *self._timed(one)], values) for name, one in stages.items()}
        first = next(iter(wholes.values()))
        under = [*below, *self._timed(next(iter(stages.values())))]
        years = {name: read([*under, path], values) for name, path in timed.items()}
        stacks = [*wholes.values(), *years.values()]
        if not all(_has_same_periods(first, stack) for stack in stacks):
            raise InputError(
                "Both stages and futures have tables over time, so they must share their chosen "
                "periods, but their periods differ. Give them all the same table of periods."
            )
        side_by_side = {
            name: replace(
                one, cells=np.hstack([s.series[name].numbers for s in stacks if name in s.series])
            )
            for stack in stacks
            for name, one in stack.series.items()
        }
        choice = self._choose(first, side_by_side)
        for name, stack in wholes.items():
            source = self._folder(stages[name])
            reduced = self._whole(source, stack, choice)
            self._add((key, "stages", name), reduced, source or self.case / name)
        for name, path in timed.items():
            own = self.stacks.series_in(path, hours := years[name].hours[path])
            own = {
                name: self.stacks.filled(one) if one.is_whole else one
                for name, one in own.items()
                if one.layout != "constant"
            }
            reduced = _with_series(
                path, self._over_periods(years[name], choice), own, hours.labels, choice
            )
            self._add((key, "futures", name), reduced, path)

    def _choose(self, stack: Stack, series: Mapping[str, Series]) -> Choice:
        blocks = cut(stack.time, self.hours)
        _check_count(blocks, self.count)
        return choose(series, blocks, self.count)

    def _whole(self, source: Path | None, stack: Stack, choice: Choice) -> Reduced:
        tables = self._over_periods(stack, choice)
        return _with_series(source, tables, stack.series, stack.time.members[HOUR], choice)

    def _over_periods(self, stack: Stack, choice: Choice) -> dict[str, Columns]:
        parameters = self.stacks.parameters
        return {
            self.stacks.periods_table: periods_table(stack.periods, parameters, stack.time, choice),
            CALENDAR_TABLE: calendar_table(stack.calendar, parameters, stack.time, choice),
            **{
                one.name: keep_chosen(stack.period_tables[one.name], one, choice)
                for one in parameters
                if one.name in stack.period_tables
            },
        }

    def _folder(self, overlay: Layer) -> Path | None:
        text = str(overlay.get("tables") or "").strip()
        return self.case / text.replace("\\", "/") if text else None

    def _timed(self, overlay: Layer) -> list[Path]:
        """The overlay's folder, if it has a table over time."""
        folder = self._folder(overlay)
        return [folder] if folder and self.stacks.has_time(folder) else []

    def _add(self, key: object, reduced: Reduced, source: Path) -> None:
        """Under its old path if that lies inside the case and is free."""
        case, source = self.case.resolve(), source.resolve()
        name = stem = source.relative_to(case).as_posix() if case in source.parents else source.name
        taken = {one.casefold() for one in self.reduced}
        number = 1
        while name.casefold() in taken or (case / name).is_file():
            number += 1
            name = f"{stem}-{number}"
        self._names[key], self.reduced[name] = name, reduced


def _single_values(*layers: Layer) -> Overlay:
    """Those that bear on time. Factors stay in case.yaml, and so are left out."""
    given = {name: text for layer in layers for name, text in layer.get("parameters", {}).items()}
    return Overlay(
        NOWHERE,
        parameters={
            name: Given(str(given[name]), NOWHERE)
            for name in (STEP_LENGTH, LENGTH, WEIGHT)
            if given.get(name) is not None
        },
    )


def _has_same_periods(first: Stack, second: Stack) -> bool:
    return first.time.steps == second.time.steps and np.allclose(
        first.time.values[WEIGHT], second.time.values[WEIGHT], rtol=1e-9, atol=0
    )


def _check_count(blocks: Blocks, count: int) -> None:
    if not 1 <= count <= len(blocks):
        raise InputError(f"--periods is {count}, but must be from 1 to the case's {len(blocks)}.")
    if len(blocks) > MAX_BLOCKS:
        raise InputError(
            f"There are {len(blocks):,} periods to choose from; the limit is {MAX_BLOCKS:,}. "
            "Make them longer with --hours."
        )


def _with_series(
    source: Path | None,
    tables: dict[str, Columns],
    series: Mapping[str, Series],
    hours: Sequence[str],
    choice: Choice,
) -> Reduced:
    labels = [hours[step] for step in choice.steps]
    accuracy = []
    for name, one in series.items():
        cells = reduce_series(one, choice)
        tables[name] = one.table(labels, cells)
        if one.varying.size:
            accuracy.append(measure(one, cells, choice))
    return Reduced(source, tables, choice, tuple(accuracy))
