import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.data.case import load_case
from gtepdsl.errors import InputError
from gtepdsl.reduction.reduce import reduce_case
from tests.support import solve_case, write_case

# Seven periods of two hours: three calm, three busy, and the sixth with the year's peak.
DEMAND = [10, 20, 50, 60, 11, 21, 51, 61, 12, 22, 30, 100, 52, 62]
MINE = """
    family: mine
    parameters:
      heat: {over: [zone, hour], unit: MW, default: 0}
      tariff: {over: [hour], unit: USD/MWh, default: 0}
      is_night: {over: [hour], type: flag}
      water: {over: [period], unit: MWh, default: 0}
      outage: {over: [resource, period], unit: '', default: 0}
      crew: {over: [period, resource], unit: '', default: 0}
"""


def hourly(**columns):
    frame = pd.DataFrame(columns)
    return frame.set_axis(frame.index + 1).to_csv(index_label="hour")


def periods(count, hours, weight=None):
    rows = (f"p{number + 1},{hours},{weight or hours}\n" for number in range(count))
    return "period,hours,weight\n" + "".join(rows)


def small_case(folder, tables=None, **settings):
    usual = {
        "zones": "zone\nNO",
        "resources": "resource,zone,variable_om_cost,investment_cost\ngas,NO,2,7",
        "segments": "segment,max_unserved_share,unserved_cost\nall,1,1000",
        "periods": periods(7, 2),
        "demand": hourly(NO=DEMAND),
    }
    tables = {name: text for name, text in (usual | (tables or {})).items() if text}
    return write_case(folder / "full", tables, **settings)


def read(folder, name):
    return pd.read_csv(folder / f"{name}.csv", index_col=0, keep_default_na=False)


def yearly(dataset, name):
    values = dataset.values
    steps = np.array(dataset.steps)
    return values[name] @ np.repeat(values["weight"] / steps, steps)


def test_like_periods_share_their_middle_one_and_the_peak_stands_alone(tmp_path):
    reduce_case(small_case(tmp_path), tmp_path / "few", 3)

    assert read(tmp_path / "few", "periods").weight.to_dict() == {"p3": 6, "p4": 6, "p6": 2}
    calendar = read(tmp_path / "few", "calendar_periods")
    assert calendar.represented_by.tolist() == ["p3", "p4", "p3", "p4", "p3", "p6", "p4"]
    assert calendar.index[calendar.is_modelled == 1].tolist() == ["p3", "p4", "p6"]
    demand = read(tmp_path / "few", "demand").NO.to_dict()
    assert demand == {5: 11, 6: 21, 7: 51, 8: 61, 11: 30, 12: 100}


def test_the_error_is_that_of_the_year_rebuilt_from_the_map(tmp_path):
    (accuracy,) = reduce_case(small_case(tmp_path), tmp_path / "few", 3).folders[""].accuracy

    assert (accuracy.parameter, accuracy.energy, accuracy.peak) == ("demand", 0, 0)
    assert accuracy.hourly == pytest.approx(8 / sum(DEMAND))  # eight hours are off by 1 MW
    assert accuracy.duration_curve == pytest.approx(8 / sum(DEMAND), rel=0.02)


@pytest.mark.parametrize("count", [2, 3, 7])
def test_a_cost_that_rests_on_peak_and_energy_alone_is_unchanged(tmp_path, count):
    reduce_case(small_case(tmp_path), tmp_path / "few", count)
    assert solve_case(tmp_path / "few").objective == pytest.approx(7 * 100 + 2 * sum(DEMAND))


def test_the_windless_period_is_kept_as_it_was(tmp_path):
    wind = [0.9, 0.8, 0.7, 0.9, 0.01, 0.02, 0.8, 0.8, 0.6, 0.7, 0.9, 0.9, 0.6, 0.9]
    case = small_case(tmp_path, {"availability": hourly(gas=wind)})
    reduction = reduce_case(case, tmp_path / "few", 4)

    assert reduction.folders[""].choice.extremes == {
        5: "peak demand, peak net demand",
        2: "lowest availability",
    }
    assert read(tmp_path / "few", "availability").gas[[5, 6]].tolist() == [0.01, 0.02]
    assert yearly(load_case(tmp_path / "few").dataset, "availability") == pytest.approx([sum(wind)])


def test_a_year_with_no_periods_is_cut_into_weeks_and_keeps_a_peak_in_its_last_day(tmp_path):
    demand = 100 + 10 * np.random.default_rng(0).random(8760)
    demand[-3] = 500
    case = small_case(tmp_path, {"periods": "", "demand": hourly(NO=demand)})
    reduce_case(case, tmp_path / "few", 4)

    dataset = load_case(tmp_path / "few").dataset
    assert dataset.steps == (168, 168, 168, 192)
    assert dataset.values["weight"].sum() == 8760
    assert dataset.values["demand"].max() == 500
    assert yearly(dataset, "demand") == pytest.approx([demand.sum()], rel=1e-9)


def test_long_periods_are_cut_into_shorter_ones_of_the_right_weight(tmp_path):
    case = small_case(tmp_path, {"periods": periods(1, 7, 70)}, parameters={"step_length": 0.5})
    reduce_case(case, tmp_path / "few", 3, hours=1)

    table = read(tmp_path / "few", "periods")
    assert table.to_dict("index") == {
        3: {"hours": 1, "weight": 30},
        4: {"hours": 1, "weight": 30},
        6: {"hours": 1, "weight": 10},
    }


def test_reducing_again_keeps_the_map_of_the_whole_year(tmp_path):
    reduce_case(small_case(tmp_path), tmp_path / "few", 3)
    reduce_case(tmp_path / "few", tmp_path / "fewer", 2)

    calendar = read(tmp_path / "fewer", "calendar_periods")
    assert calendar.represented_by.tolist() == ["p3"] * 5 + ["p6", "p3"]
    assert calendar.is_modelled.tolist() == [0, 0, 1, 0, 0, 1, 0]


def test_long_duration_storage_carries_energy_through_the_map(tmp_path):
    tables = {
        "resources": """
            resource,zone,investment_cost,storage,long_duration,energy_investment_cost
            sun,NO,10,0,0,0
            cave,NO,0,1,1,1
        """,
        "periods": periods(4, 2),
        "demand": hourly(NO=[10] * 8),
        "availability": hourly(sun=[1] * 4 + [0] * 4),
    }
    case = small_case(tmp_path, tables, families={"long_duration_storage": True})
    reduce_case(case, tmp_path / "few", 3)

    # 20 MW of sun fills the cave with the 40 MWh that the dark half of the year needs.
    solved = solve_case(tmp_path / "few")
    assert solved.value("capacity", "sun") == pytest.approx(20)
    assert solved.value("energy_capacity", "cave") >= 40 - 1e-6


@pytest.mark.parametrize(
    "settings",
    [
        "specs: [mine.yaml]\nscenarios: {mine: {}}",
        "specs: [mine.yaml]\nfamilies: {mine: false}\nscenarios: {mine: {families: {mine: true}}}",
        "scenarios: {mine: {specs: [mine.yaml]}}",
    ],
    ids=["on", "off", "in a scenario"],
)
def test_every_table_over_time_that_a_spec_declares_is_reduced(tmp_path, settings):
    surcharge = "".join(f"all,NO,{hour},3\n" for hour in (1, 5, 9, 12))
    tables = {
        "heat": hourly(NO=DEMAND).replace(",", ";").replace(";30", ";30,0"),
        "tariff": hourly(tariff=np.array(DEMAND) - 40),
        "is_night": hourly(is_night=["yes", "no"] * 7),
        "extra_unserved_cost": f"segment,zone,hour,extra_unserved_cost\n{surcharge}",
        "periods": "period,hours,weight,water\n" + "".join(f"p{n},2,2,{n}\n" for n in range(1, 8)),
        "outage": "period,gas\n" + "".join(f"p{n},0.{n}\n" for n in range(1, 8)),
        "crew": "resource,p1,p3,p6\ngas,1,3,6",
    }
    case = small_case(tmp_path, tables, specs={"mine.yaml": MINE})
    (case / "case.yaml").write_text(settings)
    reduce_case(case, tmp_path / "few", 3)

    full, few = (load_case(folder, "mine").dataset for folder in (case, tmp_path / "few"))
    assert few.members["period"] == ("p3", "p4", "p6")
    for name in ("heat", "tariff", "extra_unserved_cost"):
        assert yearly(few, name) == pytest.approx(yearly(full, name))
    assert few.values["is_night"].tolist() == [True, False] * 3
    assert few.values["water"].tolist() == [3, 4, 6]
    assert few.values["outage"].tolist() == [[0.3, 0.4, 0.6]]
    assert few.values["crew"].tolist() == [[3], [0], [6]]


def test_a_scenario_and_overrides_become_the_new_cases_settings(tmp_path):
    case = small_case(tmp_path)
    (case / "case.yaml").write_text(
        "parameters: {rps_penalty: 1e3}\nscenarios: {green: {families: {rps: true}}}"
    )
    reduce_case(case, tmp_path / "few", 3, None, "green", {"parameters.rps_share": "25%"})

    values = load_case(tmp_path / "few").dataset.values
    assert (values["rps_share"], values["rps_penalty"]) == (0.25, 1000)


def test_a_spec_outside_the_case_is_still_found(tmp_path):
    case = small_case(tmp_path, specs={"../mine.yaml": MINE})
    reduce_case(case, tmp_path / "deep" / "few", 3)
    assert load_case(tmp_path / "deep" / "few").formulation.families["mine"].on


@pytest.mark.parametrize(
    ("count", "hours", "message"),
    [(8, None, "from 1 to the case's 7"), (2, 3, "not joined"), (2, 1.5, "no whole number")],
)
def test_periods_that_cannot_be_had_are_refused(tmp_path, count, hours, message):
    with pytest.raises(InputError, match=message):
        reduce_case(small_case(tmp_path), tmp_path / "few", count, hours)
    assert not (tmp_path / "few").exists()


def test_periods_with_data_of_their_own_are_not_cut(tmp_path):
    tables = {"periods": "period,hours,weight,water\nyear,14,14,5"}
    case = small_case(tmp_path, tables, specs={"mine.yaml": MINE})
    with pytest.raises(InputError, match="'water' is given for each period"):
        reduce_case(case, tmp_path / "few", 3, hours=2)


def test_a_map_to_an_hour_is_refused(tmp_path):
    spec = "family: mine\nparameters: {test_hour: {type: map, to: hour}}"
    case = small_case(tmp_path, specs={"mine.yaml": spec}, parameters={"test_hour": 3})
    with pytest.raises(InputError, match="'test_hour' points to a member of 'hour'"):
        reduce_case(case, tmp_path / "few", 3)


def test_the_command_reports_its_error_and_overwrites_nothing(tmp_path):
    case = small_case(tmp_path)
    done = CliRunner().invoke(app, ["reduce", str(case), str(tmp_path / "few"), "--periods", "3"])
    assert done.exit_code == 0
    assert "peak demand" in done.stdout
    assert "1.4 %" in done.stdout

    before = (case / "demand.csv").read_text()
    refused = CliRunner().invoke(app, ["reduce", str(case), str(case), "--periods", "3"])
    assert refused.exit_code == 2
    assert (case / "demand.csv").read_text() == before


def test_a_real_year_keeps_its_energy_and_peak_and_is_reduced_alike_each_time(tmp_path, shared):
    case = shared / "cases" / "new-england-3z"
    for name in ("first", "second"):
        reduce_case(case, tmp_path / name, 11)

    for file in (tmp_path / "first").iterdir():
        assert file.read_bytes() == (tmp_path / "second" / file.name).read_bytes()
    full, few = load_case(case).dataset, load_case(tmp_path / "first").dataset
    assert few.steps == (168,) * 11
    assert few.values["demand"].sum(axis=0).max() == full.values["demand"].sum(axis=0).max()
    for name in ("demand", "availability", "fuel_price"):
        assert yearly(few, name) == pytest.approx(yearly(full, name), rel=1e-8)
        assert (few.values[name].max(axis=1) <= full.values[name].max(axis=1)).all()


def reduced_sun(tmp_path, sun, hours):
    tables = {
        "periods": periods(1, len(sun)),
        "demand": hourly(NO=[10] * len(sun)),
        "availability": hourly(gas=sun),
    }
    reduce_case(small_case(tmp_path, tables), tmp_path / "few", 1, hours)
    return read(tmp_path / "few", "availability").gas


def test_steps_that_are_dark_on_every_day_stay_dark(tmp_path):
    # The mean day has 1.0875, and the dull one cannot be scaled to more than 0.9.
    sun = reduced_sun(tmp_path, [0, 0.6, 0, 0] * 5 + [0, 0.9, 1, 0] * 3, hours=4)
    assert sun.tolist() == pytest.approx([0, 0.6 + 0.24375, 0.24375, 0])


def test_dawn_is_never_scaled_above_the_brightest_dawn(tmp_path):
    sun = reduced_sun(tmp_path, [0, 0.1, 0.2, 0.1] * 5 + [0, 0.1, 1, 0.1] * 3, hours=4)
    assert sun.tolist() == pytest.approx([0, 0.1, 0.5, 0.1])


def test_nights_stay_dark_in_periods_that_are_not_days(tmp_path):
    day = np.r_[np.zeros(8), np.ones(8), np.zeros(8)]
    sun = reduced_sun(tmp_path, np.outer([0.1] * 7 + [0.9] * 3, day).ravel(), hours=30)
    assert (sun[day[(sun.index - 1) % 24] == 0] == 0).all()
    assert sun.max() > 0.1


def test_a_series_that_is_on_or_off_is_never_half_on(tmp_path):
    assert reduced_sun(tmp_path, [1, 1] * 5 + [0, 1] * 2, hours=2).tolist() == [1, 1]


def test_a_gap_in_a_series_is_still_filled_by_the_single_value(tmp_path):
    tables = {"availability": "resource,hour,availability\ngas,11,0.9"}
    reduce_case(small_case(tmp_path, tables, parameters={"availability": 0.5}), tmp_path / "few", 3)
    assert load_case(tmp_path / "few").dataset.values["availability"].tolist() == [
        [0.5, 0.5, 0.5, 0.5, 0.9, 0.5]
    ]


def with_overlays(tmp_path, settings, folders, **tables):
    case = small_case(tmp_path, tables)
    (case / "case.yaml").write_text(settings)
    for path, text in folders.items():
        (case / path).parent.mkdir(parents=True, exist_ok=True)
        (case / path).write_text(text)
    return case


def assert_same_energy(case, few, scenario=None, futures=None):
    reduced = load_case(few, scenario)
    full = load_case(case, scenario, futures=futures).horizon
    assert all("8760 hours" in notice.message for notice in reduced.notices)  # years are short
    assert (reduced.horizon.stages, reduced.horizon.futures) == (full.stages, full.futures)
    for before, after in zip(full.years, reduced.horizon.years, strict=True):
        for name in ("demand", "availability"):
            assert yearly(after.dataset, name) == pytest.approx(yearly(before.dataset, name))
        assert after.dataset.values["investment_cost"] == before.dataset.values["investment_cost"]
    return [year.dataset for year in reduced.horizon.years]


WIND = [0.9, 0.8, 0.7, 0.9, 0.3, 0.4, 0.8, 0.8, 0.6, 0.7, 0.9, 0.9, 0.6, 0.9]
LATER = {"late/resources.csv": "resource,investment_cost\ngas,5"}
COLD = {"weather/cold/demand.csv": hourly(NO=DEMAND[::-1])}


def test_each_future_keeps_its_own_peak_with_the_series_that_it_takes_from_the_case(tmp_path):
    settings = """
        stages: {2030: {}, 2040: {tables: late, scale: {demand: 2}}}
        futures: {mild: {probability: 0.75}, cold: {probability: 0.25, tables: weather/cold}}
    """
    case = with_overlays(tmp_path, settings, LATER | COLD, availability=hourly(gas=WIND))
    reduce_case(case, tmp_path / "few", 3)

    years = assert_same_energy(case, tmp_path / "few")
    assert [year.values["demand"].max() for year in years] == [100, 100, 200, 200]
    assert "p6" in years[0].members["period"]
    cold = read(tmp_path / "few/weather/cold", "availability").gas
    assert cold[[3, 4]].tolist() == WIND[2:4]  # beside the peak, which is in p2


def test_stages_and_futures_that_both_have_series_share_their_periods(tmp_path):
    settings = "stages: {2030: {}, 2040: {tables: late}}\nfutures: {a: , b: {tables: weather/cold}}"
    windy = {"late/availability.csv": hourly(gas=WIND)}
    case = with_overlays(tmp_path, settings, LATER | COLD | windy)
    reduce_case(case, tmp_path / "few", 4)
    assert len({year.members["period"] for year in assert_same_energy(case, tmp_path / "few")}) == 1


def test_a_scenario_with_series_gets_futures_of_its_own(tmp_path):
    settings = "futures: {a: , b: {tables: weather/cold}}\nscenarios: {windy: {tables: windy}}"
    windy = {"windy/availability.csv": "resource,hour,availability\ngas,1,0.5\ngas,3,0.25"}
    case = with_overlays(tmp_path, settings, COLD | windy, availability=hourly(gas=WIND))
    reduce_case(case, tmp_path / "few", 4)
    for scenario in (None, "windy"):
        assert_same_energy(case, tmp_path / "few", scenario)


def test_the_chosen_futures_are_reduced_though_their_years_differ_in_length(tmp_path):
    settings = """
        futures:
          a: {probability: 0.25}
          b: {probability: 0.5}
          leap: {probability: 0.25, tables: ../leap}
    """
    leap = {"../leap/demand.csv": hourly(NO=[*DEMAND, 5, 6]), "../leap/periods.csv": periods(8, 2)}
    case = with_overlays(tmp_path, settings, leap)
    reduction = reduce_case(case, tmp_path / "few", 3, futures="a,leap")

    years = assert_same_energy(case, tmp_path / "few", futures="a,leap")
    assert [year.values["weight"].sum() for year in years] == [14, 16]
    assert "no calendar is written" in str(reduction.notices[-1])


def test_a_case_that_leaves_its_hours_to_the_futures_gets_a_calendar_for_each(tmp_path):
    settings = "futures: {a: {tables: a}, b: {tables: b}}\nfamilies: {long_duration_storage: true}"
    years = {f"{name}/periods.csv": periods(7, 2) for name in "ab"}
    years |= {"a/demand.csv": hourly(NO=DEMAND), "b/demand.csv": hourly(NO=DEMAND[::-1])}
    reduce_case(
        with_overlays(tmp_path, settings, years, periods="", demand=""), tmp_path / "few", 3
    )

    calendars = [
        year.dataset.values["represented_by"] for year in load_case(tmp_path / "few").horizon.years
    ]
    assert [len(one) for one in calendars] == [7, 7]
    assert (calendars[0][5], calendars[1][1]) == (2, 0)  # each peak stands for itself
