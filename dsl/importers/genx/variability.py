"""Availability and inflow, from Generators_variability.csv."""

import numpy as np

from ...data.dataset import Floats
from ...data.tables.table import fold, resembled
from ...errors import InputError
from .draft import Draft
from .plants import Fleet, Kind, Part, Plant, mention_plants
from .sheet import Sheet
from .sites import inverter_efficiency
from .source import Source, listing
from .timeline import VARIABILITY, Timeline

NEED_A_PROFILE = (Kind.VRE, Kind.HYDRO, Kind.FLEXIBLE, Kind.MUST_RUN)
SITE_PROFILES = {
    Part.SOLAR: "Vre_and_stor_solar_variability.csv",
    Part.WIND: "Vre_and_stor_wind_variability.csv",
}


def convert_variability(source: Source, fleet: Fleet, timeline: Timeline, draft: Draft) -> None:
    sheet = source.sheet(timeline.folder, "Time_Index", VARIABILITY)
    rows = timeline.rows_of(sheet)
    columns = _columns(source, sheet, fleet)
    ones = np.ones(len(timeline.hours))
    availability, inflow, steady = {}, {}, []
    for plant in fleet.plants:
        column = columns.get(plant.given)
        if plant.part:
            continue  # GenX reads a site's profiles from tables of their own
        if plant.kind is None:
            availability[plant.name] = 0 * ones
        elif plant.kind is Kind.STORAGE:
            if column is not None and (sheet.table.try_numbers(column)[0][rows] != 1).any():
                steady.append(plant)
        else:
            values = ones if column is None else sheet.numbers(column, rows)
            if column is not None:
                draft.profiles[plant.name] = sheet, sheet.table.header[column]
            if plant.kind is Kind.HYDRO:
                inflow[plant.name] = values
            elif (values != 1).any():
                availability[plant.name] = values
    for part, file in SITE_PROFILES.items():
        if plants := [plant for plant in fleet.plants if plant.part is part]:
            availability |= _site_profiles(source, file, plants, fleet, timeline, draft)
    draft.add_wide("availability", "hour", "resource", availability)
    draft.add_wide("inflow", "hour", "resource", inflow)
    mention_plants(source, steady, f"are stores, whose column in {VARIABILITY} GenX ignores")
    mention_plants(
        source,
        [p for p in fleet.plants if p.kind in NEED_A_PROFILE and p.given not in columns],
        f"have no column in {VARIABILITY}, so as in GenX their profile is 1 in every hour",
    )


def _site_profiles(
    source: Source, file: str, plants: list[Plant], fleet: Fleet, timeline: Timeline, draft: Draft
) -> dict[str, Floats]:
    """On the grid's side of the inverter."""
    sheet = source.sheet(timeline.folder, "Time_Index", file)
    rows, columns = timeline.rows_of(sheet), _columns(source, sheet, fleet)
    profiles = {plant.name: np.zeros(len(timeline.hours)) for plant in plants}
    for plant in plants:
        if (column := columns.get(plant.given)) is not None:
            kept = inverter_efficiency(plant.row) if plant.part is Part.SOLAR else 1
            profiles[plant.name] = kept * sheet.numbers(column, rows)
            draft.profiles[plant.name] = sheet, sheet.table.header[column]
    mention_plants(
        source,
        [plant for plant in plants if plant.given not in columns],
        f"have no column in {file}, so as in GenX their profile is 0 in every hour",
    )
    return profiles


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

    respelt = [name for name, column in by_name.items() if header[column] != name]
    if respelt and not source.is_old:
        message = (
            f"the columns of {listing(respelt)} differ from those names in letter case or spaces "
            f"('{header[by_name[respelt[0]]]}'). We take them as meant. GenX ignores them, and "
            "takes a constant profile, so its cost will differ."
        )
        source.notice(sheet.table.fault(message))
    taken = set(by_name.values())
    lacking, strays = [name for name in names if name not in by_name], []
    for column in (column for column in profiles if column not in taken):
        name = header[column]
        if name in by_name:
            sheet.column(name)  # refuses two columns of one name that differ
        elif meant := resembled(name, lacking):
            message = f"the column '{name}' names no resource, so as in GenX it is ignored."
            source.notice(sheet.table.fault(f"{message} Did you mean '{meant}'?"))
        else:
            strays.append(name)
    if strays:
        message = f"these columns name no resource, and are ignored: {listing(strays)}."
        source.notice(sheet.table.fault(message))
    return by_name
