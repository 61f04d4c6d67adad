import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from gtepdsl.reduction.cluster import assign


@settings(max_examples=60)
@given(arrays(float, (9, 2), elements=st.integers(0, 3)), st.integers(2, 9))
def test_as_many_are_chosen_as_asked_even_among_like_periods(points, count):
    stand_in = assign(points, np.ones(9), count, alone=[4])

    assert len(set(stand_in)) == count
    assert (stand_in[stand_in] == stand_in).all()
    assert np.flatnonzero(stand_in == 4).tolist() == [4]


def test_a_heavy_period_draws_the_choice_to_itself():
    points = np.array([[0.0], [1.0], [2.0]])
    assert assign(points, np.array([1.0, 1, 1]), 1, []).tolist() == [1, 1, 1]
    assert assign(points, np.array([1.0, 1, 9]), 1, []).tolist() == [2, 2, 2]
