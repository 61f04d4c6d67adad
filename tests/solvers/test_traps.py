"""Cases on which a careless Benders goes wrong. Each cost is worked out by hand."""

import numpy as np
import pytest

from gtepdsl.errors import InputError
from gtepdsl.solvers.options import Regularization
from tests.solvers.programs import assert_solves
from tests.solvers.small import QUOTA, case, days
from tests.specs.worked import periods, plant
from tests.support import solve_case

TWO_HOURS = periods(2, 1)


@pytest.fixture(params=["monolithic", "level-set", "none"])
def costs(request):
    def check(folder, cost):
        if request.param == "monolithic":
            solved = solve_case(folder)
        else:
            solved = solve_case(folder, "benders", regularization=Regularization(request.param))
        assert solved.status == "optimal"
        assert solved.objective == pytest.approx(cost, rel=1e-7)
        for step in solved.solution.history:
            assert step.lower_bound is None or step.lower_bound <= cost + 1e-7 * abs(cost)
            assert step.upper_bound is None or step.upper_bound >= cost - 1e-7 * abs(cost)
        assert_solves(solved.program, solved.solution)
        return solved

    return check


def test_a_subsidy_may_make_the_cost_of_a_period_negative(tmp_path, costs):
    # 20 MW at 5 $, and 30 MWh that earn 30 $ each.
    wind = dict(investment_cost=5, variable_om_cost=-30)
    folder = case(tmp_path, demand=[10, 20], periods=TWO_HOURS, resources=dict(wind=wind))
    costs(folder, 100 - 900)


def test_negative_emissions_may_make_a_budget_negative(tmp_path, costs):
    # The first hour's 10 MWh of capture at 50 $ pay for the second's 10 MWh of coal at 10 $.
    folder = case(
        tmp_path,
        {"co2_cap": True},
        dict(co2_rate=0, co2_penalty=500),
        demand=[10, 10],
        periods=TWO_HOURS,
        resources=dict(
            capture=plant(10, 50, emission_factor=-1), coal=plant(10, 10, emission_factor=1)
        ),
        availability={"capture": [1, 0]},
    )
    costs(folder, 600)


def test_a_plan_whose_minimum_output_exceeds_demand_is_cut_off(tmp_path, costs):
    # Half of the capacity must fit the 10 MW of the first hour: 20 MW at 1 $, and 80 MWh of gas.
    resources = dict(nuclear=dict(investment_cost=1, min_output=0.5), gas=plant(100, 50))
    costs(case(tmp_path, demand=[10, 100], periods=TWO_HOURS, resources=resources), 20 + 4000)


def test_a_hard_yearly_limit_is_met_whatever_it_costs(tmp_path, costs):
    # 60 MMBtu make 6 of the 20 MWh, at a levy of 2 $ each. The other 14 cost a million each.
    folder = case(
        tmp_path,
        {"unserved_energy": False},
        dict(fuel_quota=60, fuel_levy=2),
        {"quota.yaml": QUOTA},
        demand=[10, 10],
        periods=TWO_HOURS,
        resources=dict(gas=plant(10, heat_rate=10), dear=plant(8, 1e6)),
    )
    costs(folder, 120 + 14e6)


def test_the_bound_with_integers_lies_between_the_relaxation_and_the_plan(tmp_path, costs):
    # 250 MW take three units of 100 MW at 10 $ a MW; the relaxation builds two and a half.
    unit = dict(unit_commitment=True, unit_size=100, investment_cost=10)
    tables = dict(demand=[250, 100], periods=TWO_HOURS, resources=dict(gas=unit))
    solved = costs(case(tmp_path, parameters={"integer_investment": True}, **tables), 3000)
    assert solved.solution.lower_bound == pytest.approx(3000)
    assert solved.value("new_units", "gas") == 3


def test_a_loose_integer_gap_reports_the_bound_of_the_search_and_not_its_best_plan(tmp_path):
    folder = days(tmp_path, integer_investment=True)
    least = solve_case(folder).objective
    solution = solve_case(folder, "benders", gap=0.05).solution
    assert solution.lower_bound <= least * (1 + 1e-9) < solution.objective


def test_a_whole_number_of_units_can_be_retired_whatever_floating_point_says(tmp_path, costs):
    # All 21 units go, and their fixed cost with them. Gas meets 2 MWh at 5 $.
    old = dict(unit_commitment=True, unit_size=646.08, existing_capacity=13567.68, fixed_cost=100)
    tables = dict(demand=[1, 1], periods=TWO_HOURS, resources=dict(old=old, gas=plant(1, 5)))
    solved = costs(case(tmp_path, parameters={"integer_investment": True}, **tables), 10)
    assert solved.value("retired_units", "old") == 21


def test_fixed_and_unused_variables_keep_their_columns(tmp_path, costs):
    spec = """
        family: extra
        variables:
          pinned: {min: 3, max: 3, unit: USD}
          unused: {for: t in hour, min: 1, max: 2}
        costs: {pinned: pinned}
    """
    tables = dict(demand=[1, 1], periods=TWO_HOURS, resources=dict(gas=plant(1, 5)))
    solved = costs(case(tmp_path, specs={"extra.yaml": spec}, **tables), 13)
    assert solved.value("pinned") == 3
    assert 1 <= solved.value("unused", 2) <= 2


@pytest.mark.parametrize("limit", range(1, 9))
def test_the_best_plan_comes_with_its_own_dispatch(tmp_path, limit):
    """The plain method's plans get worse as often as better."""
    options = dict(regularization=Regularization.NONE, iteration_limit=limit)
    solved = solve_case(days(tmp_path, count=2), "benders", **options)
    assert (solved.status, solved.solution.iterations) == ("iteration_limit", limit)
    assert solved.objective == min(step.upper_bound for step in solved.solution.history)
    assert_solves(solved.program, solved.solution)


def test_prices_pay_for_capacity_although_the_duals_at_a_fixed_plan_need_not(tmp_path):
    # The peak hour carries the 70 $ that a MW costs; at 20 MW any price from 5 to 1000 $ is a dual.
    gas = dict(investment_cost=70, variable_om_cost=5)
    folder = case(tmp_path, demand=[10, 20], periods=TWO_HOURS, resources=dict(gas=gas))
    solved = solve_case(folder, "benders")
    assert [solved.dual("balance", "a", hour) for hour in (1, 2)] == pytest.approx([5, 75])


def test_the_duals_of_benders_are_worth_its_lower_bound(tmp_path):
    solved = solve_case(days(tmp_path), "benders", gap=1e-3)
    program, duals = solved.program, solved.solution.duals
    reduced = program.cost - duals @ program.matrix
    reduced[np.abs(reduced) < 1e-6 * (np.abs(duals) @ abs(program.matrix))] = 0
    rows, columns = duals != 0, reduced != 0
    worth = duals[rows] @ np.where(duals > 0, program.row_lower, program.row_upper)[rows]
    worth += reduced[columns] @ np.where(reduced > 0, program.lower, program.upper)[columns]
    assert worth + program.offset == pytest.approx(solved.solution.lower_bound, rel=1e-5)


def test_a_store_that_can_only_halve_its_distance_from_empty_may_be_carried_over(tmp_path):
    """A budget that pins such a level has duals of 2 to the power of the period's length."""
    spec = """
        family: carried
        variables:
          opening: {for: 'g in store, w in period', min: 0, unit: MWh}
        adds:
          stored_before:
            for: g in store, t in hour
            is: opening[g,period_of[t]] - stored[g,t-1] if t == first_hour[period_of[t]] else 0
        constraints:
          carry:
            for: g in store, w in period
            holds: opening[g,w+1] == stored[g,last_hour[w]]
    """
    cell = dict(storage=True, investment_cost=1, energy_investment_cost=1)
    folder = case(
        tmp_path,
        specs={"carried.yaml": spec},
        demand=[10] * 300,
        periods=periods(3, 100),
        resources=dict(sun=dict(investment_cost=50), gas=plant(10, 80), cell=cell),
        availability={"sun": [1] * 100 + [0.1] * 100 + [0] * 100},
    )
    solved = solve_case(folder, "benders", gap=1e-5)
    assert solved.status == "optimal"
    assert solved.objective == pytest.approx(solve_case(folder).objective, rel=1e-5)


def test_integer_commitment_is_refused_by_benders_with_the_reason(tmp_path):
    with pytest.raises(InputError, match=r"'online' is an integer within a period.*monolithic"):
        solve_case(days(tmp_path, integer_commitment=True), "benders")
