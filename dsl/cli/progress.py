"""Shows the bounds while a solve runs: live on a terminal, and as plain lines in a pipe."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

from ..solvers.solution import Iteration, relative_gap
from .common import tell

ROW = "{:>9}  {:<8}  {:>19}  {:>19}  {:>9}  {:>8}"
HEADER = ROW.format("iteration", "phase", "lower bound", "upper bound", "gap", "seconds")
LINES_SHOWN = 8
QUIET_SECONDS = 30  # after which a pipe is told how far an iteration has come


def line(iteration: Iteration) -> str:
    lower, upper = iteration.lower_bound, iteration.upper_bound
    gap = relative_gap(upper, lower)
    return ROW.format(
        iteration.number,
        iteration.phase,
        *("-" if bound is None else f"{bound:,.0f}" for bound in (lower, upper)),
        "-" if gap is None else f"{gap:.3%}" if gap < 10 else "> 1000%",
        f"{iteration.seconds:.1f}",
    )


class Progress:
    """Is called after each iteration, and told of each period that is solved within one."""

    def __init__(self, live: bool) -> None:
        self._live = live
        self.lines: list[str] = []
        self._started = self._spoke = time.monotonic()
        self._periods = ""

    def __call__(self, iteration: Iteration) -> None:
        if not self._live:
            tell(line(iteration) if self.lines else f"{HEADER}\n{line(iteration)}")
        self.lines.append(line(iteration))
        self._spoke, self._periods = time.monotonic(), ""

    def on_period(self, done: int, total: int) -> None:
        self._periods = f"{done:,} of {total:,} periods"
        if not self._live and time.monotonic() > self._spoke + QUIET_SECONDS:
            tell(f"{'':9}  {self._periods}")
            self._spoke = time.monotonic()

    def panel(self) -> Text:
        table = [HEADER, *self.lines[-LINES_SHOWN:]] if self.lines else []
        within = f", now at {self._periods}" if self._periods else ""
        clock = f"Solving for {time.monotonic() - self._started:.0f} s{within}."
        return Text("\n".join([*table, f"{clock} Ctrl-C stops with the best plan."]))


@contextmanager
def showing_progress() -> Iterator[Progress]:
    progress = Progress(live=sys.stderr.isatty())
    if not sys.stderr.isatty():
        yield progress
        return
    with Live(get_renderable=progress.panel, console=Console(stderr=True), transient=True):
        yield progress
    if progress.lines:
        tell(f"{HEADER}\n{progress.lines[-1]}")
