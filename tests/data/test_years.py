"""Stages, futures and their overlays, from case.yaml to the data of each year."""

from datetime import datetime, timedelta
from textwrap import dedent

import pandas as pd
import pytest
from typer.testing import CliRunner

import gtepdsl
from gtepdsl.cli import app
from gtepdsl.data.case import load_case
from tests.data.small_case import errors, notices

TABLES = {
    "zones.csv": "zone\na\nb",
    "fuels.csv": "fuel,fuel_price\ngas,4",
    "segments.csv": "segment,max_unserved_share,unserved_cost\nall,1,1000",
    "periods.csv": "period,hours,weight\nwinter,2,2190\nsummer,2,6570",
    "resources.csv": """
        resource,zone,fuel,heat_rate,investment_cost,variable_om_cost
        turbine,a,gas,9,50,2
        wind,b,,,90,1
    """,
    "demand.csv": "hour,a,b\n1,10,1\n2,20,2\n3,30,3\n4,40,4",
    "availability.csv": "hour,wind\n1,0.1\n2,0.2\n3,0.4\n4,0.8",
}
COLD = "futures:\n  mild: {}\n  cold: {tables: cold}"


@pytest.fixture
def case(tmp_path):
    def write(settings, files=None):
        for name, text in (TABLES | {"case.yaml": settings} | (files or {})).items():
            if text is not None:
                (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / name).write_text(dedent(text).strip() + "\n", encoding="utf-8")
        return tmp_path

    return write


def by_year(loaded, name, *at):
    return [year.dataset.values[name][at].tolist() for year in loaded.horizon.years]


def test_stages_last_until_the_next_and_are_worth_their_discounted_years(case):
    folder = case("parameters: {discount_rate: 100%}\nstages: {2030: , 2031: , 2033: }")
    stages = load_case(folder).horizon.stages
    assert [(one.years, one.worth) for one in stages] == [(1, 1), (2, 0.75), (2, 0.1875)]


def test_overlays_apply_to_the_case_in_order_and_factors_multiply(case):
    settings = """
        stages:
          2030: {tables: early, scale: {variable_om_cost: 2}}
          2040: {}
        futures:
          a: {}
          b: {tables: dear, scale: {variable_om_cost: 10}}
        scenarios: {mine: {tables: mine, scale: {variable_om_cost: 0.5}}}
    """
    files = {
        "mine/resources.csv": "resource,variable_om_cost\nwind,4\nturbine,6",
        "early/resources.csv": "resource,variable_om_cost\nwind,\nturbine,8",
        "dear/resources.csv": "resource,variable_om_cost\nwind,12",
    }
    costs = by_year(load_case(case(settings, files), "mine"), "variable_om_cost")
    assert costs == [[8, 4], [80, 120], [3, 2], [30, 60]]


def test_a_series_replaces_its_columns_and_what_is_left_alone_is_held_once(case):
    files = {
        "cold/Demand.csv": "Hour;B\n4;9,5\n3;8\n2;7\n1;6",
        "cold/availability.csv": TABLES["availability.csv"],
    }
    loaded = load_case(case(f"{COLD}\nstages: {{2030: , 2040: }}", files))
    assert by_year(loaded, "demand")[1] == [[10, 20, 30, 40], [6, 7, 8, 9.5]]
    years = [year.dataset.values for year in loaded.horizon.years]
    distinct = {name: len({id(values[name]) for values in years}) for name in years[0]}
    assert {name: count for name, count in distinct.items() if count > 1} == {"demand": 2}


@pytest.mark.parametrize(
    "table",
    ["hour,a\n1,5\n2,\n3,5\n4,5", "zone,hour,demand\na,1,5\na,2,"],
    ids=["wide", "long"],
)
def test_a_gap_in_a_series_is_not_filled_from_another_year(case, table):
    found = errors(case(COLD, {"cold/demand.csv": table}))
    assert "needs 'demand' (MW) for zone 'a', hour '2'. (In the future 'cold'.)" in found
    assert "cold/demand.csv:" in found.replace("\\", "/")


def dated(year, hours):
    times = [datetime(year, 1, 1) + timedelta(hours=hour) for hour in range(hours)]
    return pd.DataFrame({"hour": times, "a": range(hours), "b": year}).to_csv(index=False)


def test_hours_with_other_labels_are_matched_row_by_row(case):
    loaded = load_case(
        case(COLD, {"demand.csv": dated(2001, 4), "cold/demand.csv": dated(2011, 4)})
    )
    assert loaded.horizon.years[1].dataset.members["hour"][0] == "2011-01-01 00:00:00"
    assert by_year(loaded, "availability", 1) == [[0.1, 0.2, 0.4, 0.8]] * 2
    assert not loaded.notices


def test_a_leap_year_is_longer_and_may_keep_only_the_series_that_are_constant(case):
    files = {
        "periods.csv": None,
        "demand.csv": dated(2011, 8760),
        "cold/demand.csv": dated(2012, 8784),
    }
    steady = "hour,wind\n" + "".join(f"{hour + 1},0.5\n" for hour in range(8760))
    loaded = load_case(case(COLD, files | {"availability.csv": steady}))
    assert [year.dataset.steps[-1] for year in loaded.horizon.years] == [192, 216]
    assert by_year(loaded, "availability", 1, -1) == [0.5, 0.5]

    found = errors(case(COLD, files | {"availability.csv": steady.replace(",0.5", ",1", 1)}))
    assert "availability for resource 'wind' has 8,760 hours here" in found


def test_a_table_of_periods_replaces_the_cases_and_periods_are_kept_within_each_year(case):
    files = {
        "cold/periods.csv": "period,hours,weight\nx,1,1\ny,1,2\nz,1,3",
        "cold/demand.csv": "hour,a,b\n1,5,0\n2,6,0\n3,7,0",
        "cold/availability.csv": "hour,wind\n1,0.5\n2,0.6\n3,0.7",
    }
    loaded = load_case(case(COLD, files), periods=1)
    assert by_year(loaded, "weight") == [[8760], [6]]
    assert by_year(loaded, "demand", 0) == [[30, 40], [6]]


def test_chosen_futures_share_all_the_probability_and_outlast_an_override(case):
    folder = case(
        "futures: {2001: {probability: 0.1}, 2002: {probability: 30%}, c: {probability: 0.6}}"
    )
    futures = load_case(folder, futures="2002, 2001").horizon.futures
    assert [one.probability for one in futures] == pytest.approx([0.25, 0.75])
    assert gtepdsl.load(folder, futures=[2002]).override({"title": "x"}).futures == ("2002",)
    assert "no future 'd'. It has 2001, 2002, c." in errors(folder, futures="d")


def test_a_scenarios_futures_replace_the_cases(case):
    folder = case("futures: {a: , b: }\nscenarios: {one: {futures: {c: }}, none: {futures: }}")
    assert [gtepdsl.load(folder, scenario=name).futures for name in ("one", "none")] == [("c",), ()]


def test_overrides_reach_into_stages_and_futures(case):
    folder = case("futures: {a: , b.2: {scale: {demand: 5}}}")
    overrides = {
        "stages": {2030: {}, 2035: {}},
        "stages.2035.years": 1,
        "scale.demand": 2,
        "futures.b.2.scale.demand": 3,
    }
    loaded = load_case(folder, overrides=overrides)
    assert [stage.years for stage in loaded.horizon.stages] == [5, 1]
    assert by_year(loaded, "demand", 0, 0) == [20, 60, 20, 60]
    assert not load_case(folder, overrides={"futures": ""}).horizon.has_futures
    assert "no future 'c'" in errors(folder, overrides={"futures.c.tables": "x"})
    assert "the keys are probability" in errors(folder, overrides={"futures.a.years": 1})


def test_the_hash_tells_every_year_and_its_weight(case):
    folder = case("futures: {a: , b: }\nstages: {2030: , 2040: }")
    changes = [
        {},
        {"futures.b.scale.demand": 2},
        {"stages.2040.years": 3},
        {"parameters.discount_rate": 0.1},
        {"parameters.risk_weight": 0.1},
    ]
    hashes = {load_case(folder, overrides=change).input_hash for change in changes}
    assert len(hashes) == len(changes)
    assert load_case(folder, overrides={"futures.b.scale.demand": 1}).input_hash in hashes


@pytest.mark.parametrize(
    ("settings", "line", "said"),
    [
        ("stages:\n 2030:\n later:", 3, "'later' must be named by its first year"),
        ("stages:\n 2040:\n 2030:", 3, "2030 comes after 2040"),
        ("stages:\n 2030: {years: 15}\n 2040:", 2, "ends with 2044, so it overlaps the stage 2040"),
        ("stages:\n 2030: {years: 5}\n 2040:", 2, "leaves a gap before the stage 2040"),
        ("stages:\n 2030: {years: 2.5}", 2, "must be a whole number"),
        ("stages:\n 2030: {year: 5}", 2, "Did you mean 'years'?"),
        ("stages:\n 2030: {parameters: {discount_rate: 0.1}}", 2, "one number for all stages"),
        ("stages: {2030: }\nparameters: {discount_rate: 5}", 2, "Did you mean 0.05"),
        ("stages:\n 2030:\n 2040: {parameters: {lifetime: 9}}", 3, "2040 changes 'lifetime'"),
        ("stages:\n 2030:\n 2040: {parameters: {unit_size: 9}}", 3, "2040 changes 'unit_size'"),
        ("stages: {2030: }\nfutures: {a: {parameters: {lifetime: 9}}}", 2, "changes 'lifetime'"),
        ("futures: {a: }\nparameters: {risk_level: 1}", 2, "must be below 1"),
        ("futures:\n a: {probability: 0.5}\n b: {probability: 0.4}", 3, "add up to 0.9"),
        ("futures:\n a: {probability: 1}\n b:", 3, "'b' has no probability"),
        ("futures:\n a: {probability: 0}\n b: {probability: 1}", 2, "must be above 0"),
        ("futures:\n a: {tables: cold}", 2, "the future 'a' takes its tables from"),
        ("futures:\n a: {tables: demand.csv}", 2, "which is a file"),
        ("futures:\n a: {scale: {demnd: 2}}", 2, "in the future 'a'. Did you mean 'demand'?"),
        ("futures:\n a: {scale: {fuel: 2}}", 2, "only numbers can be scaled"),
        ("futures:\n a: {scale: {demand: much}}", 2, "is not a number"),
        ("futures:\n a: {scale: {hours: 2}}", 2, "cannot be scaled"),
        ("futures:\n a:\n b: {scale: {charge_efficiency: 1.1}}", 3, "at most 1. Change the factor"),
        ("futures:\n a: {scale: {investment_cost: 2}}", 2, "'a' changes 'investment_cost'"),
        ("futures:\n a: {parameters: {max_new_capacity: 2}}", 2, "changes 'max_new_capacity'"),
        ("futures:\n a: {parameters: {existing_capacity: 2}}", 2, "changes 'existing_capacity'"),
    ],
)
def test_a_fault_in_the_settings_is_told_with_its_line(case, settings, line, said):
    first = errors(case(settings)).splitlines()[0]
    assert f"case.yaml:{line}:" in first
    assert said in first


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("resources.csv", "resource,heat_rate\nturbin,3", "Did you mean 'turbine'?"),
        ("resources.csv", "resource,heat_rat\nturbine,3", "Did you mean 'heat_rate'?"),
        ("resources.csv", "resource,heat_rate\nturbine,-3", "must be at least 0"),
        ("lines.csv", "line\nlink", "the case has no line"),
        ("demand.csv", "hour,c\n1,1\n2,1\n3,1\n4,1", "'c' is no zone"),
        ("demand.csv", "hour,a\n1,1", "needs a table of periods in its folder"),
        ("demands.csv", "hour,a\n1,1", "Did you mean 'demand.csv'?"),
    ],
)
def test_a_fault_in_an_overlay_names_its_file_and_its_future(case, file, text, said):
    folder = case(f"{COLD}\nstages: {{2030: , 2040: }}", {f"cold/{file}": text})
    (found,) = errors(folder).splitlines()
    assert found.startswith(str(folder / "cold" / file))
    assert said in found
    assert found.endswith("(In the future 'cold'.)")


def test_a_future_may_repeat_what_the_plan_reads(case):
    folder = case(COLD, {"cold/resources.csv": TABLES["resources.csv"].replace("50,2", "50,3")})
    assert by_year(load_case(folder), "variable_om_cost", 0) == [2, 3]


def test_what_the_first_stage_gives_of_the_existing_fleet_holds_in_all(case):
    settings = "stages: {2030: {tables: first}, 2040: , 2050: {tables: first}}"
    folder = case(settings, {"first/resources.csv": "resource,existing_capacity\nturbine,7"})
    assert by_year(load_case(folder), "existing_capacity", 0) == [7, 7, 7]
    found = errors(folder, overrides={"stages.2030.tables": ""})
    assert "resources.csv:1: the stage 2050 changes 'existing_capacity'" in found


def test_lifetimes_get_no_notice_in_a_run_without_stages(case):
    resources = "resource,zone,investment_cost,lifetime\nwind,b,90,25"
    assert not load_case(case("", {"resources.csv": resources})).notices


def test_a_notice_that_holds_in_many_years_is_shown_once(case):
    settings = "futures: {a: {tables: a}, b: {tables: b}, c: }\nstages: {2030: , 2040: }"
    files = {f"{name}/fuels.csv": "fuel,origin\ngas,here" for name in "ab"}
    (notice,) = load_case(case(settings, files)).notices
    assert notice.message.endswith("'origin'; ignored. (In the futures 'a' and 'b'.)")


MINE = """
    family: mine
    parameters:
      discount_rate: {unit: '', default: 3}
      fee: {unit: USD/MW, default: 1}
      fine: {unit: USD/MW, default: 1}
    variables:
      contract: {min: 0, unit: MW}
      excess: {min: 0, unit: MW, operation: true}
    costs:
      mine: discount_rate * (fee * contract + fine * excess)
    checks:
      small:
        for: z in zone, t in hour
        holds: demand[z,t] < quantity(50, 'MW')
        message: Much in {t}.
        level: notice
"""


def test_a_cost_of_both_the_plan_and_operation_is_told_apart(case):
    folder = case("specs: mine.yaml\nfutures: {a: , b: {scale: {fine: 2}}}", {"mine.yaml": MINE})
    assert by_year(load_case(folder), "fine") == [1, 2]
    assert "changes 'fee'" in errors(folder, overrides={"futures.a.scale.fee": 2})


def test_a_family_may_have_a_discount_rate_of_its_own(case):
    folder = case("specs: mine.yaml\nparameters: {discount_rate: 7}", {"mine.yaml": MINE})
    assert by_year(load_case(folder), "discount_rate") == [7]
    both = load_case(folder, overrides={"stages": "{2030: }", "parameters.discount_rate": 0.1})
    assert "the stages read it too" in notices(both)


def test_a_check_is_made_in_each_year_and_told_once(case):
    settings = (
        "specs: mine.yaml\nfutures: {a: , b: {scale: {demand: 1.5}}, c: {scale: {demand: 2}}}"
    )
    (notice,) = load_case(case(settings, {"mine.yaml": MINE})).notices
    assert (
        notice.message
        == "Much in 4. (In the future 'b'. There are more like it in the future 'c'.)"
    )


def test_check_lists_the_years_and_what_a_user_has_left_in_the_plan(case):
    folder = case(
        "specs: mine.yaml\nfutures: {a: , b: }\nstages: {2030: , 2040: }", {"mine.yaml": MINE}
    )
    said = CliRunner().invoke(app, ["check", str(folder)]).stdout
    assert "Stages: 2030 to 2039, 2040 to 2049.\nFutures, each at 50 %: a, b." in said
    assert "the same in all futures: contract." in said
    assert "plan" not in CliRunner().invoke(app, ["check", str(folder), "--set", "futures="]).stdout
