import pytest

from tests.specs.networks import market, network, source, stages
from tests.specs.worked import binds

ON = dict(on=["pypsa_ramping", "pypsa_commitment"])
UNIT = source(10, is_committable=True, min_throughput=0.5, initial_status=0)
RAMPS = dict(max_rise=0.2, max_fall=0.3, start_up_rise=0.4, shut_down_fall=0.5)
RAMPS |= dict(min_throughput=0.1, initial_throughput=0)


@pytest.fixture
def earns(worked):
    def check(profit, prices, **columns):
        described = market(prices, {"unit": UNIT | columns})
        worked(-profit, strategies=["monolithic"], **ON, **described)

    return check


@binds("committed_limit")
def test_a_unit_that_runs_pays_for_standing_by(earns):
    earns(10 - 1, [1], stand_by_cost=1, initial_status=1)


@binds("status_limit", "start_up_limit", "shut_down_limit")
def test_a_unit_that_is_paid_to_run_start_and_stop_does_each_once(earns):
    earns(1 + 1 + 1, [0], initial_status=1, stand_by_cost=-1, start_up_cost=-1, shut_down_cost=-1)


@binds("starts_counted", "stops_counted", "committed_floor")
def test_a_stop_is_cheaper_than_the_least_output(earns):
    earns(10 - 2 - 3, [1, -1], start_up_cost=2, shut_down_cost=3)


@binds("stays_on")
def test_a_unit_stays_on(earns):
    earns(10 - 5, [1, -1], min_up_steps=2)


@binds("stays_off")
def test_a_unit_stays_off(earns):
    earns(10, [1, -4, 1], min_down_steps=2, initial_status=1)


@binds("committed_rise_limit", "committed_fall_limit")
def test_starts_and_stops_have_their_own_ramps(earns):
    earns(4 + 5, [1, 1, -100], **RAMPS)


@binds("unsized_start_limit", "unsized_stop_limit")
def test_so_do_those_of_a_unit_whose_size_is_chosen(earns):
    chosen = dict(converter_extendable=True, max_converter_capacity=10, big_m=10)
    earns(4 + 5, [1, 1, -100], **RAMPS, **chosen)


@binds("status_follows_stage")
def test_a_unit_that_one_stage_leaves_off_is_started_in_the_next(worked):
    horizon = stages(dict(throughput_cost=-1, initial_status=0), dict(throughput_cost=1))
    unit = UNIT | dict(start_up_cost=2, initial_status=None)
    converters = {"market": source(100, None, min_throughput=-1), "unit": unit}
    worked(-10 + 2, strategies=["monolithic"], **ON, **network([0], converters, horizon=horizon))


def test_commitment_is_refused_across_periods(refusal):
    described = market([1, 1], {"unit": UNIT}, steps=1)
    assert "unit is committable, and its status is not carried" in refusal(**ON, **described)
