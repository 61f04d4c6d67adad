"""Solves the periods on a Dask cluster. Each stays on one worker, where its HiGHS stays warm."""

import uuid
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from ...errors import InputError, SolverError
from ..clock import Clock, OutOfTimeError
from ..highs import use_one_thread
from ..options import OptionValue
from .split import Block
from .subproblem import Outcome, Request, Subproblem

CONNECT_SECONDS = 15
WORKER_SECONDS = 300  # a batch system may take a while to start them
POLL_SECONDS = 0.5

_SUBPROBLEMS: dict[tuple[str, int], Subproblem] = {}  # in a worker, by run and period


def _solve_on_worker(
    run: str, period: int, request: Request, block: Block | None, options: Mapping[str, OptionValue]
) -> Outcome | None:
    """None asks for the block again: the worker has been restarted."""
    if (run, period) not in _SUBPROBLEMS:
        if block is None:
            return None
        use_one_thread()
        _SUBPROBLEMS[run, period] = Subproblem(block, options)
    return _SUBPROBLEMS[run, period].solve(request)


def _forget(run: str) -> None:
    for key in [key for key in _SUBPROBLEMS if key[0] == run]:
        del _SUBPROBLEMS[key]


class Cluster:
    def __init__(
        self,
        blocks: Sequence[Block],
        options: Mapping[str, OptionValue],
        address: str,
        notes: list[str],
    ) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'gtepdsl[cluster]'.") from None
        self._dask: Any = distributed
        self._blocks, self._options, self._notes = blocks, dict(options), notes
        self._run = uuid.uuid4().hex
        self._homes: dict[int, str] = {}
        self._checked: set[str] = set()
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {address}: {error}. Start one with "
                "`dask scheduler`, and give the address that it prints."
            ) from None

    def solve(self, request: Request, clock: Clock) -> list[Outcome]:
        try:
            return self._solve(request, clock)
        except (OSError, RuntimeError, self._dask.client.ClosedClientError) as error:
            raise SolverError(f"The Dask cluster failed: {error}") from error

    def _solve(self, request: Request, clock: Clock) -> list[Outcome]:
        outcomes: dict[int, Outcome] = {}
        running: dict[int, Any] = {}
        alone_since = clock.elapsed
        while len(outcomes) < len(self._blocks):
            if not clock.remaining:
                raise OutOfTimeError
            threads = self._workers()
            for worker in set(self._homes.values()) - threads.keys():
                self._notes.append(f"The worker {worker} was lost, and its periods were moved.")
                for period in [period for period, home in self._homes.items() if home == worker]:
                    del self._homes[period]
                    running.pop(period, None)
            if not threads:
                if clock.elapsed > alone_since + WORKER_SECONDS:
                    raise SolverError(
                        "The Dask cluster has no workers. Start `dask worker ADDRESS`."
                    )
                with suppress(TimeoutError):
                    self._client.wait_for_workers(1, timeout=POLL_SECONDS)
                continue
            alone_since = clock.elapsed
            timed = replace(request, seconds=clock.remaining)
            for period in range(len(self._blocks)):
                if period not in outcomes and period not in running:
                    running[period] = self._submit(period, timed, threads)
            with suppress(TimeoutError), self._client.as_current():
                self._dask.wait(list(running.values()), timeout=POLL_SECONDS)
            for period in [period for period, future in running.items() if future.done()]:
                try:
                    # A result dies with its worker, and Dask would wait for that one to return.
                    outcome = running[period].result(timeout=POLL_SECONDS * 20)
                except TimeoutError:
                    continue
                del running[period]
                if outcome is None:
                    del self._homes[period]
                else:
                    outcomes[period] = outcome
        return [outcomes[period] for period in range(len(self._blocks))]

    def close(self) -> None:
        with suppress(OSError, RuntimeError, self._dask.client.ClosedClientError):
            self._client.run(_forget, self._run, on_error="ignore")
        self._client.close()

    def _workers(self) -> dict[str, int]:
        """Each worker's count of threads."""
        threads: dict[str, int] = self._client.nthreads()
        if new := sorted(threads.keys() - self._checked):
            found = self._client.run(version, "gtepdsl", workers=new, on_error="return")
            for worker, theirs in found.items():
                if theirs != version("gtepdsl") and not isinstance(theirs, OSError):
                    raise InputError(
                        f"Install gtepdsl {version('gtepdsl')} on the worker {worker}."
                    )
            self._checked.update(new)
        return threads

    def _submit(self, period: int, request: Request, threads: Mapping[str, int]) -> Any:
        block = None
        if period not in self._homes:
            load = Counter(self._homes.values())
            self._homes[period] = min(sorted(threads), key=lambda at: (load[at] + 1) / threads[at])
            block = self._blocks[period]
        arguments = (self._run, period, request, block, self._options)
        return self._client.submit(
            _solve_on_worker, *arguments, workers=[self._homes[period]], pure=False
        )
