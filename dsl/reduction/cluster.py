"""Choose the periods that stand for the others: k-medoids, started from Ward's clusters.

Nothing here is random, and ties go to the earlier period.
"""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import pdist, squareform

from ..data.dataset import Floats, Ints


def features(series: Floats, importance: float) -> Floats:
    """A row for each period, from an array over (period, step, series).

    A period is described by its values in order, which keeps daily shapes, and by its sorted
    values, which do not mind on which day the wind blew. Each half has a spread of `importance`.
    """
    halves = []
    for values in (series, np.sort(series, axis=1)):
        flat = values.reshape(len(values), values[0].size)
        centred = flat - flat.mean(axis=0)
        spread = np.linalg.norm(centred)
        if spread > 1e-9 * np.linalg.norm(flat):
            halves.append(centred * importance / spread)
    return np.hstack([np.zeros((len(series), 0)), *halves])


def assign(points: Floats, weights: Floats, count: int, alone: Sequence[int]) -> Ints:
    """For each period, the one of `count` that stands for it. Those `alone` stand for no other."""
    chosen = np.arange(len(points))
    others = np.setdiff1d(chosen, alone)
    clusters = count - len(alone)
    if clusters < len(others):
        chosen[others] = others[_k_medoids(points[others], weights[others], clusters)]
    return chosen


def _k_medoids(points: Floats, weights: Floats, count: int) -> Ints:
    distances = pdist(points)
    labels = cut_tree(linkage(distances, "ward"), n_clusters=[count]).ravel()
    loss = squareform(distances) ** 2 * weights[:, None]  # of a row's being replaced by a column
    groups = [np.flatnonzero(labels == label) for label in range(count)]
    medoids = np.array([group[loss[np.ix_(group, group)].sum(axis=0).argmin()] for group in groups])
    while _swap(loss, medoids):
        pass
    medoids.sort()
    nearest: Ints = medoids[loss[:, medoids].argmin(axis=1)]
    nearest[medoids] = medoids  # even where two of them are alike
    return nearest


def _swap(loss: Floats, medoids: Ints) -> bool:
    """Replace each medoid by the point that lowers the total loss most. True if any was."""
    improved = False
    for slot in range(len(medoids)):
        rest = loss[:, np.delete(medoids, slot)].min(axis=1, initial=np.inf)
        totals = np.minimum(loss, rest[:, None]).sum(axis=0)
        if totals.min() < totals[medoids[slot]] * (1 - 1e-9):
            medoids[slot] = totals.argmin()
            improved = True
    return improved
