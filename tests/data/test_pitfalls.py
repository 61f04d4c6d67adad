"""Small inputs that other planning tools have misread."""

import pytest

from gtepdsl.data.case import load_case
from tests.data.small_case import SETTINGS, TABLES, edited, errors, hourly, notices, value, write


def test_a_misspelt_availability_column_suggests_the_resource(tmp_path):
    message = errors(write(tmp_path, **edited("availability", "solar", "Solr")))
    assert "availability.csv:1" in message
    assert "Did you mean 'solar'?" in message


@pytest.mark.parametrize("header", ["investmnet_cost", "InvestmentCost", "investment_cost ($/MW)"])
def test_a_misspelt_cost_column_is_an_error_and_not_a_free_plant(tmp_path, header):
    message = errors(write(tmp_path, **edited("resources", "investment_cost", header)))
    assert "resources.csv:1" in message
    assert "Did you mean 'investment_cost'?" in message


def test_a_doubled_cost_column_is_an_error(tmp_path):
    message = errors(write(tmp_path, **edited("resources", "unit_size", "Investment_Cost")))
    assert "resources.csv:1: 'investment_cost' heads columns 7 and 8" in message


def test_a_misspelt_table_is_an_error_and_not_an_availability_of_one(tmp_path):
    write(tmp_path, availability=None, availabilty=TABLES["availability"])
    assert "Did you mean 'availability.csv'?" in errors(tmp_path)


def test_columns_like_no_parameter_are_ignored_with_one_notice(tmp_path):
    case = load_case(write(tmp_path, zones="zone,owner,remark\nNO,a,b\nGenève,c,d\n"))
    assert [notice.message for notice in case.notices] == [
        "no spec reads the columns 'owner', 'remark'; ignored."
    ]


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("parameters:\n", "paramters:\n", 5, "Did you mean 'parameters'?"),
        ("  rps_share", "  rps_shar", 6, "Did you mean 'rps_share'?"),
        ("  rps: false", "  rsp: false", 4, "Did you mean 'rps'?"),
        ("  rps_penalty", "  rps_share", 7, "given twice, first on line 6"),
        ("  rps_penalty", "rps_penalty", 7, "unknown key 'rps_penalty'"),
        ("  rps_penalty", "    rps_penalty", 7, "indentation"),
        ("  rps_penalty", "\trps_penalty", 7, "not tabs"),
        ("scenarios:\n", "  scenarios:\n  ", 8, "must be a single value"),
    ],
)
def test_a_key_misspelt_doubled_or_misplaced_is_named_by_line(tmp_path, old, new, line, said):
    message = errors(write(tmp_path, SETTINGS.replace(old, new, 1)))
    assert f"case.yaml:{line}:" in message
    assert said in message


def test_1e6_is_a_million(tmp_path):
    case = load_case(write(tmp_path, SETTINGS.replace("1e3", "1e6")), "green")
    assert value(case, "rps_penalty") == 1_000_000


def test_names_that_look_like_values_are_kept_as_typed(tmp_path):
    write(
        tmp_path,
        "parameters: {to_zone: 01}",
        zones="zone\nNO\nNA\n01\n1\n",
        demand="hour,1,01,NA,NO\n" + "".join(f"{hour},4,3,2,1\n" for hour in (1, 2, 3, 4)),
        lines="line,from_zone\nnull,NA\n",
        extra_unserved_cost=None,
        **edited("resources", "Genève", "01"),
    )
    case = load_case(tmp_path)
    assert case.dataset.members["zone"] == ("NO", "NA", "01", "1")
    assert case.dataset.values["demand"][:, 0].tolist() == [1, 2, 3, 4]
    assert (value(case, "from_zone", "null"), value(case, "to_zone", "null")) == (1, 2)


def test_columns_rows_and_file_names_may_come_in_any_order_and_case(tmp_path):
    header, *rows = (line.split(",")[::-1] for line in TABLES["resources"].splitlines())
    resources = "".join(",".join(row) + "\n" for row in (header, *rows[::-1]))
    demand = "Genève,hour,NO\n-5,4,40\n1200.5,1,10\n1400,3,30\n1300,2,20\n"
    write(tmp_path, resources=resources, demand=demand)
    (tmp_path / "demand.csv").rename(tmp_path / "Demand.CSV")
    case = load_case(tmp_path)
    assert value(case, "demand", "Genève") == [1200.5, 1300, 1400, -5]
    assert value(case, "availability", "solar") == [0, 0.85, 0.125, 1]
    assert value(case, "investment_cost", "turbine") == 65000.5


@pytest.mark.parametrize("twin", ["Demand.CSV", "demand.xlsx"])
def test_two_files_for_one_table_are_an_error(tmp_path, twin):
    (write(tmp_path) / twin).write_text(TABLES["demand"], encoding="utf-8")
    message = errors(tmp_path)
    assert twin in message
    assert "both the table 'demand'" in message


def test_too_many_rows_of_demand_give_both_counts(tmp_path):
    write(tmp_path, periods="period,hours,weight\n1,4,4\n2,4,4\n", **hourly(range(1, 10)))
    assert "has 9 rows, and the periods declare 2 x 4 = 8 hours" in errors(tmp_path)


@pytest.mark.parametrize(("hours", "last"), [(8760, 192), (8784, 216), (8736, 168)])
def test_a_year_with_no_periods_is_cut_into_weeks_that_lose_no_hour(tmp_path, hours, last):
    write(
        tmp_path,
        "parameters: {fuel_price: 3, inflow: 0.2}",
        **dict.fromkeys(["periods", "availability", "inflow", "fuel_price"]),
        **hourly(range(1, hours + 1)),
    )
    case = load_case(tmp_path)
    assert case.dataset.steps == (168,) * 51 + (last,)
    assert sum(value(case, "weight")) == hours
    assert f"52 weeks, the last of {last} hours" in notices(case)


AUTUMN = ["00:00-04:00", "01:00-04:00", "01:00-05:00", "02:00-05:00"]


def test_one_oclock_twice_is_two_hours_if_the_offsets_differ(tmp_path):
    labels = [f"2030-11-03 {time}" for time in AUTUMN]
    case = load_case(write(tmp_path, periods="period,hours,weight\n1,4,4\n", **hourly(labels)))
    assert case.dataset.members["hour"] == tuple(labels)
    assert not case.notices


def test_one_oclock_twice_with_no_offsets_names_the_rows(tmp_path):
    message = errors(write(tmp_path, **hourly(f"2030-11-03 {time[:5]}" for time in AUTUMN)))
    assert "on both lines 3 and 4" in message
    assert "add offsets" in message


@pytest.mark.parametrize(
    ("table", "old", "new", "said"),
    [
        ("availability", "0.85", "85", "availability.csv:3: availability for 'solar' of hour '2'"),
        ("availability", "0.85", "85", "Did you mean 0.85, or 85%?"),
        ("resources", ",100,", ",0,", "resources.csv:2: 'unit_size' of resource 'turbine' is '0'"),
        ("resources", "0.92", "0", "resources.csv:4: 'charge_efficiency' of resource 'battery'"),
    ],
)
def test_a_value_out_of_range_names_its_cell(tmp_path, table, old, new, said):
    assert said in errors(write(tmp_path, **edited(table, old, new)))


def test_a_percentage_is_a_share(tmp_path):
    case = load_case(write(tmp_path, **edited("availability", "0.85", "85%")))
    assert value(case, "availability", "solar", "2") == 0.85


def test_an_up_time_longer_than_a_period_gives_a_notice(tmp_path):
    case = load_case(write(tmp_path), overrides={"parameters.min_up_time": 6})
    assert "min_up_time of turbine is longer than a period" in notices(case)


def test_an_rps_with_no_eligible_resource_gives_a_notice(tmp_path):
    assert "no resource is flagged rps_eligible" in notices(load_case(write(tmp_path), "green"))
