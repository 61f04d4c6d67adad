import pytest

from tests.specs.worked import battery, binds, line, periods, plant

COAL, CLEAN = plant(10, 1, emission_factor=1), plant(10, 5)
ZONE_A = dict(on=["co2_limits"], co2_limit_covers="zone,cap\na,1")


def two_zones(**limit):
    resources = dict(coal=COAL, clean=CLEAN, far_coal=COAL | dict(zone="b"))
    demand = dict(a=[10, 10], b=[10, 10])
    return ZONE_A | dict(
        demand=demand, periods=periods(2, 1), resources=resources, co2_limits={"cap": limit}
    )


@binds("within_co2_limit")
def test_a_mass_limit_spans_the_periods_and_only_its_own_zones(worked):
    # Zone a burns 4 MWh of coal and buys 16 at 5 $. Zone b burns 20.
    solved = worked(104, **two_zones(co2_mass=4))
    assert abs(solved.dual("within_co2_limit", "cap")) == pytest.approx(4)


def test_a_priced_limit_is_exceeded_where_that_is_cheaper(worked):
    # All is coal, and 16 t are paid for at 2 $.
    worked(72, **two_zones(co2_mass=4, co2_limit_penalty=2))


def test_a_hard_and_a_priced_limit_hold_at_once(worked):
    # Zone a as under its own limit, 84 $. The two zones then emit 24 t, 14 t of it at 1 $.
    limits = {"cap": dict(co2_mass=4), "all": dict(co2_mass=10, co2_limit_penalty=1)}
    covers = "zone,cap,all\na,1,1\nb,0,1"
    worked(118, **two_zones() | dict(co2_limits=limits, co2_limit_covers=covers))


def test_a_rate_on_demand_counts_only_the_demand_that_is_served(worked):
    # 2 MWh of clean power allow 2 of coal, and 6 go unserved.
    worked(
        6012,
        demand=[10],
        resources=dict(coal=COAL, clean=plant(2, 5)),
        co2_limits={"cap": {}},
        co2_demand_rate="zone,cap\na,0.5",
        **ZONE_A,
    )


@pytest.mark.parametrize(("counted", "cost"), [(False, 2 + 30), (True, 4 + 20)])
def test_what_stores_lose_may_count_as_demand(worked, counted, cost):
    # 8 MWh are charged to serve 4, and half of the 4 or of the 8 may be coal.
    worked(
        cost,
        demand=[0, 4],
        resources=dict(coal=COAL, clean=CLEAN, cell=battery(10, 100, charge_efficiency=0.5)),
        availability={"coal": [1, 0], "clean": [1, 0]},
        co2_limits={"cap": dict(co2_counts_storage_losses=counted)},
        co2_demand_rate="zone,cap\na,0.5",
        **ZONE_A,
    )


def test_a_rate_on_generation_counts_what_is_exported(worked):
    # 3 MWh of clean power allow 3 of coal, and zone b makes 4 at 9 $.
    worked(
        54,
        demand=dict(a=[0], b=[10]),
        resources=dict(coal=COAL, clean=plant(3, 5), dear=plant(10, 9, zone="b")),
        lines={"ab": line("a", "b", 10)},
        co2_limits={"cap": {}},
        co2_generation_rate="zone,cap\na,0.5",
        **ZONE_A,
    )


def test_a_limit_over_no_zone_gets_a_notice(notices):
    assert "covers no zone" in notices(**two_zones() | dict(co2_limit_covers=None))
