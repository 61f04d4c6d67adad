"""How a model is to be solved."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, TypeVar

from ..errors import InputError, did_you_mean

if TYPE_CHECKING:
    from .solution import Iteration

Choice = TypeVar("Choice", bound=StrEnum)
OptionValue = str | float | bool
HIGHS = "highs"


class Strategy(StrEnum):
    BENDERS = "benders"
    MONOLITHIC = "monolithic"


class Regularization(StrEnum):
    LEVEL_SET = "level-set"
    NONE = "none"


class Foresight(StrEnum):
    PERFECT = "perfect"
    MYOPIC = "myopic"


def choose(kind: type[Choice], value: str) -> Choice:
    if value not in tuple(kind):
        raise InputError(
            f"Unknown {kind.__name__.lower()} '{value}'. Choose {' or '.join(kind)}."
            + did_you_mean(value, kind)
        )
    return kind(value)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Options:
    strategy: Strategy | None = None  # None: Benders wherever it applies
    whole_up_to: int = 0  # but not up to so many rows, unless other options steer it
    gap: float = 1e-3
    time_limit: float = math.inf
    iteration_limit: int | None = None
    workers: int = field(default_factory=available_cores)
    regularization: Regularization = Regularization.LEVEL_SET
    foresight: Foresight | None = None  # None: the case's own
    scheduler: str | None = None
    solver: str = HIGHS  # any other is reached through Pyomo
    solver_options: Mapping[str, OptionValue] = field(default_factory=dict)
    on_iteration: "Callable[[Iteration], None] | None" = None
    on_period: Callable[[int, int], None] | None = None  # with how many are done, and of how many

    @property
    def regularized(self) -> bool:
        return self.regularization is not Regularization.NONE

    def __post_init__(self) -> None:
        faults = []
        if not 0 <= self.gap < math.inf:
            faults.append(f"The gap must be 0 or more, such as 1e-3 for 0.1 %, not {self.gap}.")
        if not self.time_limit >= 0:
            faults.append(f"The time limit must be 0 seconds or more, not {self.time_limit}.")
        if self.iteration_limit is not None and self.iteration_limit < 1:
            faults.append(f"The iteration limit must be 1 or more, not {self.iteration_limit}.")
        if self.workers < 1:
            faults.append(f"There must be 1 worker or more, not {self.workers}.")
        if self.solver != HIGHS and (self.strategy is Strategy.BENDERS or self.scheduler):
            faults.append(f"Benders runs on HiGHS alone; '{self.solver}' solves the model whole.")
        if self.scheduler and self.strategy is Strategy.MONOLITHIC:
            faults.append("Only Benders can use a scheduler. Drop it, or the monolithic strategy.")
        if faults:
            raise InputError(*faults)
