"""Random programs and cases, and the check that both strategies agree on one."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from gtepdsl.compiler.program import PLANNING, Program, Span
from gtepdsl.solvers.options import Options, Regularization, Strategy
from gtepdsl.solvers.solve import solve
from tests.specs.worked import case_tables, periods
from tests.support import write_case


def random_program(seed):
    """Periods that share a plan and a few rows. It may be infeasible or unbounded."""
    rng = np.random.default_rng(seed)
    count, plan, width = rng.integers(1, 4), rng.integers(0, 5), rng.choice([2, 4, 12])
    column_period = np.repeat([PLANNING, *range(count)], [plan, *[width] * count])
    size = len(column_period)
    inside = rng.integers(0, 6, size).astype(float)  # most rows hold here
    rows, row_period, hints = [], [], []
    for period in [*range(count), PLANNING]:
        for _ in range(rng.integers(0, 4) if period == PLANNING else width + 2):
            allowed = np.isin(column_period, [period, PLANNING])
            if period == PLANNING and rng.random() < 0.7:
                allowed[:] = True
            density = rng.choice([0.2, 0.9]) if period == PLANNING else 2.5 / allowed.sum()
            rows.append(rng.integers(-3, 4, size) * allowed * (rng.random(size) < density))
            row_period.append(period)
            hints.append(rng.choice([None, None, "detail", "lazy"]))
    matrix = np.array(rows, dtype=float)
    sense = rng.choice([-1, 0, 1], len(rows), p=[0.45, 0.1, 0.45])
    room = rng.integers(0, 5, len(rows)) - 9 * (rng.random(len(rows)) < 0.01)
    limit = matrix @ inside + sense * room
    open_ended = rng.choice([0, 0.1, 0.5])
    one = np.zeros((1, 0), dtype=np.int64)
    return Program(
        matrix=csr_array(matrix),
        row_lower=np.where(sense > 0, -np.inf, limit),
        row_upper=np.where(sense < 0, np.inf, limit),
        lower=np.where(rng.random(size) < open_ended / 4, -np.inf, 0.0),
        upper=np.where(rng.random(size) < open_ended, np.inf, inside + rng.integers(0, 9, size)),
        integer=(column_period == PLANNING) & (rng.random() < 0.3) & (rng.random(size) < 0.8),
        cost=rng.integers(-4, 10, size).astype(float),
        offset=float(rng.integers(-50, 50)),
        rows={f"row{at}": Span(at, one, hint) for at, hint in enumerate(hints)},
        columns={f"column{at}": Span(at, one) for at in range(size)},
        row_period=np.array(row_period),
        column_period=column_period,
        periods=int(count),
    )


def random_case(folder, seed):
    """Two zones with every kind of resource, under families that are switched at random."""
    rng = np.random.default_rng(seed)
    count, steps = int(rng.integers(2, 5)), int(rng.integers(2, 7))
    scale = float(rng.choice([0.1, 10, 1000]))

    def series(low, high):
        return rng.uniform(low, high, count * steps).round(2).tolist()

    def plant(running, **columns):
        return dict(
            zone=rng.choice(["a", "b"]),
            existing_capacity=scale * rng.choice([0, 0, 3, 8]),
            can_retire=rng.random() < 0.8,
            investment_cost=rng.integers(200, 3000),
            fixed_cost=rng.integers(0, 200),
            variable_om_cost=running + rng.integers(0, 9),
            ramp_up=rng.choice([0.2, 1]),
            ramp_down=rng.choice([0.3, 1]),
            **columns,
        )

    unit = dict(unit_commitment=True, unit_size=2 * scale, start_cost=40 * scale, min_up_time=2)
    seasonal = dict(long_duration=True, energy_investment_cost=rng.integers(1, 200))
    tables = case_tables(
        demand={zone: [scale * value for value in series(-1, 10)] for zone in "ab"},
        periods=periods(count, steps, steps * int(rng.integers(1, 30))),
        resources=dict(
            coal=plant(20, emission_factor=1, min_output=rng.choice([0, 0.4]), **unit),
            gas=plant(60, emission_factor=0.4),
            biomass=plant(90, emission_factor=rng.choice([0, -0.5]), max_new_capacity=3 * scale),
            wind=plant(rng.choice([0, -25]), rps_eligible=True, max_new_capacity=40 * scale),
            dam=plant(0, hydro=True, reservoir_duration=4, max_new_capacity=0, **seasonal),
            cell=plant(0, storage=True, charge_efficiency=0.85, **seasonal),
        ),
        availability={"wind": series(0, 1)},
        inflow={"dam": series(0, 0.8)},
        lines={"ab": dict(from_zone="a", to_zone="b", line_investment_cost=300, line_loss=0.03)},
    )
    optional = ["transmission", "unserved_energy", "ramping", "storage", "unit_commitment"]
    families = {name: bool(rng.random() < 0.75) for name in optional}
    families |= {n: bool(rng.random() < 0.4) for n in ["rps", "co2_cap", "long_duration_storage"]}
    families["line_losses"] = families["transmission"] and bool(rng.random() < 0.3)
    parameters = dict(rps_share=0.6, rps_penalty=150, co2_rate=0.1, co2_penalty=400)
    parameters["integer_investment"] = bool(rng.random() < 0.25)
    return write_case(folder, tables, families, parameters, str(rng.choice(["paper", "genx"])))


def assert_strategies_agree(program, gap=1e-6, regularization=Regularization.LEVEL_SET):
    whole = solve(program, Options(Strategy.MONOLITHIC, gap=1e-9, workers=1))
    options = Options(Strategy.BENDERS, gap=gap, workers=1, regularization=regularization)
    parts = solve(program, options)
    assert parts.status == whole.status, parts.notes
    if whole.objective is None:
        assert parts.objective is parts.values is None
        return parts
    size = max(abs(whole.objective), 1)
    assert parts.objective == pytest.approx(whole.objective, abs=(gap + 1e-7) * size)
    bounds = [step.lower_bound for step in parts.history if step.lower_bound is not None]
    assert max([parts.lower_bound, *bounds]) <= whole.objective + 1e-7 * size
    assert_solves(program, parts)
    return parts


def assert_solves(program, solution):
    """The values meet every row and bound, and cost what is reported."""
    values = solution.values
    activity, room = program.matrix @ values, 1e-6 * (1 + np.abs(values).max())
    assert (activity >= program.row_lower - room).all()
    assert (activity <= program.row_upper + room).all()
    assert ((values >= program.lower - room) & (values <= program.upper + room)).all()
    assert (values[program.integer] == np.round(values[program.integer])).all()
    assert program.cost @ values + program.offset == pytest.approx(solution.objective, abs=1e-6)
