"""A network as years: each investment period in each scenario, with its assets' values there."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...data.dataset import Floats, Ints
from .labels import Labels
from .source import Network, Remarks, asking_pypsa

Value = float | Floats  # one for all snapshots of the year, or one for each

# The components that have a capacity: its attribute, and the set that holds them in the case.
CAPACITY = {
    "Generator": ("p_nom", "converter"),
    "Link": ("p_nom", "converter"),
    "Process": ("p_nom", "converter"),
    "Line": ("s_nom", "converter"),
    "Transformer": ("s_nom", "converter"),
    "Store": ("e_nom", "tank"),
    "StorageUnit": ("p_nom", "tank"),
}


def steady(values: Floats) -> Value:
    """A series that never changes, as its one value."""
    is_steady = (values == values[0]).all() or np.isnan(values).all()
    return float(values[0]) if is_steady else values


class Study:
    """A network whose dependent values PyPSA has worked out."""

    def __init__(self, network: Network, remarks: Remarks) -> None:
        self.network, self.remarks, self.labels = network, remarks, Labels()
        with asking_pypsa(remarks):
            network.consistency_check(strict=["unknown_buses", "phase_shift_bounds"])
            network.calculate_dependent_values()
        self.has_periods = isinstance(network.snapshots, pd.MultiIndex)
        self.periods: list[Any] = list(network.investment_periods) if self.has_periods else [None]
        self.scenarios: list[Any] = list(network.scenarios) if network.has_scenarios else [None]
        weights = network.scenario_weightings["weight"] if network.has_scenarios else [1.0]
        self.probabilities = np.array(weights, dtype=float)
        self._rows: dict[tuple[str, Any], dict[str, dict[str, Any]]] = {}
        self.years = [
            [Year(self, stage, future) for future in range(len(self.scenarios))]
            for stage in range(len(self.periods))
        ]

    def all_years(self) -> list["Year"]:
        return [year for stage in self.years for year in stage]

    def rows(self, kind: str, scenario: Any) -> dict[str, dict[str, Any]]:
        """The static attributes of each member, less those that are switched off."""
        if (kind, scenario) not in self._rows:
            component = self.network.components[kind]
            static = component.static
            if kind in CAPACITY and not static.empty:
                with asking_pypsa(self.remarks):
                    cost = component.periodized_cost.to_series()
                    if scenario is not None:
                        cost = cost.reorder_levels(static.index.names)
                    static = static.assign(periodized_cost=cost, annual_cost=component.capital_cost)
            if scenario is not None and not static.empty:
                static = static.xs(scenario, level="scenario")
            rows = static.to_dict("index").items()
            self._rows[kind, scenario] = {
                name: row for name, row in rows if row.get("active", True)
            }
        return self._rows[kind, scenario]

    def period_weighting(self, column: str) -> Floats:
        if not self.has_periods:
            return np.ones(1)
        weightings = self.network.investment_period_weightings[column]
        return np.array(weightings.loc[self.periods], dtype=float)


@dataclass(frozen=True, eq=False)
class Year:
    study: Study
    stage: int
    future: int

    @property
    def period(self) -> Any:
        return self.study.periods[self.stage]

    @property
    def scenario(self) -> Any:
        return self.study.scenarios[self.future]

    @cached_property
    def snapshots(self) -> Ints:
        """Their positions among those of the network."""
        index = self.study.network.snapshots
        if self.period is None:
            return np.arange(len(index))
        return np.flatnonzero(index.get_level_values(0) == self.period)

    def weighting(self, column: str) -> Floats:
        weightings = self.study.network.snapshot_weightings[column]
        return np.array(weightings, dtype=float)[self.snapshots]

    def members(self, *kinds: str) -> Iterator["Member"]:
        for kind in kinds:
            for name, row in self.study.rows(kind, self.scenario).items():
                yield Member(self, kind, name, row)

    def member(self, kind: str, name: str) -> "Member":
        return Member(self, kind, name, self.study.rows(kind, self.scenario)[name])

    def node(self, bus: str) -> str:
        return self.study.labels.of("node", "Bus", bus)


@dataclass(frozen=True)
class Member:
    """One member of a component, such as a generator, in one year."""

    year: Year
    kind: str
    name: str
    static: dict[str, Any]

    @property
    def key(self) -> Any:
        """What PyPSA's tables index it by."""
        return self.name if self.year.scenario is None else (self.year.scenario, self.name)

    @property
    def base(self) -> str:
        return CAPACITY[self.kind][1]

    @property
    def label(self) -> str:
        return self.year.study.labels.of(self.base, self.kind, self.name)

    @property
    def nominal(self) -> str:
        return CAPACITY[self.kind][0]

    @property
    def is_extendable(self) -> bool:
        return bool(self.static[f"{self.nominal}_extendable"])

    @property
    def stages(self) -> list[int]:
        """Those in which it is active. They follow one another."""
        built, life = self.static["build_year"], self.static["lifetime"]
        periods = enumerate(self.year.study.periods)
        return [at for at, period in periods if period is None or built <= period < built + life]

    @property
    def is_active(self) -> bool:
        return self.year.stage in self.stages

    def in_scenarios(self, attribute: str) -> Floats:
        study = self.year.study
        rows = (study.rows(self.kind, scenario)[self.name] for scenario in study.scenarios)
        return np.array([row[attribute] for row in rows], dtype=float)

    def optional(self, attribute: str) -> Value:
        """An attribute that may be NaN or infinite."""
        series = self.year.study.network.components[self.kind].dynamic.get(attribute, ())
        if len(series) and self.key in series.columns:
            return steady(np.asarray(series[self.key], dtype=float)[self.year.snapshots])
        return float(self.static[attribute])

    def value(self, attribute: str) -> Value:
        value = self.optional(attribute)
        if np.isfinite(value).all():
            return value
        self.refuse(f"{attribute} is NaN or infinite. Give it a number.")
        return 1.0

    def refuse(self, problem: str) -> None:
        self.year.study.remarks.refuse(self.kind, self.name, problem)
