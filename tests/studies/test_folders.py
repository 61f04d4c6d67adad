"""The commands, their folders and their pages, and how a study is stopped and resumed."""

import json
import os
import signal

import pandas as pd
import pytest
from typer.testing import CliRunner

import gtepdsl
from gtepdsl.cli import app
from tests.solvers.small import case
from tests.specs.worked import periods, plant
from tests.studies.whole import Whole, assert_ends, island, two_plants


class KilledError(BaseException):
    """Leaves the folder as a kill would: nothing is written on the way out."""


def command(*words, status=0):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def stopping_at(plan, number, stop):
    def progress(name, iteration):
        if (name, iteration.number) == (plan, number):
            stop()

    return progress


def kill():
    raise KilledError


def ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)


def test_explore_writes_ranges_plans_and_a_page_in_which_names_stay_text(tmp_path):
    folder, out, name = two_plants(tmp_path / "case"), tmp_path / "out", "=<b>a/b"
    table = folder / "resources.csv"
    table.write_text(table.read_text().replace("dear", name))
    done = command("explore", folder, "--slack", "5%", "--out", out, "--set", "currency=EUR")
    assert "10,000 EUR" in done.stdout
    assert done.stderr.splitlines()[1].startswith("best")
    ranges = pd.read_csv(out / "ranges.csv")
    assert ranges["name"].tolist() == ["cheap", f"'{name}"]
    assert "stage" not in ranges
    assert_ends(next(ranges.itertuples()), 50, 105)
    for plan in pd.read_csv(out / "plans.csv").itertuples():
        assert gtepdsl.read_result(out / plan.plan).objective == pytest.approx(plan.cost)
    assert name not in (out / "report.html").read_text()
    assert not list(out.glob("*.checkpoint"))


def test_an_exploration_that_was_killed_carries_on_from_its_cuts(tmp_path):
    loaded, asked = gtepdsl.load(island(tmp_path / "case")), dict(only="gas", out=tmp_path / "out")
    with pytest.raises(KilledError):
        loaded.explore(**asked, progress=stopping_at("most-gas", 2, kill))
    with pytest.raises(gtepdsl.InputError, match="other inputs"):
        loaded.explore(**asked, slack=0.1, resume=True)
    seen = {}
    found = loaded.explore(**asked, resume=True, progress=lambda n, x: seen.setdefault(n, x.number))
    assert (found.status, list(seen), seen["most-gas"]) == ("optimal", ["best", "most-gas"], 3)
    whole = Whole(loaded)
    assert_ends(next(found.ranges.itertuples()), *whole.ends(whole.capacity("gas"), 0.05))


def test_ctrl_c_leaves_what_is_proven_so_far(tmp_path):
    loaded, out = gtepdsl.load(two_plants(tmp_path / "case")), tmp_path / "out"
    found = loaded.explore(out=out, progress=stopping_at("least-cheap", 1, ctrl_c))
    assert found.status == "interrupted"
    cheap = next(pd.read_csv(out / "ranges.csv").itertuples())
    assert (cheap.least_bound, cheap.most_bound) == (pytest.approx(50), float("inf"))
    assert loaded.explore(out=out, resume=True).status == "optimal"


@pytest.mark.parametrize("stop", [kill, ctrl_c])
def test_a_sweep_carries_on_with_the_value_at_which_it_was_stopped(tmp_path, stop):
    loaded, out = gtepdsl.load(island(tmp_path / "case"), periods=2), tmp_path / "out"
    asked, seen = ("parameters.co2_rate", [0.2, 0.05, 0.04]), {}
    try:
        stopped = loaded.sweep(*asked, out=out, progress=stopping_at("co2_rate=0.05", 2, stop))
        assert (stopped.status, len(stopped.table)) == ("interrupted", 2)
    except KilledError:
        assert stop is kill
    found = loaded.sweep(
        *asked, out=out, resume=True, progress=lambda n, x: seen.setdefault(n, x.number)
    )
    assert list(seen) == ["co2_rate=0.05", "co2_rate=0.04"]
    assert seen["co2_rate=0.05"] > 2
    best = Whole(loaded.override({"parameters.co2_rate": 0.05})).best
    assert found.results["0.05"].objective == pytest.approx(best, rel=1e-3)


def test_a_resumed_sweep_solves_what_is_new_or_has_other_data(tmp_path):
    folder, out = two_plants(tmp_path / "case"), tmp_path / "out"
    gtepdsl.load(folder).sweep("scale.demand", [1, 2], out=out)
    table = folder / "resources.csv"
    table.write_text(table.read_text().replace("110", "90"))
    found = gtepdsl.load(folder).sweep("scale.demand", [1, 3], out=out, resume=True)
    assert found.table["objective"].tolist() == pytest.approx([9000, 27_000])


def test_a_new_study_replaces_an_old_one_but_no_file_of_the_user(tmp_path):
    folder, out = two_plants(tmp_path / "case"), tmp_path / "out"
    sweep = ("sweep", folder, "--over", "scale.demand=1,2", "--out", out)
    command(*sweep)
    assert pd.read_csv(out / "sweep.csv")["objective"].tolist() == pytest.approx([10_000, 20_000])
    for mine in (out / "notes.txt", out / "demand=2" / "notes.txt"):
        mine.write_text("mine")
        assert "would be lost" in command(*sweep, status=2).stderr
        assert (out / "demand=1" / "summary.json").exists()
        mine.unlink()
    command("explore", folder, "--only", "dear", "--out", out)
    assert not (out / "demand=1").exists()
    record = json.loads((out / "study.json").read_text())
    (out / "study.json").write_text(json.dumps(record | {"folders": ["../case"]}))
    assert "is damaged" in command(*sweep, status=2).stderr


def test_an_infeasible_case_is_diagnosed(tmp_path):
    tables = dict(segments={"lost": dict(max_unserved_share=0, unserved_cost=1)})
    tables |= dict(demand=[100, 50], periods=periods(2, 1), resources=dict(old=plant(10)))
    done = command(
        "explore", case(tmp_path / "case", **tables), "--out", tmp_path / "out", status=3
    )
    assert "balance" in done.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["explore", "--slack", "5"], "write 5%"),
        (["explore", "--slack", "much"], "give a share"),
        (["explore", "--resume"], "no study to resume"),
        (["sweep", "--over", "0.1,0.2"], "write KEY=A,B"),
        (["sweep", "--over", "demand=1,2"], "--over demand=1: unknown key"),
    ],
)
def test_bad_flags_are_explained(tmp_path, words, message):
    done = command(*words, two_plants(tmp_path / "case"), "--out", tmp_path / "out", status=2)
    assert message in done.stderr
