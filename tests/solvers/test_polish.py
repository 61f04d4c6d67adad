"""People publish the plan, so it has no slivers and no dispatch that is a mean of solutions."""

import numpy as np
import pandas as pd
import pytest

import gtepdsl
from gtepdsl.solvers.benders import polish, run
from tests.solvers.small import days


@pytest.mark.parametrize("scenario", [None, "co2"])
def test_the_example_has_no_sliver_and_no_store_that_wastes_energy(tmp_path, scenario):
    result = gtepdsl.load(scenario=scenario).solve(out=tmp_path / "results")
    changes = pd.read_csv(tmp_path / "results" / "capacity.csv")[["built", "retired"]].to_numpy()
    assert result.status == "optimal" and changes.any()
    assert not ((changes > 0) & (changes < 1)).any()
    charge, output = (pd.read_csv(result.folder / f"{name}.csv") for name in ("charge", "output"))
    stores = charge.columns.drop("hour")
    assert charge[stores].any(axis=None)
    assert np.minimum(charge[stores], output[stores]).max(axis=None) <= 1e-3


def test_a_mean_of_plans_is_solved_again_in_every_period(tmp_path, monkeypatch):
    """Under a cap, the gap is often closed by plans that miss it on either side."""
    before, after = [], []

    def watched(search, gap, clock):
        before.append(search.best)
        polish.polish(search, gap, clock)
        after.append(search.best)

    monkeypatch.setattr(run, "polish", watched)
    for rate in np.linspace(0.06, 0.2, 4):
        folder = tmp_path / f"{rate:.2f}"
        folder.mkdir()
        loaded = gtepdsl.load(days(folder, co2_rate=float(rate)))
        result, whole = loaded.solve(strategy="benders"), loaded.solve(strategy="monolithic")
        assert result.lower_bound <= whole.objective * (1 + 1e-9) <= result.objective * (1 + 2e-9)
    assert any(len(best.blended) == 4 for best in before)
    assert not any(best.blended for best in after)


def test_a_pathway_retires_no_rounding_error(tmp_path):
    """What retires is a difference of capacities, each of which is rounded."""
    stages = {2030: {"years": 10}, 2040: {"scale": {"demand": 1.3}}}
    loaded = gtepdsl.load(days(tmp_path / "case", 2), overrides={"stages": stages})
    folder = loaded.solve(out=tmp_path / "results").folder
    plan = pd.read_csv(folder / "capacity.csv")
    figure = pd.read_csv(folder / "figures" / "retired_capacity.csv")
    for retired in (plan["retired"], figure["value"]):
        assert not retired.between(0, 1e-6, inclusive="neither").any()
    assert plan["built"].any()
