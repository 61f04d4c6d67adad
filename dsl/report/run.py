"""A run's plan, read by the shipped families' names. Any of these families may be off."""

from functools import cached_property

import numpy as np

from ..data.dataset import Floats, Ints
from ..language.formulation import HOUR, Indexed, Parameter
from ..results.frames import to_array
from ..results.result import Result, table_name
from ..results.summary import Kind
from ..results.values import evaluator_of
from .technologies import group_of, merge_smallest, palette

RESOURCE, ZONE, LINE, SEGMENT = "resource", "zone", "line", "segment"


class Run:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.evaluator = evaluator_of(result)
        self.formulation = self.evaluator.formulation
        self.dataset = self.evaluator.dataset
        self.resources, self.zones = self.members(RESOURCE), self.members(ZONE)
        self.hour_weight: Floats = self.evaluator.array("hour_weight")

        technologies = [""] * len(self.resources)
        if self._declares("technology", (RESOURCE,)):
            technologies = self.dataset.values["technology"].tolist()
        sizes = self.values("existing_capacity", RESOURCE) + self.values("capacity", RESOURCE)
        self.groups = merge_smallest(list(map(group_of, technologies, self.resources)), sizes)
        self.colours = palette(self.groups)

    def members(self, base: str) -> tuple[str, ...]:
        return self.dataset.members.get(base, ())

    def find(self, name: str, *over: str) -> Floats | None:
        """A parameter, variable, expression or figure, with NaN outside its set."""
        if not self._declares(name, over):
            return None
        return np.asarray(self.evaluator.array(name), float)

    def values(self, name: str, *over: str) -> Floats:
        """As `find`, but 0 wherever there is no value."""
        found = self.find(name, *over)
        if found is None:
            return np.zeros([len(self.members(base)) for base in over])
        return np.nan_to_num(found)

    def stored(self, kind: Kind, of: str, over: tuple[str, ...]) -> Floats | None:
        """The values of a results table that the specs cannot give, such as duals."""
        result = self.result
        name = table_name(result, kind, of)
        if name is None:
            return None
        return to_array(
            name, result.tables[name], result.contents[name], over, self.dataset.members
        )

    @cached_property
    def prices(self) -> Floats | None:
        """By zone and hour."""
        for constraint in self.formulation.constraints.values():
            is_zonal = constraint.over == (ZONE, HOUR)
            if is_zonal and constraint.price and constraint.price.table == "prices":
                return self.stored("price", constraint.name, constraint.over)
        return None

    @cached_property
    def mean_price(self) -> float | None:
        """Weighted by demand."""
        energy = self.values("demand", ZONE, HOUR) * self.hour_weight
        if self.prices is None or energy.sum() <= 0:
            return None
        return float(np.nansum(self.prices * energy) / energy.sum())

    @cached_property
    def generation(self) -> Floats:
        return self.values("output", RESOURCE, HOUR) @ self.hour_weight

    def zone_of(self, name: str, over: str) -> Ints:
        """A map to the zones, as positions."""
        return self.values(name, over).astype(np.int64)

    def by_group(self, values: Floats) -> dict[str, Floats]:
        """Values whose first axis is the resources, as sums by technology over (zone, ...)."""
        groups, zones = np.array(self.groups, object), self.zone_of(ZONE, RESOURCE)
        sums = {}
        for group in self.colours:
            sums[group] = np.zeros((max(len(self.zones), 1), *values.shape[1:]))
            for resource in np.flatnonzero(groups == group):
                sums[group][zones[resource]] += values[resource]
        return sums

    def totals(self, values: Floats) -> dict[str, float]:
        """By technology, over all zones."""
        return {group: float(sums.sum()) for group, sums in self.by_group(values).items()}

    def _declares(self, name: str, over: tuple[str, ...]) -> bool:
        """With a shipped family off, a user's may give the same name to something else."""
        formulation = self.formulation
        found: Parameter | Indexed | None = (
            formulation.parameters.get(name)
            or formulation.variables.get(name)
            or formulation.expressions.get(name)
            or formulation.figures.get(name)
        )
        return found is not None and found.over == over
