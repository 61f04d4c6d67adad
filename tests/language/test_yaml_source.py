import pytest

from gtepdsl.errors import InputError
from gtepdsl.language.reading.yaml_source import MAX_BYTES, Document, read_yaml


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1e6", 1e6),
        ("-2.5E-3", -0.0025),
        (".5", 0.5),
        ("12", 12),
        ("True", True),
        ("false", False),
        ("~", None),
        ("", None),
        ("'12'", "12"),
        *[(text, text) for text in ("NO", "on", "01", "0x1F", "1:30", "2030-01-01", "nan")],
    ],
)
def test_only_plain_numbers_and_truth_values_are_not_text(typed, value):
    found = Document(f"a: {typed}", "f").data["a"]
    assert (found, type(found)) == (value, type(value))


def test_keys_are_text_and_values_can_be_had_as_typed():
    assert Document("2030: 1.10\ntrue: [True]", "f").texts == {"2030": "1.10", "true": ["True"]}


def test_every_doubled_key_is_reported_with_both_lines():
    faults = Document("a: 1\nb: {c: 1, c: 2}\na: 3", "f").faults
    assert [str(fault.place) for fault in faults] == ["f:2:11", "f:3:1"]
    assert "'a' is given twice, first on line 1" in faults[1].message


@pytest.mark.parametrize(
    "text",
    [
        "a: x + word + y",
        "a: x +\n   word",
        "a: >-\n  x + w\n\n  + word\nb: 1",
        "a: |  # a word\n  x\n    + word",
        "a: 'it''s ''a'' word'",
        'a: "x\\ty \\" \\u00e9 \\\n  word"',
        "{b: é, a: 'é word'}",
        "a: &word x word",
        "b: &c >\n  x word\na: *c",
        "b: 1\r\na: >\r\n  x\r\n  word\r\n",
    ],
)
def test_a_word_is_found_in_every_style_of_scalar(text):
    document = Document(text, "f")
    start = document.data["a"].index("word")
    place = document.place_within(["a"], start, start + 4)
    before = text[: text.rindex("word")].split("\n")
    assert (place.line, place.column, place.width) == (len(before), len(before[-1]) + 1, 4)


def test_a_missing_key_is_placed_at_its_parent():
    assert str(Document("a:\n  b:\n    c: 1", "f").place("a", "b", "d")) == "f:2:3"


ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{k}: &a{k} [{', '.join([f'*a{k - 1}'] * 9)}]\n" for k in range(1, 15)
)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ALIAS_BOMB, "more than 50,000 values"),
        ("a: &a [*a]", "no anchor '&a'"),
        ("[" * 5000, "more than 20 levels"),
        ("a: " + "x" * MAX_BYTES, "larger than 250 kB"),
        ("a: !!python/name:math.pi", "tags are not allowed"),
        ("a: 1\n---\na: 2", "second document"),
        ("a:\n\tb: 1", "not tabs"),
        ("a: {b: x[g]}", "quote a text that has a comma or a bracket"),
        ('a: "\\gamma"', "single quotes"),
        ("a: 1\nb:\u00a02\nc: 3", "Line 2 has a no-break space"),
        ("```yaml\na: 1\n```", "backticks"),
        ("a: 'open", "Close the quote"),
        ("a: b\x00", "U+0000"),
        ("{[a]: 1}", "a key must be a plain name"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_plain_yaml_of_modest_size_is_refused(text, words):
    with pytest.raises(InputError) as caught:
        Document(text, "f")
    assert words in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_saved_on_windows_are_read(tmp_path, encoding):
    (tmp_path / "f").write_bytes("a: é\r\nb: 2\r\n".encode(encoding))
    assert read_yaml(tmp_path / "f").data == {"a": "é", "b": 2}


def test_a_code_page_is_not_guessed(tmp_path):
    (tmp_path / "f").write_bytes("a: 1\nb: é".encode("cp1252"))
    with pytest.raises(InputError, match="f:2: this is not UTF-8"):
        read_yaml(tmp_path / "f")
