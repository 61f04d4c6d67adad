"""Cut a case's periods into the blocks, such as weeks or days, from which some are chosen."""

from dataclasses import dataclass

import numpy as np

from ..data.binding.hours import WEEK
from ..data.binding.periods import STEP_LENGTH, WEIGHT
from ..data.dataset import Dataset, Floats, Ints
from ..errors import InputError
from ..language.formulation import PERIOD

DAY = 24


@dataclass(frozen=True)
class Blocks:
    """Runs of adjacent steps that cover all the hours of a case, in order."""

    names: tuple[str, ...]
    period: Ints  # from which each was cut
    steps: Ints
    weights: Floats  # in hours of the year
    is_cut: bool  # false where the blocks are the case's own periods
    phases: tuple[Ints, ...]  # ways to tell which steps are alike, such as by the time of day

    def __len__(self) -> int:
        return len(self.names)

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.steps) - self.steps

    @property
    def block_of_step(self) -> Ints:
        return np.repeat(np.arange(len(self)), self.steps)

    def per_step(self, weights: Floats) -> Floats:
        """Each block's weight, shared among its steps."""
        return np.repeat(weights / self.steps, self.steps)


def cut(dataset: Dataset, hours: float | None) -> Blocks:
    """Blocks of `hours`, or else of the shortest period up to a week.

    What is left over at the end of a period goes with its last block.
    """
    step_length = float(dataset.values[STEP_LENGTH])
    steps = np.array(dataset.steps)
    if hours is None:
        length = min(int(steps.min()), max(round(WEEK / step_length), 1))
    else:
        length = round(hours / step_length)
        if length < 1 or abs(length * step_length - hours) > 1e-4 * hours:
            raise InputError(f"--hours {hours:g} is no whole number of {step_length:g} h steps.")
        if length > steps.min():
            raise InputError(
                f"--hours is {hours:g}, and the case has a period of {steps.min() * step_length:g} "
                "hours. Periods can be cut but not joined, so give at most that."
            )
    counts = steps // length
    period = np.repeat(np.arange(len(steps)), counts)
    lengths = np.full(len(period), length)
    lengths[np.cumsum(counts) - 1] += steps % length
    is_cut = len(period) > len(steps)
    numbers = tuple(str(block + 1) for block in range(len(period)))
    weights = dataset.values[WEIGHT][period] * lengths / steps[period]
    names = numbers if is_cut else dataset.members[PERIOD]
    return Blocks(names, period, lengths, weights, is_cut, _phases(steps, length, step_length))


def _phases(steps: Ints, length: int, step_length: float) -> tuple[Ints, ...]:
    """Each step's time of day, and its place in its block unless that is of whole days."""
    in_period = np.arange(steps.sum()) - np.repeat(np.cumsum(steps) - steps, steps)
    day = max(round(DAY / step_length), 1)
    if length % day == 0:
        return (in_period % day,)
    # A few days are too few to say what a time of day can hold.
    has_days = steps.max() >= day and steps.sum() * step_length >= WEEK
    return (in_period % length, in_period % day) if has_days else (in_period % length,)
