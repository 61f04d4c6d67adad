"""Holds some of a model's decisions: to another run's plan, or to what earlier stages chose."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Bools, Floats
from ..errors import NOWHERE
from .model import PAST, Model, Named
from .program import PATHWAY

Arrays = Mapping[str, NDArray[Any]]
ADDS_UP = 1e-7  # of a row's terms; the tables of results keep 13 digits, and solvers about 9


def as_columns(model: Model, stages: Sequence[Arrays], pathway: Arrays) -> Floats:
    """Values by name for the master's columns, and NaN where there are none."""
    values = np.full(len(model.integer), np.nan)
    for named in model.columns:
        arrays = pathway if named.year == PATHWAY else stages[model.horizon.years[named.year].stage]
        if named.name in arrays and len(named.numbers):
            values[named.numbers] = arrays[named.name][tuple(named.positions.T)]
    return values


def to_work_out_again(model: Model, plan: Floats) -> Bools:
    """Columns that no period reads, and whose stored values need not suit this case.

    They follow operation, as a yearly slack does; or they keep books that no longer add up, as the
    units built do once a capacity is edited or a unit's size differs. Each takes along the others
    that it is tied to.
    """
    master, reads = model.master, abs(model.master.matrix)
    totals = master.matrix @ plan  # NaN where a row reads something that was not planned
    slack = ADDS_UP * np.maximum(reads @ np.abs(plan), 1)
    met = (totals >= master.row_lower - slack) & (totals <= master.row_upper + slack)
    timeless = np.ones(len(met), dtype=bool)
    for named in model.rows:
        timeless[named.numbers[named.numbers >= 0]] = not named.in_time
    # A capacity that only hourly rows of the plan read, such as a margin's, is no bookkeeping.
    books = ~model.is_linked & ((~timeless).astype(float) @ reads == 0)
    doubtful = np.zeros(len(plan), dtype=bool)
    equations, rows = master.row_lower == master.row_upper, ~met & timeless
    while ((found := (rows.astype(float) @ reads > 0) & books) & ~doubtful).any():
        doubtful |= found
        rows = equations & (reads @ doubtful.astype(float) > 0)
    return doubtful


def fixed(model: Model, plan: Floats) -> Model:
    """With each column held that is not NaN. Whole numbers are then the plan's own affair."""
    known = ~np.isnan(plan)
    return replace(model, master=model.master.holding(known, plan), integer=model.integer & ~known)


def after(model: Model, earlier: Model, values: Floats, decided: Floats) -> Model:
    """The last stage alone, where `earlier` is the model of the stages before it and `values` are
    its master's. `decided` holds those of the pathway's own columns that are settled."""
    known = decided.copy()
    for old, new in zip(earlier.periods, model.periods, strict=False):
        known[new.budgets], known[new.estimate] = values[old.budgets], values[old.estimate]
    years = (named for named in earlier.columns if named.year != PATHWAY)
    for before, now in zip(years, model.columns, strict=False):
        known[now.numbers] = values[before.numbers]
    held = fixed(model, known)
    # What was settled has met its rows, if only to the solver's precision.
    open_rows = abs(model.master.matrix) @ np.isnan(known).astype(float) > 0
    settled = ~open_rows & (np.diff(model.master.matrix.indptr) > 0)
    totals = model.master.matrix @ np.nan_to_num(known)
    room = 1e-6 * np.maximum(abs(model.master.matrix) @ np.abs(np.nan_to_num(known)), 1)
    settled &= (totals >= model.master.row_lower - room) & (totals <= model.master.row_upper + room)
    master = held.master.keeping(~settled)
    later = replace(held, master=master, periods=model.periods[len(earlier.periods) :])
    past = np.flatnonzero(later.is_decision & ~model.is_decision)
    named = Named(PAST, PATHWAY, np.arange(len(past))[:, None], past)
    return replace(later, columns=[*model.columns, named], places={**model.places, PAST: NOWHERE})
