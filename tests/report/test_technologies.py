import pytest

from gtepdsl.report.technologies import Role, group_of, merge_smallest, palette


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


@pytest.mark.parametrize(
    ("label", "role", "group"),
    [
        ("peak_shifting", Role.FLEXIBLE, "Flexible demand"),
        ("flexible unit", Role.PLANT, "flexible unit"),
        ("Waste Coal", Role.PLANT, "Coal"),
        ("Municipal Solid Waste", Role.BURNER, "Biomass"),
        ("wood steam turbine", Role.BURNER, "Biomass"),
        ("Wood River gas", Role.BURNER, "Gas"),
        ("Wind River coal", Role.BURNER, "Coal"),
        ("Wind River", Role.HYDRO, "Hydro"),
        ("steam turbine", Role.BIOMASS, "Biomass"),
        ("solar with battery", Role.PLANT, "Solar"),
        ("solar with battery", Role.STORE, "Battery"),
        ("Battery", Role.PLANT, "Battery plant"),
        ("peak store", Role.STORE, "Storage"),
        ("upper reservoir", Role.STORE, "Pumped hydro"),
        ("H2 cavern", Role.STORE, "Hydrogen storage"),
        ("flywheel_2", Role.STORE, "flywheel"),
    ],
)
def test_what_the_data_says_outranks_the_words(label, role, group):
    assert group_of("", label, role) == group
