"""The ends of an exploration, by hand and against the whole model."""

import itertools

import numpy as np
import pytest

import gtepdsl
from gtepdsl.results.verify import verify
from tests.solvers.small import case
from tests.specs.worked import periods, plant
from tests.studies.whole import FUTURES, STAGES, Whole, assert_ends, island, two_plants


def by_name(found):
    assert found.status == "optimal", found.notes
    return {row.name: row for row in found.ranges.itertuples()}


def assert_capacities(loaded, found, slack):
    whole = Whole(loaded)
    assert found.status == "optimal", found.notes
    for row in found.ranges.itertuples():
        stage = loaded.stages.index(row.stage) if loaded.stages else 0
        assert_ends(row, *whole.ends(whole.capacity(row.name, stage), slack))
    assert found.plans["cost"].max() <= whole.best * (1 + slack + 1e-8)
    return whole


def assert_plans_hold(loaded, found, whole, names):
    for name in names:
        fixed = loaded.solve(fix_plan=found.folder / name, strategy="monolithic", write="none")
        assert fixed.objective <= found.results[name].objective * (1 + 1e-7)
        assert fixed.objective <= whole.best * (1 + found.slack + 1e-7)
        ours, theirs = (one.tables["capacity"]["capacity"] for one in (fixed, found.results[name]))
        assert ours.tolist() == pytest.approx(theirs.tolist())


def test_a_case_with_no_resources_is_explored_by_the_carriers_of_its_converters(tmp_path):
    files = {
        "case.yaml": "formulation: pypsa\n",
        "periods.csv": "period,hours,weight\nw,1,1\n",
        "carriers.csv": "carrier\nAC\n",
        "nodes.csv": "node,carrier,node_demand\ntown,AC,100\n",
        "converters.csv": "converter,converter_carrier,converter_extendable,converter_fixed_cost\n"
        "east,wind,1,100\nwest,wind,1,100\ndear,,1,110\n",
        "ports.csv": "port,converter,port_node,port_yield\n"
        + "".join(f"{name},{name},town,1\n" for name in ("east", "west", "dear")),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    # 500 $ pay the 10 $ more of 50 MW of 'dear', or 5 MW of wind that stand idle.
    rows = by_name(gtepdsl.load(tmp_path).explore(slack=0.05))
    assert list(rows) == ["converter_capacity wind", "converter_capacity dear"]
    assert_ends(rows["converter_capacity wind"], 50, 105)
    assert_ends(rows["converter_capacity dear"], 0, 50)


def test_the_slack_buys_a_dearer_plant_or_more_of_the_cheap_one(tmp_path):
    # 500 $ pay the 10 $ more of 50 MW of 'dear', or 5 MW of 'cheap' that stand idle.
    rows = by_name(gtepdsl.load(two_plants(tmp_path)).explore(slack=0.05))
    assert_ends(rows["cheap"], 50, 105)
    assert_ends(rows["dear"], 0, 50)
    assert (rows["cheap"].best, rows["dear"].least, rows["dear"].least_plan) == (100, 0, "best")


@pytest.mark.parametrize(
    ("slack", "cheap", "dear"), [(0.035, (80, 100), 20), (0.04, (60, 100), 40)]
)
def test_whole_units_stop_short_of_the_slack_or_use_it_to_the_last_dollar(
    tmp_path, slack, cheap, dear
):
    loaded = gtepdsl.load(two_plants(tmp_path, unit_commitment=True, unit_size=20))
    rows = by_name(loaded.explore(slack=slack, integer=True))
    assert (rows["cheap"].least, rows["cheap"].most, rows["dear"].most) == (*cheap, dear)
    assert_ends(rows["cheap"], *cheap)


@pytest.mark.parametrize("shed", [True, False])
def test_the_ends_are_those_of_the_whole_model(tmp_path, shed):
    loaded = gtepdsl.load(island(tmp_path / "case", shed=shed))
    only = ["gas", "solar"] if shed else "gas"  # without shedding, feasibility cuts set its low end
    found = loaded.explore(slack=0.05, only=only, out=tmp_path / "out")
    whole = assert_capacities(loaded, found, 0.05)
    assert_plans_hold(loaded, found, whole, ["least-gas"])


def test_the_ends_in_whole_numbers_are_those_of_the_whole_model(tmp_path):
    loaded = gtepdsl.load(island(tmp_path / "case"))
    found = loaded.explore(slack=0.02, only="gas", integer=True, out=tmp_path / "out")
    loaded = loaded.override({"parameters.integer_investment": True})
    assert_plans_hold(loaded, found, assert_capacities(loaded, found, 0.02), ["least-gas"])
    units = found.results["least-gas"].tables["new_units"].to_numpy()
    assert units == pytest.approx(np.round(units), abs=1e-9)


def test_a_pathway_under_futures_has_ends_in_each_stage(tmp_path):
    overrides = STAGES | FUTURES | {"parameters.discount_rate": 0.05, "parameters.risk_weight": 0.3}
    loaded = gtepdsl.load(island(tmp_path / "case"), overrides=overrides, periods=2)
    found = loaded.explore(slack=0.03, only="wind", out=tmp_path / "out")
    assert found.ranges["stage"].tolist() == ["2030", "2040"]
    assert_plans_hold(loaded, found, assert_capacities(loaded, found, 0.03), ["most-wind-2040"])


@pytest.mark.parametrize("overrides", [{"families.co2_cap": False}, FUTURES])
def test_emissions_range_as_in_the_whole_model(tmp_path, overrides):
    loaded = gtepdsl.load(island(tmp_path / "case"), overrides=overrides)
    found = loaded.explore(slack=0.05, of="emissions", out=tmp_path / "out", write="all")
    whole, row = Whole(loaded), by_name(found)["emissions"]
    assert_ends(row, *whole.ends(whole.emissions(), 0.05))
    assert row.unit == "t"
    assert found.results[row.least_plan].figures["emissions"] == pytest.approx(row.least)
    assert_plans_hold(loaded, found, whole, [row.least_plan])
    assert not verify(gtepdsl.read_result(found.folder / row.least_plan)).failures


def test_a_value_may_span_the_stages(tmp_path):
    # Two stages of one year cost 20,000 $. A MW of 'dear' in the place of 'cheap' saves 2 t a
    # year for 10 $, so the 1,000 $ of slack save 200 t of the 400.
    loaded = gtepdsl.load(two_plants(tmp_path), overrides={"stages": {2030: {}, 2031: {}}})
    total = "sum(probability[f] * at(s, f, emissions) for s in stage for f in future)"
    assert_ends(by_name(loaded.explore(of=total))[total], 200, 400)


def test_a_cost_and_a_sum_over_named_members_are_values(tmp_path):
    twice = "2 * capacity['b']"
    rows = by_name(gtepdsl.load(two_plants(tmp_path)).explore(of=["investment", twice]))
    assert_ends(rows["investment"], 100 * (100 - 500 / 1900), 10_500)
    assert_ends(rows[twice], 0, 100)


def test_a_figure_is_grouped_by_a_column_that_no_spec_reads(tmp_path):
    folder = two_plants(tmp_path, owner="the town's")
    # To shed a MW for both hours costs 2,000 $, and saves 100 $.
    rows = by_name(gtepdsl.load(folder).explore(by="owner"))
    assert_ends(rows["the town's"], 100 - 500 / 1900, 105)
    rows = by_name(gtepdsl.load(folder).explore(of="generation", only="dear"))
    assert_ends(rows["dear"], 0, 100)


def test_zones_are_groups_and_a_line_is_its_own(tmp_path):
    # A MW from afar costs 90 $, and 20 $ for its line, against 100 $ at home.
    resources = dict(a=dict(investment_cost=100), b=dict(investment_cost=90, zone="far"))
    lines = dict(link=dict(from_zone="far", to_zone="home", line_investment_cost=20))
    resources["a"]["zone"], demand = "home", {"home": [100, 100], "far": [0, 0]}
    folder = case(tmp_path, demand=demand, periods=periods(2, 1), resources=resources, lines=lines)
    assert_ends(by_name(gtepdsl.load(folder).explore(by="zone"))["far"], 0, 50)
    assert_ends(by_name(gtepdsl.load(folder).explore(of="line_capacity"))["link"], 0, 50)


def test_the_slack_of_a_negative_cost_is_a_share_of_its_size(tmp_path):
    # The subsidy of 2,000 $ leaves 100 $, which buy 10 MW that are of no use.
    resources = dict(paid=plant(100, -10), spare=dict(investment_cost=10))
    folder = case(tmp_path, demand=[100, 100], periods=periods(2, 1), resources=resources)
    assert_ends(by_name(gtepdsl.load(folder).explore())["spare"], 0, 10)


def test_what_costs_nothing_has_no_upper_bound(tmp_path):
    resources = dict(old=plant(100, 10), free=dict(variable_om_cost=20))
    folder = case(tmp_path, demand=[100, 100], periods=periods(2, 1), resources=resources)
    found = gtepdsl.load(folder).explore()
    assert by_name(found)["free"].most_bound == np.inf
    assert by_name(found)["free"].most > 1e4
    assert "the cost sets no limit" in found.notes[0]


def test_diverse_plans_lie_far_apart_and_within_the_slack(tmp_path):
    resources = {name: dict(investment_cost=100 + at) for at, name in enumerate("abcd")}
    folder = case(tmp_path, demand=[100, 100], periods=periods(2, 1), resources=resources)
    plans = gtepdsl.load(folder).explore(diverse=3).plans.set_index("plan")
    assert plans["cost"].max() <= 10_500.001
    # Each plant can serve alone, so four plans can lie 200 MW from one another.
    chosen = plans.loc[["best", "diverse-1", "diverse-2", "diverse-3"], list("abcd")].to_numpy()
    assert min(np.abs(x - y).sum() for x, y in itertools.combinations(chosen, 2)) > 160


def test_where_there_is_no_choice_no_diverse_plan_is_made_up(tmp_path):
    resources = dict(old=plant(100, 10))
    folder = case(tmp_path, demand=[100, 100], periods=periods(2, 1), resources=resources)
    found = gtepdsl.load(folder).explore(diverse=2)
    assert found.plans["plan"].tolist() == ["best"]
    assert "Only 0 plans" in found.notes[0]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (dict(slack=0), "The slack must be above 0"),
        (dict(by="zoen"), "--by zoen: resources.csv has no such column.*Did you mean 'zone'"),
        (dict(only="chaep"), "--only chaep: there is no such group. Did you mean 'cheap'"),
        (dict(of="emisions"), "--of emisions: unknown name 'emisions'"),
        (dict(of="emissions * emissions"), r"--of emissions \* emissions: .*linear"),
        (dict(of="served"), "--of served: no decision changes this value"),
        (dict(of="emissions", by="zone"), "nothing to group"),
        (dict(resume=True), "To resume, give the folder"),
    ],
)
def test_a_bad_request_is_refused_in_the_words_of_its_flag(tmp_path, asked, message):
    with pytest.raises(gtepdsl.InputError, match=message):
        gtepdsl.load(two_plants(tmp_path)).explore(**asked)


def test_a_myopic_pathway_is_refused(tmp_path):
    loaded = gtepdsl.load(two_plants(tmp_path), overrides=STAGES | {"foresight": "myopic"})
    with pytest.raises(gtepdsl.InputError, match="foresight=perfect"):
        loaded.explore()
