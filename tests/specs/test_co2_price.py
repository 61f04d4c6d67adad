from tests.specs.worked import periods, plant


def test_the_price_puts_a_cleaner_plant_first(worked):
    # Gas costs 20 + 15 $ and coal 10 + 30 $: 6 x 35 + 4 x 40, three times in the year.
    worked(
        1110,
        on=["co2_price"],
        parameters=dict(co2_price=30),
        demand=[10],
        periods=periods(1, 1, weight=3),
        resources=dict(
            coal=plant(10, 10, emission_factor=1), gas=plant(6, 20, emission_factor=0.5)
        ),
    )
