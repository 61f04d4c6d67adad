from pytest import approx

from tests.specs.worked import battery, binds, evening, figure, periods, plant, steps_of


@binds("storage_balance", "room_to_charge", "energy_to_discharge")
def test_a_store_keeps_room_and_energy_for_one_more_hour(worked):
    # To shift x, it ends the evening with x (A5g), and the day with 2x and room for x (A5f).
    # So x is 4 MWh, and gas gives 6.
    solved = worked(600, **evening(cell=battery(10, 12)))
    assert [solved.value("stored", "cell", hour) for hour in (1, 2)] == approx([8, 4])


@binds("stored_limit")
def test_a_store_holds_no_more_than_its_energy_capacity(worked):
    # A5f implies this in the paper's model. GenX has no A5f: 6 MWh are shifted, and gas gives 4.
    worked(400, formulation="genx", **evening(cell=battery(10, 6)))


@binds("energy_capacity_as_it_stands")
def test_without_investment_no_energy_capacity_is_built(worked):
    worked(600, off=["investment"], **evening(cell=battery(10, 12, max_new_energy=99)))


def test_charging_and_discharging_each_lose_their_share(worked):
    # Of 10 MWh, 8 are stored and 4 delivered. Gas gives 6.
    cell = battery(10, 100, charge_efficiency=0.8, discharge_efficiency=0.5)
    solved = worked(600, **evening(cell=cell))
    assert solved.value("stored", "cell", 1) - solved.value("stored", "cell", 2) == approx(8)


def test_stored_energy_leaks_by_the_hour(worked):
    # The evening ends with x, the day with x / 2 + 10, and half of that is 2x. So x is 20 / 7.
    worked(100 * (10 - 20 / 7), **evening(cell=battery(10, 100, self_discharge=0.5)))


def test_a_leak_compounds_over_a_longer_step(worked):
    # A quarter outlasts 2 hours. The evening ends with x MWh, the day with x / 4 + 20, and a
    # quarter of that is 2x. So x is 80 / 31.
    cell = battery(10, 100, self_discharge=0.5)
    worked(100 * (20 - 80 / 31), **evening(cell=cell), **steps_of(2, 2))


def test_a_store_shifts_the_same_energy_in_longer_steps(worked):
    # 4 of the evening's 20 MWh.
    worked(1600, **evening(cell=battery(10, 12)), **steps_of(2, 2))


@binds("charge_limit")
def test_a_store_charges_within_its_availability(worked):
    # 3 MWh are shifted, and gas gives 7.
    availability = {"sun": [1, 0], "cell": [0.3, 1]}
    worked(700, **evening(cell=battery(10, 100)) | dict(availability=availability))


@binds("shared_power_limit")
def test_charge_and_discharge_share_one_capacity(worked):
    # The store wastes subsidised wind: 4 MW in and 2 out fill its 6, and 2 MWh earn 10 $ each.
    resources = dict(wind=plant(20, -10), cell=battery(6, 100, charge_efficiency=0.5))
    worked(-20, demand=[0], resources=resources)


def test_a_store_pays_to_charge_to_discharge_and_to_keep_its_energy_capacity(worked):
    # 10 MWh in and 10 out at 5 $, and 30 MWh kept at 1 $.
    worked(100 + 30, **evening(cell=battery(10, 30, variable_om_cost=5, energy_fixed_cost=1)))


def test_no_energy_passes_from_a_sunny_period_to_a_dark_one(worked):
    # Gas gives all 20 MWh.
    days = dict(demand=[0, 0, 10, 10], availability={"sun": [1, 1, 0, 0]}, periods=periods(2, 2))
    worked(2000, **evening(cell=battery(10, 100)) | days)


def test_hours_of_charging_and_discharging_at_once_are_counted(worked):
    # Coal must give 3 MW at 5 $, so wind reaches its 9 only if the store wastes 2: 4 in, 2 out.
    solved = worked(
        2 * 15,
        on=["rps"],
        parameters=dict(rps_share=0.9, rps_penalty=100),
        demand=[10, 10],
        periods=periods(2, 1),
        resources=dict(
            coal=plant(3, 5, min_output=1),
            wind=plant(50, rps_eligible=True),
            cell=battery(6, 100, charge_efficiency=0.5),
        ),
    )
    assert figure(solved, "hours_charging_and_discharging", "cell") == 2


def test_a_store_without_its_flag_gets_a_notice(notices):
    text = notices(**evening(cell=plant(10, existing_energy=40)))
    assert "cell has a store's data but is not flagged storage" in text
