"""The ramps and the commitment of generators, links and processes."""

import numpy as np
import pandas as pd

from .capacity import is_unlimited
from .tables import Tables
from .years import Member, Value


def _was_on(asset: Member) -> bool:
    return bool(asset.static["down_time_before"] <= 0 and asset.static["up_time_before"] >= 1)


def _ramp(asset: Member, running: str, switching: str) -> Value:
    """A limit at starts or stops alone brings one of the whole capacity between other snapshots."""
    limit = asset.optional(running)
    if np.isnan(asset.static[switching]):
        return limit
    return np.where(np.isnan(limit), 1.0, limit) if np.ndim(limit) else np.nan_to_num(limit, nan=1)


def put_ramps(tables: Tables, asset: Member, share: float) -> None:
    rise = _ramp(asset, "ramp_limit_up", "ramp_limit_start_up")
    fall = _ramp(asset, "ramp_limit_down", "ramp_limit_shut_down")
    if is_unlimited(asset) or (np.isnan(rise).all() and np.isnan(fall).all()):
        return
    before = float(asset.static["p_init"])
    if asset.static["committable"]:
        before = before if _was_on(asset) else 0.0
    tables.put(
        "converter",
        asset.label,
        max_rise=share * rise,
        max_fall=share * fall,
        initial_throughput=before if asset.year.stage == 0 else None,
    )


def put_commitment(tables: Tables, asset: Member, share: float) -> None:
    static, year = asset.static, asset.year
    up, down = int(static["min_up_time"]), int(static["min_down_time"])
    if len(asset.stages) > 1 and max(up, down) > 1:
        asset.refuse(
            "min_up_time or min_down_time would reach from one investment period into the next, "
            "which is not imported. Set both to 1 or less."
        )
    module = static["p_nom_mod"]
    if module > 0 and not asset.is_extendable:
        modules = static["p_nom"] / module
        if share != 1 or abs(modules - np.round(modules)) > 1e-6:
            asset.refuse("p_nom must be a multiple of p_nom_mod, and the same in all scenarios.")
    worth = year.study.period_weighting("objective")[year.stage]  # PyPSA does not weigh starts
    status = float(_was_on(asset) and year.stage == 0)
    on_for = static["up_time_before"] + year.snapshots[0]
    off_for = static["down_time_before"] + year.snapshots[0]
    tables.put(
        "converter",
        asset.label,
        is_committable=True,
        start_up_cost=asset.value("start_up_cost") / worth,
        shut_down_cost=asset.value("shut_down_cost") / worth,
        stand_by_cost=asset.value("stand_by_cost"),
        min_up_steps=max(up, 0),
        min_down_steps=max(down, 0),
        steps_held_on=max(int(up - on_for), 0) * _was_on(asset),
        steps_held_off=max(int(down - off_for), 0) * bool(static["down_time_before"] > 0),
        initial_status=status if year.stage == asset.stages[0] else None,
        start_up_rise=share * np.nan_to_num(static["ramp_limit_start_up"], nan=1),
        shut_down_fall=share * np.nan_to_num(static["ramp_limit_shut_down"], nan=1),
        big_m=_big_m(asset) if asset.is_extendable and module <= 0 else None,
    )


def _big_m(asset: Member) -> float:
    """PyPSA's own, since it bounds the throughput where p_nom_max does not."""
    component = asset.year.study.network.components[asset.kind]
    values = component.get_committable_big_m_values(pd.Index([asset.name], name="name"))
    scenario = asset.year.scenario
    return float((values if scenario is None else values.sel(scenario=scenario)).item())
