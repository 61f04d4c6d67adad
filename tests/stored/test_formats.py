"""What a release has stored opens in every later one. The samples are never rewritten."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import gtepdsl
from gtepdsl.cli import app
from gtepdsl.errors import InputError

# 3 MW of gas make 3 MWh in each hour, at 20 $ of levy. 17 MW of oil make the other 24, at 50 $.
# Moving all the gas to the peak would take 3 MW more gas at 7 $, for 3 MW less oil at 3 $.
LEAST_COST = 3 * 7 + 6 * 20 + 17 * 3 + 24 * 50
# Of the cases in format-1/stopped, as that release solved them whole.
RELEASED_COSTS = dict(co2=250_426_677.07, integer=250_733_219.02, seasonal=183_558_535.34)


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda path: path.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


def test_stored_results_are_read_verified_and_reported(tmp_path):
    stored = shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "stored")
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


def stopped(tmp_path, name):
    """A case with the checkpoint of a run that its release stopped early."""
    folder = shutil.copytree(Path(__file__).parent / "format-1/stopped" / name, tmp_path / name)
    return gtepdsl.load(folder / "case"), dict(out=folder / "results", resume=True, workers=1)


@pytest.mark.parametrize("name", ["co2", "integer", "seasonal"])
def test_a_checkpoint_of_format_1_is_migrated_with_its_cuts(tmp_path, name):
    case, resumed = stopped(tmp_path, name)
    records = sorted((tmp_path / name / "results.checkpoint").glob("*.npz"))
    relaxed = [record for record in map(np.load, records) if record["phase"] != "integer"]
    bound = relaxed[-1]["bounds"][0]
    first = case.solve(**resumed, iteration_limit=1, gap=1e-7)
    assert first.notes[0] == f"Resumed after iteration {len(records)}."
    assert first.lower_bound >= bound * (1 - 1e-5)
    assert '"format": 2' in (tmp_path / name / "results.checkpoint/checkpoint.json").read_text()
    result = case.solve(**resumed, gap=1e-7)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(RELEASED_COSTS[name], rel=1e-6)


def test_the_checkpoint_of_a_corrected_family_gives_its_plan_as_a_start(tmp_path):
    case, resumed = stopped(tmp_path, "corrected")
    last = np.load(tmp_path / "corrected/results.checkpoint/iteration-00005.npz")
    cost = last["bounds"][1]
    first = case.solve(**resumed, iteration_limit=1)
    assert "corrected" in first.notes[0]
    assert "taken as a start" in first.notes[0]
    assert cost * (1 - 1e-6) < first.objective < 1.2 * cost
    least = case.solve(strategy="monolithic").objective
    assert case.solve(**resumed, gap=1e-7).objective == pytest.approx(least)


@pytest.mark.parametrize(
    "change",
    [
        {"scale.demand": 1.02},
        {"scale.investment_cost": 0.98},
        {"parameters.co2_rate": 0.11},
        {"families.co2_cap": False},
        {"futures": {"mild": {}, "harsh": {}}},
    ],
    ids=str,
)
def test_a_checkpoint_of_format_1_is_refused_for_other_inputs_and_kept(tmp_path, change):
    case, resumed = stopped(tmp_path, "co2")
    with pytest.raises(InputError, match="other inputs"):
        case.override(change).solve(**resumed)
    assert '"format": 1' in (tmp_path / "co2/results.checkpoint/checkpoint.json").read_text()
