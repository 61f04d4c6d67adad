from tests.specs.worked import binds, plant

# A unit burns 20 MMBtu/h at no load, 5 for each MW up to 6 MW, and 9 for each beyond.
UNITS = plant(20, unit_commitment=True, unit_size=10, fuel="gas", no_load_fuel=20)
CURVE = dict(
    high=dict(segment_plant="units", from_load=6, marginal_heat_rate=9),
    low=dict(segment_plant="units", from_load=0, marginal_heat_rate=5),
)


def burning(demand, units=UNITS, curve=CURVE, on=(), **description):
    fuels = dict(fuels={"gas": dict(fuel_price=2)}, load_segments=curve, on=["piecewise_fuel", *on])
    return dict(demand=demand, resources=dict(units=units)) | fuels | description


@binds("fuel_above_curve")
def test_units_run_at_the_bend_until_all_are_online(worked):
    # One unit makes 6 MW from 50 MMBtu. For 16 MW, two burn 100 and 4 x 9 more.
    worked(2 * (50 + 136), **burning([6, 16]))


def test_without_commitment_every_unit_burns_its_fuel_at_no_load(worked):
    worked(2 * (40 + 30), **burning([6], off=["unit_commitment"]))


def test_the_fuel_emits_and_is_captured(worked):
    # 50 MMBtu hold 5 t. Of biomass, the 4 t captured are stored at 3 $ and earn 10 $.
    units = UNITS | dict(curve_co2_content=0.1, capture_share=0.8, co2_storage_cost=3)
    priced = dict(on=["carbon_capture", "co2_price"], parameters=dict(co2_price=10))
    worked(100 + 12 + 10, **burning([6], units, **priced))
    worked(100 + 12 - 40, **burning([6], units | dict(biomass=True), **priced))


def test_a_curve_that_flattens_or_doubles_a_heat_rate_is_refused(refusal):
    flat = CURVE | dict(high=CURVE["high"] | dict(marginal_heat_rate=4))
    errors = refusal(**burning([6], UNITS | dict(heat_rate=7), flat))
    assert "curve that flattens" in errors
    assert "count twice" in errors
