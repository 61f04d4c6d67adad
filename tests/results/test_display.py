import pytest

from gtepdsl.results.display import print_summary
from gtepdsl.results.wording import number
from tests.results.cases import RESOURCES, result_of, small_case


def printed(result, capsys):
    print_summary(result)
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_the_summary_shows_costs_changes_and_figures_in_plain_text(result, capsys):
    lines = printed(result, capsys)
    assert lines[0].endswith(": solved (monolithic, 1.5 s, gap 0 %)")
    assert {
        "investment 40,000",
        "total 80,000",
        "new 0 40 0 40",
        "total 60 40 0 100",
        "Emissions 2,200 t",
        "Renewable share 21.43 %",
        "Unserved energy 0 MWh",
    } <= set(lines)
    assert "\x1b" not in "".join(lines)


def test_names_are_never_markup_and_slack_is_a_warning(tmp_path, capsys):
    resources = RESOURCES.replace("new,", "[/bold]:sun:\x1b[2J,")
    parameters = {"rps_share": 0.5, "rps_penalty": 5}
    result = result_of(small_case(tmp_path, {"rps": True}, parameters, resources=resources))
    lines = printed(result, capsys)
    assert "[/bold]:sun: [2J 0 40 0 40" in lines
    assert "Shadow price of rps 5" in lines
    assert lines[-1].startswith("Warning: RPS shortfall: 800 MWh.")


def test_the_price_of_each_yearly_limit_is_shown(tmp_path, capsys):
    spec = """
constraints:
  quota:
    for: z in zone
    holds: sum(hour_weight[t] * output['old',t] for t in hour) <= quantity(1400, 'MWh')
    price: {table: quota_prices}
"""
    assert "Price of quota, north 20" in printed(result_of(small_case(tmp_path, spec=spec)), capsys)


def test_a_long_list_of_changes_is_summed_by_technology(tmp_path, capsys):
    rows = [f"plant{i},north,wind,5,1" for i in range(20)]
    resources = "\n".join(["resource,zone,technology,max_new_capacity,investment_cost", *rows])
    lines = printed(result_of(small_case(tmp_path, resources=resources)), capsys)
    assert "wind 0 100 0 100" in lines


def test_an_infeasible_case_shows_its_conflict(tmp_path, capsys):
    result = result_of(small_case(tmp_path, spec="variables:\n  x: {min: 2, max: 1, unit: ''}"))
    assert printed(result, capsys)[1:3] == ["These cannot all hold:", "mine.yaml:4: x >= 2"]


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.8, "1,234,568"), (100.0, "100"), (-12.3456, "-12.35"), (0.01, "0.01"), (-0.0, "0")],
)
def test_numbers_are_short(value, text):
    assert number(value) == text
