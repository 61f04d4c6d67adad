import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.errors import InputError
from gtepdsl.report.compare import read_runs
from tests.report.browser import ask

RPS = {"families": {"rps": True}, "parameters": {"rps_share": 0.5, "rps_penalty": 28.23}}


def compare(*arguments):
    return CliRunner().invoke(app, ["compare", *map(str, arguments)], catch_exceptions=False)


def test_a_folder_of_scenarios_is_compared_on_screen_and_as_a_report(solved, tmp_path):
    solved("study/[base]")
    solved("study/Broken", families={"unserved_energy": False})
    solved("study/rps & co", **RPS)
    done = compare(tmp_path / "study", "--out", tmp_path / "study.html")

    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert "[base] Broken rps & co" in lines
    assert "Status Solved Infeasible Solved" in lines
    # The standard is missed by 100 MWh, which adds a tenth to the cost.
    assert "Yearly cost thousand $ 28.23 31.05" in lines
    assert "Cost against [base] % +10.00" in lines
    assert "Price of RPS $/MWh 28.23" in lines
    assert "Wind MWh 500.0 500.0" in lines

    drawn, seen = ask(
        tmp_path / "study.html",
        """
        const penalties = traces("cost", "x").Penalties;
        return [penalties, texts("#chart-cost .ytick"), rows("capacity-table")];
        """,
    )
    assert drawn.keys() == {"cost", "capacity", "generation", "price-duration"}
    assert all(drawn.values())
    assert seen == [
        [0, 2.823],
        ["[base]", "rps & co"],
        [["Gas, combined cycle", "MW", "50.00", "", "50.00"], ["Wind", "MW", "40.00", "", "40.00"]],
    ]


def test_runs_that_all_failed_can_be_compared(solved, tmp_path):
    folder = solved(families={"unserved_energy": False})
    done = compare(folder, folder, "--out", tmp_path / "both.html")
    assert "results_2" in done.stdout
    assert "there is no plan" in (tmp_path / "both.html").read_text("utf-8")


def test_folders_of_one_name_are_told_apart_by_their_parents(solved):
    assert list(read_runs([solved("a/out"), solved("b/out")])) == ["a/out", "b/out"]


def test_one_run_is_refused_and_each_folder_without_results_is_named(solved, tmp_path):
    with pytest.raises(InputError, match="nothing to compare"):
        read_runs([solved()])
    with pytest.raises(InputError, match=r"(?s)first has no summary.*second has no summary"):
        read_runs([tmp_path / "first", tmp_path / "second"])


def test_a_users_own_comparison_is_not_overwritten(solved, tmp_path, monkeypatch):
    folder = solved()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "comparison.html").write_text("mine")
    assert compare(folder, folder).exit_code == 2
    assert (tmp_path / "comparison.html").read_text() == "mine"
