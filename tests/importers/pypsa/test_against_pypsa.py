"""Random networks cost what PyPSA finds. GTEPDSL_PYPSA_SEEDS=100 tries the first hundred."""

import os
from functools import cache

import pytest

import gtepdsl
from gtepdsl.importers.pypsa.attributes import READ, inputs_of, members_that_set, without_port
from tests.importers.pypsa.random_networks import optimum, random_network

FEW = (4, 5, 6, 8)  # each takes some seconds, most of them in PyPSA
SEEDS = range(int(os.environ.get("GTEPDSL_PYPSA_SEEDS", 0))) or FEW


@cache
def built(pypsa, seed):
    """The network, and the attributes that it sets before PyPSA fills in any."""
    network = random_network(pypsa, seed)
    components = [one for one in network.components if one.name in READ]
    used = {name for one in components for name in inputs_of(one) if members_that_set(one, name)}
    if not network.loads.active.all():
        used.add("active")
    return network, set(map(without_port, used))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_network_costs_what_pypsa_finds(pypsa, imported, seed):
    network, _ = built(pypsa, seed)
    risk = network.risk_preference or {"omega": 0, "alpha": 0.9}  # which PyPSA does not save
    given = {"parameters.risk_weight": risk["omega"], "parameters.risk_level": risk["alpha"]}
    overrides = given if network.has_scenarios else {}
    case = gtepdsl.load(imported(network, period_steps=2), overrides=overrides)
    result, expected = case.solve(strategy="monolithic", gap=1e-8), optimum(network)
    assert case.notices == ()
    if expected is None:
        assert (result.status, seed in FEW) == ("infeasible", False)
    else:
        assert result.objective == pytest.approx(expected, rel=1e-6)


def test_the_few_networks_set_every_attribute_that_is_read(pypsa):
    used = set().union(*(built(pypsa, seed)[1] for seed in FEW))
    assert set().union(*READ.values()) - used == set()
