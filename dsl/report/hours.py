"""A year's hourly series, and the compact form in which dispatch.js reads them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..data.dataset import Floats, Ints
from ..language.formulation import HOUR
from .carriers import Balance, balances, flow_unit
from .charts import label
from .run import LINE, RESOURCE, SEGMENT, TINY, ZONE, Run
from .scales import Scale, shown

DIGITS = 6  # of a series' largest value: more than a screen shows
COARSE_STEPS = 250  # in the height of a chart, so that rounding moves a line by about a pixel
Packed = list[float | None]


@dataclass(frozen=True)
class Hours:
    """Arrays by zone and hour, with the resources summed by technology."""

    demand: Floats
    shifted: Floats  # what flexible demand adds to it
    unserved: Floats
    imports: Floats
    converted: Floats  # from other carriers, or if negative, into them
    rest: Floats  # losses, and whatever other families add to the balance
    output: Mapping[str, Floats]
    charge: Mapping[str, Floats]
    held: Mapping[str, Floats]
    prices: Floats | None
    flows: Mapping[str, tuple[int, int, Floats]]  # by line: its zones, and its flow by hour
    carriers: Mapping[str, Balance]
    currency: str

    @classmethod
    def of(cls, run: Run) -> "Hours":
        demand = run.values("demand", ZONE, HOUR)
        output, charge = run.by_group(run.generated), run.by_group(_drawn(run, "charge"))
        taken_out = run.values("output", RESOURCE, HOUR) - run.generated
        shifted = np.zeros_like(demand) + sum(
            run.by_group(_drawn(run, "make_up") * run.flexible[:, None] - taken_out).values()
        )
        unserved = run.if_readable("unserved", SEGMENT, ZONE, HOUR).sum(axis=0)
        flow, imports = run.if_readable("flow", LINE, HOUR), np.zeros_like(demand)
        flows = {}
        if flow.any():
            starts, ends = run.zone_of("from_zone", LINE), run.zone_of("to_zone", LINE)
            np.add.at(imports, ends, flow)
            np.subtract.at(imports, starts, flow)
            lines = zip(starts.tolist(), ends.tolist(), flow, strict=True)
            flows = dict(zip(run.members(LINE), lines, strict=True))
        converted = np.zeros_like(demand)
        if run.is_on("electrolysers"):
            converted -= sum(run.by_group(_drawn(run, "electrolysis")).values())
        if run.is_on("converters"):
            converted += run.if_readable("converter_power", ZONE, HOUR)
        supply = sum(output.values()) + imports + converted + unserved
        rest = demand + shifted + sum(charge.values()) - supply
        rest[np.abs(rest) < TINY + 1e-6 * np.abs(demand).max()] = 0
        held = run.by_group(_drawn(run, "stored") + _drawn(run, "level"))
        return cls(
            *(demand, shifted, unserved, imports, converted, rest),
            *(output, charge, held, run.prices, flows, run.attempt(balances) or {}),
            currency=run.currency,
        )

    def summed(self, prices: Floats | None) -> "Hours":
        """The whole system as one zone, with these prices by hour."""

        def total(values: Floats) -> Floats:
            return np.asarray(values.sum(axis=0, keepdims=True))

        def totals(groups: Mapping[str, Floats]) -> dict[str, Floats]:
            return {group: total(values) for group, values in groups.items()}

        return replace(
            self,
            demand=total(self.demand),
            shifted=total(self.shifted),
            unserved=total(self.unserved),
            imports=np.zeros_like(total(self.imports)),
            converted=total(self.converted),
            rest=total(self.rest),
            output=totals(self.output),
            charge=totals(self.charge),
            held=totals(self.held),
            prices=None if prices is None else prices[None],
            flows={},
        )

    @property
    def power(self) -> Scale:
        return Scale.fitting(self.demand.sum(axis=0), "MW")

    @property
    def energy(self) -> Scale:
        return Scale.fitting(sum(held.sum(axis=0) for held in self.held.values()), "MWh")

    def view(self, at: Ints, colours: Mapping[str, str], coarse: bool = False) -> dict[str, Any]:
        """The series at some of the hours. Unserved energy is never `coarse`."""
        power, energy = self.power.factor, self.energy.factor
        heights = np.abs(self.demand).max(axis=1) / power
        supply = sum(self.output.values(), np.zeros_like(self.demand))
        heights = np.where(heights > 0, heights, supply.max(axis=1) / power)

        def pack(values: Floats, height: float) -> Packed:
            return packed(values[at], height if coarse else 0)

        def in_power(rows: Floats) -> list[Packed]:
            return [pack(row / power, height) for row, height in zip(rows, heights, strict=True)]

        def in_energy(rows: Floats) -> list[Packed]:
            return [pack(row, np.abs(row).max()) for row in rows / energy]

        def price(row: Floats) -> Packed:
            # A spike would set the height, and flatten all the usual prices.
            return pack(row, np.quantile(np.abs(np.nan_to_num(row)), 0.9))

        def carrier(name: str, balance: Balance) -> dict[str, Any]:
            height = max(np.abs(flow).max() for flow in balance.parts.values())
            units = flow_unit(balance.unit), shown(f"{self.currency}/{balance.unit}"), balance.unit
            return {
                "name": name,
                "units": dict(zip(("flow", "price", "level"), map(label, units), strict=True)),
                "demand": pack(balance.demand, height),
                "parts": [[label(key), pack(x, height)] for key, x in balance.parts.items()],
                "level": pack(balance.level, balance.level.max()),
                "price": [] if balance.price is None else price(balance.price),
            }

        prices = np.empty((0, 0)) if self.prices is None else self.prices
        return {
            "demand": in_power(self.demand),
            "shifted": in_power(self.shifted),
            "unserved": [packed(row[at]) for row in self.unserved / power],
            "imports": in_power(self.imports),
            "converted": in_power(self.converted),
            "rest": in_power(self.rest),
            "output": by_group(self.output, colours, in_power),
            "charge": by_group(self.charge, colours, in_power),
            "held": by_group(self.held, colours, in_energy),
            "prices": list(map(price, prices)),
            "carriers": [carrier(*item) for item in self.carriers.items()],
            "lines": [
                {"label": label(name), "ends": [start, end], "flow": series}
                for name, (start, end, flow) in self.flows.items()
                if (series := pack(flow / power, np.abs(flow).max() / power))
            ],
        }


def _drawn(run: Run, name: str) -> Floats:
    return run.if_readable(name, RESOURCE, HOUR)


def by_group(
    groups: Mapping[str, Floats], colours: Mapping[str, str], pack: Callable[[Floats], list[Packed]]
) -> list[dict[str, Any]]:
    return [
        {"label": label(group), "colour": colours[group], "zones": zones}
        for group, rows in groups.items()
        if any(zones := pack(rows))
    ]


def packed(values: Floats, height: float = 0) -> Packed:
    """Steps to the unit, then each value's rise from the one before, in whole steps.

    Small whole numbers are short, and compress well. A blank is None, and a series of zeros is
    empty. With the `height` of its chart, a series is only as fine as that chart can show.
    """
    is_known = np.isfinite(values)
    largest = np.abs(values[is_known]).max(initial=0)
    if largest < 1e-9 and is_known.all():
        return []
    steps = 10.0 ** (DIGITS - 1 - np.floor(np.log10(largest or 1)))
    if height > 0:
        decade = 10.0 ** np.floor(np.log10(COARSE_STEPS / height))
        enough = (n * decade for n in (1, 2, 5, 10) if n * decade * height >= COARSE_STEPS)
        steps = min(steps, next(enough, 10 * decade))
    rises = np.diff(np.round(values[is_known] * steps).astype(np.int64), prepend=0)
    if is_known.all():
        return [float(steps), *rises.tolist()]
    listed = np.full(len(values), None)
    listed[is_known] = rises.tolist()
    return [float(steps), *listed]
