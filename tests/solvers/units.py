"""Restates a model in other units, and checks that a case's answer depends on no such choice."""

from dataclasses import replace

import numpy as np

from gtepdsl.compiler.assemble import build_model
from gtepdsl.compiler.decided import Decided
from gtepdsl.compiler.model import RISK, Numbers
from gtepdsl.compiler.stack import stack
from gtepdsl.data.case import load_case
from gtepdsl.results.collect import collect
from gtepdsl.results.verify import verify
from gtepdsl.solvers.options import Options, Strategy
from gtepdsl.solvers.scaling import rescaled
from gtepdsl.solvers.solve import solve
from tests.solvers.mixes import random_mix
from tests.solvers.programs import assert_same_answer

GAP = 1e-5


def check_mix(folder, seed, years=True):
    """Solves a case whole, and in other units by both strategies. Gives the status of all three.

    The answer of Benders, and of every fourth whole solve, is brought back and verified.
    """
    case = load_case(random_mix(folder, seed, years))
    model = build_model(case.formulation, case.horizon)
    right = solve(model, Options(Strategy.MONOLITHIC, gap=1e-8, workers=1))
    assert right.status in ("optimal", "infeasible", "unbounded"), right.notes
    units = random_units(model, seed)
    other, rows, columns = restated(model, *units)
    for strategy in (Strategy.MONOLITHIC, Strategy.BENDERS):
        try:
            found = solve(other, Options(strategy, gap=GAP, workers=1))
            assert_same_answer(found, right, GAP)
            if found.values and (strategy is Strategy.BENDERS or seed % 4 == 0):
                values, duals = _times(found.values, columns, 1), _times(found.duals, rows, -1)
                decided = Decided(case.formulation, model, values, duals)
                failures = verify(collect(case, found, decided, 0.0, {"gap": GAP})).failures
                assert not failures, failures[0].text
        except Exception as error:
            error.add_note(f"by {strategy}, in the units {units}")
            raise
    return right.status


def _times(numbers, units, power):
    pairs = zip(numbers.periods, units.periods, strict=True)
    periods = [part * unit[: len(part)] ** power for part, unit in pairs]
    return Numbers(numbers.master * units.master**power, periods)


def random_units(model, seed):
    """For two constraints and two variables, a unit 1e-6 to 1e9 times as large."""
    rng, program = np.random.default_rng(seed), stack(model).program

    def pick(names):
        chosen = rng.choice(sorted(set(names) - {RISK}), 2, replace=False)
        return {str(name): 10 ** rng.uniform(-6, 9) for name in chosen}

    rows = [name for name, span in program.rows.items() if len(span.positions)]
    columns = [
        name
        for name, span in program.columns.items()
        if len(span.positions) and not program.integer[span.where].any()
    ]
    return pick(rows), pick(columns)


def restated(model, row_units, column_units):
    """The model as if these constraints and variables had been written in these units, with the
    unit of each of its rows and columns."""
    master = model.master
    rows, columns = np.ones(len(master.row_lower)), np.ones(len(master.cost))
    for units, named, by_name in (
        (rows, model.rows, row_units),
        (columns, model.columns, column_units),
    ):
        for one in named:
            units[one.numbers[one.numbers >= 0]] = by_name.get(one.name, 1)
    patterns, periods, of_rows, of_columns = {}, [], [], []
    for period in model.periods:
        own, further = _units(period.columns(), column_units), period.further
        lines = _units(period.rows(shares=True), row_units)
        columns[period.budgets] = lines[len(lines) - len(period.budgets) :]
        of_rows.append(lines)
        of_columns.append(own)
        shared, lines = np.split(lines, [len(period.pattern.tiers)])
        linked = columns[period.linked]
        if period.pattern not in patterns:
            patterns[period.pattern] = _pattern(period.pattern, shared, own, linked)
        further = replace(
            further,
            own=rescaled(further.own, lines, own),
            link=rescaled(further.link, lines, linked),
            lower=further.lower / lines,
            upper=further.upper / lines,
        )
        cost = period.further_cost
        cost = None if cost is None else rescaled(cost, np.ones(1), own)
        periods.append(
            replace(period, pattern=patterns[period.pattern], further=further, further_cost=cost)
        )
    master = replace(
        master,
        matrix=rescaled(master.matrix, rows, columns),
        row_lower=master.row_lower / rows,
        row_upper=master.row_upper / rows,
        lower=master.lower / columns,
        upper=master.upper / columns,
        cost=master.cost * columns,
    )
    other = replace(model, master=master, periods=periods, stand_ins=())
    return other, Numbers(rows, of_rows), Numbers(columns, of_columns)


def _units(spans, by_name):
    return np.concatenate([np.full(len(s.positions), by_name.get(name, 1.0)) for name, s in spans])


def _pattern(pattern, rows, own, linked):
    def times(vectors, factors):
        values = vectors.values * factors[vectors.places, None]
        return replace(vectors, common=vectors.common * factors, values=values)

    def matrices(old, columns):
        factors = columns[old.columns] / np.repeat(rows, np.diff(old.starts))
        return replace(old, entries=times(old.entries, factors))

    return replace(
        pattern,
        own=matrices(pattern.own, own),
        link=matrices(pattern.link, linked),
        constants=times(pattern.constants, 1 / rows),
        lower=times(pattern.lower, 1 / own),
        upper=times(pattern.upper, 1 / own),
        cost=times(pattern.cost, own),
    )
