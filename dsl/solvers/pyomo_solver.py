"""Runs one of Pyomo's solvers, and stops it when the clock says so."""

import _thread
import logging
import math
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import psutil
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.common.tempfiles import TempfileManager

from ..errors import InputError, SolverError, did_you_mean
from .clock import Clock
from .options import OptionValue

# Pyomo has no common name for the gap at which an integer solve may stop. It has `timelimit`,
# but several interfaces never read that, and others kill the solver before it writes its plan.
GAP_OPTIONS = {
    "cbc": "ratio",
    "cplex": "mip_tolerances_mipgap",
    "glpk": "mipgap",
    "gurobi": "MIPGap",
    "highs": "mip_rel_gap",
    "mosek": "dparam.mio_tol_rel_gap",
    "scip": "limits/gap",
    "xpress": "miprelstop",
}
TIME_OPTIONS = {
    "baron": "MaxTime",
    "cbc": "sec",
    "cplex": "timelimit",
    "cuopt": "time_limit",
    "glpk": "tmlim",
    "gurobi": "TimeLimit",
    "ipopt": "max_cpu_time",
    "mosek": "dparam.optimizer_max_time",
    "scip": "limits/time",
    "xpress": "timelimit",
}
# Seconds that a solver gets to write its plan. More would eat into the half minute that batch
# systems commonly leave between SIGTERM and SIGKILL.
GRACE = 10.0
_POLL = 0.1


def find_solver(name: str) -> Any:
    with LoggingIntercept(module="pyomo", level=logging.ERROR):
        try:
            solver = pyo.SolverFactory(name)
            if solver.available(exception_flag=False):
                return solver
        except Exception:  # each of Pyomo's interfaces fails in its own way
            pass
    if name in pyo.SolverFactory:
        raise InputError(f"The solver '{name}' is not installed, or has no licence.")
    raise InputError(f"Pyomo knows no solver '{name}'.{did_you_mean(name, pyo.SolverFactory)}")


def own_option(table: Mapping[str, str], name: str, value: float) -> dict[str, OptionValue]:
    """An option under the solver's name for it, by whichever interface that is reached."""
    return {option: value for solver, option in table.items() if solver in name}


def run_solver(name: str, model: Any, options: Mapping[str, OptionValue], clock: Clock) -> Any:
    """Pyomo's results, not yet loaded. None if the clock ran out and the solver left none."""
    if not clock.remaining:
        return None
    limits, keywords = _time_limit(name, clock.remaining)
    solver = find_solver(name)
    try:
        quiet = LoggingIntercept(module="pyomo", level=logging.ERROR)
        with quiet, TempfileManager, _stopping(clock):
            return solver.solve(
                model, load_solutions=False, options={**limits, **options}, **keywords
            )
    except MemoryError:
        raise
    except KeyboardInterrupt:
        clock.interrupted = True
        return None
    except Exception as error:  # each of Pyomo's interfaces fails in its own way
        if not clock.remaining:
            return None
        hint = " Check its options." if options else ""
        raise SolverError(f"The solver '{name}' failed: {error}.{hint}") from error


def _time_limit(name: str, remaining: float) -> tuple[dict[str, OptionValue], dict[str, int]]:
    """The solver's options that limit its time, or else Pyomo's keyword."""
    if not math.isfinite(remaining):
        return {}, {}
    seconds = min(math.ceil(remaining), 2**31 - 1)
    options = own_option(TIME_OPTIONS, name, seconds)
    if "cbc" in name:
        options["timeMode"] = "elapsed"
    return options, {} if options else {"timelimit": seconds}


@contextmanager
def _stopping(clock: Clock) -> Iterator[None]:
    """Once no time remains, ask the programs that the block started to stop, and then make them."""
    earlier, done = set(psutil.Process().children(recursive=True)), threading.Event()

    def started() -> set[psutil.Process]:
        return set(psutil.Process().children(recursive=True)) - earlier

    def watch() -> None:
        overdue = 0.0
        while not clock.interrupted and overdue < GRACE:  # the solver's own limit comes first
            if done.wait(_POLL):
                return
            overdue += 0 if clock.remaining else _POLL
        asked: set[psutil.Process] = set()
        for _ in range(math.ceil(GRACE / _POLL)):
            for process in started() - asked:
                asked.add(process)
                with suppress(psutil.Error, ValueError):  # Windows has no such signal
                    process.send_signal(signal.SIGINT)
            if done.wait(_POLL):
                return
        _kill(started())
        if clock.interrupted and not asked:
            _thread.interrupt_main()  # a library in this process hears it as a second Ctrl-C

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    except BaseException:
        if clock.interrupted:
            _kill(started())
        raise
    finally:
        done.set()
        watcher.join()


def _kill(processes: set[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
