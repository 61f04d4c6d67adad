import pytest

from tests.importers.genx.folders import NETWORK, THERMAL, network, new_case, thermal

REINFORCED = dict(Line_Max_Reinforcement_MW=3, Line_Reinforcement_Cost_per_MWyr=7)


def exporting(need, line, **settings):
    """Plenty of power at 1 $/MWh in the north, and demand in the south."""
    files = {NETWORK: network(**line), THERMAL: [thermal("gas", 99, 1)]}
    return new_case([0], [need], **settings) | files


def test_zones_and_lines_keep_the_names_that_the_user_gave(imported):
    case = imported(exporting(1, {}))
    assert case.column("zones", "zone") == ["north", "south"]
    assert case.column("lines", "line") == ["north_to_south"]


def test_a_matrix_gives_the_same_line_as_a_list(imported, refused):
    matrix = dict(Start_Zone=None, End_Zone=None, z1=-1, z2=1)
    assert imported(exporting(1, matrix)).column("lines", "from_zone") == ["south"]
    assert "a line needs 1 under" in refused(exporting(1, matrix | dict(z1=1)))


@pytest.mark.parametrize(("expansion", "cost"), [(0, 10 + 5000), (1, 13 + 21 + 2000)])
def test_lines_are_reinforced_only_with_network_expansion(imported, expansion, cost):
    assert imported(exporting(15, REINFORCED, NetworkExpansion=expansion)).cost == cost


@pytest.mark.parametrize(("segments", "cost"), [(0, 9), (1, 11)])
def test_losses_follow_the_number_of_segments(imported, segments, cost):
    files = exporting(9, dict(Line_Loss_Percentage=0.2), Trans_Loss_Segments=segments)
    assert imported(files).cost == cost


def test_dc_flow_limits_the_angle_and_forbids_reinforcement(imported):
    # 10 kV squared over 5 ohms is 20 MW/rad, so 0.25 rad carries 5 MW.
    ac = dict(Line_Voltage_kV=10, Line_Reactance_Ohms=5, Angle_Limit_Rad=0.25)
    case = imported(exporting(6, ac | REINFORCED, DC_OPF=1, NetworkExpansion=1))
    assert case.cost == 1005
    assert "reinforces no line" in case.notices


def test_a_backward_limit_is_ignored_as_in_genx_with_a_notice(imported):
    assert "GenX ignores it" in imported(exporting(1, dict(Line_Min_Flow_MW=-4))).notices


def test_several_zones_of_demand_need_a_network(refused):
    assert "no Network.csv joins them" in refused(exporting(1, {}) | {NETWORK: None})
