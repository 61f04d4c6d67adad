import pytest

import gtepdsl
from gtepdsl.importers.genx.convert import import_case
from tests.importers.genx.folders import (
    FUELS,
    NETWORK,
    SETTINGS,
    THERMAL,
    VRE,
    network,
    new_case,
    old_case,
    resource,
    series,
    thermal,
)

STAGING = "settings/multi_stage_settings.yml"
LIVES = "resources/Resource_multistage_data.csv"
WIND = resource("wind", 0, New_Build=1, Can_Retire=1, Inv_Cost_per_MWyr=30)


def staged(*stages, lengths=(2, 3), myopic=0, settings=""):
    """One case of these, undiscounted. By default, all lasts and is paid for over 30 years."""
    staging = f"NumStages: {len(stages)}\nStageLengths: {list(lengths)}\nWACC: 0\nMyopic: {myopic}"
    files = {SETTINGS: f"MultiStage: 1\n{settings}", STAGING: staging}
    for number, stage in enumerate(stages, start=1):
        if THERMAL in stage:
            stage = {LIVES: "Resource,Lifetime,Capital_Recovery_Period\ngas,30,30"} | stage
        own = {name: file for name, file in stage.items() if "settings" not in name}
        files |= {f"inputs/inputs_p{number}/{name}": file for name, file in own.items()}
    return files


def cost(case, scenario=None):
    result = gtepdsl.load(case.folder, scenario=scenario).solve(strategy="monolithic", gap=1e-9)
    assert result.status == "optimal"
    return pytest.approx(result.objective)


def windy(demand, **wind):
    return new_case([demand]) | {VRE: [WIND | wind]}


def test_foresight_pays_every_instalment_and_myopia_only_the_stages_own(imported):
    case = imported(staged(windy(4), windy(10)))
    assert cost(case) == 4 * 30 * 5 + 6 * 30 * 3
    assert cost(case, "myopic") == 4 * 30 * 2 + 6 * 30 * 3


def test_a_myopic_case_is_solved_so_unasked(imported):
    # With foresight the cheap wind of the first stage would be built for the second.
    stages = windy(0, Inv_Cost_per_MWyr=1), windy(10)
    case = imported(staged(*stages, myopic=1))
    assert cost(case) == 10 * 30 * 3
    assert cost(case, "foresight") == 10 * 5


def test_what_a_later_stage_leaves_blank_does_not_keep_the_first_stages_value(imported):
    first = new_case([10], profiles=dict(wind=[0.5])) | {VRE: [WIND | dict(Max_Cap_MW=4)]}
    later = windy(10, Max_Cap_MW=-1)
    assert cost(imported(staged(first, later))) == (4 * 30 * 5 + 800 * 2) + 6 * 30 * 3


def test_stages_may_differ_in_their_hours_and_fuels(imported):
    later = new_case([1, 2]) | {FUELS: series(0, oil=[0, 5, 7])}
    later[THERMAL] = [thermal("gas", 10, Fuel="oil", Heat_Rate_MMBTU_per_MWh=1)]
    assert cost(imported(staged(new_case([10]), later))) == 2 * 1000 + 3 * 19


def test_resources_match_by_position(imported, refused):
    case = imported(staged(windy(4), windy(10, Resource="turbines")))
    assert "we take turbines for wind" in case.notices
    assert cost(case) == 4 * 30 * 5 + 6 * 30 * 3
    assert "inputs_p2/resources: this stage does not list" in refused(
        staged(windy(4), new_case([1]))
    )


def test_the_old_layout_has_its_lives_among_the_resources(imported):
    # What the first stage builds is paid over 2 years, and must be built again in the second.
    wind = WIND | dict(VRE=1, Lifetime=3, Capital_Recovery_Period=2, Max_Cap_MW=-1)
    stage = old_case([10], [wind], profiles=dict(wind=[1]))
    assert cost(imported(staged(stage, stage))) == 2 * 10 * 30 * 2


def test_a_line_grows_in_a_stage_only_towards_a_possible_flow_above_its_own(imported):
    def stage(possible):
        line = dict(Line_Max_Reinforcement_MW=4, Line_Reinforcement_Cost_per_MWyr=7, WACC=0)
        line |= dict(Capital_Recovery_Period=1, Line_Max_Flow_Possible_MW=possible)
        return new_case([0], [20]) | {NETWORK: network(**line), THERMAL: [thermal("gas", 99)]}

    stages = staged(
        stage(13), stage(10), stage(99), lengths=(1, 1, 1), settings="NetworkExpansion: 1"
    )
    assert cost(imported(stages)) == 7 * 7 + (7 + 7 + 3) * 1000


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ({STAGING: "NumStages: 3"}, "there is no inputs/inputs_p3/"),
        ({STAGING: "NumStages: 2\nStageLengths: [5]"}, "settings.yml:2: StageLengths must list"),
        ({STAGING: "NumStages: two"}, "NumStages must be a whole number"),
        ({f"inputs/inputs_p2/{LIVES}": None}, "there is no Resource_multistage_data.csv"),
        (
            {f"inputs/inputs_p2/{LIVES}": "Resource,Lifetime,Capital_Recovery_Period\nwind,9,0"},
            "data.csv:2: 'Capital_Recovery_Period' is 0",
        ),
    ],
)
def test_stages_that_genx_could_not_run_are_refused(refused, files, error):
    assert error in refused(staged(windy(4), windy(10)) | files)


def test_genxs_test_costs_what_a_separate_model_of_its_rules_does(shared, tmp_path):
    import_case(shared / "genx" / "multi-stage-test", tmp_path / "case")
    exact = dict(strategy="monolithic", gap=1e-9)
    whole = gtepdsl.load(tmp_path / "case").solve(**exact)
    assert whole.objective == pytest.approx(79_878_850_574, rel=1e-6)
    parts = [year.worth * year.cost for year in whole.years]
    assert parts == pytest.approx([36_260_325_786, 15_763_318_474, 27_855_206_315], rel=1e-6)
    myopic = gtepdsl.load(tmp_path / "case", scenario="myopic").solve(**exact)
    own = [year.cost for year in myopic.years]
    assert own == pytest.approx([3_819_686_179, 2_960_523_862, 7_719_605_142], rel=1e-6)
