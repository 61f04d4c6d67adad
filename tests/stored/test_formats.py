"""What a release has stored opens in every later one. The samples are never rewritten."""

import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import gtepdsl
from gtepdsl.cli import app

# 3 MW of gas make 3 MWh in each hour, at 20 $ of levy. 17 MW of oil make the other 24, at 50 $.
# Moving all the gas to the peak would take 3 MW more gas at 7 $, for 3 MW less oil at 3 $.
LEAST_COST = 3 * 7 + 6 * 20 + 17 * 3 + 24 * 50


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda path: path.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


def test_stored_results_are_read_verified_and_reported(stored):
    result = gtepdsl.read_result(stored / "results")
    assert sum(result.costs.values()) == pytest.approx(result.objective)
    assert list(result.tables["capacity"].index) == ["gas", "oil"]
    for command in ("verify", "report"):
        assert CliRunner().invoke(app, [command, str(stored / "results")]).exit_code == 0


def test_a_stored_case_resumes_from_its_stored_checkpoint(stored):
    result = gtepdsl.load(stored / "case").solve(out=stored / "results", resume=True, gap=1e-8)
    assert result.notes[0] == "Resumed after iteration 3."
    assert result.objective == pytest.approx(LEAST_COST)
    assert result.lower_bound == pytest.approx(LEAST_COST)
