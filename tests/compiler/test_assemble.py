"""The matrix that is filled from one period is that of the whole Pyomo model."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.repn import generate_standard_repn

from gtepdsl.compiler import years
from gtepdsl.compiler.assemble import assemble
from gtepdsl.compiler.instance import pyomo_members, pyomo_model
from gtepdsl.compiler.module import names_of
from gtepdsl.data.case import load_case
from tests.solvers.mixes import random_mix
from tests.specs.test_combinations import EVERYTHING, FAMILIES
from tests.specs.worked import case_tables, periods
from tests.support import write_case

ODD = """
family: odd
parameters:
  peak: {over: [hour], type: flag, default: false}
  ceiling: {over: [resource, hour], unit: MW, default: none}
  lambda_: {default: 2}
sets:
  peak_hour: {for: t in hour, where: 'peak[t]'}
variables:
  model: {min: 0, max: 50, unit: MW}
  spare:
    {for: 'g in resource, t in hour', where: 'availability[g,t] < 1', max: 'ceiling[g,t]', unit: MW}
expressions:
  made: {for: w in period, is: 'sum(output[g,t] for g in resource for t in hours_in(w))'}
constraints:
  at_peak: {for: t in peak_hour, holds: 'model >= sum(output[g,t] for g in resource)'}
  blank_hours: {for: 'g in resource, t in hour', holds: 'output[g,t] <= ceiling[g,t]'}
  where_dim:
    for: g in resource, t in hour
    where: availability[g,t] < 1
    holds: capacity[g] - output[g,t] == spare[g,t]
  steady: {for: w in period, holds: 'made[w] <= lambda_ * made[w-1]'}
  against_the_year:
    for: z in zone, t in hour
    holds: supply[z,t] <= 9 * max(demand[z,u] for u in hour) + model
  yearly:
    for: g in resource
    holds: sum(output[g,t] - 0.1 * capacity[g] for t in hour) + 3 * capacity[g] >= -model / 7
  reversed: {for: g in resource, holds: 'existing_capacity[g] == capacity[g] - model'}
  ahead:
    for: g in resource, t in hour
    holds: sum(output[g,u] for u in following(t, 2)) <= 2 * capacity[g] + abs(demand['a',t])
  nothing:
    holds: sum(output[g,t] for g in resource if storage[g] for t in hour) <= quantity(1, 'MW')
costs:
  flat: quantity(7, 'USD') + sum(quantity(1, 'USD') for t in hour)
"""


def odd_case(folder, lengths):
    count = sum(lengths)
    tables = case_tables(
        demand=[3 + hour % 4 for hour in range(count)],
        resources=dict(gas=dict(variable_om_cost=5), wind=dict(investment_cost=2)),
        periods={f"w{n}": dict(hours=hours, weight=10 + n) for n, hours in enumerate(lengths)},
        availability={"wind": [min(1, hour % 5 / 3) for hour in range(count)]},
        ceiling={"gas": [None if hour % 4 == 1 else 20 + hour for hour in range(count)]},
        peak={"peak": [hour % 4 == 0 for hour in range(count)]},
    )
    return write_case(folder, tables, specs={"odd.yaml": ODD})


def component_cells(model, case, program):
    """The whole model's variables and constraints, in the order of the program."""
    formulation = case.formulation
    names, members = names_of(formulation), pyomo_members(case.dataset)

    def listed(kind, spans, items):
        for name, span in spans.items():
            axes = [members[base] for base in items[name].over]
            for positions in span.positions.tolist():
                key = tuple(axis[at] for axis, at in zip(axes, positions, strict=True))
                yield model.component(names(kind, name))[key or None]

    return (
        list(listed("variable", program.columns, formulation.variables)),
        list(listed("constraint", program.rows, formulation.constraints)),
    )


def assert_same_model(folder):
    case = load_case(folder)
    program = assemble(replace(case.formulation, pathway=None, exports={}), case.dataset)
    model = pyomo_model(case.formulation, case.dataset)
    variables, rows = component_cells(model, case, program)
    assert len(variables) == len(list(model.component_data_objects(pyo.Var)))
    assert len(rows) == len(list(model.component_data_objects(pyo.Constraint)))
    column = {id(variable): at for at, variable in enumerate(variables)}

    def linear(expression):
        found, line = generate_standard_repn(expression), np.zeros(len(variables))
        line[[column[id(variable)] for variable in found.linear_vars]] = found.linear_coefs
        return line, found.constant

    def ends(item, less=0):
        lower, upper = (
            (-np.inf if item.lb is None else item.lb),
            (np.inf if item.ub is None else item.ub),
        )
        return [lower - less, upper - less]

    for at, (row, ours) in enumerate(zip(rows, program.matrix.toarray(), strict=True)):
        line, constant = linear(row.body)
        lower, upper = ends(row, constant)
        if not row.equality and np.isinf(lower) != np.isinf(program.row_lower[at]):
            line, lower, upper = -line, -upper, -lower  # Pyomo turns some inequalities around
        np.testing.assert_allclose(ours, line, atol=1e-9, err_msg=row.name)
        assert [program.row_lower[at], program.row_upper[at]] == pytest.approx([lower, upper]), (
            row.name
        )
    np.testing.assert_allclose([ends(v) for v in variables], np.c_[program.lower, program.upper])
    assert [variable.is_integer() for variable in variables] == program.integer.tolist()
    cost, offset = linear(model.total_cost.expr)
    np.testing.assert_allclose(program.cost, cost, atol=1e-9)
    assert program.offset == pytest.approx(offset)


@pytest.mark.parametrize("formulation", ["paper", "genx"])
def test_every_shipped_family_gives_the_rows_of_the_whole_model(tmp_path, formulation):
    tables = {name: table for name, table in EVERYTHING.items() if name != "parameters"}
    further = dict.fromkeys((name for name in FAMILIES if not name.startswith("genx")), True)
    parameters = EVERYTHING["parameters"] | {"integer_investment": True}
    assert_same_model(write_case(tmp_path, case_tables(**tables), further, parameters, formulation))


@pytest.mark.parametrize("seed", range(4))
def test_a_random_case_gives_the_rows_of_the_whole_model(tmp_path, seed):
    assert_same_model(random_mix(tmp_path, seed, years=False))


@pytest.mark.parametrize("lengths", [(4, 4, 4), (3, 5, 3, 1), (6,)])
def test_rows_that_differ_from_period_to_period_are_built_as_written(tmp_path, lengths):
    assert_same_model(odd_case(tmp_path, lengths))


def test_pyomo_builds_one_period_however_many_there_are(tmp_path, monkeypatch):
    built, read = [], years.read_sample

    def counted(source, items, instances, whole_year=False):
        if items:
            built.append(60 if whole_year else instances.in_time("hour")[:, :1].size)
        return read(source, items, instances, whole_year)

    monkeypatch.setattr(years, "read_sample", counted)
    resources = dict(gas=dict(unit_commitment=True, emission_factor=1), cell=dict(storage=True))
    tables = case_tables(demand=list(range(60)), resources=resources, periods=periods(20, 3))
    parameters = dict(co2_rate=0.1, co2_penalty=5)
    case = load_case(write_case(tmp_path, tables, {"co2_cap": True}, parameters))
    program = assemble(case.formulation, case.dataset)
    assert sum(built) == 3
    assert program.row_upper[program.rows["balance"].where].tolist() == list(range(60))
