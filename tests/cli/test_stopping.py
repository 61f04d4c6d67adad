"""However a run ends, nothing is lost."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from gtepdsl import load
from gtepdsl.errors import InputError
from gtepdsl.solvers.benders import checkpoint
from gtepdsl.solvers.clock import Clock
from tests.solvers.small import days


@pytest.fixture(scope="module")
def least(tmp_path_factory):
    return load(days(tmp_path_factory.mktemp("town"))).solve(strategy="monolithic").objective


def at_iteration(action, wanted):
    """A callback that acts once, at the first iteration that is wanted."""
    done = []

    def progress(iteration):
        if wanted(iteration) and not done:
            done.append(action())

    return progress


@pytest.mark.parametrize("phase", ["coarse", "full"])
@pytest.mark.parametrize("integer", [False, True])
def test_ctrl_c_writes_the_best_plan_with_its_gap(gtepdsl, town, least, phase, integer):
    ctrl_c = at_iteration(
        lambda: os.kill(os.getpid(), signal.SIGINT),
        lambda step: step.phase == phase and step.number > 4,
    )
    result = load(town).solve(out="results", progress=ctrl_c, gap=1e-6, integer=integer)
    assert result.status == "interrupted"
    assert result.lower_bound < least < result.objective
    assert result.gap == pytest.approx(result.objective / result.lower_bound - 1)
    gtepdsl("verify", "results")


def test_the_time_limit_writes_the_best_plan(gtepdsl, town, least, monkeypatch):
    def run_out():
        monkeypatch.setattr(Clock, "elapsed", 1e6)

    late = at_iteration(run_out, lambda step: step.upper_bound)
    result = load(town).solve(out="results", progress=late, time_limit=1e5, gap=1e-6)
    assert result.status == "time_limit"
    assert result.lower_bound < least < result.objective
    gtepdsl("verify", "results")


@pytest.mark.parametrize("strategy", ["benders", "monolithic"])
def test_a_run_stopped_before_any_plan_says_so_and_writes_no_tables(
    gtepdsl, summary, town, strategy
):
    done = gtepdsl("solve", town, "--time-limit", 0, "--strategy", strategy, status=4)
    assert (summary()["status"], summary()["objective"]) == ("time_limit", None)
    assert "no plan" in done.stdout.lower()
    assert [file.name for file in Path("results").iterdir()] == ["summary.json"]


def test_after_a_kill_the_run_carries_on(gtepdsl, summary, start, town, least):
    process = start("gtepdsl", "solve", town, "--gap", 1e-7, stderr=subprocess.PIPE)
    seen = next(int(line.split()[0]) for line in process.stderr if " full " in line)
    process.kill()
    assert process.wait() == -signal.SIGKILL
    assert not Path("results").exists()
    done = gtepdsl("solve", town, "--gap", 1e-7, "--resume")
    assert int(done.stderr.splitlines()[1].split()[0]) > seen
    assert summary()["objective"] == pytest.approx(least, rel=1e-7)
    assert summary()["shadow_prices"]["co2_cap"] > 0
    assert not Path("results.checkpoint").exists()


def test_a_resumed_run_keeps_its_plan_even_with_no_time(gtepdsl, summary, town):
    gtepdsl("solve", town, "--iteration-limit", 9, status=4)
    before = summary()
    gtepdsl("solve", town, "--resume", "--time-limit", 0, status=4)
    assert summary()["objective"] <= before["objective"] * (1 + 1e-9)
    assert summary()["lower_bound"] >= before["lower_bound"] * (1 - 1e-14)  # it is summed anew


@pytest.mark.parametrize("change", [["--set", "parameters.co2_rate=0.11"], ["--integer"]])
def test_a_checkpoint_of_other_inputs_is_refused_and_kept(gtepdsl, town, change):
    gtepdsl("solve", town, "--iteration-limit", 3, status=4)
    assert "other inputs" in gtepdsl("solve", town, "--resume", *change, status=2).stderr
    gtepdsl("solve", town, "--resume")


def test_a_damaged_pickled_or_newer_checkpoint_is_refused(gtepdsl, town):
    gtepdsl("solve", town, "--iteration-limit", 3, status=4)
    last = Path("results.checkpoint/iteration-00003.npz")
    for damage in (
        lambda: last.write_bytes(last.read_bytes()[:200]),
        lambda: np.savez(last, number=np.array([{}], dtype=object)),
        lambda: np.savez(last, number=3),
    ):
        damage()
        assert (
            "00003.npz: the file is damaged" in gtepdsl("solve", town, "--resume", status=2).stderr
        )
    header = Path("results.checkpoint/checkpoint.json")
    header.write_text(json.dumps(json.loads(header.read_text()) | {"format": 3}))
    assert "newer gtepdsl" in gtepdsl("solve", town, "--resume", status=2).stderr


def test_a_users_folder_is_not_taken_for_a_checkpoint(gtepdsl, town):
    shutil.copytree(town, "results.checkpoint")
    assert "holds other files" in gtepdsl("solve", town, status=2).stderr
    assert Path("results.checkpoint/case.yaml").exists()


def test_a_full_disk_ends_the_checkpoints_but_not_the_run(gtepdsl, summary, town, monkeypatch):
    def full(path, content):
        raise InputError("No space left on device.")

    monkeypatch.setattr(checkpoint, "write_file", full)
    gtepdsl("solve", town)
    assert "Checkpoints stopped at iteration 1" in summary()["notes"][0]
