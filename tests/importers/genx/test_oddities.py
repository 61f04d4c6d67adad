"""What GenX runs is imported, and nothing is clipped or dropped without a word."""

import pytest

from tests.importers.genx.folders import (
    ASSIGNMENTS,
    DEMAND,
    NETWORK,
    STORAGE,
    THERMAL,
    VRE,
    demand_table,
    network,
    new_case,
    resource,
    series,
    side_by_side,
    store,
    thermal,
)

PLAIN = new_case([10])
CREDITS = f"{ASSIGNMENTS}/Resource_capacity_reserve_margin.csv"
LINES = dict(
    Start_Zone=[1, 1], End_Zone=[2, 2], Line_Max_Flow_MW=[4, 3], Line_Loss_Percentage=[0, 0]
)


def credited(credits):
    """A margin of 15 MW, for which gas is built at 7 $."""
    plants = [thermal("gas", 0, New_Build=1, Inv_Cost_per_MWyr=7), thermal("old", 10)]
    margin = {"policies/Capacity_reserve_margin.csv": [dict(Network_zones="z1", CapRes_1=0.5)]}
    files = {THERMAL: plants, CREDITS: f"Resource,Derating_Factor_1\n{credits}"}
    return new_case([10], CapacityReserveMargin=1) | margin | files


def tagged(tag):
    wind = resource("wind", 0, New_Build=1, Inv_Cost_per_MWyr=200, Min_Cap_1=tag)
    floor = {"policies/Minimum_capacity_requirement.csv": [dict(Min_MW=1)]}
    return new_case([10], MinCapReq=1) | floor | {VRE: [wind]}


def shared_out(share, credit):
    files = {"policies/Energy_share_requirement.csv": [dict(Network_zones="z1", ESR_1=share)]}
    files[VRE] = [resource("wind", 10, 200, ESR_1=3)]
    files[THERMAL] = [thermal("gas", 10, 100, ESR_1=credit)]
    return new_case([10], EnergyShareRequirement=1) | files


def storing(**columns):
    files = {VRE: [resource("sun", 4)], STORAGE: [store("cell", 10, 10, **columns)]}
    return new_case([0, 10], profiles=dict(sun=[1, 0])) | files


ODD = {
    "margin.csv:3: 'Derating_Factor_1' is '-0.5'": (credited("gas,1\nold,-0.5"), 20 * 7),
    "margin.csv:2: 'Derating_Factor_1' is '1.25'": (credited("gas,1.25"), 12 * 7),
    "the last such row counts": (credited("gas,0.1\ngas,1"), 15 * 7),
    "'Min_Cap_1' is '0.5', which as in GenX counts as 1": (tagged(0.5), 200 + 900),
    "requirement.csv:2: 'ESR_1' is '1.5'": (shared_out(1.5, 0), 1000 + 500),
    "Thermal.csv:2: 'ESR_1' is '-1', and as in GenX": (shared_out(0.3, -1), 200 + 900),
    "Hydro.csv:2: 'Eff_Down' is '1.5'": (
        new_case([10], profiles=dict(dam=[0.4]))
        | {"resources/Hydro.csv": [resource("dam", 10, Eff_Down=1.5)]},
        400,
    ),
    "they cannot stand: cell": (storing(Min_Duration=5, Max_Duration=4, Can_Retire=1), 1000),
    "variability.csv:3: 'sun' is '2.5'": (
        new_case([0, 10], profiles=dict(sun=[0, 2.5])) | {VRE: [resource("sun", 2)]},
        500,
    ),
    "rounded down to whole hours": (
        new_case([10], UCommit=2) | {THERMAL: [thermal("gas", 10, 1, Model=1, Up_Time=1.5)]},
        10,
    ),
    "their MAINT has no effect": (PLAIN | {THERMAL: [thermal("gas", 10, 1, Model=1, MAINT=1)]}, 10),
    "GenX ignores them, and takes a constant profile": (
        new_case([10], profiles=dict(solar_pv=[0.5])) | {VRE: [resource("Solar_PV", 10)]},
        500,
    ),
    "Copy.csv: GenX reads no table": (
        PLAIN | {"resources/Thermal - Copy.csv": [thermal("free", 10)]},
        1000,
    ),
    "Network.csv:3: this line has no number": (
        new_case([0], [10])
        | {NETWORK: side_by_side(dict(Network_zones=["z1", "z2"], Network_Lines=[1], **LINES))},
        400 + 6000,
    ),
    "the hours from this row on are left out": (
        PLAIN | {DEMAND: demand_table([10]) + "\n,,,,,,,,7"},
        1000,
    ),
    "the segments from this row on are left out": (
        PLAIN | {DEMAND: demand_table([10]) + "\n,,0.01,1,,,,,"},
        1000,
    ),
    "the demand of the others is left out": (new_case([10], [0], [5]), 1000),
    "ignore the setting CO2Tax": (new_case([10], CO2Tax=1), 1000),
    "It resembles UCommit": (new_case([10], Ucommit=2), 1000),
    "gtepdsl explore": (new_case([10], ModelingToGenerateAlternatives=1), 1000),
}


@pytest.mark.parametrize("notice", ODD)
def test_what_is_odd_imports_with_a_notice(imported, notice):
    files, cost = ODD[notice]
    case = imported(files)
    assert notice in case.notices
    assert case.cost == cost


@pytest.mark.parametrize(
    ("columns", "error"),
    [
        (dict(Eff_Down=0), "Storage.csv:2: 'Eff_Down' is '0', but discharge_efficiency"),
        (dict(Min_Cap_MW=9, Max_Cap_MW=8), "Storage.csv:2: once converted, cell has"),
    ],
)
def test_what_genx_cannot_run_is_refused_at_its_line(refused, columns, error):
    assert error in refused(storing(**columns))


def test_quadratic_losses_on_lines_with_no_resistance_are_none(imported):
    line = network(Line_Resistance_Ohms=0, Line_Loss_Percentage=0.5)
    assert imported(new_case([0], [10], Trans_Loss_Segments=3) | {NETWORK: line}).cost == 1000


@pytest.mark.parametrize("zones", [["z1", "z2"], ["east", "west"]])
def test_zones_are_named_by_their_own_column_wherever_it_stands(imported, zones):
    columns = dict(transmission_path_name=["a", "b"], Network_Lines=[1, 2], **LINES)
    files = {NETWORK: side_by_side(columns | dict(Network_zones=zones))}
    assert imported(new_case([0], [1]) | files).column("zones", "zone") == zones


def test_a_resource_and_a_fuel_may_be_named_hour(imported):
    burner = thermal("hour", 10, Fuel="hour", Heat_Rate_MMBTU_per_MWh=1)
    files = new_case([10, 10], profiles=dict(hour=[1, 0.5])) | {THERMAL: [burner]}
    files["system/Fuels_data.csv"] = series(0, hour=[0, 2, 3])
    assert imported(files).cost == 20 + 15 + 5000


def test_a_missing_table_is_not_taken_for_another_of_the_case(refused):
    files = tagged(1)
    floor = files.pop("policies/Minimum_capacity_requirement.csv")
    assert "meant" not in refused(files | {"policies/Maximum_capacity_requirement.csv": floor})
    assert "meant" in refused(files | {"policies/Minimum_capacity_requirements.csv": floor})
