from tests.specs.stages import by_stage, solved
from tests.specs.worked import binds, plant


def windy(technologies):
    wind = dict(technology="wind", investment_cost=1)
    resources = dict(hill=wind, shore=wind | dict(investment_cost=2), gas=plant(100, 30))
    return dict(on=["build_rates"], demand=[100], resources=resources, technologies=technologies)


@binds("within_build_rate")
def test_a_stage_builds_what_all_its_years_allow(case):
    stages = {2030: {"years": 2}, 2032: {"years": 3, "scale": {"max_build_rate": 2}}}
    folder = case(**windy("technology,max_build_rate\nwind,10"))
    result = solved(folder, 2 * (20 + 80 * 30) + 3 * (80 + 20 * 30), stages=stages)
    assert by_stage(result, "built_capacity", "hill") == [20, 60]


def test_a_technology_that_no_resource_has_is_refused(refusal):
    assert "Did you mean 'wind'?" in refusal(**windy("technology,max_build_rate\nwnd,10"))
