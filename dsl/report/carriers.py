"""Carriers other than power: what gives and takes each, its prices, and its equipment."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..data.dataset import Floats, Ints
from ..language.formulation import HOUR
from .charts import Bars, bar_chart
from .parts import Chart, Section, Table
from .run import TINY, Run, known_mean
from .tables import table

CARRIER, NODE, CONVERTER, PORT, TANK, PIPE = "carrier", "node", "converter", "port", "tank", "pipe"
MOST_CARRIERS = 12  # that are drawn; the tables have them all
MOST_CONVERTERS = 8  # that a carrier's charts tell apart
GIVEN, TAKEN = "#1f6f8b", "#e0803c"


@dataclass(frozen=True)
class Balance:
    """One carrier by hour, over all its nodes. The parts add up to the demand."""

    unit: str
    demand: Floats
    parts: Mapping[str, Floats]  # what each gives, or if negative, takes
    level: Floats
    price: Floats | None


def has_carriers(run: Run) -> bool:
    """A user's own family may be named as ours is, but would not have its very parameters."""
    has_units = run.shipped("carrier_unit") in run.formulation.parameters
    return run.is_on("carriers") and has_units and bool(run.members(NODE))


def balances(run: Run) -> dict[str, Balance]:
    """Of the first carriers that have any flow."""
    if not has_carriers(run):
        return {}
    carrier_of, found = _map(run, CARRIER, NODE), dict[str, Balance]()
    # One more place takes the ports for power, whose node is -1.
    of_port = np.append(carrier_of, -1)[_map(run, "port_node", PORT)]
    of_tank = carrier_of[_map(run, "tank_node", TANK)]
    flows, converter_of = run.values("port_flow", PORT, HOUR), _map(run, CONVERTER, PORT)
    demand, prices = _demand(run), _prices(run)
    # Results that were stored with earlier specs have only the withdrawal.
    given = "withdrawal" if run.read("tank_supply", TANK, HOUR) is None else "tank_supply"
    others = {
        "Tanks": (run.values(given, TANK, HOUR), of_tank),
        "Lost in pipes": (run.values("piped_in", NODE, HOUR), carrier_of),
        "Unserved": (run.values("node_unserved", NODE, HOUR), carrier_of),
        "level": (run.values("tank_level", TANK, HOUR), of_tank),
    }
    for place, (name, unit) in enumerate(zip(run.members(CARRIER), _units(run), strict=True)):
        nodes, ports = carrier_of == place, of_port == place
        by_converter = {
            run.members(CONVERTER)[v]: flows[ports & (converter_of == v)].sum(axis=0)
            for v in np.unique(converter_of[ports])
        }
        sums = {key: values[owner == place].sum(axis=0) for key, (values, owner) in others.items()}
        level, total = sums.pop("level"), demand[nodes].sum(axis=0)
        parts = _largest(by_converter, run.hour_weight)
        parts |= {f"{key} " if key in parts else key: values for key, values in sums.items()}
        parts["Other"] = parts.get("Other", 0) + total - sum(parts.values())
        noise = TINY + 1e-6 * max(np.abs(values).max() for values in parts.values())
        parts = {key: values for key, values in parts.items() if np.abs(values).max() > noise}
        price = None
        if prices is not None:
            price = known_mean(prices[nodes], demand[nodes].clip(min=TINY), axis=0)
        if parts and len(found) < MOST_CARRIERS:
            found[name] = Balance(unit, total, parts, level, price)
    return found


def _largest(flows: Mapping[str, Floats], weights: Floats) -> dict[str, Floats]:
    """The smaller converters as two, so that what they give does not cancel what they take."""
    order = sorted(flows, key=lambda name: -np.abs(flows[name]) @ weights)
    kept = {name: values for name, values in flows.items() if name in order[:MOST_CONVERTERS]}
    if rest := [flows[name] for name in order[MOST_CONVERTERS:]]:
        kept["From other converters"] = np.clip(rest, 0, None).sum(axis=0)
        kept["To other converters"] = np.clip(rest, None, 0).sum(axis=0)
    return kept


def carriers_section(run: Run) -> Section:
    if not has_carriers(run):
        return Section("carriers", "Carriers", [])
    charts = run.attempt(lambda run: list(_yearly_charts(run))) or []
    tables = filter(None, [run.attempt(_nodes), run.attempt(_equipment)])
    return Section("carriers", "Carriers", [*charts, *(one for one in tables if one.rows)])


def _yearly_charts(run: Run) -> Iterator[Chart]:
    for place, (name, balance) in enumerate(balances(run).items()):
        rows, flows = [*balance.parts, "Demand"], [*balance.parts.values(), -balance.demand]
        given, taken = (np.clip(flows, *ends) @ run.hour_weight for ends in ((0, None), (None, 0)))
        seen = np.flatnonzero(given - taken > TINY)
        parts = {"Gives": Bars(given[seen], GIVEN), "Takes": Bars(taken[seen], TAKEN)}
        names = [rows[row] for row in seen]
        yield bar_chart(f"carrier-{place}", f"{name}, in the year", balance.unit, names, parts)


def _nodes(run: Run) -> Table:
    carriers, units = _map(run, CARRIER, NODE).tolist(), _units(run)
    texts = {
        "Node": run.members(NODE),
        "Carrier": [run.members(CARRIER)[carrier] for carrier in carriers],
        "Unit": [units[carrier] for carrier in carriers],
    }
    numbers = {
        "Demand met": (run.find("node_consumption", NODE), "a year"),
        "Unserved": (run.values("unserved_at_node", NODE), "a year"),
    }
    if (prices := _prices(run)) is not None:
        numbers |= {
            "Mean price by time": (
                known_mean(prices, run.hour_weight, axis=1),
                f"{run.currency} a unit",
            ),
            "Lowest": (np.fmin.reduce(prices, axis=1), f"{run.currency} a unit"),
            "Highest": (np.fmax.reduce(prices, axis=1), f"{run.currency} a unit"),
        }
    remark = f"Charts are drawn of the first {MOST_CARRIERS} carriers that have any flow."
    listing = table("node-table", "Nodes", texts, numbers, pooled=False)
    return replace(listing, remark=remark) if len(units) > MOST_CARRIERS else listing


def equipment(run: Run) -> dict[tuple[str, str, str], float]:
    """The capacity of each converter, tank and pipe, by its name, its kind and its unit."""
    if not has_carriers(run):
        return {}
    units = np.array(_units(run), object)[_map(run, CARRIER, NODE)]
    in_tanks = units[_map(run, "tank_node", TANK)]
    is_power = run.values("is_storage_unit", TANK) > 0
    by_kind = {
        CONVERTER: ["of throughput"] * len(run.members(CONVERTER)),
        TANK: np.where(is_power, [*map(flow_unit, in_tanks)], in_tanks).tolist(),
        PIPE: [flow_unit(unit) for unit in units[_map(run, "from_node", PIPE)]],
    }
    return {
        (name, kind, unit): float(size)
        for kind, its in by_kind.items()
        for name, unit, size in zip(
            run.members(kind), its, run.values(f"{kind}_capacity", kind), strict=True
        )
    }


def _equipment(run: Run) -> Table:
    sizes = equipment(run)
    texts = {title: [key[at] for key in sizes] for at, title in enumerate(("Name", "Kind", "Unit"))}
    before = np.concatenate([run.before(f"{kind}_capacity") for kind in (CONVERTER, TANK, PIPE)])
    numbers = {"Before": (before, ""), "After": (np.array(list(sizes.values())), "")}
    return table("equipment-table", "Converters, tanks and pipes", texts, numbers)


def flow_unit(unit: str) -> str:
    return "MW" if unit == "MWh" else f"{unit}/h"


def _demand(run: Run) -> Floats:
    return run.values("node_demand", NODE, HOUR) + run.values("node_delivery", NODE, HOUR)


def _prices(run: Run) -> Floats | None:
    return run.price_table("node_prices", NODE)


def _units(run: Run) -> list[str]:
    return [str(unit) for unit in run.dataset.values[run.shipped("carrier_unit")]]


def _map(run: Run, name: str, over: str) -> Ints:
    return run.values(name, over).astype(np.int64)
