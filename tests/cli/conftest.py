import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from tests.solvers.small import days


@pytest.fixture
def gtepdsl(tmp_path, monkeypatch):
    """Runs a command in this process, in a folder of its own, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done

    return run


@pytest.fixture
def summary(tmp_path):
    return lambda folder="results": json.loads((tmp_path / folder / "summary.json").read_text())


@pytest.fixture
def town(tmp_path):
    return days(tmp_path / "town")


@pytest.fixture
def start(tmp_path):
    """Starts a Python module in a process of its own, which ends with the test."""
    started = []

    def start(*arguments, **options):
        command = [sys.executable, "-m", *map(str, arguments)]
        started.append(subprocess.Popen(command, cwd=tmp_path, text=True, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()
