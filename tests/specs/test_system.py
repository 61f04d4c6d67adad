from tests.specs.worked import binds, plant


@binds("capacity_as_it_stands")
def test_without_investment_nothing_is_built_or_retired(worked):
    # 10 MW of gas are kept at 5 $ and run at 2 $, 5 MWh are lost, and the idle 3 MW cost 7 $ each.
    gas = dict(existing_capacity=10, fixed_cost=5, variable_om_cost=2, investment_cost=1)
    idle = dict(existing_capacity=3, fixed_cost=7, variable_om_cost=2000)
    worked(50 + 20 + 5000 + 21, off=["investment"], demand=[15], resources=dict(gas=gas, idle=idle))


def test_a_resource_cannot_be_both_a_store_and_a_reservoir(refusal):
    text = refusal(demand=[1], resources=dict(pumped=plant(1, storage=True, hydro=True)))
    assert "pumped is flagged both storage and hydro" in text
