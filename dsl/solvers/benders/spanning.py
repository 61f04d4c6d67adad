"""Tells which of the rows that span periods get a price, and which are alike in all futures."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from ...compiler.model import Model
from ...compiler.program import PATHWAY
from ...data.dataset import Bools, Ints
from . import tuning


def priced_rows(model: Model) -> Bools:
    dense = np.zeros(len(model.master.cost))
    for period in model.periods:
        dense[period.budgets] = (
            np.diff(period.further.own.indptr)[::-1][: len(period.budgets)][::-1] > tuning.DENSE
        )
    if (model.is_budget & (dense == 0)).sum() > tuning.MANY_BUDGETS * len(model.periods):
        dense[:] = 0
    return np.asarray(abs(model.master.matrix) @ dense > 0)


def priced_budgets(model: Model) -> Bools:
    """Those that only priced rows read."""
    others = (~priced_rows(model)).astype(float) @ abs(model.master.matrix)
    return np.asarray(model.is_budget & (others == 0))


def means_over_futures(model: Model) -> csr_array:
    """Takes the master's rows to one for each priced limit of all futures, and keeps the others."""
    horizon, priced = model.horizon, priced_rows(model)
    groups, chances = np.arange(len(priced)), np.ones(len(priced))
    firsts: dict[tuple[str, int, bytes], Sequence[int] | Ints] = {}
    for named in model.rows:
        if named.year != PATHWAY and (named.numbers >= 0).all():
            year, spanning = horizon.years[named.year], priced[named.numbers]
            numbers = named.numbers[spanning]
            key = (named.name, year.stage, named.positions[spanning].tobytes())
            groups[numbers] = firsts.setdefault(key, numbers)
            chances[numbers] = horizon.futures[year.future].probability
    kept, groups = np.unique(groups, return_inverse=True)
    chances /= np.bincount(groups, chances)[groups]
    return csr_array((chances, (groups, np.arange(len(groups)))), shape=(len(kept), len(groups)))
