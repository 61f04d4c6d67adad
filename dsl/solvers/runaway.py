"""Proves a model's cost unbounded, by a ray that is checked on its unscaled rows."""

from dataclasses import replace

import numpy as np

from ..compiler.model import Model
from ..compiler.periods import Period
from .clock import Clock
from .conflict import LARGEST, find_runaway
from .monolithic import scaled_whole
from .proof import proves_unbounded
from .sizes import Sizes


def has_runaway(model: Model, sizes: Sizes, period: Period | None, clock: Clock) -> bool:
    """A ray within one period leaves all else at rest, so the others need not be stacked."""
    if period is not None and model.height > LARGEST:
        moving = np.zeros_like(model.integer)
        moving[[*period.budgets, period.estimate]] = True
        model = replace(
            model, master=model.master.holding(~moving, np.zeros(len(moving))), periods=[period]
        )
    if model.height > LARGEST:
        return False
    stacked, scaled, natural = scaled_whole(model, sizes)
    ray = find_runaway(scaled.program, clock.remaining)
    return ray is not None and proves_unbounded(stacked.program, ray * scaled.columns, natural)
