"""Turn GenX's resources into rows of resources.csv."""

import math

from .draft import Cells, Draft
from .network import Network
from .plants import Kind, Part, Plant, is_committed, mention_plants, refuse_plants
from .sheet import Number, Row
from .sites import site_cells
from .source import Source

# Parameters that are one of GenX's columns under another name, for the resources that have them.
# An absent column is 0 unless DEFAULTS says otherwise; None there makes it required.
EVERY_RESOURCE = {
    "existing_capacity": "Existing_Cap_MW",
    "investment_cost": "Inv_Cost_per_MWyr",
    "fixed_cost": "Fixed_OM_Cost_per_MWyr",
}
GENERATOR = {"variable_om_cost": "Var_OM_Cost_per_MWh"}
RAMPING = {
    "min_output": "Min_Power",
    "ramp_up": "Ramp_Up_Percentage",
    "ramp_down": "Ramp_Dn_Percentage",
}
COMMITTED = {"unit_size": "Cap_Size", "min_up_time": "Up_Time", "min_down_time": "Down_Time"}
RESERVOIR = {"turbine_efficiency": "Eff_Down", "reservoir_duration": "Hydro_Energy_to_Power_Ratio"}
STORE = {
    "existing_energy": "Existing_Cap_MWh",
    "energy_investment_cost": "Inv_Cost_per_MWhyr",
    "energy_fixed_cost": "Fixed_OM_Cost_per_MWhyr",
    "charge_om_cost": "Var_OM_Cost_per_MWh_In",
    "charge_efficiency": "Eff_Up",
    "discharge_efficiency": "Eff_Down",
    "self_discharge": "Self_Disch",
    "min_duration": "Min_Duration",
    "max_duration": "Max_Duration",
}
CHARGER = {
    "existing_charge_capacity": "Existing_Charge_Cap_MW",
    "charge_investment_cost": "Inv_Cost_Charge_per_MWyr",
    "charge_fixed_cost": "Fixed_OM_Cost_Charge_per_MWyr",
}
# GenX counts the demand taken out as charging, and the demand made up as output.
FLEXIBLE = {
    "variable_om_cost": "Var_OM_Cost_per_MWh_In",
    "make_up_cost": "Var_OM_Cost_per_MWh",
    "shift_efficiency": "Flexible_Demand_Energy_Eff",
    "max_delay": "Max_Flexible_Demand_Delay",
    "max_advance": "Max_Flexible_Demand_Advance",
}
ELECTROLYSER = {
    "energy_per_tonne": "Hydrogen_MWh_Per_Tonne",
    "hydrogen_value": "Hydrogen_Price_Per_Tonne",
    "min_electrolysis": "Min_Power",
    "ramp_up": "Ramp_Up_Percentage",
    "ramp_down": "Ramp_Dn_Percentage",
}
_RENAMED = (EVERY_RESOURCE, GENERATOR, RAMPING, COMMITTED, RESERVOIR, STORE, CHARGER, FLEXIBLE)
DEFAULTS: dict[str, float | None] = {
    **dict.fromkeys(("Ramp_Up_Percentage", "Ramp_Dn_Percentage", "Cap_Size"), 1),
    **dict.fromkeys(("Eff_Up", "Eff_Down"), 1),
    **dict.fromkeys(("Existing_Cap_MW", "Self_Disch", "Min_Duration", "Max_Duration")),
    **dict.fromkeys(("Hydrogen_MWh_Per_Tonne", "Hydrogen_Price_Per_Tonne")),
    **dict.fromkeys(name for name in FLEXIBLE.values() if "Flexible" in name),
}
WHOLE_HOURS = ("min_up_time", "min_down_time", "max_delay", "max_advance")
# The ending of GenX's Min_ and Max_ columns, for each thing that is built.
LIMITS = {"capacity": "Cap_MW", "energy": "Cap_MWh", "charge_capacity": "Charge_Cap_MW"}
KNOWN_COLUMNS = (
    *(column for renamed in _RENAMED for column in renamed.values()),
    *(f"{side}_{ending}" for ending in LIMITS.values() for side in ("Min", "Max")),
    *("Start_Cost_per_MW", "Start_Fuel_MMBTU_per_MW", "Heat_Rate_MMBTU_per_MWh", "Fuel", "LDS"),
    *("CO2_Capture_Fraction", "CO2_Capture_Fraction_Startup", "CCS_Disposal_Cost_per_Metric_Ton"),
    *("Biomass", "Num_VRE_Bins", "Model", *(kind.value[1] for kind in Kind)),
)
FAMILY_OF_FLAG = {
    "must_run": "must_run",
    "flexible": "flexible_demand",
    "separate_charging": "charge_capacity",
    "electrolyser": "electrolysers",
    "is_connection": "colocation",
}


def convert_resources(source: Source, plants: list[Plant], network: Network, draft: Draft) -> None:
    if source.settings.choice("UCommit", range(3)) == 1:
        draft.parameters["integer_commitment"] = True
    resources = draft.members("resource")
    for plant in plants:
        draft.rows[plant.name] = row = plant.row
        cells = {
            "zone": network.zones[network.zone_at(plant.running, "Zone")],
            "technology": row.text("technology", "") or row.text("Resource_Type", "") or None,
            "rps_eligible": plant.kind in (Kind.VRE, Kind.HYDRO),
            "can_retire": _can_retire(source, row),
            **_renamed(row, EVERY_RESOURCE),
            **_limits(source, row, "capacity"),
        }
        if plant.part:
            cells = site_cells(source, plant, cells)
            draft.families["genx_colocation"] = True
        else:
            cells |= _operation(source, plant)
        resources[plant.name] = cells
        draft.families |= {family: True for flag, family in FAMILY_OF_FLAG.items() if flag in cells}
    stores = [(plant, resources[plant.name]) for plant in plants if plant.kind is Kind.STORAGE]
    mention_plants(
        source,
        [plant for plant, cells in stores if cells["max_duration"] == 0],
        "are stores with a Max_Duration of 0, so as in GenX they can hold no energy",
    )
    if crossed := [p for p, cells in stores if cells["min_duration"] > cells["max_duration"]]:
        draft.replaces["durations_in_order"] = "removed"
        remark = "have a Min_Duration above their Max_Duration, so as in GenX they cannot stand"
        mention_plants(source, crossed, remark)


def _operation(source: Source, plant: Plant) -> Cells:
    row = plant.row
    if plant.kind is Kind.FLEXIBLE:
        fastest = None if source.is_old else 1
        return {"flexible": True, **_renamed(row, FLEXIBLE), "max_make_up": fastest}
    cells = _renamed(plant.running, GENERATOR)
    if plant.kind is Kind.ELECTROLYSER:
        if cells["variable_om_cost"]:
            row.remark("Var_OM_Cost_per_MWh", "but as in GenX an electrolyser does not pay it")
        return {"electrolyser": True, **_renamed(row, ELECTROLYSER)}
    match plant.kind:
        case Kind.THERMAL:
            cells |= _renamed(row, RAMPING)
            if is_committed(source, plant):
                cells |= {"unit_commitment": True, **_renamed(row, COMMITTED)}
                cells["start_cost"] = row.number("Start_Cost_per_MW", 0).times(cells["unit_size"])
        case Kind.HYDRO:
            cells |= {"hydro": True, **_renamed(row, RAMPING | RESERVOIR)}
            cells["reservoir_duration"] = _positive(cells["reservoir_duration"])
        case Kind.STORAGE:
            cells |= {"storage": True, **_renamed(row, STORE), **_limits(source, row, "energy")}
            if plant.model == 2:
                cells |= {"separate_charging": True, **_renamed(row, CHARGER)}
                cells |= _limits(source, row, "charge_capacity")
        case Kind.MUST_RUN:
            cells["must_run"] = True
    return cells


def _renamed(row: Row, columns: dict[str, str]) -> Cells:
    cells: Cells = {}
    for name, column in columns.items():
        cells[name] = value = row.number(column, DEFAULTS.get(column, 0))
        if name in WHOLE_HOURS and math.isfinite(value):
            cells[name] = math.floor(row.at_least_zero(column, value))
            if not value.is_integer():
                row.remark(column, "which as in GenX is rounded down to whole hours")
    return cells


def _new_build(source: Source, row: Row) -> int:
    if source.is_old:
        row.sheet.column("New_Build")
    return row.option("New_Build", range(-1 if source.is_old else 0, 2))


def _can_retire(source: Source, row: Row) -> bool:
    """Cases from between the two layouts have Can_Retire in Generators_data.csv."""
    if source.is_old and (_new_build(source, row) == -1 or not row.sheet.has("Can_Retire")):
        return _new_build(source, row) != -1
    return row.option("Can_Retire") == 1


def _limits(source: Source, row: Row, what: str) -> Cells:
    least, most = (row.number(f"{side}_{LIMITS[what]}", -1) for side in ("Min", "Max"))
    return {
        f"max_new_{what}": None if _new_build(source, row) == 1 and most != 0 else 0,
        f"min_{what}": _positive(least),
        f"max_{what}": _positive(most),
    }


def _positive(value: Number) -> float | None:
    return value.row.at_least_zero(value.column, value) or None


def convert_long_duration(source: Source, plants: list[Plant], draft: Draft) -> bool:
    """Flag the resources that carry energy between periods. Tells whether there are any."""
    resources, settings = draft.members("resource"), source.settings
    holders = [plant for plant in plants if plant.kind in (Kind.STORAGE, Kind.HYDRO)]
    if (
        holders
        and source.is_old
        and settings.on("LongDurationStorage")
        and not holders[0].row.sheet.has("LDS")
    ):
        feature = settings.fault("LongDurationStorage", "LongDurationStorage with no LDS column")
        source.unmodelled(feature, "no resource carries energy between periods")
    flagged = [plant for plant in holders if plant.row.option("LDS")]
    sited = [p for p in plants if p.part is Part.STORE and p.row.switch("LDS_VRE_STOR")]
    dams = [plant for plant in flagged if plant.kind is Kind.HYDRO]
    sizeless = [dam for dam in dams if resources[dam.name]["reservoir_duration"] is None]
    refuse_plants(
        source,
        sizeless,
        "LDS with no Hydro_Energy_to_Power_Ratio, with which GenX starts each period empty",
        "these end each period as full as they began it",
    )
    carrying = [plant for plant in (*flagged, *sited) if plant not in sizeless]
    if not carrying:
        return False
    for plant in carrying:
        resources[plant.name]["long_duration"] = True
    is_bounded = not source.is_old and settings.number("LDSAdditionalConstraints", 1) == 1
    draft.families["long_duration_storage"] = True
    draft.parameters["bound_unmodelled_hours"] = is_bounded
    dams = [dam for dam in dams if dam not in sizeless]
    if source.is_old:
        mention_plants(source, dams, "carry water between periods, as from GenX 0.3.7 on")
    elif is_bounded:
        remark = "never run dry in a period that is not modelled, which GenX 0.4.4 lets them do"
        mention_plants(source, [*dams, *sited], remark)
    return True
