"""Solves all periods for one plan, in threads: HiGHS releases the interpreter while it runs."""

from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Protocol

from ..clock import Clock, OutOfTimeError
from ..highs import use_one_thread
from ..options import OptionValue
from .split import Block
from .subproblem import Outcome, Request, Subproblem


class Pool(Protocol):
    def solve(self, request: Request, clock: Clock) -> list[Outcome]:
        """An outcome for each period. Raises OutOfTimeError when the clock runs out."""

    def close(self) -> None: ...


class Threads:
    """Each period has its own HiGHS, so the order in which they are solved changes nothing."""

    def __init__(
        self, blocks: Sequence[Block], options: Mapping[str, OptionValue], workers: int
    ) -> None:
        self._blocks, self._options = blocks, options
        self._subproblems: dict[int, Subproblem] = {}
        self._seconds = [0.0] * len(blocks)
        self._executor = ThreadPoolExecutor(workers, initializer=use_one_thread)

    def solve(self, request: Request, clock: Clock) -> list[Outcome]:
        periods = range(len(self._blocks))
        # The slowest go first, so that no core waits long for the last.
        futures = {
            period: self._executor.submit(self._solve, period, request, clock)
            for period in sorted(periods, key=lambda period: -self._seconds[period])
        }
        waiting = set(futures.values())
        while waiting:
            done, waiting = wait(waiting, timeout=0.1, return_when=FIRST_EXCEPTION)
            for future in done:
                future.result()
            if waiting and not clock.remaining:
                raise OutOfTimeError
        return [futures[period].result() for period in periods]

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)

    def _solve(self, period: int, request: Request, clock: Clock) -> Outcome:
        if not clock.remaining:
            raise OutOfTimeError
        started = clock.elapsed
        if period not in self._subproblems:
            self._subproblems[period] = Subproblem(self._blocks[period], self._options)
        outcome = self._subproblems[period].solve(replace(request, seconds=clock.remaining))
        self._seconds[period] = clock.elapsed - started
        return outcome
