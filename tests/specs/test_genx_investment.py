from tests.specs.worked import battery, binds, plant

ON = dict(on=["genx_investment"])
GAS = plant(10, 100)


@binds("capacity_floor")
def test_capacity_is_built_up_to_its_minimum(worked):
    wind = dict(existing_capacity=2, investment_cost=3, min_capacity=15)
    worked(13 * 3, demand=[10], resources=dict(wind=wind), **ON)


@binds("capacity_ceiling")
def test_a_maximum_below_what_exists_forces_retirement(worked):
    coal = dict(existing_capacity=10, max_capacity=6)
    worked(400, demand=[10], resources=dict(coal=coal, gas=GAS), **ON)


@binds("energy_capacity_floor")
def test_energy_capacity_is_built_up_to_its_minimum(worked):
    cell = battery(1, 2, max_new_energy="", energy_investment_cost=3, min_energy=7)
    worked(5 * 3, demand=[0], resources=dict(cell=cell), **ON)


@binds("energy_capacity_ceiling")
def test_energy_capacity_old_and_new_stays_within_its_maximum(worked):
    cell = battery(10, 2, max_new_energy="", energy_investment_cost=3, max_energy=7)
    worked(
        5 * 3 + 300,
        formulation="genx",
        demand=[0, 10],
        resources=dict(sun=plant(10), gas=GAS, cell=cell),
        availability={"sun": [1, 0]},
    )


def test_integer_commitment_builds_committed_plants_in_whole_units(worked):
    # Two units are needed for 12 MW. Wind, which is not committed, still comes in any size.
    gas = dict(unit_commitment=True, unit_size=10, investment_cost=1, max_capacity=25)
    wind = dict(investment_cost=1, min_capacity=0.5, availability=0)
    whole = dict(parameters=dict(integer_commitment=True), strategies=["monolithic"])
    worked(20.5, demand=[12], resources=dict(gas=gas, wind=wind), **whole, **ON)


def test_limits_in_the_wrong_order_are_refused(refusal):
    wind = dict(min_capacity=2, max_capacity=1)
    assert "above its max_capacity" in refusal(demand=[1], resources=dict(wind=wind), **ON)
