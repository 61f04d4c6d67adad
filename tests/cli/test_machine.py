"""Machines with little memory, or whose output is not UTF-8."""

import pytest
from typer.testing import CliRunner

from gtepdsl import InputError, api, load
from gtepdsl.cli import app
from gtepdsl.runs import memory


@pytest.mark.parametrize(
    "command", ["solve --strategy monolithic", "solve --solver appsi_highs", "build --mps"]
)
def test_a_model_that_cannot_fit_is_refused(gtepdsl, town, tmp_path, monkeypatch, command):
    monkeypatch.setattr(memory, "memory_limit", lambda: 10**5)
    message = gtepdsl(*command.split(), town, status=2).stderr
    assert "GB of memory" in message
    assert "--strategy benders" in message
    assert [entry.name for entry in tmp_path.iterdir()] == ["town"]


def test_the_rows_are_counted_without_building_them(town):
    case = load(town, periods=1)
    rows = memory.count_rows(case._loaded.formulation, case._loaded.dataset)
    assert rows == case.pyomo_model().nconstraints()


@pytest.mark.parametrize(
    ("groups", "limits"),
    [
        ("0::/jobs/7\n", {"jobs/7/memory.max": "max", "jobs/memory.max": "12345"}),
        ("5:cpu:/\n4:memory:/docker/a\n", {"memory/memory.limit_in_bytes": "12345\n"}),
    ],
)
def test_the_limit_of_a_container_or_batch_job_counts(tmp_path, monkeypatch, groups, limits):
    for name, text in {"groups": groups, **limits}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "PROCESS_GROUPS", tmp_path / "groups")
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    assert memory.memory_limit() == 12345


def test_running_out_of_memory_is_a_clear_error(gtepdsl, town, monkeypatch):
    monkeypatch.setattr(api, "load_case", lambda *arguments: bytearray(2**62))
    with pytest.raises(InputError, match="not enough memory"):
        load(town)
    monkeypatch.setattr("gtepdsl.results.result.read_result", api.load_case)
    assert "not enough memory" in gtepdsl("verify", "results", status=2).stderr


def test_output_in_a_code_page_shows_any_name(town, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with (town / "case.yaml").open("a", encoding="utf-8") as file:
        file.write("title: CO₂ in 東京\n")
    for command in (
        ["check", town],
        ["solve", town, "--periods", 1, "--out", "東"],
        ["report", "東"],
        ["docs", town, "--out", "京"],
    ):
        done = CliRunner(charset="cp1252").invoke(app, list(map(str, command)))
        assert done.exit_code == 0, done.exception
        assert "\\u" in done.stdout
