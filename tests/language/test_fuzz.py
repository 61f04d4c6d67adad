"""Whatever a spec file holds, the outcome is a clear error or a valid model."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gtepdsl.errors import InputError
from gtepdsl.language import nodes as n
from gtepdsl.language.analysis import free_indices, trees
from gtepdsl.language.load import load_formulation
from gtepdsl.language.reading.catalog import shipped_families
from gtepdsl.language.reading.schema import SECTIONS
from gtepdsl.language.reading.yaml_source import Document
from gtepdsl.language.resolving.names import UNKNOWN, is_faulty
from gtepdsl.language.unparse import unparse

# With little else on, each load is quick, and there are absent names to stumble over.
OFF = dict.fromkeys(
    ["investment", "transmission", "unserved_energy", "ramping", "hydro", "unit_commitment"], False
)
SAMPLE = shipped_families()["storage"].document.text
PIECES = re.findall(r"\w+|\s+|.", SAMPLE)

NAMES = st.sampled_from(
    ["a", "b", "capacity", "supply", "store", "zone", "fixed", "balance", "line", "hour", "?"]
)
SETS = st.sampled_from(
    ["resource", "store", "hour", "line", "a", "store | committed", "trailing(t, a)", "hours_in(t)"]
)
ATOMS = st.sampled_from(
    """0 1 2.5 g t a b a[g] b[g,t] true 'x' zone[g] fuel[g] storage[g] capacity[g] output[g,t-1]
    charge[g,t] flow[g,t] supply[zone[g],t] ramp_up[g] step_length quantity(1,'MW') given(a) store
    fuel_price[fuel[g],t] technology[g] None () x.y fixed emissions position(g) s f
    hour_of_day[t] output[g,previous(t)] cost_per(capacity[g]) years[s] output[g,t-a]""".split()  # noqa: SIM905
)
FORMS = [f"({{}} {sign} {{}})" for sign in ("+", "-", "*", "/", "**", "<=", "==", "in", "and", "|")]
FORMS += ["-{}", "(not {})", "({} if {} else {})", "min({}, {})", "floor({})", "given({})", "a[{}]"]
FORMS += ["at(s, {})", "at(s, f, {})", "unit_of({})"]
CODE = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds(str.format, st.sampled_from(FORMS), inner, inner, inner)
        | st.builds("sum({} for {} in {} if {})".format, inner, st.sampled_from("kgt"), SETS, inner)
    ),
    max_leaves=6,
)
RANGES = st.sampled_from(
    [
        "g in resource, t in hour",
        "g in store",
        "g in a",
        "z in zone, t in hour",
        "g in store, s in stage, f in future",
        "g in technology, t in day",
    ]
)
VALUES = {
    "for": RANGES | CODE,
    "holds": st.builds("{} <= {}".format, CODE, CODE),
    "over": st.lists(SETS, max_size=2),
    "type": st.sampled_from(["flag", "map", "text"]),
    "unit": st.sampled_from(["MW", "", "USD/h", "degC", "(", "MW^0"]),
    "default": st.sampled_from(["none", 1, True, None]),
    "when": st.sampled_from([["storage"], ["hydro"], "not hydro"]),
    "price": st.fixed_dictionaries({"table": NAMES, "per": CODE}),
    **dict.fromkeys(["is", "where", "min", "max", "integer", "penalty", "only_if"], CODE),
    **dict.fromkeys(["to", "needed_for", "message"], NAMES),
}
JUNK = st.none() | st.lists(st.none(), max_size=1) | st.just({}) | st.just("removed") | CODE


def entries_of(model):
    keys = {item.alias or name: item.is_required() for name, item in model.model_fields.items()}
    return st.fixed_dictionaries(
        {key: VALUES[key] for key in keys if keys[key]},
        optional={key: VALUES[key] for key in keys if key in VALUES and not keys[key]},
    )


ENTRIES = {section: entries_of(model) for section, (model, _) in SECTIONS.items()}
ENTRIES["replaces"] = st.one_of(*ENTRIES.values())
SECTION = st.one_of(
    st.tuples(st.just(section), st.dictionaries(NAMES, entry | JUNK, min_size=1, max_size=2))
    for section, entry in ENTRIES.items()
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "mine.yaml"

    def run(text):
        path.write_text(text, encoding="utf-8")
        try:
            model = load_formulation("paper", [path], OFF)
        except InputError as error:
            assert error.faults
            assert all(fault.place.file and fault.message for fault in error.faults)
            return None
        assert_valid(model)
        return model

    return run


def assert_valid(model):
    kinds = ("subsets", "variables", "expressions", "constraints", "costs", "checks", "figures")
    for item in (item for kind in kinds for item in getattr(model, kind).values()):
        bound = {binder.index: binder.domain.base for binder in getattr(item, "binders", ())}
        for tree in trees(item):
            assert free_indices(tree).items() <= bound.items()
        for node in n.walk(*trees(item)):
            assert not is_faulty(node)
            assert getattr(node, "base", "") != UNKNOWN
            if isinstance(node, n.Ref):
                declared = getattr(model, f"{node.kind}s")[node.name]
                assert tuple(key.base for key in node.keys) == declared.over


@given(st.text(st.sampled_from("ab1 \n\t:-,[]{}'\"\\&*!|>#%?é") | st.characters(), max_size=30))
@settings(max_examples=400)
def test_any_text_is_yaml_with_places_or_a_clear_error(text):
    try:
        document = Document(text, "f")
    except InputError as error:
        assert str(error).startswith("f")
    else:
        keys = document.data if isinstance(document.data, dict) else ()
        assert all(document.place(key).line >= 1 for key in keys)


@given(
    st.lists(st.tuples(st.integers(0, len(PIECES) - 1), st.sampled_from(["", *PIECES])), max_size=3)
)
@settings(max_examples=40)
def test_a_shipped_family_with_slips_of_the_hand_never_ends_in_a_traceback(read, slips):
    pieces = list(PIECES)
    for position, piece in slips:
        pieces[position] = piece
    assert read("".join(pieces)) or slips


@given(st.lists(SECTION, max_size=3))
@settings(max_examples=80)
def test_random_entries_never_end_in_a_traceback(read, sections):
    assert read(json.dumps({"family": "mine", **dict(sections)}, indent=1)) or sections


@given(CODE)
@settings(max_examples=40)
def test_an_unparsed_tree_is_read_back_as_the_same_tree(read, code):
    def body(text):
        figures = {"f": {"for": "g in store, t in hour", "is": text}}
        parameters = {"a": {"default": "none"}, "b": {"over": ["resource", "hour"]}}
        model = read(json.dumps({"family": "mine", "parameters": parameters, "figures": figures}))
        return model and model.figures["f"].body

    tree = body(code)
    if tree and "_position" not in unparse(tree):  # which is a name that no spec can write
        assert body(unparse(tree)) == tree
