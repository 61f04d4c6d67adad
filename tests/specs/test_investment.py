from pytest import approx

from tests.specs.worked import battery, binds, evening, figure, line, plant

INTEGER = {"integer_investment": True}


@binds("build_limit", "total_capacity")
def test_the_limit_on_building_counts_only_what_is_added(worked):
    # 3 MW are built at 10 $ beside the 5 that exist, and 2 MWh are lost.
    gas = dict(existing_capacity=5, max_new_capacity=3, investment_cost=10)
    worked(30 + 2000, demand=[10], resources=dict(gas=gas))


def test_the_limit_on_building_is_in_megawatts_whatever_the_unit(worked):
    # 250 MW are built at 10 $, or 2 whole units of 100. The rest of 300 MWh is lost.
    gas = dict(unit_commitment=True, unit_size=100, max_new_capacity=250, investment_cost=10)
    worked(2500 + 50_000, demand=[300], resources=dict(gas=gas))
    worked(2000 + 100_000, demand=[300], resources=dict(gas=gas), parameters=INTEGER)


@binds("retire_limit")
def test_a_subsidy_cannot_be_earned_by_building_and_retiring(worked):
    # The 4 old MW retire, and 2 new ones earn 1 $ and cost 5 $ each.
    gas = dict(existing_capacity=4, max_new_capacity=10, investment_cost=-1, fixed_cost=5)
    worked(8, demand=[2], resources=dict(gas=gas))


@binds("no_retirement")
def test_a_plant_that_cannot_retire_pays_for_its_idle_capacity(worked):
    # 10 MW at 5 $, of which 4 are needed.
    worked(50, demand=[4], resources=dict(gas=plant(10, fixed_cost=5)))


def worth_retiring(capacity, unit_size):
    coal = plant(capacity, 2, can_retire=True, unit_commitment=True, fixed_cost=7)
    return dict(demand=[10], resources=dict(gas=plant(10, 1), coal=coal | {"unit_size": unit_size}))


def test_250_mw_in_units_of_100_all_retire_in_the_lp(worked):
    solved = worked(10, **worth_retiring(250, 100))
    assert solved.value("capacity", "coal") == approx(0, abs=1e-6)


def test_250_mw_in_whole_units_of_100_leave_50_and_the_user_is_told(worked):
    solved = worked(10 + 50 * 7, parameters=INTEGER, **worth_retiring(250, 100))
    assert figure(solved, "capacity_left_over", "coal") == approx(50)


def test_whole_units_all_retire_whatever_floating_point_says(worked):
    solved = worked(10, parameters=INTEGER, **worth_retiring(13567.68, 646.08))
    assert solved.value("retired_units", "coal") == approx(21)


def test_a_plant_that_is_not_committed_is_built_in_whole_megawatts(worked):
    # 3 MW at 10 $ for a demand of 2.5.
    gas = dict(unit_size=100, investment_cost=10)
    worked(30, demand=[2.5], resources=dict(gas=gas), parameters=INTEGER)


# To shift 1 MWh into the evening a store needs 3: A5f and A5g each keep 1 more in hand.


@binds("energy_build_limit", "total_energy_capacity")
def test_a_store_grows_up_to_its_limit(worked):
    # 9 MWh are built at 2 $. The 15 shift 5 MWh, and gas gives the other 5.
    cell = battery(10, 6, max_new_energy=9, energy_investment_cost=2)
    worked(18 + 500, **evening(cell=cell))


@binds("energy_retire_limit")
def test_a_subsidy_cannot_be_earned_by_building_and_retiring_energy_capacity(worked):
    # A MWh shifted would cost 3 * (50 - 1) $, so the store goes and gas gives all 10.
    costs = dict(energy_investment_cost=-1, energy_fixed_cost=50)
    worked(1000, **evening(cell=battery(10, 6, can_retire=True, max_new_energy=10, **costs)))


@binds("no_energy_retirement")
def test_a_store_that_cannot_retire_pays_for_its_energy_capacity(worked):
    # 6 MWh at 50 $ shift 2, and gas gives 8.
    worked(300 + 800, **evening(cell=battery(10, 6, energy_fixed_cost=50)))


def new_cell(**columns):
    return battery(10, 0, max_new_energy=None, energy_investment_cost=2, **columns)


@binds("shortest_duration")
def test_a_store_holds_at_least_its_shortest_duration(worked):
    # 40 MWh at 2 $, where 30 would do.
    worked(80, **evening(cell=new_cell(min_duration=4)))


@binds("longest_duration")
def test_a_store_holds_at_most_its_longest_duration(worked):
    # 15 MWh at 2 $ shift 5, and gas gives 5.
    worked(30 + 500, **evening(cell=new_cell(max_duration=1.5)))


def test_energy_capacity_is_built_in_whole_megawatt_hours(worked):
    # 8 MWh at 2 $, where 7.5 would do.
    worked(16, parameters=INTEGER, **evening(cell=new_cell()) | dict(demand=[0, 2.5]))


@binds("energy_built_in_units")
def test_energy_capacity_is_built_in_units_of_a_stated_size(worked):
    # 2 units of 20.25 MWh at 2 $, where 30 MWh would do.
    worked(81, parameters=INTEGER, **evening(cell=new_cell(energy_unit_size=20.25)))


@binds("energy_retired_in_units")
def test_energy_capacity_is_retired_in_units_of_a_stated_size(worked):
    # 2 of 3 units of 20 MWh are kept at 2 $, where 30 MWh would do.
    cell = battery(10, 60, can_retire=True, energy_fixed_cost=2, energy_unit_size=20)
    worked(80, parameters=INTEGER, **evening(cell=cell))


def across_a_line(demand):
    return dict(
        demand={"a": [0], "b": [demand]},
        resources=dict(wind=plant(20)),
        lines={"ab": line("a", "b", 2, max_new_line_capacity=5, line_investment_cost=10)},
    )


@binds("line_build_limit", "total_line_capacity")
def test_a_line_is_reinforced_up_to_its_limit(worked):
    # 5 MW are built at 10 $ beside the 2 that exist, and 3 MWh are lost.
    worked(50 + 3000, **across_a_line(10))


def test_a_line_is_reinforced_in_whole_megawatts(worked):
    # 3 MW at 10 $, where 2.5 would do.
    worked(30, parameters=INTEGER, **across_a_line(4.5))


def test_durations_out_of_order_are_refused(refusal):
    text = refusal(**evening(cell=new_cell(min_duration=4, max_duration=2)))
    assert "cell has a min_duration above its max_duration" in text
