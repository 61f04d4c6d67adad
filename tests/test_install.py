"""The package works where it is installed, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.optional import require

ROOT = Path(__file__).resolve().parents[1]
NOT_SOURCE = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_solves_the_example(tmp_path, source):
    copy, site, work = tmp_path / "copy", tmp_path / "site", tmp_path / "work"
    for name in ("dsl", "specs", "templates"):
        shutil.copytree(ROOT / name, copy / name, ignore=NOT_SOURCE)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    pip, alone = (sys.executable, "-m", "pip"), ("--no-deps", "--no-build-isolation", "--no-index")
    if source == "wheel":
        run(*pip, "wheel", *alone, "--wheel-dir", tmp_path, copy)
        (package,) = tmp_path.glob("*.whl")
    else:
        require("git")
        git = ("git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.org")
        for step in (["init"], ["add", "."], ["commit", "-m", "test"]):
            run(*git, *step)
        package = f"git+{copy.as_uri()}"
    run(*pip, "install", *alone, "--target", site, package)
    shutil.rmtree(copy)

    work.mkdir()
    away = dict(cwd=work, env={**os.environ, "PYTHONPATH": str(site)})
    homes = "import gtepdsl.specs, gtepdsl.templates as t; print(gtepdsl.specs, t)"
    assert run(sys.executable, "-c", homes, **away).count(str(site)) == 2
    for command in ("solve", "report results", "init case", "docs case --out paper"):
        run(site / "bin" / "gtepdsl", *command.split(), **away)
    assert json.loads((work / "results" / "summary.json").read_text())["status"] == "optimal"
