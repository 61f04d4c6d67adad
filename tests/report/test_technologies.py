import pytest

from gtepdsl.report.technologies import group_of, merge_smallest, palette


@pytest.mark.parametrize(
    ("technology", "resource", "group"),
    [
        ("Hydroelectric Pumped Storage", "", "Pumped hydro"),
        ("conventional_hydroelectric_3", "", "Hydro"),
        ("hydrogen turbine", "", "Hydrogen"),
        ("OffShoreWind_Class12", "", "Offshore wind"),
        ("NaturalGas_CCCCSAvgCF", "", "Gas with capture"),
        ("naturalgas_ctavgcf_19", "", "Gas, peaking"),
        ("oil peaker", "", "Oil"),
        ("heat pump", "", "heat pump"),
        ("tidal_z03_1", "solar", "tidal"),
        ("", "Windsor gas", "Gas"),
        ("", "unit 7", "unit"),
    ],
)
def test_labels_fall_into_their_usual_groups(technology, resource, group):
    assert group_of(technology, resource) == group


def test_groups_are_stacked_from_base_load_up_with_unknown_ones_last():
    assert list(palette(["tidal", "Solar", "Nuclear"])) == ["Nuclear", "Solar", "tidal"]


def test_only_the_seven_largest_unusual_groups_stay_apart():
    merged = merge_smallest(["Solar", *"abcdefghi", "a"], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9])
    assert merged == ["Solar", "a", "Other", "Other", *"defghi", "a"]
