"""Fuel prices, and what each resource burns, emits and captures."""

from ..errors import did_you_mean
from .draft import Cells, Draft
from .plants import Kind, Plant, refuse_plants
from .sheet import Row
from .source import Source
from .timeline import FUELS, Timeline

NO_FUEL = "None"
CURVE_SLOPE = "PWFU_Heat_Rate_MMBTU_per_MWh_"


def convert_fuels(source: Source, plants: list[Plant], timeline: Timeline, draft: Draft) -> None:
    contents = _convert_prices(source, timeline, draft)
    resources = draft.members("resource")
    blending = [plant for plant in plants if plant.row.switch("MULTI_FUELS")]
    refuse_plants(source, blending, "burning several fuels", "these burn their Fuel1 alone")
    committed = [plant for plant in plants if resources[plant.name].get("unit_commitment")]
    curved = [plant for plant in committed if any(_slopes(plant.row))]
    refuse_plants(source, curved, "piecewise fuel use", "these burn at their full-load heat rate")

    for plant in plants:
        row, cells = plant.running, resources[plant.name]
        which = "1" if row.switch("MULTI_FUELS") else ""
        fuel = row.text(f"Fuel{which}", NO_FUEL)
        if fuel not in contents:
            if fuel.casefold() not in (NO_FUEL.casefold(), ""):
                hint = did_you_mean(fuel, contents) or " Add its column there."
                row.refuse(f"Fuel{which}", f"is '{fuel}', which is not in {FUELS}.{hint}")
            continue
        # GenX 0.4 charges the price of the fuel named None to committed plants alone.
        if fuel == NO_FUEL and not source.is_old and "unit_commitment" not in cells:
            continue
        if plant in curved:
            heat_rate = _full_load_heat_rate(row, cells["unit_size"])
        else:
            heat_rate = row.number(f"Heat_Rate{which}_MMBTU_per_MWh", 0)
        if plant.kind is Kind.FLEXIBLE:
            if heat_rate:
                refuse_plants(source, [plant], "flexible demand that burns fuel", "it burns none")
            continue
        cells.update(fuel=fuel, heat_rate=heat_rate, emission_factor=heat_rate * contents[fuel])
        if "unit_commitment" in cells:
            cells["start_fuel"] = row.number("Start_Fuel_MMBTU_per_MW", 0)
            cells["start_emission_factor"] = cells["start_fuel"] * contents[fuel]
        if capture := _capture(row):
            cells.update(capture)
            draft.families["carbon_capture"] = True


def _convert_prices(source: Source, timeline: Timeline, draft: Draft) -> dict[str, float]:
    """Gives the CO2 content of each fuel, which stands in the table's first row."""
    sheet = source.sheet(timeline.folder, "Time_Index", FUELS)
    rows = timeline.rows_of(sheet, above=1)
    index = sheet.column("Time_Index") if sheet.has("Time_Index") else 0
    contents, prices = {}, {}
    for column, fuel in enumerate(sheet.table.header):
        if column == index or not fuel:
            continue
        if sheet.table.header.index(fuel) != column:
            sheet.column(fuel)  # refuses two columns of one name that differ
        content, price = sheet.numbers(column, slice(0, 1))[0], sheet.numbers(column, rows)
        if fuel.casefold() != NO_FUEL.casefold() or content or price.any():
            contents[fuel], prices[fuel] = float(content), price
            draft.members("fuel")[fuel] = {}
    draft.add_wide("fuel_price", "hour", timeline.hours, prices)
    return contents


def _capture(row: Row) -> Cells:
    share, biomass = row.number("CO2_Capture_Fraction", 0), row.option("Biomass") == 1
    if not share:
        return {"biomass": True} if biomass else {}
    return {
        "capture_share": share,
        "start_capture_share": row.number("CO2_Capture_Fraction_Startup", 0),
        "co2_storage_cost": row.number("CCS_Disposal_Cost_per_Metric_Ton", 0),
        "biomass": biomass,
    }


def _slopes(row: Row) -> list[float]:
    if not row.sheet.has(f"{CURVE_SLOPE}1"):
        return []
    return [row.switch(column) for column in row.sheet.numbered(CURVE_SLOPE)]


def _full_load_heat_rate(row: Row, unit_size: float) -> float:
    slopes = [slope for slope in _slopes(row) if slope]
    bends = [row.number(f"PWFU_Load_Point_MW_{number}") for number in range(1, len(slopes))]
    loads = [0, *(min(bend, unit_size) for bend in bends), unit_size]
    burnt = row.number("PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h", 0) + sum(
        slope * (high - low) for slope, low, high in zip(slopes, loads, loads[1:], strict=False)
    )
    return burnt / unit_size if unit_size else 0
