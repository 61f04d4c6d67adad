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


@binds("water_for_reserves")
def test_a_call_on_reserves_loses_as_much_in_the_turbines(worked):
    # 10 MWh of water back 5 MW, so 15 MW are lacking, at 50 $.
    dam = plant(50, hydro=True, reservoir_duration=0.2, turbine_efficiency=0.5)
    worked(
        15 * 50,
        on=["genx_hydro", "operating_reserves"],
        demand=[0],
        resources=dict(dam=dam | dict(max_spinning_share=1)),
        parameters=dict(contingency=20, spinning_penalty=50),
    )
