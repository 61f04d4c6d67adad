from tests.specs.worked import binds, plant


def river(**columns):
    resources = dict(dam=plant(10, hydro=True, **columns), gas=plant(10, 100))
    return dict(on=["genx_hydro"], demand=[10], resources=resources, inflow={"dam": [0.4]})


@binds("water_balance")
def test_turbines_deliver_only_part_of_the_inflow(worked):
    worked(800, **river(turbine_efficiency=0.5))


@binds("water_to_release")
def test_only_water_that_was_held_runs_the_turbines(worked):
    # The reservoir holds 1 MWh, so 3 of the 4 MWh of inflow are spilt.
    worked(900, **river(reservoir_duration=0.1))
