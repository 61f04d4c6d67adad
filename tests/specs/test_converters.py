import pytest
from pytest import approx

from tests.specs.carried import hydrogen, ports, standing
from tests.specs.worked import binds, figure, periods, plant


def with_reformer(prices, wanted, on=(), tables=(), **columns):
    """A source of hydrogen stands beside the electrolyser, whose units cost twice the price."""
    case = hydrogen(prices, wanted, on, **dict(tables))
    case["converters"] |= dict(reformer=standing("converter", 100) | columns)
    case["ports"] |= ports(reformer={"h2": 1})
    return case


@binds("throughput_limit")
def test_capacity_is_built_for_the_hour_in_which_least_of_it_is_available(worked):
    # 4 units need a capacity of 8, of which 2 exist: 6 at 7 $, and 8 kept at 1 $.
    built = dict(existing_converter_capacity=2, max_new_converter_capacity=None)
    costs = dict(converter_investment_cost=7, converter_fixed_cost=1)
    case = hydrogen([0, 0], [5, 4], electrolyser=built | costs)
    solved = worked(42 + 8, converter_availability={"cell": [1, 0.5]}, **case)
    assert solved.value("converter_capacity", "cell") == approx(8)


def test_a_plant_has_several_outputs_and_a_heat_pump_a_yield_for_each_hour(worked):
    # 10 units of gas at 6 $ give the 4 MW of power and 5 of the 8 MW of heat. The pump's other 3 MW
    # take 1 MW of power in the mild hour and 1.5 MW in the cold one, at 20 $.
    solved = worked(
        2 * 60 + 20 + 30,
        on=["carriers", "converters"],
        demand=[4, 4],
        resources=dict(grid=plant(100, 20)),
        carriers={"gas": {}, "heat": {}},
        nodes={"gas": dict(carrier="gas"), "town": dict(carrier="heat")},
        node_demand={"town": [8, 8]},
        converters=dict(
            well=dict(throughput_cost=6),
            chp=standing("converter", 10),
            pump=standing("converter", 10),
        ),
        ports=ports(
            well={"gas": 1}, chp={"gas": -1, "a": 0.4, "town": 0.5}, pump={"a": -1, "town": None}
        ),
        port_yield={"pump_town": [3, 2]},
    )
    assert figure(solved, "converter_power", "a", 2) == approx(2.5)
    assert figure(solved, "yearly_port_flow", "chp_town") == approx(10)


@binds("throughput_floor")
def test_a_converter_runs_at_its_minimum(worked):
    worked(4 * 50 + 6 * 20, **with_reformer([10], [10], throughput_cost=50, min_throughput=0.04))


def test_a_converter_may_run_backwards(worked):
    # 3 units at 10 $ come back as 6 of the 10 MWh, and the others cost 30 $.
    case = with_reformer([30], [0], throughput_cost=10)
    case["converters"]["cell"]["min_throughput"] = -0.03
    worked(30 + 120, **case | dict(demand=[10]))


@binds("yearly_throughput_limit")
def test_a_yearly_limit_is_spent_in_the_dearest_period(worked):
    # The 12 free units replace 10 at 60 $ and 2 at 20 $.
    tables = dict(periods=periods(2, 1, weight=2))
    worked(8 * 20, **with_reformer([10, 30], [5, 5], tables=tables, max_yearly_throughput=12))


@binds("yearly_throughput_floor")
def test_a_yearly_minimum_is_met_in_the_dearest_period(worked):
    dear = dict(throughput_cost=100, min_yearly_throughput=4, tables=dict(periods=periods(2, 1)))
    worked(400 + 60 + 5 * 20, **with_reformer([10, 30], [5, 5], **dear))


@pytest.mark.parametrize(
    ("family", "tables", "cost", "emissions"),
    [
        ("co2_price", dict(parameters=dict(co2_price=3)), 30, 10),
        ("co2_cap", dict(parameters=dict(co2_rate=0, co2_penalty=4)), 40, 10),
        (
            "co2_limits",
            dict(co2_limits={"c": dict(co2_mass=4)}, co2_limit_covers="zone,c\na,1"),
            60,
            4,
        ),
    ],
)
def test_a_converters_emissions_count_in_every_policy(worked, family, tables, cost, emissions):
    # A unit from the reformer emits 2 t, and one from the electrolyser costs 20 $.
    emits = dict(converter_emission_factor=2, converter_zone="a")
    solved = worked(cost, **with_reformer([10], [5], [family], tables, **emits))
    assert figure(solved, "emissions") == approx(emissions)


def test_a_converters_net_power_counts_towards_the_reserve_margin(worked):
    # The cell draws 6 MW, so 10 + 6 MW must be firm, of which the grid has 12. The rest costs 9 $.
    case = hydrogen([0], [3], ["reserve_margin"]) | dict(demand=[10])
    worked(
        4 * 9,
        reserve_regions={"r": dict(reserve_margin_penalty=9)},
        reserve_margin="zone,r\na,0",
        capacity_credit="resource,r\ngrid,0.012",
        converter_credit="converter,r\ncell,1",
        **case,
    )


def test_only_converters_with_a_size_are_built_in_whole_units(worked):
    # Of 4.5 units, one cell gives 4 at 1 $ each, and the reformer the other 0.5 at 2 $.
    cell = dict(converter_investment_cost=1, converter_size=4)
    case = with_reformer([0], [4.5], tables=dict(parameters=dict(integer_investment=True)))
    case["converters"] = dict(cell=cell, reformer=dict(converter_investment_cost=2))
    worked(4 + 1, **case)


@pytest.mark.parametrize("places", [{}, dict(port_node="h2", port_zone="a")])
def test_a_port_is_in_one_place(refusal, places):
    case = hydrogen([1], [1], ports={"out": dict(converter="cell", port_yield=1) | places})
    assert "The port out needs either a port_node" in refusal(**case)


def test_emissions_that_no_limit_could_count_are_refused(refusal):
    tables = dict(co2_limits={"c": {}})
    case = with_reformer([1], [1], ["co2_limits"], tables, converter_emission_factor=1)
    assert "Give it a converter_zone" in refusal(**case)


def test_an_input_with_no_minus_sign_gets_a_notice(notices):
    case = hydrogen([1], [1], ports=ports(cell={"a": 2, "h2": 1}))
    assert "Every port of cell is an output" in notices(**case)


def test_a_users_own_family_of_converters_leaves_the_policies_as_they_were(worked):
    mine = "family: converters\nsets:\n  converter: {for: g in resource, where: 'true'}"
    worked(
        10 * 3,
        on=["co2_price"],
        specs={"mine.yaml": mine},
        parameters=dict(co2_price=3),
        demand=[10],
        resources=dict(coal=plant(10, emission_factor=1)),
    )
