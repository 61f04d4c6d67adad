import json

import numpy as np
import pytest

from gtepdsl.data.binding.periods import evenly_spaced
from gtepdsl.data.case import load_case, load_specs, parse_overrides
from gtepdsl.errors import InputError
from tests.data.small_case import SETTINGS, edited, errors, hourly, notices, value, write

TAX = """\
family: tax
title: Tax
doc: A tax on capacity.
parameters:
  tax_rate: {over: [zone], unit: USD/MW, default: 0}
costs:
  tax: sum(tax_rate[zone[g]] * capacity[g] for g in resource)
"""


def with_tax(folder, spec=TAX, **tables):
    write(
        folder, SETTINGS + "specs: [tax.yaml]\n", zones="zone,tax_rate\nNO,5\nGenève,\n", **tables
    )
    (folder / "tax.yaml").write_text(spec)
    return folder


def test_a_scenario_overrides_the_case_key_by_key_and_set_overrides_both(tmp_path):
    assert not load_specs(write(tmp_path)).families["rps"].on
    green = load_case(tmp_path, "green")
    assert (value(green, "rps_share"), value(green, "rps_penalty")) == (0.9, 1000)
    overrides = parse_overrides(["parameters.rps_share = 25%", "families.ramping=no", "title=a=b"])
    case = load_case(tmp_path, "green", overrides)
    assert (value(case, "rps_share"), case.title) == (0.25, "a=b")
    assert not case.formulation.families["ramping"].on


@pytest.mark.parametrize(
    ("assignment", "said"),
    [
        ("rps=true", "Did you mean 'families.rps'?"),
        ("parameter.rps_share=1", "Did you mean 'parameters.rps_share'?"),
        ("families.rsp=true", "Did you mean 'rps'?"),
        ("families.rps=maybe", "must be true or false"),
        ("parameters.rps_shar=1", "Did you mean 'rps_share'?"),
        ("parameters.rps_share=2", "must be at most 1"),
        ("formulation=papr", "Did you mean 'paper'?"),
        ("specs=[absent.yaml]", "there is no file 'absent.yaml'"),
    ],
)
def test_a_bad_override_is_named(tmp_path, assignment, said):
    message = errors(write(tmp_path), scenario="green", overrides=parse_overrides([assignment]))
    assert message.startswith(f"--set {assignment.split('=')[0]}: ")
    assert said in message


def test_an_override_needs_a_value():
    with pytest.raises(InputError, match="write KEY=VALUE"):
        parse_overrides(["families.rps"])


def test_an_override_that_has_no_effect_gives_a_notice(tmp_path):
    case = load_case(write(tmp_path), overrides={"parameters.rps_share": 0.1})
    assert "no effect while the family 'rps' is off" in notices(case)


def test_an_unknown_scenario_suggests_a_known_one(tmp_path):
    assert "Did you mean 'green'?" in errors(write(tmp_path), scenario="gren")


@pytest.mark.parametrize("word", ["true", "TRUE", "yes", "On", "1", '"true"', "\xa0true"])
def test_a_switch_may_be_written_in_the_usual_ways(tmp_path, word):
    assert load_specs(write(tmp_path, f"families: {{rps: {word}}}")).families["rps"].on


@pytest.mark.parametrize("settings", ["", "# nothing\n", "families:\nscenarios:\n  ref:\nspecs:\n"])
def test_keys_may_be_absent_or_empty(tmp_path, settings):
    case = load_case(write(tmp_path, settings) / "case.yaml")
    assert (case.title, case.formulation.name) == (tmp_path.name, "paper")


def test_a_later_format_asks_for_an_upgrade_and_nothing_else(tmp_path):
    message = errors(write(tmp_path, "stages: 3\nformat: 2\n"))
    assert "case.yaml:2:9: this case has format 2" in message
    assert "stages" not in message


def test_what_is_no_case_says_how_to_get_one(tmp_path):
    assert "has no case.yaml" in errors(tmp_path)
    assert "does not exist" in errors(tmp_path / "absent")


def test_a_users_parameter_is_just_a_column(tmp_path):
    case = load_case(with_tax(tmp_path))
    assert value(case, "tax_rate") == [5, 0]


@pytest.mark.parametrize(
    "text", ["period,NO\nsummer,2\nwinter,1\n", "zone,winter,summer\nNO,1,2\n"]
)
def test_either_set_may_run_down_a_wide_table(tmp_path, text):
    spec = "family: tax\nparameters: {levy: {over: [zone, period], unit: USD, default: 0}}\n"
    assert value(load_case(with_tax(tmp_path, spec, levy=text)), "levy") == [[1, 2], [0, 0]]


def test_overrides_from_numpy_can_be_recorded_and_replayed(tmp_path):
    case = load_case(write(tmp_path), "green", {"parameters.rps_penalty": np.int64(7)})
    again = load_case(tmp_path, "green", json.loads(json.dumps(case.overrides)))
    assert value(again, "rps_penalty") == 7


def test_a_spec_that_is_not_listed_gives_a_notice(tmp_path):
    (write(tmp_path) / "tax.yaml").write_text(TAX)
    assert "tax.yaml: this family is not used" in notices(load_case(tmp_path))


def test_faults_in_a_spec_and_in_the_data_come_at_once(tmp_path):
    spec = TAX.replace("* capacity", "* capcity")
    message = errors(with_tax(tmp_path, spec, **edited("availability", "0.85", "85")))
    assert "tax.yaml:7" in message
    assert "availability.csv:3" in message
    assert "zones.csv" not in message


def test_the_hash_follows_whatever_changes_the_model(tmp_path):
    def digest(folder, **options):
        return load_case(folder, **options).input_hash

    plain = digest(write(tmp_path / "plain"))
    assert digest(write(tmp_path / "moved", "# A note.\n" + SETTINGS)) == plain
    others = {
        digest(tmp_path / "plain", periods=1),
        digest(tmp_path / "plain", scenario="green"),
        digest(tmp_path / "plain", overrides={"parameters.integer_investment": True}),
        digest(write(tmp_path / "demand", **edited("demand", "1300", "1301"))),
        digest(with_tax(tmp_path / "tax")),
        digest(with_tax(tmp_path / "doubled", TAX.replace("sum(", "sum(2 * "))),
    }
    assert len(others - {plain}) == 6


@pytest.mark.parametrize(
    ("total", "count", "kept"),
    [(52, 1, [26]), (52, 2, [13, 39]), (52, 4, [6, 19, 32, 45]), (3, 3, [0, 1, 2])],
)
def test_periods_are_kept_evenly_spaced(total, count, kept):
    assert evenly_spaced(total, count) == kept


def test_kept_periods_bring_their_hours_and_the_whole_weight(tmp_path):
    periods = "period,hours,weight\na,1,10\nb,1,20\nc,1,30\nd,1,40\n"
    case = load_case(write(tmp_path, periods=periods, **hourly([1, 2, 3, 4])), periods=2)
    assert case.dataset.members["period"] == ("b", "d")
    assert value(case, "weight") == pytest.approx([100 / 3, 200 / 3])
    assert value(case, "demand", "NO") == [20, 40]
    assert value(case, "period_of") == value(case, "last_hour") == [0, 1]
    assert "from 1 to the case's 4" in errors(tmp_path, periods=5)


@pytest.mark.parametrize(
    ("name", "zones", "resources", "weeks"),
    [
        ("new-england-3z", 3, 10, 52),
        ("ercot-3z", 3, 55, 52),
        ("wecc-6z", 6, 202, 16),
        ("midcontinent-18z", 18, 246, 11),
    ],
)
def test_the_real_cases_load(shared, name, zones, resources, weeks):
    dataset = load_case(shared / "cases" / name, "co2").dataset
    assert dataset.steps == (168,) * weeks
    assert dataset.values["demand"].shape == (zones, 168 * weeks)
    assert dataset.values["availability"].shape == (resources, 168 * weeks)
