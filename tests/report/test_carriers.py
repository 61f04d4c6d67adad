from tests.report.browser import ask
from tests.report.test_page import NO_LINES, report

# An electrolyser of 20 MW makes 1 t/h from power at 30 $/MWh in each of two hours. All 2 t are
# demanded in the second, so a cavern holds 1 t in between. Each hour stands for ten.
TABLES = NO_LINES | {
    "periods": "period,hours,weight\nday,2,20",
    "resources": """
        resource,zone,existing_capacity,variable_om_cost,max_new_capacity
        gas,south,99,30,0
    """,
    "demand": "hour,south\n1,10\n2,10",
    "carriers": "carrier,carrier_unit\n<i>hydrogen,t",
    "nodes": "node,carrier\ncoast,<i>hydrogen",
    "node_demand": "hour,coast\n1,0\n2,2",
    "converters": "converter,converter_investment_cost\nelectrolyser,5",
    "ports": """
        port,converter,port_zone,port_node,port_yield
        in,electrolyser,south,,-1
        out,electrolyser,,coast,0.05
    """,
    "tanks": "tank,tank_node,tank_investment_cost\ncavern,coast,10",
}


def test_a_carrier_has_its_balance_its_prices_and_its_equipment(solved):
    families = dict.fromkeys(("carriers", "converters", "tanks"), True)
    drawn, seen = ask(
        report(solved(tables=TABLES, families=families)),
        """
        const flows = document.getElementById("chart-carrier-flows").data;
        return {
          power: traces("dispatch", "y"),
          flows: flows.map((trace) => [trace.name, trace.y]),
          year: [texts("#chart-carrier-0 .ytick"), traces("carrier-0", "x").Takes],
          menu: texts("#carrier option"),
          nodes: rows("node-table"),
          equipment: rows("equipment-table"),
        };
        """,
    )
    assert all(drawn.values()), drawn
    # A tonne takes 600 $ of power. The ten of an hour need 100 $ of electrolyser, and the tank's
    # 10 $ set the two hours apart: 600 + 4.5 and 600 + 5.5.
    assert seen == {
        "power": {"Gas": [30] * 3, "To other carriers": [-20] * 3, "Demand": [10] * 3},
        "flows": [
            ["electrolyser", [1, 1, 1]],
            ["Tanks", [0, 1, 1]],
            ["Tanks", [-1, 0, 0]],
            ["Demand", [0, 2, 2]],
        ],
        "year": [["electrolyser", "Tanks", "Demand"], [0, -10, -20]],
        "menu": ["<i>hydrogen"],
        "nodes": [["coast", "<i>hydrogen", "t", "20.00", "0", "605.0", "604.5", "605.5"]],
        "equipment": [
            ["electrolyser", "converter", "of throughput", "0", "20.00"],
            ["cavern", "tank", "t", "0", "1.00"],
        ],
    }
