import pint
import pytest

from gtepdsl.language.checks.units import parse_unit
from gtepdsl.language.reading.catalog import shipped_families
from gtepdsl.language.unparse import unparse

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
        ("kCAD", "CAD", 1000),
        ("MXAF", "XAF", 1e6),
        ("keuro", "EUR", 1000),
        ("USD/kW-h", "USD/MWh", 1000),
        ("MMcf", "ft^3", 1e6),
        ("t_H2", "kg_H2", 1000),
        ("MW_th*h", "MWh_th", 1),
        ("MWh_th", "MWh", None),
        ("t_CO2", "t", 1),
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
        ("output[g,t] <= 1000 * big", "<=", "Delete the 1000: scales are converted"),
        ("8760 * output[g,t] <= energy", "<=", "Write quantity(8760, 'h') for 8760"),
        ("share * new_units[g] <= 5", "<=", "Write quantity(5, '%')"),
        ("output[g,t] <= quantity(1, 'MWh/yr')", "<=", "MWh/yr"),
        ("output[g,t - min_up_time[g]] <= 0", "min_up_time[g]", "Divide it by step_length"),
        ("output[g,t] <= quantity(1, 'EUD')", "quantity(1, 'EUD')", "code in ISO 4217"),
        ("output[g,t] <= 500", "<=", "Write quantity(500, 'MW')"),
        ("output[g,t] + stored[g,t] <= energy", "stored[g,t]", "earlier term is in MW, but this"),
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
        ("costs:\n  c: per_kw * stored['a','1']", "per_kw * stored['a','1']", "a cost is in USD"),
        ("adds:\n  penalties: served", "served", "a cost is in USD, but this is in MWh"),
        ("adds:\n  supply: {for: 'z in zone, t in hour', is: energy}", "energy", "is in MW,"),
        ("variables:\n  x: {unit: MW, min: -5, max: energy}", "energy", "its bound is in MWh"),
        ("expressions:\n  x: {unit: MW, is: energy}", "energy", "'x' is in MW"),
        ("figures:\n  x: {unit: GWh, is: served / 1e3}", "served / 1e3", "Delete the 1000"),
        ("checks:\n  x: {holds: big < energy, message: m}", "big < energy", "GW"),
        ("variables:\n  x: {unit: 9**9**9}\ncosts:\n  c: x", "9**9**9", "cannot be read"),
    ],
)
def test_costs_bounds_terms_figures_and_checks_have_units_too(refuses, text, underlined, words):
    refuses(PARAMETERS + text, underlined, words)


@pytest.mark.parametrize(
    ("holds", "converted"),
    [
        ("output[g,t] <= big", "quantity(1000, 'MW/GW') * big"),
        ("output[g,t] <= share * capacity[g]", "quantity(0.01, '1/%') * (share * capacity[g])"),
        ("0 <= (per_mw - per_kw) * capacity[g]", "quantity(1000, '$*kW/MW/USD') * per_kw)"),
        ("stored[g,t] <= quantity(2, 'GWh/yr')", "quantity(1000, "),
        (
            "new_units[g] <= floor(big / size[g])",
            "floor(quantity(1000, 'MW/GW') * (big / size[g]))",
        ),
    ],
)
def test_scales_are_converted(load, holds, converted):
    assert converted in unparse(load(constraint(holds)).constraints["c"].right)


def test_every_shipped_number_states_its_unit():
    """But for those of other carriers, whose units the case's tables give."""
    unstated = [
        name
        for family in shipped_families().values()
        if family.spec.family not in ("carriers", "converters", "pipes", "tanks")
        and not family.spec.family.startswith("pypsa_")
        for name, entry in {**family.spec.parameters, **family.spec.variables}.items()
        if entry.get("type", "number") == "number" and entry.get("unit") is None
    ]
    assert unstated == []
