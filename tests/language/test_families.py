import pytest

from gtepdsl.errors import InputError, Place
from gtepdsl.language import nodes as n
from gtepdsl.language.analysis import trees
from gtepdsl.language.load import load_formulation
from gtepdsl.language.reading.catalog import shipped_families
from gtepdsl.language.unparse import unparse

SWITCHABLE = [
    name for name in shipped_families() if name != "time" and not name.startswith("pypsa_")
]


def dependants(name):
    direct = [other for other, x in shipped_families().items() if name in x.spec.requires]
    return {name}.union(*map(dependants, direct))


def assert_every_name_is_declared(model):
    kinds = ("subsets", "variables", "expressions", "constraints", "costs", "checks", "figures")
    for item in (item for kind in kinds for item in getattr(model, kind).values()):
        for node in n.walk(*trees(item)):
            if isinstance(node, n.SetRef):
                assert node.name in {**model.base_sets, **model.subsets}
            elif isinstance(node, n.Ref | n.Lookup):
                assert node.name in getattr(model, f"{getattr(node, 'kind', 'parameter')}s")


@pytest.mark.parametrize("name", ["paper", "genx"])
def test_each_formulation_loads(name):
    model = load_formulation(name)
    assert "balance" in model.constraints
    assert_every_name_is_declared(model)


@pytest.mark.parametrize("name", SWITCHABLE)
def test_any_family_can_be_left_out_of_all_the_rest(name):
    off = dependants(name) | ({"genx_stages"} if name != "cohorts" else set())
    if name in ("system", "dispatch"):
        off |= {other for other in SWITCHABLE if other.startswith("genx_")}
    model = load_formulation("paper", switches={other: other not in off for other in SWITCHABLE})
    assert not [item for item in model.variables.values() if item.family in off]
    assert_every_name_is_declared(model)


def test_what_ranges_over_the_set_of_a_family_that_is_off_is_dropped(load):
    model = load(
        """
        sets:
          big_store: {for: g in store & resource, where: 'existing_energy[g] > 0'}
        variables:
          spare: {for: g in big_store}
        constraints:
          gone: {for: g in big_store, holds: 'spare[g] <= 1'}
          kept:
            for: g in resource - big_store | store
            where: g not in store
            holds: >-
              capacity[g] >= (spare[g] if g in big_store else 0)
              - 2 * sum(spare[k] for k in big_store)
        """,
        storage=False,
    )
    kept = model.constraints["kept"]
    assert (unparse(kept.binders[0]), kept.where, unparse(kept.right)) == (
        "g in resource",
        None,
        "0",
    )
    assert not {"big_store", "spare", "gone"} & {
        *model.subsets,
        *model.variables,
        *model.constraints,
    }
    assert "existing_energy" in model.idle_parameters


def test_when_follows_the_switches(load):
    text = "costs:\n  c: {when: [rps, not hydro], is: 0}"
    assert "c" in load(text, rps=True, hydro=False).costs
    assert "c" not in load(text, rps=True).costs
    assert "c" not in load(text, hydro=False).costs


def test_a_name_of_a_family_that_is_off_says_which_to_switch_on(refuses):
    refuses("costs:\n  c: 0 * rps_share", "rps_share", "belongs to the family 'rps', which is off")


def test_a_term_takes_the_indices_of_its_target_and_applies_only_in_its_own_set(load):
    model = load("""
    adds:
      emission_rate:
        for: k in store, u in hour
        where: can_retire[k]
        is: emission_factor[k] * sum(output[g,u] for g in reservoir)
    """)
    assert unparse(model.expressions["emission_rate"].body).endswith(
        "+ (emission_factor[g] * sum(output[gg,t] for gg in reservoir)"
        " if g in store and can_retire[g] else 0)"
    )


def test_a_term_can_turn_data_into_a_decision_and_expressions_follow_those_they_use(load):
    model = load("""
    expressions:
      first: 2 * second
      second: 0
    adds:
      second: -sum(capacity[g] for g in resource)
    """)
    assert list(model.expressions)[-2:] == ["second", "first"]
    assert model.expressions["first"].has_variables


def test_a_replacement_takes_the_place_of_the_old_entry(load):
    before = list(load().constraints)
    model = load("""
    replaces:
      output_limit: {for: 'g in resource, t in hour', holds: 'output[g,t] <= capacity[g]'}
      no_retirement: removed
      unserved: '0'
      min_output: {over: [resource], unit: '', default: 0.3}
      rps: removed
    """)
    assert list(model.constraints) == [name for name in before if name != "no_retirement"]
    assert model.constraints["output_limit"].family == "mine"
    assert (unparse(model.costs["unserved"].body), "unserved" in model.variables) == ("0", True)
    assert model.parameters["min_output"].default == 0.3


def test_a_users_family_stands_in_for_the_shipped_one_of_its_name(load):
    text = shipped_families()["ramping"].document.text.replace("ramp_up_limit", "rise")
    model = load(text)
    assert "rise" in model.constraints
    assert "ramp_up_limit" not in model.constraints
    assert list(model.families) == list(load().families)


def test_a_users_family_is_on_unless_switched_off(load):
    text = "parameters:\n  p: {}"
    assert "p" in load(text).parameters
    assert "p" in load(text, mine=False).idle_parameters


def test_a_name_of_a_family_that_is_off_is_free_unless_others_still_use_it(load, refuses):
    assert load("parameters:\n  rps_share: {default: 2}").parameters["rps_share"].family == "mine"
    text = "sets:\n  committed: {for: g in resource}"
    refuses(text, "committed", "others still use the name", unit_commitment=False)


def test_a_senseless_combination_is_refused_with_the_reason_where_it_was_switched():
    place = Place("case.yaml", 4, 3)
    with pytest.raises(InputError) as caught:
        load_formulation(
            "paper", [], {"dc_flow": True, "transmission": False}, {"families.transmission": place}
        )
    [fault] = caught.value.faults
    assert fault.place == place
    assert "'dc_flow' requires 'transmission', which is off: the angles" in fault.message


def test_unknown_formulations_and_switches_get_suggestions(faults):
    with pytest.raises(InputError, match="Did you mean 'paper'"):
        load_formulation("papr")
    assert faults(co2cap=True) == [("", "unknown family 'co2cap'. Did you mean 'co2_cap'?")]


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("variables:\n  x: {}", "expressions:\n  x: 0", "variables of the family 'mine', at mine"),
        ("replaces:\n  min_up: removed", "replaces:\n  min_up: removed", "replaces 'min_up' too"),
        ("family: same", "family: same", "also in mine.yaml"),
    ],
)
def test_two_families_cannot_claim_one_name(faults, first, second, words):
    [(_, message)] = faults(first, second)
    assert words in message


@pytest.mark.parametrize(
    ("text", "underlined", "words"),
    [
        ("excludes: {hydro: it is dry}", "hydro", "which is on: it is dry"),
        ("requires: [storag]", "storag", "Did you mean 'storage'?"),
        ("family: time", "time", "built in"),
        ("family: my gas", "my gas", "must be a name"),
        ("costs:\n  c: {when: [not hydor], is: 0}", "not hydor", "Did you mean 'hydro'?"),
        ("costs:\n  fixed: 0", "fixed", "put it under `replaces:`"),
        ("parameter:\n  p: {}\ncosts:\n  c: p", "parameter", "Did you mean 'parameters'?"),
        ("parameters:\n  - p: {}\ncosts:\n  c: p", "parameters", "must be a mapping"),
        ("constraints:\n  c: {hold: 0}", "hold", "Did you mean 'holds'?"),
        ("constraints:\n  c: {doc: x}", "c", "needs the key 'holds'"),
        ("constraints:\n  c: {holds: served <= 0, hint: lasy}", "lasy", "Did you mean 'lazy'?"),
        ("constraints:\n  c: {holds: served <= 0, price: {table: prices}}", "c", "of 'balance'"),
        ("variables:\n  x: {for: g in resource, t in hour}", "t in hour", "quote a text"),
        ("variables:\n  x: {for: g of resource}", "of", "Write indices as"),
        ("variables:\n  x: {for: resource}\ncosts:\n  c: x['a']", "resource", "not an index"),
        ("variables:\n  x: {for: 'w in period, t in hours_in(w)'}", "hours_in(w)", "only a sum"),
        ("variables:\n  x: {for: g in resource, max: 'capacity[g]'}", "capacity[g]", "constraint"),
        ("variables:\n  lambda: {}", "lambda", "a word of the language"),
        ("variables:\n  x y: {}", "x y", "must be a name"),
        ("sets:\n  s: {where: 'storage[g]'}", "storage[g]", "needs a `for`"),
        ("sets:\n  s: {for: g in s}", "s", "defined through itself"),
        ("expressions:\n  a: b\n  b: 2 * a", "a", "b -> a -> b"),
        ("parameters:\n  p: {over: [resources]}", "resources", "Did you mean 'resource'?"),
        ("parameters:\n  p: {type: map}", "map", "needs `to:`"),
        ("parameters:\n  p: {type: map, to: store}", "store", "Did you mean 'resource'?"),
        ("parameters:\n  p: {type: flag, default: 2}", "2", "true or false"),
        ("parameters:\n  p: {default: false}", "false", "`type: flag`"),
        ("parameters:\n  p: {default: inf}", "inf", "Write `none`"),
        ("parameters:\n  p: {default: -1, min: 0}", "-1", "outside"),
        ("parameters:\n  p: {min: 2, max: 1}", "1", "no value fits"),
        ("parameters:\n  p: {min: low}", "low", "must be a number"),
        ("checks:\n  c: {holds: true, message: 'Bad {g}.'}", "{g}", "not an index"),
        ("adds:\n  suply: 0", "suply", "Did you mean 'supply'?"),
        ("adds:\n  supply: 0", "supply", "It needs `for: z in zone, t in hour`"),
        ("adds:\n  balance: 0", "balance", "It needs `for: z in zone, t in hour`"),
        ("adds:\n  output: 0", "output", "is a variable"),
        ("replaces:\n  balanse: removed", "balanse", "Did you mean 'balance'?"),
        ("replaces:\n  capacity: {min: 0}", "capacity", "must stay so"),
        ("replaces:\n  hour_weight: removed", "hour_weight", "built in"),
    ],
)
def test_a_slip_in_an_entry_is_one_fault_in_the_right_place(refuses, text, underlined, words):
    refuses(text, underlined, words)


def test_a_cost_is_never_lost_by_being_added_to_a_family_that_is_off(refuses):
    text = "variables:\n  x: {}\nadds:\n  start: x"
    refuses(text, "start", "'unit_commitment', which is off", unit_commitment=False)


def test_sets_and_parameters_have_natural_defaults(load):
    model = load("""
    sets:
      county:
      gas: {index: k}
    parameters:
      flagged: {over: county, type: flag}
      depth: {over: [store], default: none}
      size_of_it: {default: 1e6}
    """)
    county, parameters = model.base_sets["county"], model.parameters
    assert (county.table, county.index, model.base_sets["gas"].table) == ("counties", "c", "gases")
    assert (parameters["flagged"].over, parameters["flagged"].default) == (("county",), False)
    depth = parameters["depth"]
    assert (depth.over, depth.needed_for, depth.optional) == (("resource",), "store", True)
    assert parameters["size_of_it"].default == 1e6


@pytest.mark.parametrize(
    ("right", "guard"),
    [
        ("cap[g]", "given(cap[g])"),
        ("twice[g]", "given(cap[g])"),
        ("sum(cap[g] for z in zone)", "given(cap[g])"),
        ("0 * fuel_price[fuel[g],1]", "given(fuel[g])"),
        ("cap[g] if storage[g] else 0", "not storage[g] or given(cap[g])"),
        ("0 if storage[g] else cap[g]", "storage[g] or given(cap[g])"),
        ("cap[g] if given(cap[g]) else 0", None),
        ("twice[g] if given(twice[g]) else 0", None),
        ("cap[g] if cap[g] > 0 else 0", None),
        ("sum(cap[k] for k in resource)", None),
    ],
)
def test_a_blank_limit_builds_no_row(load, right, guard):
    model = load(f"""
    parameters:
      cap: {{over: [resource], default: none}}
    expressions:
      twice: {{for: k in resource, is: '2 * cap[k]'}}
    constraints:
      c: {{for: g in resource, holds: 'capacity[g] <= ({right})'}}
    """)
    where = model.constraints["c"].where
    assert (where and unparse(where)) == guard


def test_a_blank_in_an_added_term_cannot_remove_the_balance(load):
    model = load("""
    parameters:
      gift: {over: [zone], default: none}
    adds:
      supply: {for: 'z in zone, t in hour', is: 'gift[z]'}
    """)
    assert model.constraints["balance"].where is None
