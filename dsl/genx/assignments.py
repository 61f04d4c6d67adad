"""What each resource counts for under a policy."""

import re
from dataclasses import dataclass

from ..data.table import fold
from ..errors import Fault, Place, did_you_mean
from .plants import Fleet
from .sheet import Number, Row, Sheet
from .source import Source, subfolder

# GenX lays these over the resources' own columns in this order, whichever policy a column is for.
FILES = (
    "Resource_energy_share_requirement.csv",
    "Resource_capacity_reserve_margin.csv",
    "Resource_minimum_capacity_requirement.csv",
    "Resource_maximum_capacity_requirement.csv",
)
COLUMN = re.compile(
    r"|resource|(esr(_vrestor)?|derating_factor|m(in|ax)_cap(_stor|_solar|_wind)?)(_\d+)?"
)


@dataclass(frozen=True)
class Tag:
    """The numbered columns that assign resources to a policy's constraints."""

    old: str  # in layout 0.3
    new: str  # in layout 0.4
    follows_output: bool = False  # a bin of a VRE resource takes the value of its first bin


def read_tags(source: Source, fleet: Fleet, tag: Tag, count: int) -> list[list[Number]]:
    """For each of `count` constraints, the value of each resource."""
    assigned = [] if source.is_old else _assignments(source, fleet)
    rows = [plant.running if tag.follows_output else plant.row for plant in fleet.plants]
    values = []
    for number in range(1, count + 1):
        column = f"{tag.old if source.is_old else tag.new}_{number}"
        if source.is_old:
            fleet.sheets[0].column(column)
        found = [row.switch(column) for row in rows]
        is_given = any(sheet.has(column) for sheet in fleet.sheets)
        for sheet, by_name in assigned:
            name = sheet.spelling(column, tag.new) if number == 1 else column
            if sheet.has(name):
                is_given = True
                others = (by_name.get(row.text("Resource")) for row in rows)
                found = [o.switch(name) if o else own for o, own in zip(others, found, strict=True)]
        if not is_given:
            message = f"no table assigns resources to {column}, so as in GenX none counts for it."
            source.notice(Fault(message, Place(str(source.resources))))
        values.append(found)
    return values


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
