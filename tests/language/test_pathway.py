"""What spans stages and futures, and patterns: how they are split off, and what is refused."""

import pytest

from gtepdsl.language.unparse import unparse

PUMPS = """
parameters:
  pump_cost: {over: [zone], unit: %s, default: 1}
variables:
  pumps: {for: s in zone, min: 0, unit: MW}
uses:
  pumps: {pattern: cohorts, for: s in zone, capacity: 'pumps[s]', price: 'pump_cost[s]'%s}
"""


def row(holds, over="g in store, s in stage, f in future"):
    return f"constraints:\n  c:\n    for: {over}\n    holds: {holds}\n"


def test_nothing_spans_in_a_plain_case(load):
    formulation = load("parameters: {x: {}}")
    assert formulation.pathway is None
    assert "stage" not in formulation.base_sets
    assert {"lifetime", "retirement_year"} <= formulation.idle_parameters.keys()


def test_a_row_that_spans_reads_the_years_through_exports(load):
    holds = (
        "at(s, f, sum(output[g,t] for t in hour)) <= at(s, min_output[g]) * at(s-1, capacity[g])"
    )
    formulation = load(row(holds))
    pathway, spanning = formulation.pathway, formulation.pathway.constraints["c"]
    assert "c" not in formulation.constraints
    assert unparse(spanning.left) == "c_at[g,s,f]"
    assert unparse(spanning.right) == "min_output_at[g,s] * capacity_at[g,s-1]"
    assert unparse(formulation.exports["c_at"].binders[0]) == "g in store"
    assert pathway.variables["capacity_at"].over == ("resource", "stage")
    assert pathway.parameters["min_output_at"].over == ("resource", "stage")
    assert not pathway.costs


@pytest.mark.parametrize(
    ("text", "underlined", "words"),
    [
        (row("capacity[g] <= at(s, capacity[g])"), "capacity[g]", "Say which: at(s, capacity"),
        (row("at(s, sum(output[g,t] for t in hour)) <= 0"), None, "decided in each future"),
        (row("at(s, f, output[g,t]) <= 0", "g in store, t in hour, s in stage, f in future"),
         "stage", "Sum over them inside"),
        (row("at(s, years[s] * capacity[g]) <= 0"), "years[s]", "Move this out"),
        (row("at(f, capacity[g]) <= 0"), "f", "a member of 'stage' is needed"),
        (row("at(s, capacity[g]) * at(s, new_units[g]) <= 0"), None, "not linear"),
        (row("at(s, capacity[g]) <= at(s, energy_capacity[g])"), "<=", "units differ"),
        (row("at(capacity[g]) <= 0"), "at(capacity[g])", "is written as at(s,"),
        ("costs:\n  c: sum(at(s, fixed) for s in stage)", "stage", "a cost is that of one year"),
        ("parameters:\n  p: {over: [stage]}", "p", "read it as at(s, p)"),
        ("same_in_all_years: [fixd_cost]", "fixd_cost", "Did you mean 'fixed_cost'?"),
        ("expressions:\n  x: cost_per(served)", "served", "of one variable"),
        (PUMPS % ("USD/MW", ", lifetme: 3"), "lifetme", "Did you mean 'lifetime'?"),
        (PUMPS % ("USD/MW", ", lifetime: 'life[s]'"), "life", "unknown name 'life'"),
        (PUMPS % ("USD/MWh", ""), "pumps", "this term is in USD/h"),
        (PUMPS % ("USD/MW", ", max_new: served"), "pumps", "with these arguments"),
        ("uses:\n  x: {pattern: cohort}", "cohort", "Did you mean 'cohorts'?"),
        ("uses:\n  x: {pattern: cohorts}", "x", "needs the key 'capacity'"),
    ],
)  # fmt: skip
def test_faults_are_shown_where_they_can_be_mended(faults, text, underlined, words):
    marked, message = faults(text)[0]
    assert words in message
    assert underlined in (marked, None)


def test_a_use_keeps_its_indices_apart_from_the_patterns(load):
    total = load(PUMPS % ("USD/MW", "")).pathway.constraints["pumps_total"]
    assert [unparse(binder) for binder in total.binders] == ["ss in zone", "s in stage"]
    assert unparse(total.left) == "pumps_at[ss,s]"


def test_a_pattern_of_ones_own_is_repeated_for_each_member(load):
    formulation = load("""
    patterns:
      peak:
        takes: {of: {}, fee: {default: "quantity(2, 'USD/MW')"}}
        variables: {top: {unit: MW}}
        constraints: {above: top >= of}
        costs: {charge: fee * top}
    uses:
      big: {pattern: peak, for: g in store, of: 'capacity[g]'}
    """)
    assert unparse(formulation.constraints["big_above"].left) == "big_top[g]"
    cost = "sum(quantity(2, 'USD/MW') * big_top[g] for g in store)"
    assert unparse(formulation.costs["big_charge"].body) == cost


def test_the_cost_of_a_variable_is_found_through_sums_signs_and_names(load):
    formulation = load("""
    variables:
      x: {for: g in resource, unit: MW}
    expressions:
      held: {for: z in zone, is: 'sum(x[g] / 2 for g in store if zone[g] == z)'}
      price: {for: z in resource, is: 'cost_per(x[z])'}
    costs:
      one: sum(fixed_cost[k] * (capacity[k] - x[k]) for k in resource)
      two: sum(fixed_cost['a'] * held[z] for z in zone)
    """)
    assert unparse(formulation.expressions["price"].body) == (
        "fixed_cost[z] * -1 + sum(fixed_cost['a'] * (1 / 2 if z in store and zone[z] == zz else 0) "
        "for zz in zone)"
    )


OLDER = """
sets:
  stage: {}
parameters:
  lifetime: {over: [%s], default: 30}
  years: {default: 1}
variables:
  at: {for: s in stage}
  power_payments: {}
constraints:
  power_total: {for: s in stage, holds: 'at[s] <= years * power_payments'}
replaces:
  retired_capacity: {for: g in resource, is: '0'}
"""


def test_shipped_names_that_are_newer_than_a_spec_give_way(load):
    assert load(OLDER % "stage").pathway is None
    formulation = load(OLDER % "stage", cohorts=True)
    assert formulation.constraints["power_total"].over == ("stage",)
    assert formulation.pathway.constraints["power_total_"].over == ("resource", "stage_")
    assert formulation.parameters["lifetime_"].over == ("resource",)
    assert "power_payments_[g]" in unparse(formulation.costs["investment"].body)
    assert formulation.figures["retired_capacity"].family == "mine"


def test_a_specs_own_lifetime_of_resources_is_that_of_the_cohorts(load):
    assert load(OLDER % "resource", cohorts=True).pathway.parameters["lifetime"].default == 30


def test_a_spec_that_redefines_capacity_cannot_have_cohorts(faults):
    text = "replaces:\n  total_capacity: {for: g in resource, holds: 'capacity[g] == 0'}"
    [(_, message)] = faults(text, cohorts=True)
    assert "the family 'cohorts' replaces 'total_capacity' too" in message


def test_a_shipped_family_reads_the_shipped_figure_and_not_a_users_namesake(load):
    formulation = load("parameters: {emissions: {unit: MW}}", co2_budget=True)
    assert unparse(formulation.expressions["co2_counted"].body).startswith("emissions_ - ")
    assert "emission_rate" in unparse(formulation.expressions["emissions_"].body)
