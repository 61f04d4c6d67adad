"""What each resource counts for under a policy."""

import re
from dataclasses import dataclass

from ..data.table import fold
from ..errors import did_you_mean
from .plants import Fleet
from .sheet import Row, Sheet
from .source import Source, subfolder


@dataclass(frozen=True)
class Tag:
    """The numbered columns that assign resources to a policy's constraints."""

    old: str  # in Generators_data.csv
    new: str  # in layout 0.4
    file: str  # in the folder of policy assignments
    follows_output: bool = False  # a bin of a VRE resource takes the value of its first bin


def read_tags(source: Source, fleet: Fleet, tag: Tag, count: int) -> list[list[float]]:
    """For each of `count` constraints, the value of each resource; 0 for one that is idle."""
    assigned = {} if source.is_old else _assigned_rows(source, fleet, tag)
    values = []
    for number in range(1, count + 1):
        column = f"{tag.old if source.is_old else tag.new}_{number}"
        if source.is_old:
            fleet.sheets[0].column(column)
        of_plants = []
        for plant in fleet.plants:
            row = plant.running if tag.follows_output else plant.row
            name = column
            if other := assigned.get(row.text("Resource")):
                spelt = other.sheet.spelling(column, tag.new) if number == 1 else column
                if other.sheet.has(spelt):
                    row, name = other, spelt
            of_plants.append(max(row.switch(name), 0) if plant.kind else 0)
        values.append(of_plants)
    return values


def _assigned_rows(source: Source, fleet: Fleet, tag: Tag) -> dict[str, Row]:
    name = source.settings.text("ResourcePoliciesFolder", "policy_assignments")
    folder = subfolder(source.resources, name)
    sheet = source.optional_sheet(folder, "Resource", tag.file)
    if sheet is None:
        if not any(other.has(f"{tag.new}_1") for other in fleet.sheets):
            message = f"there is no {name}/{tag.file}, so no resource counts towards that policy."
            source.notice(fleet.sheets[0].table.fault(message))
        return {}
    _refuse_other_columns(sheet, tag)
    known = {plant.name for plant in fleet.listed}
    rows: dict[str, Row] = {}
    for row in sheet:
        resource = row.text("Resource")
        if resource not in known:
            hint = did_you_mean(resource, known) or " Delete the row."
            row.refuse("Resource", f"is '{resource}', which is no resource of the case.{hint}")
        elif rows.setdefault(resource, row) != row:
            row.refuse("Resource", f"is '{resource}', as in a row above. Keep one of them.")
    return rows


def _refuse_other_columns(sheet: Sheet, tag: Tag) -> None:
    """GenX refuses any other column here, so a misspelt one must not read as zeros."""
    expected = re.compile(rf"resource||{fold(tag.new)}(_(stor|solar|wind|vrestor))?(_\d+)?")
    for name in sheet.table.header:
        if not expected.fullmatch(fold(name)):
            message = f"the column '{name}' does not belong here. Name it as {tag.new}_1 is named."
            sheet.findings.errors.append(sheet.table.fault(message))
