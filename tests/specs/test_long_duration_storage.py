import pytest
from pytest import approx

from tests.specs.worked import battery, binds, evening, periods, plant

ON = ["long_duration_storage"]


def calendar(year, hours):
    """The tables for a year such as "wet* wet dry", in which * marks a period that is modelled."""
    names = [name.removesuffix("*") for name in year.split()]
    return dict(
        periods={name: dict(hours=hours, weight=hours * names.count(name)) for name in names},
        calendar_periods={
            week: dict(represented_by=name.removesuffix("*"), is_modelled=name.endswith("*"))
            for week, name in enumerate(year.split(), start=1)
        },
    )


def seasonal_dam(demand, inflow):
    """A dam of 10 MW holds 12 MWh, and gas costs 100 $."""
    dam = plant(10, hydro=True, long_duration=True, reservoir_duration=1.2)
    resources = dict(dam=dam, gas=plant(10, 100))
    return dict(on=ON, demand=demand, resources=resources, inflow={"dam": inflow})


@binds("period_opening", "period_follows_period")
def test_with_no_calendar_the_periods_follow_one_another(worked):
    # The wet periods fill the dam with 12 MWh, and gas gives the other 8.
    worked(800, periods=periods(4, 1), **seasonal_dam([0, 0, 10, 10], [1, 1, 0, 0]))


def test_only_a_flagged_store_carries_energy_to_a_dark_period(worked):
    # It shifts 4 MWh, and gas gives 6.
    case = evening(cavern=battery(4, 100, long_duration=True), cell=battery(10, 100))
    worked(600, on=ON, periods=periods(2, 1), **case)


def test_energy_leaks_between_periods_as_it_does_between_hours(worked):
    # Half of the 10 MWh stored are left in the dark period, and gas gives 5.
    cavern = battery(10, 100, long_duration=True, self_discharge=0.5)
    worked(500, on=ON, periods=periods(2, 1), **evening(cavern=cavern))


@binds("calendar_balance", "calendar_store_limit")
def test_a_store_is_not_overfilled_by_periods_that_are_not_modelled(worked):
    # Three sunny periods in a row gain 4 MWh each, and gas gives 6 in each dark one.
    case = evening(cavern=battery(10, 12, long_duration=True))
    solved = worked(1800, on=ON, **case, **calendar("sun sun sun dark dark dark", 1))
    levels = [solved.value("calendar_level", "cavern", week) for week in range(1, 7)]
    assert levels == approx([0, 4, 8, 12, 8, 4], abs=1e-6)


def test_the_order_of_the_calendar_matters(worked):
    # Sun and dark take turns, so the same store shifts all 10 MWh each time.
    case = evening(cavern=battery(10, 12, long_duration=True))
    worked(0, on=ON, **case, **calendar("sun dark sun dark sun dark", 1))


@binds("calendar_anchor")
def test_a_modelled_period_runs_at_the_level_of_its_place_in_the_year(worked):
    # The second sunny period opens at x and gains x, which is 10 less the x / 2 that leaks. Half of
    # the 2x is left in the dark period, so gas gives 10 - 20 / 3.
    case = evening(cavern=battery(10, 100, long_duration=True, self_discharge=0.5))
    worked(1000 / 3, on=ON, **case, **calendar("sun sun* dark*", 1))


@binds("room_to_charge", "energy_to_discharge")
def test_only_a_long_duration_store_may_fill_and_empty(worked):
    # Of 3 MWh each, the cavern shifts 3 and the cell 1. Gas gives 6.
    worked(600, on=ON, **evening(cavern=battery(10, 3, long_duration=True), cell=battery(10, 3)))


def test_a_store_fills_in_one_whole_week_and_empties_in_the_next(worked):
    # It shifts 500 of the dark week's 1680 MWh.
    weeks = dict(demand=[0] * 168 + [10] * 168, availability={"sun": [1] * 168 + [0] * 168})
    case = evening(cavern=battery(10, 500, long_duration=True)) | weeks
    worked(100 * (1680 - 500), on=ON, **case, **calendar("sun* dark*", 168))


# A wet period takes in up to 10 MWh, then gives up to 4. The dry one wants 20.
TWO_WET = seasonal_dam([0, 4, 10, 10], [1, 0, 0, 0]) | calendar("wet* wet dry*", 2)


@binds("highest_level", "calendar_reservoir_limit")
def test_a_reservoir_does_not_overflow_within_a_period_that_is_not_modelled(worked):
    # The level goes 0, 8, 4, then 12, 8: the dry period gets 8 MWh, and gas gives 12.
    worked(1200, **TWO_WET)


def test_the_bounds_may_be_kept_only_as_each_period_opens(worked):
    # The level goes 0, 10, 6, then 16, 12: the dry period gets 12 MWh, and gas gives 8.
    worked(800, parameters={"bound_unmodelled_hours": False}, **TWO_WET)


@binds("lowest_level", "calendar_floor")
def test_a_reservoir_does_not_run_dry_within_a_period_that_is_not_modelled(worked):
    # A dry period wants 10 MWh, then takes in 4. The level goes 12, 4, 8, then 0, 4: gas gives 2
    # in each.
    worked(400, **seasonal_dam([0, 0, 10, 0], [1, 1, 0, 0.4]), **calendar("wet* dry* dry", 2))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (dict(off=["storage", "hydro"]), "storage and hydro are both off"),
        (dict(resources=dict(dam=plant(10, long_duration=True))), "dam is flagged long_duration"),
        (calendar("wet* wet* dry*", 2), "Period wet is taken from several calendar periods"),
        (dict(calendar_periods={1: dict(represented_by="wet")}), "dry stands for no calendar"),
    ],
)
def test_what_cannot_carry_energy_around_the_year_is_refused(refusal, changes, reason):
    assert reason in refusal(**TWO_WET | changes)


def test_weights_that_disagree_with_the_calendar_get_a_notice(notices):
    weights = dict(periods=calendar("wet dry", 2)["periods"])
    assert "The weight of period" not in notices(**TWO_WET)
    assert "The weight of period wet is not the time" in notices(**TWO_WET | weights)


def test_a_leaking_store_with_no_place_in_the_year_gets_a_notice(notices):
    case = evening(cavern=battery(10, 12, long_duration=True, self_discharge=0.1))
    assert "self-discharge is understated" in notices(on=ON, **case, **calendar("sun dark", 1))
