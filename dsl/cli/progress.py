"""Shows the bounds while a solve runs: live on a terminal, and as plain lines in a pipe."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

from ..solvers.solution import Iteration, relative_gap
from .common import tell

ROW = "{:>9}  {:<8}  {:>19}  {:>19}  {:>9}  {:>8}"
HEADER = ROW.format("iteration", "phase", "lower bound", "upper bound", "gap", "seconds")
LINES_SHOWN = 8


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


@contextmanager
def showing_progress() -> Iterator[Callable[[Iteration], None]]:
    lines: list[str] = []
    started = time.monotonic()

    def print_line(iteration: Iteration) -> None:
        tell(line(iteration) if lines else f"{HEADER}\n{line(iteration)}")
        lines.append(line(iteration))

    def panel() -> Text:
        table = [HEADER, *lines[-LINES_SHOWN:]] if lines else []
        clock = f"Solving for {time.monotonic() - started:.0f} s. Ctrl-C stops with the best plan."
        return Text("\n".join([*table, clock]))

    if not sys.stderr.isatty():
        yield print_line
        return
    with Live(get_renderable=panel, console=Console(stderr=True), transient=True):
        yield lambda iteration: lines.append(line(iteration))
    if lines:
        tell(f"{HEADER}\n{lines[-1]}")
