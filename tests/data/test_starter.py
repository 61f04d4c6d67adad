import json
import runpy

import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.data.case import load_case, load_specs
from gtepdsl.data.example import example_folder
from gtepdsl.data.save import csv_text
from tests.data.small_case import write


def init(*arguments):
    return CliRunner().invoke(app, ["init", *map(str, arguments)])


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.mark.parametrize("scenario", ["ref", "rps", "co2", "pathway"])
def test_the_example_loads_with_no_notice_and_says_that_it_is_synthetic(scenario):
    case = load_case(example_folder(), scenario)
    assert not case.notices
    assert "synthetic" in case.title


def test_the_example_is_what_its_script_makes():
    tables = runpy.run_path(str(example_folder().parent / "make_three_zones.py"))["tables"]()
    for name, columns in tables.items():
        assert (example_folder() / f"{name}.csv").read_text() == csv_text(columns)


def test_init_writes_the_example_with_schemas_that_editors_find(tmp_path):
    folder = tmp_path / "new" / "case"
    assert init(folder, "--family", "storage").exit_code == 0
    assert not load_case(folder, "pathway").notices
    for name, key in (("case.yaml", "scenarios"), ("storage.yaml", "constraints")):
        first_line = (folder / name).read_text().split("\n")[0]
        schema = folder / first_line.removeprefix("# yaml-language-server: $schema=")
        assert key in json.loads(schema.read_text())["properties"]


@pytest.mark.parametrize(
    ("file", "options", "said"),
    [
        ("demand.csv", [], "holds other files"),
        ("demand.csv", ["--family", "rps"], "holds other files"),
        ("case.yaml", [], "is a case already"),
        ("case.yaml", ["--family", "storge"], "Did you mean 'storage'?"),
        ("case.yaml", ["--family", "time"], "built in"),
        ("case.yaml", ["--family", "rps"], "cannot add `rps.yaml` here"),
    ],
)
def test_a_refused_init_changes_nothing(tmp_path, file, options, said):
    (tmp_path / file).write_text("{title: mine}")
    result = init(tmp_path, *options)
    assert result.exit_code == 2
    assert said in result.output
    assert contents(tmp_path) == {tmp_path / file: b"{title: mine}"}


def test_an_edited_copy_stands_in_for_the_shipped_family_and_is_never_overwritten(tmp_path):
    init(write(tmp_path), "--family", "rps")
    copy = tmp_path / "rps.yaml"
    copy.write_text(copy.read_text().replace("label: A15", "label: mine"))
    before = contents(tmp_path)
    assert init(tmp_path, "--family", "rps").exit_code == 2
    assert contents(tmp_path) == before
    assert load_specs(tmp_path, "green").constraints["rps"].label == "mine"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("title: a  # b", "title: a  # b\n\nspecs: [rps.yaml]\n\nfamilies: {rps: false}\n"),
        ("specs: []  # a\nfamilies: {rps: on}", "specs: [rps.yaml]  # a\nfamilies: {rps: on}"),
        ("specs:  # a\nfamilies: ~\n", "specs: [rps.yaml]  # a\nfamilies: {rps: false}\n"),
        (
            "specs: a.yaml\r\nfamilies: {hydro: no}\r\n",
            "specs: [rps.yaml, a.yaml]\r\nfamilies: {rps: false, hydro: no}\r\n",
        ),
        (
            "specs:  # [a]\n- a.yaml  # b\nfamilies:\n    # c\n    hydro: no\n",
            "specs:  # [a]\n- rps.yaml\n- a.yaml  # b\nfamilies:\n    # c\n    rps: false\n"
            "    hydro: no\n",
        ),
    ],
)
def test_listing_a_copy_keeps_the_comments_the_layout_and_what_is_on(tmp_path, before, after):
    (tmp_path / "case.yaml").write_bytes(before.encode())
    assert init(tmp_path, "--family", "rps").exit_code == 0
    assert (tmp_path / "case.yaml").read_bytes().decode() == after
