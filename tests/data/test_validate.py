import pytest

from gtepdsl.data.case import load_case
from gtepdsl.data.checks import validate
from gtepdsl.errors import InputError
from tests.support import write_case

HEAD = """
family: mine
title: Mine
parameters:
  n: {over: [resource], unit: ''}
  cap: {over: [resource], unit: '', default: none}
sets:
  big: {for: g in resource, where: 'n[g] > 1'}
variables:
  x: {for: g in big, unit: ''}
  y: {for: g in resource, unit: ''}
"""


def load(folder, spec, hours=2, resources="a,north,2,\nb,north,0,4"):
    tables = {
        "zones": "zone\nnorth",
        "periods": f"period,hours,weight\n1,{hours},{hours}",
        "demand": "\n".join(["hour,north", *(f"{hour + 1},1" for hour in range(hours))]),
        "resources": f"resource,zone,n,cap\n{resources}",
    }
    specs = {"mine.yaml": HEAD + spec}
    return load_case(write_case(folder, tables, {"unserved_energy": False}, specs=specs))


def constraint(holds, over="g in resource", where="true"):
    return f"constraints:\n  c:\n    for: {over}\n    where: {where}\n    holds: {holds}"


@pytest.mark.parametrize(
    ("holds", "message"),
    [
        ("x['b'] <= n[g]", r"mine\.yaml:15:12: .*x\[b\], which is outside the set of 'x'"),
        ("y[g] <= sum(x[h] for h in resource if n[h] >= 0)", r"x\[b\], which is outside"),
        ("y[g] <= 1 / n[g]", r"divides by zero at \[b\]"),
        ("y[g] <= (n[g] - 1) ** 0.5", r"no finite, real value at \[b\]"),
        ("y[g] <= sum(cap[h] for h in resource)", r"reads cap\[a\], which is blank"),
        ("y['aa'] <= n[g]", "no resource 'aa'. Did you mean 'a'"),
    ],
)
def test_a_read_that_would_fail_names_its_member(tmp_path, holds, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, constraint(holds))


@pytest.mark.parametrize(
    ("holds", "where"),
    [
        ("x[g] <= 1", "n[g] > 1"),
        ("y[g] <= (x[g] if g in big else 0)", "true"),
        ("y[g] <= 1", "n[g] != 0 and 1 / n[g] < 1"),
        ("y[g] <= sum(1 / n[h] for h in resource if n[h] > 0)", "true"),
        ("y[g] <= cap[g]", "true"),
    ],
)
def test_a_guarded_read_is_no_fault(tmp_path, holds, where):
    assert "c" in load(tmp_path, constraint(holds, where=where)).formulation.constraints


def test_all_faults_come_at_once(tmp_path):
    with pytest.raises(InputError) as raised:
        load(tmp_path, constraint("x['b'] <= 1 / n[g]"))
    assert len(raised.value.faults) == 2


def test_a_failed_check_names_its_first_members_and_counts_the_rest(tmp_path):
    check = "checks:\n  low: {for: g in resource, holds: 'n[g] < 1', message: '{g} is high.'}"
    with pytest.raises(InputError) as raised:
        load(tmp_path, check, resources="\n".join(f"p{i},north,{i}," for i in range(9)))
    messages = [fault.message for fault in raised.value.faults]
    assert messages[0] == "p1 is high."
    assert messages[4:] == ["p5 is high. (And 3 more like it.)"]


def test_a_check_may_be_a_notice(tmp_path):
    check = "checks:\n  low: {level: notice, holds: \"n['a'] < 1\", message: Too high.}"
    assert "Too high." in [fault.message for fault in load(tmp_path, check).notices]


def test_a_constraint_with_too_many_rows_is_refused_before_any_is_made(tmp_path):
    spec = constraint("y[g] <= 1", "g in resource, t in hour, u in hour, v in hour")
    with pytest.raises(InputError, match="2 x 1,000 x 1,000 x 1,000 members, and the limit is"):
        load(tmp_path, spec, hours=1000)


def test_the_limit_on_rows_holds_for_all_constraints_together(tmp_path, monkeypatch):
    monkeypatch.setattr(validate, "MAX_ROWS", 1000)
    with pytest.raises(InputError, match="The largest constraint is 'c', with 968"):
        load(tmp_path, constraint("y[g] <= 1", "g in resource, t in hour, u in hour"), hours=22)


def test_a_sum_with_too_many_terms_is_refused(tmp_path):
    holds = "y[g] <= sum(1 for t in hour for u in hour for v in hour for r in hour)"
    with pytest.raises(InputError, match="terms"):
        load(tmp_path, constraint(holds), hours=1000)
