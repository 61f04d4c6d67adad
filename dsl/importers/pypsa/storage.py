"""Stores and storage units as tanks."""

from typing import Any, NamedTuple

import numpy as np

from .capacity import put_capacity
from .labels import plain
from .tables import Tables
from .years import Member, Year


class LevelAttributes(NamedTuple):
    level: str
    initial: str
    cyclic: str


LEVELS = {
    "Store": LevelAttributes("e", "e_initial", "e_cyclic"),
    "StorageUnit": LevelAttributes(
        "state_of_charge", "state_of_charge_initial", "cyclic_state_of_charge"
    ),
}


def put_tanks(tables: Tables, year: Year, stage_names: list[int]) -> None:
    for asset in year.members(*LEVELS):
        tables.put(
            "tank",
            asset.label,
            tank_node=year.node(asset.static["bus"]),
            tank_carrier=plain(asset.static["carrier"]),
            is_storage_unit=asset.kind == "StorageUnit",
        )
        if not asset.is_active:
            tables.put("tank", asset.label, initial_tank_level=0.0)
            continue
        loss = asset.value("standing_loss")
        if np.any(loss > 1):
            asset.refuse("standing_loss is above 1. Give the share that is lost in an hour.")
        tables.put(
            "tank",
            asset.label,
            **(_store if asset.kind == "Store" else _storage_unit)(tables, asset),
            **_opening(asset, stage_names),
            tank_sign=asset.value("sign"),
            standing_loss=loss,
            withdrawal_cost=asset.value("marginal_cost"),
            holding_cost=asset.value("marginal_cost_storage"),
            set_withdrawal=asset.optional("p_set"),
            set_tank_level=asset.optional(f"{LEVELS[asset.kind].level}_set"),
        )


def _store(tables: Tables, asset: Member) -> dict[str, Any]:
    lowest, highest = asset.value("e_min_pu"), asset.value("e_max_pu")
    share = put_capacity(tables, asset, lowest, highest)
    return {"min_tank_level": share * lowest, "max_tank_level": share * highest}


def _storage_unit(tables: Tables, asset: Member) -> dict[str, Any]:
    hours, efficiency = asset.value("max_hours"), asset.value("efficiency_dispatch")
    if np.any(efficiency <= 0):
        asset.refuse("efficiency_dispatch is not above 0. To forbid dispatch, set p_max_pu to 0.")
    discharging = asset.value("p_max_pu")
    share = put_capacity(tables, asset, 0.0, np.maximum(hours, discharging))
    return {
        "max_tank_level": share * hours,
        "max_discharging": share * discharging,
        "max_charging": -share * asset.value("p_min_pu"),
        "discharging_efficiency": efficiency,
        "charging_efficiency": asset.value("efficiency_store"),
        "tank_inflow": asset.value("inflow"),
        "spill_cost": asset.value("spill_cost"),
        "set_discharging": asset.optional("p_dispatch_set"),
        "set_charging": asset.optional("p_store_set"),
    }


def _opening(asset: Member, stage_names: list[int]) -> dict[str, Any]:
    """Where the year's first level comes from. With neither key, it is the year's own last."""
    names, stage, stages = LEVELS[asset.kind], asset.year.stage, asset.stages
    if asset.year.study.has_periods:
        if asset.static[f"{names.cyclic}_per_period"]:
            return {}
        if asset.static[f"{names.initial}_per_period"]:
            return {"initial_tank_level": asset.value(names.initial)}
    if stage == stages[0] and not asset.static[names.cyclic]:
        return {"initial_tank_level": asset.value(names.initial)}
    before = stages[stages.index(stage) - 1]
    return {} if before == stage else {"opens_after_stage": stage_names[before]}
