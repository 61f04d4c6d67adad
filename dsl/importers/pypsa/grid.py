"""Lines and transformers as converters, and the loops that they form."""

from collections.abc import Iterator

import numpy as np

from .capacity import put_capacity
from .converters import put_converter, put_port
from .source import asking_pypsa
from .tables import Tables
from .years import Member, Value, Year

BRANCHES = ("Line", "Transformer")
DEGREE = np.pi / 180

Loop = dict[tuple[str, str], tuple[float, float]]  # each branch's direction, and signed impedance


def put_branches(tables: Tables, year: Year) -> None:
    for asset in year.members(*BRANCHES):
        put_converter(tables, asset)
        put_port(tables, asset, "0", -1.0)
        put_port(tables, asset, "1", 1.0)
        if shifter := shifter_label(asset):
            tables.put("converter", shifter, converter_component="phase shift")
        if not asset.is_active:
            continue
        highest = asset.value("s_max_pu")
        highest = highest * put_capacity(tables, asset, -highest, highest)
        tables.put(
            "converter", asset.label, min_throughput=-highest, converter_availability=highest
        )
        least, most = _phase_shift(asset) if shifter else (0.0, 0.0)
        if shifter:
            limits = {"min_throughput": least, "converter_availability": most}
            tables.put("converter", shifter, existing_converter_capacity=1.0, **limits)
        _limit_angle(tables, asset, least, most)


def shifter_label(asset: Member) -> str | None:
    """The converter whose throughput is a transformer's phase shift in degrees, if it has any."""
    if asset.kind != "Transformer":
        return None
    study = asset.year.study
    twins = (year.member(asset.kind, asset.name) for year in study.all_years())
    if not any(np.any(limit) for twin in twins for limit in _phase_shift(twin)):
        return None
    return study.labels.of("converter", "Phase shift", asset.name, f"{asset.label} phase shift")


def _phase_shift(asset: Member) -> tuple[Value, Value]:
    if asset.static["phase_shift_min"] < asset.static["phase_shift_max"]:
        return asset.value("phase_shift_min"), asset.value("phase_shift_max")
    return asset.value("phase_shift"), asset.value("phase_shift")


def _limit_angle(tables: Tables, asset: Member, least_shift: Value, most_shift: Value) -> None:
    angle, reactance = asset.static["v_ang_max"], asset.static["x_pu_eff"]
    is_ac = asset.kind == "Transformer" or asset.static["carrier"] == "AC"
    if not (is_ac and np.isfinite(angle) and reactance):
        return
    if np.any(least_shift < most_shift):
        asset.refuse("v_ang_max is not imported beside an optimised phase shift. Drop either.")
    tables.put(
        "converter",
        asset.label,
        lowest_throughput=(-angle - least_shift) * DEGREE / reactance,
        highest_throughput=(angle - least_shift) * DEGREE / reactance,
    )


def find_loops(year: Year) -> list[Loop]:
    """PyPSA's own cycles in the year's stage. Every scenario has the impedances of the first."""
    network = year.study.network
    if not any(year.members(*BRANCHES)):
        return []
    with asking_pypsa(year.study.remarks):
        directions = network.cycle_matrix(year.period)
    if directions.empty:
        return []
    is_ac = network.c.sub_networks.static["carrier"].eq("AC").groupby(level=-1).first()
    grids = network.c.buses.static["sub_network"].groupby(level=-1).first()
    branches = {(asset.kind, asset.name): asset for asset in year.members(*BRANCHES)}
    loops: list[Loop] = [{} for _ in directions.columns]
    matrix = directions.to_numpy(dtype=float)
    for row, column in zip(*np.nonzero(matrix), strict=True):
        if (asset := branches.get(directions.index[row])) is not None:
            impedance = asset.static[
                "x_pu_eff" if is_ac[grids[asset.static["bus0"]]] else "r_pu_eff"
            ]
            if not np.isfinite(impedance):
                asset.refuse("its impedance is NaN or infinite. Mend x, r, s_nom or num_parallel.")
            direction = float(matrix[row, column])
            loops[column][asset.kind, asset.name] = direction, direction * float(impedance)
    return loops


def put_loops(tables: Tables, year: Year, loops: list[Loop]) -> None:
    labels = year.study.labels
    for loop in loops:
        legs = dict(_legs(year, loop))
        # Impedances per unit are near 1e-5, too small for a solver's tolerances.
        largest = max((abs(impedance) for _, impedance in loop.values()), default=0) or 1.0
        name = labels.numbered("loop", frozenset(legs))
        tables.put("loop", name)
        for converter, impedance in legs.items():
            leg = labels.numbered("leg", (name, converter))
            values = {"leg_converter": converter, "leg_impedance": impedance / largest}
            tables.put("leg", leg, loop=name, **values)


def _legs(year: Year, loop: Loop) -> Iterator[tuple[str, float]]:
    for key, (direction, impedance) in loop.items():
        asset = year.member(*key)
        yield asset.label, impedance
        if shifter := shifter_label(asset):
            yield shifter, direction * DEGREE
