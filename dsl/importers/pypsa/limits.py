"""Everything in PyPSA that limits a sum over assets or snapshots, as terms between two totals."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from .storage import LEVELS
from .tables import Tables
from .years import CAPACITY, Member, Year

ONE_PORT = ("Generator", "Store", "StorageUnit")


@dataclass(frozen=True)
class Term:
    asset: Member
    stage: int
    column: str  # of terms.csv
    coefficient: float


@dataclass
class Limit:
    """In one scenario."""

    kind: str
    name: str
    sense: str
    constant: float
    terms: list[Term] = field(default_factory=list)

    @property
    def stages(self) -> list[int]:
        return sorted({term.stage for term in self.terms})

    def label(self, year: Year) -> str:
        return year.study.labels.of("global_constraint", self.kind, self.name)


def find_limits(year: Year) -> list[Limit]:
    """Those of the year's scenario, in all stages. PyPSA too leaves out one with no term."""
    limits = [*_global_constraints(year), *_energy_sums(year), *_bus_limits(year), *_growth(year)]
    return [limit for limit in limits if limit.terms]


def put_limits(tables: Tables, year: Year, limits: list[Limit]) -> None:
    for limit in limits:
        label, spans = limit.label(year), len(limit.stages) > 1
        tables.put("global_constraint", label, over_all_stages=spans)
        if spans or year.stage in limit.stages:
            tables.put(
                "global_constraint",
                label,
                min_total=None if limit.sense == "<=" else limit.constant,
                max_total=None if limit.sense == ">=" else limit.constant,
            )
        for term in (term for term in limit.terms if term.stage == year.stage):
            asset = year.member(term.asset.kind, term.asset.name)
            name = year.study.labels.numbered("term", (label, asset.kind, asset.name))
            if not np.isfinite(term.coefficient):
                asset.refuse(f"what {limit.name!r} counts of it is NaN or infinite. Give a number.")
            values = {f"term_{asset.base}": asset.label, term.column: float(term.coefficient)}
            tables.put("term", name, global_constraint=label, **values)
            if term.column == "per_fuel":
                efficiency = asset.value("efficiency")
                if np.any(efficiency <= 0):
                    asset.refuse("efficiency is not above 0, so its fuel cannot be counted.")
                tables.put("converter", asset.label, fuel_efficiency=efficiency)


def _global_constraints(year: Year) -> Iterator[Limit]:
    study = year.study
    for row in year.members("GlobalConstraint"):
        kind, period = row.static["type"], row.static["investment_period"]
        sense, constant = row.static["sense"], float(row.static["constant"])
        if kind not in _TYPES:
            remark = f"n.optimize() does not know the type {kind!r}, and it is left out here too."
            study.remarks.notice(row.kind, row.name, remark)
        elif sense not in ("<=", ">=", "==", "=") or np.isnan(constant):
            row.refuse("its sense must be <=, >= or ==, and its constant a number.")
        elif np.isnan(period) or period in study.periods:
            limit = Limit(row.kind, row.name, sense, constant)
            _TYPES[kind](limit, row, None if np.isnan(period) else study.periods.index(period))
            if not limit.terms:
                study.remarks.notice(row.kind, row.name, "it counts nothing, and is left out.")
            yield limit
        elif study.has_periods and kind in ("primary_energy", "operational_limit"):
            remark = "its investment_period is not one of the network's, so it is left out."
            study.remarks.notice(row.kind, row.name, remark)
        else:
            row.refuse("its investment_period is not one of the network's. Mend or clear it.")


def _primary_energy(limit: Limit, row: Member, stage: int | None) -> None:
    attribute, rates = row.static["carrier_attribute"], {}
    for carrier in row.year.members("Carrier"):
        if not isinstance(rate := carrier.static.get(attribute), int | float):
            row.refuse(f"the carriers have no numbers under its carrier_attribute {attribute!r}.")
        elif rate and not np.isnan(rate):
            rates[carrier.name] = rate
    for asset in row.year.members(*ONE_PORT):
        if asset.static["carrier"] in rates and (stage is None or stage in asset.stages):
            _count_use(limit, asset, stage, "per_fuel", rates[asset.static["carrier"]])


def _operational_limit(limit: Limit, row: Member, stage: int | None) -> None:
    for asset in row.year.members(*ONE_PORT):
        if asset.static["carrier"] == row.static["carrier_attribute"]:
            _count_use(limit, asset, stage, "per_throughput", 1.0)


def _count_use(limit: Limit, asset: Member, stage: int | None, column: str, rate: float) -> None:
    """What a generator burns or makes, or by how much a store that is not cyclic runs down."""
    study = asset.year.study
    years = study.period_weighting("years")
    stages = list(range(len(years))) if stage is None else [stage]
    active = [at for at in stages if at in asset.stages]
    if asset.kind == "Generator":
        limit.terms += [Term(asset, at, column, rate * years[at]) for at in active]
        return
    names = LEVELS[asset.kind]
    if asset.static[names.cyclic]:
        return
    if study.has_periods and asset.static[f"{names.initial}_per_period"]:
        counted = float(years[stages].sum())
    else:
        if (years[stages] != 1).any():
            asset.refuse(
                f"{limit.name!r} counts how it runs down over investment periods whose years are "
                f"not 1, which PyPSA refuses too. Set {names.initial}_per_period."
            )
        counted, active = 1.0, active[-1:]
    limit.constant -= rate * counted * asset.static[names.initial]
    limit.terms += [Term(asset, at, "per_closing_level", -rate * years[at]) for at in active]


def _count_capacity(limit: Limit, asset: Member, stage: int | None, coefficient: float) -> None:
    """An extendable capacity counts once, however many stages have it."""
    if not asset.is_extendable:
        return
    if stage is None and not asset.stages:
        asset.refuse(f"{limit.name!r} counts it, but it is active in no period. Make it inactive.")
    elif stage is None or stage in asset.stages:
        at = asset.stages[0] if stage is None else stage
        limit.terms.append(Term(asset, at, "per_capacity", coefficient))


def _technology_capacity(limit: Limit, row: Member, stage: int | None) -> None:
    for asset in row.year.members(*CAPACITY):
        bus = asset.static["bus" if asset.kind in ONE_PORT else "bus0"]
        is_there = row.static["bus"] in ("", bus)
        if is_there and asset.static.get("carrier") == row.static["carrier_attribute"]:
            _count_capacity(limit, asset, stage, 1.0)


def _corridors(row: Member) -> Iterator[Member]:
    listed = re.sub(r"[\[\]()]", "", row.static["carrier_attribute"]).split(",")
    carriers = [carrier.strip() for carrier in listed]
    assets = row.year.members("Line", "Link")
    return (asset for asset in assets if asset.static["carrier"] in carriers and asset.stages)


def _transmission_volume(limit: Limit, row: Member, stage: int | None) -> None:
    for asset in _corridors(row):
        _count_capacity(limit, asset, stage, asset.static["length"])


def _transmission_cost(limit: Limit, row: Member, stage: int | None) -> None:
    worths = row.year.study.period_weighting("objective")
    for asset in _corridors(row):
        worth = float(worths[asset.stages].sum()) if stage is None else 1.0
        _count_capacity(limit, asset, stage, worth * asset.static["annual_cost"])


_TYPES: dict[str, Callable[[Limit, Member, int | None], None]] = {
    "primary_energy": _primary_energy,
    "operational_limit": _operational_limit,
    "tech_capacity_expansion_limit": _technology_capacity,
    "transmission_volume_expansion_limit": _transmission_volume,
    "transmission_expansion_cost_limit": _transmission_cost,
}


def _energy_sums(year: Year) -> Iterator[Limit]:
    """They are over all snapshots, and no investment period's weighting counts."""
    for asset in year.members("Generator"):
        for attribute, sense in (("e_sum_min", ">="), ("e_sum_max", "<=")):
            if np.isfinite(total := asset.static[attribute]):
                terms = [Term(asset, at, "per_throughput", 1.0) for at in asset.stages]
                yield Limit(asset.kind, f"{asset.name} {attribute}", sense, total, terms)


def _bus_limits(year: Year) -> Iterator[Limit]:
    """The columns nom_max_CARRIER and nom_max_CARRIER_PERIOD of the buses, and those with min."""
    study = year.study
    meanings: dict[str, tuple[str, int | None]] = {}
    for carrier in year.members("Carrier"):
        if study.has_periods:
            for stage, period in enumerate(study.periods):
                meanings.setdefault(f"{carrier.name}_{period}", (carrier.name, stage))
        meanings[carrier.name] = carrier.name, None
    for bus in year.members("Bus"):
        for column, total in bus.static.items():
            if column[:8] in ("nom_min_", "nom_max_") and column[8:] in meanings and total == total:
                counted, when = meanings[column[8:]]
                sense = ">=" if column.startswith("nom_min_") else "<="
                limit = Limit(bus.kind, f"{bus.name} {column}", sense, float(total))
                for asset in year.members(*ONE_PORT):
                    if (asset.static["bus"], asset.static["carrier"]) == (bus.name, counted):
                        _count_capacity(limit, asset, when, 1.0)
                yield limit


def _growth(year: Year) -> Iterator[Limit]:
    """What comes into service in a stage, less a multiple of what did in the stage before."""
    for carrier in year.members("Carrier") if year.study.has_periods else ():
        most = float(carrier.in_scenarios("max_growth").min())
        relative = max(float(carrier.in_scenarios("max_relative_growth").min()), 0.0)
        if not np.isfinite(most):
            continue
        assets = [
            one for one in year.members(*CAPACITY) if one.static.get("carrier") == carrier.name
        ]
        for stage, period in enumerate(year.study.periods):
            limit = Limit(carrier.kind, f"{carrier.name} max_growth {period}", "<=", most)
            for asset in assets:
                if asset.stages[:1] == [stage]:
                    _count_capacity(limit, asset, stage, 1.0)
                elif asset.stages[:1] == [stage - 1] and relative:
                    _count_capacity(limit, asset, stage - 1, -relative)
            yield limit
