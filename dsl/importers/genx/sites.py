"""A row of Vre_stor.csv is a site. Its connection and each of its parts become a resource."""

from .draft import Cells, Draft
from .plants import Part, Plant, coupling, part_name
from .sheet import Row
from .source import Source

TECHNOLOGIES = {
    Part.CONNECTION: "Grid connection",
    Part.INVERTER: "Inverter",
    Part.SOLAR: "Solar",
    Part.WIND: "Wind",
    Part.STORE: "Storage",
    Part.ELECTROLYSER: "Electrolyser",
}
# GenX's columns for a part's capacity are named with these words.
WORDS = {
    Part.INVERTER: "Inverter",
    Part.SOLAR: "Solar",
    Part.WIND: "Wind",
    Part.ELECTROLYSER: "Elec",
}


def site_cells(source: Source, plant: Plant, cells: Cells) -> Cells:
    """A part's row of resources.csv. `cells` are those of the connection, as for any resource."""
    row, part = plant.row, plant.part
    assert part is not None
    shared = {"technology": TECHNOLOGIES[part], "rps_eligible": part in (Part.SOLAR, Part.WIND)}
    if part is Part.CONNECTION:
        running = row.number("Var_OM_Cost_per_MWh", 0)
        return cells | shared | {"is_connection": True, "variable_om_cost": running}
    shared |= {"zone": cells["zone"], "can_retire": cells["can_retire"]}
    if part in WORDS:
        word = WORDS[part]
        shared |= _planned(row, word, f"Fixed_OM_{word}_Cost_per_MWyr", "capacity", "")
    if part is Part.INVERTER:
        return shared | {"is_inverter": True}
    shared["behind_connection"] = plant.site
    if part is Part.SOLAR or (part is Part.STORE and coupling(row)[0] == "DC"):
        shared["behind_inverter"] = part_name(plant.site, Part.INVERTER)
    if part is Part.STORE:
        return shared | _store(row)
    if part is Part.ELECTROLYSER:
        return shared | _electrolyser(source, row)
    ratio = row.number(f"Inverter_Ratio_{word}", -1)
    key = "inverter_ratio" if part is Part.SOLAR else "connection_ratio"
    return shared | {
        "variable_om_cost": row.number(f"Var_OM_Cost_per_MWh_{word}", 0),
        key: row.at_least_zero(ratio.column, ratio) or None,
    }


def inverter_efficiency(row: Row) -> float:
    if (efficiency := row.number("EtaInverter")) > 0:
        return efficiency
    row.refuse("EtaInverter", "must be above 0.")
    return 1


def rating_scale(row: Row) -> float:
    """What a MW of the site's store, as GenX rates it, is in our capacity."""
    side, is_symmetric = coupling(row)
    efficiency = inverter_efficiency(row) if side == "DC" else 1
    return 1 / efficiency if is_symmetric else efficiency


def weigh_in_groups(plants: list[Plant], draft: Draft) -> None:
    """GenX counts solar on the AC side of its inverter, and a store on the DC side."""
    if "capacity_groups" in draft.families:
        for plant in plants:
            if plant.part is Part.SOLAR:
                draft.members("resource")[plant.name]["group_weight"] = inverter_efficiency(
                    plant.row
                )
            elif plant.part is Part.STORE:
                draft.members("resource")[plant.name]["group_weight"] = 1 / rating_scale(plant.row)


def _planned(row: Row, word: str, fixed: str, what: str, prefix: str, scale: float = 1) -> Cells:
    """One capacity, of which a MW in GenX is `scale` MW here."""
    return {
        f"existing_{what}": row.number(f"Existing_Cap_{word}_MW", 0).times(scale),
        f"{prefix}investment_cost": row.number(f"Inv_Cost_{word}_per_MWyr", 0).times(1 / scale),
        f"{prefix}fixed_cost": row.number(fixed, 0).times(1 / scale),
        **_limits(row, f"Cap_{word}_MW", what, scale),
    }


def _limits(row: Row, ending: str, what: str, scale: float = 1) -> Cells:
    """Unlike that of another resource, a part's maximum of 0 also forces what exists to retire."""
    least, most = (row.number(f"{side}_{ending}", -1) for side in ("Min", "Max"))
    row.at_least_zero(most.column, most)
    return {
        f"max_new_{what}": None if row.option("New_Build") and most != 0 else 0,
        f"min_{what}": row.at_least_zero(least.column, least) * scale or None,
        f"max_{what}": most.times(scale) if most >= 0 else None,
    }


def _store(row: Row) -> Cells:
    side, is_symmetric = coupling(row)
    efficiency, scale = inverter_efficiency(row) if side == "DC" else 1, rating_scale(row)
    cells: Cells = {
        "storage": True,
        "existing_energy": row.number("Existing_Cap_MWh", 0),
        "energy_investment_cost": row.number("Inv_Cost_per_MWhyr", 0),
        "energy_fixed_cost": row.number("Fixed_OM_Cost_per_MWhyr", 0),
        "variable_om_cost": row.number(f"Var_OM_Cost_per_MWh_Discharge_{side}", 0),
        "charge_om_cost": row.number(f"Var_OM_Cost_per_MWh_Charge_{side}", 0),
        "charge_efficiency": row.number(f"Eff_Up_{side}").times(efficiency),
        "discharge_efficiency": row.number(f"Eff_Down_{side}").times(efficiency),
        "self_discharge": row.number("Self_Disch"),
        **_limits(row, "Cap_MWh", "energy"),
    }
    if not is_symmetric:
        out, into = f"Discharge_{side}", f"Charge_{side}"
        cells |= _planned(row, out, f"Fixed_OM_Cost_{out}_per_MWyr", "capacity", "", scale)
        fixed = f"Fixed_OM_Cost_{into}_per_MWyr"
        cells |= _planned(row, into, fixed, "charge_capacity", "charge_", 1 / scale)
        return cells | {"separate_charging": True}
    # The power has no cost of its own, and follows the energy.
    rate = row.number(f"Power_to_Energy_{side}").times(scale)
    if rate <= 0:
        row.remark(rate.column, "so as in GenX the store can neither charge nor discharge")
        return cells | {"max_new_capacity": 0}
    return cells | {
        "existing_capacity": cells["existing_energy"].times(rate),
        "max_new_capacity": cells["max_new_energy"],
        "min_duration": 1 / rate,
        "max_duration": 1 / rate,
        "dc_side_efficiency": efficiency,
    }


def _electrolyser(source: Source, row: Row) -> Cells:
    energy = row.number("Hydrogen_MWh_Per_Tonne_Elec")
    if source.settings.number("ParameterScale", 0) == 1:
        remark = (
            "and we take it as meant. With ParameterScale: 1, GenX 0.4.4 leaves it unscaled, and "
            "counts a thousandth of this hydrogen"
        )
        row.remark(energy.column, remark)
    return {
        "electrolyser": True,
        "energy_per_tonne": energy,
        "hydrogen_value": row.number("Hydrogen_Price_Per_Tonne_Elec", 0),
        "min_electrolysis": row.number("Min_Power_Elec", 0),
        "ramp_up": row.number("Ramp_Up_Percentage_Elec", 1),
        "ramp_down": row.number("Ramp_Dn_Percentage_Elec", 1),
    }
