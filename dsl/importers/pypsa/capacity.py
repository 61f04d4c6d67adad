"""The capacity of any asset: given or extendable, and what it costs."""

import numpy as np

from .tables import Tables
from .years import Member, Value


def is_unlimited(asset: Member) -> bool:
    return not asset.is_extendable and asset.static[asset.nominal] == np.inf


def put_capacity(tables: Tables, asset: Member, lowest: Value, highest: Value) -> float:
    """Gives the share of the case's capacity that the asset has in the year's scenario.

    All scenarios share one plan. So they pay the mean cost and keep within the limits of each, and
    a given capacity that differs among them is the largest, of which each may use its share.
    `lowest` and `highest` are the limits on the asset's operation for each unit of capacity.
    """
    base, nominal = asset.base, asset.nominal
    module = float(asset.static[f"{nominal}_mod"])
    size = {f"{base}_size": module if module > 0 else None}
    if asset.is_extendable:
        least, most = asset.in_scenarios(f"{nominal}_min"), asset.in_scenarios(f"{nominal}_max")
        fixed = asset.in_scenarios(f"{nominal}_set")
        least, most = np.nanmax([*least, *fixed, -np.inf]), np.nanmin([*most, *fixed, np.inf])
        # Operation between two limits that differ leaves no room for a negative capacity.
        if (least < 0 and not np.any(lowest < highest)) or most < 0 or least == np.inf:
            asset.refuse(f"{nominal}_min or {nominal}_max is out of range. Keep both at 0 or more.")
        cost = float(asset.in_scenarios("periodized_cost") @ asset.year.study.probabilities)
        if not np.isfinite(cost):
            problem = "capital_cost, or overnight_cost with its discount_rate, is NaN or infinite."
            asset.refuse(f"{problem} Give it a number.")
        choice = {
            f"{base}_extendable": True,
            f"min_{base}_capacity": max(float(least), 0.0),
            f"max_{base}_capacity": float(most),
            f"{base}_fixed_cost": cost,
        }
        tables.put(base, asset.label, **choice, **size)
        return 1.0
    given = asset.in_scenarios(nominal)
    if (given == np.inf).all():  # as much as is wanted, for nothing
        if np.any(lowest > 0) or np.any(highest < 0) or asset.static.get("committable"):
            asset.refuse(f"{nominal} is infinite, but the asset must run or commit. Give a number.")
        tables.put(base, asset.label, **{f"{base}_extendable": True})
        return 1.0
    if not (np.isfinite(given) & (given >= 0)).all():
        asset.refuse(f"{nominal} is negative or NaN, or infinite in only some scenarios. Mend it.")
        return 1.0
    largest = float(given.max())
    tables.put(base, asset.label, **{f"existing_{base}_capacity": largest})
    if asset.static.get("committable"):
        tables.put(base, asset.label, **size)
    return float(asset.static[nominal]) / largest if largest else 1.0
