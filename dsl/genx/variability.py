"""Availability and inflow, from Generators_variability.csv."""

import numpy as np

from ..data.table import fold, resembled
from ..errors import InputError
from .draft import Draft
from .plants import Fleet, Kind, mention_plants
from .sheet import Sheet
from .source import Source, listing
from .timeline import VARIABILITY, Timeline

NEED_A_PROFILE = (Kind.VRE, Kind.HYDRO, Kind.FLEXIBLE, Kind.MUST_RUN)


def convert_variability(source: Source, fleet: Fleet, timeline: Timeline, draft: Draft) -> None:
    sheet = source.sheet(timeline.folder, "Time_Index", VARIABILITY)
    rows = timeline.rows_of(sheet)
    columns = _columns(source, sheet, fleet)
    ones = np.ones(len(timeline.hours))
    availability, inflow = {}, {}
    for plant in fleet.plants:
        if plant.kind is None:
            availability[plant.name] = 0 * ones
        elif plant.kind is not Kind.STORAGE:  # GenX reads no profile for a store
            values = sheet.numbers(columns[plant.name], rows) if plant.name in columns else ones
            if plant.kind is Kind.HYDRO:
                inflow[plant.name] = values
            elif (values != 1).any():
                availability[plant.name] = values
    draft.add_wide("availability", "hour", timeline.hours, availability)
    draft.add_wide("inflow", "hour", timeline.hours, inflow)
    mention_plants(
        source,
        [p for p in fleet.plants if p.kind in NEED_A_PROFILE and p.name not in columns],
        f"have no column in {VARIABILITY}, so as in GenX their profile is 1 in every hour",
    )


def _columns(source: Source, sheet: Sheet, fleet: Fleet) -> dict[str, int]:
    """The column of each resource that has one: by name, or in layout 0.3 failing that by place."""
    header = sheet.table.header
    index = sheet.column("Time_Index") if sheet.has("Time_Index") else 0
    profiles = [column for column, name in enumerate(header) if column != index and name]
    names = [plant.name for plant in fleet.listed]
    exact = {header[column]: column for column in reversed(profiles)}
    folded = {fold(header[column]): column for column in profiles if header[column] not in names}
    found = {name: exact.get(name, folded.get(fold(name))) for name in names}
    by_name = {name: column for name, column in found.items() if column is not None}

    if source.is_old and len(profiles) == len(names) > len(by_name):
        by_place = dict(zip(names, profiles, strict=True))
        if moved := [name for name, column in by_name.items() if by_place[name] != column]:
            message = (
                f"some columns name no resource, so they would go by position, but those of "
                f"{listing(moved)} are out of place. Head each column with its resource's name."
            )
            raise InputError(sheet.table.fault(message))
        message = "some columns name no resource, so all are matched to the resources by position."
        source.notice(sheet.table.fault(message))
        return by_place

    taken = set(by_name.values())
    lacking, strays = [name for name in names if name not in by_name], []
    for column in (column for column in profiles if column not in taken):
        name = header[column]
        if name in by_name:
            sheet.column(name)  # refuses two columns of one name that differ
        elif meant := resembled(name, lacking):
            message = f"the column '{name}' names no resource. Did you mean '{meant}'?"
            sheet.complain("stray", sheet.table.fault(f"{message} If not, delete it."))
        else:
            strays.append(name)
    if strays:
        message = f"these columns name no resource, and are ignored: {listing(strays)}."
        source.notice(sheet.table.fault(message))
    return by_name
