"""What each resource counts for under a policy."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...data.tables.table import fold
from ...errors import Fault, Place, did_you_mean
from .plants import Fleet, Part, Plant
from .sheet import Number, Row, Sheet
from .source import Source, subfolder

# GenX lays these over the resources' own columns in this order, whichever policy a column is for.
FILES = (
    "Resource_energy_share_requirement.csv",
    "Resource_capacity_reserve_margin.csv",
    "Resource_minimum_capacity_requirement.csv",
    "Resource_maximum_capacity_requirement.csv",
    "Resource_hydrogen_demand.csv",
    "Resource_hourly_matching.csv",
)
COLUMN = re.compile(
    r"|resource|(esr(_vrestor)?|derating_factor|m(in|ax)_cap(_stor|_solar|_wind)?"
    r"|h2_demand|qualified_supply)(_\d+)?"
)


@dataclass(frozen=True)
class Tag:
    """The numbered columns that assign resources to a policy's constraints."""

    old: str  # in layout 0.3
    new: str  # in layout 0.4
    follows_output: bool = False  # a bin of a VRE resource takes the value of its first bin
    parts: Mapping[Part, str] = field(default_factory=dict)  # for those parts of a site that count

    def name_for(self, source: Source, plant: Plant) -> str | None:
        if plant.part:
            return self.parts.get(plant.part)
        return self.old if source.is_old else self.new


def read_tags(
    source: Source, fleet: Fleet, tag: Tag, count: int, is_needed: bool = True
) -> list[list[float]]:
    """For each of `count` constraints, the value of each resource."""
    assigned = [] if source.is_old else _assignments(source, fleet)
    values = []
    for number in range(1, count + 1):
        if source.is_old:
            fleet.sheets[0].column(f"{tag.old}_{number}")
        found: list[float | None] = []
        for plant in fleet.plants:
            row = plant.running if tag.follows_output else plant.row
            name = tag.name_for(source, plant)
            found.append(_tag(row, name, number, assigned) if name else None)
        if is_needed and all(value is None for value in found):
            column = f"{tag.new}_{number}"
            message = f"no table assigns resources to {column}, so as in GenX none counts for it."
            source.notice(Fault(message, Place(str(source.resources))))
        values.append([0 if value is None else value for value in found])
    return values


def is_one(flag: float) -> bool:
    if isinstance(flag, Number) and flag not in (0, 1):
        flag.row.remark(flag.column, "which as in GenX counts as 0")
    return flag == 1


def is_member(source: Source, tag: float) -> bool:
    if source.is_old:
        return is_one(tag)
    if isinstance(tag, Number) and tag not in (0, 1):
        tag.row.remark(tag.column, f"which as in GenX counts as {int(tag > 0)}")
    return tag > 0


def _tag(
    row: Row, name: str, number: int, assigned: list[tuple[Sheet, dict[str, Row]]]
) -> Number | None:
    column = f"{name}_{number}"
    value = row.switch(column) if row.sheet.has(column) else None
    for sheet, by_name in assigned:
        spelt = sheet.spelling(column, name) if number == 1 else column
        if sheet.has(spelt) and (other := by_name.get(row.text("Resource"))):
            value = other.switch(spelt)
    return value


def _assignments(source: Source, fleet: Fleet) -> list[tuple[Sheet, dict[str, Row]]]:
    name = source.settings.text("ResourcePoliciesFolder", "policy_assignments")
    folder = subfolder(source.resources, name)
    sheets = (source.optional_sheet(folder, "Resource", file) for file in FILES)
    known = {plant.name for plant in fleet.listed}
    return [(sheet, _rows_by_name(sheet, known)) for sheet in sheets if sheet is not None]


def _rows_by_name(sheet: Sheet, known: set[str]) -> dict[str, Row]:
    for name in sheet.table.header:
        if not COLUMN.fullmatch(fold(name)):
            message = (
                f"the column '{name}' names no policy. "
                "Write it like ESR_1, Derating_Factor_1, Min_Cap_1 or Max_Cap_1."
            )
            sheet.complain("policy", sheet.table.fault(message))
    rows: dict[str, Row] = {}
    for row in sheet:
        resource = row.text("Resource")
        if resource not in known:
            hint = did_you_mean(resource, known) or " Delete the row."
            row.refuse("Resource", f"is '{resource}', which is no resource of the case.{hint}")
        elif resource in rows:
            row.remark("Resource", "as in a row above. As in GenX, the last such row counts")
        rows[resource] = row
    return rows
