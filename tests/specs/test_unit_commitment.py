import pytest

from tests.specs.worked import binds, periods, plant, steps_of

IMPLIED = {
    "online_limit": "min_down bounds the units online and those just stopped together",
    "started_limit": "min_up keeps the units started within those online",
    "stopped_limit": "min_down bounds the units online and those just stopped together",
    "committed_output_limit": "online_output_limit and online_limit give it",
}


def one_unit(demand, **columns):
    """A 10 MW unit that runs at 1 $ and at half its size or more. Gas costs 10 $."""
    coal = plant(10, 1, unit_commitment=True, unit_size=10, min_output=0.5) | columns
    return dict(demand=demand, resources=dict(coal=coal, gas=plant(10, 10)))


@binds("commitment_balance", "online_output_floor", "online_output_limit")
def test_units_stop_when_demand_is_below_their_minimum_and_pay_to_start(worked):
    # 2 MW keep only 0.4 units online, so 0.6 start at 20 $. Coal gives all 12 MWh.
    worked(12 + 12, **one_unit([10, 2], start_cost=20))


def test_a_start_counts_as_often_as_its_period_whatever_the_step(worked):
    # 10 times in the year, coal gives 24 MWh and 0.6 units start.
    steps = dict(parameters={"step_length": 2}, periods=periods(1, 4, weight=40))
    worked(10 * (24 + 12), **one_unit([10, 2], start_cost=20), **steps)


def test_units_online_give_only_what_is_available(worked):
    # 8 MW take the whole unit, and 2 MW keep 0.4 of it online. Gas gives 2 MWh.
    worked(10 + 12 + 20, availability={"coal": [0.8, 1]}, **one_unit([10, 2], start_cost=20))


def test_a_whole_unit_cannot_run_below_its_minimum(worked):
    # It starts once, and gas gives the 2 MWh.
    case = one_unit([10, 2], start_cost=20)
    worked(10 + 20 + 20, strategies=["monolithic"], parameters={"integer_commitment": True}, **case)


@binds("min_up")
def test_an_up_time_of_one_hour_holds_for_the_hour_after_the_start(worked):
    # Only the 0.4 units that can stay for the second hour start. Coal gives 4 + 2 MWh, gas 6.
    worked(6 + 60, **one_unit([10, 2, 0, 0], min_up_time=1))


@binds("min_down")
def test_a_down_time_of_one_hour_holds_for_the_hour_after_the_stop(worked):
    # What runs in the first hour cannot run in the third. Coal gives 20 MWh, gas 10.
    worked(20 + 100, **one_unit([10, 0, 10, 10], min_down_time=1))


@pytest.mark.parametrize("length", [0.5, 2])
def test_up_and_down_times_count_hours_and_not_steps(worked, length):
    # The two cases above, with a time of one step.
    steps = steps_of(length, 4)
    worked(length * 66, **one_unit([10, 2, 0, 0], min_up_time=length), **steps)
    worked(length * 120, **one_unit([10, 0, 10, 10], min_down_time=length), **steps)


def test_an_up_time_beyond_the_period_is_capped_with_a_notice(worked, notices):
    # 0.4 units stay online, so at most 0.4 more start. Coal gives 8 + 6 MWh and gas 2, whatever
    # the idle second period does.
    case = one_unit([10, 2, 2, 2, 0, 0, 0, 0], min_up_time=6) | dict(periods=periods(2, 4))
    worked(14 + 20, **case)
    assert "The min_up_time of coal is longer than a period" in notices(**case)


def test_a_down_time_beyond_the_period_is_capped_with_a_notice(worked, notices):
    # Units online and units stopped at any time are 1 at most. With 0.4 staying online, 0.3 stop:
    # coal gives 7 + 6 MWh, and gas 3.
    case = one_unit([10, 2, 2, 2, 0, 0, 0, 0], min_down_time=6) | dict(periods=periods(2, 4))
    worked(13 + 30, **case)
    assert "The min_down_time of coal is longer than a period" in notices(**case)


@binds("committed_ramp_up")
def test_running_units_ramp_up_and_starting_units_come_in_at_their_minimum(worked):
    # Half a unit gives 5 MW and ramps by 1, and the other half starts with 2.5. Gas gives 1.5.
    worked(13.5 + 15, **one_unit([5, 10], ramp_up=0.2))


@binds("committed_ramp_down")
def test_running_units_ramp_down_and_stopping_units_leave_from_their_minimum(worked):
    # The case above, backwards.
    worked(13.5 + 15, **one_unit([10, 5], ramp_down=0.2))


@pytest.mark.parametrize("ramp", ["ramp_up", "ramp_down"])
def test_a_unit_starts_and_stops_at_its_ramp_where_that_is_above_its_minimum(worked, ramp):
    # 0.35 an hour is 7 MW in a step of 2 hours. Gas gives 3 MW.
    worked(2 * (7 + 30), **one_unit([0, 10], **{ramp: 0.35}), **steps_of(2, 2))


def test_with_ramping_off_committed_units_jump(worked):
    worked(15, off=["ramping"], **one_unit([5, 10], ramp_up=0.2, ramp_down=0.2))
