import pytest

from tests.importers.genx.folders import (
    FUELS,
    STORAGE,
    THERMAL,
    VARIABILITY,
    VRE,
    new_case,
    old_case,
    resource,
    series,
    store,
    thermal,
)

GAS = resource("gas", 10, 100, THERM=2)
CANDIDATE = dict(New_Build=1, Inv_Cost_per_MWyr=3)
SUNNY_MORNING = dict(profiles=dict(sun=[1, 0]))


@pytest.mark.parametrize(
    ("limits", "cost"),
    [
        (dict(Max_Cap_MW=-1), 8 * 3),
        (dict(Max_Cap_MW=0), 8 * 100),
        (dict(Max_Cap_MW=6), 4 * 3 + 4 * 100),
        (dict(Min_Cap_MW=15), 13 * 3),
        (dict(New_Build=0), 8 * 100),
    ],
)
def test_limits_are_on_the_total_and_a_maximum_of_0_forbids_building(imported, limits, cost):
    files = new_case([10]) | {VRE: [resource("wind", 2, **CANDIDATE | limits)]}
    assert imported(files).cost == cost


@pytest.mark.parametrize(("new_build", "cost"), [(1, 10 * 3), (0, 1000), (-1, 1000 + 5 * 7)])
def test_new_build_in_the_old_layout_also_says_what_may_retire(imported, new_build, cost):
    wind = resource("wind", 0, VRE=1, Inv_Cost_per_MWyr=3, New_Build=new_build)
    coal = resource("coal", 5, 999, THERM=2, Fixed_OM_Cost_per_MWyr=7, New_Build=new_build)
    rows = [row | dict(Max_Cap_MW=-1) for row in (GAS, wind, coal)]
    assert imported(old_case([10], rows)).cost == cost


@pytest.mark.parametrize(("commitment", "cost"), [(2, 5 * 40 + 5 * (3 + 2 * 4)), (0, 5000)])
def test_a_start_is_priced_by_the_megawatt_and_needs_commitment_on(imported, commitment, cost):
    # Without commitment the plant cannot shut down for the second hour, so it is retired.
    starts = dict(Model=1, Cap_Size=5, Start_Cost_per_MW=3, Start_Fuel_MMBTU_per_MW=2, Up_Time=1.9)
    unit = thermal("gas", 10, Fuel="NG", Heat_Rate_MMBTU_per_MWh=10, Min_Power=1, Can_Retire=1)
    assert imported(new_case([5, 0], UCommit=commitment) | {THERMAL: [unit | starts]}).cost == cost


def test_integer_commitment_builds_whole_units(imported):
    unit = thermal("gas", 0, Model=1, Cap_Size=10, **CANDIDATE)
    assert imported(new_case([12], UCommit=1) | {THERMAL: [unit]}).cost == 20 * 3


def test_columns_that_genx_does_not_read_for_a_kind_do_not_bind_it(imported):
    unread = dict(Min_Power=0.9, Ramp_Up_Percentage=0, Ramp_Dn_Percentage=0, Eff_Up=0, Cap_Size=0)
    rows = [GAS, resource("wind", 10, 1, VRE=1, **unread)]
    assert imported(old_case([10, 1], rows)).cost == 11


def test_a_store_ignores_its_profile_and_pays_for_charging(imported):
    cell = store("cell", 10, 10, Eff_Up=0.8, Eff_Down=0.5, Var_OM_Cost_per_MWh_In=1)
    files = new_case([0, 10], profiles=dict(sun=[1, 0], cell=[0, 0]))
    assert imported(files | {VRE: [resource("sun", 10)], STORAGE: [cell]}).cost == 10 + 600


def test_an_asymmetric_store_builds_its_own_charger(imported):
    charger = dict(Model=2, New_Build=1, Inv_Cost_Charge_per_MWyr=2, Max_Charge_Cap_MW=4)
    files = {VRE: [resource("sun", 10)], STORAGE: [store("cavern", 10, 10, **charger)]}
    assert imported(new_case([0, 10], **SUNNY_MORNING) | files).cost == 4 * 2 + 600


def test_a_hydro_plants_profile_is_its_inflow(imported):
    # 6 MWh flow in during the first hour, of which half is delivered in the second.
    dam = resource("dam", 10, Eff_Down=0.5, Inv_Cost_per_MWhyr=5, Fixed_OM_Cost_per_MWhyr=5)
    files = new_case([0, 10], profiles=dict(dam=[0.6, 0]))
    sized = dam | dict(Hydro_Energy_to_Power_Ratio=2)
    assert imported(files | {"resources/Hydro.csv": [sized]}).cost == 700


def test_a_must_run_plant_runs(imported):
    files = new_case([10], profiles=dict(river=[0.5]))
    assert imported(files | {"resources/Must_run.csv": [resource("river", 8, 200)]}).cost == 1400


def test_flexible_demand_pays_genxs_output_cost_on_what_it_makes_up(imported):
    # 2 MWh are taken out at 1 $, and 4 MWh made up from the sun at 5 $.
    shift = dict(Max_Flexible_Demand_Advance=1, Max_Flexible_Demand_Delay=0)
    cars = resource("cars", 4, 5, Var_OM_Cost_per_MWh_In=1, Flexible_Demand_Energy_Eff=0.5, **shift)
    files = new_case([0, 10], profiles=dict(sun=[1, 0], cars=[0, 0.5]))
    files |= {VRE: [resource("sun", 10)], "resources/Flex_demand.csv": [cars]}
    assert imported(files).cost == 2 + 20 + 800


def test_bins_run_at_the_cost_of_their_first_row(imported):
    bins = [resource("wind", 4, 1, Num_VRE_Bins=2), resource("worse", 4, 50, Num_VRE_Bins=0)]
    files = new_case([10], profiles=dict(wind=[1], worse=[0.5])) | {VRE: bins}
    assert imported(files).cost == 6 + 400


def test_a_resource_of_no_kind_pays_its_fixed_cost_and_supplies_nothing(imported):
    case = imported(old_case([10], [GAS, resource("dam", 5, HYDRO=3, Fixed_OM_Cost_per_MWyr=2)]))
    assert case.cost == 1010
    assert "supply nothing: dam" in case.notices


def test_capture_and_biomass_come_from_the_fuels_content(imported):
    # 10 MWh burn 100 MMBtu at 4 $, and 4 of their 5 t are stored at 7 $.
    burns = dict(Fuel="NG", Heat_Rate_MMBTU_per_MWh=10, Biomass=1)
    capture = dict(CO2_Capture_Fraction=0.8, CCS_Disposal_Cost_per_Metric_Ton=7)
    case = imported(new_case([10]) | {THERMAL: [thermal("gas", 10, **burns, **capture)]})
    assert case.cost == 428
    assert case.column("resources", "biomass") == ["1"]


def test_only_the_fuels_that_are_burnt_are_read_in_any_letter_case(imported):
    files = {THERMAL: [thermal("gas", 10, Fuel="NG", Heat_Rate_MMBTU_per_MWh=10)]}
    files[FUELS] = series(0, ng=[0.05, 3], Remarks=["checked", ""])
    assert imported(new_case([10]) | files).cost == 300


def test_profiles_go_by_name_in_any_order(imported):
    rows = [GAS, resource("wind", 10, VRE=1)]
    assert imported(old_case([10], rows, profiles=dict(wind=[0.3], gas=[1]))).cost == 700


def test_old_profiles_go_by_position_where_the_names_do_not_fit(imported):
    rows = [GAS, resource("wind", 10, VRE=1), resource("wind", 10, VRE=1)]
    case = imported(old_case([10], rows, profiles=dict(gas=[1], one=[0.3], two=[0.1])))
    assert case.cost == 600
    assert "by position" in case.notices
    assert case.column("resources", "resource") == ["gas", "wind_z1", "wind_z1_3"]


def test_old_profiles_that_fit_neither_by_name_nor_by_position_are_refused(refused):
    rows = [GAS, resource("wind", 10, VRE=1)]
    assert "gas are out of place" in refused(old_case([1], rows, profiles=dict(w=[0], gas=[1])))


def test_a_misspelt_profile_is_ignored_as_in_genx_with_a_notice(imported):
    files = new_case([1], profiles=dict(Solr=[0.2])) | {VRE: [resource("solar", 1)]}
    assert "as in GenX it is ignored. Did you mean 'solar'?" in imported(files).notices


def test_a_plant_that_needs_a_profile_and_has_none_gets_a_notice(imported):
    assert "1 in every hour: sun" in imported(new_case([1]) | {VRE: [resource("sun", 1)]}).notices


def test_a_misspelt_cost_is_ignored_as_in_genx_with_a_notice(imported):
    files = new_case([1]) | {THERMAL: [thermal("gas", 1, Inv_Cost_per_MW_yr=5)]}
    assert "Did you mean 'Inv_Cost_per_MWyr'?" in imported(files).notices


def test_columns_that_play_no_part_are_named_once(imported):
    files = new_case([1]) | {THERMAL: [thermal("gas", 1, lcoe=5, region="west", spur_miles=2)]}
    assert imported(files).notices.endswith("nor here: lcoe, spur_miles.")


def test_a_repeated_column_is_refused_only_if_the_two_differ(imported, refused):
    header = "Resource,Zone,Model,Existing_Cap_MW,Existing_Cap_MW\n"
    assert imported(new_case([5]) | {THERMAL: header + "gas,1,2,4,4"}).cost == 1000
    assert "columns 4 and 5" in refused(new_case([5]) | {THERMAL: header + "gas,1,2,4,5"})


def test_a_row_of_totals_is_no_resource(imported):
    rows = "Resource,Zone,Existing_Cap_MW\nwind,1,2\nTotal,,2"
    assert imported(new_case([5]) | {VRE: rows}).cost == 300


def test_faults_are_reported_together_with_their_lines(refused):
    rows = [
        thermal("gas", "", Fuel="NGas"),
        thermal("oil", "many", Zone=3, Fuel="NG"),
        thermal("gas", 1, Model=7, Fuel="None"),
    ]
    errors = refused(new_case([1, 1]) | {THERMAL: rows, VARIABILITY: series(gas=[1])})
    for expected in (
        "Thermal.csv:2: 'Existing_Cap_MW' is empty",
        "Thermal.csv:2: 'Fuel' is 'NGas', which is not in Fuels_data.csv. Did you mean 'NG'?",
        "Thermal.csv:3: 'Existing_Cap_MW' of Resource 'oil' is 'many'",
        "Thermal.csv:3: 'Zone' is '3'",
        "Thermal.csv:4: 'Model' is '7'",
        "Thermal.csv:4: 'Resource' is gas, as for another",
        "Generators_variability.csv:1: the table has 1 rows of hours",
    ):
        assert expected in errors
