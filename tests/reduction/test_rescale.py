import numpy as np
import pytest

from gtepdsl.reduction.rescale import keep_total


@pytest.mark.parametrize(
    ("kept", "year", "total", "expected"),
    [
        ([0, 0.2, 0.5], [0, 1], 0.9, [0, 0.4, 0.5]),  # scaled, so that the night stays dark
        ([0.2, 0.8, 0.5], [0, 1], 2.0, [0.5, 1, 0.5]),  # held to the year's highest
        ([-4, 2, 1], [-9, 9], 3, [-2, 4, 1]),  # shifted, since some are negative
        ([0, 0, 0.5], [0, 1], 0.7, [0.1, 0.1, 0.5]),  # shifted, since there is nothing to scale
        ([0.2, 0.8, 0.5], [0, 1], 3.0, [0.2, 0.8, 0.5]),  # out of reach, and so left alone
    ],
)
def test_the_free_values_make_up_the_total_within_the_years_range(kept, year, total, expected):
    free = np.array([True, True, False])
    limits = np.full(3, float(year[0])), np.full(3, float(year[1]))
    adjusted = keep_total(np.array(kept, float), np.ones(3), free, limits, total)
    assert adjusted == pytest.approx(expected)
