"""Units that keep the numbers on a page short."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .parts import Cell

_LADDERS = {
    "MW": ("MW", "GW"),
    "MWh": ("MWh", "GWh", "TWh"),
    "t": ("t", "kt", "Mt"),
    "USD": ("$", "thousand $", "million $", "billion $"),
}


@dataclass(frozen=True)
class Scale:
    unit: str
    factor: float = 1
    decimals: int = 2

    @classmethod
    def fitting(cls, values: ArrayLike, unit: str) -> "Scale":
        """The multiple of `unit` in which the largest value has four or five digits."""
        sizes = np.abs(np.asarray(values, float))
        largest = float(sizes[np.isfinite(sizes)].max(initial=0))
        ladder = _LADDERS.get(unit, (unit.replace("USD", "$"),))
        step = sum(largest >= 2 * 1000**power for power in range(1, len(ladder)))
        digits = int(np.floor(np.log10(largest / 1000**step))) + 1 if largest > 1e-6 else 4
        return cls(ladder[step], 1000**step, min(max(4 - digits, 0), 4))

    def number(self, value: float, sign: str = "") -> str:
        return f"{value / self.factor:{sign}z,.{self.decimals}f}".replace("-", "\N{MINUS SIGN}")

    def text(self, value: float) -> str:
        return f"{self.number(value)} {self.unit}".strip()

    def cell(self, value: float | None) -> Cell:
        """Blank for no value, and a dash for what rounds to 0."""
        if value is None or not np.isfinite(value):
            return Cell("")
        is_zero = round(value / self.factor, self.decimals) == 0
        return Cell("\N{EN DASH}" if is_zero else self.number(value), float(value))


def scaled(value: float | None, unit: str) -> str:
    """One figure in the unit that suits it."""
    if value is None or not np.isfinite(value):
        return "\N{EN DASH}"
    return Scale.fitting(value, unit).text(value)
