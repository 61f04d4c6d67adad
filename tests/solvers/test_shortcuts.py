"""What only speeds Benders must leave its answer that of the whole model."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import gtepdsl
from gtepdsl.compiler.assemble import build_model
from gtepdsl.compiler.program import LinearProgram
from gtepdsl.data.case import load_case
from gtepdsl.errors import SolverError
from gtepdsl.solvers import highs as hs
from gtepdsl.solvers import linear
from gtepdsl.solvers.benders import rays, run, tuning, working
from gtepdsl.solvers.benders.master import Master
from gtepdsl.solvers.benders.operators import Operators, Trial
from gtepdsl.solvers.benders.oracle import Oracle
from gtepdsl.solvers.benders.pool import Threads
from gtepdsl.solvers.benders.rota import Rota
from gtepdsl.solvers.benders.steps import LevelSteps
from gtepdsl.solvers.benders.subproblem import Request, Subproblem, operate
from gtepdsl.solvers.benders.working import WorkingSet
from gtepdsl.solvers.clock import Clock
from gtepdsl.solvers.linear import without_fixed_columns
from gtepdsl.solvers.options import Options
from gtepdsl.solvers.sizes import find_sizes
from tests.solvers.small import case, days
from tests.specs.worked import periods, plant

FUTURES = {"futures": {"mild": {}, "harsh": {"scale": {"demand": 1.1}}}}
STAGES = {"stages": {2030: {"years": 10}, 2040: {"scale": {"demand": 1.3}}}}
RISK = {"parameters.risk_weight": 0.5, "parameters.risk_level": 0.5}


def assert_encloses(result, cost, gap=1e-3):
    assert result.status == "optimal", result.notes
    assert result.lower_bound <= cost * (1 + 1e-8)
    assert cost * (1 - 1e-8) <= result.objective <= cost * (1 + gap)


def capped_model(folder, **tables):
    """Two periods of two hours that need 10 MW each, under a CO2 cap."""
    cap = {"co2_cap": True}, dict(co2_rate=0.1, co2_penalty=900)
    loaded = load_case(case(folder, *cap, demand=[10] * 4, periods=periods(2, 2), **tables))
    return build_model(loaded.formulation, loaded.horizon)


def returned_by(monkeypatch, owner, name):
    """A list of what a function returns from now on."""
    returned, function = [], getattr(owner, name)

    def recording(*arguments):
        returned.append(function(*arguments))
        return returned[-1]

    monkeypatch.setattr(owner, name, recording)
    return returned


@pytest.mark.parametrize(
    "overrides",
    [{}, {"families.co2_cap": False}, {"parameters.co2_penalty": 20}, FUTURES | RISK, STAGES],
    ids=["cap", "no cap", "penalty paid", "futures", "stages"],
)
def test_steps_that_a_part_of_the_periods_judge_lead_to_the_optimum(
    tmp_path, monkeypatch, overrides
):
    loaded = gtepdsl.load(days(tmp_path, 12), overrides=overrides)
    partial = returned_by(monkeypatch, LevelSteps, "_partial_step")
    result = loaded.solve(strategy="benders")
    assert partial
    assert_encloses(result, loaded.solve(strategy="monolithic").objective)


def test_a_run_with_few_iterations_left_takes_no_partial_step(tmp_path, monkeypatch):
    partial = returned_by(monkeypatch, LevelSteps, "_partial_step")
    result = gtepdsl.load(days(tmp_path, 12)).solve(strategy="benders", iteration_limit=5)
    assert not partial and result.objective is not None


def test_no_period_waits_long_beside_one_that_always_surprises():
    rota, visits = Rota(12), []
    for _ in range(40):
        solved = rota.order(is_partial=True)[:3]
        rota.note(solved, np.where(solved == 7, 1000.0, 1.0))
        visits.append(set(solved.tolist()))
    assert all(len(set().union(*visits[at : at + 7])) == 12 for at in range(33))
    assert np.bincount([at for solved in visits for at in solved]).argmax() == 7


def test_a_priced_share_moves_with_the_plan_as_its_slope_says(tmp_path):
    """Gas fills what wind leaves. A MW more of wind saves 0.5 + 0.25 MWh, at 0.4 t each."""
    model = capped_model(
        tmp_path,
        availability={"wind": [0.5, 0.25] * 2},
        resources=dict(wind=plant(8), gas=plant(20, 30, emission_factor=0.4)),
    )
    period, plan = model.periods[0], np.zeros(len(model.integer))
    capacity = next(named.numbers for named in model.columns if named.name == "capacity")
    plan[capacity] = 8, 20
    request = Request(period, plan[period.linked], np.ones(3), np.array([-50.0]), detailed=True)
    (slopes,) = operate(request, find_sizes(model), {}).share_slopes
    assert slopes[np.isin(period.linked, capacity)] == pytest.approx([-0.3, 0])


@pytest.mark.parametrize(("price", "tonnes"), [(-900.0, 8), (np.nan, -1e6)], ids=["priced", "held"])
def test_a_period_that_fails_at_its_price_reports_what_it_emits(
    tmp_path, monkeypatch, price, tonnes
):
    """20 MWh of gas at 0.4 t. It falls back on a budget that only the penalty can meet."""
    model = capped_model(tmp_path, resources=dict(gas=plant(20, 30, emission_factor=0.4)))
    period, sizes, solve = model.periods[0], find_sizes(model), Subproblem.solve

    def failing(self):
        if not np.isnan(self._request.prices).all():
            raise SolverError("HiGHS failed by every method.")
        return solve(self)

    monkeypatch.setattr(Subproblem, "solve", failing)
    plan = np.where(model.is_budget, -1e6, 20.0)
    trial = Trial(plan, np.ones(len(plan)), np.full(len(plan), price), detailed=True)
    with closing(Threads(sizes, 1)) as pool:
        operators = Operators(model, sizes, pool, Options(), [])
        ((_, _, outcome),) = operators.operate([period], trial, Clock())
    assert period.shares @ outcome.values == pytest.approx([tonnes])
    assert period.cost @ outcome.values == pytest.approx(20 * 30 + 900 * (8 - tonnes))


@pytest.mark.parametrize("by_row", [False, True])
def test_a_warm_start_follows_a_price_that_turns_the_merit_order(tmp_path, monkeypatch, by_row):
    """Coal at 20 $/MWh and 1 t gives way to gas at 50 $/MWh from 30 $/t on. Idle gas rests at
    a bound, or on its minimum output, which has no other side. Two hours need 10 MW each."""
    coal = plant(12, 20, emission_factor=1)
    units = dict(unit_commitment=True, unit_size=1, min_output=0.5) if by_row else {}
    model = capped_model(
        tmp_path,
        resources=dict(coal=coal, gas=plant(12, 50, **units)),
    )
    period, sizes = model.periods[0], find_sizes(model)
    plan = np.where(model.is_decision, 12.0, 0.0)[period.linked]
    free = Request(period, plan, np.ones(len(plan)), np.zeros(1), detailed=True)
    first = operate(free, sizes, {})
    sides = returned_by(monkeypatch, working, "_take_sides")
    second = operate(replace(free, prices=np.array([-100.0]), basis=first.basis), sizes, {})
    assert any(changes.any() if by_row else moved for moved, changes in sides)
    assert period.cost @ first.values == pytest.approx(20 * 20)
    assert period.cost @ second.values == pytest.approx(20 * 50)


def test_the_middle_of_a_large_level_set_leads_to_the_optimum(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "LARGE_LEVEL_SET", 0)
    loaded = gtepdsl.load(days(tmp_path, 4))
    result = loaded.solve(strategy="benders")
    assert_encloses(result, loaded.solve(strategy="monolithic").objective)


@pytest.mark.parametrize("noise", [1e-6, -1e-6])
def test_rounding_error_in_the_masters_duals_costs_no_second_solve(tmp_path, monkeypatch, noise):
    """A stray dual on the row of a plant that is worth nothing would have it retired without
    end."""
    resources = dict(gas=plant(20, 30), idle=plant(5, 90, can_retire=True))
    folder = case(tmp_path, demand=[10] * 4, periods=periods(2, 2), resources=resources)
    loaded = gtepdsl.load(folder, overrides=STAGES)
    certify = Master._certificate

    def noisy(self, duals):
        is_equality = self.program.row_lower == self.program.row_upper
        return certify(self, np.where(is_equality & (duals == 0), noise, duals))

    monkeypatch.setattr(Master, "_certificate", noisy)
    audits = returned_by(monkeypatch, run, "audit")
    result = loaded.solve(strategy="benders")
    assert [found.flaw for found in audits] == [None]
    assert_encloses(result, loaded.solve(strategy="monolithic").objective)


def test_a_year_with_seasonal_stores_starts_from_a_sample(tmp_path, monkeypatch):
    folder = days(tmp_path, 12)
    table = pd.read_csv(folder / "resources.csv")
    table.assign(long_duration=(table.resource == "cell") * 1).to_csv(
        folder / "resources.csv", index=False
    )
    loaded = gtepdsl.load(folder, overrides={"families.long_duration_storage": True})
    starts = returned_by(monkeypatch, run, "find_start")
    result = loaded.solve(strategy="benders")
    assert starts[0] is not None
    assert_encloses(result, loaded.solve(strategy="monolithic").objective)


def test_futures_that_sit_out_a_round_of_prices_still_end_within_the_gap(tmp_path, monkeypatch):
    futures = {f"f{n}": {"scale": {"demand": 1 + n / 25}} for n in range(5)}
    loaded = gtepdsl.load(days(tmp_path, 4), overrides={"futures": futures})
    choose, sitting_out = Oracle._most_in_doubt, []

    def counting(self, among, *rest):
        chosen = choose(self, among, *rest)
        sitting_out.append(len(among) - len(chosen))
        return chosen

    monkeypatch.setattr(Oracle, "_most_in_doubt", counting)
    monkeypatch.setattr(tuning, "ACCURACY", 0.01)  # or so small a case needs no round
    result = loaded.solve(strategy="benders", gap=1e-4)
    assert any(sitting_out)
    assert_encloses(result, loaded.solve(strategy="monolithic").objective, 1e-4)


def test_a_plant_with_no_capacity_is_valued_with_its_commitment(tmp_path):
    """Prices are 50, 0, 50 and 0. A rigid MW at 10 $/MWh earns 80 $ in the dear hours. To stop in
    between costs 60 $ in starts and to run on costs 20 $, so it is worth 60 $."""
    rigid = dict(unit_commitment=True, unit_size=1, min_output=1, start_cost=30)
    resources = dict(free=plant(5), dear=plant(20, 50), new=dict(variable_om_cost=10, **rigid))
    loaded = load_case(case(tmp_path, demand=[10, 4, 10, 4], resources=resources))
    model = build_model(loaded.formulation, loaded.horizon)
    (period,) = model.periods
    capacity = next(named.numbers for named in model.columns if named.name == "capacity")
    plan, new = np.zeros(len(model.integer)), period.linked == capacity[2]
    plan[capacity] = 5, 20, 0
    request = Request(period, plan[period.linked], new.astype(float), np.empty(0), detailed=True)
    (cut,) = operate(request, find_sizes(model), {}).cuts
    assert (cut.at(request.plan), cut.slope[new]) == pytest.approx((500, -60))


def seasons(folder):
    """Sun in the first half of the year, demand in the second, and three lossy stores between."""
    store = dict(storage=True, long_duration=True, energy_investment_cost=0.1)
    stores = {
        f"store{n}": store | dict(investment_cost=10 + n, charge_efficiency=0.7 + n / 10)
        for n in range(3)
    }
    return case(
        folder,
        {"long_duration_storage": True},
        demand=[0] * 18 + [10, 14, 12] * 6,
        periods=periods(12, 3),
        availability={"sun": [0.5, 1, 0.5] * 6 + [0] * 18},
        resources=dict(sun=dict(investment_cost=5), gas=plant(4, 3)) | stores,
    )


def test_rays_that_periods_share_cut_off_no_optimum(tmp_path, monkeypatch):
    loaded = gtepdsl.load(seasons(tmp_path))
    shared = returned_by(monkeypatch, rays.SharedRays, "shared")
    result = loaded.solve(strategy="benders")
    assert len({cut.period.number for cuts in shared for cut in cuts}) == 12
    assert_encloses(result, loaded.solve(strategy="monolithic").objective)


def test_a_period_whose_vertices_all_miss_its_rows_is_solved_from_inside(tmp_path, monkeypatch):
    """HiGHS calls a nearly singular basis optimal, though its values are off by 1e-3."""
    loaded, solution = gtepdsl.load(days(tmp_path, 2)), WorkingSet.solution
    cost = loaded.solve(strategy="monolithic").objective

    def imprecise(self):
        values, *rest = solution(self)
        return values + 1e-3 * self.highs.getBasis().valid, *rest

    monkeypatch.setattr(WorkingSet, "solution", imprecise)
    assert_encloses(loaded.solve(strategy="benders"), cost)


def test_one_ill_conditioned_vertex_does_not_cost_a_cold_start(tmp_path, monkeypatch):
    loaded, solution = gtepdsl.load(days(tmp_path, 2)), WorkingSet.solution
    cost, solve, starts = loaded.solve(strategy="monolithic").objective, hs.run, []

    def imprecise(self):
        values, *rest = solution(self)
        return values + 1e-3 * (self.is_warm and not self.highs.getOptions().random_seed), *rest

    def watched(highs, seconds):
        if highs.getOptions().random_seed:
            starts.append(highs.getBasis().valid)
        return solve(highs, seconds)

    monkeypatch.setattr(WorkingSet, "solution", imprecise)
    monkeypatch.setattr(hs, "run", watched)
    assert_encloses(loaded.solve(strategy="benders"), cost)
    assert starts and all(starts)


def test_a_warm_start_that_never_ends_is_given_up(tmp_path, monkeypatch):
    loaded, solve, given = gtepdsl.load(days(tmp_path, 2)), hs.run, []
    cost = loaded.solve(strategy="monolithic").objective

    def stuck(highs, seconds):
        if not highs.getBasis().valid:
            return solve(highs, seconds)
        given.append(seconds)
        return solve(highs, 0)

    monkeypatch.setattr(hs, "run", stuck)
    assert_encloses(loaded.solve(strategy="benders"), cost)
    assert 0 < max(given) < 10


def test_a_dense_master_that_fails_is_solved_from_inside_first(tmp_path, monkeypatch):
    loaded, solve, methods = gtepdsl.load(seasons(tmp_path)), hs.run_while_pivoting, []
    cost = loaded.solve(strategy="monolithic").objective

    def failing(highs, clock):
        if highs.getOptions().primal_feasibility_tolerance == 1e-9:
            methods.append("failed")
            return hs.ModelStatus.kUnknown
        methods.append(highs.getOptions().solver)
        return solve(highs, clock)

    monkeypatch.setattr(linear, "DENSE", 0)
    monkeypatch.setattr(hs, "run_while_pivoting", failing)
    assert_encloses(loaded.solve(strategy="benders"), cost)
    assert "ipx" in methods
    assert methods[methods.index("failed") + 1] == "ipx"


def test_columns_that_rows_fix_one_after_another_are_taken_out():
    # a = 2 fixes b = 3, which with c <= b - 3 fixes c = 0. That leaves d + e <= 4, and e >= 1.
    rows = [[1, 1, 0, 0, 0], [0, -1, 1, 0, 0], [1, 0, 0, 1, 1], [0, 0, 1, 0, -2]]
    program = LinearProgram(
        csr_array(np.array(rows, dtype=float)),
        np.array([5, -np.inf, -np.inf, -np.inf]),
        np.array([5.0, -3, 6, -2]),
        np.array([2.0, 0, 0, 0, 0]),
        np.array([2, *[np.inf] * 4]),
        np.ones(5),
    )
    smaller, free, values = without_fixed_columns(program)
    assert (free.tolist(), values.tolist()) == ([False] * 3 + [True] * 2, [2, 3, 0, 0, 0])
    assert (smaller.matrix.toarray().tolist(), smaller.row_upper.tolist()) == ([[1, 1]], [4])
    assert (smaller.lower.tolist(), smaller.offset) == ([0, 1], 5)
