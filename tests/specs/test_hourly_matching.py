from tests.specs.worked import battery, binds, plant

GAS = plant(20, 10)
SUN = plant(20, 30, matched=True)


@binds("supply_is_matched")
def test_a_matched_store_charges_from_matched_supply(worked):
    # The night's 5 MWh take 10 from the sun.
    cell = battery(20, 40, charge_efficiency=0.5, matched=True)
    worked(
        10 * 30 + 5 * 10,
        on=["hourly_matching"],
        zones={"a": dict(matched_demand_share=0.5)},
        demand=[0, 10],
        resources=dict(gas=GAS, sun=SUN, cell=cell),
        availability={"sun": [1, 0]},
    )


def test_a_matched_electrolyser_stops_with_the_sun(worked):
    stack = plant(10, electrolyser=True, energy_per_tonne=1, hydrogen_value=50, matched=True)
    worked(
        10 * (30 - 50),
        on=["hourly_matching", "electrolysers"],
        demand=[0, 0],
        resources=dict(gas=GAS, sun=SUN, stack=stack),
        availability={"sun": [1, 0]},
    )
