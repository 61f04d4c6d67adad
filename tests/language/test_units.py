import pint
import pytest

from gtepdsl.language.catalog import shipped_families
from gtepdsl.language.units import parse_unit

PARAMETERS = """
parameters:
  per_kw: {unit: USD/kW}
  per_mw: {unit: $/MW}
  energy: {unit: MWh}
  big: {unit: GW}
  share: {unit: '%'}
  anything: {}
"""


def constraint(holds):
    return f"{PARAMETERS}constraints:\n  c:\n    for: g in store, t in hour\n    holds: {holds}\n"


@pytest.mark.parametrize(
    ("one", "other", "factor"),
    [
        ("MW*h", "MWh", 1),
        ("$/kW", "USD/MW", 1000),
        ("M$", "kUSD", 1000),
        ("USD/(MW*h)", "USD/MW/h", 1),
        ("MWh", "GJ", 3.6),
        ("kt", "kg", 1e6),
        ("%", "", 0.01),
        ("1/min", "h^-1", 60),
        ("km2", "ha", 100),
        ("m**3", "liter", 1000),
        ("MW", "MWh", None),
        ("EUR", "USD", None),
    ],
)
def test_units_are_compared_by_dimension_and_scale(one, other, factor):
    assert parse_unit(one).factor_to(parse_unit(other)) == pytest.approx(factor)


def test_the_short_list_of_units_agrees_with_pints_own():
    registry = pint.UnitRegistry()
    for ours, theirs in [("TWh", "erg"), ("Btu", "cal"), ("Mt", "lb"), ("hr", "day"), ("GW", "hp")]:
        expected = registry.Quantity(1, ours).to(theirs).magnitude
        assert parse_unit(ours).factor_to(parse_unit(theirs)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("holds", "unit"),
    [
        ("step_length * output[g,t] <= energy", "MWh"),
        ("output[g,t] >= 0", "MW"),
        ("0 * energy + output[g,t] >= (0 if hydro[g] else quantity(-5, 'MW'))", "MW"),
        ("output[g,t] <= quantity(1000, 'MW/GW') * big", "MW"),
        ("output[g,t] <= anything * energy", "MW"),
        ("output[g,t] <= (existing_capacity[g] ** 2) ** (1 / 2)", "MW"),
        ("emission_rate[g,t] <= 0", "t/h"),
        ("storage[g] * new_units[g] <= 3", ""),
    ],
)
def test_a_constraint_whose_sides_agree_has_their_unit(load, holds, unit):
    assert load(constraint(holds)).constraints["c"].unit == unit


@pytest.mark.parametrize(
    ("holds", "underlined", "words"),
    [
        ("output[g,t] <= energy", "<=", "the left side is in MW, but the right side is in MWh"),
        ("output[g,t] <= energy", "<=", "Multiply the left side by a time"),
        ("output[g,t] <= big", "<=", "Multiply the right side by quantity(1000, 'MW/GW')"),
        ("output[g,t] <= 500", "<=", "Write quantity(500, 'MW')"),
        ("output[g,t] <= share * capacity[g]", "<=", "%*MW"),
        ("output[g,t] + stored[g,t] <= energy", "stored[g,t]", "earlier term is in MW, but this"),
        ("(per_mw - per_kw) * capacity[g] <= 0", "per_kw", "$/MW, but this term is in USD/kW"),
        ("output[g,t] <= min(big, energy)", "energy", "GW"),
        ("output[g,t] <= (big if hydro[g] else energy)", "energy", "first branch is in GW"),
        ("output[g,t] <= (0 if big > energy else 0)", "big > energy", "right side is in MWh"),
        ("output[g,t] * 2 ** step_length <= 0", "step_length", "exponent is a pure number"),
        ("output[g,t] <= big ** min_output[g]", "big", "plain number"),
        ("sum(output[g,u] for u in trailing(t, min_up_time[g])) <= 0", "min_up_time[g]", "steps"),
        ("output[g,t] <= quantity(1, 'mwh')", "quantity(1, 'mwh')", "Did you mean 'MWh'?"),
    ],
)
def test_units_that_differ_are_one_fault_that_shows_both(refuses, holds, underlined, words):
    refuses(constraint(holds), underlined, words)


@pytest.mark.parametrize(
    ("text", "underlined", "words"),
    [
        ("costs:\n  c: per_kw * capacity['a']", "per_kw * capacity['a']", "a cost is in USD"),
        ("adds:\n  penalties: served", "served", "a cost is in USD, but this is in MWh"),
        ("adds:\n  supply: {for: 'z in zone, t in hour', is: energy}", "energy", "is in MW,"),
        ("variables:\n  x: {unit: MW, min: -5, max: big}", "big", "its bound is in GW"),
        ("expressions:\n  x: {unit: MW, is: energy}", "energy", "'x' is in MW"),
        ("figures:\n  x: {unit: GWh, is: served}", "served", "quantity(0.001, 'GWh/MWh')"),
        ("checks:\n  x: {holds: big < energy, message: m}", "big < energy", "GW"),
        ("variables:\n  x: {unit: 9**9**9}\ncosts:\n  c: x", "9**9**9", "cannot be read"),
    ],
)
def test_costs_bounds_terms_figures_and_checks_have_units_too(refuses, text, underlined, words):
    refuses(PARAMETERS + text, underlined, words)


def test_every_shipped_number_states_its_unit():
    unstated = [
        name
        for family in shipped_families().values()
        for name, entry in {**family.spec.parameters, **family.spec.variables}.items()
        if entry.get("type", "number") == "number" and entry.get("unit") is None
    ]
    assert unstated == []
