"""Random programs, and the check that both strategies agree on a model."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

from gtepdsl.compiler.link import link
from gtepdsl.compiler.periods import Pattern
from gtepdsl.compiler.program import PLANNING, Program, Span
from gtepdsl.compiler.stack import stack
from gtepdsl.compiler.vectors import Matrices, Vectors
from gtepdsl.compiler.year import YearRows
from gtepdsl.data.horizon import Horizon
from gtepdsl.errors import NOWHERE
from gtepdsl.solvers.options import Options, Regularization, Strategy
from tests.support import solve_flat

NONE = np.empty(0, dtype=np.int64)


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
        row_year=np.zeros(len(rows), dtype=int),
        column_year=np.zeros(size, dtype=int),
        periods=int(count),
    )


def as_model(program):
    """A program whose plan comes first, and whose rows and columns each have their own name."""
    plan, names = program.column_period == PLANNING, np.array(list(program.columns))
    rows = YearRows(
        SimpleNamespace(
            count=int(plan.sum()),
            spans={name: program.columns[name] for name in names[plan]},
            **{part: getattr(program, part)[plan] for part in ("lower", "upper", "integer")},
        )
    )
    capped, floored = np.isfinite(program.row_upper), np.isfinite(program.row_lower)
    senses = np.where(capped & floored, "==", np.where(capped, "<=", ">="))
    for name, span in program.rows.items():
        rows.add_rows(name, span, senses[span.start], program.row_period[span.start])
    limits = np.where(capped, program.row_upper, program.row_lower)
    rows.add_constants(np.arange(len(limits) + 1), np.append(program.offset, -limits))
    lines = np.vstack([program.cost * plan, program.matrix.toarray()])
    for period in range(PLANNING, program.periods):
        own = program.column_period == period
        terms = csr_array(lines[:, own]).tocoo()
        rows.add_terms(period, terms.row, terms.col, terms.data)
        if period != PLANNING:
            rows.add_period(period, _without_rows(program, own, names[own]), 0, NONE)
    variables, constraints = (
        {name: SimpleNamespace(name=name, place=NOWHERE, is_planned=True) for name in spans}
        for spans in (program.columns, program.rows)
    )
    specs = SimpleNamespace(variables=variables, constraints=constraints, exports={}, pathway=None)
    return link(specs, Horizon.of_one_year(None), [rows.split()])


def _without_rows(program, own, names):
    nothing, start = Vectors.alike(np.empty(0), 1), np.zeros(1, dtype=np.int64)
    return Pattern(
        own=Matrices(start, NONE, nothing, len(names)),
        link=Matrices(start, NONE, nothing, 0),
        constants=nothing,
        floored=NONE > 0,
        capped=NONE > 0,
        tiers=NONE,
        lower=Vectors.alike(program.lower[own], 1),
        upper=Vectors.alike(program.upper[own], 1),
        exists=Vectors.alike(np.ones(len(names)), 1),
        cost=Vectors.alike(program.cost[own], 1),
        integer=program.integer[own],
        rows={},
        columns={name: Span(at, np.array([[0]]), time_axis=0) for at, name in enumerate(names)},
    )


def assert_strategies_agree(model, gap=1e-6, regularization=Regularization.LEVEL_SET):
    whole = solve_flat(model, Options(Strategy.MONOLITHIC, gap=1e-9, workers=1))
    options = Options(Strategy.BENDERS, gap=gap, workers=1, regularization=regularization)
    parts = solve_flat(model, options)
    assert_same_answer(parts, whole, gap)
    if parts.values is not None:
        assert_solves(stack(model).program, parts)
    return parts


def assert_same_answer(found, right, gap):
    assert found.status == right.status, (found.status, right.status, found.notes, right.notes)
    if right.objective is None:
        assert found.objective is found.values is None
        return
    size = max(abs(right.objective), 1)
    costs = found.objective, right.objective
    assert costs[0] == pytest.approx(costs[1], abs=(gap + 1e-7) * size), costs
    bounds = [step.lower_bound for step in found.history if step.lower_bound is not None]
    assert max([found.lower_bound, *bounds]) <= right.objective + 1e-7 * size, (bounds, costs)


def assert_solves(program, solution):
    """The values meet every row and bound, and cost what is reported."""
    values = solution.values
    activity, room = program.matrix @ values, 1e-6 * (1 + np.abs(values).max())
    assert (activity >= program.row_lower - room).all()
    assert (activity <= program.row_upper + room).all()
    assert ((values >= program.lower - room) & (values <= program.upper + room)).all()
    assert (values[program.integer] == np.round(values[program.integer])).all()
    assert program.cost @ values + program.offset == pytest.approx(solution.objective, abs=1e-6)
