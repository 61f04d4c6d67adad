"""Chooses the direction in which to look for a plan unlike those so far."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..data.dataset import Floats
from ..solvers.benders.level import level_set
from ..solvers.benders.master import Master
from ..solvers.clock import Clock
from ..solvers.linear import attempt

DIRECTIONS = 24  # each costs one LP on the cuts; more find plans that lie a little further apart


def shares(values: Floats, known: Floats) -> Floats:
    """Each quantity from 0 to 1 over the range of the known plans."""
    least, ranges = known.min(axis=0), np.ptp(known, axis=0)
    is_free = ranges > 1e-6 * np.abs(known).max(axis=0)
    return np.where(is_free, np.clip((values - least) / np.where(is_free, ranges, 1), 0, 1), 0)


def directions(
    master: Master, ceiling: float, rows: Floats, known: Floats, chosen: Floats, clock: Clock
) -> Sequence[Floats]:
    """Weights on the quantities, first those whose least the cuts put furthest from all `chosen`.

    The distance of two plans is the sum of their quantities' differences, each over its range.
    """
    theirs, ranges = shares(chosen, known), np.ptp(known, axis=0)
    is_free = shares(known, known).any(axis=0)
    random = np.random.default_rng(len(chosen))
    # Away from the chosen plans where they keep to one side, and at random otherwise.
    away = 2 * theirs.mean(axis=0) - 1
    leanings = [away, *(away + random.normal(size=(DIRECTIONS - 1, len(away))))]
    plans, scaled, found = level_set(master, ceiling), rows * master.scaled.columns, []
    for leaning in leanings if is_free.any() else ():
        weights = np.where(is_free, leaning / np.where(is_free, ranges, 1), 0)
        if (cost := weights @ scaled).any():
            corner = attempt(replace(plans, cost=cost / np.abs(cost).max()), clock)
            if corner is not None:
                distances = np.abs(shares(scaled @ corner[0], known) - theirs).sum(axis=1)
                found.append((distances.min(), weights))
    return [weights for far, weights in sorted(found, key=lambda one: -one[0]) if far > 1e-3]
