"""The language's shorter ways to say things, each in a case that is worked out by hand."""

import numpy as np
import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.data.case import load_case
from gtepdsl.data.evaluating.evaluate import Evaluator
from gtepdsl.errors import InputError
from tests.specs.worked import battery, evening, figure, periods, plant


def mine(text, **description):
    return dict(specs={"mine.yaml": f"family: mine\n{text}"}, **description)


def two_plants(text, demand=(10, 10), **description):
    """Coal at 10 $/MWh and 1 t/MWh, and gas at 30 $/MWh."""
    coal = plant(10, 10, emission_factor=1, technology="Coal")
    resources = dict(coal=coal, gas=plant(10, 30, technology="Gas"))
    return mine(text, demand=list(demand), resources=resources, **description)


def values(case, name, **options):
    loaded = load_case(case, **options)
    return Evaluator(loaded.formulation, loaded.dataset).array(name)


def test_a_cost_is_a_value_with_the_terms_that_others_add(worked):
    text = """
adds:
  investment: quantity(5, 'USD') * new_units['sun']
constraints:
  budget: investment <= quantity(60, 'USD')
"""
    resources = dict(sun=dict(investment_cost=10), gas=plant(10, 30))
    worked(60 + 6 * 30, **mine(text, demand=[10], resources=resources))


def test_a_linear_figure_is_a_value(worked):
    worked(5 * 10 + 15 * 30, **two_plants("constraints:\n  cap: emissions <= quantity(5, 't')"))


def test_a_figure_that_is_not_linear_is_no_value(refusal):
    text = "figures:\n  peak: max(output[g,t] for g in resource for t in hour)\n"
    text += "constraints:\n  low: peak <= 0"
    assert "mine.yaml:5:8: 'peak' is not linear" in refusal(**two_plants(text))


def test_a_yearly_cost_for_each_kilowatt_is_converted(worked):
    text = """
parameters:
  fee: {unit: USD/kW-yr, default: 0.002}
costs:
  fees: fee * capacity['coal']
"""
    worked(20 * 10 + 2 * 10, **two_plants(text))


@pytest.mark.parametrize(("penalty", "cost", "missed"), [(15, 200 + 15 * 15, 15), (25, 500, 0)])
def test_a_yearly_row_with_a_penalty_is_missed_where_that_is_cheaper(worked, penalty, cost, missed):
    text = f"constraints:\n  cap: {{holds: \"emissions <= quantity(5, 't')\", penalty: {penalty}}}"
    solved = worked(cost, **two_plants(text, periods=periods(2, 1)))
    assert figure(solved, "cap_missed") == pytest.approx(missed)


def test_an_hourly_row_is_missed_for_each_hour_of_the_year_unless_its_penalty_is_blank(worked):
    text = """
parameters:
  fine: {over: [resource], unit: USD/kWh, default: none}
constraints:
  level:
    for: g in resource, t in hour
    holds: output[g,t] == quantity(5, 'MW')
    penalty: fine[g]
"""
    soft = two_plants(text, demand=[7, 12], periods=periods(1, 2, weight=6))
    soft["resources"]["coal"]["fine"] = 0.1
    # Gas has no fine, so it runs at 5 MW. Coal is 3 MW short and then 2 MW over, for 3 hours each.
    solved = worked(3 * (10 * 30 + 9 * 10 + 5 * 100), **soft)
    assert figure(solved, "level_missed", "coal") == pytest.approx(15)


SITE = """
parameters:
  room: {unit: MW, default: none}
variables:
  opened: {min: 0, max: 1, integer: true, unit: ''}
  bought: {for: 'z in zone, t in hour', min: 0, max: room, unit: MW}
adds:
  supply: {for: 'z in zone, t in hour', is: 'bought[z,t]'}
costs:
  opening: quantity(%s, 'USD') * opened
constraints:
  shut:
    for: t in hour
    holds: sum(2 * bought[z,t] for z in zone) <= quantity(2, 'MW')
    only_if: not opened
"""


@pytest.mark.parametrize(("price", "cost"), [(50, 50 + 2 * 4 * 10), (150, 2 * 9 * 10)])
def test_a_row_holds_only_if_its_binary_says_so(worked, price, cost):
    worked(cost, **two_plants(SITE % price, parameters={"room": 6}))


@pytest.mark.parametrize(("slope", "most"), [(2, 2 * 5 + 3 - 1), (-2, 2 * 4 + 3 - 1)])
def test_the_big_m_follows_signs_that_only_the_data_tells(case, slope, most):
    text = """
parameters:
  slope: {}
variables:
  on: {min: 0, max: 1, integer: true}
  x: {min: -4, max: 5}
  y: {min: -6, max: 7}
constraints:
  row: {holds: 1 + y / 2 >= slope * x, only_if: on}
"""
    assert values(case(**two_plants(text, parameters={"slope": slope})), "row_big_m") == most


def test_a_switched_row_needs_bounds(refusal):
    assert "a bound of its variables is blank" in refusal(**two_plants(SITE % 1))
    unbounded = (SITE % 1).replace(", max: room", "")
    assert "'bought' has no `max`" in refusal(**two_plants(unbounded))
    assert "must be binary" in refusal(**two_plants((SITE % 1).replace("max: 1,", "")))


DAILY = """
constraints:
  daily:
    for: d in day
    holds: sum(step_length * output['coal',t] for t in hours_in(d)) <= quantity(60, 'MWh')
  quiet_mornings:
    for: t in hour
    where: hour_of_day[t] < 12
    holds: output['coal',t] <= quantity(1, 'MW')
"""


def test_days_and_their_hours_hold_at_any_step_length(worked):
    days = dict(parameters={"step_length": 12}, periods=periods(2, 48))
    # Coal gives 60 MWh on three days. On the last it gives 12 MWh before noon, and 24 MWh after.
    demand = [10, 10, 10, 10, 0, 10, 10, 2]
    worked(216 * 10 + (62 * 12 - 216) * 30, **two_plants(DAILY, demand, **days))


def test_a_sum_over_days_refuses_periods_that_cut_one(refusal):
    assert "the period w1 is no whole number of them" in refusal(**two_plants(DAILY))


def test_steps_of_ten_minutes_meet_the_hours(case):
    steps = dict(parameters={"step_length": 1 / 6}, periods=periods(1, 48))
    hour_of_day = values(case(**two_plants(DAILY, [1] * 288, **steps)), "hour_of_day")
    assert hour_of_day[::6].tolist() == [*range(24)] * 2


MONTHLY = """
parameters:
  coal_limit: {over: [month], unit: GWh, default: none}
constraints:
  monthly:
    for: m in month
    holds: sum(month_weight[m,t] * output['coal',t] for t in hour) <= coal_limit[m]
"""
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def year_of_days(**tables):
    year = dict(parameters={"step_length": 24}, periods=periods(5, 73 * 24))
    return two_plants(MONTHLY, [10] * 365, **year | tables)


def test_a_monthly_limit_holds_in_its_own_days(worked):
    limited = year_of_days(months={"feb": dict(coal_limit=1)})
    worked(87600 * 10 + (6720 - 1000) * 20, **limited)


@pytest.mark.parametrize("kept", [None, 2])
def test_the_months_keep_their_lengths_with_fewer_periods(case, kept):
    weights = values(case(**year_of_days()), "month_weight", periods=kept)
    assert weights.sum(axis=1) == pytest.approx(24 * DAYS)
    assert weights.sum(axis=0) == pytest.approx(8760 / weights.shape[1])


def test_a_calendar_says_for_which_months_a_period_stands(case):
    seasons = dict(w1=dict(hours=1, weight=4380), w2=dict(hours=1, weight=4380))
    calendar = {f"q{n}": dict(represented_by=w) for n, w in enumerate(["w1", "w2", "w2", "w1"])}
    folder = case(**two_plants(MONTHLY, periods=seasons, calendar_periods=calendar))
    weights = values(folder, "month_weight")
    assert weights[[0, 3, 6, 11]] == pytest.approx(
        np.array([[744, 0], [30, 690], [0, 744], [744, 0]])
    )


def test_a_column_of_texts_is_a_set(worked):
    text = """
parameters:
  most: {over: [technology], unit: MW, default: none}
constraints:
  by_technology:
    for: k in technology, t in hour
    holds: sum(output[g,t] for g in resource if technology[g] == k) <= most[k]
"""
    worked(2 * (4 * 10 + 6 * 30), **two_plants(text, technologies="technology,most\nCoal,4"))


def test_a_listed_set_has_its_members_in_order(worked, refusal):
    text = """
sets:
  tier: {members: [low, middle, high]}
parameters:
  width: {over: [tier], unit: MW, default: 1}
constraints:
  tiers:
    for: t in hour
    holds: output['coal',t] <= sum(width[k] for k in tier if k < 'high')
"""
    worked(2 * (4 * 10 + 6 * 30), **two_plants(text, tiers="tier,width\nhigh,9\nlow,3"))
    assert "Did you mean 'high'?" in refusal(**two_plants(text, tiers="tier,width\nhihg,9"))


def test_a_gap_in_the_table_of_a_listed_set_is_told_at_its_own_row(refusal):
    text = "sets:\n  tier: {members: [low, middle, high]}\nparameters:\n  width: {over: [tier]}"
    said = refusal(**two_plants(text, tiers="tier,width\nhigh,\nlow,3"))
    assert "tiers.csv:2: the family 'mine' needs 'width' for 'high', but the cell" in said
    assert "tiers.csv:1: the family 'mine' needs 'width' for 'middle'. Add its row." in said


def test_an_overlay_cannot_slip_a_resource_out_of_the_set_of_technologies(case):
    text = "figures:\n  size: {for: k in technology, is: 1}"
    folder = case(**two_plants(text))
    (folder / "later").mkdir()
    (folder / "later" / "resources.csv").write_text("resource,technology\ngas,Coal\ncoal,Peat")
    with pytest.raises(InputError, match="'coal' has the technology 'Peat'"):
        load_case(folder, overrides={"tables": "later"})


def test_a_window_of_periods_wraps_around_the_year(case):
    text = """
parameters:
  mark: {over: [period], unit: ''}
expressions:
  back: {for: w in period, is: 'sum(mark[v] for v in trailing(w, 1.5))'}
  ahead: {for: w in period, is: 'sum(mark[v] for v in period if v in following(w, 2))'}
  whole: {for: w in period, is: 'sum(mark[v] for v in following(w, 9))'}
"""
    marked = "period,hours,weight,mark\na,1,1,1\nb,1,1,2\nc,1,1,4\nd,1,1,8"
    loaded = load_case(case(**two_plants(text, demand=[1] * 4, periods=marked)))
    evaluator = Evaluator(loaded.formulation, loaded.dataset)
    found = [evaluator.array(name).tolist() for name in ("back", "ahead", "whole")]
    assert found == [[9, 3, 6, 12], [6, 12, 9, 3], [15] * 4]


def test_a_limit_holds_over_any_two_periods_in_a_row(worked):
    """Three periods of 10 MWh make three such pairs, so coal gives 4 MWh in each period."""
    text = """
constraints:
  stock:
    for: w in period
    holds: sum(output['coal',t] for v in trailing(w, 2) for t in hours_in(v)) <= quantity(8, 'MW')
"""
    worked(3 * (4 * 10 + 6 * 30), **two_plants(text, demand=[10] * 3, periods=periods(3, 1)))


def test_an_hour_is_shifted_by_data(worked):
    text = """
parameters:
  lag: {over: [resource], unit: h, default: 0}
constraints:
  downstream:
    for: t in hour
    holds: output['coal',t] <= output['gas', t - lag['coal'] / step_length]
"""
    lagged = two_plants(text, [4, 0, 9, 0, 0, 0, 0, 0], periods=periods(2, 4))
    lagged["resources"]["coal"]["lag"] = 2
    # Whatever coal gives, gas gives two hours before, around the period: at most 4 MW of the 13.
    worked(4 * 10 + 9 * 30, **lagged)


def test_the_previous_step_is_found_across_periods(worked):
    text = """
constraints:
  slow:
    for: t in hour
    holds: output['coal',t] <= output['coal',previous(t)] + quantity(1, 'MW')
"""
    # Coal stands in the second hour, and then gives 1, 2 and, around the year, 3 MW.
    worked(6 * 10 + 24 * 30, **two_plants(text, [10, 0, 10, 10], periods=periods(2, 2)))


def test_a_text_that_matches_nothing_gets_a_notice(notices):
    text = "sets:\n  dirty: {for: g in resource, where: \"technology[g] in ('Cola', 'Gas')\"}"
    [line] = [line for line in notices(**two_plants(text)).splitlines() if "technology in" in line]
    assert line.endswith("no technology in this case is 'Cola'. Did you mean 'Coal'?")


def test_a_spec_that_has_the_calendars_names_keeps_them(worked):
    text = """
sets:
  day: {}
parameters:
  hour_of_day: {over: [day], unit: MW}
  year_length: {unit: '', default: 2}
constraints:
  own:
    for: d in day
    holds: >-
      sum(month_weight[m,t] * output['coal',t] for m in month for t in hour)
      <= year_length * step_length * hour_of_day[d]
"""
    worked(6 * 10 + 14 * 30, **two_plants(text, days="day,hour_of_day\nmonday,3"))


LEAK = """
parameters:
  standing_loss: {over: [resource], unit: MW, default: %s}
adds:
  storage_balance: {for: 'g in store, t in hour', is: '-step_length * standing_loss[g]'}
"""


def test_a_term_is_added_to_the_balance_of_a_store(worked):
    """The store takes 10 MWh of sun and loses 1 MWh in each hour, so gas gives 2 MWh."""
    worked(2 * 100, formulation="genx", **mine(LEAK % 1, **evening(store=battery(10, 20))))


def test_a_term_is_added_to_a_constraint_that_another_family_replaces(worked):
    text = """
adds:
  water_balance:
    {for: 'g in reservoir, t in hour', where: 'position(t) == 1', is: "quantity(3000, 'kWh')"}
"""
    case = mine(text, **evening(dam=plant(10, hydro=True)))
    worked(7 * 100, formulation="genx", **case)


def test_a_blank_in_an_added_term_does_not_take_the_balance_away(refusal):
    assert "standing_loss" in refusal(**mine(LEAK % "none", **evening(store=battery(10, 20))))


PAIRS = """
sets:
  backs:
    for: u in resource, d in resource
    where: u != d and technology[u] == 'Gas'
  spills: {for: 'u in reservoir, d in resource'}
variables:
  cover: {for: '(u, d) in backs, t in hour', min: 0, unit: MW}
constraints:
  covered: {for: '(u, d) in backs, t in hour', holds: 'cover[u,d,t] >= 0.5 * output[d,t]'}
  given_by:
    for: u in resource, t in hour
    holds: output[u,t] >= sum(cover[u,d,t] for d in resource if (u, d) in backs)
  unspilt: {for: '(u, d) in spills, t in hour', holds: 'spill[u,t] <= output[d,t]'}
costs:
  covering: sum(quantity(3, 'USD/MW') * cover[u,d,t] for u, d in backs for t in hour)
"""


@pytest.mark.parametrize("off", [[], ["hydro"]])
def test_a_set_of_pairs_serves_entries_sums_and_conditions(worked, off):
    """Gas runs at half of what coal does, and pays 3 $ for each MW of it."""
    solved = worked(6 * 10 + 3 * 33, off=off, **two_plants(PAIRS, demand=[9]))
    assert len(solved.program.columns["cover"].positions) == 1


def test_a_set_of_pairs_is_typeset_as_a_set(case, tmp_path):
    CliRunner().invoke(app, ["docs", str(case(**two_plants(PAIRS))), "--out", str(tmp_path)])
    text = next(tmp_path.glob("*.tex")).read_text("utf-8")
    assert r"(u,d) \in \mathcal{P}^{\mathrm{backs}}" in text
    assert r"\mathcal{P}^{\mathrm{backs}}_" not in text


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("for u, d in backs", "for u in backs for d in resource", "'backs' is a set of pairs"),
        ("for u, d in backs", "for u, d, e in backs", "a member of 'backs' has 2 parts"),
        ("for u, d in backs", "for u, d in bakcs", "Did you mean 'backs'?"),
        ("if (u, d) in backs", "if (u, t) in backs", "this is a member of 'hour'"),
        (" if (u, d) in backs", "", "'cover'"),
        ("'(u, d) in spills", "'u, d in spills", "A pair stands in brackets"),
        ("u != d and", "(d, u) in backs and", "defined through itself"),
        ("u in reservoir, d in resource", "(u, d) in spills", "defined through itself"),
        ("costs:", "parameters:\n  p: {over: [backs]}\ncosts:", "`over: [resource, resource]`"),
    ],
)
def test_a_slip_with_pairs_is_named(refusal, old, new, says):
    assert says in refusal(**two_plants(PAIRS.replace(old, new)))


def test_a_bound_that_chooses_between_plain_numbers_is_in_the_variables_unit(worked, refusal):
    text = """
variables:
  gift: {for: t in hour, unit: MW, min: 0, max: '4 if hour_of_day[t] < %s else 1'}
adds:
  supply: {for: 'z in zone, t in hour', is: 'gift[t]'}
"""
    worked((6 + 9) * 10, **two_plants(text % 1))
    assert "units differ" in refusal(**two_plants(text % "served"))
