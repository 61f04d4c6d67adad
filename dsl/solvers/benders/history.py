"""Shows each iteration, and adds it to the checkpoint."""

import math
from collections.abc import Callable, Sequence

from ...data.dataset import Floats
from ...errors import InputError
from ..clock import Clock
from ..options import Options
from ..solution import Iteration
from .master import KeptCut

Saver = Callable[[Iteration, Sequence[KeptCut], Floats | None], None]


class History:
    def __init__(self, options: Options, clock: Clock, save: Saver | None = None) -> None:
        self._options, self._clock, self._save = options, clock, save
        self.iterations: list[Iteration] = []
        self.notes: list[str] = []
        self._earlier, self._earlier_seconds = 0, 0.0

    @property
    def iterations_left(self) -> float:
        return (self._options.iteration_limit or math.inf) - len(self.iterations) + self._earlier

    def resume(self, earlier: Sequence[Iteration]) -> None:
        self.iterations += earlier
        self._earlier, self._earlier_seconds = len(earlier), earlier[-1].seconds
        self.notes.append(f"Resumed after iteration {len(earlier)}.")

    def record(
        self, phase: str, lower: float, upper: float, cuts: Sequence[KeptCut], plan: Floats | None
    ) -> None:
        iteration = Iteration(
            len(self.iterations) + 1,
            str(phase),
            self._earlier_seconds + self._clock.elapsed,
            lower if math.isfinite(lower) else None,
            upper if math.isfinite(upper) else None,
        )
        self.iterations.append(iteration)
        if self._save:
            try:
                self._save(iteration, cuts, plan)
            except InputError as error:
                self.notes.append(f"Checkpoints stopped at iteration {iteration.number}. {error}")
                self._save = None
        if self._options.on_iteration:
            self._options.on_iteration(iteration)
