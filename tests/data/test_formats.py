"""Tables as people and spreadsheets save them."""

import csv
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtepdsl.data.case import load_case
from gtepdsl.data.tables import formats
from gtepdsl.data.tables.formats import read_table
from gtepdsl.errors import InputError
from tests.data.small_case import SETTINGS, TABLES, assert_same_data, value, write


def requoted(text):
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows(csv.reader(io.StringIO(text)))
    return out.getvalue()


def with_header(text, change):
    header, rest = text.split("\n", 1)
    return ",".join(map(change, header.split(","))) + "\n" + rest


def with_title(text):
    padding = "," * text.split("\n")[0].count(",")
    return f"Planning data 2030{padding}\n{padding}\n{text}"


def european(text):
    return text.replace(",", ";").replace(".", ",")


ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"]
FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": european,
    "declared delimiter": lambda text: "sep=;\n" + european(text),
    "tabs": lambda text: text.replace(",", "\t"),
    "quotes": requoted,
    "spaces": lambda text: text.replace(",", " , ").replace("\n", " \n"),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n") + ",,\n",
    "empty columns": lambda text: text.replace("\n", ",,\n"),
    "title": lambda text: "Planning data\n" + text,
    "padded title": with_title,
    "notes": lambda text: "# source: a survey\n" + text + "# the end\n",
    "upper case": lambda text: with_header(text, str.upper),
    "words": lambda text: with_header(text, lambda name: f" {name.replace('_', ' ').title()}\xa0"),
    "decomposed accents": lambda text: text.replace("è", "e\u0300"),
    "words for flags": lambda text: text.replace(",0,0,1,", ",no,FALSE,Yes,").replace(
        ",1,0,0,", ",TRUE,,0.0,"
    ),
    "thousands": lambda text: re.sub(r"\b(\d+)(\d{3}\.5)", r'"\1,\2"', text),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return load_case(write(tmp_path_factory.mktemp("clean")))


def test_the_clean_case_reads_as_written(clean):
    assert not clean.notices
    assert clean.dataset.steps == (2, 2)
    assert value(clean, "demand") == [[10, 20, 30, 40], [1200.5, 1300, 1400, -5]]
    assert value(clean, "availability", "turbine") == [1] * 4
    assert value(clean, "storage") == [False, False, True, False]
    assert value(clean, "can_retire") == [True] * 4
    assert value(clean, "fuel") == [0, -1, -1, -1]
    assert value(clean, "unit_size") == [100, 1, 1, 1]
    assert value(clean, "extra_unserved_cost", "2", "NO") == [0, 0, 12.5, 0]


@pytest.mark.parametrize("form", FORMS)
def test_every_table_reads_the_same_in_another_form(tmp_path, clean, form):
    write(tmp_path)
    for name, text in TABLES.items():
        (tmp_path / f"{name}.csv").write_bytes(FORMS[form](text).encode())
    assert_same_data(load_case(tmp_path).dataset, clean.dataset)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_every_file_reads_the_same_in_another_encoding(tmp_path, clean, encoding):
    for file in write(tmp_path).iterdir():
        file.write_bytes(file.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    case = load_case(tmp_path)
    assert case.title == "Région test"
    assert case.input_hash == clean.input_hash


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_every_table_reads_the_same_from_a_workbook_or_parquet(tmp_path, clean, suffix):
    (tmp_path / "case.yaml").write_text(SETTINGS, encoding="utf-8")
    for name, text in TABLES.items():
        frame, path = pd.read_csv(io.StringIO(text), index_col=0), tmp_path / f"{name}.{suffix}"
        frame.to_excel(path, startrow=2, startcol=1) if suffix == "xlsx" else frame.to_parquet(path)
    assert_same_data(load_case(tmp_path).dataset, clean.dataset)


def table_of(tmp_path, content, name="demand.csv"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(tmp_path / name, "hour")


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("hour,a\n1,1.234\n", [1.234]),
        ("hour;a\n1;1.234\n2;0.5\n", [1.234, 0.5]),
        ("hour;a\n1;1.234\n2;0,5\n", [1234, 0.5]),
        ("hour;a;b\n1;1,234;0,5\n", [1.234]),
        ('hour,a,b\n1,"1,234",0.5\n', [1234]),
        ("hour;a\n1;1\u202f234,5\n2;\u22125\n3;12,5 %\n", [1234.5, -5, 0.125]),
    ],
)
def test_other_cells_settle_what_a_mark_means(tmp_path, text, numbers):
    assert table_of(tmp_path, text).numbers(1).tolist() == numbers


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("hour;a\n1;1.234\n", r"csv:2: .* ambiguous.* 1\.2340 or 1234"),
        ('hour,a\n1,"1,234"\n', "csv:2: .* ambiguous"),
        ("hour,a\n1,0,5\n", "csv:2: this row has 3 cells.* decimal comma"),
        ("hour,a,b\n1,5\n", "csv:2: this row has 2 cells"),
        ('hour,a,b\n1,"5,6\n2,7,8\n3,9,9\n', "csv:2: a quote opens"),
        ("hour,a\n1,#N/A\n", "csv:2: .*'#N/A', which is not a number"),
        ("hour,a\n1,nan\n", "not a number"),
        ("hour,a\n1,1_0\n", "not a number"),
        ("\n\n", "empty"),
        (b"\xd0\xcf\x11\xe0 rest", "old or password-protected"),
        (b"PK\x03\x04 rest", "cannot read this as an .xlsx"),
        (b"PAR1 rest", "cannot read this as a Parquet"),
    ],
)
def test_an_ambiguous_or_damaged_table_names_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        table_of(tmp_path, content).numbers(1)


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def test_the_sheet_with_the_table_is_found(tmp_path):
    book = workbook(about=[["Read me"]], data=[["hour", "a"], [1, 1.234]])
    assert table_of(tmp_path, book, "demand.xlsx").numbers(1).tolist() == [1.234]


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"low": [["hour", "a"]], "high": [["hour", "a"]]}, "'low' and 'high' could be the table"),
        ({"data": [["hour", "a"], [1, "=2*3"]]}, "xlsx:2: a formula has no saved value"),
    ],
)
def test_an_ambiguous_workbook_names_the_cause(tmp_path, sheets, cause):
    with pytest.raises(InputError, match=cause):
        table_of(tmp_path, workbook(**sheets), "demand.xlsx")


def test_a_stored_number_keeps_its_value_beside_text_with_a_decimal_comma(tmp_path):
    book = workbook(data=[["hour", "a"], [1, 1.125], [2, "0,5"]])
    assert table_of(tmp_path, book, "demand.xlsx").numbers(1).tolist() == [1.125, 0.5]


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_CELLS", "MAX_COLUMNS"])
def test_a_table_past_a_limit_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(formats, limit, 2)
    with pytest.raises(InputError, match="limit"):
        table_of(tmp_path, TABLES["demand"])


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "MAX_BYTES", 10_000)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 20_000)
    with pytest.raises(InputError, match="unpacks to over"):
        table_of(tmp_path, packed.getvalue(), "demand.xlsx")


PIECES = ["hour", "a", "1", "0.5", "sep=", *',;\t|"#%-e. \n\r\0é']


@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.binary(max_size=30))
def test_any_content_gives_a_table_or_a_clear_error(tmp_path_factory, content):
    try:
        table = table_of(tmp_path_factory.getbasetemp(), content)
    except InputError as error:
        assert all(fault.place.file.endswith("demand.csv") for fault in error.faults)
    else:
        assert table.cells.shape == (len(table), len(table.header))
        assert all(len(table.try_numbers(at)[0]) == len(table) for at in range(len(table.header)))
