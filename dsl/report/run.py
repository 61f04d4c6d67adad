"""One year of a plan, read by the shipped families' names. Any of these families may be off."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..data.dataset import Bools, Floats, Ints
from ..language.formulation import HOUR, Figure, Indexed, Parameter
from ..results.frames import to_array
from ..results.result import Result, table_name
from ..results.summary import Kind
from ..results.values import LeftOut, evaluator_of
from .technologies import Role, group_of, merge_smallest, palette

RESOURCE, ZONE, LINE, SEGMENT = "resource", "zone", "line", "segment"
TINY = 1e-3  # MW or MWh; below it, a value is the solver's rounding
BURNS = 0.2  # t/MWh: above what wind or sun emit over their life, and below any gas plant
_EXISTING = {
    "capacity": ("existing_capacity", RESOURCE),
    "energy_capacity": ("existing_energy", RESOURCE),
    **{
        f"{base}_capacity": (f"existing_{base}_capacity", base)
        for base in (LINE, "converter", "tank", "pipe")
    },
}
NOT_WRITTEN = "The run's --write left out hourly tables."
T = TypeVar("T")


class UnreadableError(Exception):
    """A user's family gives a shipped name to something of another shape."""


class Run:
    def __init__(self, result: Result, is_whole: bool = False) -> None:
        self.is_whole = is_whole  # rather than one year of several
        self.result = result
        self.evaluator = evaluator_of(result)
        self.formulation = self.evaluator.formulation
        self.dataset = self.evaluator.dataset
        self.currency = result.currency
        self.resources, self.zones = self.members(RESOURCE), self.members(ZONE)
        self.hour_weight: Floats = self.evaluator.array("hour_weight")
        self.unread: dict[str, None] = {}  # why the page does without something, in order
        self.flexible = self._flag("flexible")

        technology = self.formulation.parameters.get("technology")
        labels = [""] * len(self.resources)
        if technology and (technology.over, technology.type) == ((RESOURCE,), "text"):
            labels = self.dataset.values["technology"].tolist()
        self.technologies = list(map(group_of, labels, self.resources, self._roles()))
        self.sizes = self.if_readable("existing_capacity", RESOURCE)
        self.sizes = self.sizes + self.if_readable("capacity", RESOURCE)
        self.regroup(merge_smallest(self.technologies, self.sizes))
        self.earlier: Run | None = None  # the stage before

    def regroup(self, groups: list[str]) -> None:
        self.groups, self.colours = groups, palette(groups)

    def before(self, name: str) -> Floats:
        """One of the capacities, as the stage before left it, or else as it existed."""
        existing, over = _EXISTING[name]
        return self.earlier.values(name, over) if self.earlier else self.values(existing, over)

    def shipped(self, name: str) -> str:
        """What a shipped name has become, where it gave way to a user's."""
        found = self._declared(f"{name}_") or self.formulation.base_sets.get(f"{name}_")
        return found.name if found and self.formulation.families[found.family].shipped else name

    def is_on(self, name: str) -> bool:
        family = self.formulation.families.get(name)
        return bool(family and family.on)

    def members(self, base: str) -> tuple[str, ...]:
        return self.dataset.members.get(self.shipped(base), ())

    def find(self, name: str, *over: str) -> Floats | None:
        """A parameter, variable, expression or figure, with NaN outside its set.

        None if the specs lack it, or if it cannot be read, which `unread` then says.
        """
        return self.attempt(lambda run: run.read(name, *over))

    def read(self, name: str, *over: str) -> Floats | None:
        """As `find`, but it is an error if it cannot be read."""
        name, over = self.shipped(name), tuple(map(self.shipped, over))
        if (found := self._declared(name)) is None:
            return None
        is_text = isinstance(found, Parameter) and found.type == "text"
        if is_text or sorted(found.over) != sorted(over):
            has = "is text" if is_text else f"is over {_listed(found.over)}"
            raise UnreadableError(
                f"'{name}' of the family {found.family} {has}, and the report can draw it only as "
                f"numbers over {_listed(over)}."
            )
        values = self.figure(found) if isinstance(found, Figure) else self.evaluator.array(name)
        return np.asarray(values, float).transpose([found.over.index(base) for base in over])

    def figure(self, figure: Figure) -> Floats:
        """From its table, which is there even where --write left out the hours behind it."""
        stored = self.stored("figure", figure.name, figure.over)
        return self.evaluator.instances(figure, figure.body) if stored is None else stored

    def values(self, name: str, *over: str) -> Floats:
        """With 0 wherever there is no value. It is an error if it cannot be read."""
        return self._filled(self.read(name, *over), over)

    def if_readable(self, name: str, *over: str) -> Floats:
        """As `values`, for a part of a chart that is not drawn where it is all zeros."""
        return self._filled(self.find(name, *over), over)

    def _filled(self, values: Floats | None, over: tuple[str, ...]) -> Floats:
        if values is None:
            return np.zeros([len(self.members(base)) for base in over])
        return np.nan_to_num(values)

    def attempt(self, read: Callable[["Run"], T]) -> T | None:
        """What `read` gives, or None if it needs something that cannot be read."""
        try:
            return read(self)
        except UnreadableError as error:
            self.unread[str(error)] = None
        except LeftOut:
            self.unread[NOT_WRITTEN] = None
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

    def price_table(self, table: str, base: str) -> Floats | None:
        """By member and hour, with NaN where there is none, as in an hour that weighs nothing."""
        over = self.shipped(base), HOUR
        for constraint in self.formulation.constraints.values():
            if not constraint.price or constraint.price.table != table:
                continue
            if sorted(constraint.over) != sorted(over):
                problem = f"The prices of '{constraint.name}' are over {_listed(constraint.over)}"
                self.unread[
                    f"{problem}, and the report can draw them only over {_listed(over)}."
                ] = None
                continue
            prices = self.stored("price", constraint.name, constraint.over)
            if prices is not None and np.isfinite(prices).any():
                return prices if constraint.over == over else prices.T
            if table in self.result.left_out:
                self.unread[NOT_WRITTEN] = None
        return None

    @cached_property
    def prices(self) -> Floats | None:
        return self.price_table("prices", ZONE)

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
        return np.where(self.flexible, 0, self.yearly_output)

    @cached_property
    def yearly_output(self) -> Floats:
        figure = self.formulation.figures.get("generation")
        if self.result.left_out and figure and figure.family == "dispatch":
            return self.values("generation", RESOURCE)
        return self.values("output", RESOURCE, HOUR) @ self.hour_weight

    def zone_of(self, name: str, over: str) -> Ints:
        """A map to the zones, as positions."""
        found = self.formulation.parameters.get(name)
        if len(self.zones) > 1 and not (found and found.to == ZONE and found.over == (over,)):
            raise UnreadableError(f"The specs have no map '{name}' from each {over} to its zone.")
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
        flag = self.formulation.parameters.get(name := self.shipped(name))
        if flag and (flag.over, flag.type) == ((RESOURCE,), "flag"):
            return np.asarray(self.dataset.values[name], bool)
        return np.zeros(len(self.resources), bool)

    def _roles(self) -> list[Role | None]:
        """What the data says that each resource is. Specs with no such flags say nothing."""
        if "storage" not in self.formulation.parameters:
            return [None] * len(self.resources)
        flags = {
            Role.FLEXIBLE: self.flexible,
            Role.ELECTROLYSER: self._flag("electrolyser"),
            Role.SITE: self._flag("is_connection") | self._flag("is_inverter"),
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
