"""A sweep against separate solves of the whole model, and the cuts that it keeps."""

import numpy as np
import pytest

import gtepdsl
from gtepdsl.compiler.assemble import build_model
from gtepdsl.solvers.benders.warm import WarmStart
from gtepdsl.solvers.options import Options
from gtepdsl.solvers.solve import solve
from tests.solvers.small import case
from tests.specs.worked import periods, plant
from tests.studies.whole import FUTURES, STAGES, Whole, island, two_plants

NO_SHEDDING = dict(max_unserved_share=0, unserved_cost=1000)


def assert_as_separate_solves(loaded, over, values):
    found = loaded.sweep(over, values, gap=1e-4, write="none")
    assert found.status == "optimal"
    for value, row in zip(values, found.table.itertuples(), strict=True):
        best = Whole(loaded.override({over: value})).best
        assert row.status == "optimal"
        assert row.lower_bound <= best * (1 + 2e-6)
        assert best * (1 - 2e-6) <= row.objective <= best * (1 + 1.02e-4)


# Each goes towards a lower cost, where a cut that was wrongly kept would give too high a bound.
@pytest.mark.parametrize(
    ("over", "values"),
    [
        ("parameters.co2_rate", [0.02, 0.1]),  # a limit of the master
        ("scale.investment_cost", [1.2, 0.9]),  # its costs
        ("scale.variable_om_cost", [2, 0.5]),  # the periods' costs
        ("parameters.co2_penalty", [900, 10]),  # the cost of a slack
        ("scale.demand", [1.3, 0.8]),  # their limits
        ("scale.availability", [0.6, 1]),  # their coefficients
        ("families.unit_commitment", [True, False]),  # their rows
        ("families.co2_cap", [True, False]),  # the master's columns
    ],
)
def test_each_value_costs_what_a_separate_solve_finds(tmp_path, over, values):
    assert_as_separate_solves(gtepdsl.load(island(tmp_path), periods=2), over, values)


@pytest.mark.parametrize(
    ("overrides", "over", "values"),
    [
        ({"parameters.integer_investment": True}, "parameters.co2_rate", [0.2, 0.3]),
        (STAGES | FUTURES, "stages.2040.scale.demand", [1.5, 1]),
    ],
)
def test_so_it_does_in_whole_numbers_and_on_a_pathway(tmp_path, overrides, over, values):
    loaded = gtepdsl.load(island(tmp_path), overrides=overrides, periods=2)
    assert_as_separate_solves(loaded, over, values)


def test_which_cuts_are_kept_follows_from_where_the_value_enters(tmp_path):
    folder, warm = island(tmp_path, co2_rate=0.05), WarmStart()

    def carried(**overrides):
        loaded = gtepdsl.load(folder, overrides=overrides)._loaded
        count = len(warm.cuts)
        solve(build_model(loaded.formulation, loaded.horizon), Options(), warm=warm)
        return np.array([warm.carried.kept, warm.carried.proven, warm.carried.dropped]) / count

    loaded = gtepdsl.load(folder)._loaded
    solve(build_model(loaded.formulation, loaded.horizon), Options(), warm=warm)
    assert carried(**{"parameters.co2_rate": 0.06}).tolist() == [1, 0, 0]
    assert carried(**{"scale.demand": 1.1}).tolist() == [0, 1, 0]
    # A cut that prices CO2 above the new penalty proves nothing.
    kept, _, dropped = carried(**{"scale.demand": 1.1, "parameters.co2_penalty": 1})
    assert kept == 0 < dropped
    assert carried(**{"families.unit_commitment": False}).tolist() == [0, 0, 1]


def test_an_infeasible_value_does_not_spoil_the_next(tmp_path):
    tables = dict(resources=dict(old=plant(100, 10)), segments={"lost": NO_SHEDDING})
    folder = case(tmp_path / "case", demand=[100, 50], periods=periods(2, 1), **tables)
    found = gtepdsl.load(folder).sweep("scale.demand", [1, 2, 0.5], out=tmp_path / "out")
    assert found.table["status"].tolist() == ["optimal", "infeasible", "optimal"]
    assert found.table["objective"].tolist() == pytest.approx([1500, np.nan, 750], nan_ok=True)


@pytest.mark.parametrize(
    ("over", "values", "message"),
    [
        ("scale.demand", [1], "two values or more"),
        ("scale.demand", [1, 2, 1], "given twice"),
        ("scale.demand", [1, "much"], "--over scale.demand=much: "),
        ("demand", [1, 2], "--over demand=1: unknown key"),
        ("parameters.co2_rate", [1, 2], "every value gives the same model"),
    ],
)
def test_bad_values_are_refused_before_anything_is_written(tmp_path, over, values, message):
    with pytest.raises(gtepdsl.InputError, match=message):
        gtepdsl.load(two_plants(tmp_path / "case")).sweep(over, values, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
