from tests.specs.worked import battery, binds, plant


def evening(*on, **columns):
    return dict(
        on=["genx_storage", *on],
        demand=[0, 10],
        resources=dict(sun=plant(10), gas=plant(10, 100), cell=battery(10, 10, **columns)),
        availability={"sun": [1, 0]},
    )


def test_a_store_fills_and_empties_wholly_and_charges_at_its_own_cost(worked):
    worked(10 * 2 + 10 * 1, **evening(charge_om_cost=2, variable_om_cost=1))


def test_only_discharging_emits(worked):
    worked(10 * 3, parameters=dict(co2_price=3), **evening("co2_price", emission_factor=1))


@binds("energy_to_discharge")
def test_a_store_discharges_only_what_it_held_before_the_step(worked):
    # Each MWh that is wasted earns 1 $. Holding 1 MWh, the store takes 2 and gives 1.
    resources = dict(wind=plant(10, -1), cell=battery(6, 1, charge_efficiency=0.5))
    worked(-1, on=["genx_storage"], demand=[0], resources=resources)
