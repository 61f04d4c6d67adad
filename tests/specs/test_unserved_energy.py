from pytest import approx

from tests.specs.worked import LOST_LOAD, battery, binds, figure, periods, plant

SEGMENTS = LOST_LOAD | {"smelter": dict(max_unserved_share=0.2, unserved_cost=50)}


@binds("unserved_limit")
def test_a_cheap_segment_is_shed_up_to_its_share(worked):
    # 2 MWh are shed at 50 $ and gas gives 8 at 100 $, 3 times in the year.
    solved = worked(
        3 * (100 + 800),
        demand=[10],
        periods=periods(1, 1, weight=3),
        resources=dict(gas=plant(10, 100)),
        segments=SEGMENTS,
    )
    assert figure(solved, "unserved_energy") == approx(6)


def test_the_cost_of_shedding_may_differ_by_zone_and_hour(worked):
    # 2 MWh are shed at 50 $ in three of the four places, and at 80 $ in the other. Gas gives 32.
    worked(
        300 + 160 + 3200,
        demand={"a": [10, 10], "b": [10, 10]},
        resources=dict(gas_a=plant(10, 100), gas_b=plant(10, 100, zone="b")),
        segments=SEGMENTS,
        extra_unserved_cost="segment,zone,hour,extra_unserved_cost\nsmelter,b,2,30",
    )


def test_an_hour_of_negative_demand_has_no_unserved_energy(worked):
    # The battery takes the surplus of 5 MWh to the first hour, where the other 5 are lost.
    solved = worked(5000, demand=[10, -5], resources=dict(cell=battery(10, 20)))
    assert [solved.value("unserved", "lost_load", "a", hour) for hour in (1, 2)] == approx([5, 0])


def test_with_the_family_off_all_demand_is_met(worked):
    # 10 MW are built at 5000 $, although lost load would cost 1000 $.
    gas = dict(investment_cost=5000)
    worked(50_000, off=["unserved_energy"], demand=[10], resources=dict(gas=gas), segments=None)
