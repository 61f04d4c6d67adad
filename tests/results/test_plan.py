import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import gtepdsl
from gtepdsl.data.case import load_case
from gtepdsl.errors import InputError
from gtepdsl.results.plan import read_plan
from gtepdsl.results.verify import verify
from tests.results.cases import RESOURCES, edit, small_case

NEW = "new,north,biomass,0,40,0,40"
STORE = """
    resource,zone,storage,existing_capacity,max_new_capacity,investment_cost,energy_investment_cost,variable_om_cost
    old,north,0,90,0,0,0,10
    store,north,1,0,,100,2,0
"""


def run(folder, plan, **tables):
    return gtepdsl.load(small_case(folder, **tables)).solve(fix_plan=plan, strategy="monolithic")


def test_a_plan_is_matched_by_name_in_a_case_with_other_periods_and_resources(written, tmp_path):
    other = small_case(
        tmp_path,
        periods="period,hours,weight\nday,3,3",
        demand="hour,north\n1,1\n2,2\n3,3",
        resources="resource,zone,existing_capacity\nwind,north,0\nnew,north,0\nold,north,60",
    )
    plan = read_plan(written, load_case(other))
    np.testing.assert_equal(plan.stages[0]["capacity"], [np.nan, 40, 60])
    np.testing.assert_equal(plan.stages[0]["new_units"], [np.nan, 40, 0])
    (notice,) = plan.notices
    assert "no value for the resource wind" in notice


def test_a_resource_that_the_case_lacks_gets_a_notice(written, tmp_path):
    result = run(tmp_path, written, resources=RESOURCES.replace("new,", "newer,"))
    assert any("the resource new, which this case lacks" in note for note in result.notes)


def test_the_plan_of_the_same_case_gets_no_notice_and_its_bound_is_proven(written, tmp_path):
    result = run(tmp_path, written)
    assert (result.objective, result.notes) == (approx(80_000), ())
    verdict = verify(result)
    assert not verdict.failures
    assert "no way of running this plan costs less than 80,000" in verdict.proof


@pytest.mark.parametrize("row", ["0,40,0,55", "0,55,0,55"])
def test_an_edited_capacity_stands_and_its_units_are_worked_out_again(written, tmp_path, row):
    edit(written / "capacity.csv", "0,40,0,40", row)
    result = run(tmp_path, written)
    assert result.tables["capacity"].loc["new", ["built", "capacity"]].tolist() == [55, 55]
    assert result.objective == approx(95_000)
    assert not verify(result).failures


def test_a_table_that_was_changed_in_python_is_written_as_changed(written, tmp_path):
    result = gtepdsl.read_result(written)
    result.tables["capacity"].loc["new", "capacity"] = 55
    result.write(tmp_path / "mine")
    assert run(tmp_path, tmp_path / "mine").objective == approx(95_000)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("capacity", NEW, "new,north,biomass,0,55,0,40", "'built' for new .* 'capacity'"),
        ("capacity", NEW, "new,north,biomass,0,40,5,40", "'retired' for new"),
        ("capacity", NEW, "new,north,biomass,5,40,0,40", "'existing' for new .* the case"),
        ("capacity", NEW, "new,south,biomass,0,40,0,40", "'zone' for new"),
        ("capacity", NEW, "neu,north,biomass,0,40,0,40", "no resource 'neu'. Did you mean 'new'"),
        ("capacity", NEW, "new,north,biomass,0,40,0,inf", "infinite"),
        ("capacity", "40,0,40,0,", "40,0,40,0,9", "no energy_capacity for resource new"),
        ("capacity", "40,0,40,0,", "40,0,40,9,", "'existing_energy' for new"),
        ("capacity", ",built,", ",build,", "the column 'build' is not read"),
        ("new_units", "new,40", "new,55", "breaks total_capacity .* Edit capacity instead"),
    ],
)
def test_an_edit_that_cannot_be_obeyed_is_refused(written, tmp_path, file, old, new, message):
    edit(written / f"{file}.csv", old, new)
    with pytest.raises(InputError, match=rf"\.csv: .*{message}"):
        read_plan(written, load_case(small_case(tmp_path)))


@pytest.fixture(scope="module")
def with_store(tmp_path_factory):
    """The store is built to 10 MW and 10 MWh."""
    return gtepdsl.load(small_case(tmp_path_factory.mktemp("store"), resources=STORE)).solve()


def set_energy(folder, file, value):
    text = (folder / file).read_text()
    (folder / file).write_text(re.sub(r"(?m)^(store.*),[^,]*$", rf"\1,{value}", text))


@pytest.mark.parametrize("file", ["capacity.csv", "energy_capacity.csv"])
def test_an_energy_capacity_may_be_edited_in_either_table(with_store, tmp_path, file):
    with_store.write(tmp_path / "plan")
    set_energy(tmp_path / "plan", file, 50)
    result = run(tmp_path, tmp_path / "plan", resources=STORE)
    assert result.tables["capacity"].loc["store", "energy_capacity"] == 50
    assert result.costs["investment"] == approx(10 * 100 + 50 * 2)


def test_two_edits_of_one_energy_capacity_must_agree(with_store, tmp_path):
    with_store.write(tmp_path / "plan")
    set_energy(tmp_path / "plan", "capacity.csv", 50)
    set_energy(tmp_path / "plan", "energy_capacity.csv", 60)
    with pytest.raises(InputError, match=r"is 50 here, and 60 in energy_capacity\.csv"):
        run(tmp_path, tmp_path / "plan", resources=STORE)


def test_a_yearly_slack_is_no_part_of_a_plan_unless_it_is_edited(tmp_path):
    spec = """
variables:
  excess: {min: 0, unit: MW}
constraints:
  yearly: {holds: "sum(output['old',t] for t in hour) <= excess"}
costs:
  toll: quantity(1, 'USD/MW') * excess
"""
    gtepdsl.load(small_case(tmp_path, spec=spec)).solve(out=tmp_path / "plan", gap=1e-9)
    demand = "hour,north\n1,100\n2,60\n3,80\n4,50"
    assert run(tmp_path, tmp_path / "plan", spec=spec, demand=demand).costs["toll"] == approx(230)
    (tmp_path / "plan" / "excess.csv").write_text("value\n200\n")
    assert run(tmp_path, tmp_path / "plan", spec=spec, demand=demand).costs["toll"] == approx(200)


def test_an_edited_plan_of_the_first_format_says_what_is_worked_out_again(tmp_path):
    stored = Path(__file__).parents[1] / "stored" / "format-1"
    plan = shutil.copytree(stored / "results", tmp_path / "plan")
    assert not read_plan(plan, load_case(stored / "case")).notices
    (plan / "new_units.csv").write_text("resource,value\ngas,1\noil,1\n")
    table = gtepdsl.read_result(plan).tables["capacity"].drop(columns=["built", "retired"])
    table.to_csv(plan / "capacity.csv")
    (notice,) = read_plan(plan, load_case(stored / "case")).notices
    assert "new_units and retired_units will be worked out again" in notice


def test_the_plan_of_an_unrelated_case_is_refused(written, tmp_path):
    resources = RESOURCES.replace("old,", "a,").replace("new,", "b,")
    with pytest.raises(InputError, match="nothing in common"):
        read_plan(written, load_case(small_case(tmp_path, resources=resources)))
