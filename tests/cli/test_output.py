"""One run to a folder, and a finished solve always lands somewhere."""

import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from gtepdsl import InputError, load, read_result
from gtepdsl.runs import output
from gtepdsl.runs.output import LandingWarning, checkpoint_folder, claim, land
from tests.solvers.small import days

HOLD = """
import sys, pathlib
from gtepdsl.files import lock_folder
with lock_folder(pathlib.Path("results")):
    print(flush=True)
    sys.stdin.read()
"""


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return load(days(tmp_path_factory.mktemp("town"))).solve(strategy="monolithic")


@pytest.fixture
def out(tmp_path, result, monkeypatch):
    """Earlier results, in a folder of their own, with every refuge inside the test's folder."""
    for name in ("work", "home", "temp"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    result.write(tmp_path / "project/results")
    return tmp_path / "project/results"


def names_in(folder):
    return sorted(entry.name for entry in Path(folder).iterdir())


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def refuse_writes(monkeypatch, refused):
    write = output.write_files

    def write_files(result, folder):
        write(result, folder)
        if refused(folder):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(output, "write_files", write_files)


def test_a_second_run_is_refused_until_the_first_is_killed(gtepdsl, town, result):
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", HOLD], **pipes) as first:
        first.stdout.readline()
        assert "Another run is writing to results" in gtepdsl("solve", town, status=2).stderr
        with pytest.raises(InputError, match="Another run"):
            result.write(town / "../results")
        first.kill()
    Path(".results.new-0123abcd").mkdir()  # what it was writing
    gtepdsl("solve", town, "--strategy", "monolithic")
    assert names_in(".") == ["results", "town"]


def test_the_folder_is_held_until_the_run_ends(town, tmp_path):
    refusals = []

    def intrude(iteration):
        with pytest.raises(InputError, match="Another run") as refusal:
            load(town).solve(out=tmp_path / "results")
        refusals.append(refusal)

    load(town).solve(out=tmp_path / "results", progress=intrude, iteration_limit=2)
    assert refusals


def test_a_run_that_fails_leaves_no_folder(tmp_path):
    with pytest.raises(KeyboardInterrupt), claim(tmp_path / "a/b/results"):
        raise KeyboardInterrupt
    assert names_in(tmp_path) == []


@pytest.mark.parametrize(
    "litter", ["~$capacity.csv", ".~lock.capacity.csv#", "._capacity.csv", "costs/._fixed.csv"]
)
def test_litter_is_no_obstacle(result, out, litter, recwarn):
    (out / litter).touch()
    with claim(out):
        assert land(result, out).folder == out
    assert not recwarn
    assert names_in(out.parent) == ["results"]


def test_a_file_that_appears_stays_beside_the_results(result, out):
    with claim(out), pytest.warns(LandingWarning, match="notes.txt"):
        (out / "notes.txt").write_text("mine")
        (out / "report.html").write_text("of the earlier run")
        assert land(result, out).folder == out
    assert (out / "notes.txt").read_text() == "mine"
    assert not (out / "report.html").exists()
    assert read_result(out).objective == result.objective
    assert names_in(out.parent) == ["results"]


@pytest.mark.parametrize("stray", ["costs/mine.csv", "summary.json"])
def test_a_file_in_the_way_sends_the_results_next_door(result, out, stray):
    (out / stray).write_text("mine")
    (out.parent / "results-2").mkdir()
    before = contents(out)
    with pytest.warns(LandingWarning, match="would be lost.*results-3 instead"):
        landed = land(result, out)
    assert contents(out) == before
    assert read_result(landed.folder).objective == result.objective


def test_a_table_held_open_sends_the_results_next_door(gtepdsl, town, out, monkeypatch):
    def held_open(source, destination):
        raise PermissionError(errno.EACCES, "The file is being used by another process")

    before = contents(out)
    monkeypatch.setattr(Path, "rename", held_open)
    done = gtepdsl("solve", town, "--out", out, "--strategy", "monolithic")
    assert f"Results are in {out}-2." in done.stdout
    assert contents(out) == before
    assert names_in(out.parent) == ["results", "results-2"]
    gtepdsl("verify", f"{out}-2")


def test_a_full_disk_sends_the_results_to_another(result, out, tmp_path, monkeypatch):
    refuse_writes(monkeypatch, lambda folder: folder.parent.name != "temp")
    before = contents(out.parent)
    with pytest.warns(LandingWarning, match="No space left"):
        landed = land(result, out)
    assert landed.folder == tmp_path / "temp/results-2"
    assert str(landed.folder) in landed.notes[-1]
    assert contents(out.parent) == before
    assert names_in(tmp_path / "work") == names_in(tmp_path / "home") == []


def test_with_no_room_anywhere_the_checkpoint_is_kept(gtepdsl, town, out, monkeypatch):
    with monkeypatch.context() as full:
        refuse_writes(full, lambda folder: True)
        done = gtepdsl("solve", town, "--out", out, "--gap", 0.05, status=2)
    assert "again with --resume" in done.stderr
    gtepdsl("solve", town, "--out", out, "--gap", 0.05, "--resume")


def test_a_read_only_parent_is_left_alone(gtepdsl, town, out, monkeypatch):
    # Root may write anywhere, so the answer is faked, and any write shows in the time of change.
    access = os.access
    monkeypatch.setattr(os, "access", lambda path, mode: path != out.parent and access(path, mode))
    os.utime(out.parent, (0, 0))
    gtepdsl("solve", town, "--out", out, "--iteration-limit", 2, status=4)
    assert checkpoint_folder(out).parent == out
    gtepdsl("solve", town, "--out", out, "--gap", 0.05, "--resume")
    assert not [name for name in names_in(out) if name.startswith(".")]
    assert out.parent.stat().st_mtime == 0
