import pytest

from tests.importers.genx.folders import SETTINGS, THERMAL, new_case, old_case, resource, thermal

PLAIN = new_case([10], UCommit=2)
FREE = resource("free", 10)
MIXED = dict(STOR_DC_CHARGE=2, STOR_AC_DISCHARGE=2)

# Left out, each of these leaves a case in which 10 MWh cost 100 $ each.
FEATURES = {
    "quadratic line losses": new_case([0], [10], Trans_Loss_Segments=3),
    "charge and discharge in unlike ways": PLAIN | {"resources/Vre_stor.csv": [FREE | MIXED]},
    "Allam_Cycle_LOX.csv": PLAIN | {"resources/Allam_Cycle_LOX.csv": [FREE]},
    "retrofits in layout 0.3 (old)": old_case(
        [10], [resource("gas", 10, 100, THERM=2), resource("old", 10, THERM=2, RETRO=1)]
    ),
    "maintenance (gas)": PLAIN | {THERMAL: [thermal("gas", 10, 100, Model=1, MAINT=1)]},
    "fusion": PLAIN | {THERMAL: [thermal("gas", 10, 100, Fusion=1)]},
}


@pytest.mark.parametrize("feature", FEATURES)
def test_what_is_not_modelled_is_refused_by_name_or_left_out_on_request(imported, refused, feature):
    errors = refused(FEATURES[feature])
    assert feature in errors
    assert "--leave-out" in errors

    case = imported(FEATURES[feature], leave_out=True)
    assert feature in case.notices
    assert feature in (case.folder / "import_notes.md").read_text()
    assert case.cost == 1000


def test_what_is_switched_off_or_has_no_effect_passes_without_a_word(imported):
    files = new_case([1], MultiStage=0, CO2Tax=0, Solver="Gurobi", ParameterScale=1)
    assert imported(files | {"resources/Electrolyzer.csv": "Resource,Zone\n"}).notices == ""


@pytest.mark.parametrize(
    ("settings", "error"),
    [
        ("CO2Cap: 5", "genx_settings.yml:1:9: CO2Cap must be 0 or 1 or 2 or 3"),
        ("MinCapReq: maybe", "MinCapReq must be 0 or 1"),
        ("UCommit: 2\nUCommit: 0", "given twice"),
        ("- UCommit", "there are no settings here"),
        ("", "there are no settings here"),
        (None, "there is no settings/genx_settings.yml"),
    ],
)
def test_settings_that_make_no_sense_are_refused(refused, settings, error):
    assert error in refused(PLAIN | {SETTINGS: settings})
