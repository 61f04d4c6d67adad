import os
import pty
import subprocess
import sys

import pandas as pd
import pytest

from tests.optional import require
from tests.solvers.small import case, days
from tests.specs.worked import periods, plant


@pytest.fixture
def solvers():
    require("cbc", "glpsol")


needs_solvers = pytest.mark.usefixtures("solvers")


def test_with_no_case_the_example_is_solved_and_verifies(gtepdsl, summary):
    done = gtepdsl("solve")
    found = summary()
    assert (found["status"], found["strategy"]) == ("optimal", "benders")
    assert found["gap"] == pytest.approx(found["objective"] / found["lower_bound"] - 1)
    assert 0 <= found["gap"] <= 1e-3
    assert "Emissions" in done.stdout
    lines = done.stderr.splitlines()
    assert lines[0].split()[0] == "iteration"
    assert len(lines) == 1 + found["iterations"]
    assert "\x1b" not in done.output
    gtepdsl("verify", "results")


def test_a_terminal_gets_a_live_display(start, town):
    ours, theirs = pty.openpty()
    terminal = {**os.environ, "TERM": "xterm"}
    process = start("gtepdsl", "solve", town, stderr=theirs, stdout=subprocess.PIPE, env=terminal)
    os.close(theirs)
    shown = b""
    with os.fdopen(ours, "rb", buffering=0) as screen, pytest.raises(OSError):  # at the end
        while part := screen.read(4096):
            shown += part
    assert process.wait() == 0
    assert b"Ctrl-C stops" in shown
    assert b"\x1b[" in shown
    assert b"lower bound" in shown


def test_one_period_or_integer_commitment_is_solved_whole(gtepdsl, summary, town):
    gtepdsl("solve", town, "--periods", 1)
    assert summary()["strategy"] == "monolithic"
    whole_units = ("--periods", 2, "--set", "parameters.integer_commitment=true", "--gap", 0.1)
    gtepdsl("solve", town, *whole_units)
    assert summary()["strategy"] == "monolithic"
    assert "Benders does not apply" in summary()["notes"][0]
    assert "no duals" in gtepdsl("solve", town, *whole_units, "--strategy=benders", status=2).stderr


@pytest.mark.parametrize("strategy", ["benders", "monolithic"])
def test_an_infeasible_case_exits_with_3_and_names_the_plant(gtepdsl, summary, tmp_path, strategy):
    dam = plant(10, hydro=True, min_output=0.3)
    tables = dict(demand=[9] * 4, periods=periods(2, 2), inflow={"dam": [0.1] * 4})
    folder = case(tmp_path / "dry", resources=dict(dam=dam), **tables)
    done = gtepdsl("solve", folder, "--strategy", strategy, status=3)
    assert (summary()["status"], summary()["objective"]) == ("infeasible", None)
    assert "min_release" in done.output
    assert "dam" in done.output
    assert not (tmp_path / "results.checkpoint").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--gap", "-1"], "gap must be"),
        (["--gap", "nan"], "gap must be"),
        (["--workers", "0"], "1 worker"),
        (["--time-limit", "-3"], "time limit must be"),
        (["--option", "presolve"], "KEY=VALUE"),
        (["--option", "presolv=off"], "Did you mean 'presolve'"),
        (["--solver", "cbcc"], "Did you mean 'cbc'"),
        (["--solver", "cbc", "--strategy", "benders"], "HiGHS alone"),
        (["--resume"], "no checkpoint"),
        (["--all-scenarios"], "no scenarios"),
        (["--start-from", "nowhere"], "nowhere"),
        (["--out", "town"], "holds other files"),
    ],
)
def test_a_bad_request_exits_with_2_and_writes_nothing(gtepdsl, town, tmp_path, flags, message):
    assert message in gtepdsl("solve", town, *flags, status=2).stderr
    assert list(tmp_path.iterdir()) == [town]


def test_an_option_reaches_highs(gtepdsl, summary, town):
    limited = ("--option", "simplex_iteration_limit=3", "--option", "presolve=off")
    gtepdsl("solve", town, "--strategy", "monolithic", *limited, status=4)
    assert (summary()["status"], summary()["objective"]) == ("iteration_limit", None)


@needs_solvers
@pytest.mark.parametrize("solver", ["cbc", "glpk", "appsi_highs"])
@pytest.mark.parametrize("flags", [[], ["--integer", "--gap", "1e-7"]], ids=["lp", "integer"])
def test_another_solver_gives_the_same_cost_and_prices(gtepdsl, summary, tmp_path, solver, flags):
    town = days(tmp_path / "town", count=2)
    gtepdsl("solve", town, "--strategy", "monolithic", "--out", "ours", *flags)
    gtepdsl("solve", town, "--solver", solver, *flags)
    for key in ("objective", "lower_bound", "shadow_prices"):
        assert summary()[key] == pytest.approx(
            summary("ours")[key], rel=1e-4 if key != "objective" else 1e-6
        )
    prices = [pd.read_csv(f"{folder}/prices.csv")["a"].mean() for folder in ("ours", "results")]
    assert prices[1] == pytest.approx(prices[0], rel=1e-3)
    gtepdsl("verify", "results")


@needs_solvers
@pytest.mark.parametrize("solver", ["cbc", "glpk"])
def test_another_solver_tells_an_infeasible_case(gtepdsl, summary, tmp_path, solver):
    resources = dict(gas=plant(1))
    folder = case(tmp_path / "short", {"unserved_energy": False}, demand=[2], resources=resources)
    gtepdsl("solve", folder, "--solver", solver, status=3)
    assert summary()["status"] == "infeasible"


@needs_solvers
def test_an_option_reaches_another_solver(gtepdsl, town):
    done = gtepdsl("solve", town, "--solver", "glpk", "--option", "nonsense=1", status=4)
    assert "Check its options" in done.stderr


def test_all_scenarios_are_solved_and_the_worst_status_is_the_exit(gtepdsl, summary, tmp_path):
    folder = case(tmp_path / "case", demand=[2], resources=dict(gas=plant(1, 5)))
    with (folder / "case.yaml").open("a") as file:
        file.write("scenarios: {../firm: {families: {unserved_energy: false}}, ref: {}}\n")
    gtepdsl("solve", folder, "--all-scenarios", status=3)
    assert summary("results/ref")["objective"] == pytest.approx(1005)
    assert summary("results/_._firm")["status"] == "infeasible"
    assert "1,005" in gtepdsl("compare", "results").stdout


def test_a_run_begins_at_the_plan_of_another(gtepdsl, summary, town):
    gtepdsl("solve", town, "--gap", 1e-5, "--out", "first")
    gtepdsl("solve", town, "--start-from", "first", "--iteration-limit", 1, status=4)
    plans = [pd.read_csv(f"{folder}/capacity.csv")["capacity"] for folder in ("first", "results")]
    assert plans[1].tolist() == pytest.approx(plans[0].tolist())
    gtepdsl("solve", town, "--start-from", "first", "--gap", 1e-5)
    uppers = [step["upper_bound"] for step in summary()["history"] if step["upper_bound"]]
    assert uppers[0] == pytest.approx(summary("first")["objective"], rel=1e-5)


@pytest.mark.parametrize("strategy", ["benders", "monolithic"])
def test_a_fixed_plan_is_run_over_other_periods(gtepdsl, summary, tmp_path, strategy):
    # The second hour alone asks for 10 MW at 100 $. Over both, 10 MWh go unserved at 1000 $.
    gas = dict(investment_cost=100)
    folder = case(
        tmp_path / "case", demand=[20, 10], periods=periods(2, 1), resources=dict(gas=gas)
    )
    gtepdsl("solve", folder, "--periods", 1, "--out", "plan")
    gtepdsl("solve", folder, "--fix-plan", "plan", "--strategy", strategy)
    assert summary()["objective"] == pytest.approx(1000 + 10_000)


def test_help_imports_nothing_heavy():
    heavy = "{'numpy', 'pandas', 'pyomo', 'highspy', 'pydantic', 'pint'}"
    code = f"import sys, gtepdsl.cli; sys.exit(len({heavy} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
