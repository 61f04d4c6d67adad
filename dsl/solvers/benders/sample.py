"""A few periods standing for all. Their plan proves nothing, but is a cheap place to start."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ...compiler.model import Model
from ...compiler.periods import Period
from ...compiler.program import PATHWAY, LinearProgram
from ...data.dataset import Floats, Ints
from . import tuning
from .pricing import outputs_of, priced_budgets, priced_rows


@dataclass(frozen=True)
class Sample:
    """A smaller model whose master has the same columns, and `rows @` the whole one's rows."""

    model: Model
    rows: csr_array


def can_be_sampled(model: Model) -> bool:
    """Not where a row ties particular periods together, as a seasonal store's do."""
    count = len(model.periods)
    few_kinds = len(_kinds(model)) <= count / 4
    all_priced = np.array_equal(priced_budgets(model), model.is_budget)
    return count >= tuning.FEWEST_TO_SAMPLE and few_kinds and all_priced


def _kinds(model: Model) -> list[Ints]:
    """Periods that read the same plan and have like budgets can stand for one another."""
    kinds = defaultdict(list)
    for at, period in enumerate(model.periods):
        names = period.further.names[len(period.further.names) - len(period.budgets) :]
        plan = np.unique(period.linked[model.is_decision[period.linked]])
        kinds[plan.tobytes(), *((name, span.positions.tobytes()) for name, span in names)].append(
            at
        )
    return [np.array(members) for members in kinds.values()]


def _evenly(model: Model) -> Ints:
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


def sample(model: Model) -> Sample:
    """Each period's budgets and cost are those of its stand-in, in proportion to their weights.

    A limit that holds in each future holds on their mean, since the periods of futures are mixed.
    """
    master, periods, chosen = model.master, model.periods, _evenly(model)
    width = len(master.cost)
    targets, factors = np.arange(width), np.ones(width)
    weights = [_weights(period) for period in periods]
    for period, own, other in zip(periods, weights, chosen, strict=True):
        targets[outputs_of(period)] = outputs_of(periods[other])
        factors[outputs_of(period)] = own / weights[other]
    columns = csr_array((factors, (np.arange(width), targets)), shape=(width, width))
    rows = _means_over_futures(model)
    kept = targets == np.arange(width)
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
    return Sample(replace(model, master=smaller, integer=integer, periods=standing, rows=()), rows)


def _weights(period: Period) -> Floats:
    sums = np.append(abs(period.shares).sum(axis=1), np.abs(period.cost).sum())
    return np.where(sums > 0, sums, 1.0)


def _means_over_futures(model: Model) -> csr_array:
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
