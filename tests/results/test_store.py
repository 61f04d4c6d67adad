import csv
import json
import resource
import shutil

import pandas as pd
import pytest

from gtepdsl.errors import InputError
from gtepdsl.results.result import read_result
from gtepdsl.results.store import check_output
from gtepdsl.results.verify import verify
from tests.results.cases import RESOURCES, edit, result_of, small_case


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_summary_has_the_fixed_keys_and_records_the_run(written):
    summary = json.loads((written / "summary.json").read_text(), parse_constant=pytest.fail)
    fixed = (
        "format status objective lower_bound gap strategy iterations seconds costs shadow_prices"
    )
    assert list(summary)[:10] == fixed.split()
    assert (summary["format"], summary["status"], summary["seconds"]) == (1, "optimal", 1.5)
    assert summary["figures"]["emissions"] == 2200
    assert len(summary["input_hash"]) == 64
    assert {"gtepdsl", "highspy", "python"} <= summary["versions"].keys()


def test_results_read_back_as_they_were_written(result, written):
    read = read_result(written)
    assert (read.objective, read.costs, read.contents) == (
        result.objective,
        result.costs,
        result.contents,
    )
    for name, table in result.tables.items():
        pd.testing.assert_frame_equal(read.tables[name], table, check_index_type=False, obj=name)


def test_results_that_were_read_can_be_written_elsewhere(written, tmp_path):
    read = read_result(written)
    shutil.rmtree(written)
    read.write(tmp_path / "copy")
    assert not verify(read_result(tmp_path / "copy")).failures


@pytest.mark.parametrize(
    "name", ["=1+1", "+x", "-x", "@x", "'=x", 'a,"b"', "NA", "01", "hour", "value", "Zürich 東"]
)
def test_a_name_stays_text_in_a_spreadsheet_and_reads_back_whole(tmp_path, name):
    typed = "'" + name if name.startswith("'") else name
    cell = '"' + typed.replace('"', '""') + '"'
    resources = RESOURCES.replace("old,north,coal", f"{cell},north,{cell}")
    result_of(small_case(tmp_path, resources=resources)).write(tmp_path / "out")
    for file in (tmp_path / "out").rglob("*.csv"):
        cells = [cell for row in csv.reader(file.read_text("utf-8").splitlines()) for cell in row]
        assert not [c for c in cells if c[:1] in tuple("=+@-") and not c[1:2].isdigit()], file
        assert "=1+1" not in cells
    read = read_result(tmp_path / "out")
    assert read.tables["capacity"].loc[name, ["technology", "capacity"]].tolist() == [name, 60]
    assert not verify(read).failures


def test_earlier_results_and_their_report_are_replaced(result, written):
    (written / "report.html").write_text("of the earlier run")
    (written / "costs" / ".DS_Store").touch()
    result.write(written)
    assert not (written / "report.html").exists()
    assert [path.name for path in written.parent.iterdir()] == ["out"]


@pytest.mark.parametrize("stray", ["notes.txt", "mine.csv", "costs/mine.csv", "plots/a.png"])
def test_a_folder_that_holds_anything_else_is_refused_and_kept(result, written, stray):
    (written / stray).parent.mkdir(exist_ok=True)
    (written / stray).write_text("mine")
    before = contents(written)
    with pytest.raises(InputError, match="holds other files"):
        result.write(written)
    assert contents(written) == before


@pytest.mark.parametrize("name", ["summary.json", "report.html", "capacity.csv"])
def test_a_file_of_the_users_with_one_of_our_names_is_refused(tmp_path, name):
    (tmp_path / name).write_text('{"format": 1}')
    with pytest.raises(InputError, match=name):
        check_output(tmp_path)


@pytest.mark.parametrize("room", [40, 4000])  # too little for a table, or for the inputs alone
def test_a_disk_with_no_room_leaves_the_earlier_results_whole(result, written, room):
    before, limits = contents(written.parent), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises(InputError, match="Cannot write"):
            result.write(written)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(written.parent) == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "the format is 2"),
        ('"format": 1', '"format" 1', "cannot be read as JSON"),
        ('"optimal"', '"fine"', "status: input should be"),
        ('"output": {', '"../output": {', "not the name of a table"),
    ],
)
def test_a_damaged_summary_is_a_clear_error(written, old, new, message):
    edit(written / "summary.json", old, new)
    with pytest.raises(InputError, match=message):
        read_result(written)


def test_a_folder_without_results_is_a_clear_error(tmp_path):
    with pytest.raises(InputError, match=r"has no summary\.json"):
        read_result(tmp_path)
