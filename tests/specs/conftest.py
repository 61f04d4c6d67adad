import pytest

from gtepdsl.data.case import load_case
from gtepdsl.errors import InputError
from tests.specs.worked import case_tables, solve_again
from tests.support import STRATEGIES, solve_case, write_case


@pytest.fixture
def case(tmp_path_factory):
    """Writes a case and gives its folder. `on` and `off` name the families to switch."""

    def write(
        *, on=(), off=(), parameters=None, formulation="paper", specs=None, horizon=None, **tables
    ):
        return write_case(
            tmp_path_factory.mktemp("case"),
            tables=case_tables(**tables),
            families=dict.fromkeys(on, True) | dict.fromkeys(off, False),
            parameters=parameters or {},
            formulation=formulation,
            specs=specs or {},
            **horizon or {},
        )

    return write


@pytest.fixture
def worked(case, request):
    """Checks a case's cost by both strategies, and that it falls without each of `binds`.

    Gives the monolithic solution.
    """

    def check(cost, *, strategies=STRATEGIES, **description):
        solved = solve_case(case(**description))
        for strategy in strategies:
            solution = solve_again(solved, strategy)
            assert (solution.status, solution.strategy) == ("optimal", strategy)
            assert solution.objective == pytest.approx(cost, rel=1e-6, abs=1e-6), strategy
        for constraint in getattr(request.function, "binds", ()):
            relaxed = solve_again(solved, without=constraint)
            assert relaxed.status == "unbounded" or (
                relaxed.status == "optimal" and relaxed.objective < cost - 1e-4 * max(abs(cost), 1)
            ), f"{constraint} does not bind"
        return solved

    return check


@pytest.fixture
def notices(case):
    """Gives the text of a case's notices."""
    return lambda **description: "\n".join(map(str, load_case(case(**description)).notices))


@pytest.fixture
def refusal(case):
    """Gives the text of the errors for which a case is refused."""

    def refuse(**description):
        with pytest.raises(InputError) as refused:
            load_case(case(**description))
        return str(refused.value)

    return refuse
