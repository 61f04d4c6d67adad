import shutil

import pytest

from gtepdsl.errors import InputError
from gtepdsl.results.result import read_result
from gtepdsl.results.verify import verify
from gtepdsl.runs.adapter import collect_program
from tests.results.cases import edit, result_of, small_case
from tests.support import solve_case

NEW = "new,north,biomass,0,40,0,40"


def failures(folder):
    return "\n".join(found.text for found in verify(read_result(folder)).failures)


def test_results_verify_after_their_case_and_its_own_family_are_gone(tmp_path):
    spec = "constraints:\n  floor: {holds: \"capacity['new'] >= quantity(45, 'MW')\"}"
    case = small_case(tmp_path, {"ramping": False}, spec=spec)
    result_of(case, overrides={"parameters.fixed_cost": "1"}).write(tmp_path / "out")
    shutil.rmtree(case)
    verdict = verify(read_result(tmp_path / "out"))
    assert not verdict.failures
    assert verdict.cost == pytest.approx(85_105)
    edit(tmp_path / "out" / "capacity.csv", "45,0,45", "45,0,44")
    assert "mine.yaml:4: floor needs 44 >= 45" in failures(tmp_path / "out")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("new,north,biomass,0,40,0,39", "output_limit for resource new, hour 1 needs 40 <= 39"),
        ("new,north,biomass,0,40,0,40.01", "total_capacity for resource new needs 40.01 == 40"),
        ("new,north,biomass,0,41,0,41", "total_capacity for resource new needs 41 == 40"),
        ("new,north,biomass,0,41,0,40", "capacity.csv: built for 'new' is 41.0"),
        ("new,north,biomass,0,40,1,40", "capacity.csv: retired for 'new' is 1.0"),
        ("new,north,biomass,1,40,0,40", "capacity.csv: existing for 'new' is 1.0"),
        ("new,south,biomass,0,40,0,40", "capacity.csv: zone for 'new' is south"),
        ("new,north,biomass,0,40,0,", "capacity for resource new has no value"),
        ("new,north,biomass,0,40,0,inf", "capacity for resource new has no value"),
        ("neu,north,biomass,0,40,0,40", "capacity.csv: the row 'new' is missing"),
        (f"more,north,gas,0,0,0,5,0,\n{NEW}", "capacity.csv: the row 'more' is not the case's"),
    ],
)
def test_an_edited_capacity_table_fails(written, row, message):
    edit(written / "capacity.csv", NEW, row)
    assert message in failures(written)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("output.csv", "2,50,0", "2,51,-1", "output for resource new, hour 2 needs -1 >= 0"),
        ("output.csv", "2,50,0", "2,49,0", "balance for zone north, hour 2 needs 49 == 50"),
        (
            "output.csv",
            "2,50,0",
            "2,49,1",
            "the cost 'variable' is 40000, and the tables give 40200",
        ),
        ("summary.json", '"objective": 8', '"objective": 7', "the objective is 70000"),
        ("summary.json", '"emissions": 2200', '"emissions": 0', "figure 'emissions' is 0"),
        ("costs/variable.csv", "22000", "21000", "costs/variable.csv: value for"),
    ],
)
def test_other_edits_fail(written, file, old, new, message):
    edit(written / file, old, new)
    assert message in failures(written)


def test_a_table_saved_again_in_another_order_with_a_byte_order_mark_verifies(written):
    header, *rows = (written / "capacity.csv").read_text().splitlines()
    (written / "capacity.csv").write_bytes("\r\n".join([header, *rows[::-1]]).encode("utf-8-sig"))
    assert not failures(written)


def test_a_fraction_of_a_whole_unit_fails(tmp_path):
    demand = "hour,north\n1,100.5\n2,50\n3,80\n4,50"
    case = small_case(tmp_path, demand=demand)
    relaxed = solve_case(case)
    whole = solve_case(case, overrides={"parameters.integer_investment": "true"})
    result = collect_program(whole.case, whole.program, relaxed.solution, 0, {})
    (failure,) = verify(result).failures
    assert "new_units for resource new is 40.5, not a whole number" in failure.text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("40,0,40", "40,0,forty", "not as it was written"),
        ("40,0,40", "40,0", "not as it was written"),
        ("resource,", "plant,", "no column 'resource'"),
        (",capacity,", ",size,", "no column of values for 'capacity'"),
        (",built,", ",capacity,", "two columns named 'capacity'"),
        ("new,", "old,", "two rows for 'old'"),
    ],
)
def test_a_damaged_table_is_a_clear_error(written, old, new, message):
    edit(written / "capacity.csv", old, new)
    with pytest.raises(InputError, match=rf"capacity\.csv: .*{message}"):
        failures(written)


def test_damaged_inputs_are_a_clear_error(written):
    (written / "inputs.zip").write_bytes((written / "inputs.zip").read_bytes()[:-200])
    with pytest.raises(InputError, match=r"inputs\.zip: the file is damaged"):
        failures(written)
