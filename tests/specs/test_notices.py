"""Data that seems forgotten gets one line, and the same data once mended gets none."""

import pytest

from gtepdsl.data.case import load_case
from tests.specs.worked import battery, case_tables, line, periods, plant, steps_of
from tests.support import write_case

WINDY = [0.2, 0.9]
UNIT = dict(unit_commitment=True, min_output=0.5)
DAM = dict(hydro=True, reservoir_duration=5)
WET = dict(inflow={"g": [0.5, 0.5]})
GAS = dict(fuels={"gas": {}}, fuel_price={"gas": [3, 3]})
GENX = dict(formulation="genx")
CHARGER = dict(on=["charge_capacity"])
FLEXIBLE = dict(on=["flexible_demand"])


def described(columns=(), **tables):
    return dict(demand=[1, 1], resources=dict(g=plant(10) | dict(columns))) | tables


def two_zones(**columns):
    return described(demand={"a": [1, 1], "b": [1, 1]}, lines={"ab": line("a", "b", 1) | columns})


def fleet(*names, **columns):
    return described(
        demand={"a": [1, 1], "coast": [1, 1]},
        resources={name: plant(1, **columns) for name in names},
        availability=dict.fromkeys(names[:-1], WINDY),
    )


def store(**columns):
    return battery(1, 4) | columns


def seasons(*inflow, **columns):
    description = described(DAM | dict(min_output=0.3) | columns, periods=periods(2, 1))
    return description | dict(inflow={"g": list(inflow)})


def seasonal(*inflow):
    return seasons(*inflow, long_duration=True) | dict(on=["long_duration_storage"])


def two_days(**tables):
    return described(dict(investment_cost=9), demand=[1] * 48, **tables)


SLIPS = {
    "wind_3 has no column, though wind_1 has": (
        fleet("wind_1", "wind_2", "wind_3"),
        fleet("wind_1", "wind_2", "gas_3"),
    ),
    "coast_solar has no column": (fleet("a_solar", "coast_solar"), fleet("coast_pv", "coast_gas")),
    "Gansu has no column": (
        fleet("Hornsea", "Gansu", technology="wind"),
        fleet("Hornsea", "Gansu"),
    ),
    "g has no investment_cost and": (
        described(dict(max_new_capacity=None, fixed_cost=5)),
        described(dict(max_new_capacity=None, investment_cost=5)),
    ),
    "max_new_capacity or max_capacity": (
        described(dict(max_new_capacity=None), **GENX),
        described(dict(max_new_capacity=None, max_capacity=20), **GENX),
    ),
    "max_new_energy or max_duration": (
        described(store(max_new_energy=None)),
        described(store(max_new_energy=None, max_duration=4)),
    ),
    "max_energy or max_duration": (
        described(store(max_new_energy=None), **GENX),
        described(store(max_new_energy=None, max_energy=4), **GENX),
    ),
    "charging capacity can grow": (
        described(store(separate_charging=True), **CHARGER),
        described(store(separate_charging=True, charge_investment_cost=1), **CHARGER),
    ),
    "The line ab has no": (two_zones(max_new_line_capacity=None), two_zones()),
    "a heat_rate but no fuel": (
        described(dict(heat_rate=9), **GAS),
        described(dict(heat_rate=9, fuel="gas"), **GAS),
    ),
    "a fuel but no heat_rate": (described(dict(fuel="gas"), **GAS), described(**GAS)),
    "its existing_energy": (described(DAM | dict(existing_energy=5), **WET), described(DAM, **WET)),
    "reservoir_duration is not read": (described(store(reservoir_duration=4)), described(store())),
    "not flagged unit_commitment": (
        described(dict(start_cost=5)),
        described(UNIT | dict(start_cost=5)),
    ),
    "not flagged flexible": (
        described(dict(max_delay=1), **FLEXIBLE),
        described(dict(max_delay=1, flexible=True), **FLEXIBLE),
    ),
    "not flagged separate_charging": (
        described(store(existing_charge_capacity=1), **CHARGER),
        described(store(), **CHARGER),
    ),
    "line_loss while the family 'line_losses' is off": (
        two_zones(line_loss=0.05),
        two_zones(line_loss=0.05) | dict(off=["line_losses"]),
    ),
    "must_run while the family": (described(dict(must_run=1)), described(dict(must_run=0))),
    "co2_price while the family": (
        described(parameters=dict(co2_price=50)),
        described(parameters=dict(co2_price=50), on=["co2_price"]),
    ),
    "capacity_credit while the family": (described(capacity_credit="resource,r\ng,1"), described()),
    "Period w2 has a weight of 0": (
        described(periods="period,hours,weight\nw1,1,8760\nw2,1,0"),
        described(periods="period,hours,weight\nw1,1,8759\nw2,1,1"),
    ),
    "do not add up to a year": (
        described(periods=periods(2, 1, weight=8760)),
        described(periods=periods(2, 1, weight=4368)),
    ),
    "Scale the weights": (described(periods=periods(2, 1, weight=26)), described()),
    "so too little is built": (two_days(), two_days(periods=periods(1, 48, weight=8784))),
    "inflow of g in period w2": (seasons(0.9, 0.1), seasons(0.9, 0.3)),
    "inflow of g over the year": (seasonal(0.4, 0.1), seasonal(0.5, 0.1)),
    "must stop one step before each outage": (
        described(UNIT | dict(ramp_down=1), availability={"g": [1, 0]}),
        described(UNIT, availability={"g": [1, 0]}),
    ),
    "rounded up to whole steps": (
        described(UNIT | dict(min_up_time=1), **steps_of(4, 2)),
        described(UNIT | dict(min_up_time=4), **steps_of(4, 2)),
    ),
}


@pytest.mark.parametrize("words", SLIPS)
def test_a_slip_gets_one_line_and_its_mend_none(notices, words):
    slip, mended = SLIPS[words]
    (notice,) = notices(**slip).splitlines()
    assert words in notice
    assert notices(**mended) == ""


def test_a_notice_lists_its_members_on_one_line(notices):
    resources = {f"p{number}": plant(1, heat_rate=9) for number in range(14)}
    (notice,) = notices(demand=[1], resources=resources).splitlines()
    assert "p0 has a heat_rate" in notice
    assert notice.endswith("Likewise: p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, and 3 more.")


def test_a_series_that_is_written_out_is_not_missing(notices):
    description = fleet("wind_1", "wind_2")
    description["availability"]["wind_2"] = [1, 1]
    assert notices(**description) == ""


def test_data_for_a_family_that_a_scenario_switches_on_is_not_idle(tmp_path):
    write_case(tmp_path, case_tables(**two_zones(line_loss=0.05)))
    (tmp_path / "case.yaml").write_text("scenarios: {lossy: {families: {line_losses: true}}}")
    assert not load_case(tmp_path).notices
