import subprocess
import sys

import pytest
import typer

from gtepdsl.cli.inspect import explain, verify
from gtepdsl.errors import InputError
from tests.results.cases import edit, result_of, small_case


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return small_case(tmp_path_factory.mktemp("small"))


def test_verify_passes_sound_results_and_exits_1_on_edited_ones(case, tmp_path, capsys):
    result_of(case).write(tmp_path / "out")
    verify(tmp_path / "out")
    printed = capsys.readouterr().out
    assert "The plan costs 80,000 USD.\nThe stored duals prove that no plan costs less" in printed
    assert "Worst violation: none.\nVerified" in printed
    edit(tmp_path / "out" / "capacity.csv", "40,0,40", "40,0,30")
    with pytest.raises(typer.Exit) as stopped:
        verify(tmp_path / "out")
    assert stopped.value.exit_code == 1
    # 40 MW of output on 30 MW of capacity: a miss of 10 among terms of 70.
    assert "Worst violation (0.14, relative)" in capsys.readouterr().out


def test_verify_loads_no_solver(case, tmp_path):
    result_of(case).write(tmp_path / "out")
    script = (
        "import sys; from gtepdsl.cli.inspect import verify; verify(sys.argv[1]); "
        "assert not {'highspy', 'pyomo'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "out"], check=True)


def test_verify_refuses_results_with_no_plan(tmp_path):
    case = small_case(tmp_path, spec="variables:\n  x: {min: 2, max: 1, unit: ''}")
    result_of(case).write(tmp_path / "out")
    with pytest.raises(InputError, match="no plan: the run's status is infeasible"):
        verify(tmp_path / "out")


def test_explain_shows_the_source_the_count_and_a_row(case, capsys):
    explain(case, "balance", at=["north", "3"])
    text = capsys.readouterr().out
    assert text.startswith("dispatch.yaml:")
    assert "    holds: supply[z,t] == demand[z,t]\n" in text
    assert "output_limit" not in text
    assert "sum(unserved[s,z,t] for s in segment)" in " ".join(text.split())
    assert "4 rows. The row for zone north, hour 3" in text
    assert text.endswith(
        "+ output[old, 3]\n  + output[new, 3]\n  + unserved[all, north, 3]\n  == 80\n"
    )


def test_explain_follows_overrides_and_shows_a_yearly_row(case, capsys):
    overrides = ["families.co2_cap=true", "parameters.co2_rate=0.5", "parameters.co2_penalty=9"]
    explain(case, "co2_cap", overrides=overrides)
    text = capsys.readouterr().out
    assert "1 row. " in text
    assert (
        "+ 10 * output[old, 4]\n  - co2_excess[winter]\n  - co2_excess[summer]\n  <= 1400" in text
    )


@pytest.mark.parametrize(("name", "words"), [("min_up", "No rows"), ("output", "Power generated")])
def test_explain_shows_the_source_of_what_has_no_rows(case, capsys, name, words):
    explain(case, name)
    assert words in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "at", "message"),
    [
        ("balanse", [], "Did you mean 'balance'"),
        ("A4", [], "Give the name: balance"),
        ("co2_cap", [], "--set families.co2_cap=true"),
        ("balance", ["nort"], "no zone 'nort'. Did you mean 'north'"),
        ("balance", ["north", "1", "2"], "indices of 'balance' are: zone, hour"),
        ("build_limit", ["new"], "has no row for resource new"),
    ],
)
def test_explain_says_how_to_mend_a_wrong_request(case, name, at, message):
    with pytest.raises(InputError, match=message):
        explain(case, name, at)
