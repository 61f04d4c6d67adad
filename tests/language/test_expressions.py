import pytest

from gtepdsl.errors import InputError
from gtepdsl.language.analysis import free_indices, has_variables
from gtepdsl.language.unparse import unparse


def constraint(holds, where="true"):
    return (
        "constraints:\n  c:\n    for: g in resource, t in hour\n"
        f"    where: >-\n      {where}\n    holds: >-\n      {holds}\n"
    )


def test_a_fault_shows_its_file_line_column_source_and_mend(load):
    with pytest.raises(InputError) as caught:
        load("""
        parameters:
          gas_supply: {unit: MW}
        constraints:
          yearly_gas:
            holds: sum(capacity[g] for g in resource) <= gas_suply
        """)
    assert str(caught.value) == (
        "mine.yaml:6:50: unknown name 'gas_suply'. Did you mean 'gas_supply'?\n"
        "    holds: sum(capacity[g] for g in resource) <= gas_suply\n"
        "                                                 ^^^^^^^^^"
    )


@pytest.mark.parametrize(
    "text",
    [
        "output[g,t-1] - (output[g,t+2] - capacity[g])",
        "-(capacity[g] + output[g,t]) / 2",
        "(-2) ** 2 ** (-1 + 3) * output[g,first_hour[period_of[t]]]",
        "(1 if storage[g] else 2 if hydro[g] else 1e-07) * output['coal',t]",
        "sum(sum(output[k,u] for k in (store | reservoir) - committed) for u in trailing(t, 3))",
        "sum(flow[l,u] for l in line for u in hours_in(period_of[t]) if to_zone[l] != zone[g])",
        "max(demand[zone[g],u] for u in following(t, 2) & hour) + min(abs(quantity(1, 'MW')), 0)",
    ],
)
def test_a_value_is_unparsed_as_it_was_written(load, text):
    assert unparse(load(constraint(f"{text} <= capacity[g]")).constraints["c"].left) == text


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("0 < min_output[g] <= 0.5", "0 < min_output[g] and min_output[g] <= 0.5"),
        ("not g in store | reservoir", "g not in store | reservoir"),
        ("zone[g] in ('N', 'S')", "zone[g] == 'N' or zone[g] == 'S'"),
        ("technology[g] not in ['coal']", "technology[g] != 'coal'"),
        ("'coal' == g", "g == 'coal'"),
        ("storage[g] == true", "storage[g] == 1"),
        ("t != 1 and (True or hydro[g])", "t != '1'"),
        ("not (given(fuel[g]) and storage[g])", "not (given(fuel[g]) and storage[g])"),
    ],
)
def test_conditions_read_as_python_does(load, written, meant):
    assert unparse(load(constraint("output[g,t] <= 0", written)).constraints["c"].where) == meant


def test_a_sum_binds_its_own_indices_and_expressions_pass_on_their_variables(load):
    model = load(constraint("sum(supply[z,t] for z in zone) >= demand[zone[g],t]"))
    row = model.constraints["c"]
    assert free_indices(row.left) == {"t": "hour"}
    assert (has_variables(row.left, model), has_variables(row.right, model)) == (True, False)


@pytest.mark.parametrize(
    ("holds", "underlined", "words"),
    [
        ("outpt[g,t] <= 0", "outpt", "Did you mean 'output'?"),
        ("output[t,g] <= 0", "output[t,g]", "swapped: 'output' is over [resource, hour]. Did"),
        ("output[t-1,g] <= 0", "output[t-1,g]", "Did you mean 'output[g,t-1]'?"),
        ("output[g] <= 0", "output[g]", "takes 2 indices, not 1. Did you mean 'output[g,t]'?"),
        ("capacity <= 0", "capacity", "takes 1 index, not 0"),
        ("step_length[t] * output[g,t] <= 0", "step_length[t]", "has no index"),
        ("supply[g,t] <= 0", "g", "Did you mean 'zone[g]'?"),
        ("supply[z,t] <= 0", "z", "not bound here. Add `z in zone`"),
        ("supply[north,t] <= 0", "north", "quote it: 'north'"),
        ("output[k,t] <= 0", "k", "Did you mean 'g'?"),
        ("sum(output[g,u] for u in hours_in(t)) <= 0", "hours_in(t)", "range over `day`"),
        ("output[g,t-1.5] <= 0", "t-1.5", "by a whole number"),
        ("output[g,t] <= capacity[g] * (t % 24)", "t", "Write hour_of_day[t]"),
        ("output[g,1:3] <= 0", "1:3", "an index is needed"),
        ("output[g][t] <= 0", "output[g][t]", "one pair of brackets"),
        ("output(g,t) <= 0", "output", "square brackets"),
        ("t * output[g,t] <= 0", "t", "an index, not a number"),
        ("zone[g] * output[g,t] <= 0", "zone[g]", "a map, not a number"),
        ("store * output[g,t] <= 0", "store", "is a set"),
        ("output[g,t] <= balance", "balance", "is a constraint"),
        ("sum(output[g,t] for g in store) <= 0", "g", "already in use"),
        ("sum(output[k,t] for k in stores) <= 0", "stores", "Did you mean 'store'?"),
        ("sum(output[k,t] for k in storage) <= 0", "storage", "pick members by a flag"),
        ("sum(output[k,t] for k in store | zone) <= 0", "store | zone", "cannot be combined"),
        ("sum(output[k,u] for k in store, u in hour) <= 0", ",", "its own `for`"),
        ("sum(output[g,u] for u in range(3)) <= 0", "range(3)", "a set is needed"),
        ("sum(output[g,u] for u in trailing(g, 2)) <= 0", "u", "member of 'resource'"),
        ("sum(output[g,t]) <= 0", "sum(output[g,t])", "is written as sum("),
        ("output[g,t] <= len(store)", "len", "sum(1 for g in resource)"),
        ("output[g,t] <= open('x')", "open", "unknown function"),
        ("output[g,t] <= capacity.real", "capacity.real", "no dots"),
        ("output[g,t] <= (lambda: 0)", "lambda: 0", "not part of the language"),
        ("output[g,t] <= 2 ^ 3", "^", "`**`"),
        ("output[g,t] <= 1e999", "1e999", "the limit"),
        ("output[g,t] <= 5 MW", "5 MW", "quantity(5, 'MW')"),
        ("output[g,t] <= (capacity[g]", "(", "never closed"),
        ("output[g,t] <= 0 # + capacity[g]", "#", "a comment"),
        ("output[g,t] = 0", "=", "`==`"),
        ("output[g,t] < capacity[g]", "<", "Did you mean '<='?"),
        ("(output[g,t]) > (capacity[g])", ">", "Did you mean '>='?"),
        ("output[g,t] != 0", "!=", "joined by"),
        ("0 <= output[g,t] <= capacity[g]", "<=", "two constraints"),
        ("output[g,t]", "output[g,t]", "two sides"),
        ("existing_capacity[g] >= 0", "existing_capacity[g] >= 0", "under `checks:`"),
        ("output['é',t] <= é", "é", "unknown name"),
    ],
)
def test_a_slip_in_a_constraint_is_one_fault_in_the_right_place(refuses, holds, underlined, words):
    refuses(constraint(holds), underlined, words)


@pytest.mark.parametrize(
    ("holds", "underlined", "words"),
    [
        ("output[g,t] * capacity[g] <= 0", "output[g,t] * capacity[g]", "product of variables"),
        ("2 * supply['N',t] * -capacity[g] <= 0", "2 * supply['N',t] * -capacity[g]", "'supply'"),
        ("output[g,t] / capacity[g] <= 1", "capacity[g]", "dividing"),
        ("output[g,t] ** 2 <= 0", "output[g,t]", "a power"),
        ("abs(output[g,t]) <= 0", "output[g,t]", "abs() of it is not linear"),
        ("max(output[g,u] for u in hour) <= 0", "output[g,u]", "above each value"),
        ("(capacity[g] if output[g,t] > 0 else 0) <= 0", "output[g,t]", "before solving"),
        ("sum(output[g,u] for u in trailing(t, new_units[g])) <= 0", "new_units[g]", "window"),
        ("charge[g,t] <= 0", "charge[g,t]", "only for members of 'store', but 'g' ranges over"),
        ("stored_before[g,t] <= 0", "stored_before[g,t]", "test `g in store`"),
        ("sum(charge[k,t] for k in resource - store) <= 0", "charge[k,t]", "only for members"),
    ],
)
def test_variables_stay_linear_and_inside_their_sets(refuses, holds, underlined, words):
    refuses(constraint(holds), underlined, words)


def test_whether_a_condition_keeps_a_variable_in_its_set_is_left_to_the_data(load):
    assert "c" in load(constraint("charge[g,t] <= 0", "storage[g]")).constraints


@pytest.mark.parametrize(
    ("where", "underlined", "words"),
    [
        ("min_output[g]", "min_output[g]", "not a flag"),
        ("t > 1", ">", "no order"),
        ("zone[g] == t", "t", "member of 'zone' is needed"),
        ("g in zone", "g", "member of 'zone' is needed"),
        ("fuel[g] is None", "is", "given(x)"),
        ("storage[g] & hydro[g]", "storage[g] & hydro[g]", "`and`"),
        ("given(g)", "given(g)", "a condition on one name"),
        ("any(storage[k] for k in store)", "any(storage[k] for k in store)", "> 0"),
        ("capacity[g] > 0", "capacity[g]", "`where` is settled before solving"),
    ],
)
def test_a_slip_in_a_condition_is_one_fault_in_the_right_place(refuses, where, underlined, words):
    refuses(constraint("output[g,t] <= 0", where), underlined, words)


def test_faults_of_every_pass_come_at_once_in_the_order_of_the_file(faults):
    found = faults("""
    parameters:
      a: {unit: MW, defualt: 1}
      b: {unit: MW}
      b: {unit: MW}
      capacity: {unit: MW}
    expressions:
      x: y + a
      y: x
    constraints:
      one: {for: 'g in resource, t in hour', holds: 'output[t,g] + nothing < demand[z,t]'}
      two: {for: 'g in store, t in hour', holds: 'charge[g,t] * stored[g,t] <= x'}
      three: {for: 'g in store, t in hour', holds: 'stored[g,t] <= b'}
      four: {for: 'g in resource, t in hour', holds: 'online[g,t] == 0'}
    """)
    assert [marked for marked, _ in found] == [
        "defualt",
        "b",
        "capacity",
        "x",
        "output[t,g]",
        "nothing",
        "<",
        "z",
        "charge[g,t] * stored[g,t]",
        "<=",
        "online[g,t]",
    ]


def chain(count, body):
    lines = [f"  e{k}: {body.format(f'e{k + 1}')}" for k in range(count)]
    return "\n".join(["expressions:", *lines, f"  e{count}: step_length"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (constraint("(" * 300 + "0" + ")" * 300), "100 levels"),
        (constraint("-" * 9000 + "1"), "100 levels"),
        (constraint("+".join(["1"] * 2000)), "100 levels"),
        (constraint("+".join(["1"] * 6000)), "10,000 characters"),
        (chain(900, "{0}"), "30 names defined through one another"),
        (chain(25, "{0} + {0}"), "20,000 parts"),
        (chain(20, "{0}" + " * 1" * 20), "150 levels"),
        (chain(1001, "0"), "the limit is 1,000"),
        (
            "sets:\n"
            + "".join(f"  s{k}: {{for: g in s{k + 1}}}\n" for k in range(900))
            + "  s900: {for: g in resource}",
            "30 names",
        ),
        ("costs:\n  c: sum(0" + "".join(f" for i{k} in zone" for k in range(9)) + ")", "8 indices"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_spec_past_a_limit_is_refused(faults, text, words):
    [(_, message)] = faults(text)
    assert words in message


def test_terms_from_many_families_count_towards_the_limit_together(faults):
    [(marked, message)] = faults(*["adds:\n  fixed: " + " + ".join(["0 * served"] * 90)] * 15)
    assert marked == "fixed"
    assert "150 levels" in message


def test_a_file_that_is_all_faults_is_given_up_early(faults):
    found = faults("costs:\n" + "".join(f"  c{k}: lost{k}\n" for k in range(900)))
    assert len(found) == 201
    assert "checking stops here" in found[-1][1]
