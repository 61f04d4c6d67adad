"""Small cases worked out by hand, and the proof that their constraints bind.

The tests of the family `x` are in `test_x.py`. Each of its constraints is named by `@binds` on one
of them, or stands with a reason in that module's `IMPLIED`.
"""

import csv
import io
from dataclasses import replace

import numpy as np

from gtepdsl.compiler.assemble import build_model
from gtepdsl.data.evaluating.evaluate import Evaluator
from gtepdsl.solvers.options import Options, Strategy
from gtepdsl.solvers.solve import solve

LOST_LOAD = {"lost_load": dict(max_unserved_share=1, unserved_cost=1000)}


def binds(*constraints):
    """Claims that the test's case costs less once any one of these constraints is left out."""

    def mark(test):
        test.binds = constraints
        return test

    return mark


def plant(capacity, cost=0, **columns):
    """A resource that can be neither built nor retired, and runs at `cost` $/MWh."""
    stands = dict(existing_capacity=capacity, max_new_capacity=0, can_retire=False)
    return stands | dict(variable_om_cost=cost) | columns


def battery(power, energy, **columns):
    return plant(power, storage=True, existing_energy=energy, max_new_energy=0) | columns


def line(start, end, capacity, **columns):
    stands = dict(existing_line_capacity=capacity, max_new_line_capacity=0)
    return dict(from_zone=start, to_zone=end) | stands | columns


def periods(count, hours, weight=None):
    return {f"w{n + 1}": dict(hours=hours, weight=weight or hours) for n in range(count)}


def evening(**resources):
    """An hour of 10 MW of spare sun, then an hour of 10 MW of demand, which gas meets at 100 $."""
    return dict(
        demand=[0, 10],
        resources=dict(sun=plant(10), gas=plant(10, 100)) | resources,
        availability={"sun": [1, 0]},
    )


def exchange(ab):
    """Zone a has 10 MW to spare for b in the first hour, and b for a in the second."""
    return dict(
        demand={"a": [0, 10], "b": [10, 0]},
        resources=dict(wind_a=plant(10), wind_b=plant(10, zone="b")),
        availability={"wind_a": [1, 0], "wind_b": [0, 1]},
        lines={"ab": ab},
    )


def steps_of(length, count):
    """One period of `count` steps, each `length` hours long."""
    return dict(parameters={"step_length": length}, periods=periods(1, length * count))


def solve_again(solved, strategy="monolithic", without=None):
    """Solves a case anew, which spares the time of reading it."""
    model = solved.model
    if without:
        model = build_model(_without(solved.case.formulation, without), solved.case.horizon)
    return solve(model, Options(Strategy(strategy), gap=1e-7))


def _without(formulation, name):
    constraints = {key: item for key, item in formulation.constraints.items() if key != name}
    pathway = formulation.pathway and _without(formulation.pathway, name)
    return replace(formulation, constraints=constraints, pathway=pathway)


def spread(values, positions, shape):
    """The values of some rows or columns as an array over their base sets, NaN elsewhere."""
    array = np.full(shape, np.nan)
    if len(values):
        array[tuple(positions.T)] = values if shape else values[0]
    return array


def figure(solved, name, *members):
    """The value of a figure or a named expression at a solution."""
    formulation, known = solved.case.formulation, solved.case.dataset.members
    variables = {}
    for variable in solved.program.columns.keys() & formulation.variables.keys():
        span = solved.program.columns[variable]
        shape = tuple(len(known[base]) for base in formulation.variables[variable].over)
        variables[variable] = spread(solved.solution.values[span.where], span.positions, shape)
    over = (formulation.figures.get(name) or formulation.expressions[name]).over
    at = tuple(known[base].index(str(member)) for base, member in zip(over, members, strict=True))
    return float(Evaluator(formulation, solved.case.dataset, variables).array(name)[at])


def case_tables(demand, resources, **tables):
    """The CSV text of each table of a case.

    A table is its text, `{column: [value for each hour]}`, `{member: {column: value}}`, or None to
    leave it out. A list for `demand` is that of the one zone, `a`. A resource with no zone stands
    in the first. By default there is one period, and lost load costs 1000 $/MWh.
    """
    if demand is None:  # a case of carriers alone
        return {name: _as_csv(name, table) for name, table in tables.items()}
    if isinstance(demand, list):
        demand = {"a": demand}
    tables = {
        "zones": {zone: {} for zone in demand},
        "demand": demand,
        "resources": {name: {"zone": next(iter(demand))} | row for name, row in resources.items()},
        "periods": periods(1, len(next(iter(demand.values())))),
        "segments": LOST_LOAD,
    } | tables
    return {name: _as_csv(name, table) for name, table in tables.items() if table is not None}


def _as_csv(name, table):
    if isinstance(table, str):
        return table
    if isinstance(next(iter(table.values())), list):
        steps = enumerate(zip(*table.values(), strict=True), start=1)
        rows = [{"hour": hour} | dict(zip(table, values, strict=True)) for hour, values in steps]
    else:
        rows = [{name.removesuffix("s"): member} | row for member, row in table.items()]
    text = io.StringIO()
    columns = dict.fromkeys(column for row in rows for column in row)
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
