"""Keeps the account of a run: its bounds, its best plan, its history and its checkpoint."""

import math
from collections.abc import Iterator

from ...data.dataset import Floats
from ...errors import InputError
from ..clock import Clock
from ..options import Options, Strategy
from ..solution import Iteration, Solution, Status
from .checkpoint import Checkpoint
from .cuts import Cut
from .mixture import Solved
from .records import Step, from_record, to_record


class Ledger:
    """Costs are in scaled units, each worth `money`; what it shows and stores is in dollars."""

    def __init__(
        self, options: Options, money: float, clock: Clock, checkpoint: Checkpoint | None
    ) -> None:
        self.options, self._clock, self._checkpoint = options, clock, checkpoint
        self.money = money
        self.lower = -math.inf
        self.best: Solved | None = None  # of the full model, in whole numbers where it has any
        self.history: list[Iteration] = []
        self.notes: list[str] = []
        self._earlier_iterations, self._earlier_seconds = 0, 0.0

    @property
    def iterations_left(self) -> float:
        done = len(self.history) - self._earlier_iterations
        return (self.options.iteration_limit or math.inf) - done

    def replay(self) -> Iterator[Step]:
        """The iterations of the run that is resumed, if any."""
        if self._checkpoint is None:
            return
        for record in self._checkpoint.begin():
            try:
                step = from_record(record)
            except (KeyError, ValueError, TypeError):
                raise self._checkpoint.damaged() from None
            self.history.append(step.iteration)
            self._earlier_iterations += 1
            self._earlier_seconds = step.iteration.seconds
            if step.iteration.lower_bound is not None:
                self.lower = step.iteration.lower_bound / self.money
            yield step
        if self.history:
            self.notes.append(f"Resumed after iteration {len(self.history)}.")

    def record(self, phase: str, cuts: list[tuple[int, Cut]], best: Floats | None) -> None:
        lower, upper = self._bounds()
        iteration = Iteration(
            len(self.history) + 1,
            str(phase),
            self._earlier_seconds + self._clock.elapsed,
            None if lower is None else lower * self.money,
            None if upper is None else upper * self.money,
        )
        self.history.append(iteration)
        if self._checkpoint:
            try:
                self._checkpoint.append(to_record(Step(iteration, cuts, best)))
            except InputError as error:
                self.notes.append(f"Checkpoints stopped at iteration {iteration.number}. {error}")
                self._checkpoint = None
        if self.options.on_iteration:
            self.options.on_iteration(iteration)

    def solution(self, status: Status, duals: Floats | None, suspects: list[int]) -> Solution:
        has_bounds = status not in (Status.INFEASIBLE, Status.UNBOUNDED)
        lower, upper = self._bounds() if has_bounds else (None, None)
        best = self.best if has_bounds else None
        return Solution(
            status,
            Strategy.BENDERS,
            objective=upper,
            lower_bound=lower,
            values=best.values if best else None,
            duals=duals if best else None,
            iterations=len(self.history),
            history=tuple(self.history),
            notes=tuple(self.notes),
            suspect_periods=tuple(suspects),
        )

    def _bounds(self) -> tuple[float | None, float | None]:
        upper = self.best.cost if self.best else None
        lower = self.lower if upper is None else min(self.lower, upper)
        return lower if math.isfinite(lower) else None, upper
