import math

import pytest

from gtepdsl.data.binding import layouts
from gtepdsl.data.case import load_case
from tests.data.small_case import SETTINGS, TABLES, edited, errors, hourly, notices, value, write


def test_faults_in_several_files_come_at_once(tmp_path):
    write(
        tmp_path,
        SETTINGS.replace("0.9", "90"),
        **edited("resources", "dam,NO", "dam,N0"),
        **edited("demand", "1300", "lots"),
        **edited("segments", "9000", ""),
    )
    message = errors(tmp_path, scenario="green")
    for place in ("case.yaml:9", "resources.csv:5", "demand.csv:3", "segments.csv:2"):
        assert place in message


def test_tables_that_a_case_has_no_use_for_may_be_absent(tmp_path):
    unused = ["lines", "fuels", "fuel_price", "availability", "inflow", "extra_unserved_cost"]
    case = load_case(write(tmp_path, resources="resource,zone\na,NO\n", **dict.fromkeys(unused)))
    assert case.dataset.members["line"] == case.dataset.members["fuel"] == ()
    assert value(case, "availability") == [[1] * 4]


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"zones": None}, "there is no zones.csv"),
        ({"demand": None}, "needs 'demand' (MW), but there is no demand.csv"),
        ({"fuel_price": None}, "there is no fuel_price.csv"),
        ({"periods": None}, "4 hours are not a year"),
        ({"fuels": None}, "is 'gas', but the case has no fuel"),
        ({"zones": "zone\n"}, "Give at least one zone"),
        ({"zones": "zone\nNO\nGenève\nNO\n"}, "zones.csv:4: the zone 'NO' is also on line 2"),
        ({"zones": "zone\nNO\nGenève\nSE\n"}, "for zone 'SE', and the table has none"),
        ({"segments": "segment,unserved_cost\n1,5\n2,5\n"}, "'max_unserved_share'. Add a column"),
        (edited("resources", "dam,NO", ",NO"), "resources.csv:5: this resource has no name"),
        (edited("resources", "dam,NO", "dam,"), "needs 'zone' for 'dam', but the cell is empty"),
        (edited("resources", "gas,0", "gas,2"), "is '2', which is not a flag"),
        (edited("resources", "85000", "inf"), "which is too large"),
        (edited("demand", "3,30", "3,"), "demand.csv:4: the family 'system' needs 'demand'"),
        (edited("demand", "1,10,", "-,MW,MW\n1,10,"), "demand.csv:2: this row seems to hold units"),
        (edited("inflow", "4,0.4\n", ""), "has 3 rows, and demand.csv has 4"),
        (edited("inflow", "4,0.4", "5,0.4"), "inflow.csv:5: hour '5' is not in demand.csv"),
        (edited("extra_unserved_cost", "1,Genève,1", "2,NO,3"), "the same members as line 2"),
        (edited("extra_unserved_cost", "zone", "zones"), "Did you mean 'zone'?"),
        (edited("lines", "NO,Genève", "NO,NO"), "link starts and ends in the same zone"),
    ],
)
def test_bad_data_is_refused_with_its_place_and_reason(tmp_path, tables, said):
    assert said in errors(write(tmp_path, **tables))


def test_a_required_scalar_is_asked_for_only_when_its_family_is_on(tmp_path):
    message = errors(write(tmp_path), overrides={"families.co2_cap": True})
    assert "case.yaml:5:1: the family 'co2_cap' needs 'co2_rate' (t/MWh)" in message


def test_a_table_comes_before_a_column_and_a_column_before_case_yaml(tmp_path):
    resources = "resource,zone,availability\nsolar,NO,0.7\ndam,NO,0.6\nother,NO,\n"
    write(tmp_path, resources=resources, **edited("availability", "0.85", ""))
    case = load_case(tmp_path, overrides={"parameters.availability": 0.5})
    assert value(case, "availability") == [[0, 0.7, 0.125, 1], [0.6] * 4, [0.5] * 4]
    assert "fills only their blank cells" in notices(case)
    assert "'solar' is empty in 1 of 4 hours" in notices(case)


def test_a_long_table_may_leave_out_sets_along_which_it_does_not_vary(tmp_path):
    case = load_case(write(tmp_path, extra_unserved_cost="zone,extra_unserved_cost\nNO,5\n"))
    assert value(case, "extra_unserved_cost") == [[[5] * 4, [0] * 4]] * 2


def test_an_hourly_table_may_be_long(tmp_path):
    case = load_case(write(tmp_path, availability="resource,hour,availability\nsolar,2,0.5\n"))
    assert value(case, "availability", "solar") == [1, 0.5, 1, 1]


def test_a_row_of_totals_is_left_out_but_a_member_named_total_is_not(tmp_path):
    segments = "segment,max_unserved_share,unserved_cost\n1,0.5,9000\n2,0.25,600\nTotal,0.75,"
    case = load_case(write(tmp_path, segments=segments + "9600"))
    assert case.dataset.members["segment"] == ("1", "2")
    assert "segments.csv:4: this row adds up" in notices(case)
    assert value(load_case(write(tmp_path, segments=segments + "50")), "unserved_cost")[2] == 50


@pytest.mark.parametrize("text", ["hour,solar\n1,\n2,\n3,\n4,\n", "hour\n1\n2\n3\n4\n"])
def test_an_export_that_lost_its_values_gives_a_notice(tmp_path, text):
    assert "availability takes its default" in notices(
        load_case(write(tmp_path, availability=text))
    )


def test_inf_is_no_limit(tmp_path):
    case = load_case(
        write(tmp_path, lines="line,from_zone,to_zone,max_new_line_capacity\nl,NO,Genève,inf")
    )
    assert math.isnan(value(case, "max_new_line_capacity", "l"))


def test_the_tables_of_a_family_that_is_off_are_left_alone(tmp_path):
    write(tmp_path, lines="not, a table", calendar_periods="calendar_period\n1\n")
    assert not load_case(tmp_path, overrides={"families.transmission": False}).notices


def test_a_table_that_no_spec_reads_gives_a_notice(tmp_path):
    case = load_case(write(tmp_path, demand_2020=TABLES["demand"]))
    assert "no spec reads demand_2020.csv" in notices(case)


def test_a_parameter_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(layouts, "MAX_VALUES", 15)
    assert "'availability' would have 16 values; the limit is 15" in errors(write(tmp_path))


HALF_HOURS = ["2030-01-01 00:00", "2030-01-01 00:30", "2030-07-01 00:00", "2030-07-01 00:30"]


def test_steps_may_be_shorter_than_an_hour(tmp_path):
    write(tmp_path, periods="period,hours,weight\na,1,10\nb,1,10\n", **hourly(HALF_HOURS))
    assert load_case(tmp_path, overrides={"parameters.step_length": 0.5}).dataset.steps == (2, 2)


def test_dates_that_disagree_with_the_step_say_what_to_set(tmp_path):
    assert "Set `step_length: 0.5`" in errors(write(tmp_path, **hourly(HALF_HOURS)))


def test_a_period_is_a_whole_number_of_steps(tmp_path):
    message = errors(write(tmp_path), overrides={"parameters.step_length": 3})
    assert "periods.csv:2: 2 h is no whole number of 3 h steps" in message


def test_one_instant_may_be_written_in_two_time_zones(tmp_path):
    utc = [f"2030-01-01T0{hour}:00Z" for hour in range(4)]
    local = "".join(f"2030-01-01 0{hour + 1}:00+01:00,0.{hour}\n" for hour in (3, 2, 1, 0))
    case = load_case(write(tmp_path, availability="hour,solar\n" + local, **hourly(utc)))
    assert value(case, "availability", "solar") == [0, 0.1, 0.2, 0.3]
