"""Solves periods in threads: HiGHS releases the interpreter while it runs."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import islice
from typing import Protocol

from threadpoolctl import threadpool_limits

from ..clock import Clock, OutOfTimeError
from ..highs import use_one_thread
from ..options import OptionValue
from ..sizes import Sizes
from .subproblem import IllScaledError, Outcome, Request, operate

Answer = Outcome | IllScaledError


class Pool(Protocol):
    def solve(
        self, requests: Sequence[Request], options: Mapping[str, OptionValue], clock: Clock
    ) -> Iterator[tuple[int, Answer]]:
        """Each request's position and outcome, as they come. May raise OutOfTimeError."""

    def close(self) -> None: ...


def answer(request: Request, sizes: Sizes, options: Mapping[str, OptionValue]) -> Answer:
    try:
        return operate(request, sizes, options)
    except IllScaledError as error:
        return error


class Threads:
    """An outcome depends on its request alone, so the number of threads changes nothing."""

    def __init__(self, sizes: Sizes, workers: int) -> None:
        self._sizes, self._workers = sizes, workers
        self._executor = ThreadPoolExecutor(workers, initializer=use_one_thread)
        # After each long dot product, BLAS's own threads would spin on the workers' cores.
        self._blas = threadpool_limits(1, user_api="blas")

    def solve(
        self, requests: Sequence[Request], options: Mapping[str, OptionValue], clock: Clock
    ) -> Iterator[tuple[int, Answer]]:
        def work(at: int) -> tuple[int, Answer]:
            if not clock.remaining:
                raise OutOfTimeError
            return at, answer(replace(requests[at], seconds=clock.remaining), self._sizes, options)

        queue = (self._executor.submit(work, at) for at in range(len(requests)))
        waiting = set(islice(queue, 2 * self._workers))
        while waiting:
            done, waiting = wait(waiting, timeout=0.1, return_when=FIRST_COMPLETED)
            waiting.update(islice(queue, len(done)))
            yield from (future.result() for future in done)
            if waiting and not clock.remaining:
                raise OutOfTimeError

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)
        self._blas.restore_original_limits()
