import pytest

from tests.specs.worked import binds, periods, plant, steps_of


def coal_and_gas(demand, **ramps):
    return dict(demand=demand, resources=dict(coal=plant(10, 1, **ramps), gas=plant(10, 10)))


@binds("ramp_up_limit")
def test_output_rises_from_the_last_hour_of_the_period(worked):
    # Coal gives 3, 6, 9 and 0 MWh at 1 $, and gas the other 12 at 10 $.
    worked(18 + 120, **coal_and_gas([10, 10, 10, 0], ramp_up=0.3))


@binds("ramp_down_limit")
def test_output_falls_ahead_of_a_drop_in_demand(worked):
    # Coal gives 9, 6, 3 and 0 MWh.
    worked(18 + 120, **coal_and_gas([10, 10, 10, 0], ramp_down=0.3))


def test_no_ramp_joins_two_periods(worked):
    case = coal_and_gas([0, 0, 10, 10], ramp_up=0.3, ramp_down=0.3)
    worked(20, periods=periods(2, 2), **case)


@pytest.mark.parametrize("ramp", ["ramp_up", "ramp_down"])
@pytest.mark.parametrize(("length", "coal"), [(0.5, 1.5 + 3 + 4.5), (2, 6 + 10 + 10)])
def test_ramps_scale_with_the_length_of_a_step(worked, ramp, length, coal):
    case = coal_and_gas([10, 10, 10, 0], **{ramp: 0.3})
    worked(length * (coal + 10 * (30 - coal)), **case, **steps_of(length, 4))


def test_with_ramping_off_output_jumps(worked):
    worked(30, off=["ramping"], **coal_and_gas([10, 10, 10, 0], ramp_up=0.3, ramp_down=0.3))
