"""The output attributes of a network, from the results of each of its years."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from ...data.dataset import Floats
from ...errors import InputError
from ...results.result import Result, inputs_of
from ...results.summary import Kind, table_name
from ...results.values import evaluator_of, stored_values
from ...results.years import one_year
from .converters import DISPATCHED, port_label, ports_of
from .grid import BRANCHES, shifter_label
from .limits import find_limits
from .years import CAPACITY, Member, Study, Year

# Each output of a tank, and the name in the specs that gives it.
_OF_TANKS = {
    "Store": {"p": "net_withdrawal", "e": "tank_level"},
    "StorageUnit": {
        "p": "net_withdrawal",
        "p_dispatch": "discharging",
        "p_store": "charging",
        "state_of_charge": "tank_level",
        "spill": "tank_spill",
    },
}


class _Solved:
    """One year's results, by member."""

    def __init__(self, result: Result) -> None:
        self.result, self._evaluator = result, evaluator_of(result)
        self._formulation = inputs_of(result).formulation
        self._members = inputs_of(result).dataset.members
        self._arrays: dict[str, Floats] = {}
        self._positions = {
            base: {name: at for at, name in enumerate(names)}
            for base, names in self._members.items()
        }

    def value(self, name: str, base: str, member: str) -> Floats:
        """0 where a variable does not exist."""
        if name not in self._arrays:
            self._arrays[name] = np.nan_to_num(self._evaluator.array(name))
        return np.asarray(self._arrays[name][self._positions[base][member]])

    def duals(self, kind: Kind, constraint: str, base: str) -> dict[str, Floats] | None:
        item = self._formulation.constraints.get(constraint)
        values = stored_values(self.result, kind, item, self._members) if item else None
        if values is None:
            return None
        return dict(zip(self._members[base], np.nan_to_num(values), strict=True))


class _Outputs:
    """Series by component, attribute and member, filled one year at a time."""

    def __init__(self, study: Study) -> None:
        self._network = study.network
        self._series: dict[tuple[str, str], dict[Any, Floats]] = defaultdict(dict)
        self._static: dict[tuple[str, str], dict[Any, float]] = defaultdict(dict)

    def add(self, member: Member, attribute: str, values: Floats | float) -> None:
        columns = self._series[member.kind, attribute]
        if member.key not in columns:
            columns[member.key] = np.zeros(len(self._network.snapshots))
        columns[member.key][member.year.snapshots] += values

    def set(self, member: Member, attribute: str, value: float) -> None:
        self._static[member.kind, attribute][member.key] = value

    def assign(self) -> None:
        """What an earlier solve left in the network goes."""
        for component in self._network.components:
            defaults = component.defaults
            for name in defaults.index[defaults["status"].str.startswith("Output")]:
                if name in component.dynamic:
                    component.dynamic[name] = component.dynamic[name].iloc[:, :0]
                elif name in component.static and (name.endswith("_opt") or name == "mu"):
                    component.static[name] = 0.0
        for (kind, attribute), columns in self._series.items():
            component = self._network.components[kind]
            frame = pd.DataFrame(columns, index=self._network.snapshots)
            component.dynamic[attribute] = frame.reindex(
                columns=component.static.index, fill_value=0.0
            )
        for (kind, attribute), values in self._static.items():
            self._network.components[kind].static.loc[list(values), attribute] = [*values.values()]


def assign_outputs(study: Study, result: Result) -> None:
    outputs, years = _Outputs(study), study.all_years()
    weights = [summary.weight for summary in result.years] or [1.0]
    global_duals: dict[str, float] = defaultdict(float)
    for position, (year, weight) in enumerate(zip(years, weights, strict=True)):
        solved = _Solved(one_year(result, position))
        _add_operation(outputs, year, solved)
        _add_prices(outputs, year, solved, weight)
        for name, sign in (("global_limit", -weight), ("global_floor", weight)):
            duals = solved.duals("shadow_price", name, "global_constraint") or {}
            for label, dual in duals.items():
                global_duals[label] += sign * float(dual)
    if not study.network.has_scenarios:  # for which PyPSA keeps no mu
        _add_global_duals(outputs, years[0], result, global_duals)
    outputs.assign()
    # PyPSA has no public way to set these.
    study.network._objective, study.network._objective_constant = result.objective, 0.0
    study.network._multi_invest = int(study.has_periods)


def _add_operation(outputs: _Outputs, year: Year, solved: _Solved) -> None:
    def inject(bus: str, values: Floats | float) -> None:
        outputs.add(year.member("Bus", bus), "p", values)

    for load in year.members("Load"):
        wanted = np.nan_to_num(load.optional("p_set"))
        outputs.add(load, "p", wanted)
        inject(load.static["bus"], load.static["sign"] * wanted)
    for asset in year.members(*CAPACITY):
        if not asset.is_extendable:
            outputs.set(asset, f"{asset.nominal}_opt", asset.static[asset.nominal])
        elif not asset.stages:
            outputs.set(asset, f"{asset.nominal}_opt", max(asset.static[f"{asset.nominal}_min"], 0))
        elif asset.is_active:
            capacity = solved.value(f"{asset.base}_capacity", asset.base, asset.label)
            outputs.set(asset, f"{asset.nominal}_opt", float(capacity))
    for asset in year.members(*_OF_TANKS):
        for attribute, name in _OF_TANKS[asset.kind].items():
            if name != "tank_spill" or np.any(asset.value("inflow") > 0):
                outputs.add(asset, attribute, solved.value(name, "tank", asset.label))
        inject(asset.static["bus"], solved.value("tank_supply", "tank", asset.label))
    for asset in year.members(*DISPATCHED, *BRANCHES):
        if asset.kind in DISPATCHED:
            outputs.add(asset, "p", solved.value("throughput", "converter", asset.label))
        for port in ports_of(asset):
            gives = solved.value("port_flow", "port", port_label(asset, port))
            if port:
                outputs.add(asset, f"p{port}", -gives)
            if asset.kind in DISPATCHED:
                inject(asset.static[f"bus{port}"], gives)
        if asset.static.get("committable") and asset.is_active:
            for name in ("status", "start_up", "shut_down"):
                outputs.add(asset, name, solved.value(name, "converter", asset.label))
        if shifter := shifter_label(asset):
            outputs.add(asset, "phase_shift_opt", solved.value("throughput", "converter", shifter))


def _add_prices(outputs: _Outputs, year: Year, solved: _Solved, weight: float) -> None:
    """PyPSA takes the weighting of the period out of a price, but not that of the scenario."""
    prices = solved.duals("price", "node_balance", "node")
    if prices is None and "node_prices" in solved.result.left_out:
        raise InputError("--write left out node_prices. Solve again with it among what it keeps.")
    odds = weight / year.study.period_weighting("objective")[year.stage]
    if prices is not None:
        for bus in year.members("Bus"):
            outputs.add(bus, "marginal_price", odds * prices[year.node(bus.name)])


def _add_global_duals(
    outputs: _Outputs, year: Year, result: Result, duals: dict[str, float]
) -> None:
    for name, sign in (("pathway_limit", -1), ("pathway_floor", 1)):
        if (table := table_name(result, "shadow_price", name)) is not None:
            for label, dual in result.tables[table]["value"].groupby(level=0).sum().items():
                duals[str(label)] += sign * dual
    for limit in find_limits(year):
        if limit.kind == "GlobalConstraint":
            outputs.set(year.member(limit.kind, limit.name), "mu", duals[limit.label(year)])
