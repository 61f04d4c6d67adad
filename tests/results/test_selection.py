import pytest

import gtepdsl
from gtepdsl.errors import InputError
from gtepdsl.results.verify import verify
from tests.results.cases import small_case


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return gtepdsl.load(small_case(tmp_path_factory.mktemp("small")))


def hourly(result):
    return {name for name, info in result.contents.items() if info.is_hourly}


def test_only_the_chosen_hourly_tables_are_kept(case, result, tmp_path):
    case.solve(write=["prices, output"], out=tmp_path / "out", strategy="monolithic")
    brief = gtepdsl.read_result(tmp_path / "out")
    assert hourly(brief) == {"prices", "output"}
    assert set(brief.left_out) == hourly(result) - hourly(brief)
    assert brief.tables["profits"].equals(result.tables["profits"])
    with pytest.raises(InputError, match="which --write left out"):
        verify(brief)


def test_without_shadow_prices_the_plan_is_verified_and_the_bound_is_not(case):
    verdict = verify(case.solve(write="variables", strategy="monolithic"))
    assert (verdict.failures, verdict.lower_bound) == ((), None)
    assert "--write left out" in verdict.proof


def test_an_unknown_table_is_refused(case):
    with pytest.raises(InputError, match=r"'prises' is not an hourly table.*mean 'prices'"):
        case.solve(write="prises")
