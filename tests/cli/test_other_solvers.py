"""A solver that Pyomo runs is told the time limit, and stops when the run is stopped."""

import os
import signal
import sys
import time

import psutil
import pytest

from gtepdsl import load
from gtepdsl.solvers import pyomo_solver
from gtepdsl.solvers.clock import Clock
from tests.optional import require

# Stands in for a solver's program that takes for ever.
ENDLESS = """#!{python}
import os, signal, sys, time
if "-solve" not in sys.argv:
    sys.exit(print("Version: 2.10.8"))
signal.signal(signal.SIGINT, signal.{on_interrupt})
os.kill(os.getppid(), {signal})
time.sleep(600)
"""


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("gurobi", "TimeLimit"),
        ("gurobi_direct", "TimeLimit"),
        ("cplex_direct", "timelimit"),
        ("xpress", "timelimit"),
        ("mosek", "dparam.optimizer_max_time"),
        ("cbc", "sec"),
        ("unheard_of", None),
    ],
)
def test_each_solver_gets_the_time_limit_by_its_own_name(monkeypatch, name, option):
    class Recorder:
        def solve(self, model, **keywords):
            return keywords

    monkeypatch.setattr(pyomo_solver, "find_solver", lambda name: Recorder())
    monkeypatch.setattr(Clock, "elapsed", 40)
    given = pyomo_solver.run_solver(name, None, {}, Clock(100))
    assert (given["options"][option] if option else given["timelimit"]) == 60


@pytest.mark.parametrize("solver", ["cbc", "glpk"])
def test_a_solver_knows_its_option_for_the_time_limit(town, solver):
    require("cbc", "glpsol")
    assert load(town, periods=1).solve(solver=solver, time_limit=1e4).status == "optimal"


@pytest.mark.parametrize(
    ("sent", "on_interrupt", "status"),
    [
        (signal.SIGTERM, "SIG_DFL", "interrupted"),
        (signal.SIGINT, "SIG_IGN", "interrupted"),
        (0, "SIG_IGN", "time_limit"),
    ],
)
def test_a_stopped_run_ends_its_solver_and_says_so(
    gtepdsl, summary, town, tmp_path, monkeypatch, sent, on_interrupt, status
):
    require("cbc")
    program = tmp_path / "endless"
    program.write_text(
        ENDLESS.format(python=sys.executable, on_interrupt=on_interrupt, signal=int(sent))
    )
    program.chmod(0o755)
    solver = pyomo_solver.pyo.SolverFactory("cbc", executable=str(program))
    solve, before = solver.solve, psutil.Process().children()

    def run_out(*arguments, **keywords):
        if not sent:
            monkeypatch.setattr(Clock, "elapsed", 1e6)
        return solve(*arguments, **keywords)

    monkeypatch.setattr(solver, "solve", run_out)
    monkeypatch.setattr(pyomo_solver, "find_solver", lambda name: solver)
    monkeypatch.setattr(pyomo_solver, "GRACE", 0.5)
    flags = ("--solver", "cbc", "--time-limit", 1e5, "--periods", 1)
    gtepdsl("solve", town, *flags, status=4)
    assert (summary()["status"], summary()["objective"]) == (status, None)
    assert set(psutil.Process().children()) <= set(before)


def test_a_solver_within_the_process_is_stopped_too(town, monkeypatch):
    class Endless:
        def solve(self, model, **keywords):
            os.kill(os.getpid(), signal.SIGTERM)
            while True:
                time.sleep(0.01)

    monkeypatch.setattr(pyomo_solver, "find_solver", lambda name: Endless())
    monkeypatch.setattr(pyomo_solver, "GRACE", 0.2)
    assert load(town, periods=1).solve(solver="appsi_highs").status == "interrupted"
