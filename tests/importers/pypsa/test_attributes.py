"""PyPSA's own tables of attributes, against ours."""

import pandas as pd
import pytest

from gtepdsl.importers.pypsa.attributes import (
    NO_EFFECT,
    READ,
    REFUSED,
    STANDARD_TYPES,
    inputs_of,
    without_port,
)


def test_each_input_is_read_refused_or_without_effect(pypsa):
    components = pypsa.Network().components
    kinds = {component.name for component in components.values()} - {"Network", *STANDARD_TYPES}
    assert kinds - {"SubNetwork"} == READ.keys() | NO_EFFECT.keys()
    for kind in kinds:
        inputs = set(map(without_port, inputs_of(components[kind])))
        read, idle = READ.get(kind, set()), NO_EFFECT.get(kind, set())
        assert not read & idle
        assert inputs - REFUSED.keys() == read | idle, kind


def test_what_has_no_effect_leaves_pypsa_s_own_model_as_it_is(town, tmp_path):
    town.add("Bus", ["b", "c"])
    town.add("Carrier", "AC")
    town.add("ShuntImpedance", "shunt", bus="b")
    for kind in ("Link", "Process"):
        town.add(kind, "pipe", bus0="town", bus1="b", p_nom=1, committable=True)
    town.add("Line", ["ab", "bc"], bus0=["town", "b"], bus1=["b", "c"], x=1, s_nom_extendable=True)
    town.add("Transformer", "ca", bus0="c", bus1="town", x=1, s_nom=1)
    town.add("Store", "cavern", bus="b", e_nom=1)
    town.add("StorageUnit", "battery", bus="b", p_nom=1)

    def matrices():
        model = town.optimize.create_model(include_objective_constant=False).matrices
        parts = (model.A.toarray(), model.b, model.c, model.lb, model.ub)
        return [part.tolist() for part in parts]

    before = matrices()
    for kind, attributes in NO_EFFECT.items():
        static = town.components[kind].static
        for attribute in attributes if kind != "Shape" else ():
            other = {"b": False, "f": 0.7, "i": 2}.get(static[attribute].dtype.kind, "c")
            static[attribute] = "PV" if attribute == "control" else other
    assert matrices() == before


@pytest.mark.parametrize(
    "attributes",
    [
        dict(marginal_cost_quadratic=0.1),
        dict(marginal_cost_quadratic=[0, 0.1, 0]),
        dict(maintainable=True, maintenance_duration=1),
    ],
    ids=str,
)
def test_a_refusal_names_the_component_its_members_and_the_attribute(town, refused, attributes):
    town.add("Generator", "coal", bus="town", p_nom=1, **attributes)
    town.add("Generator", "mothballed", bus="town", active=False, **attributes)
    assert f"source.nc: Generator 'coal': {next(iter(attributes))} " in refused(town)


def test_a_piecewise_curve_is_refused(town, refused):
    town.add("Generator", "coal", bus="town", p_nom=1, marginal_cost={0: 0, 0.5: 1, 1: 2})
    assert "Generator 'coal': marginal_cost is a piecewise curve" in refused(town)


def test_an_input_that_we_do_not_know_is_refused_where_it_is_set(town, refused, monkeypatch):
    monkeypatch.setitem(READ, "Generator", READ["Generator"] - {"p_nom", "p_nom_min"})
    assert pd.Series(refused(town).splitlines()).str.contains("'gas': p_nom is newer").all()
