"""Buses and loads as nodes; generators, links and processes as converters."""

import re
from collections.abc import Iterator

import numpy as np

from .capacity import put_capacity
from .commitment import put_commitment, put_ramps
from .labels import plain
from .tables import Tables
from .years import Member, Value, Year

DISPATCHED = ("Generator", "Link", "Process")


def put_nodes(tables: Tables, year: Year) -> None:
    demand: dict[str, Value] = {}
    for load in year.members("Load"):
        wanted = load.optional("p_set")
        if np.isnan(wanted).any():
            year.study.remarks.notice("Load", load.name, "p_set is NaN in places, and counts as 0.")
            wanted = np.where(np.isnan(wanted), 0.0, wanted) if np.ndim(wanted) else 0.0
        if np.isinf(wanted).any():
            load.refuse("p_set is infinite. Give it a number.")
        bus = load.static["bus"]
        demand[bus] = demand.get(bus, 0.0) - load.value("sign") * wanted
    for bus in year.members("Bus"):
        carrier = year.study.labels.of("carrier", "Carrier", bus.static["carrier"])
        tables.put("carrier", carrier)
        tables.put("node", year.node(bus.name), carrier=carrier, node_demand=demand.get(bus.name))


def put_converter(tables: Tables, asset: Member) -> None:
    """What all converters have, in every stage."""
    carrier = plain(asset.static.get("carrier", ""))
    tables.put("converter", asset.label, converter_component=asset.kind, converter_carrier=carrier)


def port_label(asset: Member, port: str) -> str:
    key = asset.name, port
    return asset.year.study.labels.of("port", asset.kind, key, f"{asset.label} bus{port}")


def put_port(tables: Tables, asset: Member, port: str, gives: Value, delay: int = 0) -> None:
    tables.put(
        "port",
        port_label(asset, port),
        converter=asset.label,
        port_node=asset.year.node(asset.static[f"bus{port}"]),
        port_yield=gives,
        port_delay=delay,
    )


def ports_of(asset: Member) -> Iterator[str]:
    """The number of each port that is at a bus. A generator's has none."""
    pattern = {"Generator": "bus", "Link": r"bus\d+", "Process": r"bus\d+"}.get(
        asset.kind, "bus[01]"
    )
    for attribute, bus in asset.static.items():
        if re.fullmatch(pattern, attribute) and isinstance(bus, str) and bus:
            yield attribute.removeprefix("bus")


def put_dispatched(tables: Tables, year: Year) -> None:
    for asset in year.members(*DISPATCHED):
        put_converter(tables, asset)
        for port in ports_of(asset):
            gives, delay = _yield(asset, port) if asset.is_active else (0.0, 0)
            put_port(tables, asset, port, gives, delay)
        if not asset.is_active:
            continue
        lowest, highest = asset.value("p_min_pu"), asset.value("p_max_pu")
        share = put_capacity(tables, asset, lowest, highest)
        tables.put(
            "converter",
            asset.label,
            min_throughput=share * lowest,
            converter_availability=share * highest,
            throughput_cost=asset.value("marginal_cost"),
            set_throughput=asset.optional("p_set"),
        )
        put_ramps(tables, asset, share)
        if asset.static["committable"]:
            put_commitment(tables, asset, share)


def _yield(asset: Member, port: str) -> tuple[Value, int]:
    """What the port gives for each unit of throughput, and how many steps later."""
    if asset.kind == "Generator":
        return asset.value("sign"), 0
    if asset.kind == "Link" and port == "0":
        return -1.0, 0
    suffix = "" if (asset.kind, port) == ("Link", "1") else port
    gives = asset.value(("efficiency" if asset.kind == "Link" else "rate") + suffix)
    hours = int(asset.static.get(f"delay{suffix}", 0))
    if hours <= 0:
        return gives, 0
    year = asset.year
    steps = np.arange(len(year.snapshots))
    sources, arrives = year.study.network.components[asset.kind].get_delay_source_indexer(
        steps, year.weighting("generators"), hours, bool(asset.static[f"cyclic_delay{suffix}"])
    )
    delays = np.unique((steps - sources)[arrives] % len(steps))
    if len(delays) > 1:
        asset.refuse(
            f"delay{suffix} spans now more and now fewer snapshots, since their weightings differ. "
            "Set it to 0, or weigh the snapshots alike."
        )
    return gives * arrives, int(delays.max(initial=0))


def needs_one_period(year: Year) -> bool:
    """Neither a status nor what is under way is carried from one period to the next."""
    return any(
        asset.static["committable"]
        or any(re.fullmatch(r"delay\d*", key) and hours > 0 for key, hours in asset.static.items())
        for asset in year.members(*DISPATCHED)
    )
