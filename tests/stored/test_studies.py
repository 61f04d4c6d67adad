"""The stored studies of a release open, and resume. The samples are never rewritten.

Their case needs 10 MW in one hour and 20 MW in the other. Gas costs 7 $ a MW and 20 $ a MWh, and
burns 10 MMBtu of the quota for it. Oil costs 3 $ a MW and 50 $ a MWh.
"""

import shutil
from pathlib import Path

import pytest

import gtepdsl


def least_cost(quota):
    gas = quota / 20  # MW, in both hours
    return 7 * gas + 20 * 2 * gas + 3 * (20 - gas) + 50 * (30 - 2 * gas)


@pytest.fixture(params=sorted(Path(__file__).parent.glob("studies-*")), ids=lambda path: path.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


def test_a_stored_exploration_keeps_its_plans_and_finds_the_end_that_it_lacks(stored):
    searched = set()
    found = gtepdsl.load(stored / "case").explore(
        only="gas",
        out=stored / "explore",
        resume=True,
        workers=1,
        progress=lambda name, _: searched.add(name),
    )
    assert found.status == "optimal"
    assert searched - {"best"} == {"most-gas"}
    assert set(found.results) == {"best", "least-gas", "most-gas"}
    # Each MW less gas costs 56 $. The most gas stands idle, beside 14 MW of oil that make 24 MWh.
    ceiling = 1.05 * least_cost(60)
    least = 3 - (ceiling - least_cost(60)) / 56
    most = (ceiling - 6 * 20 - 14 * 3 - 24 * 50) / 7
    (gas,) = found.ranges.itertuples()
    assert (gas.least, gas.most) == pytest.approx((least, most), abs=0.01 * (most - least))


def test_a_stored_sweep_is_read_and_takes_a_further_value(stored):
    for quota in (60, 100):
        result = gtepdsl.read_result(stored / f"sweep/fuel_quota={quota}")
        assert result.objective == pytest.approx(least_cost(quota))
        assert result.tables["capacity"].loc["gas", "capacity"] == pytest.approx(quota / 20)
    quotas = [60, 100, 20]
    found = gtepdsl.load(stored / "case").sweep(
        "parameters.fuel_quota", quotas, gap=1e-6, out=stored / "sweep", resume=True, workers=1
    )
    assert list(found.table["objective"]) == pytest.approx([least_cost(x) for x in quotas])
