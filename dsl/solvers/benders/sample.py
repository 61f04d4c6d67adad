"""A few periods standing for all. Their plan proves nothing, but is a cheap place to start."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ...compiler.model import Model
from ...compiler.periods import Period
from ...compiler.program import LinearProgram
from ...data.dataset import Floats, Ints
from . import tuning
from .blends import outputs_of
from .spanning import means_over_futures, priced_budgets


@dataclass(frozen=True)
class Sample:
    """A smaller model, whose master has `rows @` the whole one's rows. It has the same columns, and
    `columns @` a point of it is a point of the whole."""

    model: Model
    rows: csr_array
    columns: csr_array


def can_be_sampled(model: Model) -> bool:
    count = len(model.periods)
    few_kinds = len(_kinds(model)) <= count / 4
    held = model.is_budget & ~priced_budgets(model)
    # Without the seasons of its stores a sample is poor, and pays only where its rows are cheap.
    few_held = held.sum() <= tuning.MANY_BUDGETS * count * model.has_hints
    return bool(count >= tuning.FEWEST_TO_SAMPLE and few_kinds and few_held)


def _kinds(model: Model) -> list[Ints]:
    """Periods that read the same plan and have like budgets can stand for one another."""
    kinds, is_priced = defaultdict(list), priced_budgets(model)
    for at, period in enumerate(model.periods):
        names = period.further.names[len(period.further.names) - len(period.budgets) :]
        columns = np.split(period.shares.indices, period.shares.indptr[1:-1])
        shares = (
            (name, (span.positions if is_priced[budget] else read).tobytes())
            for (name, span), budget, read in zip(names, period.budgets, columns, strict=False)
        )
        plan = period.linked[model.is_decision[period.linked]]
        kinds[plan.tobytes(), *shares].append(at)
    return [np.array(members) for members in kinds.values()]


def evenly(model: Model) -> Ints:
    """For each period, the one that stands for it."""
    chosen = np.arange(len(model.periods))
    for members in _kinds(model):
        # With a like count for each year, every pick would fall in the same season.
        seasons = members[np.argsort([model.periods[at].number for at in members], kind="stable")]
        count = min(
            len(members),
            max(tuning.SMALLEST_SAMPLE, round(tuning.SAMPLE * math.sqrt(len(members)))),
        )
        for part in np.array_split(seasons, count):
            chosen[part] = part[len(part) // 2]
    return chosen


def sample(model: Model, chosen: Ints) -> Sample:
    """Each period's budgets and cost are those of its stand-in, in proportion to their weights.

    The periods of futures are mixed, so a limit that holds in each holds on their mean. A stand-in
    follows itself, so a seasonal store ends each period as it began.
    """
    master, periods = model.master, model.periods
    width = len(master.cost)
    targets, factors = np.arange(width), np.ones(width)
    weights = [_weights(period) for period in periods]
    for period, own, other in zip(periods, weights, chosen, strict=True):
        targets[outputs_of(period)] = outputs_of(periods[other])
        factors[outputs_of(period)] = own / weights[other]
    columns = csr_array((factors, (np.arange(width), targets)), shape=(width, width))
    rows, kept = means_over_futures(model), targets == np.arange(width)
    smaller = LinearProgram(
        csr_array(rows @ master.matrix @ columns),
        rows @ master.row_lower,
        rows @ master.row_upper,
        np.where(kept, master.lower, 0),
        np.where(kept, master.upper, 0),
        np.asarray(master.cost @ columns),
        master.offset,
    )
    standing = [periods[at] for at in np.unique(chosen)]
    integer = np.zeros_like(model.integer)
    small = replace(model, master=smaller, integer=integer, periods=standing, rows=())
    return Sample(small, rows, columns)


def _weights(period: Period) -> Floats:
    sums = np.append(abs(period.shares).sum(axis=1), np.abs(period.cost).sum())
    return np.where(sums > 0, sums, 1.0)
