"""Tells a solve when to stop: at the time limit, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .solution import Status


class Clock:
    def __init__(self, time_limit: float = math.inf) -> None:
        self._started = time.monotonic()
        self._time_limit = time_limit
        self.interrupted = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(self._time_limit - self.elapsed, 0.0)

    @property
    def reason(self) -> Status:
        """Why no time remains."""
        return Status.INTERRUPTED if self.interrupted else Status.TIME_LIMIT

    def deaf(self) -> "Clock":
        """A clock with the same deadline that has heard no Ctrl-C."""
        return Clock(max(self._time_limit - self.elapsed, 0.0))

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """The first Ctrl-C, or a batch system's SIGTERM, asks for a stop. A second one aborts."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return

        def interrupt(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        before = {kind: signal.signal(kind, interrupt) for kind in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for kind, handler in before.items():
                signal.signal(kind, handler)


class OutOfTimeError(Exception):
    """Unwinds a solve whose clock has run out."""
