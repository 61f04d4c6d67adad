"""The pattern `curve`, against values read off its points by hand."""

import numpy as np
import pytest

import gtepdsl
from tests.specs.worked import figure, periods, plant

BURN = """
family: mine
sets:
  point: {members: [a, b, c, d]}
  boiler: {for: g in resource, where: "g == 'coal'"}
parameters:
  load: {over: [resource, point], unit: MW, default: none}
  bill: {over: [resource, point], unit: USD/h, default: none}
uses:
  burn:
    {pattern: curve, for: 'g in boiler, t in hour', of: 'output[g,t]',
     points: k in point, x: 'load[g,k]', y: 'bill[g,k]'%s}
costs:
  burning: sum(hour_weight[t] * burn_value[g,t] for g in boiler for t in hour)
"""
SCALE = """
family: mine
sets:
  point: {}
parameters:
  sized: {over: [point], unit: kW}
  paid: {over: [point], unit: kUSD}
uses:
  farm: {pattern: curve, of: "capacity['sun']", points: k in point, x: 'sized[k]', y: 'paid[k]'%s}
adds:
  investment: farm_value
"""
WHOLE = ["monolithic"]


def boiler(loads, bills, demand, more="", gas=30, coal=None, spec=BURN, **rest):
    def table(values):
        return {name: dict(coal=value) for name, value in zip("abcd", values, strict=False)}

    resources = dict(coal=coal or plant(10), gas=plant(20, gas))
    texts = {
        name: "point,coal\n" + "".join(f"{k},{row['coal']}\n" for k, row in table(values).items())
        for name, values in dict(load=loads, bill=bills).items()
    }
    return dict(specs={"mine.yaml": spec % more}, demand=demand, resources=resources) | texts | rest


def farm(demand, more=""):
    """The first 4 MW of sun cost 200 $, and the next 6 MW only 60 $."""
    points = "point,sized,paid\nlarge,10000,0.26\nnone,0,0\nsmall,4000,0.2"
    resources = dict(sun={}, gas=plant(20, 30))
    return dict(
        specs={"mine.yaml": SCALE % more}, demand=demand, resources=resources, points=points
    )


def test_a_cost_that_steepens_needs_no_whole_numbers(worked):
    """Slopes of 10, 20 and 50 $/MWh, in any order of the points. Gas takes over at 8 MW."""
    case = boiler([8, 0, 10, 4], [120, 0, 220, 40], [2, 6, 10, 4], periods=periods(2, 2))
    solved = worked(20 + 80 + (120 + 2 * 30) + 40, **case)
    assert figure(solved, "burn_value", "coal", 2) == pytest.approx(80)
    assert not solved.program.integer.any()


def test_points_in_a_line_are_no_bend_and_a_blank_point_is_left_out(worked):
    solved = worked(0.7 * 0.25, **boiler([0, 0.1, "", 0.3], [0, 0.07, "", 0.21], [0.25]))
    assert not solved.program.integer.any()


def test_a_cost_that_flattens_is_not_cut_across(worked):
    """A line from end to end would give 5 MW of sun for 130 $, where the curve asks 210 $."""
    worked(5 * 30, **farm([5]))
    solved = worked(250, **farm([9]))
    assert solved.value("capacity", "sun") == pytest.approx(9)


def test_each_unit_that_is_online_follows_the_curve(worked):
    """Two units share 12 MW, at 6 MW and 50 + 20 + 40 $ each. One alone would leave gas 2 MW."""
    coal = plant(20, unit_commitment=True, unit_size=10)
    case = boiler([2, 4, 10], [50, 70, 190], [12], ", units: 'online[g,t]'", gas=100, coal=coal)
    worked(2 * 110, **case)


@pytest.mark.parametrize("more", [", maximised: true", ", exact: true"])
def test_a_yield_that_steepens_is_not_cut_across(worked, more):
    spec = BURN.replace("burning: sum", "burning: -sum")
    worked(-80, strategies=WHOLE, **boiler([0, 4, 8], [0, 40, 120], [6], more, spec=spec))


def test_a_value_that_leaves_its_curve_is_flagged(case):
    """At 6 MW the line from end to end gives 90 $, and the curve 80 $."""
    spec = BURN.replace("burning: sum", "burning: -sum")
    folder = case(**boiler([0, 4, 8], [0, 40, 120], [6], spec=spec))
    (warning,) = gtepdsl.load(folder).solve(strategy="monolithic").warnings
    assert "burn_off_curve: 10 USD/h" in warning
    assert "`maximised` or `exact`" in warning


def test_any_curve_is_read_as_numpy_interpolates_it(case):
    rng = np.random.default_rng(0)
    for _ in range(3):
        loads, bills = np.array([0, 2.5, 7, 10]), rng.integers(-50, 50, 4)
        demand, order = rng.uniform(0, 10, 6).round(2), rng.permutation(4)
        folder = case(**boiler(loads[order], bills[order], list(demand), gas=900))
        result = gtepdsl.load(folder).solve(strategy="monolithic", gap=1e-9)
        assert result.objective == pytest.approx(np.interp(demand, loads, bills).sum())
        assert not result.warnings


@pytest.mark.parametrize("strategy", ["monolithic", "benders"])
def test_a_curve_of_a_yearly_amount_is_read_in_each_future(case, strategy):
    """Coal gives 4 MWh for 40 $ in one future, and 8 MWh for 120 $ in the other."""
    spec = BURN.replace(
        "'g in boiler, t in hour', of: 'output[g,t]'", "g in boiler, of: 'generation[g]'"
    )
    spec = spec.replace("unit: MW,", "unit: MWh,").replace("USD/h", "USD")
    spec = spec.replace("hour_weight[t] * burn_value[g,t]", "burn_value[g]").replace(
        " for t in hour", ""
    )
    folder = case(**boiler([0, 4, 8], [0, 40, 120], [2, 2], spec=spec, periods=periods(2, 1)))
    futures = {"low": {}, "high": {"scale": {"demand": 2}}}
    result = gtepdsl.load(folder, overrides={"futures": futures}).solve(strategy=strategy, gap=1e-7)
    assert result.objective == pytest.approx(80)


@pytest.mark.parametrize(
    ("loads", "bills", "says"),
    [
        ([0], [0], "In 'burn', coal, 1: the curve needs two points"),
        ([0, 5, 10], [0, "", 9], "the point b has only one of its x and y"),
        ([0, 5, 5], [0, 4, 9], "the point c has the x of an earlier one"),
    ],
)
def test_points_that_make_no_curve_are_refused(refusal, loads, bills, says):
    assert says in refusal(**boiler(loads, bills, [1]))


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("k in point", "point", "takes one index and its set"),
        ("k in point", "k in pont", "unknown set 'pont'. Did you mean 'point'?"),
        ("k in point", "g in point", "the index 'g' is already in use"),
        ("load[g,k]", "load[g,j]", "the index 'j' is not bound here. Did you mean 'k'?"),
        ("of: 'output[g,t]'", "of: 'generation[g]'", "the left side is in MWh"),
        ("pattern: curve", "pattern: curv", "Did you mean 'curve'?"),
        ("pattern: curve", "pattern: curve, value: 3", "the pattern takes no 'value'"),
    ],
)
def test_a_slip_in_a_use_is_told_there(refusal, old, new, says):
    text = refusal(**boiler([0, 1], [0, 1], [1], spec=BURN.replace(old, new)))
    assert says in text
    assert text.count(says) == 1
