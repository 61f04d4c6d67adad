import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.data.case import load_case
from tests.importers.genx.folders import DEMAND, SETTINGS, THERMAL, new_case, thermal, write_folder
from tests.support import STRATEGIES, solve_case


def run(*arguments):
    return CliRunner().invoke(app, ["import", "genx", *map(str, arguments)])


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("name", "genx_cost"), [("three-zones-test", 6960.20855e6), ("ieee-9-bus", 395.171391)]
)
def test_our_cost_is_genxs_own(shared, tmp_path, name, genx_cost, strategy):
    assert run(shared / "genx" / name, tmp_path / "case").exit_code == 0
    solved = solve_case(tmp_path / "case", strategy, gap=1e-5)
    assert solved.objective == pytest.approx(genx_cost, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "genx_cost"),
    [
        ("piecewise-fuel-test", 2341.82308e6),
        ("multi-fuels-test", 5494.7919354e6),
        ("retrofit-test", 3179.6244e6),
        ("electrolyzer-test", 34275.8599e6),
        ("colocated-solar-test", 106798.88706e6),
    ],
)
def test_further_features_give_genxs_own_cost(shared, tmp_path, name, genx_cost):
    assert run(shared / "genx" / name, tmp_path / "case").exit_code == 0
    assert solve_case(tmp_path / "case").objective == pytest.approx(genx_cost, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "zones", "resources", "steps"),
    [
        ("wecc-6z-2wk", 6, 210, (168,) * 2),
        ("midcontinent-18z", 18, 246, (168,) * 11),
        ("three-zones-example", 3, 10, (168,) * 51 + (192,)),
    ],
)
def test_large_cases_import_as_they_were_saved(shared, tmp_path, name, zones, resources, steps):
    assert run(shared / "genx" / name, tmp_path / "case").exit_code == 0
    dataset = load_case(tmp_path / "case").dataset
    assert (len(dataset.members["zone"]), len(dataset.members["resource"])) == (zones, resources)
    assert tuple(dataset.steps) == steps


def test_a_folder_with_a_users_files_is_left_alone(tmp_path):
    source = write_folder(tmp_path / "source", new_case([1]))
    mine = write_folder(tmp_path / "mine", {"case.yaml": "my work"})
    for target in (mine, source):
        result = run(source, target)
        assert result.exit_code == 2
        assert "holds other files" in result.stderr
    assert (mine / "case.yaml").read_text() == "my work"


def test_a_refusal_exits_2_and_leave_out_gets_past_it(tmp_path):
    source = write_folder(tmp_path / "source", new_case([1], [1], Trans_Loss_Segments=3))
    assert run(source, tmp_path / "case").exit_code == 2
    result = run(source, tmp_path / "case", "--leave-out")
    assert result.exit_code == 0
    assert "Left out" in result.stderr


def test_files_are_read_as_spreadsheets_and_windows_save_them(imported):
    files = new_case([2.5])
    demand = files.pop(DEMAND).replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    files["System/load_data.CSV"] = demand.encode("utf-16")
    files = {name.replace("system", "System"): file for name, file in files.items()}
    assert imported(files | {SETTINGS: "\ufeffUCommit: 2 # linear\r\n"}).cost == 250


def test_a_name_that_looks_like_a_formula_stays_text(imported):
    files = new_case([1], profiles={"=1+1": [0.5]}) | {THERMAL: [thermal("=1+1", 1)]}
    case = imported(files)
    assert case.column("resources", "resource") == ["'=1+1"]
    assert case.cost == 500


def test_resources_in_both_layouts_at_once_are_refused(refused):
    assert "both Generators_data.csv" in refused(new_case([1]) | {"Generators_data.csv": "x"})
