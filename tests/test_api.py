from importlib import import_module

import pyomo.environ as pyo
import pytest

import gtepdsl
from tests.solvers.small import case
from tests.specs.worked import periods, plant


@pytest.fixture
def town(tmp_path):
    """Coal at 10 $ or gas at 30 $ meets 20 MWh; a cap of 0.25 t/MWh allows 5 MWh of coal."""
    resources = dict(coal=plant(10, 10, emission_factor=1), gas=plant(10, 30))
    tables = dict(demand=[10, 10], periods=periods(2, 1), resources=resources)
    return gtepdsl.load(case(tmp_path / "case", {}, dict(co2_rate=0.25, co2_penalty=99), **tables))


def test_the_public_names_are_few_and_all_exist():
    names = ["Case", "GtepError", "InputError", "Result", "SolverError", "load", "read_result"]
    assert dir(gtepdsl) == sorted([*names, "Exploration", "Sweep"])
    assert all(callable(getattr(gtepdsl, name)) for name in names)


def test_an_override_gives_a_new_case_and_leaves_the_old(town):
    capped = town.override({"families.co2_cap": True})
    assert set(capped.families) - set(town.families) == {"co2_cap"}
    result = capped.solve(gap=1e-8)
    assert result.objective == pytest.approx(500)
    assert result.shadow_prices == pytest.approx({"co2_cap": 20})
    assert result.tables["output"]["coal"].sum() == pytest.approx(5)
    assert town.solve().objective == pytest.approx(200)


def test_the_pyomo_model_can_be_changed_and_solved(town):
    model = town.pyomo_model()
    model.output["coal", 1].fix(0)
    pyo.SolverFactory("highs").solve(model)
    assert pyo.value(model.total_cost) == pytest.approx(400)


def test_results_are_written_and_read_back(town, tmp_path):
    result = town.solve(out=str(tmp_path / "out"))
    assert gtepdsl.read_result(tmp_path / "out").costs == result.costs


def test_solving_prints_nothing(town, capfd):
    town.solve()
    town.solve(strategy="monolithic")
    assert capfd.readouterr() == ("", "")


def test_bad_arguments_are_input_errors(town):
    with pytest.raises(gtepdsl.InputError, match="Did you mean 'benders'"):
        town.solve(strategy="bender")
    with pytest.raises(gtepdsl.InputError, match="folder of results"):
        town.solve(resume=True)
    with pytest.raises(gtepdsl.InputError, match="co2_cap"):
        town.override({"families.co2cap": True})


def test_a_module_is_found_by_the_path_that_it_had_before_it_moved():
    assert import_module("gtepdsl.data.table") is import_module("gtepdsl.data.tables.table")
    assert import_module("gtepdsl.language.units") is import_module("gtepdsl.language.checks.units")
    with pytest.raises(ModuleNotFoundError):
        import_module("gtepdsl.data.nothing")
