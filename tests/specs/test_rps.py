from pytest import approx

from tests.specs.worked import binds, figure, plant


def windy_then_calm(share, eligible=True):
    """The year's demand is 30 MWh in the windy period and 10 in the calm one."""
    return dict(
        on=["rps"],
        parameters=dict(rps_share=share, rps_penalty=100),
        demand=[10, 10],
        periods={"windy": dict(hours=1, weight=3), "calm": dict(hours=1, weight=1)},
        resources=dict(gas=plant(10, 1), wind=plant(10, 5, rps_eligible=eligible)),
        availability={"wind": [1, 0]},
    )


@binds("rps")
def test_a_windy_period_makes_up_for_a_calm_one(worked):
    # 24 MWh of wind at 5 $, and 16 of gas at 1 $.
    solved = worked(120 + 16, **windy_then_calm(0.6))
    assert figure(solved, "renewable_share") == approx(60)


def test_a_shortfall_is_paid_for_once_and_takes_no_weight(worked):
    # Wind gives 30 of the 36 MWh required, and gas 10.
    solved = worked(150 + 10 + 600, **windy_then_calm(0.9))
    assert figure(solved, "total_rps_shortfall") == approx(6)


def test_with_nothing_eligible_the_user_is_told_and_the_whole_standard_is_paid_for(worked, notices):
    case = windy_then_calm(0.6, eligible=False)
    assert "no resource is flagged rps_eligible" in notices(**case)
    assert figure(worked(40 + 2400, **case), "total_rps_shortfall") == approx(24)
