"""Solves the periods on a Dask cluster, and on this machine if the cluster fails.

A worker holds the patterns and nothing else, since each request brings its basis. So any worker can
solve any period, and one that is lost or paused costs only the solves that it had in hand.
"""

import threading
import time
import uuid
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from ...errors import InputError
from ..clock import Clock, OutOfTimeError
from ..highs import use_one_thread
from ..options import OptionValue
from ..sizes import Sizes
from .pool import Answer, Threads, answer
from .subproblem import Request

CONNECT_SECONDS = 15
WORKER_SECONDS = 300  # a batch system may take a while to start them
PAUSE_SECONDS = 10  # for a worker that is short of memory to recover, if no other is left
REPLY_SECONDS = 60  # after which the scheduler is taken for dead
POLL_SECONDS = 0.5
NO_PATTERN: Any = None

_HELD: dict[str, Sizes] = {}  # in a worker, by run; the sizes have the patterns as their keys


def _hold(run: str, sizes: Sizes | None) -> str:
    if sizes is None:
        _HELD.pop(run, None)
    else:
        _HELD[run] = sizes
    return version("gtepdsl")


def _solve_on_worker(
    run: str, pattern: int, request: Request, options: Mapping[str, OptionValue]
) -> Answer | None:
    """None asks for the patterns again: the worker has been restarted."""
    if (sizes := _HELD.get(run)) is None:
        return None
    use_one_thread()
    period = replace(request.period, pattern=list(sizes.patterns)[pattern])
    return answer(replace(request, period=period), sizes, options)


class _ClusterError(Exception):
    pass


class Cluster:
    def __init__(self, sizes: Sizes, address: str, workers: int, notes: list[str]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'gtepdsl[cluster]'.") from None
        self._dask: Any = distributed
        self._sizes, self._notes, self._run = sizes, notes, uuid.uuid4().hex
        self._patterns = {pattern: number for number, pattern in enumerate(sizes.patterns)}
        self._threads: dict[str, int] = {}  # of the workers that run and hold the patterns
        self._local, self._has_failed, self._looked = Threads(sizes, workers), False, 0.0
        self._patience: float = WORKER_SECONDS
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {address}: {error}. Start one with "
                "`dask scheduler`, and give the address that it prints."
            ) from None

    def solve(
        self, requests: Sequence[Request], options: Mapping[str, OptionValue], clock: Clock
    ) -> Iterator[tuple[int, Answer]]:
        left = dict.fromkeys(range(len(requests)))
        try:
            for at, outcome in () if self._has_failed else self._solve(requests, options, clock):
                del left[at]
                yield at, outcome
        except _ClusterError as error:
            self._has_failed = True
            self._notes.append(f"The Dask cluster failed: {error}. The run went on without it.")
        rest = list(left)
        for at, outcome in self._local.solve([requests[at] for at in rest], options, clock):
            yield rest[at], outcome

    def close(self) -> None:
        self._local.close()
        with suppress(_ClusterError):
            if not self._has_failed:
                self._ask(lambda: self._client.run(_hold, self._run, None, on_error="ignore"))
        with suppress(_ClusterError):
            self._ask(lambda: self._client.close(timeout=2), seconds=3)

    def _solve(
        self, requests: Sequence[Request], options: Mapping[str, OptionValue], clock: Clock
    ) -> Iterator[tuple[int, Answer]]:
        waiting, alone_since = deque(range(len(requests))), clock.elapsed
        running: dict[int, tuple[str, Any]] = {}
        while waiting or running:
            if not clock.remaining:
                raise OutOfTimeError
            if time.monotonic() > self._looked + POLL_SECONDS:
                self._look_at_workers(clock)
            for at in [at for at, (worker, _) in running.items() if worker not in self._threads]:
                del running[at]
                waiting.append(at)
            if self._threads:
                alone_since = clock.elapsed
            elif clock.elapsed > alone_since + self._patience:
                raise _ClusterError("it has no worker that runs")
            busy = Counter(worker for worker, _ in running.values())
            for worker, threads in self._threads.items():
                for _ in range(min(2 * threads - busy[worker], len(waiting))):
                    at = waiting.popleft()
                    running[at] = worker, self._submit(requests[at], options, worker, clock)
            done = [at for at, (_, future) in running.items() if future.done()]
            if not done:
                time.sleep(0.005)
            for at in done:
                worker, future = running.pop(at)
                if (outcome := self._result(future, clock)) is None:
                    self._threads.pop(worker, None)
                    waiting.append(at)
                else:
                    yield at, outcome

    def _submit(
        self, request: Request, options: Mapping[str, OptionValue], worker: str, clock: Clock
    ) -> Any:
        period = replace(request.period, pattern=NO_PATTERN)
        light = replace(request, period=period, seconds=clock.remaining)
        arguments = (self._run, self._patterns[request.period.pattern], light, dict(options))
        # Dask would look into the arguments for futures, and rebuild them.
        task = _Call(_solve_on_worker, arguments)
        return self._ask(lambda: self._client.submit(task, workers=[worker], pure=False), clock)

    def _result(self, future: Any, clock: Clock) -> Answer | None:
        def fetch() -> Answer | OutOfTimeError | None:
            try:
                # A result dies with its worker, and Dask would wait for that one to return.
                found: Answer | None = future.result(timeout=20 * POLL_SECONDS)
            except (TimeoutError, CancelledError, self._dask.KilledWorker):
                return None
            except OutOfTimeError as error:
                return error
            return found

        found: Answer | OutOfTimeError | None = self._ask(fetch, clock)
        if isinstance(found, OutOfTimeError):
            raise found
        return found

    def _look_at_workers(self, clock: Clock) -> None:
        def states(dask_scheduler: Any) -> Any:
            return {at: (w.status.name, w.nthreads) for at, w in dask_scheduler.workers.items()}

        if self._client.status != "running":
            raise _ClusterError("its scheduler is gone")
        found = self._ask(lambda: self._client.run_on_scheduler(states), clock)
        running = {at: threads for at, (state, threads) in found.items() if state == "running"}
        paused = {at for at, (state, _) in found.items() if state == "paused"}
        for worker in sorted(paused | (self._threads.keys() - running.keys())):
            what = "paused for lack of memory" if worker in paused else "lost"
            note = f"The worker {worker} was {what}, and its periods were moved."
            self._notes += [] if note in self._notes else [note]
        if found:
            self._patience = PAUSE_SECONDS if paused else WORKER_SECONDS / 5
        if new := sorted(running.keys() - self._threads.keys()):
            hold = _Call(_hold, (self._run, self._sizes))
            theirs = self._ask(
                lambda: self._client.run(hold, workers=new, on_error="return"), clock
            )
            for worker in new:
                if isinstance(theirs.get(worker, OSError()), OSError):
                    del running[worker]
                elif theirs[worker] != version("gtepdsl"):
                    raise InputError(
                        f"Install gtepdsl {version('gtepdsl')} on the worker {worker}."
                    )
        self._threads, self._looked = running, time.monotonic()

    def _ask(
        self, call: Callable[[], Any], clock: Clock | None = None, seconds: float = REPLY_SECONDS
    ) -> Any:
        """Once its scheduler is gone, Dask's client fails in many ways, or never returns."""
        reply: Future[Any] = Future()

        def work() -> None:
            try:
                reply.set_result(call())
            except BaseException as error:
                reply.set_exception(error)

        threading.Thread(target=work, daemon=True).start()
        deadline = time.monotonic() + seconds
        while wait([reply], timeout=POLL_SECONDS).not_done:
            if clock and not clock.remaining:
                raise OutOfTimeError
            if time.monotonic() > deadline or (clock and self._client.status != "running"):
                raise _ClusterError("its scheduler does not answer")
        if error := reply.exception():
            raise _ClusterError(str(error).rstrip(".") or type(error).__name__) from error
        return reply.result()


class _Call:
    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._function, self._arguments = function, arguments
        self.__name__ = function.__name__

    def __call__(self) -> Any:
        return self._function(*self._arguments)
