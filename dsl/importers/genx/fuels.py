"""Fuel prices, and what each resource burns, emits and captures."""

from collections.abc import Sequence

import numpy as np

from ...data.dataset import Floats
from ...data.tables.table import fold
from ...errors import did_you_mean
from .draft import Cells, Draft
from .plants import Kind, Plant, is_committed, mention_plants, refuse_plants
from .sheet import Row
from .source import Source
from .timeline import FUELS, Timeline

NO_FUEL = "None"
NO_LOAD_FUEL = "PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h"
CURVE_SLOPE = "PWFU_Heat_Rate_MMBTU_per_MWh_"


def convert_fuels(source: Source, plants: list[Plant], timeline: Timeline, draft: Draft) -> None:
    fuels = _FuelTable(source, timeline)
    burners = [plant for plant in plants if plant.kind not in (Kind.ELECTROLYSER, Kind.CO_LOCATED)]
    some_capture = any(plant.row.number("CO2_Capture_Fraction", 0) > 0 for plant in burners)
    options = max((int(p.row.switch("Num_Fuels")) for p in burners), default=0)
    for plant in burners:
        row, cells = plant.running, draft.members("resource")[plant.name]
        if plant.kind is Kind.FLEXIBLE:
            if row.number("Heat_Rate_MMBTU_per_MWh", 0) and _fuel_of(source, plant, fuels):
                refuse_plants(source, [plant], "flexible demand that burns fuel", "it burns none")
            continue
        start_fuel = row.number("Start_Fuel_MMBTU_per_MW", 0) if is_committed(source, plant) else 0
        if row.option("MULTI_FUELS"):
            _convert_options(plant, options, fuels, draft)
        elif fuel := _fuel_of(source, plant, fuels):
            content = fuels.contents[fuel]
            heat_rate = row.number("Heat_Rate_MMBTU_per_MWh", 0)
            if is_committed(source, plant) and any(_slopes(row)):
                _convert_curve(plant, draft)
                cells.update(fuel=fuel, curve_co2_content=content)
            elif heat_rate or start_fuel:
                cells.update(fuel=fuel, heat_rate=heat_rate, emission_factor=heat_rate * content)
            cells["start_emission_factor"] = start_fuel * content or None
        else:
            continue
        cells["start_fuel"] = start_fuel or None
        if capture := _capture(row, some_capture):
            cells.update(capture)
            draft.families["carbon_capture"] = True
    mention_plants(
        source,
        [p for p in burners if any(_slopes(p.row)) and not is_committed(source, p)],
        "are not under unit commitment, so as in GenX they burn at their heat rate, not by PWFU",
    )
    draft.members("fuel").update({fuel: {} for fuel in fuels.prices})
    for fuel, content in fuels.contents.items() if "cofiring" in draft.families else ():
        draft.members("fuel")[fuel]["fuel_co2_content"] = content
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

    def free(self) -> str:
        """The fuel that costs and emits nothing."""
        self.contents.setdefault(NO_FUEL, 0)
        self.prices.setdefault(NO_FUEL, np.zeros(self.rows.stop - self.rows.start))
        return NO_FUEL


def _fuel_of(source: Source, plant: Plant, fuels: _FuelTable) -> str | None:
    # GenX 0.4 charges the price of the fuel named None to committed plants alone.
    is_exempt = not source.is_old and not is_committed(source, plant)
    if is_exempt and plant.running.text("Fuel", NO_FUEL) == NO_FUEL:
        return None
    return fuels.burnt_by(plant.running, "Fuel")


def _convert_options(plant: Plant, count: int, fuels: _FuelTable, draft: Draft) -> None:
    """GenX gives every such plant as many fuels as the greatest Num_Fuels of the case."""
    row = plant.running
    rates = {n: row.number(f"Heat_Rate{n}_MMBTU_per_MWh", 0) for n in range(1, count + 1)}
    if not any(rates.values()):
        row.refuse("MULTI_FUELS", "is 1, so give Num_Fuels, Fuel1 and Heat_Rate1_MMBTU_per_MWh.")
    for number, rate in rates.items():
        if rate:
            draft.members("fuel_option")[f"{plant.name}_{number}"] = {
                "option_plant": plant.name,
                "option_fuel": fuels.burnt_by(row, f"Fuel{number}") or fuels.free(),
                "option_heat_rate": rate,
                "min_fuel_share": row.number(f"Fuel{number}_Min_Cofire_Level", 0),
                "max_fuel_share": row.number(f"Fuel{number}_Max_Cofire_Level", 1),
                "min_start_fuel_share": row.number(f"Fuel{number}_Min_Cofire_Level_Start", 0),
                "max_start_fuel_share": row.number(f"Fuel{number}_Max_Cofire_Level_Start", 1),
            }
    draft.families["cofiring"] = True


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
    """GenX reads no curve from a table that lacks the fuel at no load."""
    if not (row.sheet.has(f"{CURVE_SLOPE}1") and row.sheet.has(NO_LOAD_FUEL)):
        return []
    return [row.switch(column) for column in row.sheet.numbered(CURVE_SLOPE)]


def _convert_curve(plant: Plant, draft: Draft) -> None:
    row, slopes = plant.row, _slopes(plant.row)
    while not slopes[-1]:  # a plant with fewer segments than the table has columns
        slopes.pop()
    ends = [row.number(f"PWFU_Load_Point_MW_{number}") for number in range(1, len(slopes))]
    # Of segments that begin at one load, only the last has any length.
    for number, (load, slope) in enumerate(dict(zip([0, *ends], slopes, strict=True)).items(), 1):
        cells = {"segment_plant": plant.name, "from_load": load, "marginal_heat_rate": slope}
        draft.members("load_segment")[f"{plant.name}_{number}"] = cells
        draft.rows[f"{plant.name}_{number}"] = row
    draft.members("resource")[plant.name]["no_load_fuel"] = row.number(NO_LOAD_FUEL)
    draft.families["piecewise_fuel"] = True


def price_every_fuel(stages: Sequence[Draft]) -> None:
    """A fuel that nothing burns in a stage still needs a price there."""
    fuels = dict.fromkeys(fuel for stage in stages for fuel in stage.members("fuel"))
    for stage in stages:
        prices = stage.wide["fuel_price"].columns if "fuel_price" in stage.wide else {}
        every = {fuel: prices.get(fuel, np.zeros(stage.steps)) for fuel in fuels}
        stage.add_wide("fuel_price", "hour", "fuel", every)
