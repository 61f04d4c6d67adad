from tests.specs.worked import binds, plant


def wind_group(**limits):
    """Wind stands at 2 MW and costs 3 or 4 $/MW to add; gas costs 10 $/MWh."""
    north = dict(existing_capacity=2, can_retire=False, investment_cost=3)
    return dict(
        on=["capacity_groups"],
        demand=[10],
        resources=dict(north=north, south=dict(investment_cost=4), gas=plant(10, 10)),
        capacity_groups={"wind": limits},
        in_group="resource,wind\nnorth,1\nsouth,1",
    )


@binds("group_floor")
def test_a_group_reaches_its_minimum_with_what_exists(worked):
    worked(13 * 3, **wind_group(min_group_capacity=15))


@binds("group_ceiling")
def test_a_group_shares_its_maximum(worked):
    worked(4 * 3 + 4 * 10, **wind_group(max_group_capacity=6))


def test_priced_limits_are_missed_where_that_is_cheaper(worked):
    worked(8 * 3 + 5 * 2, **wind_group(min_group_capacity=15, group_penalty=2))
    worked(8 * 3 + 4 * 2, **wind_group(max_group_capacity=6, group_penalty=2))


def test_limits_in_the_wrong_order_are_refused(refusal):
    assert "above its max" in refusal(**wind_group(min_group_capacity=2, max_group_capacity=1))


def test_an_empty_group_gets_a_notice(notices):
    assert "has no members" in notices(**wind_group() | dict(in_group=None))
