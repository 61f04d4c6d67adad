"""Index arithmetic for evaluating a tree at every combination of its indices at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...language.nodes import Index, Node, walk
from ..dataset import Ints

BLANK = -1  # the position of a key that names no member
ROUNDING = 1e-9


def window_length(length: ArrayLike, steps: ArrayLike) -> Ints:
    """How many steps a window holds: its length rounded up, and kept within 0 to `steps`."""
    whole = np.ceil(np.nan_to_num(np.asarray(length, dtype=float)) - ROUNDING)
    return np.asarray(np.clip(whole, 0, np.asarray(steps)), dtype=np.int64)


class Calendar:
    """Where each hour lies in its period."""

    def __init__(self, steps: Sequence[int]) -> None:
        self.steps = np.array(steps, dtype=np.int64)
        self.first = np.cumsum(self.steps) - self.steps
        self.period = np.repeat(np.arange(len(steps)), self.steps)

    def length_at(self, hour: Ints) -> Ints:
        return np.asarray(self.steps[self.period[hour]])

    def shift(self, hour: Ints, offset: Ints | int) -> Ints:
        """The hour `offset` steps on, wrapping around inside its period."""
        first = self.first[self.period[hour]]
        return np.where(
            hour == BLANK, BLANK, first + (hour - first + offset) % self.length_at(hour)
        )


@dataclass(frozen=True)
class Scope:
    """The positions of each bound index, as arrays that broadcast against one another.

    A sum puts its new axis on the left, so the arrays of outer indices need no reshaping.
    """

    positions: Mapping[str, Ints]
    ndim: int = 0
    passes: int = 1  # how many scopes like this one the enclosing sums go through

    @classmethod
    def over(cls, axes: Mapping[str, Ints]) -> "Scope":
        return cls(dict(zip(axes, np.ix_(*axes.values()), strict=True)), len(axes))

    @property
    def shape(self) -> tuple[int, ...]:
        shapes = (positions.shape for positions in self.positions.values())
        return np.broadcast_shapes((1,) * self.ndim, *shapes)

    @property
    def size(self) -> int:
        return prod(self.shape)

    def used_by(self, node: Node) -> "Scope":
        used = {item.name for item in walk(node) if isinstance(item, Index)}
        kept = {name: at for name, at in self.positions.items() if name in used}
        return Scope(kept, self.ndim, self.passes)


def compact(values: NDArray[Any]) -> NDArray[Any]:
    """A view in which each axis that merely repeats its values has length 1."""
    cut = tuple(slice(0, 1) if stride == 0 else slice(None) for stride in values.strides)
    return values[cut] if cut else values


def gather(values: NDArray[Any], keys: Sequence[Ints], blank: object) -> NDArray[Any]:
    """`values[keys]`, and `blank` where a key is. Keys that make no difference add no axis."""
    values = compact(np.asarray(values))
    if values.size:
        picks = (0 if size == 1 else key for key, size in zip(keys, values.shape, strict=True))
        found = np.asarray(values[tuple(picks)])
    else:
        found = np.asarray(blank)
    for key in keys:
        if key.size and key.min() == BLANK:
            found = np.where(key == BLANK, np.asarray(blank), found)
    return found
