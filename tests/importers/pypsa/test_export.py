import shutil

import pandas as pd
import pytest

import gtepdsl
from gtepdsl.errors import InputError
from gtepdsl.importers.pypsa.export import export_network
from tests.importers.pypsa.random_networks import optimum


@pytest.fixture
def solved(town, imported, tmp_path):
    def solve(write=None, **options):
        gtepdsl.load(imported(town, 1), **options).solve(out=tmp_path / "results", write=write)
        return tmp_path / "results", tmp_path / "out.nc"

    return solve


@pytest.mark.parametrize("horizon", ["periods", "scenarios"])
def test_statistics_agree_with_pypsa_s_own_solve(pypsa, town, solved, horizon):
    """The numbers are odd, so that one plan and one set of prices are best."""
    weightings = dict(objective=[2, 3, 1], stores=[1.5, 1, 2], generators=[3, 2, 1])
    town.snapshot_weightings = town.snapshot_weightings.assign(**weightings)
    town.add("Carrier", ["coal", "sun", "heat", "battery"], co2_emissions=[1, 0, 0, 0])
    town.add("Bus", ["hill", "warmth"], carrier=["AC", "heat"])
    town.add("Load", "baths", bus="warmth", p_set=[0.7, 0.3, 1.1])
    chosen = dict(p_nom_extendable=True, capital_cost=1.3)
    town.add("Generator", "coal", bus="town", carrier="coal", marginal_cost=[3, 4, 5], **chosen)
    town.add("Generator", "sun", bus="hill", carrier="sun", p_max_pu=[0.9, 0.2, 0], **chosen)
    town.add("Line", "wire", bus0="hill", bus1="town", x=1, s_nom_extendable=True, capital_cost=0.4)
    town.add("Link", "pump", bus0="town", bus1="warmth", efficiency=[3, 2.5, 2], **chosen)
    town.add("Store", "pit", bus="warmth", e_nom=0.4, standing_loss=0.05, e_initial=0.1)
    battery = dict(p_nom=0.3, max_hours=2.7, efficiency_store=0.9, carrier="battery")
    town.add("StorageUnit", "battery", bus="town", **battery)
    town.add("GlobalConstraint", "co2", sense="<=", constant=1.7)
    if horizon == "periods":
        town.investment_periods = [2030, 2040]
        town.investment_period_weightings["objective"] = [1.9, 0.8]
        town.investment_period_weightings["years"] = [4, 3]
        town.generators_t.marginal_cost.loc[2040, "coal"] = [3.3, 4.1, 5.6]
    else:
        town.set_scenarios({"low": 0.3, "high": 0.7})
        town.generators.loc[("high", "gas"), "marginal_cost"] = 13
        town.generators_t.p_max_pu["high", "sun"] = [0.8, 0.15, 0.0]
        town.generators.loc[("high", "coal"), "efficiency"] = 0.85
    results, out = solved()
    assert export_network(results, out) == []
    ours = pypsa.Network(out)
    assert ours.objective == pytest.approx(optimum(town))
    close = dict(check_like=True, check_index_type=False, check_column_type=False, atol=1e-4)
    pd.testing.assert_frame_equal(ours.statistics(), town.statistics(), **close)
    # With scenarios, PyPSA leaves the buses' p at 0.
    for name in ["marginal_price"] + ["p"] * (horizon == "periods"):
        pd.testing.assert_frame_equal(ours.buses_t[name], town.buses_t[name], **close)
    assert ours.global_constraints.mu.tolist() == pytest.approx(town.global_constraints.mu.tolist())


def test_a_file_is_replaced_only_on_request_and_a_moved_network_is_named(pypsa, solved, tmp_path):
    results, out = solved()
    out.write_text("mine")
    with pytest.raises(InputError, match="--overwrite"):
        export_network(results, out)
    shutil.rmtree(tmp_path / "case")
    with pytest.raises(InputError, match="--network"):
        export_network(results, out, overwrite=True)
    assert out.read_text() == "mine"
    export_network(results, out, tmp_path / "source.nc", overwrite=True)
    assert pypsa.Network(out).generators_t.p["gas"].tolist() == [1, 2, 3]


def test_results_of_some_periods_are_refused(solved):
    with pytest.raises(InputError, match="the snapshots of these results are not those"):
        export_network(*solved(periods=2))


def test_results_without_prices_are_refused(solved):
    with pytest.raises(InputError, match="--write left out node_prices"):
        export_network(*solved(write="variables"))


def test_data_that_was_changed_is_named(solved):
    (notice,) = export_network(*solved(overrides={"scale.throughput_cost": 2}))
    assert "changed after the import: throughput_cost." in notice.message
