from tests.specs.worked import plant

CAPTURING = plant(10, emission_factor=1, capture_share=0.9, co2_storage_cost=10)
PRICED = dict(on=["carbon_capture", "co2_price"], parameters=dict(co2_price=50))


def test_captured_co2_is_stored_at_a_cost_instead_of_emitted(worked):
    # 1 t at 50 $, and 9 t at 10 $.
    worked(140, demand=[10], resources=dict(gas=CAPTURING), **PRICED)


def test_capture_from_biomass_takes_co2_from_the_air(worked):
    # The 9 t that are stored at 10 $ earn 50 $ each.
    worked(-360, demand=[10], resources=dict(wood=CAPTURING | dict(biomass=True)), **PRICED)


def test_start_up_fuel_has_its_own_share_of_capture(worked):
    # Running costs 140 $. Of the start's 4 t, 2 t are emitted at 50 $ and 2 t stored at 10 $.
    starting = dict(start_emission_factor=0.4, start_capture_share=0.5)
    unit = CAPTURING | starting | dict(unit_commitment=True, unit_size=10, min_output=1)
    description = PRICED | dict(on=[*PRICED["on"], "start_fuel"])
    worked(260, demand=[10, 0], resources=dict(gas=unit), **description)
