import csv
import sys

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import gtepdsl
from gtepdsl.cli import app
from gtepdsl.importers.pypsa.convert import import_network
from gtepdsl.importers.pypsa.snapshots import period_length

WHOLE = "monolithic"


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def cost(folder, strategy=WHOLE, gap=1e-7):
    result = gtepdsl.load(folder).solve(strategy=strategy, gap=gap)
    assert result.status == "optimal"
    return result.objective


@pytest.mark.parametrize(
    "name",
    [
        "ac-dc-meshed.nc",
        "biomass-synthetic-fuels-carbon-management.nc",
        "modular-committable.nc",
        "multi-investment-optimisation.nc",
        "storage-hvdc-csv",
    ],
)
def test_a_real_network_costs_what_pypsa_found(pypsa, shared, tmp_path, name):
    with (shared / "pypsa" / "reference.csv").open(encoding="utf-8") as file:
        (expected,) = (float(row["cost"]) for row in csv.DictReader(file) if row["network"] == name)
    import_network(shared / "pypsa" / name, tmp_path / "case", period_steps=None)
    assert cost(tmp_path / "case") == pytest.approx(expected, rel=1e-6)


def test_a_store_and_a_ramp_are_carried_across_periods_that_do_not_divide_the_year(pypsa, imported):
    """The sun's 6 MWh wait for the last snapshot, and coal can reach 3.5 MW there at no waste."""
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030", periods=7, freq="h"))
    n.add("Bus", "town")
    n.add("Load", "homes", bus="town", p_set=[0, 0, 0, 0, 0, 0, 30])
    n.add("Generator", "sun", bus="town", p_nom=6, p_max_pu=[1, 0, 0, 0, 0, 0, 0])
    coal = dict(p_nom=10, marginal_cost=1, ramp_limit_up=0.05, p_init=0)
    n.add("Generator", "coal", bus="town", **coal)
    n.add("Generator", "gas", bus="town", p_nom=30, marginal_cost=10)
    n.add("Store", "cavern", bus="town", e_nom_extendable=True, capital_cost=2)
    folder = imported(n, period_steps=2)
    assert (folder / "periods.csv").read_text().split()[1:] == ["1,2,2", "2,2,2", "3,3,3"]
    # Coal makes 0.5, 1, ... 3.5 MW, which is 14 MWh. All but the last is stored, with the sun's.
    expected = 14 * 1 + (6 + 10.5) * 2 + (30 - 6 - 14) * 10
    assert [cost(folder), cost(folder, "benders")] == pytest.approx([expected] * 2, rel=1e-6)


def test_any_name_survives(town, imported, pypsa, tmp_path):
    names = [
        "hour",
        "# 1",
        "total",
        "=A1",
        "a,b;c",
        'a "b"',
        "x y",
        "X_Y",
        " x y",
        "a\nb",
        "01",
        "1",
    ]
    names += ["-", "NA", "Ærø", "stage", "gas ", "'", "converter"]
    for at, name in enumerate(names):
        town.add("Bus", name, carrier=name)
        town.add("Load", name, bus=name, p_set=[at, 0, 1])
        town.add("Generator", name, bus=name, carrier=name, p_nom=50, marginal_cost=[at, 1, 2])
        town.add("Link", name, bus0=name, bus1="town")
    case = gtepdsl.load(imported(town))
    result = case.solve(out=tmp_path / "results")
    assert result.objective == pytest.approx(60 + sum(at * at + 2 for at in range(len(names))))
    assert run("export", "pypsa", tmp_path / "results", tmp_path / "out.nc").exit_code == 0
    first = pypsa.Network(tmp_path / "out.nc").generators_t.p.iloc[0]
    assert first[names].tolist() == pytest.approx(range(len(names)))


def test_a_constraint_of_an_unknown_type_is_left_out_aloud(town, tmp_path):
    town.add("GlobalConstraint", "sky", type="co2_atmosphere", sense="<=", constant=0)
    town.export_to_netcdf(tmp_path / "town.nc")
    said = run("import", "pypsa", tmp_path / "town.nc", tmp_path / "case").stderr
    notes = (tmp_path / "case" / "import_notes.md").read_text(encoding="utf-8")
    for text in (said, notes):
        assert "GlobalConstraint 'sky': n.optimize() does not know the type" in text
        assert "constraints added in Python" in text


def test_all_faults_are_told_at_once(town, refused):
    town.add("Generator", "hole", bus="town", p_nom=1, p_max_pu=[1, np.nan, 1])
    town.add("Store", "debt", bus="town", e_nom=-1)
    errors = refused(town)
    assert "Generator 'hole': p_max_pu is NaN" in errors
    assert "Store 'debt': e_nom is negative" in errors


def test_a_bus_that_does_not_exist_is_refused(town, refused):
    town.add("Generator", "lost", bus="nowhere", p_nom=1)
    assert "PyPSA cannot optimise this network" in refused(town)


def test_a_value_may_differ_by_both_period_and_scenario(town, imported):
    town.investment_periods = [2030, 2040]
    town.set_scenarios({"low": 0.5, "high": 0.5})
    town.loads_t.p_set.loc[(2040, 0), ("high", "homes")] = 4
    assert cost(imported(town)) == pytest.approx(60 + 0.5 * 60 + 0.5 * 90)


@pytest.mark.parametrize("content", [None, b"", b"no network", "folder"])
def test_what_is_no_network_is_refused(pypsa, tmp_path, content):
    source = tmp_path / "source.nc"
    if content == "folder":
        source.mkdir()
    elif content is not None:
        source.write_bytes(content)
    done = run("import", "pypsa", source, tmp_path / "case")
    assert (done.exit_code, (tmp_path / "case").exists()) == (2, False)
    assert "export_to_netcdf" in done.stderr


@pytest.mark.parametrize(
    ("header", "status", "said"),
    [
        ("P Nom", 0, "Generator column 'P Nom': PyPSA ignores it. Is it p_nom?"),
        ("p_nom ", 2, "Look for stray spaces in its headers"),
    ],
)
def test_a_header_that_was_retyped_is_pointed_out(town, tmp_path, header, status, said):
    town.export_to_csv_folder(tmp_path / "town")
    file = tmp_path / "town" / "generators.csv"
    file.write_text(file.read_text().replace("p_nom", header))
    done = run("import", "pypsa", tmp_path / "town", tmp_path / "case")
    assert (done.exit_code, said in done.stderr) == (status, True)


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("loads-p_set.csv", ",Homes\n0,1\n1,2\n2,3\n", "loads-p_set column 'Homes': no Load has"),
        ("loads-p_set.csv", "homes,\n1,0\n2,1\n3,2\n", "loads-p_set column 'Unnamed: 1': no Load"),
        ("loads-p_set.csv", ";homes\n0;1\n1;2\n2;3\n", "loads-p_set.csv:1: PyPSA needs commas"),
        ("generators.csv", "name\tbus\ngas\ttown\n", "generators.csv:1: PyPSA needs commas"),
        ("generators.csv", "p_nom,bus,name\n5,town,gas\n", "takes the first column for the names"),
    ],
)
def test_an_edit_that_pypsa_would_pass_over_is_named(town, tmp_path, file, text, said):
    town.export_to_csv_folder(tmp_path / "town")
    (tmp_path / "town" / file).write_text(text)
    assert said in run("import", "pypsa", tmp_path / "town", tmp_path / "case").stderr


def test_a_small_network_is_solved_whole_unless_benders_is_steered(town, imported):
    case = gtepdsl.load(imported(town, period_steps=1))
    assert case.solve().strategy == WHOLE
    assert case.solve(iteration_limit=50).strategy == "benders"


@pytest.mark.parametrize(("period_steps", "strategy"), [(4000, WHOLE), (1000, "benders")])
def test_a_long_network_is_solved_whole_only_in_few_periods(town, imported, period_steps, strategy):
    town.set_snapshots(range(12_000))
    town.loads_t.p_set["homes"] = 2.0
    town.generators.loc["gas", ["p_nom_extendable", "capital_cost"]] = True, 50.0
    result = gtepdsl.load(imported(town, period_steps)).solve()
    assert result.strategy == strategy
    assert result.objective == pytest.approx(2 * 50 + 12_000 * 2 * 10, rel=1e-3)


@pytest.mark.parametrize(
    ("count", "hours", "steps"),
    [
        (8760, 1, 168),
        (35040, 0.25, 672),
        (2920, 3, 168),
        (1460, 3, 112),
        (112, 3, 56),
        (60, 24, 24),
    ],
)
def test_weeks_of_few_snapshots_are_joined_while_many_periods_remain(count, hours, steps):
    assert period_length(count, hours) == steps


def test_without_pypsa_the_error_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)
    done = run("import", "pypsa", tmp_path / "source.nc", tmp_path / "case")
    assert done.exit_code == 2
    assert "pip install 'gtepdsl[pypsa]'" in done.stderr


def test_reduce_refuses_futures_with_a_folder_for_each_stage(town, imported, tmp_path):
    town.investment_periods = [2030, 2040]
    town.set_scenarios({"low": 0.5, "high": 0.5})
    town.loads_t.p_set.loc[(2040, 0), ("high", "homes")] = 4
    done = run("reduce", imported(town, 1), tmp_path / "reduced", "--periods", 2)
    assert (done.exit_code, "a folder for each stage" in done.stderr) == (2, True)
