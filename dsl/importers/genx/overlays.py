"""Turn the whole case of each stage into one case, and what each stage changes in it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import Fault, InputError, Place
from .draft import Cells, Draft

# A member of these that a stage lacks is harmless there, once its cells are blank.
MAY_DIFFER = ("fuel", "co2_limit", "energy_share", "capacity_group", "retrofit_pool")


def split_stages(stages: Sequence[Draft], places: Sequence[Place]) -> tuple[Draft, list[Draft]]:
    """The case is the first stage, less what any stage leaves blank: an overlay cannot clear it."""
    first = stages[0]
    base, overlays = Draft(rows=first.rows), [Draft() for _ in stages]
    _price_every_fuel(stages)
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
            _split_set(name, stages, places, base, overlays)
    for name in _union(stage.wide for stage in stages):
        _split_wide(name, stages, base, overlays)
    return base, overlays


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


def _price_every_fuel(stages: Sequence[Draft]) -> None:
    """A fuel that nothing burns in a stage still needs a price there."""
    fuels = _union(stage.members("fuel") for stage in stages)
    for stage in stages:
        prices = stage.wide["fuel_price"].columns if "fuel_price" in stage.wide else {}
        every = {fuel: prices.get(fuel, np.zeros(stage.steps)) for fuel in fuels}
        stage.add_wide("fuel_price", "hour", "fuel", every)


def _split_set(
    name: str, stages: Sequence[Draft], places: Sequence[Place], base: Draft, overlays: list[Draft]
) -> None:
    members = _union(stage.members(name) for stage in stages)
    for stage, place in zip(stages, places, strict=True):
        lacking = [member for member in members if member not in stage.members(name)]
        if lacking and name not in MAY_DIFFER:
            kind = name.replace("_", " ")
            message = (
                f"this stage lacks the {kind} '{lacking[0]}', which another has. Make them agree."
            )
            raise InputError(Fault(message, place))
    for member in members:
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
            if is_retimed or member not in common or [*column] != [*common[member]]
        }
        if changed:
            overlay.wide[name] = replace(table, columns=changed)


def _blanks(column: Iterable[Any]) -> list[int]:
    if isinstance(column, np.ndarray):
        return []
    return [position for position, cell in enumerate(column) if cell is None]
