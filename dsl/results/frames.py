"""Arrays over base sets as labelled tables, and back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..data.dataset import Bools, Floats, Ints
from ..language.formulation import HOUR
from .sheets import damaged
from .summary import TableInfo

VALUE = "value"
Members = Mapping[str, tuple[str, ...]]


def tidy(values: ArrayLike) -> Floats:
    """Round to 13 digits and at most 12 decimals, which turns 99.99999999999999 into 100."""
    rounded = np.array(values, dtype=float, order="C")
    flat = rounded.reshape(-1)
    at = np.flatnonzero(np.isfinite(flat) & (flat != 0))
    scale = 10.0 ** np.clip(12 - np.floor(np.log10(np.abs(flat[at]))), 0, 12)
    flat[at] = np.round(flat[at] * scale) / scale
    rounded += 0.0  # no -0
    return rounded


def spread(values: Floats, positions: Ints, shape: tuple[int, ...]) -> Floats:
    """The values of some rows or columns as an array over their base sets, NaN elsewhere."""
    array = np.full(shape, np.nan)
    if len(values):
        array[tuple(positions.T)] = values if shape else values[0]
    return array


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> tuple[str, ...]:
    """The names, with `_2` and so on after those that are repeated or taken."""
    used, found = set(taken), []
    for name in names:
        candidate, count = name, 1
        while candidate in used:
            count += 1
            candidate = f"{name}_{count}"
        used.add(candidate)
        found.append(candidate)
    return tuple(found)


def to_frame(
    values: Floats, exists: Bools, over: Sequence[str], members: Members, info: TableInfo
) -> tuple[pd.DataFrame, TableInfo]:
    """A wide table over one set and the hours, else a long one; and `info` with that layout."""
    if len(over) == 2 and over.count(HOUR) == 1:
        axis = 1 - over.index(HOUR)
        kept = np.flatnonzero(exists.any(axis=1 - axis))
        names = [members[over[axis]][position] for position in kept]
        if HOUR not in names:
            hours = pd.Index(members[HOUR], name=HOUR, dtype="str")
            by_hour = tidy(np.moveaxis(values, axis, 0)[kept]).T
            frame = pd.DataFrame(by_hour, hours, pd.Index(names, dtype="str"), copy=False)
            return frame, replace(info, index=(HOUR,), wide=True)
    keys = distinct(over, [VALUE])
    frame = pd.DataFrame({VALUE: tidy(values[exists])})
    if over:
        levels: Any = [pd.Index(members[base], dtype="str") for base in over]
        codes: Any = np.nonzero(exists)
        index = pd.MultiIndex(levels, codes, names=keys, verify_integrity=False)
        frame.index = index if len(over) > 1 else index.get_level_values(0)
    return frame, replace(info, index=keys)


def to_array(
    name: str, frame: pd.DataFrame, info: TableInfo, over: Sequence[str], members: Members
) -> Floats:
    """A table's values, matched by name. NaN where it has none; unknown members are left out."""

    def positions(base: str, labels: pd.Index) -> Ints:
        return np.asarray(pd.Index(members[base], dtype="str").get_indexer(labels), np.int64)

    if frame.index.has_duplicates:
        raise damaged(
            f"{name}.csv",
            f"the table has two rows for {frame.index[frame.index.duplicated()][0]!r}.",
        )
    # One more place on each axis takes the unknown members, whose position is -1.
    array = np.full([len(members[base]) + 1 for base in over], np.nan)
    if info.wide:
        rows = positions(HOUR, frame.index)
        columns = positions(over[1 - over.index(HOUR)], frame.columns)
        by_hour = array if over[0] == HOUR else array.T
        by_hour[np.ix_(rows, columns)] = frame.to_numpy(dtype=float)
    else:
        column = info.of if info.of in frame.columns else VALUE
        if column not in frame.columns:
            raise damaged(f"{name}.csv", f"the table has no column of values for '{info.of}'.")
        values = frame[column].to_numpy(dtype=float)
        if not over:
            return np.array(values[0] if len(values) == 1 else np.nan)
        levels = (frame.index.get_level_values(axis) for axis in range(len(over)))
        array[tuple(map(positions, over, levels))] = values
    return array[(slice(-1),) * len(over)]
