"""On random models, Benders and the monolithic solve come to the same answer, in any units."""

import pytest
from scipy.optimize import milp

from gtepdsl.solvers.options import Regularization
from tests.solvers.mixes import random_mix, shipped
from tests.solvers.programs import as_model, assert_strategies_agree, random_program
from tests.solvers.units import check_mix

MIXES = [3, 6, 9, 10, 11, 13, 16, 19, 26, 27, 36]  # few that between them have every family


@pytest.mark.parametrize("seed", MIXES)
def test_a_mix_of_families_has_one_answer_by_either_strategy_in_any_units(tmp_path, seed):
    check_mix(tmp_path, seed)


def test_a_period_is_proven_infeasible_where_the_ray_of_highs_proves_nothing(tmp_path):
    assert check_mix(tmp_path, 466) == "infeasible"


def test_those_mixes_have_every_shipped_family_and_every_kind_of_horizon(tmp_path):
    cases = [(random_mix(tmp_path, seed) / "case.yaml").read_text() for seed in MIXES]
    wanted = [f'"{name}": true' for name in shipped().keys() - {"time", "system", "dispatch"}]
    for words in (*wanted, '"integer_investment": true', "\nstages:", "\nfutures:"):
        assert any(words in case for case in cases), words
    assert any("\nfutures:" in case and '"risk_weight": 0.0' not in case for case in cases)


@pytest.mark.parametrize("seed", range(60))
def test_the_strategies_agree_on_a_random_program(seed):
    program, method = random_program(seed), list(Regularization)[seed % 2]
    found = assert_strategies_agree(as_model(program), regularization=method)
    if found.status == "optimal":
        plain = milp(
            program.cost,
            integrality=program.integer,
            bounds=(program.lower, program.upper),
            constraints=(program.matrix, program.row_lower, program.row_upper),
            options={"mip_rel_gap": 0},
        )
        assert found.objective == pytest.approx(plain.fun + program.offset, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("seed", [312, 498, 518])
def test_a_model_that_only_its_hinted_rows_bound_is_solved(seed):
    assert assert_strategies_agree(as_model(random_program(seed))).status == "optimal"


def test_the_bound_in_whole_numbers_is_as_precise_as_the_gap_needs():
    found = assert_strategies_agree(as_model(random_program(247)), 1e-6, Regularization.NONE)
    assert found.objective == pytest.approx(-1)
