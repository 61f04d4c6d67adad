import numpy as np
import pytest

from gtepdsl.compiler.assemble import assemble
from gtepdsl.data.case import load_case
from gtepdsl.data.evaluating import evaluate
from gtepdsl.data.evaluating.evaluate import Evaluator
from gtepdsl.data.example import example_folder
from tests.specs.worked import spread
from tests.support import write_case

TABLES = {
    "zones": "zone\nnorth\nsouth",
    "periods": "period,hours,weight\nlong,3,3\nshort,2,8",
    "demand": "hour,north,south\n1,0,0\n2,0,0\n3,0,0\n4,0,0\n5,0,0",
    "resources": "resource,zone,n,cap\na,north,2,\nb,south,0.5,4\nc,north,9,6",
    "x": "hour,x\n1,1\n2,2\n3,4\n4,10\n5,20",
}
# Each expression's `for`, its body, and its value.
WORKED = [
    ("t in hour", "x[t-1]", [4, 1, 2, 20, 10]),
    ("t in hour", "x[t+4]", [2, 4, 1, 10, 20]),
    ("g in resource", "n[g+1]", [0.5, 9, 2]),
    ("t in hour", "sum(x[u] for u in trailing(t, 2))", [5, 3, 6, 30, 30]),
    ("t in hour", "sum(x[u] for u in following(t, 1))", [2, 4, 1, 20, 10]),
    ("t in hour", "sum(x[u] for u in trailing(t, 0))", [0, 0, 0, 0, 0]),
    (
        "g in resource, t in hour",
        "sum(x[u] for u in trailing(t, n[g]))",
        [[5, 3, 6, 30, 30], [1, 2, 4, 10, 20], [7, 7, 7, 30, 30]],
    ),
    ("t in hour", "sum(x[u] for u in trailing(t, 2) | following(t, 1))", [7, 7, 7, 30, 30]),
    ("t in hour", "sum(x[u] for u in hours_in(period_of[t]) - trailing(t, 1))", [6, 5, 3, 20, 10]),
    ("w in period", "max(x[t] for t in hours_in(w)) + x[first_hour[w]]", [5, 30]),
    ("z in zone", "sum(n[g] for g in resource if zone[g] == z)", [11, 0.5]),
    ("z in zone", "sum(1 for g in resource for t in hour)", [15, 15]),
    ("z in zone", "min(n[g] for g in resource if zone[g] == z and n[g] > 1)", [2, 0]),
    ("g in resource", "cap[g] * 2", [np.nan, 8, 12]),
    ("g in resource", "cap[g] if given(cap[g]) else -1", [-1, 4, 6]),
    ("g in resource", "1 if zone[g] == 'south' else 0", [0, 1, 0]),
    ("g in resource", "floor(13567.68 / 646.08) + ceil(n[g])", [23, 22, 30]),
]


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    spec = [
        "family: mine\ntitle: Mine\nparameters:",
        "  x: {over: [hour], unit: ''}",
        "  n: {over: [resource], unit: ''}",
        "  cap: {over: [resource], unit: '', default: none}",
        "expressions:",
        *(f'  e{i}: {{for: "{over}", is: "{body}"}}' for i, (over, body, _) in enumerate(WORKED)),
    ]
    folder = tmp_path_factory.mktemp("worked")
    specs = {"mine.yaml": "\n".join(spec)}
    return load_case(write_case(folder, TABLES, {"unserved_energy": False}, specs=specs))


@pytest.mark.parametrize("chunk", [2, 1000])
@pytest.mark.parametrize("number", range(len(WORKED)), ids=[body for _, body, _ in WORKED])
def test_an_expression_has_its_value_in_batches_of_any_size(worked, number, chunk, monkeypatch):
    monkeypatch.setattr(evaluate, "_CHUNK", chunk)
    value = Evaluator(worked.formulation, worked.dataset).array(f"e{number}")
    np.testing.assert_array_equal(value, WORKED[number][2])


def test_every_row_and_cost_agrees_with_pyomo_at_a_random_point():
    case = load_case(
        example_folder(), overrides={"families.rps": "true", "families.co2_cap": "true"}
    )
    formulation, program = case.formulation, assemble(case.formulation, case.dataset)
    point = np.random.default_rng(0).uniform(-10, 10, len(program.cost))
    shape = Evaluator(formulation, case.dataset).shape
    variables = {
        name: spread(point[span.where], span.positions, shape(formulation.variables[name].binders))
        for name, span in program.columns.items()
    }
    evaluator = Evaluator(formulation, case.dataset, variables)
    limits = np.where(np.isfinite(program.row_upper), program.row_upper, program.row_lower)
    excess = program.matrix @ point - limits
    for name, item in formulation.constraints.items():
        if (span := program.rows.get(name)) is None:
            assert not evaluator.mask(item).any(), name
            continue
        np.testing.assert_allclose(
            evaluator.instances(item, item.left) - evaluator.instances(item, item.right),
            spread(excess[span.where], span.positions, shape(item.binders)),
            rtol=1e-9,
            atol=1e-8,
            err_msg=name,
        )
    cost = sum(evaluator.value(item.body) for item in formulation.costs.values())
    assert cost == pytest.approx(program.cost @ point + program.offset, rel=1e-9)
