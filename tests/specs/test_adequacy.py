from pytest import approx

from tests.specs.worked import figure, periods, plant


def test_shortage_is_counted_by_zone_by_period_and_in_any_zone(worked):
    # Each step stands for 3 hours. Zone a lacks 2 and 1 MW in the first period. Zone b lacks 4 MW
    # in the second of those steps, and 5 MW in the last of all.
    solved = worked(
        3 * 12 * 1000,
        on=["adequacy"],
        demand={"a": [12, 11, 10, 0], "b": [10, 14, 0, 15]},
        periods=periods(2, 2, weight=6),
        resources=dict(gas_a=plant(10), gas_b=plant(10, zone="b")),
    )
    assert [figure(solved, "unserved_by_zone", zone) for zone in "ab"] == approx([9, 27])
    assert [figure(solved, "hours_short_by_zone", zone) for zone in "ab"] == approx([6, 6])
    assert [figure(solved, "unserved_by_period", w) for w in ("w1", "w2")] == approx([7, 5])
    assert figure(solved, "hours_short") == approx(9)
