import pytest

from gtepdsl.report.technologies import group_of, palette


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
        ("", "unit 7", "Other"),
    ],
)
def test_labels_fall_into_their_usual_groups(technology, resource, group):
    assert group_of(technology, resource) == group


def test_groups_are_stacked_from_base_load_up_with_unknown_ones_last():
    assert list(palette(["tidal", "Solar", "Nuclear"])) == ["Nuclear", "Solar", "tidal"]
