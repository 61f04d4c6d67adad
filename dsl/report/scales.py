"""Units that keep the numbers on a page short."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..language.reading.currency import CURRENCIES, USD
from .parts import Cell

_LADDERS: dict[str, tuple[str, ...]] = {
    "MW": ("MW", "GW"),
    "MWh": ("MWh", "GWh", "TWh"),
    "t": ("t", "kt", "Mt"),
}
_OF_MONEY = ("", "thousand ", "million ", "billion ")


def shown(unit: str) -> str:
    return unit.replace(USD, "$")


@dataclass(frozen=True)
class Scale:
    unit: str
    factor: float = 1
    decimals: int = 2

    @classmethod
    def fitting(cls, values: ArrayLike, unit: str, below: float = 2_000) -> "Scale":
        """The multiple of `unit` that brings the values `below` a size, to four digits or more."""
        sizes = np.abs(np.asarray(values, float))
        largest = float(sizes[np.isfinite(sizes)].max(initial=0))
        ladder = _LADDERS.get(unit, (shown(unit),))
        if unit in CURRENCIES:
            ladder = tuple(multiple + shown(unit) for multiple in _OF_MONEY)
        step = sum(largest >= below * 1000**power for power in range(len(ladder) - 1))
        digits = int(np.floor(np.log10(largest / 1000**step))) + 1 if largest > 1e-6 else 4
        return cls(ladder[step], 1000**step, min(max(4 - digits, 0), 4))

    def number(self, value: float) -> str:
        return f"{value / self.factor:z,.{self.decimals}f}".replace("-", "\N{MINUS SIGN}")

    def text(self, value: float) -> str:
        return f"{self.number(value)} {self.unit}".strip()

    def cell(self, value: float | None) -> Cell:
        if value is None or not np.isfinite(value):
            return Cell("")
        is_zero = round(value / self.factor, self.decimals) == 0
        return Cell("0", 0.0) if is_zero else Cell(self.number(value), float(value))


def scaled(value: float | None, unit: str) -> str:
    """One figure in the unit that suits it."""
    if value is None or not np.isfinite(value):
        return "\N{EN DASH}"
    return Scale.fitting(value, unit).text(value)
