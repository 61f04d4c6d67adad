from tests.specs.worked import binds, plant

COAL = plant(10, 50, can_retire=True, retires_into="site")
CONVERTED = dict(investment_cost=2, built_out_of="site", retrofit_yield=0.8)
POOL = dict(on=["retrofits"], retrofit_pools={"site": {}})


@binds("retrofit_limit")
def test_a_retrofit_takes_the_place_of_more_than_it_yields(worked):
    # All 10 MW become 8 MW, and the other 2 MW come from gas.
    resources = dict(coal=COAL, converted=CONVERTED, gas=plant(10, 100))
    worked(8 * 2 + 200, demand=[10], resources=resources, **POOL)


def test_the_old_plant_stays_as_far_as_its_capacity_is_needed(worked):
    # 5 MW become 4 MW, and 5 MW still run.
    worked(4 * 2 + 5 * 50, demand=[9], resources=dict(coal=COAL, converted=CONVERTED), **POOL)


def test_a_pool_with_nothing_to_retire_gets_a_notice(notices):
    resources = dict(coal=COAL | dict(can_retire=False), converted=CONVERTED)
    assert "nothing is built out of it" in notices(demand=[9], resources=resources, **POOL)
