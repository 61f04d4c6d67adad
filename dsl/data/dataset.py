"""A case's data as arrays, with one axis for each base set."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]


@dataclass(frozen=True)
class Dataset:
    """Members and parameter values, defaults filled in. The hours of a period are adjacent.

    Numbers are floats, with NaN where blank; flags are booleans; maps are positions in their
    set, with -1 where blank; texts are strings, empty where blank. Arrays may be read-only views.
    """

    members: Mapping[str, tuple[str, ...]]
    values: Mapping[str, NDArray[Any]]
    steps: tuple[int, ...]  # how many steps each period has
