from tests.specs.networks import market, source
from tests.specs.worked import binds

IMPLIED = {"handed_throughput_limit": "throughput_limit holds in the same step"}


@binds("rise_limit", "fall_limit", "throughput_follows_period", "throughput_opens_year")
def test_ramps_run_on_through_the_periods(worked):
    plant = source(10, max_rise=0.2, max_fall=0.3, initial_throughput=0)
    described = market([1, 1, 1, 1, -10, -10], {"plant": plant}, steps=2)
    worked(-(2 + 4 + 6 + 3), on=["pypsa_ramping"], **described)
