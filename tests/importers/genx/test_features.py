"""Fuel curves, several fuels, retrofits, hydrogen and sites, from GenX's columns."""

import pytest

from tests.importers.genx.folders import (
    ASSIGNMENTS,
    FUELS,
    THERMAL,
    VRE,
    new_case,
    old_case,
    resource,
    series,
    thermal,
)

STACK = resource("stack", 10, Hydrogen_MWh_Per_Tonne=0.002, Hydrogen_Price_Per_Tonne=0)
STORE = dict(Eff_Up_DC=1, Eff_Down_DC=1, Self_Disch=0, Existing_Cap_MWh=100)
SITE = resource("farm", 100, SOLAR=1, EtaInverter=0.8, Existing_Cap_Inverter_MW=100, **STORE)
SITES = "resources/Vre_stor.csv"


def test_a_curve_takes_the_place_of_the_heat_rate(imported):
    # 30 MMBtu at no load, 6 x 2 up to the bend and 4 x 5 beyond it, at 4 $.
    unit = dict(Model=1, Cap_Size=10, Fuel="NG", Heat_Rate_MMBTU_per_MWh=99)
    unit |= dict(PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h=30, PWFU_Load_Point_MW_1=6)
    unit |= {f"PWFU_Heat_Rate_MMBTU_per_MWh_{n}": rate for n, rate in enumerate((2, 5, 0), 1)}
    assert imported(new_case([10], UCommit=2) | {THERMAL: [thermal("gas", 10, **unit)]}).cost == 248


def test_each_of_several_fuels_has_its_own_heat_rate_and_limits(imported):
    blend = dict(MULTI_FUELS=1, Num_Fuels=2, Fuel1="NG", Fuel2="H2", Fuel2_Min_Cofire_Level=0.5)
    blend |= dict(Heat_Rate1_MMBTU_per_MWh=4, Heat_Rate2_MMBTU_per_MWh=8)
    files = {THERMAL: [thermal("gas", 10, **blend)], FUELS: series(0, NG=[0, 2], H2=[0, 10])}
    assert imported(new_case([9]) | files).cost == 24 * 12


@pytest.mark.parametrize(("region", "cost"), [("west", 4 * 2 + 5 * 50), ("east", 9 * 2)])
def test_a_retrofit_draws_on_the_plants_of_its_id_and_region(imported, region, cost):
    coal = thermal("gas", 10, 50, Can_Retire=1, Can_Retrofit=1, Retrofit_Id=1, region="west")
    fitted = dict(Retrofit=1, Retrofit_Id=1, Retrofit_Efficiency=0.8, region=region)
    new = thermal("new", 0, New_Build=1, Inv_Cost_per_MWyr=2, **fitted)
    case = imported(new_case([9]) | {THERMAL: [coal, new]})
    assert case.cost == cost
    assert ("built like any other" in case.notices) == (region == "east")


@pytest.mark.parametrize(("matching", "price"), [(0, 100), (1, 150)])
def test_hydrogen_is_made_from_qualified_supply_if_that_is_asked(imported, matching, price):
    files = new_case([0], HydrogenMinimumProduction=1, HydrogenHourlyMatching=matching) | {
        VRE: [resource("wind", 10, 150)],
        "resources/Electrolyzer.csv": [STACK],
        "policies/Hydrogen_demand.csv": [dict(Hydrogen_Demand_kt=3)],
        f"{ASSIGNMENTS}/Resource_hydrogen_demand.csv": "Resource,H2_Demand_1\nstack,1",
        f"{ASSIGNMENTS}/Resource_hourly_matching.csv": "Resource,Qualified_Supply\nwind,1",
    }
    assert imported(files).cost == 6 * price


def test_an_old_electrolyser_has_its_own_demand(imported):
    rows = [resource("gas", 10, 100, THERM=2), STACK | dict(ELECTROLYZER=1, Electrolyzer_Min_kt=3)]
    assert imported(old_case([0], rows)).cost == 600


def sunny_site(**columns):
    """Plenty of sun in the first hour, and 10 MW of demand in the second."""
    return new_case([0, 10]) | {
        SITES: [SITE | dict(Existing_Cap_Solar_MW=100) | columns],
        "system/Vre_and_stor_solar_variability.csv": series(farm=[1, 0]),
    }


BOTH_WAYS = dict(STOR_DC_DISCHARGE=1, STOR_DC_CHARGE=1)
APART = dict(STOR_DC_DISCHARGE=2, STOR_DC_CHARGE=2)


@pytest.mark.parametrize(
    ("columns", "delivered"),
    [
        (BOTH_WAYS | dict(Power_to_Energy_DC=0.05), 5 * 0.8),
        (BOTH_WAYS | dict(Power_to_Energy_DC=1, Existing_Cap_MWh=3), 3 * 0.8),
        (APART | dict(Existing_Cap_Discharge_DC_MW=6, Existing_Cap_Charge_DC_MW=99), 6 * 0.8),
        (APART | dict(Existing_Cap_Discharge_DC_MW=99, Existing_Cap_Charge_DC_MW=2), 2 * 0.8),
    ],
)
def test_a_sites_store_is_rated_on_the_dc_side(imported, columns, delivered):
    case = imported(sunny_site(**columns))
    assert case.cost == pytest.approx((10 - delivered) * 100)
    parts = ["farm", "farm_inverter", "farm_solar", "farm_store"]
    assert case.column("resources", "resource") == ["gas", *parts]


def test_a_sites_solar_counts_for_a_requirement_on_the_ac_side(imported):
    files = sunny_site(New_Build=1, Inv_Cost_Solar_per_MWyr=3, Min_Cap_Solar_1=1)
    files |= new_case([0, 0], MinCapReq=1)
    files["policies/Minimum_capacity_requirement.csv"] = [dict(Min_MW=88)]
    assert imported(files).cost == 10 * 3


def test_a_site_holds_reserves_and_its_sun_adds_to_the_need(imported):
    # 80 MW of sun ask for 8 MW, of which the site holds 5.
    needs = dict(Reg_Req_Percent_VRE=0, Rsv_Req_Percent_Demand=0, Rsv_Req_Percent_VRE=0.1)
    needs |= dict(Unmet_Rsv_Penalty_Dollar_per_MW=7, Static_Contingency_MW=0)
    files = sunny_site(Rsv_Max=0.05) | new_case([0, 0], OperationalReserves=1)
    assert imported(files | {"system/Operational_reserves.csv": [needs]}).cost == 3 * 7
