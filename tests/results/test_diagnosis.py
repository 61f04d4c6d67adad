import re

import pytest

from gtepdsl.results import diagnosis
from gtepdsl.results.result import inputs_of
from tests.results.cases import result_of, small_case
from tests.support import STRATEGIES

both = pytest.mark.parametrize("strategy", STRATEGIES)
FIXED_FLEET = "resource,zone,existing_capacity,max_new_capacity\nold,north,90,0"
NO_SHEDDING = {"unserved_energy": False}


def explained(case, strategy, status="infeasible", **options):
    result = result_of(case, strategy, **options)
    assert (result.status, result.objective, dict(result.tables)) == (status, None, {})
    return "\n".join(result.diagnosis)


def named(text):
    return set(re.findall(r"\.yaml:\d+: (\w+)", text))


@both
def test_a_river_too_small_for_its_minimum_flow_names_the_plant_and_the_line(
    tmp_path, strategy, result
):
    resources = """
        resource,zone,hydro,existing_capacity,can_retire,min_output,inflow,investment_cost
        gas,north,0,0,1,0,0,5
        dam,north,1,50,0,0.3,0.1,5
    """
    text = explained(small_case(tmp_path, resources=resources), strategy)
    conflict = {"min_release", "water_balance", "total_capacity", "no_retirement", "new_units"}
    assert named(text) == conflict
    assert "gas" not in text
    line = int(
        re.search(r"hydro\.yaml:(\d+): min_release for resource dam; hour \d, \d\n", text)[1]
    )
    source = inputs_of(result).formulation.families["hydro"].text
    assert source.splitlines()[line - 1].strip() == "min_release:"


@both
def test_demand_that_cannot_be_met_names_the_zone_and_the_hour(tmp_path, strategy):
    demand = "hour,north\n1,10\n2,50\n3,80\n4,95"
    text = explained(
        small_case(tmp_path, NO_SHEDDING, resources=FIXED_FLEET, demand=demand), strategy
    )
    assert "balance for zone north, hour 4\n" in text
    assert named(text) == {
        "balance",
        "output_limit",
        "total_capacity",
        "build_limit",
        "retired_units",
    }


@both
def test_a_yearly_limit_that_no_period_breaks_alone_is_named(tmp_path, strategy):
    spec = """
constraints:
  yearly:
    holds: sum(output[g,t] for g in resource for t in hour) <= quantity(270, 'MW')
"""
    text = explained(small_case(tmp_path, NO_SHEDDING, spec=spec), strategy)
    assert named(text) == {"yearly", "balance"}
    assert "balance for zone north; hour 1, 2, 3 and 1 more" in text


@both
def test_a_conflict_of_whole_numbers_alone_says_so(tmp_path, strategy):
    spec = """
constraints:
  least: {holds: "capacity['new'] >= quantity(40.2, 'MW')"}
  most: {holds: "capacity['new'] <= quantity(40.8, 'MW')"}
"""
    case = small_case(tmp_path, parameters={"integer_investment": True}, spec=spec)
    text = explained(case, strategy)
    assert text.startswith("These cannot all hold in whole numbers:")
    assert named(text) == {"least", "most", "total_capacity", "new_units", "retired_units"}
    assert "new_units is a whole number for resource new" in text


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("variables:\n  x: {min: 2, max: 1, unit: ''}", ["x >= 2", "x <= 1"]),
        (
            "variables:\n  x: {min: 0.2, max: 0.8, integer: true, unit: ''}",
            ["x >= 0.2", "x <= 0.8", "x is a whole number"],
        ),
        (
            "constraints:\n  nobody:\n    holds: sum(capacity[g] for g in store) >= size['old']",
            ["mine.yaml:4: nobody"],
        ),
    ],
)
def test_a_conflict_within_one_declaration_is_named(tmp_path, spec, words):
    text = explained(small_case(tmp_path, spec=spec), "monolithic")
    assert len(named(text)) == 1
    assert all(word in text for word in words)


@both
def test_an_unbounded_case_names_the_variable_that_runs_away(tmp_path, strategy):
    resources = "resource,zone,investment_cost\ngas,north,5\nwind,north,-5"
    text = explained(small_case(tmp_path, resources=resources), strategy, "unbounded")
    assert "new_units rises for resource wind, which lowers the cost" in text.splitlines()[1]
    assert named(text) == {"new_units", "capacity"}
    assert "gas" not in text


def test_a_search_that_runs_out_of_time_points_at_what_spans_periods(tmp_path, monkeypatch):
    search = diagnosis.find_conflict
    monkeypatch.setattr(diagnosis, "find_conflict", lambda *given: search(*given, seconds=0))
    families, parameters = NO_SHEDDING | {"rps": True}, {"rps_share": 0, "rps_penalty": 1}
    text = explained(
        small_case(tmp_path, families, parameters, resources=FIXED_FLEET), "monolithic"
    )
    assert "were not found" in text
    assert named(text) == {"rps"}
