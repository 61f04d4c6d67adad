import json

import jsonschema
import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.language.reading.catalog import shipped_families


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def states(result):
    return {line.split()[1]: line.split()[0] for line in result.stdout.split("\n\n")[0].split("\n")}


def test_families_lists_all_that_can_be_switched():
    found = states(run("families"))
    assert found.keys() == shipped_families().keys() - {"time"}
    assert (found["storage"], found["rps"]) == ("on", "off")


def test_families_follows_a_case_without_reading_its_tables(tmp_path):
    (tmp_path / "case.yaml").write_text("format: 1\nspecs: [a.yaml]\nfamilies: {hydro: false}\n")
    (tmp_path / "a.yaml").write_text("family: mine\n")
    found = states(run("families", tmp_path, "--set", "families.rps=true"))
    assert (found["mine"], found["hydro"], found["rps"]) == ("on", "off", "on")


def test_a_switch_with_no_case_is_bad_input():
    assert run("families", "--set", "families.rps=true").exit_code == 2


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(run("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def test_the_schema_accepts_every_shipped_family(validator):
    for name, family in shipped_families().items():
        assert validator.is_valid(family.document.data), name


@pytest.mark.parametrize(
    "rest",
    [
        {"parameter": {}},
        {"constraints": {"c": {"hold": "x"}}},
        {"parameters": {"p": {"type": "x"}}},
    ],
)
def test_the_schema_refuses_what_the_reader_does(validator, rest):
    assert not validator.is_valid({"family": "mine", **rest})


def test_there_is_a_schema_for_cases_too():
    assert "scenarios" in json.loads(run("schema", "case").stdout)["properties"]
