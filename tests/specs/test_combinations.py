"""Families beside one another: which go together, and which are refused."""

import pytest

from gtepdsl.errors import InputError
from gtepdsl.language.load import load_formulation
from tests.specs.carried import ports, standing
from tests.specs.worked import battery, line, periods, plant, solve_again
from tests.support import POWER_FAMILY_FILES, solve_case

FORMULATIONS = ["paper", "genx"]
SPANNING = ["cohorts", "co2_budget", "build_rates", "genx_stages"]
FAMILIES = sorted(
    file.name.removesuffix(".yaml")
    for file in POWER_FAMILY_FILES
    if file.name.removesuffix(".yaml") not in ("time", *SPANNING)
)
NEEDS = {
    "storage": ["charge_capacity", "storage_standby"],
    "transmission": ["dc_flow", "directional_limits", "line_losses", "whole_circuits"],
    "investment": ["genx_investment", "whole_circuits", "retrofits"],
    "colocation": ["genx_colocation"],
    "reserve_margin": ["storage_standby"],
    "unserved_energy": ["reliability_standard"],
    "carriers": ["converters", "pipes", "tanks"],
}
MAY_BE_OFF = [
    "investment",
    "transmission",
    "unserved_energy",
    "ramping",
    "storage",
    "hydro",
    "unit_commitment",
]

RESERVES = dict(max_regulation_share=0.2, max_spinning_share=0.3, regulation_cost=1)
RAMPS = dict(ramp_up=0.5, ramp_down=0.5)
UNIT = dict(unit_commitment=True, unit_size=5, min_output=0.1, start_cost=9, min_up_time=2)
BURNS = dict(fuel="methane", heat_rate=7, emission_factor=0.4, start_fuel=2, capture_share=0.2)
CHARGER = dict(separate_charging=True, existing_charge_capacity=2, charge_investment_cost=9)
AC = dict(line_loss=0.05, susceptance=90, max_angle_difference=0.1, existing_forward_capacity=3)
CIRCUITS = dict(max_new_line_capacity=6, line_investment_cost=5, circuit_size=2.5)

# Something for every family to act on. Each zone can stand alone.
EVERYTHING = dict(
    demand={"a": [8, 12, 9, 7, 14, 10], "b": [5, 9, 4, 6, 8, 11]},
    periods=periods(2, 3),
    resources=dict(
        gas=dict(existing_capacity=30, investment_cost=40, fixed_cost=3)
        | (UNIT | BURNS | RAMPS | RESERVES),
        oil=plant(20, 90, zone="b", emission_factor=0.8, **RESERVES),
        wind=dict(investment_cost=30, rps_eligible=True, weather_dependent=True),
        waste=plant(1, 60, must_run=True),
        dam=plant(4, zone="b", hydro=True, reservoir_duration=3, long_duration=True)
        | (RAMPS | RESERVES),
        cell=battery(3, 9, charge_efficiency=0.9, **RESERVES),
        cavern=battery(2, 30, zone="b", long_duration=True, **CHARGER, **RESERVES),
        cars=plant(1, zone="b", flexible=True, max_delay=1, variable_om_cost=2),
    ),
    lines={"ab": line("a", "b", 4, **AC, **CIRCUITS)},
    availability={"wind": [0.9, 0.2, 0.7, 0.1, 0, 0.3]},
    inflow={"dam": [0.9, 0.8, 0.9, 0.1, 0, 0.1]},
    fuels={"methane": {}},
    fuel_price={"methane": [3, 3, 3, 5, 5, 5]},
    reserve_regions={"all": dict(reserve_margin_penalty=200)},
    reserve_margin="zone,all\na,0.2\nb,0.2",
    capacity_credit="resource,all\ngas,0.9\ncell,0.8\ncars,1\ndam,1\nwind,0.5",
    capacity_groups={"clean": dict(min_group_capacity=3, group_penalty=500)},
    in_group="resource,clean\nwind,1",
    co2_limits={"west": dict(co2_mass=9, co2_limit_penalty=80)},
    co2_limit_covers="zone,west\na,1",
    energy_shares={"green": dict(share_penalty=70, share_counts_line_losses=True)},
    required_share="zone,green\nb,0.5",
    share_credit="resource,green\nwind,1",
    carriers={"hydrogen": {}},
    nodes={name: dict(carrier="hydrogen", node_unserved_cost=200) for name in ("here", "there")},
    node_demand={"there": [1, 0, 1, 2, 2, 1]},
    converters={
        "stack": standing("converter", 3, converter_emission_factor=0.1, converter_zone="a")
    },
    ports=ports(stack={"a": -1, "here": 0.7}),
    tanks={"cave": standing("tank", 4, tank_node="here", tank_is_seasonal=True)},
    pipes={"main": standing("pipe", 2, from_node="here", to_node="there", pipe_loss=0.1)},
    parameters=dict(
        rps_share=0.4,
        rps_penalty=60,
        co2_rate=0.1,
        co2_penalty=50,
        co2_price=20,
        max_mean_unserved_share=0.5,
        regulation_demand_share=0.02,
        spinning_weather_share=0.1,
        spinning_penalty=300,
    ),
)


def assert_strategies_agree(folder):
    whole = solve_case(folder)
    split = solve_again(whole, "benders")
    assert (whole.status, split.status, split.strategy) == ("optimal", "optimal", "benders")
    assert split.objective == pytest.approx(whole.objective, rel=1e-6)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_each_family_passes_the_checker_with_either_formulation(formulation):
    families = load_formulation(formulation).families
    for family in (name for name in FAMILIES if not families[name].on):
        on = [family, *(needed for needed, users in NEEDS.items() if family in users)]
        assert load_formulation(formulation, switches=dict.fromkeys(on, True)).families[family].on


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_strategies_agree_with_every_further_family_on(case, formulation):
    further = [family for family in FAMILIES if not family.startswith("genx")]
    assert_strategies_agree(case(on=further, formulation=formulation, **EVERYTHING))


@pytest.mark.parametrize("family", MAY_BE_OFF)
def test_the_strategies_agree_with_every_family_on_but_one(case, family):
    off = [family, *NEEDS.get(family, [])]
    assert_strategies_agree(case(on=FAMILIES, off=off, **EVERYTHING))


def test_the_strategies_agree_with_dispatch_alone(case):
    assert_strategies_agree(case(off=MAY_BE_OFF, **EVERYTHING))


@pytest.mark.parametrize(
    ("family", "needed"),
    [("dispatch", "system"), ("rps", "dispatch")]
    + [(family, needed) for needed, users in NEEDS.items() for family in users],
)
def test_a_family_without_one_that_it_needs_is_refused(family, needed):
    with pytest.raises(InputError) as refused:
        load_formulation("paper", switches={family: True, needed: False})
    assert any(family in f.message and needed in f.message for f in refused.value.faults)
