from tests.specs.worked import binds, plant

FUELS = dict(gas=dict(fuel_price=2, fuel_co2_content=0.1), hydrogen=dict(fuel_price=10))
UNIT = plant(10, unit_commitment=True, unit_size=10, min_output=1, start_fuel=1)


def blending(gas=None, hydrogen=None, demand=(9,), unit=None, on=(), **description):
    """A MWh takes 4 MMBtu of gas, or 8 of hydrogen."""
    options = {
        fuel: dict(option_plant="unit", option_fuel=fuel, option_heat_rate=rate) | (limits or {})
        for fuel, rate, limits in (("gas", 4, gas), ("hydrogen", 8, hydrogen))
    }
    tables = dict(resources=dict(unit=unit or plant(10)), fuels=FUELS, fuel_options=options)
    return dict(demand=list(demand), on=["cofiring", *on], **tables, **description)


def starting(**description):
    """One start, which takes 10 MMBtu, and 10 MWh from gas for 80 $."""
    on = ["start_fuel", *description.pop("on", ())]
    return blending(**dict(demand=[10, 0], unit=UNIT, on=on) | description)


@binds("output_from_fuels", "fuel_share_floor")
def test_a_least_share_is_of_the_heat_and_not_of_the_output(worked):
    # 24 MMBtu of each make 6 + 3 MWh.
    worked(24 * 12, **blending(hydrogen=dict(min_fuel_share=0.5)))


@binds("fuel_share_ceiling")
def test_the_cheap_fuel_stops_at_its_greatest_share(worked):
    worked(24 * 12, **blending(gas=dict(max_fuel_share=0.5)))


@binds("starts_from_fuels", "start_fuel_share_floor")
def test_starts_have_their_own_least_share(worked):
    worked(80 + 7 * 2 + 3 * 10, **starting(hydrogen=dict(min_start_fuel_share=0.3)))


@binds("start_fuel_share_ceiling")
def test_starts_have_their_own_greatest_share(worked):
    worked(80 + 6 * 2 + 4 * 10, **starting(gas=dict(max_start_fuel_share=0.6)))


def test_running_and_starting_emit_and_are_captured_apart(worked):
    # Running holds 4 t, of which 3 are captured, and the start 1 t, of which half is.
    unit = UNIT | dict(capture_share=0.75, start_capture_share=0.5, co2_storage_cost=2)
    priced = dict(on=["carbon_capture", "co2_price"], parameters=dict(co2_price=10))
    worked(100 + 3.5 * 2 + 1.5 * 10, **starting(unit=unit, **priced))


def test_a_heat_rate_beside_the_options_is_refused(refusal):
    assert "count twice" in refusal(**blending(unit=plant(10, heat_rate=7)))
