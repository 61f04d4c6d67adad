"""How the prices of a yearly limit move, where each of several futures has its own."""

import numpy as np
import pytest

import gtepdsl
from gtepdsl.solvers.benders.search import Search
from tests.solvers.small import days

PENALTY = 900


class Caps:
    """The prices of four futures, in dollars a tonne. A miss is below 0 where a cap is broken."""

    def __init__(self, search):
        self.prices, self.rows = search.oracle.prices, search.oracle.prices.priced
        self.prices.__init__(search.master, search.oracle._blender._slacks)
        self._duals = search.optimum.duals
        self._unit = self.prices._range(self._duals)[0][self.rows] / PENALTY
        assert self.rows.sum() == 4 and np.isfinite(self._unit).all()

    def _spread(self, values, others):
        spread = others.astype(float)
        spread[self.rows] = values
        return spread

    def duals(self, prices):
        return self._spread(np.array(prices) * self._unit, self._duals)

    def misses(self, misses):
        return self._spread(misses, 0 * self._duals)

    def step(self, prices, misses, wanted=None):
        duals, wanted = self.duals(prices), self.duals(prices if wanted is None else wanted)
        return self.prices.towards(duals, wanted, self.misses(misses))[self.rows] / self._unit


@pytest.fixture
def caps(tmp_path, monkeypatch):
    searches, enter = [], Search.enter

    def recording(self, *arguments):
        searches.append(self)
        enter(self, *arguments)

    monkeypatch.setattr(Search, "enter", recording)
    futures = {f"f{n}": {"scale": {"demand": 1 + n / 100}} for n in range(4)}
    loaded = gtepdsl.load(days(tmp_path, 2, co2_penalty=PENALTY), overrides={"futures": futures})
    loaded.solve(strategy="benders", iteration_limit=3)
    return Caps(searches[-1])


def test_a_future_that_pays_the_penalty_is_no_measure_for_the_others(caps):
    """Beside its miss of a fifth, one of 2 % must not pass for room to spare."""
    prices = caps.step([PENALTY, 100, 100, 100], [-0.2, -0.02, 0, 0.02])
    assert prices[0] == pytest.approx(PENALTY)
    assert prices[1] > 100 > prices[3]
    assert prices[2] == pytest.approx(100)


def test_a_fall_in_the_sum_of_prices_passes_over_a_future_that_breaks_its_cap(caps):
    """The master wants 30 $/t less, of which seven tenths are granted."""
    prices = caps.step([PENALTY, 100, 100, 100], [-0.2, 0, 0, 0], [PENALTY - 30, 100, 100, 100])
    assert prices == pytest.approx([PENALTY, 93, 93, 93])


def test_a_dear_future_gives_up_no_more_than_the_cheap_ones_can_take(caps):
    """However far they are over their caps, their prices at most double."""
    prices = caps.step([600, 20, 20, 20], [0.02, -0.5, -0.6, -0.9])
    assert prices == pytest.approx([540, 40, 40, 40])


@pytest.mark.parametrize(("miss", "price"), [(-0.01, PENALTY), (0.01, PENALTY / 2)])
def test_a_high_price_does_not_collapse_for_others_that_are_further_over(caps, miss, price):
    prices = caps.step([PENALTY, 400, 400, 400], [miss, -0.4, -0.4, -0.4])
    assert prices == pytest.approx([price, *[400 + (PENALTY - price) / 3] * 3])


def test_prices_close_in_on_a_step_in_the_merit_order(caps):
    """Two futures switch fuels at 30 $/t, which takes them from far over the cap to well under."""

    def misses(prices):
        return np.append(np.where(prices[:2] < 30, -0.8, 0.2), [0, 0])

    prices = np.array([45.0, 60, 100, 100])
    for _ in range(10):
        before, prices = prices, caps.step(prices, misses(prices))
        changes = caps.misses(misses(prices) - misses(before))
        caps.prices.learn(caps.duals(before), caps.duals(prices), changes)
    assert prices[:2] == pytest.approx([30, 30], abs=6)
