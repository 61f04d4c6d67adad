"""Solve a case with PyPSA and HiGHS: the `paper` formulation, with no commitment and no policy.

    python pypsa_baseline.py CASE [--periods N] [--method METHOD] [--time-limit S]

The last line printed is JSON with the cost and the times. The tables must be plain CSV files;
nothing from gtepdsl is needed.

Zones, demand, plants, lines and unserved energy are PyPSA's buses, loads, generators and links.
Batteries and reservoirs are its storage units. What PyPSA cannot say is added through linopy:
levels and ramps that wrap around inside each period, energy capacity as a decision of its own,
inflow that grows with capacity, and separate costs for building and for keeping a plant.
"""

import argparse
import json
import logging
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pypsa
import xarray as xr

# HiPO is the fastest from two weeks of ercot-3z on. Costs are compared, so no vertex is needed.
METHODS = {
    "simplex": {"solver": "simplex"},
    "ipx": {"solver": "ipx", "run_crossover": "off"},
    "hipo": {"solver": "hipo", "run_crossover": "off"},
}

RESOURCE_DEFAULTS = {
    **dict.fromkeys(["storage", "hydro", "existing_capacity", "existing_energy"], 0),
    **dict.fromkeys(["investment_cost", "fixed_cost", "variable_om_cost", "heat_rate"], 0),
    **dict.fromkeys(["energy_investment_cost", "energy_fixed_cost"], 0),
    **dict.fromkeys(["min_output", "self_discharge", "min_duration"], 0),
    **dict.fromkeys(["can_retire", "charge_efficiency", "discharge_efficiency"], 1),
    **dict.fromkeys(["max_new_capacity", "max_new_energy", "ramp_up", "ramp_down"], np.inf),
    **dict.fromkeys(["max_duration", "reservoir_duration"], np.inf),
    "fuel": "",
}
LINE_DEFAULTS = {
    "existing_line_capacity": 0,
    "max_new_line_capacity": np.inf,
    "line_investment_cost": 0,
}


def read_table(path, defaults=None):
    table = pd.read_csv(path, index_col=0, converters={0: str}) if path.exists() else pd.DataFrame()
    for column, default in (defaults or {}).items():
        table[column] = table[column].fillna(default) if column in table else default
    return table.rename_axis("name")


def read_case(folder, keep):
    periods = read_table(folder / "periods.csv")
    keep = min(keep or len(periods), len(periods))
    kept = [(2 * k + 1) * len(periods) // (2 * keep) for k in range(keep)]
    ends = periods.hours.cumsum().to_numpy()
    rows = [np.arange(ends[w] - periods.hours.iloc[w], ends[w]) for w in kept]
    scale = periods.weight.sum() / periods.weight.iloc[kept].sum()
    hours = pd.Index(np.concatenate(rows), name="snapshot")

    def series(name, columns=None, default=np.nan):
        table = read_table(folder / f"{name}.csv").reset_index(drop=True)
        return table.reindex(index=hours, columns=columns).fillna(default).astype(float)

    resources = read_table(folder / "resources.csv", RESOURCE_DEFAULTS)
    fuel_price = series("fuel_price", resources.fuel, 0).set_axis(resources.index, axis=1)
    weights = (scale * periods.weight / periods.hours).iloc[kept]
    return SimpleNamespace(
        hours=hours,
        previous=hours.get_indexer(np.concatenate([np.roll(period, 1) for period in rows])),
        hour_weight=pd.Series(np.repeat(weights.to_numpy(), [len(r) for r in rows]), hours),
        resources=resources,
        lines=read_table(folder / "lines.csv", LINE_DEFAULTS),
        segments=read_table(folder / "segments.csv"),
        demand=series("demand", read_table(folder / "zones.csv").index, 0),
        availability=series("availability", resources.index, 1),
        inflow=series("inflow", resources.index, 0),
        variable_cost=fuel_price * resources.heat_rate + resources.variable_om_cost,
    )


def reservoir_hours(resources):
    return resources.reservoir_duration.replace(np.inf, 0) * resources.hydro


def build_network(case):
    network = pypsa.Network()
    network.set_snapshots(case.hours)
    network.snapshot_weightings["objective"] = case.hour_weight
    zones = case.demand.columns
    network.add("Bus", zones)
    network.add("Load", zones, bus=zones, p_set=case.demand)

    def sizing(rows):
        return {
            "bus": rows.zone,
            "p_nom_extendable": True,
            "p_nom_min": rows.existing_capacity * (1 - rows.can_retire),
            "p_nom_max": rows.existing_capacity + rows.max_new_capacity,
            "capital_cost": rows.fixed_cost + rows.energy_fixed_cost * reservoir_hours(rows),
            "marginal_cost": case.variable_cost[rows.index],
            "p_max_pu": case.availability[rows.index],
        }

    plants = case.resources.query("storage == 0 and hydro == 0")
    network.add("Generator", plants.index, p_min_pu=plants.min_output, **sizing(plants))
    units = case.resources.drop(plants.index)
    if len(units):
        charging = -case.availability[units.index] * units.storage
        network.add("StorageUnit", units.index, p_min_pu=charging, **sizing(units))
    for name, segment in case.segments.iterrows():
        limit = (segment.max_unserved_share * case.demand.clip(lower=0)).add_suffix(f" shed {name}")
        network.add(
            "Generator",
            limit.columns,
            bus=list(zones),
            p_nom=1,
            p_max_pu=limit,
            marginal_cost=segment.unserved_cost,
        )
    if len(lines := case.lines):
        network.add(
            "Link",
            lines.index,
            bus0=lines.from_zone,
            bus1=lines.to_zone,
            p_min_pu=-1,
            p_nom_extendable=True,
            p_nom_min=lines.existing_line_capacity,
            p_nom_max=lines.existing_line_capacity + lines.max_new_line_capacity,
            capital_cost=lines.line_investment_cost,
        )
    return network


def array(data):
    if isinstance(data, pd.Series):
        return xr.DataArray(data.to_numpy(float), {"name": data.index.to_numpy(object)})
    coords = {"snapshot": data.index.to_numpy(), "name": data.columns.to_numpy(object)}
    return xr.DataArray(data.to_numpy(float), coords)


def of(variable, rows):
    return variable.sel(name=rows.index.to_numpy(object))


def hour_before(variable, case):
    return variable.isel(snapshot=case.previous).assign_coords(snapshot=case.hours)


def add_building(model, name, total, existing, cost):
    """Charge for what goes beyond the existing capacity (A1d, A2d)."""
    built = model.add_variables(lower=array(0 * existing), name=f"{name}-built")
    model.add_constraints(total - built <= array(existing), name=f"{name}-building")
    model.objective += (built * array(cost)).sum()


def add_investment_and_ramps(model, case, component, power, rows):
    output, capacity = model[f"{component}-{power}"], model[f"{component}-p_nom"]
    cost = rows.investment_cost + rows.energy_investment_cost * reservoir_hours(rows)
    add_building(model, component, of(capacity, rows), rows.existing_capacity, cost)
    for column, sign in (("ramp_up", 1), ("ramp_down", -1)):
        # A ramp of the whole capacity or more cannot bind.
        if len(slow := rows[rows[column] < 1]):
            change = of(output, slow) - hour_before(of(output, slow), case)
            limit = of(capacity, slow) * array(slow[column])
            model.add_constraints(sign * change - limit <= 0, name=f"{component}-A10-{column}")


def storage_variables(model, rows):
    names = ("p_nom", "p_dispatch", "p_store", "state_of_charge")
    return (of(model[f"StorageUnit-{name}"], rows) for name in names)


def add_batteries(model, case, rows):
    capacity, output, charge, stored = storage_variables(model, rows)
    energy = model.add_variables(
        lower=array(rows.existing_energy * (1 - rows.can_retire)),
        upper=array(rows.existing_energy + rows.max_new_energy),
        name="energy",
    )
    add_building(model, "energy", energy, rows.existing_energy, rows.energy_investment_cost)
    charging_cost = case.variable_cost[rows.index].mul(case.hour_weight, axis=0)
    model.objective += (energy * array(rows.energy_fixed_cost)).sum()
    model.objective += (charge * array(charging_cost)).sum()

    taken_in = charge * array(rows.charge_efficiency)
    drawn = output * array(1 / rows.discharge_efficiency)
    kept = hour_before(stored, case) * array(1 - rows.self_discharge)
    model.add_constraints(capacity * array(rows.min_duration) - energy <= 0, name="A2e")
    if len(capped := rows[rows.max_duration < np.inf]):
        most = of(capacity, capped) * array(capped.max_duration)
        model.add_constraints(of(energy, capped) - most <= 0, name="A2f")
    model.add_constraints(output + charge - capacity <= 0, name="A5c")
    model.add_constraints(taken_in + stored - energy <= 0, name="A5f")  # implies A5d
    model.add_constraints(drawn - stored <= 0, name="A5g")
    model.add_constraints(stored - kept - taken_in + drawn == 0, name="A9ab")


def add_reservoirs(model, case, rows):
    capacity, output, _, level = storage_variables(model, rows)
    inflow = array(case.inflow[rows.index])
    spill = model.add_variables(lower=0 * inflow, name="spill")
    if len(capped := rows[rows.reservoir_duration < np.inf]):
        most = of(capacity, capped) * array(capped.reservoir_duration)
        model.add_constraints(of(level, capped) - most <= 0, name="A5e")
    model.add_constraints(output + spill - capacity * array(rows.min_output) >= 0, name="A6b")
    change = level - hour_before(level, case)
    model.add_constraints(change + output + spill - capacity * inflow == 0, name="A9cd")


def build_model(network, case):
    model = network.optimize.create_model(include_objective_constant=False)
    plants = case.resources.query("storage == 0 and hydro == 0")
    add_investment_and_ramps(model, case, "Generator", "p", plants)
    if len(units := case.resources.drop(plants.index)):
        model.remove_constraints(
            ["StorageUnit-energy_balance", "StorageUnit-ext-state_of_charge-upper"]
        )
        add_investment_and_ramps(model, case, "StorageUnit", "p_dispatch", units)
    if len(batteries := units.query("storage == 1")):
        add_batteries(model, case, batteries)
    if len(reservoirs := units.query("hydro == 1")):
        add_reservoirs(model, case, reservoirs)
    return model


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("case", type=Path)
    parser.add_argument("--periods", type=int)
    parser.add_argument("--method", choices=METHODS, default="hipo")
    parser.add_argument("--time-limit", type=float, default=np.inf, help="seconds, for HiGHS")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    pypsa.options.api.legacy_string_dtype = True

    started = time.perf_counter()
    case = read_case(arguments.case, arguments.periods)
    model = build_model(build_network(case), case)
    built = time.perf_counter()
    _, status = model.solve(
        solver_name="highs",
        io_api="direct",
        set_names=False,
        output_flag=False,
        time_limit=arguments.time_limit,
        **METHODS[arguments.method],
    )
    finished = time.perf_counter()

    # PyPSA was charged for the lines that exist already, which cost nothing in the formulation.
    sunk = float((case.lines.existing_line_capacity * case.lines.line_investment_cost).sum())
    answer = {
        "status": status,
        "cost": model.objective.value - sunk if status == "optimal" else None,
        "seconds": finished - started,
        "build_seconds": built - started,
        "method": arguments.method,
        "pypsa": pypsa.__version__,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
