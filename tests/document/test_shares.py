"""The document's decomposition, checked against the numbers of a small case."""

import numpy as np
import pytest

from gtepdsl.compiler.assemble import build_model
from gtepdsl.data.case import load_case
from gtepdsl.data.evaluating.evaluate import Evaluator
from gtepdsl.document.benders import MASTER, SPLIT, SUBPROBLEM, side_of
from gtepdsl.document.shares import Shares
from gtepdsl.language import nodes as n
from tests.support import write_case

ROWS = {
    "sum(capacity[g] for g in resource) <= quantity(5, 'MW')": MASTER,
    "sum(y for t in hour) <= 1": MASTER,
    "t in hour: x[t] - x[t-1] <= y + v[period_of[t]]": SUBPROBLEM,
    "t in hour: sum(x[u] for u in trailing(t, 2)) <= y": SUBPROBLEM,
    "w in period: sum(x[t] for t in hours_in(w)) <= v[w] + x[last_hour[w]]": SUBPROBLEM,
    "w in period: sum(x[t] for t in hour if period_of[t] == w) <= 2 * in_period[w]": SUBPROBLEM,
    "sum(x[t] for t in hour) <= y": SPLIT,
    "y >= 2 * (yearly - y) / 3": SPLIT,
    "sum(v[w] - 3 * v[w-1] + y for w in period) == 1": SPLIT,
    "sum(x[t] + y for w in period for t in hours_in(w) if w in heavy) <= -yearly": SPLIT,
    "sum(x[t] for t in busy) + sum(v[w] for w in heavy) <= y": SPLIT,
    "sum(in_period[w+1] + yearly for w in period) <= (yearly if 1 > 5 else y)": SPLIT,
    "w in period: v[w+1] <= y": SPLIT,
    "v['2'] <= y": SPLIT,
    "w in period: v[w+1] == v[w] + x[first_hour[w]] + y": SPLIT,
    "t in hour: x[t] <= yearly + sum(x[t] * weight[w] / step_length for w in period)": SPLIT,
}
FAMILY = """family: mine
sets:
  busy: {for: t in hour, where: "demand['north',t] > quantity(2, 'MW')"}
  heavy: {for: w in period, where: "weight[w] > quantity(2, 'h')"}
variables:
  x: {for: t in hour, unit: ''}
  v: {for: w in period, unit: ''}
  y: {unit: ''}
expressions:
  in_period: {for: w in period, is: 'sum(x[t] for t in hours_in(w))'}
  yearly: sum(in_period[w] for w in period) + 2 * y + 7
constraints:
"""


def entry(number, row):
    binders, _, holds = row.rpartition(": ")
    return f'  row{number}:\n    holds: "{holds}"\n' + f"    for: {binders}\n" * bool(binders)


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    tables = {
        "zones": "zone\nnorth\n",
        "resources": "resource,zone\na,north\n",
        "segments": "segment,max_unserved_share,unserved_cost\nall,1,100\n",
        "periods": "period,hours,weight\n1,2,2\n2,3,6\n3,2,8\n",
        "demand": "hour,north\n" + "".join(f"{hour},{hour % 5}\n" for hour in range(1, 8)),
    }
    family = FAMILY + "".join(entry(*pair) for pair in enumerate(ROWS))
    folder = write_case(tmp_path_factory.mktemp("case"), tables=tables, specs={"mine.yaml": family})
    return load_case(folder)


each_row = pytest.mark.parametrize("number", range(len(ROWS)), ids=list(ROWS))


@each_row
def test_a_row_belongs_where_the_rule_puts_it(case, number):
    row = case.formulation.constraints[f"row{number}"]
    assert side_of(row, Shares(case.formulation)) == list(ROWS.values())[number]


def test_the_solver_keeps_in_its_subproblems_the_rows_that_the_document_does(case):
    in_master = {named.name for named in build_model(case.formulation, case.horizon).rows}
    solver = [f"row{k}" not in in_master for k in range(len(ROWS))]
    assert solver == [side == SUBPROBLEM for side in ROWS.values()]


@each_row
def test_the_shares_add_up_to_the_row_and_each_reads_only_its_own_period(case, number):
    shares = Shares(case.formulation)
    row = shares.primed(case.formulation.constraints[f"row{number}"])
    whole = n.Arithmetic("-", row.left, row.right)
    rest, share = (part or n.Number(0) for part in shares.split(whole))
    by_period = (*row.binders, n.Binder("w", n.SetRef("period", "period")))
    random = np.random.default_rng(1)
    values = {"x": random.random(7), "v": random.random(3), "y": np.array(0.3)}
    values["capacity"] = random.random(1)
    before = Evaluator(case.formulation, case.dataset, values)
    total = before.value(rest, row.binders) + before.value(share, by_period).sum(axis=-1)
    np.testing.assert_allclose(total, before.value(whole, row.binders))

    last_period_changed = {"x": values["x"] + (np.arange(7) >= 5), "v": values["v"] + [0, 0, 1]}
    after = Evaluator(case.formulation, case.dataset, values | last_period_changed)
    np.testing.assert_allclose(after.value(rest, row.binders), before.value(rest, row.binders))
    np.testing.assert_allclose(
        after.value(share, by_period)[..., :2], before.value(share, by_period)[..., :2]
    )
