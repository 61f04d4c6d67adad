import pytest

import gtepdsl
from tests.specs.worked import battery, binds, line, plant

GAS = plant(20, 100)
WIND = dict(investment_cost=30, max_new_capacity="")
LATER = {"2030": {"years": 2}, "2032": {"years": 3, "scale": {"demand": 2}}}


@pytest.fixture
def staged(case, request):
    """Checks the cost by Benders or whole, and that it falls without each of `binds`."""

    def cost_of(strategy, stages, **description):
        folder = case(
            on=["genx_stages", *description.pop("on", ())], off=["cohorts"], **description
        )
        loaded = gtepdsl.load(folder, overrides={"stages": stages})
        result = loaded.solve(strategy=strategy, gap=1e-7, workers=1)
        assert result.status == "optimal"
        return result.objective

    def check(cost, stages=LATER, strategy="monolithic", **description):
        assert cost_of(strategy, stages, **description) == pytest.approx(cost, rel=1e-6)
        for name in getattr(request.function, "binds", ()):
            specs = {"without.yaml": f"family: without\nreplaces: {{{name}: removed}}"}
            assert cost_of("monolithic", stages, specs=specs, **description) < cost - 1e-3, name

    return check


def test_capacity_is_handed_on_and_paid_for_only_in_the_stage_that_builds(staged):
    # So with foresight, all is built in the shorter stage.
    staged(10 * 30 * 2, demand=[5], resources=dict(wind=WIND))


def test_instalments_end_with_the_term_or_the_last_stage_and_have_their_own_rate(staged):
    # At 100 %, the 4 instalments of the first stage are worth 15/16, and the 3 of the second 7/8.
    wind = WIND | dict(recovery_years=4, cost_of_capital=1)
    rates = dict(recover_capital=True, discount_rate=0.25, recovery_discount_rate=0.25)
    cost = 5 * 30 * (15 / 16 + 7 / 8 * 0.8**2)
    staged(cost, strategy="benders", demand=[5], resources=dict(wind=wind), parameters=rates)


def test_a_life_is_counted_between_the_ends_of_stages(staged):
    staged(300 + 900, demand=[5], resources=dict(wind=WIND | dict(service_years=3)))
    staged(600, demand=[5], resources=dict(wind=WIND | dict(service_years=4)))


def test_what_cannot_retire_outlives_its_life(staged):
    wind = WIND | dict(service_years=3, can_retire=False)
    staged(600, demand=[5], resources=dict(wind=wind))


def test_least_retirements_add_up_over_the_stages(staged):
    coal = plant(10, can_retire=True, min_retired_capacity=3)
    staged(3 * 600, demand=[5], resources=dict(coal=coal, gas=GAS))


def test_what_is_neither_built_nor_retired_has_each_stages_own_capacity(staged):
    stages = LATER | {"2032": {"years": 3, "scale": {"existing_capacity": 0.2}}}
    staged(3 * 3 * 1000, stages, demand=[5], resources=dict(coal=plant(10)))


def evening(cell):
    resources = dict(sun=plant(20), gas=GAS, cell=cell)
    return dict(
        demand=[0, 5], resources=resources, availability={"sun": [1, 0]}, formulation="genx"
    )


def test_a_stores_energy_is_handed_on(staged):
    cell = battery(10, 0, max_new_energy="", energy_investment_cost=3, can_retire=True)
    staged(10 * 3 * 2, **evening(cell))


@binds("no_charger_retirement")
def test_a_charger_that_must_be_kept_pays_its_fixed_cost(staged):
    charger = dict(separate_charging=True, existing_charge_capacity=12, charge_fixed_cost=1)
    staged(12 * 5, on=["charge_capacity"], **evening(battery(10, 10, **charger)))


@binds("line_capacity_ceiling")
def test_a_line_grows_from_stage_to_stage_up_to_its_ceiling(staged):
    ab = line("a", "b", 1, max_new_line_capacity=4, line_investment_cost=2, max_line_capacity=8)
    zones = dict(demand={"a": [0], "b": [5]}, lines={"ab": ab})
    staged(4 * 2 * 2 + (3 * 2 + 2000) * 3, resources=dict(wind=plant(20)), **zones)


def test_two_discount_rates_are_refused(case):
    rates = dict(recover_capital=True, discount_rate=0.05)
    folder = case(
        on=["genx_stages"], off=["cohorts"], demand=[1], resources=dict(gas=GAS), parameters=rates
    )
    with pytest.raises(gtepdsl.InputError, match="Give both the same value"):
        gtepdsl.load(folder, overrides={"stages": LATER})
