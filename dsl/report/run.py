"""One year of a plan, read by the shipped families' names. Any of these families may be off."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..data.dataset import Bools, Floats, Ints
from ..language.formulation import HOUR, Indexed, Parameter
from ..results.frames import to_array
from ..results.result import Result, table_name
from ..results.summary import Kind
from ..results.values import evaluator_of
from .technologies import Role, group_of, merge_smallest, palette

RESOURCE, ZONE, LINE, SEGMENT = "resource", "zone", "line", "segment"
TINY = 1e-3  # MW or MWh; below it, a value is the solver's rounding
BURNS = 0.2  # t/MWh: above what wind or sun emit over their life, and below any gas plant
T = TypeVar("T")


class UnreadableError(Exception):
    """A user's family gives a shipped name to something of another shape."""


class Run:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.evaluator = evaluator_of(result)
        self.formulation = self.evaluator.formulation
        self.dataset = self.evaluator.dataset
        self.resources, self.zones = self.members(RESOURCE), self.members(ZONE)
        self.hour_weight: Floats = self.evaluator.array("hour_weight")
        self.unread: dict[str, str] = {}  # by name: why the page does without it
        self.flexible = self._flag("flexible")

        technology = self.formulation.parameters.get("technology")
        labels = [""] * len(self.resources)
        if technology and (technology.over, technology.type) == ((RESOURCE,), "text"):
            labels = self.dataset.values["technology"].tolist()
        groups = list(map(group_of, labels, self.resources, self._roles()))
        sizes = sum(self.if_readable(name, RESOURCE) for name in ("existing_capacity", "capacity"))
        self.groups = merge_smallest(groups, np.asarray(sizes))
        self.colours = palette(self.groups)

    def members(self, base: str) -> tuple[str, ...]:
        return self.dataset.members.get(base, ())

    def has(self, name: str, *over: str) -> bool:
        """Whether the specs have the name. It is an error if it is no number over these sets."""
        found = self._declared(name)
        if found is None:
            return False
        is_text = isinstance(found, Parameter) and found.type == "text"
        if is_text or sorted(found.over) != sorted(over):
            has = "is text" if is_text else f"is over {_listed(found.over)}"
            self.unread[name] = (
                f"'{name}' of the family {found.family} {has}, and the report can draw it only as "
                f"numbers over {_listed(over)}."
            )
            raise UnreadableError(name)
        return True

    def find(self, name: str, *over: str) -> Floats | None:
        """A parameter, variable, expression or figure, with NaN outside its set.

        None if the specs lack it, or if it cannot be read, which `unread` then says.
        """
        with suppress(UnreadableError):
            if self.has(name, *over) and (found := self._declared(name)):
                axes = [found.over.index(base) for base in over]
                return np.asarray(self.evaluator.array(name), float).transpose(axes)
        return None

    def values(self, name: str, *over: str) -> Floats:
        """With 0 wherever there is no value. It is an error if it cannot be read."""
        self.has(name, *over)
        return self.if_readable(name, *over)

    def if_readable(self, name: str, *over: str) -> Floats:
        """As `values`, for a part of a chart that is not drawn where it is all zeros."""
        found = self.find(name, *over)
        if found is None:
            return np.zeros([len(self.members(base)) for base in over])
        return np.nan_to_num(found)

    def attempt(self, read: Callable[["Run"], T]) -> T | None:
        """What `read` gives, or None if it needs something that cannot be read."""
        with suppress(UnreadableError):
            return read(self)
        return None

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
        """By zone and hour, with NaN where there is none, as in an hour that weighs nothing."""
        for constraint in self.formulation.constraints.values():
            if not constraint.price or constraint.price.table != "prices":
                continue
            if sorted(constraint.over) != [HOUR, ZONE]:
                self.unread["prices"] = (
                    f"The prices of '{constraint.name}' are over {_listed(constraint.over)}, and "
                    "the report can draw them only over zone and hour."
                )
                continue
            prices = self.stored("price", constraint.name, constraint.over)
            if prices is not None and np.isfinite(prices).any():
                return prices if constraint.over[0] == ZONE else prices.T
        return None

    @cached_property
    def system_prices(self) -> Floats | None:
        """By hour, with the zones weighted by demand."""
        if self.prices is None:
            return None
        shares = self.if_readable("demand", ZONE, HOUR).clip(min=TINY)
        return known_mean(self.prices, shares, axis=0)

    @cached_property
    def mean_price(self) -> float | None:
        """Weighted by demand."""
        if self.prices is None:
            return None
        mean = known_mean(self.prices, self.if_readable("demand", ZONE, HOUR) * self.hour_weight)
        return float(mean) if np.isfinite(mean) else None

    @cached_property
    def generated(self) -> Floats:
        """By resource and hour. The output of flexible demand is only demand put off."""
        return np.where(self.flexible[:, None], 0, self.values("output", RESOURCE, HOUR))

    @cached_property
    def generation(self) -> Floats:
        return self.generated @ self.hour_weight

    def zone_of(self, name: str, over: str) -> Ints:
        """A map to the zones, as positions."""
        found = self.formulation.parameters.get(name)
        if len(self.zones) > 1 and not (found and found.to == ZONE and found.over == (over,)):
            self.unread[name] = f"The specs have no map '{name}' from each {over} to its zone."
            raise UnreadableError(name)
        if len(self.zones) > 1:
            return self.dataset.values[name].astype(np.int64)
        return np.zeros(len(self.members(over)), np.int64)

    def by_group(self, values: Floats) -> dict[str, Floats]:
        """Values whose first axis is the resources, as sums by technology over (zone, ...)."""
        shape = max(len(self.zones), 1), *values.shape[1:]
        sums = {group: np.zeros(shape) for group in self.colours}
        if self.resources:
            zones = self.zone_of(ZONE, RESOURCE)
            for group, zone, own in zip(self.groups, zones, values, strict=True):
                sums[group][zone] += own
        return sums

    def totals(self, values: Floats) -> dict[str, float]:
        """By technology, over all zones."""
        groups = np.array(self.groups, object)
        return {group: float(values[groups == group].sum()) for group in self.colours}

    def _declared(self, name: str) -> Parameter | Indexed | None:
        formulation = self.formulation
        return (
            formulation.parameters.get(name)
            or formulation.variables.get(name)
            or formulation.expressions.get(name)
            or formulation.figures.get(name)
        )

    def _flag(self, name: str) -> Bools:
        flag = self.formulation.parameters.get(name)
        if flag and (flag.over, flag.type) == ((RESOURCE,), "flag"):
            return np.asarray(self.dataset.values[name], bool)
        return np.zeros(len(self.resources), bool)

    def _roles(self) -> list[Role | None]:
        """What the data says that each resource is. Specs with no such flags say nothing."""
        if "storage" not in self.formulation.parameters:
            return [None] * len(self.resources)
        flags = {
            Role.FLEXIBLE: self.flexible,
            Role.STORE: self._flag("storage"),
            Role.HYDRO: self._flag("hydro"),
            Role.BIOMASS: self._flag("biomass"),
            Role.BURNER: self.if_readable("emission_factor", RESOURCE) >= BURNS,
        }
        return [
            next((role for role, flag in flags.items() if flag[resource]), Role.PLANT)
            for resource in range(len(self.resources))
        ]


def known_mean(values: Floats, weights: Floats, axis: int | None = None) -> Floats:
    """The weighted mean of the values that are not blank, and blank if they weigh nothing."""
    weights = np.where(np.isfinite(values), weights, 0)
    total = weights.sum(axis=axis)
    summed = (np.nan_to_num(values) * weights).sum(axis=axis)
    return np.asarray(summed / np.where(total > 0, total, np.nan))


def _listed(over: tuple[str, ...]) -> str:
    return " and ".join(filter(None, [", ".join(over[:-1]), *over[-1:]])) or "no set"
