from dataclasses import replace

import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.report.page import report_page
from gtepdsl.results.result import read_result
from gtepdsl.solvers.solution import Status
from tests.report.browser import ask

NO_LINES = {"lines": "", "zones": "zone\nsouth", "availability": ""}


def report(folder):
    done = CliRunner().invoke(app, ["report", str(folder)], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return folder / "report.html"


def table_rows(folder, name):
    sections = report_page(read_result(folder)).sections
    (table,) = (item for section in sections for item in section.items if item.name == name)
    return [[cell.text for cell in row] for row in table.rows]


def test_every_chart_is_drawn_with_the_plans_own_numbers(solved):
    drawn, seen = ask(
        report(solved(strategy="benders")),
        """
        const seen = { tiles: texts(".tiles p"), winter: traces("dispatch", "y") };
        seen.capacity = traces("capacity", "x");
        seen.generation = traces("generation", "x").output;
        seen.costs = traces("costs-technologies", "x");
        seen.curve = traces("price-duration", "y").south;
        seen.bound = traces("bounds", "y")["Best plan"].at(-1);
        seen.lines = rows("line-table");
        document.getElementById("earlier").click();
        seen.spring = traces("dispatch", "y");
        enter("#zone", "1");
        seen.south = traces("dispatch", "y");
        seen.flows = traces("flows", "y");
        return seen;
        """,
    )
    assert {"capacity-zones", "year", "hourly-prices", "line-energy", "costs"} < drawn.keys()
    assert all(drawn.values()), drawn
    # 80 fixed + 150 built + 600 MWh of gas at 30 + 100 MWh unserved at 100.
    assert seen["tiles"] == [
        *("28.23 thousand $", "30.00 MW", "57.50 $/MWh"),
        *("300.0 t", "41.67 %", "100.0 MWh"),
    ]
    assert seen["bound"] == pytest.approx(28.23)
    assert seen["capacity"] == {"Before": [20, 40], "After": [50, 40]}
    assert seen["generation"] == [600, 500]
    assert seen["costs"]["Variable"] == [18, 0]
    assert seen["lines"] == [["link", "north", "south", "30.00", "30.00", "500.0", "0", "0"]]
    assert (seen["curve"][0], seen["curve"][-1]) == (100, 0)
    assert seen["winter"] == {
        "Gas, combined cycle": [10, 50, 50],
        "Wind": [20, 0, 0],
        "Unserved": [0, 10, 10],
        "Demand": [30, 60, 60],
    }
    assert seen["spring"] == {"Wind": [10, 20, 20], "Demand": [10, 20, 20]}
    assert seen["south"] == {"Imports": [10, 20, 20], "Demand": [10, 20, 20]}
    assert seen["flows"] == {"link": [10, 20, 20]}


def test_names_stay_text_in_tables_menus_and_charts(solved):
    script, formula = "</script><script>alert(1)</script>", "=1+1"
    link = "<a href='x'>&amp;</a>"
    tables = {
        "zones": f"zone\n{link}\n01",
        "periods": "period,hours,weight\n<b>a</b>,2,20\n<!--,2,20",
        "resources": f"""
            resource,zone,technology,existing_capacity,max_new_capacity,variable_om_cost,fixed_cost
            {script},{link},<script>,40,0,1,1
            {formula},01,{formula},50,0,30,1
        """,
        "lines": f"line,from_zone,to_zone,existing_line_capacity\n<i>l</i>,{link},01,30",
        "demand": f"hour,{link},01\n1,0,10\n2,0,20\n3,0,30\n4,0,60",
        "availability": "",
    }
    drawn, seen = ask(
        report(solved(tables=tables)),
        """
        Plotly.Fx.hover("chart-capacity-zones", [{ curveNumber: 0, pointNumber: 0 }]);
        return {
          resources: rows("resource-table").map((row) => row.slice(0, 3)),
          menus: texts("option"),
          legend: texts("#chart-dispatch .legendtext"),
          ticks: texts("#chart-generation-zones .ytick, #chart-year .xtick, #lines .ytick"),
          tip: texts("#chart-capacity-zones .hovertext"),
          strays: all("main script, main a:not(.modebar-btn), main i").length,
        };
        """,
    )
    assert all(drawn.values()), drawn
    assert seen == {
        "resources": [[script, "<script>", link], [formula, formula, "01"]],
        "menus": ["All zones", link, "01", "<b>a</b>", "<!--"],
        "legend": ["<script>", formula, "Demand"],
        "ticks": [link, "01", "<b>a</b>", "<!--", "<i>l</i>", "<i>l</i>"],
        "tip": [f"{link} before, <script>: 40.00 MW"],
        "strays": 0,
    }


def test_250_resources_come_down_to_their_technologies_and_can_be_searched(solved):
    kinds = ["UtilityPV", "LandbasedWind", "gas-CC", "CoalOldScr", "tidal"]
    zones = [f"z{number}" for number in range(18)]
    plants = (f"p{n},{zones[n % 18]},{kinds[n % 5]}_{n},{n + 1},0,0,{n}\n" for n in range(250))
    header = "resource,zone,technology,existing_capacity,max_new_capacity,can_retire,fixed_cost\n"
    tables = {
        "zones": "\n".join(["zone", *zones]),
        "resources": header + "".join(plants),
        "lines": "line,from_zone,to_zone\n" + "".join(f"l{n},z0,z{n}\n" for n in range(1, 18)),
        "demand": "\n".join([",".join(["hour", *zones]), *(f"{n}{',900' * 18}" for n in "1234")]),
        "availability": "",
    }
    _, seen = ask(
        report(solved(tables=tables)),
        """
        const boxes = all("#chart-capacity-zones .ytick").map((t) => t.getBoundingClientRect());
        const seen = { kinds: texts("#chart-capacity .ytick"), ticks: boxes.length };
        seen.overlaps = boxes.filter((box, i) => i && box.top < boxes[i - 1].bottom).length;
        seen.curves = texts("#chart-price-duration .legendtext").length;
        seen.count = rows("resource-table").length;
        all("#resource-table th")[3].click();
        enter("[data-filters=resource-table]", "TIDAL z15", "input");
        seen.found = rows("resource-table").map((row) => row[0]);
        return seen;
        """,
    )
    assert seen == {
        "kinds": ["Coal", "Gas, combined cycle", "Wind", "Solar", "tidal"],
        "ticks": 36,
        "overlaps": 0,
        "curves": 8,
        "count": 250,
        "found": ["p249", "p159", "p69"],
    }


def test_a_store_that_burns_subsidised_wind_has_its_hours_counted(solved):
    resources = """
        resource,zone,existing_capacity,existing_energy,storage,charge_efficiency,variable_om_cost
        wind,south,200,0,0,1,-20
        battery,south,12,100,1,0.5,0
    """
    tables = NO_LINES | {"resources": resources, "demand": "hour,south\n1,9\n2,9\n3,9\n4,9"}
    folder = solved(tables=tables, families={"investment": False})
    drawn, seen = ask(
        report(folder),
        """return [texts(".alert p"), rows("stores"), texts("nav a"), traces("dispatch", "y")];""",
    )
    warnings, (store,), sections, dispatch = seen

    assert "held" in drawn
    assert "Lines" not in sections
    # At full power, it charges 8 MW for every 4 MW that it gives back.
    assert store[:2] + store[-3:-1] == ["battery", "Battery", "320.0", "160.0"]
    assert float(store[-1]) >= 2
    assert any("charging and discharging at once" in text for text in warnings)
    assert sum(dispatch["Battery, charging"][:2]) == pytest.approx(-16)


def test_what_a_users_family_draws_from_a_zone_keeps_the_chart_in_balance(solved):
    spec = """
        family: pumps
        adds:
          supply: {for: 'z in zone, t in hour', is: "-quantity(1, 'MW')"}
    """
    _, seen = ask(report(solved(specs={"pumps.yaml": spec})), 'return traces("dispatch", "y");')
    assert seen["Losses and other use"] == [-2, -2, -2]


def test_a_policy_that_is_paid_for_is_shown_as_missed(solved):
    families = {"rps": True, "co2_cap": True}
    parameters = {"rps_share": 0.5, "rps_penalty": 7, "co2_rate": 1, "co2_penalty": 9}
    assert table_rows(solved(families=families, parameters=parameters), "policy-table") == [
        ["RPS", "at least 600.0 MWh", "500.0 MWh", "Missed by 100.0 MWh", "7.000 $/MWh"],
        ["CO2 cap", "at most 1,200 t", "300 t", "Met, with 900.0 t to spare", "0 $/t"],
    ]


def test_a_users_limits_costs_and_figures_are_shown(solved):
    spec = """
        family: water
        parameters:
          thirst: {unit: t/MWh, default: 2}
          river: {unit: t, default: 800}
          fee: {unit: USD, default: 5}
        expressions:
          drawn:
            for: z in zone
            is: >-
              sum(hour_weight[t] * thirst * output[g,t] for g in resource for t in hour
              if zone[g] == z and not rps_eligible[g])
        constraints:
          river_limit: {for: z in zone, where: "z == 'south'", holds: 'river >= drawn[z]'}
        costs: {water_fee: fee}
        figures:
          water_drawn: {for: z in zone, is: 'drawn[z]', unit: t}
          all_water: {title: Water, is: 'sum(drawn[z] for z in zone)', unit: t}
    """
    folder = solved(specs={"water.yaml": spec})
    page = report_page(read_result(folder))

    # A tonne more lets half a MWh of gas, at 30 and 0.5 to build, replace unserved energy at 100.
    assert table_rows(folder, "policy-table") == [
        ["River limit, south", "at most 800.0 t", "800.0 t", "Met, at the limit", "34.75 $/t"]
    ]
    assert ["Water drawn", "south", "800.0 t"] in table_rows(folder, "figure-table")
    assert ("Water", "800.0") in [(tile.title, tile.value) for tile in page.tiles]
    assert "Water fee" in report(folder).read_text("utf-8")


def test_a_run_with_no_plan_shows_why_and_no_figures(solved):
    folder = solved(families={"unserved_energy": False})
    drawn, seen = ask(report(folder), 'return [texts(".alert.grave")[0], texts(".tiles p")];')
    assert "Infeasible: there is no plan" in seen[0]
    assert "balance" in seen[0]
    assert (drawn, seen[1]) == ({}, [])


def test_a_run_that_was_stopped_says_so(solved):
    stopped = replace(read_result(solved()), status=Status.TIME_LIMIT, gap=0.025)
    (alert,) = report_page(stopped).alerts
    assert alert.title == "Stopped at the time limit"
    assert "2.5 %" in alert.lines[0]

    page = report_page(replace(stopped, objective=None, gap=None, tables={}))
    assert page.alerts[0].lines == ["The run ended before a plan was found."]
    assert not page.tiles


def test_a_system_in_which_nothing_runs_has_no_empty_charts(solved):
    tables = NO_LINES | {
        "resources": "resource,zone,investment_cost\nidle,south,1",
        "periods": "period,hours,weight\n1,1,1",
        "demand": "hour,south\n1,0",
    }
    page = report_page(read_result(solved(tables=tables)))
    assert [section.name for section in page.sections] == ["dispatch", "prices", "resources"]


def test_a_report_replaces_an_earlier_one_but_no_other_file(solved, tmp_path):
    folder, mine = solved(), tmp_path / "mine.html"
    assert report(folder).read_bytes() == report(folder).read_bytes()

    mine.write_text("my notes")
    for out in (mine, tmp_path):
        refused = CliRunner().invoke(app, ["report", str(folder), "--out", str(out)])
        assert refused.exit_code == 2
        assert str(out) in refused.stderr
    assert mine.read_text() == "my notes"
