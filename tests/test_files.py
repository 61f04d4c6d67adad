import codecs
import errno
import os
from pathlib import Path

import pytest

from gtepdsl.errors import InputError
from gtepdsl.files import check_folder, decode, read_bytes, replace_folder, write_file

TEXT = "zone\nZürich\n"


def names_in(folder):
    return sorted(entry.name for entry in folder.iterdir())


def full_disk(descriptor):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.fixture
def results(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/old.csv").write_text("old")
    return tmp_path / "out"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_read_with_no_notice(encoding):
    assert decode(TEXT.encode(encoding), "zones.csv") == (TEXT, [])


def test_a_western_code_page_is_read_and_the_notice_shows_a_word():
    text, (notice,) = decode(TEXT.encode("cp1252"), "zones.csv")
    assert text == TEXT
    assert "'Zürich'" in notice.message
    assert notice.place.line == 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("zone\nМосква\n".encode("cp1251"), "code page cannot be told"),  # noqa: RUF001
        ("Zürich\n".encode() + "Genève\n".encode("cp1252"), "csv:2: the file mixes UTF-8"),
        (codecs.BOM_UTF16_LE + b"z\0o", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\1" + bytes(range(1, 255)), "not a text file"),
    ],
)
def test_what_cannot_be_decoded_names_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "zones.csv")


def test_a_file_past_the_limit_or_a_folder_is_refused(results):
    assert read_bytes(results / "old.csv", 3) == b"old"
    with pytest.raises(InputError, match="3 bytes; the limit is 2"):
        read_bytes(results / "old.csv", 2)
    with pytest.raises(InputError, match="not an ordinary file"):
        read_bytes(results, 10**6)


def test_a_full_disk_leaves_the_old_file(results, monkeypatch):
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_file(results / "old.csv", "new")
    assert names_in(results) == ["old.csv"]
    assert (results / "old.csv").read_text() == "old"


@pytest.mark.parametrize("from_inside", [False, True])
def test_a_folder_is_replaced_whole(results, monkeypatch, from_inside):
    monkeypatch.chdir(results if from_inside else results.parent)
    with replace_folder(results) as staged:
        (staged / "new.csv").write_text("new")
        assert (results / "old.csv").exists()
    assert names_in(results) == ["new.csv"]
    assert names_in(results.parent) == ["out"]
    assert names_in(Path()) == ["new.csv" if from_inside else "out"]


@pytest.mark.parametrize("from_inside", [False, True])
def test_a_full_disk_leaves_the_old_folder(results, monkeypatch, from_inside):
    monkeypatch.chdir(results if from_inside else results.parent)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space"), replace_folder(results) as staged:
        (staged / "new.csv").write_text("new")
    assert names_in(results) == ["old.csv"]
    assert names_in(results.parent) == ["out"]


def test_an_interrupted_swap_is_undone(results, monkeypatch):
    rename = Path.rename

    def interrupted(source, destination):
        if ".new-" in source.name:
            raise KeyboardInterrupt
        return rename(source, destination)

    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt), replace_folder(results) as staged:
        (staged / "new.csv").write_text("new")
    assert names_in(results) == ["old.csv"]
    assert names_in(results.parent) == ["out"]


def test_a_folder_is_refused_only_for_what_would_be_lost(results):
    (results / ".DS_Store").touch()
    (results / ".out.new-0123abcd").mkdir()
    check_folder(results, lambda entry: entry.name == "old.csv")
    with pytest.raises(InputError, match=r"other files \(old.csv\)"):
        check_folder(results)
    with pytest.raises(InputError, match=r"old\.csv is a file"):
        check_folder(results / "old.csv" / "below")
