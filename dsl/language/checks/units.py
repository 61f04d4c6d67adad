"""Units as they were typed, compared by pint for both dimension and scale."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from ...errors import did_you_mean
from ..reading.currency import CURRENCIES

MAX_LENGTH = 60

# Enough for most specs. pint's own list, which is slow to load, serves for any other name.
_DEFINITIONS = """
kilo- = 1e3 = k-
mega- = 1e6 = M-
giga- = 1e9 = G-
tera- = 1e12 = T-
second = [time] = s
meter = [length] = m
gram = [mass] = g
USD = [USD] = _ = dollar
EUR = [EUR] = _ = euro
radian = [] = rad
percent = 0.01
hour = 3600 * second = h = hr
year = 8766 * hour = yr
tonne = 1e6 * gram = t = tCO2
joule = 1e3 * gram * meter ** 2 / second ** 2 = J
watt = joule / second = W
watt_hour = watt * hour = Wh
Btu = 1055.056 * joule
MMBtu = 1e6 * Btu = _ = MMBTU = mmBtu
Mcf = 28.316846592 * meter ** 3
MMcf = 1e3 * Mcf
Bcf = 1e6 * Mcf
"""
_MULTIPLES = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}  # of a currency
_YEARS = ("year", "yr")
_COMMON = "MW MWh kW kWh GW GWh USD h t kg kt Mt MMBtu GJ year day km rad"
_TOKEN = re.compile(r"[A-Za-z$%][A-Za-z0-9_$]*|(?:\^|\*\*) *-?[0-9](?:\.[0-9]+)?|\S")


@dataclass(frozen=True)
class Unit:
    powers: tuple[tuple[str, float], ...] = ()

    def __mul__(self, other: Unit) -> Unit:
        return Unit(_summed((*self.powers, *other.powers)))

    def __truediv__(self, other: Unit) -> Unit:
        return self * other**-1

    def __pow__(self, exponent: float) -> Unit:
        return Unit(_summed((name, power * exponent) for name, power in self.powers))

    def __str__(self) -> str:
        def joined(sign: int) -> list[str]:
            own = [(name, sign * power) for name, power in self.powers if sign * power > 0]
            return [name if power == 1 else f"{name}^{power:g}" for name, power in own]

        return "/".join(["*".join(joined(1)) or "1", *joined(-1)]) if self.powers else ""

    def factor_to(self, other: Unit) -> float | None:
        """How many of `other` make one of this, or None if they measure different things."""
        powers = [(_measure(name), power) for name, power in (self / other).powers]
        if _summed((axis, size * power) for (_, axes), power in powers for axis, size in axes):
            return None
        exponent = sum(power * math.log(scale) for (scale, _), power in powers)
        return math.exp(min(exponent, 700))

    def conversion_to(self, other: Unit) -> float | None:
        """As `factor_to`, but "per year" is what the model's one year has anyway, and no time."""
        mine, theirs = self._of_one_year(), other._of_one_year()
        if mine._years() != theirs._years() and mine.factor_to(HOURS) is None:
            return None
        names = (name for name, _ in (mine / theirs).powers)
        if any(axis == "[temperature]" for name in names for axis, _ in _measure(name)[1]):
            return None  # their scales start from different zeros
        return mine.factor_to(theirs)

    def _years(self) -> float:
        return sum(power for name, power in self.powers if name in _YEARS)

    def _of_one_year(self) -> Unit:
        kept = tuple((name, power) for name, power in self.powers if name not in _YEARS)
        return Unit(kept) if self._years() == -1 else self

    def matches(self, other: Unit) -> bool:
        return self == other or math.isclose(self.factor_to(other) or 0, 1)


PURE = Unit()
HOURS = Unit((("h", 1),))


def _summed(powers: Iterable[tuple[str, float]]) -> tuple[tuple[str, float], ...]:
    totals: dict[str, float] = defaultdict(float)
    for name, power in powers:
        totals[name] += power
    return tuple((name, power) for name, power in totals.items() if abs(power) > 1e-9)


@cache
def _registry(is_small: bool) -> Any:
    import pint

    if not is_small:
        return pint.UnitRegistry()
    registry: Any = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.strip().splitlines())
    return registry


@cache
def _measure(name: str) -> tuple[float, tuple[tuple[str, float], ...]]:
    """A name's size in seconds, metres and grams, and its dimensions."""
    from pint import PintError

    if name[-3:] in CURRENCIES and name[:-3] in _MULTIPLES:
        return _MULTIPLES[name[:-3]], ((f"[{name[-3:]}]", 1),)
    spelt = "percent" if name == "%" else name.replace("$", "USD")
    for is_small in (True, False):
        registry = _registry(is_small)
        with suppress(PintError):
            unit = registry.UnitsContainer({registry.get_name(spelt): 1})
            scale = registry.get_root_units(unit, check_nonmult=False)[0]
            return abs(float(scale)), tuple(registry.get_dimensionality(unit).items())
    stem, _, substance = name.rpartition("_")
    if stem and substance:  # kg_H2 converts to t_H2, but not to kg
        scale, axes = _measure(stem)
        return scale, axes if substance == "CO2" else (*axes, (substance, 1))
    raise ValueError(f"unknown unit '{name}'.{_hint(name)}")


def _hint(name: str) -> str:
    common = {known.casefold(): known for known in _COMMON.split()}
    if name.casefold() not in common and re.fullmatch("[A-Z]{3}", name):
        return " A currency goes by its code in ISO 4217, such as USD, EUR or INR."
    usual = " For a share or a count, write '', and for a unit of your own, kg_H2 or MWh_th."
    return did_you_mean(name, common.values()) or usual


@cache
def parse_unit(text: str) -> Unit:
    """Names joined by `*` and `/`, with brackets and powers. Raises ValueError."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"this unit is longer than {MAX_LENGTH} characters, which is the limit.")
    tokens = _TOKEN.findall(text)[::-1]
    unit = _product(tokens) if tokens else PURE
    if tokens:
        raise _unreadable()
    return unit


def _unreadable() -> ValueError:
    return ValueError("this unit cannot be read. Write it as MW, USD/MWh, 1/h or kg/m^3.")


def _product(tokens: list[str]) -> Unit:
    unit = _factor(tokens)
    while tokens and tokens[-1] in ("*", "/"):
        unit = unit * _factor(tokens) if tokens.pop() == "*" else unit / _factor(tokens)
    return unit


def _factor(tokens: list[str]) -> Unit:
    token = tokens.pop() if tokens else ""
    if token == "(":
        unit = _product(tokens)
        if not tokens or tokens.pop() != ")":
            raise _unreadable()
    elif token in ("1", "dimensionless"):
        unit = PURE
    elif found := re.fullmatch(r"(k?m)([23])", token):
        unit = Unit(((found[1], int(found[2])),))
    elif re.match("[A-Za-z$%]", token):
        _measure(token)
        unit = Unit(((token, 1),))
    else:
        raise _unreadable()
    if tokens and (found := re.fullmatch(r"(?:\^|\*\*) *(.+)", tokens[-1])):
        tokens.pop()
        unit **= float(found[1])
    if tokens[-1:] == ["-"]:  # USD/kW-yr
        tokens.pop()
        unit *= _factor(tokens)
    return unit
