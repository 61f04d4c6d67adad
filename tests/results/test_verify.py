import shutil
from pathlib import Path

import pytest

import gtepdsl
from gtepdsl.data.case import load_case
from gtepdsl.errors import InputError
from gtepdsl.results.collect import collect
from gtepdsl.results.result import read_result
from gtepdsl.results.verify import verify
from tests.results.cases import decided, edit, result_of, small_case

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
    _, relaxed, decisions = decided(case)
    whole = load_case(case, overrides={"parameters.integer_investment": "true"})
    result = collect(whole, relaxed, decisions, 0, {})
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


def test_the_duals_prove_the_lower_bound(written):
    verdict = verify(read_result(written))
    assert verdict.lower_bound == pytest.approx(80_000)
    assert "no plan costs less than 80,000 USD" in str(verdict)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("shadow_prices/balance.csv", "1,-1300", "1,-1400", "hour 1 has a reduced cost of -100"),
        ("shadow_prices/balance.csv", "2,-100", "2,-90", "the duals prove only 79500"),
        ("shadow_prices/output_limit.csv", "3,200,0", "3,200,-5", "a negative shadow price"),
        ("shadow_prices/unserved_limit.csv", "north,2,0", "north,2,1", "prove only 79950"),
        ("prices.csv", "1,130", "1,131", "prices.csv: north for '1' is 131"),
        ("summary.json", '"lower_bound": 8', '"lower_bound": 9', "above the objective"),
        ("summary.json", '"gap": 0.0', '"gap": 0.5', "the gap is not that of the bounds"),
    ],
)
def test_an_edited_dual_or_bound_fails(written, file, old, new, message):
    edit(written / file, old, new)
    assert message in failures(written)


def test_a_bound_raised_to_a_dearer_plan_fails(written, tmp_path):
    edit(written / "capacity.csv", "40,0,40", "40,0,55")
    dearer = tmp_path / "dearer"
    gtepdsl.load(small_case(tmp_path)).solve(fix_plan=written, out=dearer)
    assert not failures(dearer)
    edit(dearer / "summary.json", '"fixed_plan": true', '"fixed_plan": false')
    assert "has a reduced cost" in failures(dearer)
    shutil.copytree(written / "shadow_prices", dearer / "shadow_prices", dirs_exist_ok=True)
    assert "the lower bound is 95000, and the duals prove only 80000" in failures(dearer)


def test_whole_numbers_have_only_the_bound_of_their_relaxation_proven(tmp_path):
    case = gtepdsl.load(small_case(tmp_path, demand="hour,north\n1,100.5\n2,50\n3,80\n4,50"))
    result = case.solve(integer=True, gap=1e-9, strategy="benders")
    verdict = verify(result)
    assert not verdict.failures
    assert (result.objective, verdict.lower_bound) == pytest.approx((81_150, 80_650))
    assert "rests on the solver's search" in verdict.proof


def test_results_of_the_first_format_have_no_bound_checked():
    verdict = verify(read_result(Path(__file__).parents[1] / "stored" / "format-1" / "results"))
    assert (verdict.failures, verdict.lower_bound) == ((), None)
    assert "was not checked" in verdict.proof


@pytest.mark.parametrize("factor", [1e-6, 1, 1e9])
def test_a_row_passes_and_fails_alike_in_any_unit(tmp_path, factor):
    spec = f"""
variables:
  spare: {{min: 0, unit: MW}}
constraints:
  floor: {{holds: "{factor} * capacity['new'] >= {factor} * quantity(45.123456789, 'MW')"}}
  idle: {{holds: "{factor} * spare <= {factor} * capacity['new'] - {factor} * capacity['new']"}}
"""
    out = tmp_path / "out"
    result_of(small_case(tmp_path, spec=spec)).write(out)
    assert read_result(out).shadow_prices["floor"] == pytest.approx(1000 / factor, 1e-9, 0)
    edit(out / "spare.csv", "0", "1e-9")
    assert not failures(out)
    edit(out / "spare.csv", "1e-9", "0.01")
    assert "idle needs" in failures(out)
    edit(out / "capacity.csv", "0,45.123456789,0,45.123456789", "0,45.12,0,45.12")
    assert "floor needs" in failures(out)


def test_a_nearly_whole_number_does_not_switch_on_a_big_m(tmp_path):
    spec = """
variables:
  site: {min: 0, max: 1, unit: '', integer: true}
constraints:
  needs_site: {holds: "capacity['new'] <= quantity(1e8, 'MW') * site"}
"""
    result_of(small_case(tmp_path, spec=spec)).write(tmp_path / "out")
    assert not failures(tmp_path / "out")
    (tmp_path / "out" / "site.csv").write_text("value\n4e-7\n")
    assert "needs_site needs 40 <= 0" in failures(tmp_path / "out")
