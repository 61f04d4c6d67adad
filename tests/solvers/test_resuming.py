"""Every kind of run carries on from its checkpoint, and from no other's."""

import shutil
from pathlib import Path

import pytest

import gtepdsl
from gtepdsl.errors import InputError
from gtepdsl.results.verify import verify
from gtepdsl.solvers import sizes

CASES = Path(__file__).parents[1] / "stored/format-1/stopped"
STAGES = {"stages": {2030: {"years": 10}, 2040: {"scale": {"demand": 1.3}}}}
FUTURES = {
    "futures": {"mild": {}, "harsh": {"scale": {"demand": 1.1}}},
    "parameters.risk_weight": 0.5,
}


def load(name="co2", overrides=None):
    return gtepdsl.load(CASES / name / "case", overrides=overrides)


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("integer", {}),
        ("seasonal", {}),
        ("co2", FUTURES),
        ("co2", STAGES),
        ("co2", STAGES | {"foresight": "myopic"}),
    ],
    ids=["integer", "seasonal", "futures", "stages", "myopic"],
)
def test_a_run_resumes_with_its_cuts_and_its_plan(tmp_path, name, overrides):
    case, run = load(name, overrides), dict(out=tmp_path / "out", gap=1e-5, workers=1)
    stopped = case.solve(**run, iteration_limit=6)
    assert stopped.status == "iteration_limit"
    held = case.solve(**run, resume=True, iteration_limit=1)
    assert "Resumed after iteration 6." in held.notes
    assert held.lower_bound >= stopped.lower_bound * (1 - 1e-8)
    assert held.objective <= stopped.objective * (1 + 1e-8)
    result = case.solve(**run, resume=True)
    assert result.status == "optimal"
    least = case.solve(strategy="monolithic", gap=1e-7).objective
    assert result.objective == pytest.approx(least, rel=1e-4)
    assert not verify(result).failures
    assert not (tmp_path / "out.checkpoint").exists()


def test_a_checkpoint_does_not_depend_on_the_scaling(tmp_path, monkeypatch):
    case, out = load(), tmp_path / "out"
    stopped = case.solve(out=out, iteration_limit=6)
    monkeypatch.setattr(sizes, "TYPICAL", 128.0)
    held = case.solve(out=out, resume=True, time_limit=0)
    assert held.lower_bound >= stopped.lower_bound * (1 - 1e-8)
    assert held.objective <= stopped.objective * (1 + 1e-8)


def test_a_record_of_another_model_is_refused(tmp_path):
    load().solve(out=tmp_path / "ours", iteration_limit=2)
    load(overrides={"scale.demand": 1.2}).solve(out=tmp_path / "theirs", iteration_limit=3)
    shutil.copy(tmp_path / "theirs.checkpoint/iteration-00003.npz", tmp_path / "ours.checkpoint")
    with pytest.raises(InputError, match=r"00003\.npz: the file is of another run's inputs"):
        load().solve(out=tmp_path / "ours", resume=True)


def test_a_myopic_checkpoint_is_not_that_of_a_run_with_foresight(tmp_path):
    case, out = load(overrides=STAGES), tmp_path / "out"
    case.solve(out=out, foresight="myopic", iteration_limit=1)
    with pytest.raises(InputError, match="other inputs"):
        case.solve(out=out, resume=True)
