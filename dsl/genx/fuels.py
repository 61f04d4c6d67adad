"""Fuel prices, and what each resource burns, emits and captures."""

from ..data.dataset import Floats
from ..data.table import fold
from ..errors import did_you_mean
from .draft import Cells, Draft
from .plants import Kind, Plant, refuse_plants
from .sheet import Row
from .source import Source
from .timeline import FUELS, Timeline

NO_FUEL = "None"
CURVE_SLOPE = "PWFU_Heat_Rate_MMBTU_per_MWh_"


def convert_fuels(source: Source, plants: list[Plant], timeline: Timeline, draft: Draft) -> None:
    fuels = _FuelTable(source, timeline)
    resources = draft.members("resource")
    blending = [plant for plant in plants if plant.row.switch("MULTI_FUELS")]
    refuse_plants(source, blending, "burning several fuels", "these burn their Fuel1 alone")
    committed = [plant for plant in plants if resources[plant.name].get("unit_commitment")]
    curved = [plant for plant in committed if any(_slopes(plant.row))]
    refuse_plants(source, curved, "piecewise fuel use", "these burn at their full-load heat rate")

    some_capture = any(plant.row.number("CO2_Capture_Fraction", 0) > 0 for plant in plants)
    for plant in plants:
        row, cells = plant.running, resources[plant.name]
        which = "1" if row.switch("MULTI_FUELS") else ""
        # GenX 0.4 charges the price of the fuel named None to committed plants alone.
        is_exempt = not source.is_old and "unit_commitment" not in cells
        if is_exempt and row.text(f"Fuel{which}", NO_FUEL) == NO_FUEL:
            continue
        if (fuel := fuels.burnt_by(row, f"Fuel{which}")) is None:
            continue
        if plant in curved:
            heat_rate = _full_load_heat_rate(row, cells["unit_size"])
        else:
            heat_rate = row.number(f"Heat_Rate{which}_MMBTU_per_MWh", 0)
        if plant.kind is Kind.FLEXIBLE:
            if heat_rate:
                refuse_plants(source, [plant], "flexible demand that burns fuel", "it burns none")
            continue
        content = fuels.contents[fuel]
        cells.update(fuel=fuel, heat_rate=heat_rate, emission_factor=heat_rate * content)
        if "unit_commitment" in cells:
            cells["start_fuel"] = row.number("Start_Fuel_MMBTU_per_MW", 0)
            cells["start_emission_factor"] = cells["start_fuel"] * content
        if capture := _capture(row, some_capture):
            cells.update(capture)
            draft.families["carbon_capture"] = True
    draft.members("fuel").update({fuel: {} for fuel in fuels.prices})
    draft.add_wide("fuel_price", "hour", "fuel", fuels.prices)


class _FuelTable:
    """Reads only the fuels that are burnt. A fuel's CO2 content stands above its prices."""

    def __init__(self, source: Source, timeline: Timeline) -> None:
        self.sheet = source.sheet(timeline.folder, "Time_Index", FUELS)
        self.rows = timeline.rows_of(self.sheet, above=1)
        self.contents: dict[str, float] = {}
        self.prices: dict[str, Floats] = {}

    def burnt_by(self, row: Row, column: str) -> str | None:
        """The fuel that a cell names, unless it stands for none."""
        fuel, header = row.text(column, NO_FUEL), self.sheet.table.header
        is_none = fold(fuel) in (fold(NO_FUEL), "")
        if not (fuel and self.sheet.has(fuel)):
            if not is_none:
                hint = did_you_mean(fuel, header) or " Add its column there."
                row.refuse(column, f"is '{fuel}', which is not in {FUELS}.{hint}")
            return None
        at = header.index(fuel) if header.count(fuel) == 1 else self.sheet.column(fuel)
        content, prices = self.sheet.numbers(at, slice(0, 1))[0], self.sheet.numbers(at, self.rows)
        if is_none and not (content or prices.any()):
            return None
        self.contents[header[at]], self.prices[header[at]] = float(content), prices
        return header[at]


def _capture(row: Row, some_capture: bool) -> Cells:
    share, biomass = row.number("CO2_Capture_Fraction", 0), row.option("Biomass") == 1
    at_start = row.number("CO2_Capture_Fraction_Startup", 0)
    if at_start and not share:
        # GenX's emissions heed it if any plant of the case captures, and its costs never do.
        effect = "what is captured is stored for nothing" if some_capture else "it has no effect"
        remark = f"but CO2_Capture_Fraction is 0, so as in GenX {effect}"
        row.remark("CO2_Capture_Fraction_Startup", remark)
    if not (share or (at_start and some_capture)):
        return {"biomass": True} if biomass else {}
    return {
        "capture_share": share,
        "start_capture_share": at_start,
        "co2_storage_cost": row.number("CCS_Disposal_Cost_per_Metric_Ton", 0) if share else 0,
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
