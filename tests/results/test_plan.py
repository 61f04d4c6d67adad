import numpy as np
import pytest

from gtepdsl.compiler.assemble import assemble
from gtepdsl.compiler.program import locate
from gtepdsl.data.case import load_case
from gtepdsl.errors import InputError
from gtepdsl.results.plan import read_plan
from tests.results.cases import RESOURCES, edit, result_of, small_case


def planned(results, folder):
    case = load_case(folder)
    program = assemble(case.formulation, case.dataset)
    plan, found = read_plan(results, case, program), {}
    for column in np.flatnonzero(~np.isnan(plan)):
        name, (position,) = locate(program.columns, column)
        found[name, case.dataset.members["resource"][position]] = plan[column]
    return found


def test_a_plan_is_matched_by_name_in_a_case_with_other_periods_and_resources(written, tmp_path):
    other = small_case(
        tmp_path,
        periods="period,hours,weight\nday,3,3",
        demand="hour,north\n1,1\n2,2\n3,3",
        resources="resource,zone,existing_capacity\nwind,north,0\nnew,north,0\nold,north,60",
    )
    assert planned(written, other) == {
        ("capacity", "new"): 40,
        ("new_units", "new"): 40,
        ("retired_units", "new"): 0,
        ("capacity", "old"): 60,
        ("new_units", "old"): 0,
        ("retired_units", "old"): 0,
    }


def test_an_edited_capacity_stands_and_its_units_are_left_to_be_worked_out(written, tmp_path):
    edit(written / "capacity.csv", "40,0,40", "40,0,55")
    plan = planned(written, small_case(tmp_path))
    assert {key: value for key, value in plan.items() if key[1] == "new"} == {
        ("capacity", "new"): 55
    }


def test_a_yearly_slack_is_no_part_of_a_plan(tmp_path):
    spec = """
variables:
  excess: {min: 0, unit: MW}
constraints:
  yearly: {holds: "sum(output['old',t] for t in hour) <= excess"}
"""
    case = small_case(tmp_path, spec=spec)
    result_of(case).write(tmp_path / "out")
    names = {name for name, _ in planned(tmp_path / "out", case)}
    assert names == {"capacity", "new_units", "retired_units"}


def test_the_plan_of_an_unrelated_case_is_refused(written, tmp_path):
    resources = RESOURCES.replace("old,", "a,").replace("new,", "b,")
    with pytest.raises(InputError, match="nothing in common"):
        planned(written, small_case(tmp_path, resources=resources))
