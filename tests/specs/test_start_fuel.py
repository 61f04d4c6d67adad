from tests.specs.worked import periods, plant

UNIT = plant(10, unit_commitment=True, unit_size=10, min_output=1, fuel="gas", start_fuel=2)


def one_start(unit, **description):
    fuels = dict(fuels={"gas": {}}, fuel_price={"gas": [3, 7]})
    return dict(demand=[10, 0], resources=dict(unit=unit)) | fuels | description


def test_a_start_burns_fuel_at_the_price_of_its_hour_as_often_as_it_recurs(worked):
    # 10 MW x 2 MMBtu/MW x 3 $, four times in the year.
    worked(240, **one_start(UNIT, on=["start_fuel"], periods=periods(1, 2, weight=8)))


def test_a_start_emits(worked):
    # 60 $ of fuel, and 10 MW x 0.4 t/MW at 5 $.
    unit = UNIT | dict(start_emission_factor=0.4)
    worked(80, **one_start(unit, on=["start_fuel", "co2_price"], parameters=dict(co2_price=5)))


def test_start_fuel_without_a_fuel_gets_a_notice(notices):
    assert "costs nothing" in notices(**one_start(UNIT | dict(fuel=""), on=["start_fuel"]))
