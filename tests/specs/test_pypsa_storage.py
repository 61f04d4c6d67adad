from tests.specs.networks import market, network, source, stages, store
from tests.specs.worked import binds

IMPLIED = {
    "handed_level_limit": "tank_limit holds in the same step",
    "handed_level_floor": "tank_floor holds in the same step",
}


def unit(power, **columns):
    return store(power, is_storage_unit=True) | columns


@binds("tank_balance", "tank_limit", "tank_floor", "tank_follows_period")
def test_a_store_trades_the_room_between_its_levels(worked):
    tanks = {"cavern": store(5, min_tank_level=0.2)}
    worked(-4 * 9, **market([1, 10, 5, 5, 5, 5], steps=3, tanks=tanks))


@binds("tank_opens_year")
def test_an_initial_level_loses_nothing_in_the_first_step(worked):
    tanks = {"stock": store(5, initial_tank_level=3, standing_loss=0.5)}
    worked(-3 * 10, **market([10], tanks=tanks))


@binds("discharging_limit", "charging_limit")
def test_a_storage_unit_is_limited_both_ways(worked):
    tanks = {"a": unit(10, max_discharging=0.2), "b": unit(10, max_charging=0.3)}
    worked(-(2 + 3) * 9, **market([1, 10], tanks=tanks))


@binds("level_as_set", "withdrawal_as_set", "discharging_as_set", "charging_as_set")
def test_levels_and_flows_may_be_set_in_some_steps(worked):
    described = market(
        [1, 10],
        tanks={"level": store(5), "flow": store(5), "out": unit(5), "in": unit(5)},
        set_tank_level={"level": [2, None]},
        set_withdrawal={"flow": [-1, None]},
        set_discharging={"out": [None, 3]},
        set_charging={"in": [4, None]},
    )
    worked(-(2 + 1 + 3 + 4) * 9, **described)


@binds("tank_follows_stage")
def test_a_level_is_handed_to_the_next_stage(worked):
    horizon = stages(
        dict(throughput_cost=1, initial_tank_level=0),
        dict(throughput_cost=10, opens_after_stage=2030),
    )
    converters = {"market": source(100, None, min_throughput=-1)}
    worked(-5 * 9, **network([0], converters, tanks={"cavern": store(5)}, horizon=horizon))
