"""Reports on stages and futures. The numbers are worked by hand, but for the synthetic weather."""

import numpy as np
import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.report.compare import comparison_page, read_runs
from gtepdsl.report.comparison import Comparison
from gtepdsl.report.page import report_page
from gtepdsl.report.render import write_page
from gtepdsl.report.years import years_page
from gtepdsl.results.result import read_result
from tests.report.browser import ask
from tests.report.test_page import NO_LINES, report, table_rows

# With the 20 MW of gas that stand, the harsh future sheds 40 MW in its last hour, which counts
# ten times, and costs 80 + 300 x 30 + 400 x 100. The mild one burns 150 MWh of gas: 80 + 4,500.
WEATHER = {
    "families": {"investment": False},
    "futures": {
        "mild": {"probability": 0.75, "scale": {"demand": 0.25}},
        "<b>harsh": {"probability": 0.25},
    },
}
# Coal runs until it is gone in 2040. Then 150 MW of gas are built, and cost 7.5 + 1.5 million.
FLEET = NO_LINES | {
    "periods": "period,hours,weight\nyear,1,1000",
    "segments": "segment,max_unserved_share,unserved_cost\nall,1,1000",
    "demand": "hour,south\n1,100",
    "resources": """
        resource,zone,existing_capacity,max_new_capacity,retirement_year,investment_cost,variable_om_cost,emission_factor
        coal,south,100,0,2040,0,20,1
        gas,south,0,,,50000,10,0.1
    """,
}
STAGES = {2030: {"years": 10}, 2040: {"scale": {"demand": 1.5}, "parameters": {"co2_rate": 0.2}}}
CAPPED = {
    "families": {"co2_cap": True},
    "parameters": {"co2_rate": 1.2, "co2_penalty": 1000, "discount_rate": 0.05},
    "stages": STAGES,
}


def test_futures_show_their_spread_and_lead_to_the_worst_week(solved):
    drawn, seen = ask(
        report(solved(**WEATHER)),
        """
        const seen = { tiles: texts("main > .tiles p").slice(0, 2), spread: rows("spread-table") };
        seen.costs = traces("future-cost", "y")[""];
        seen.zones = rows("zone-adequacy");
        seen.system = rows("adequacy-table");
        seen.cells = document.getElementById("chart-short-energy").data[0].z;
        seen.first = document.getElementById("future").value;
        document.getElementById("earlier").click();
        enter("#future", "mild");
        await yearShown;
        seen.mild = traces("dispatch", "y");
        all("#adequacy-table button").at(-1).click();
        await yearShown;
        seen.worst = [texts("#year-body .tiles p")[0], traces("dispatch", "y").Unserved];
        return seen;
        """,
    )
    assert all(count for chart, count in drawn.items() if not chart.startswith("short-")), drawn
    harsh = "<b>harsh"
    assert seen == {
        "tiles": ["15.71 thousand $", "25.62 $/MWh"],
        "spread": [
            ["Yearly cost", "thousand $", "4.58", "15.71", "49.08", "mild", harsh],
            ["Mean price", "$/MWh", "15.00", "25.62", "57.50", "mild", harsh],
            ["Emissions", "t", "75.0", "93.8", "150.0", "mild", harsh],
            ["Unserved energy", "MWh", "0", "100.0", "400.0", "mild", harsh],
        ],
        "costs": [4.58, 49.08],
        "zones": [
            ["north", "0", "0", "0", "0", "0", ""],
            ["south", "100.0", "2.50", "25.00", "10.00", "400.0", harsh],
        ],
        "system": [["100.0 MWh", "2.500 h", harsh, "400.0 MWh", "10.00 h", "winter", "40.00 MWh"]],
        "cells": [[0, 400]],
        "first": harsh,
        "mild": {"Wind": [2.5, 5, 5], "Demand": [2.5, 5, 5]},
        "worst": ["49.08 thousand $", [0, 40, 40]],
    }


def test_a_pathway_shows_what_stands_when_and_what_it_emits_and_costs(solved):
    drawn, seen = ask(
        report(solved(tables=FLEET, **CAPPED)),
        """
        const names = ["capacity", "changes", "emissions", "costs", "discounted"];
        const seen = Object.fromEntries(names.map((name) => [name, traces(`stage-${name}`, "y")]));
        return { ...seen, limits: rows("yearly-limits"), last: rows("resource-table") };
        """,
    )
    assert all(drawn.values()), drawn
    assert (seen["capacity"]["Coal"], seen["capacity"]["Gas"]) == ([100, 100, 0], [0, 0, 150])
    assert (seen["changes"]["Coal"], seen["changes"]["Gas"]) == ([0, -100], [0, 150])
    assert seen["emissions"] == {"Emitted": [100, 15], "CO2 cap": [120, 30]}
    assert (seen["costs"]["Variable"], seen["costs"]["Investment"]) == ([2, 1.5], [0, 7.5])
    assert seen["discounted"]["Variable"] == pytest.approx([2 * 8.107822, 1.5 * 4.977499], 1e-5)
    assert seen["limits"][1][:4] == ["CO2 cap", "2040", "at most 30.00 kt", "15.00 kt"]
    assert seen["last"][0][:6] == ["coal", "Coal", "100.0", "0", "100.0", "0"]


def test_a_limit_over_all_the_stages_is_shown(solved):
    spec = """
        family: allowance
        constraints:
          all_coal:
            holds: >-
              sum(years[s] * probability[f] * at(s, f, sum(hour_weight[t] * output['coal',t]
              for t in hour)) for s in stage for f in future) <= quantity(400000, 'MWh')
    """
    folder = solved(tables=FLEET, stages={2030: {"years": 10}, 2040: {}}, specs={"a.yaml": spec})
    # A MWh of gas in place of coal costs 50 to build, and saves 10 in fuel.
    assert table_rows(folder, "pathway-limits") == [
        ["All coal", "at most 400.0 GWh", "400.0 GWh", "Met, at the limit", "40.00 $/MWh"]
    ]


def test_a_budget_that_is_paid_for_is_shown_as_missed(solved):
    parameters = {"co2_budget": 1e5, "co2_budget_penalty": 1}
    stages = {2030: {"years": 10}, 2040: {}}
    folder = solved(
        tables=FLEET, stages=stages, families={"co2_budget": True}, parameters=parameters
    )
    ((_, *cells),) = table_rows(folder, "pathway-limits")
    assert cells[:3] == ["at most 100 kt", "1,100 kt", "Missed by 1,000 kt"]


def test_myopia_is_compared_with_foresight(solved, tmp_path):
    # Gas is three times as dear in 2040. Built in 2030, it costs 10 x 8.5 + 10 x 9 million.
    stages = {2030: {"years": 10}, 2040: {"scale": {"demand": 1.5, "investment_cost": 3}}}
    ahead = solved("ahead", tables=FLEET, stages=stages)
    myopic = solved("myopic", tables=FLEET, stages=stages, options={"foresight": "myopic"})
    comparison = Comparison(read_runs([ahead, myopic]))
    rows = {
        row.title: [cell.text for cell in row.cells]
        for block in ("Outcome", "Pathway", "Capacity")
        for row in comparison.blocks()[block]
    }
    assert rows["Foresight"][1] == "myopic"
    assert rows["Discounted cost"] == ["175.0", "260.0"]
    assert rows["Cost against ahead"] == ["", "+48.57"]
    assert rows["Gas in 2030"] == ["150.0", "0"]
    assert rows["Yearly cost in 2040"] == ["9.00", "24.00"]
    assert not comparison.cautions()

    write_page(comparison_page(comparison), tmp_path / "both.html")
    drawn, costs = ask(tmp_path / "both.html", 'return traces("stage-cost", "y");')
    assert all(drawn.values()), drawn
    assert costs == {"ahead": [8.5, 9], "myopic": [2, 24]}


def test_runs_under_different_futures_are_said_to_be_unlike(solved):
    one, both = solved("one", families=WEATHER["families"]), solved("both", **WEATHER)
    comparison = Comparison(read_runs([one, both]))
    assert "differ in their futures" in comparison_page(comparison).alerts[0].lines[0]
    rows = {row.title: [cell.text for cell in row.cells] for row in comparison.blocks()["Futures"]}
    assert rows["Unserved energy, highest"] == ["", "400.0"]


def test_one_year_of_several_can_be_drawn_alone(solved):
    folder = solved(**WEATHER)

    def run(*flags):
        return CliRunner().invoke(app, ["report", str(folder), *flags], catch_exceptions=False)

    assert run("--future", "mild").exit_code == 0
    text = (folder / "report.html").read_text("utf-8")
    assert "<span>Future mild</span>" in text
    assert "<b>4.580</b> thousand $" in text
    assert "no future 'wet'. Give --future one of mild, <b>harsh" in run("--future", "wet").stderr
    assert "no stages" in run("--stage", "2030").stderr


def test_hours_that_were_not_written_are_said_to_be_missing(solved):
    page = report_page(read_result(solved(**WEATHER, options={"write": ["none"]})))
    assert "--write" in page.alerts[-1].lines[0]
    items = {item.name: item for section in page.sections for item in section.items}
    assert [cell.text for cell in items["adequacy-table"].rows[0][-2:]] == ["winter", "40.00 MWh"]
    assert "future-price" not in items


def test_years_that_do_not_fit_keep_their_worst_weeks_and_say_what_is_left_out(solved, tmp_path):
    random = np.random.default_rng(0)
    demand = random.uniform(5, 15, (40 * 24, 2))
    demand[7 * 24 + 3, 1] = 500
    tables = {
        "periods": "period,hours,weight\n" + "".join(f"d{day},24,24\n" for day in range(40)),
        "demand": "hour,north,south\n"
        + "".join(f"{t},{a},{b}\n" for t, (a, b) in enumerate(demand, 1)),
        "availability": "hour,breeze\n"
        + "".join(f"{t + 1},{random.random()}\n" for t in range(960)),
    }
    result, room = read_result(solved(tables=tables, **WEATHER)), 22_000
    page = years_page(result, room)
    assert 0.8 * room < sum(len(text) for year in page.years.packed for text in year) < 1.05 * room

    write_page(page, tmp_path / "small.html")
    _, seen = ask(
        tmp_path / "small.html",
        """
        const seen = { remark: texts("#dispatch .remark")[0], week: texts("#period :checked")[0] };
        enter("#zone", "1");
        seen.south = traces("dispatch", "y");
        for (const option of all("#period option:enabled")) {
          enter("#period", option.value);
          if (document.getElementById("zone").disabled) break;
        }
        const summed = Number(document.getElementById("period").value);
        const missing = all("#period option:disabled").length;
        return { ...seen, summed, missing, total: traces("dispatch", "y").Demand };
        """,
    )
    assert seen["week"] == "d7"
    assert "summed over the zones" in seen["remark"]
    assert seen["missing"] > 0
    assert f"{seen['missing']} are left out" in seen["remark"]
    days = demand.reshape(40, 24, 2)
    assert seen["south"]["Demand"][:-1] == pytest.approx(days[7, :, 1], abs=0.002 * 500)
    assert seen["total"][:-1] == pytest.approx(days[seen["summed"]].sum(axis=1), abs=0.002 * 515)
