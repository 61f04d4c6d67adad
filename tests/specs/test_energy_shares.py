import pytest

from tests.specs.worked import battery, binds, line, periods, plant

PLANTS = dict(coal=plant(20, 1), wind=plant(20, 5))
HALF_OF_A = dict(
    on=["energy_shares"], required_share="zone,rps\na,0.5", share_credit="resource,rps\nwind,1"
)


def two_periods(**share):
    tables = dict(periods=periods(2, 1), availability={"wind": [1, 0]})
    return HALF_OF_A | tables | dict(demand=[10, 6], resources=PLANTS, energy_shares={"rps": share})


@binds("share_is_met")
def test_a_windy_period_meets_the_share_for_a_calm_one(worked):
    # 8 MWh at 5 $, and 8 at 1 $.
    solved = worked(48, **two_periods())
    assert abs(solved.dual("share_is_met", "rps")) == pytest.approx(4)


def test_a_priced_share_is_missed_where_that_is_cheaper(worked):
    worked(16 + 8 * 3, **two_periods(share_penalty=3))


def test_each_share_has_its_own_zones_and_credits(worked):
    # Zone a's 2 MWh take 4 of wind at half credit. Zone b's 3 MWh are met by that same wind.
    worked(
        4 * 5 + 16,
        on=["energy_shares"],
        demand=dict(a=[10], b=[10]),
        resources=PLANTS | dict(far_coal=plant(10, 1, zone="b")),
        energy_shares={"near": {}, "far": {}},
        required_share="zone,near,far\na,0.2,0\nb,0,0.3",
        share_credit="resource,near,far\nwind,0.5,1",
    )


@pytest.mark.parametrize(("counted", "cost"), [(False, 10 + 6), (True, 20 + 4)])
def test_what_stores_lose_may_count_as_demand(worked, counted, cost):
    # 8 MWh are charged to serve 4, and half of the 4 or of the 8 must be wind.
    worked(
        cost,
        demand=[0, 4],
        resources=PLANTS | dict(cell=battery(10, 100, charge_efficiency=0.5)),
        availability={"coal": [1, 0], "wind": [1, 0]},
        energy_shares={"rps": dict(share_counts_storage_losses=counted)},
        **HALF_OF_A,
    )


@pytest.mark.parametrize(("counted", "cost"), [(False, 11 + 4.5 * 4), (True, 11 + 5 * 4)])
def test_a_zones_half_of_the_line_losses_may_count_as_demand(worked, counted, cost):
    # A flow of 10 MW loses 1 MW at each end, so 11 MWh serve 9.
    worked(
        cost,
        demand=dict(a=[9], b=[0]),
        resources={name: row | dict(zone="b") for name, row in PLANTS.items()},
        lines={"ba": line("b", "a", 20, line_loss=0.2)},
        energy_shares={"rps": dict(share_counts_line_losses=counted)},
        **HALF_OF_A | dict(on=["energy_shares", "line_losses"]),
    )


def test_a_share_that_credits_nothing_gets_a_notice(notices):
    assert "No resource earns credit" in notices(**two_periods() | dict(share_credit=None))
