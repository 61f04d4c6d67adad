from tests.specs.worked import binds, plant


def unit(**times):
    return dict(unit=plant(10, 1, unit_commitment=True, unit_size=10, min_output=0.5, **times))


@binds("min_up")
def test_an_up_time_of_two_hours_allows_a_run_of_two_but_not_of_one(worked):
    demand = [10, 10, 0, 10, 0]
    worked(20 + 10_000, on=["genx_commitment"], demand=demand, resources=unit(min_up_time=2))


@binds("min_down")
def test_a_down_time_of_two_hours_allows_a_rest_of_two_but_not_of_one(worked):
    # The unit runs in hour 1, and in hour 4 or hour 6.
    demand = [10, 0, 0, 10, 0, 10, 0, 0]
    worked(20 + 10_000, on=["genx_commitment"], demand=demand, resources=unit(min_down_time=2))
