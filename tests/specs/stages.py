"""Small cases with stages or futures, solved as a user would."""

import pytest

import gtepdsl


def worth(first, years, rate, start=2030):
    return sum((1 + rate) ** -(year - start) for year in range(first, first + years))


def yearly(name, *factors):
    """Stages of one year from 2030, each of which scales a parameter."""
    return {2030 + n: {"years": 1, "scale": {name: factor}} for n, factor in enumerate(factors)}


def solved(folder, cost, strategies=("monolithic",), integer=False, **overrides):
    """Checks the cost, and gives the last result."""
    case = gtepdsl.load(folder, overrides=overrides)
    for strategy in strategies:
        result = case.solve(strategy=strategy, integer=integer, gap=1e-7, workers=1)
        assert (result.status, result.strategy) == ("optimal", strategy)
        assert result.objective == pytest.approx(cost, rel=1e-6), strategy
    return result


def by_stage(result, table, member):
    column = "capacity" if table == "capacity" else "value"
    found = result.tables[table if table in result.tables else f"figures/{table}"]
    return pytest.approx(found[column].xs(member, level=1).tolist(), abs=1e-6)
