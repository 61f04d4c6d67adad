import pytest

from tests.importers.genx.folders import (
    ASSIGNMENTS,
    NETWORK,
    STORAGE,
    THERMAL,
    VRE,
    network,
    new_case,
    old_case,
    resource,
    store,
    thermal,
)

# 40 $ and 0.5 t for each MWh.
BURNER = thermal("gas", 10, Fuel="NG", Heat_Rate_MMBTU_per_MWh=10)
WIND = resource("wind", 10, 50)
CAP = dict(Network_zones="z1", CO_2_Cap_Zone_1=1, CO_2_Max_tons_MWh_1=0.1, CO_2_Max_Mtons_1=2e-6)
HALF = [dict(Network_zones="z1", ESR_1=0.5)]


def gas_and_wind(**settings):
    return new_case([10], **settings) | {THERMAL: [BURNER], VRE: [WIND]}


@pytest.mark.parametrize(("kind", "gas"), [(0, 10), (1, 4), (2, 2), (3, 2)])
def test_the_setting_chooses_the_kind_of_co2_cap(imported, kind, gas):
    case = imported(gas_and_wind(CO2Cap=kind) | {"policies/CO2_cap.csv": [CAP]})
    assert case.cost == 500 - 10 * gas
    assert (case.folder / "co2_generation_rate.csv").exists() == (kind == 3)


def test_a_slack_file_prices_the_cap(imported):
    files = {"policies/CO2_cap.csv": [CAP], "policies/CO2_cap_slack.csv": [dict(PriceCap=4)]}
    assert imported(gas_and_wind(CO2Cap=1) | files).cost == 400 + 3 * 4


def test_a_policy_that_is_on_needs_its_file(refused):
    assert "there is no CO2_cap.csv" in refused(gas_and_wind(CO2Cap=1))


def test_zones_out_of_order_in_a_policy_go_by_position_with_a_notice(imported):
    rows = [CAP | dict(Network_zones="z2"), CAP | dict(Network_zones="z1", CO_2_Cap_Zone_1=0)]
    case = imported(new_case([1], [1], CO2Cap=1) | {"policies/CO2_cap.csv": rows})
    assert case.column("co2_limit_covers", "CO2_1") == ["1", "0"]
    assert "out of order" in case.notices


@pytest.mark.parametrize(
    "credit",
    [
        {f"{ASSIGNMENTS}/Resource_energy_share_requirement.csv": "Resource,ESR_1\nwind,1"},
        {f"{ASSIGNMENTS}/Resource_energy_share_requirement.csv": "Resource\tesr\nwind\t1"},
        {f"{ASSIGNMENTS}/Resource_capacity_reserve_margin.csv": "Resource,ESR_1\nwind,1"},
        {VRE: [WIND | dict(ESR_1=1)]},
    ],
)
def test_a_credit_counts_wherever_genx_would_find_it(imported, credit):
    files = gas_and_wind(EnergyShareRequirement=1) | {"policies/Energy_share_requirement.csv": HALF}
    assert imported(files | credit).cost == 450


def test_a_misspelt_assignment_is_refused(refused):
    files = {
        "policies/Energy_share_requirement.csv": HALF,
        f"{ASSIGNMENTS}/Resource_energy_share_requirement.csv": "Resource,ERS_1\nwnd,1",
    }
    errors = refused(gas_and_wind(EnergyShareRequirement=1) | files)
    assert "'ERS_1' names no policy" in errors
    assert "Did you mean 'wind'?" in errors


@pytest.mark.parametrize(
    ("settings", "storage", "lines"),
    [({}, "0", "0"), (dict(IncludeLossesInESR=1), "1", "1"), (dict(OperationWrapping=1), "1", "0")],
)
def test_which_losses_count_towards_a_share_depends_on_the_version(
    imported, settings, storage, lines
):
    rows = [resource("wind", 1, VRE=1, ESR_1=1)]
    files = old_case([1], rows, EnergyShareRequirement=1, **settings)
    case = imported(files | {"Energy_share_requirement.csv": HALF})
    assert case.column("energy_shares", "share_counts_storage_losses") == [storage]
    assert case.column("energy_shares", "share_counts_line_losses") == [lines]


def test_minimum_and_maximum_capacities_become_groups(imported):
    # 12 MW of sun must be built at 3 $. Wind would be free, but stops at 4 MW; gas makes the rest.
    candidate = dict(VRE=1, New_Build=1, Max_Cap_MW=-1)
    rows = [
        resource("gas", 10, 100, THERM=2),
        resource("sun", 0, Inv_Cost_per_MWyr=3, MinCapTag_1=1, **candidate),
        resource("wind", 0, MaxCapTag_1=1, **candidate),
    ]
    files = old_case([10], rows, profiles=dict(sun=[0]), MinCapReq=1, MaxCapReq=1) | {
        "Minimum_capacity_requirement.csv": [dict(ConstraintDescription="solar", Min_MW=12)],
        "Maximum_capacity_requirement.csv": [dict(Max_MW=4, PriceCap=500)],
    }
    case = imported(files)
    assert case.cost == 36 + 600
    assert case.column("capacity_groups", "capacity_group") == ["min_solar", "max_1"]


def test_a_requirement_with_no_rows_gets_a_notice(imported):
    files = new_case([1], MinCapReq=1) | {
        "policies/Minimum_capacity_requirement.csv": "Min_MW,Name"
    }
    assert "has no rows" in imported(files).notices


def margin(*zones):
    rows = [dict(Network_zones=f"z{n}", CapRes_1=share) for n, share in enumerate(zones, start=1)]
    return {
        "policies/Capacity_reserve_margin.csv": rows,
        "policies/Capacity_reserve_margin_slack.csv": [dict(PriceCap=20)],
    }


@pytest.mark.parametrize(("virtual", "cost"), [(1, 5 + 5), (0, 5 * 20)])
def test_stores_stand_by_for_the_margin_unless_that_is_switched_off(imported, virtual, cost):
    # Gas counts in full though it is only half available. The margin lacks 5 MW in the first hour.
    files = new_case(
        [10, 0],
        profiles=dict(gas=[0.5, 0.5]),
        CapacityReserveMargin=1,
        StorageVirtualDischarge=virtual,
    ) | {
        THERMAL: [thermal("gas", 20, Derating_Factor_1=0.5)],
        STORAGE: [store("cell", 10, 10, Derating_Factor_1=1, Var_OM_Cost_per_MWh=99)],
    }
    assert imported(files | margin(0.5)).cost == cost


def importing(excluded):
    line = network(DerateCapRes_1=0.9, CapRes_Excl_1=excluded)
    return new_case([0], [10], CapacityReserveMargin=1) | margin(0, 0.1) | {NETWORK: line}


def test_imports_count_towards_the_margin(imported):
    assert imported(importing(-1)).cost == 1000 + (11 - 9) * 20


def test_a_line_that_is_said_to_leave_a_region_which_it_enters_counts_against_it(imported):
    case = imported(importing(1))
    assert case.cost == 1000 + (11 + 9) * 20
    assert "exports count towards the margin" in case.notices


def test_a_line_inside_a_region_cannot_count_for_it(refused):
    assert "neither enters nor leaves" in refused(importing(1) | margin(0.1, 0.1))


def holding_reserves(commitment):
    needs = dict(Reg_Req_Percent_Demand=0.2, Reg_Req_Percent_VRE=0.5, Static_Contingency_MW=1)
    needs |= dict(Rsv_Req_Percent_Demand=0.4, Rsv_Req_Percent_VRE=0)
    needs |= dict(Unmet_Rsv_Penalty_Dollar_per_MW=500, Dynamic_Contingency=1)
    gas = thermal("gas", 10, Reg_Max=1, Rsv_Max=1, Reg_Cost=3, Rsv_Cost=7)
    files = new_case([5], weights=[9], OperationalReserves=1, UCommit=commitment)
    return files | {THERMAL: [gas], "system/Operational_reserves.csv": [needs]}


@pytest.mark.parametrize(("commitment", "spinning"), [(0, 2), (2, 3)])
def test_reserves_are_priced_and_required_as_genx_really_does(imported, commitment, spinning):
    case = imported(holding_reserves(commitment))
    assert case.cost == 1 * 7 + spinning * 3
    assert "pay Rsv_Cost for regulation" in case.notices
    assert "applies Reg_Req_Percent_VRE to no resource" in case.notices


def test_a_contingency_that_follows_the_largest_unit_is_refused(refused):
    assert "Dynamic_Contingency" in refused(holding_reserves(1))


def test_a_must_run_plant_holds_no_reserves_with_a_notice(imported):
    river = resource("river", 0, Reg_Max=1, Rsv_Max=1)
    case = imported(holding_reserves(0) | {"resources/Must_run.csv": [river]})
    assert case.cost == 1 * 7 + 2 * 3
    assert "hold none here" in case.notices
