"""HiGHS may fail or be imprecise, and the answer must not suffer."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from gtepdsl.errors import InputError, SolverError
from gtepdsl.solvers import highs as hs
from gtepdsl.solvers.benders import operators, subproblem
from gtepdsl.solvers.benders.bounds import ScaledBlock
from gtepdsl.solvers.benders.cuts import prove
from gtepdsl.solvers.benders.subproblem import Request, Subproblem
from gtepdsl.solvers.benders.working import WorkingSet
from gtepdsl.solvers.clock import Clock
from gtepdsl.solvers.options import Options, Strategy
from gtepdsl.solvers.sizes import find_sizes
from tests.solvers.programs import as_model, assert_solves, random_program
from tests.solvers.small import days
from tests.support import solve_case, solve_flat


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return solve_case(days(tmp_path_factory.mktemp("town")))


def by_benders(town, gap=1e-4, **options):
    return solve_flat(town.model, Options(Strategy.BENDERS, gap=gap, **{"workers": 1, **options}))


def assert_right(town, solution, gap=1e-4):
    assert solution.status == "optimal"
    assert solution.lower_bound <= town.objective * (1 + 1e-9)
    assert solution.objective == pytest.approx(town.objective, rel=gap)
    assert_solves(town.program, solution)


@pytest.mark.parametrize("strategy", Strategy)
def test_a_solve_that_ends_in_an_error_is_done_again(town, monkeypatch, strategy):
    calls, run = itertools.count(), hs.run

    def failing(highs, seconds):
        return hs.ModelStatus.kSolveError if next(calls) % 7 == 0 else run(highs, seconds)

    monkeypatch.setattr(hs, "run", failing)
    assert_right(town, solve_flat(town.model, Options(strategy, gap=1e-4, workers=1)))
    assert next(calls) > 1


@pytest.mark.parametrize("part", ["row_dual", "col_value"])
def test_an_imprecise_solve_never_becomes_a_wrong_cut_or_a_wrong_plan(town, monkeypatch, part):
    calls, read = itertools.count(), WorkingSet.solution

    def spoilt(self):
        solution = self.highs.getSolution()
        if next(calls) % 3 == 0:
            setattr(solution, part, 0.9 * np.array(getattr(solution, part)))
        self.highs.getSolution = lambda: solution
        found = read(self)
        del self.highs.getSolution
        return found

    monkeypatch.setattr(WorkingSet, "solution", spoilt)
    assert_right(town, by_benders(town))


@pytest.mark.parametrize("seed", range(20))
def test_any_multipliers_give_a_valid_cut_or_none(seed):
    rng, model = np.random.default_rng(seed), as_model(random_program(seed))
    period = model.periods[0]
    scaled, width = ScaledBlock(period, find_sizes(model)), len(period.linked)
    limits = scaled.limits(*[rng.uniform(0, 5, width) / scaled.linked] * 2)
    cuts = [prove(scaled, limits, rng.normal(0, 3, period.height), True) for _ in range(20)]
    for plan in rng.uniform(0, 5, (5, width)):
        request = Request(period, plan, np.ones(width), np.full(len(period.budgets), np.nan), True)
        values = Subproblem(scaled, request, {}).solve().values
        if values is not None:
            plan[width - len(period.budgets) :] = period.shares @ values
            assert all(cut is None or cut.at(plan) <= period.cost @ values + 1e-6 for cut in cuts)


def test_a_solver_that_fails_by_every_method_leaves_the_best_plan(town, monkeypatch):
    seen, run = [], Subproblem._run

    def failing(self, working, is_refuted):
        if any(step.upper_bound for step in seen):
            raise SolverError("HiGHS failed by every method.")
        return run(self, working, is_refuted)

    monkeypatch.setattr(Subproblem, "_run", failing)
    solution = by_benders(town, on_iteration=seen.append)
    assert solution.status == "iteration_limit"
    assert "failed by every method" in solution.notes[0]
    assert_solves(town.program, solution)


def test_a_stall_is_noticed_and_reported(town, monkeypatch):
    def weak(*arguments):
        cut = prove(*arguments)
        return cut and replace(cut, constant=cut.constant - 1e5)

    monkeypatch.setattr(subproblem, "prove", weak)
    solution = by_benders(town, gap=1e-7)
    assert solution.status == "iteration_limit"
    assert "stalled" in solution.notes[0]
    assert solution.iterations < 100
    assert solution.history[-1].lower_bound < town.objective <= solution.objective * (1 + 1e-9)
    assert solution.lower_bound <= town.objective * (1 + 1e-9)


def test_the_same_inputs_give_the_same_plan_on_any_number_of_cores(town):
    first, *others = (by_benders(town, workers=workers) for workers in (1, 3, 3))
    assert_right(town, first)
    assert all(np.array_equal(first.values, other.values) for other in others)


def test_the_time_limit_of_highs_is_counted_from_each_run(town):
    highs = hs.load(town.program)
    assert hs.run(highs, np.inf) == hs.ModelStatus.kOptimal
    spent = highs.getRunTime()
    hs.run(highs, 5.0)
    assert highs.getOptionValue("time_limit")[1] == pytest.approx(spent + 5)


def test_a_cold_solve_that_makes_too_few_pivots_ends_without_a_verdict(town, monkeypatch):
    highs = hs.load(town.program, {"solver": "simplex"})
    for name, value in dict(SPELL=1e-9, SPELL_PER_LINE=0, FEW_PIVOTS=10**6).items():
        monkeypatch.setattr(hs, name, value)
    assert hs.run_while_pivoting(highs, Clock()) == hs.ModelStatus.kInterrupt
    highs.clearSolver()
    assert hs.run(highs, np.inf) == hs.ModelStatus.kOptimal


@pytest.mark.parametrize("method", ["simplex", "ipx"])
def test_a_sound_cold_solve_may_outlast_its_spells(town, monkeypatch, method):
    highs = hs.load(town.program, {"solver": method})
    monkeypatch.setattr(hs, "COLD_SPELLS", 0)
    assert hs.run_while_pivoting(highs, Clock()) == hs.ModelStatus.kOptimal
    assert highs.getObjectiveValue() == pytest.approx(town.objective)


@pytest.mark.parametrize("method", ["simplex", "hipo", "ipx"])
def test_a_solve_that_runs_out_of_time_gives_no_plan_of_zeros(town, method):
    options = Options(Strategy.MONOLITHIC, time_limit=0, solver_options={"solver": method})
    solution = solve_flat(town.model, options)
    assert (solution.status, solution.objective, solution.values) == ("time_limit", None, None)


def test_the_interior_point_method_for_large_models_is_installed(town):
    highs = hs.load(town.program, {"solver": "hipo"})
    assert hs.run(highs, np.inf) == hs.ModelStatus.kOptimal
    assert highs.getInfo().ipm_iteration_count > 0


def test_solves_on_different_numbers_of_threads_can_follow_one_another(town):
    for workers in (2, 1, 3):
        assert_right(town, solve_flat(town.model, Options(Strategy.MONOLITHIC, workers=workers)))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"presolv": "off"}, "Did you mean 'presolve'"), ({"presolve": 7}, "does not take '7'")],
)
def test_an_option_that_highs_would_ignore_is_an_error(options, message):
    with pytest.raises(InputError, match=message):
        hs.check_options(options)


def test_periods_are_given_a_price_and_their_mixture_meets_the_cap(town, monkeypatch):
    priced, operate = [], operators.Operators.operate

    def watched(self, periods, trial, *rest):
        priced.append(not np.isnan(trial.prices).all())
        return operate(self, periods, trial, *rest)

    monkeypatch.setattr(operators.Operators, "operate", watched)
    solution = by_benders(town)
    assert_right(town, solution)
    assert sum(priced) > len(priced) / 2
    cap = town.program.rows["co2_cap"].start
    assert solution.duals[cap] == pytest.approx(town.solution.duals[cap], rel=0.02)


def test_a_long_year_starts_from_the_plan_of_a_few_periods(tmp_path):
    town = solve_case(days(tmp_path, count=12))
    solution = by_benders(town, iteration_limit=1)
    assert town.objective < solution.objective < 2 * town.objective
    assert_right(town, by_benders(town))
