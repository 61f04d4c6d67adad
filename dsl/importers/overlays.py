"""Turn the whole case of each stage or future into one case, and what each changes in it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..data.save import csv_text
from ..errors import Fault, InputError, Place
from .draft import Cells, Draft


def split_overlays(
    stages: Sequence[Draft], places: Sequence[Place], may_differ: Collection[str] = ()
) -> tuple[Draft, list[Draft]]:
    """The case is the first stage, less what any stage leaves blank: an overlay cannot clear it.

    Only the sets in `may_differ` may have members that a stage lacks. Futures are split alike.
    """
    first = stages[0]
    base, overlays = Draft(), [Draft() for _ in stages]
    for stage in stages:
        base.families |= stage.families
    base.parameters = _common([stage.parameters for stage in stages])
    base.sets["period"] = first.sets["period"]
    for stage, overlay in zip(stages, overlays, strict=True):
        overlay.parameters = _changes(stage.parameters, base.parameters)
        if stage.sets["period"] != base.sets["period"]:
            overlay.sets["period"] = stage.sets["period"]
    for name in _union(stage.sets for stage in stages):
        if name != "period":
            if name not in may_differ:
                _check_members(name, stages, places)
            _split_set(name, stages, base, overlays)
    for name in _union(stage.wide for stage in stages):
        _split_wide(name, stages, base, overlays)
    return base, overlays


def overlay_keys(overlay: Draft, folder: str, files: dict[str, str]) -> dict[str, Any]:
    """The keys of a stage or a future in case.yaml. Its tables join `files`."""
    keys: dict[str, Any] = {}
    for name, columns in overlay.tables().items():
        keys["tables"] = folder
        files[f"{folder}/{name}.csv"] = csv_text(columns)
    if overlay.parameters:
        keys["parameters"] = overlay.single_values()
    return keys


def _union(groups: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(name for group in groups for name in group))


def _common(each: Sequence[Cells]) -> Cells:
    return {
        name: value
        for name, value in each[0].items()
        if all(cells.get(name) is not None for cells in each)
    }


def _changes(cells: Cells, base: Cells) -> Cells:
    return {name: value for name, value in cells.items() if value not in (None, base.get(name))}


def _check_members(name: str, stages: Sequence[Draft], places: Sequence[Place]) -> None:
    members = _union(stage.members(name) for stage in stages)
    for stage, place in zip(stages, places, strict=True):
        lacking = [member for member in members if member not in stage.members(name)]
        if lacking:
            kind = name.replace("_", " ")
            message = (
                f"this stage lacks the {kind} '{lacking[0]}', which another has. Make them agree."
            )
            raise InputError(Fault(message, place))


def _split_set(name: str, stages: Sequence[Draft], base: Draft, overlays: list[Draft]) -> None:
    for member in _union(stage.members(name) for stage in stages):
        each = [stage.members(name).get(member, {}) for stage in stages]
        base.members(name)[member] = common = _common(each)
        for cells, overlay in zip(each, overlays, strict=True):
            if changes := _changes(cells, common):
                overlay.members(name)[member] = changes


def _split_wide(name: str, stages: Sequence[Draft], base: Draft, overlays: list[Draft]) -> None:
    tables = [stage.wide.get(name) for stage in stages]
    common = {}
    if (first := tables[0]) and all(tables):
        for member, column in first.columns.items():
            others = (table.columns.get(member) for table in tables if table)
            if all(other is not None and _blanks(other) == _blanks(column) for other in others):
                common[member] = column
        if common:
            base.wide[name] = replace(first, columns=common)
    for table, overlay in zip(tables, overlays, strict=True):
        if table is None:
            continue
        is_retimed = table.down == "hour" and "period" in overlay.sets
        changed = {
            member: column
            for member, column in table.columns.items()
            if is_retimed or member not in common or not _same(column, common[member])
        }
        if changed:
            overlay.wide[name] = replace(table, columns=changed)


def _same(column: Iterable[Any], other: Iterable[Any]) -> bool:
    if isinstance(column, np.ndarray) and isinstance(other, np.ndarray):
        return np.array_equal(column, other, equal_nan=True)
    return [*column] == [*other]


def _blanks(column: Iterable[Any]) -> list[int]:
    if isinstance(column, np.ndarray):
        return []
    return [position for position, cell in enumerate(column) if cell is None]
