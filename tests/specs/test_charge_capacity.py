from tests.specs.worked import battery, binds, plant


def evening(need=10, **columns):
    """Free sun in the first hour, and demand in the second that gas would meet at 100 $."""
    store = battery(10, 1000, separate_charging=True) | columns
    return dict(
        on=["charge_capacity"],
        demand=[0, need],
        resources=dict(sun=plant(20), gas=plant(10, 100), cavern=store),
        availability={"sun": [1, 0]},
    )


@binds("charge_limit", "total_charge_capacity")
def test_a_store_charges_no_faster_than_its_own_machine(worked):
    worked(600, **evening(existing_charge_capacity=4, max_new_charge_capacity=0))


@binds("charge_capacity_as_it_stands")
def test_without_investment_the_charging_capacity_is_what_exists(worked):
    worked(600, off=["investment"], **evening(existing_charge_capacity=4))


@binds("charge_capacity_ceiling")
def test_charging_capacity_is_built_up_to_its_maximum(worked):
    # 5 MW are added to 2 MW at 3 $, and gas makes the last 3 MWh.
    limits = dict(existing_charge_capacity=2, max_charge_capacity=7)
    worked(315, **evening(charge_investment_cost=3, **limits))


@binds("charge_capacity_floor")
def test_charging_capacity_reaches_its_minimum(worked):
    costs = dict(charge_investment_cost=3, charge_fixed_cost=1)
    worked(32, **evening(need=0, min_charge_capacity=8, **costs))


def test_idle_charging_capacity_is_retired_only_if_it_may_be(worked):
    stands = dict(need=4, existing_charge_capacity=10, charge_fixed_cost=2)
    worked(8, **evening(can_retire=True, **stands))
    worked(20, **evening(**stands))


@binds("shared_power_limit")
def test_only_a_store_with_two_machines_runs_both_at_full_power(worked):
    # Each MWh that is wasted earns 1 $. One store takes 4 and gives 2, the other 6 and 3.
    lossy = battery(6, 100, charge_efficiency=0.5)
    apart = dict(separate_charging=True, existing_charge_capacity=6, max_new_charge_capacity=0)
    resources = dict(wind=plant(20, -1), shared=lossy, separate=lossy | apart)
    worked(-5, on=["charge_capacity"], demand=[0], resources=resources)


def test_only_a_store_has_a_charging_capacity(refusal):
    assert "but not storage" in refusal(**evening(storage=False))
