"""What the report must not mistake: blanks, flexible demand, and shipped names of other shapes."""

from gtepdsl.report.compare import comparison_page, read_runs
from gtepdsl.report.comparison import Comparison
from gtepdsl.report.hours import Hours
from gtepdsl.report.page import report_page
from gtepdsl.report.run import Run
from gtepdsl.results.result import read_result
from tests.report.browser import ask
from tests.report.test_page import NO_LINES, report, table_rows

ONE_PLANT = NO_LINES | {
    "resources": "resource,zone,existing_capacity,variable_om_cost\nWaste Coal,south,100,30",
    "demand": "hour,south\n1,10\n2,20\n3,30\n4,60",
}
NO_INVESTMENT = {"investment": False}


def test_a_blank_price_is_no_price_of_zero(solved):
    tables = ONE_PLANT | {"periods": "period,hours,weight\nspring,2,20\nwinter,2,0"}
    folder = solved(tables=tables, families=NO_INVESTMENT)
    assert table_rows(folder, "zone-prices") == [["south", "300.0", *["30.00"] * 4]]
    _, (hourly, curve) = ask(
        report(folder), 'return [traces("hourly-prices", "y"), traces("price-duration", "y")];'
    )
    assert hourly == {"south": [None, None, None]}
    assert set(curve["south"]) == {30}


def test_flexible_demand_moves_the_demand_and_generates_nothing(solved):
    resources = """
        resource,zone,existing_capacity,variable_om_cost,flexible,max_advance
        Waste Coal,south,50,30,0,0
        peak_shifting,south,10,1,1,1
    """
    families = NO_INVESTMENT | {"flexible_demand": True}
    folder = solved(tables=ONE_PLANT | {"resources": resources}, families=families)
    _, (dispatch, kinds, resources) = ask(
        report(folder),
        """
        const kinds = texts("#chart-generation .ytick");
        return [traces("dispatch", "y"), kinds, rows("resource-table")];
        """,
    )
    assert dispatch == {
        "Coal": [40, 50, 50],
        "Demand": [30, 60, 60],
        "Demand after shifting": [40, 50, 50],
    }
    assert kinds == ["Coal"]
    assert resources[1][:7] == ["peak_shifting", "Flexible demand", "10.00", "10.00", "", "100", ""]
    compared = Comparison(read_runs([folder, folder])).blocks()["Generation"]
    assert [(row.title, row.cells[0].text) for row in compared] == [("Coal", "1,200")]


def own_dispatch(solved, over, output):
    spec = f"""
        family: own
        variables:
          output: {{for: '{over}', min: 0, unit: MW}}
        constraints:
          met: {{for: t in hour, holds: 'sum({output}) == sum(demand[z,t] for z in zone)'}}
    """
    off = ("dispatch", "investment", "unserved_energy", "storage", "hydro", "transmission")
    families = dict.fromkeys((*off, "ramping", "unit_commitment"), False)
    return solved(tables=ONE_PLANT, families=families, specs={"own.yaml": spec})


def test_a_shipped_name_with_other_indices_is_said_to_be_left_out(solved):
    folder = own_dispatch(solved, "z in zone, t in hour", "output[z,t] for z in zone")
    page = report_page(read_result(folder))
    assert [section.name for section in page.sections] == ["capacity", "resources"]
    assert "'output' of the family own is over zone and hour" in page.alerts[0].lines[0]
    assert table_rows(folder, "resource-table")[0][:4] == ["Waste Coal", "Coal", "100.0", "100.0"]
    assert "Generation" not in [column.title for column in page.sections[1].items[0].columns]

    compared = Comparison(read_runs([folder, folder]))
    assert "Generation" not in compared.blocks()
    assert comparison_page(compared).alerts[0].title == "results: Not shown"


def test_the_order_of_the_indices_does_not_matter(solved):
    folder = own_dispatch(solved, "t in hour, g in resource", "output[t,g] for g in resource")
    assert table_rows(folder, "resource-table")[0][4] == "1,200"


def test_a_soft_limit_and_one_on_all_the_stages_are_policies_of_a_plain_case(solved):
    spec = """
        family: clean
        constraints:
          soft_cap: {holds: "emissions <= quantity(200, 't')", penalty: 1}
    """
    budget = {"families": {"co2_budget": True}, "parameters": {"co2_budget": 400}}
    rows = table_rows(solved(specs={"clean.yaml": spec}, **budget), "policy-table")
    assert [row[1:4] for row in rows] == [
        ["at most 200.0 t", "300.0 t", "Missed by 100.0 t"],
        ["at most 400.0 t", "300.0 t", "Met, with 100.0 t to spare"],
    ]


def test_an_electrolyser_is_a_use_of_power(solved):
    resources = """
        resource,zone,existing_capacity,variable_om_cost,electrolyser,energy_per_tonne,hydrogen_value
        coal,south,100,30,0,,
        solar hydrogen,south,5,0,1,50,5000
    """
    families = NO_INVESTMENT | {"electrolysers": True}
    folder = solved(tables=ONE_PLANT | {"resources": resources}, families=families)
    assert table_rows(folder, "resource-table")[1][1] == "Electrolyser"
    hours = Hours.of(Run(read_result(folder)))
    assert hours.converted.tolist() == [[-5] * 4]
    assert not hours.rest.any()
