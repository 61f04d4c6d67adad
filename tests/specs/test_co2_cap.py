from pytest import approx

from tests.specs.worked import battery, binds, evening, figure, plant


def coal_and_gas(rate, **resources):
    """The year's demand is 30 MWh in the first period and 10 in the second."""
    fossil = dict(coal=plant(10, 1, emission_factor=1), gas=plant(10, 5, emission_factor=0.5))
    return dict(
        on=["co2_cap"],
        parameters=dict(co2_rate=rate, co2_penalty=100),
        demand=[10, 10],
        periods={"long": dict(hours=1, weight=3), "short": dict(hours=1, weight=1)},
        resources=fossil | resources,
    )


@binds("co2_cap")
def test_gas_replaces_coal_until_the_cap_is_met(worked):
    # 20 MWh of each emit 30 t. One more tonne would swap 2 MWh back, and save 8 $.
    solved = worked(20 + 100, **coal_and_gas(0.75))
    assert figure(solved, "emissions") == approx(30)
    assert solved.dual("co2_cap") == approx(-8)


def test_an_excess_is_paid_for_once_and_takes_no_weight(worked):
    # 40 MWh of gas emit 20 t, of which 10 are allowed.
    solved = worked(200 + 1000, **coal_and_gas(0.25))
    assert figure(solved, "total_co2_excess") == approx(10)


def test_negative_emissions_in_one_period_make_room_in_another(worked):
    # 30 MWh of coal at 1 $, and 10 of biomass at 9 $ that take back 10 t.
    case = coal_and_gas(0.5, biomass=plant(10, 9, emission_factor=-1))
    worked(30 + 90, availability={"biomass": [0, 1]}, **case)


def test_a_store_emits_as_it_charges_and_as_it_discharges(worked):
    # 10 MWh in and 10 out emit 2 t, at 10 $.
    cap = dict(on=["co2_cap"], parameters=dict(co2_rate=0, co2_penalty=10))
    worked(20, **cap, **evening(cell=battery(10, 30, emission_factor=0.1)))


def test_a_cap_with_nothing_that_emits_gets_a_notice(notices):
    text = notices(**coal_and_gas(0.5) | dict(resources=dict(wind=plant(10))))
    assert "no resource has an emission_factor" in text
