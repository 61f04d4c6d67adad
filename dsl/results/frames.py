"""Arrays over base sets as labelled tables, and back."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..data.dataset import Bools, Floats, Ints
from ..language.formulation import HOUR
from .sheets import damaged
from .summary import TableInfo
from .wording import Members

VALUE = "value"
Table = tuple[pd.DataFrame, TableInfo]


def tidy(values: ArrayLike, noise: float = 5e-13) -> Floats:
    """Round to 13 digits, which turns 99.99999999999999 into 100.

    Small numbers keep their digits, since a choice of units can make any number small. Only those
    become 0 that are `noise` beside the largest, or all of them if the largest is.
    """
    rounded = np.array(values, dtype=float, order="C")
    flat = rounded.reshape(-1)
    at = np.flatnonzero(np.isfinite(flat) & (flat != 0))
    exact = flat[at]
    sizes = np.abs(exact)
    decimals = np.clip(12 - np.floor(np.log10(sizes)), 0, 300)
    scale = 10.0 ** np.minimum(decimals, 12)
    short = np.round(exact * scale) / scale
    if (largest := sizes.max(initial=0)) >= noise:
        spoilt = (np.abs(short - exact) > 1e-10 * sizes) & (sizes >= noise * min(largest, 1))
        scale = 10.0 ** decimals[spoilt]
        short[spoilt] = np.round(exact[spoilt] * scale) / scale
    flat[at] = short
    rounded += 0.0  # no -0
    return rounded


def rematch(values: ArrayLike, over: Sequence[str], theirs: Members, ours: Members) -> Floats:
    """An array over their members as one over ours, with NaN for those that they lack."""
    array = np.asarray(values, dtype=float)
    if not over:
        return array
    at = [pd.Index(theirs[base], dtype="str").get_indexer(pd.Index(ours[base])) for base in over]
    return np.pad(array, (0, 1), constant_values=np.nan)[np.ix_(*at)]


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


def wide_axis(over: Sequence[str]) -> int | None:
    """The axis whose members become columns, if a table over these sets is wide."""
    return 1 - over.index(HOUR) if len(over) == 2 and over.count(HOUR) == 1 else None


def to_frame(
    values: Floats, exists: Bools, over: Sequence[str], members: Members, info: TableInfo
) -> tuple[pd.DataFrame, TableInfo]:
    """A wide table over one set and the hours, else a long one; and `info` with that layout.

    The columns of `info.by` are left to whoever joins the years.
    """
    if (axis := wide_axis(over)) is not None:
        kept = np.flatnonzero(exists.any(axis=1 - axis))
        names = [members[over[axis]][position] for position in kept]
        if {HOUR, *info.by}.isdisjoint(names):
            hours = pd.Index(members[HOUR], name=HOUR, dtype="str")
            by_hour = np.moveaxis(values, axis, 0)[kept].T
            frame = pd.DataFrame(by_hour, hours, pd.Index(names, dtype="str"), copy=False)
            return frame, replace(info, index=(HOUR,), wide=True)
    keys = distinct(over, [VALUE, *info.by])
    frame = pd.DataFrame({VALUE: values[exists]})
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
            name + info.suffix,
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
            raise damaged(name + info.suffix, f"the table has no column of values for '{info.of}'.")
        values = frame[column].to_numpy(dtype=float)
        if not over:
            return np.array(values[0] if len(values) == 1 else np.nan)
        levels = (frame.index.get_level_values(axis) for axis in range(len(over)))
        array[tuple(map(positions, over, levels))] = values
    return array[(slice(-1),) * len(over)]
