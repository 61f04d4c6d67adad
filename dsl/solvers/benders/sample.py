"""A few periods standing for all. Their plan proves nothing, but is a cheap place to start."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, eye_array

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


@dataclass(frozen=True)
class Observed:
    """A plan with each period's budgets and cost, and the slope of each cost in the plan."""

    point: Floats
    slopes: csr_array  # a row and a column for each of the master's columns
    ceilings: Floats  # up to which the slopes are trusted; beyond, they could earn without end


def can_be_sampled(model: Model) -> bool:
    """Not where a row ties particular periods together, as a seasonal store's do."""
    count = len(model.periods)
    few_kinds = len(_kinds(model)) <= count / 4
    all_priced = np.array_equal(priced_budgets(model), model.is_budget)
    return count >= tuning.FEWEST_TO_SAMPLE and few_kinds and all_priced


def _kinds(model: Model, by_year: bool = False) -> list[Ints]:
    """Periods that read the same plan and have like budgets can stand for one another."""
    kinds = defaultdict(list)
    for at, period in enumerate(model.periods):
        names = period.further.names[len(period.further.names) - len(period.budgets) :]
        plan = period.linked[model.is_decision[period.linked]]
        shares = ((name, span.positions.tobytes()) for name, span in names)
        kinds[by_year and period.year, plan.tobytes(), *shares].append(at)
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


def by_likeness(model: Model, traits: Sequence[Floats], count: int) -> Ints:
    """For each period, the most typical of its cluster, by Ward's method within each year."""
    from scipy.cluster.hierarchy import fcluster, ward  # only large models pay for its import

    chosen = np.arange(len(model.periods))
    kinds = [members for members in _kinds(model, by_year=True) if len(members) > 1]
    tables = [_compressed(np.array([traits[at] for at in members])) for members in kinds]
    trees = [ward(table) for table in tables]
    heights = np.sort(np.concatenate([[0.0], *(tree[:, 2] for tree in trees)]))
    height = heights[np.clip(len(chosen) - count, 0, len(heights) - 1)]
    for members, table, tree in zip(kinds, tables, trees, strict=True):
        clusters = max(1 + (tree[:, 2] > height).sum(), tuning.FEWEST_CLUSTERS)
        labels = fcluster(tree, clusters, "maxclust")
        for label in np.unique(labels):
            alike = labels == label
            distances = np.linalg.norm(table[alike] - table[alike].mean(axis=0), axis=1)
            chosen[members[alike]] = members[alike][distances.argmin()]
    return chosen


def _compressed(table: Floats) -> Floats:
    """Periods of scarcity lie so far out that they would take up every cluster."""
    table = table - np.median(table, axis=0)
    return np.asarray(np.sign(table) * np.sqrt(np.abs(table)))


def sample(model: Model, chosen: Ints, seen: Observed | None = None) -> Sample:
    """Each period's budgets and cost are those of its stand-in, in proportion to their weights.

    With what was `seen` of all periods, only their changes are: the sample is then a control
    variate, which has the whole model's cost and slope at that plan and lends it its curvature.
    Without, the periods of futures are mixed, so a limit that holds in each holds on their mean.
    """
    master, periods = model.master, model.periods
    width = len(master.cost)
    targets, factors = np.arange(width), np.ones(width)
    weights = [_weights(period) for period in periods]
    for period, own, other in zip(periods, weights, chosen, strict=True):
        targets[outputs_of(period)] = outputs_of(periods[other])
        factors[outputs_of(period)] = own / weights[other]
    columns = csr_array((factors, (np.arange(width), targets)), shape=(width, width))
    if seen is None:
        rows, shift, upper = _means_over_futures(model), np.zeros(width), master.upper
    else:
        columns = columns + seen.slopes - columns @ seen.slopes
        rows = csr_array(eye_array(len(master.row_lower)))
        shift, upper = seen.point - columns @ seen.point, np.minimum(master.upper, seen.ceilings)
    kept, moved = targets == np.arange(width), master.matrix @ shift
    smaller = LinearProgram(
        csr_array(rows @ master.matrix @ columns),
        rows @ (master.row_lower - moved),
        rows @ (master.row_upper - moved),
        np.where(kept, master.lower, 0),
        np.where(kept, upper, 0),
        np.asarray(master.cost @ columns),
        master.offset + float(master.cost @ shift),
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
