"""Start a case from the example, and copy shipped families into a case for editing."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import NOWHERE, Fault, InputError, Place
from ..files import check_folder, replace_folder, write_file
from ..language.reading.catalog import TIME, read_formulation, shipped_families, unknown_family
from ..language.reading.json_schema import family_schema
from ..language.reading.yaml_source import Document
from .example import example_folder
from .settings import CASE_FILE, case_schema, find_case_file, read_case_file


def is_case(folder: Path) -> bool:
    with suppress(InputError):
        return find_case_file(folder).exists()
    return False


def start_case(folder: Path, families: Sequence[str] = ()) -> list[str]:
    """Write the example into a new or empty folder. Returns what `copy_families` does."""
    _check_shipped(families)
    check_folder(folder)
    with replace_folder(folder) as staged:
        for file in filter(Path.is_file, example_folder().rglob("*")):
            header = _schema_line("case") if file.name == CASE_FILE else ""
            copy = staged / file.relative_to(example_folder())
            write_file(copy, header + file.read_text(encoding="utf-8"))
        _write_schemas(staged)
        return copy_families(staged, families) if families else []


def copy_families(folder: Path, families: Sequence[str]) -> list[str]:
    """Copy families into a case and list them there. Returns those that are off, and stay so."""
    _check_shipped(families)
    file = find_case_file(folder)
    content, document, _ = read_case_file(file)
    copies = {name: file.with_name(f"{name}.yaml") for name in families}
    if taken := [copy for copy in copies.values() if copy.exists() or copy.is_symlink()]:
        raise InputError(*(f"{copy} exists. Edit it, or move it away first." for copy in taken))
    switches = read_formulation(content.formulation, document.place("formulation")).families
    off = [name for name in copies if not (switches | content.families).get(name)]
    for name, copy in reversed(copies.items()):
        if copy.name not in content.specs:
            document = _with_item(document, "specs", copy.name)
        if name in off and name not in content.families:  # a listed file is on unless switched off
            document = _with_item(document, "families", name, "false")

    newline = "\r\n" if b"\r" in file.read_bytes() else "\n"
    try:
        _write_schemas(file.parent)
        for name, copy in copies.items():
            write_file(copy, _schema_line("family") + shipped_families()[name].document.text)
        write_file(file, document.text.replace("\n", newline))
    except InputError:
        for copy in copies.values():
            with suppress(OSError):
                copy.unlink()
        raise
    return off


def _check_shipped(families: Sequence[str]) -> None:
    shipped = shipped_families()
    if TIME in families:
        raise InputError(f"The family '{TIME}' is built in, and cannot be replaced by a copy.")
    if unknown := [name for name in families if name not in shipped]:
        raise InputError(*(unknown_family(name, shipped, NOWHERE) for name in unknown))


def _schema_line(kind: str) -> str:
    """The comment by which editors with the YAML language server find a file's schema."""
    return f"# yaml-language-server: $schema=schemas/{kind}.json\n"


def _write_schemas(folder: Path) -> None:
    for kind, schema in (("case", case_schema), ("family", family_schema)):
        if not (path := folder / "schemas" / f"{kind}.json").exists():
            write_file(path, json.dumps(schema(), indent=2) + "\n")


def _with_item(document: Document, key: str, name: str, value: str | None = None) -> Document:
    """Add to a top-level list, or with a value to a mapping, and change no other character."""
    item = name if value is None else f"{name}: {value}"
    expected: dict[str, Any] = document.texts or {}
    text = _insert(document, key, item, "[]" if value is None else "{}")
    old = expected.get(key)
    if value is None:
        expected[key] = [name, *([old] if isinstance(old, str) else old or [])]
    else:
        expected[key] = {name: value, **(old or {})}
    with suppress(InputError):
        if (edited := Document(text, document.file)).texts == expected:
            return edited
    message = f"cannot add `{item}` here. Write `{key}:` plainly, on a line of its own."
    raise InputError(Fault(message, Place(document.file, document.key_place(key).line)))


def _insert(document: Document, key: str, item: str, brackets: str) -> str:
    text, alone = document.text, item.join(brackets)
    if key not in (document.texts or {}):
        return f"{text.rstrip()}\n\n{key}: {alone}\n"
    old, place = document.texts[key], document.key_place(key)
    start = sum(len(line) + 1 for line in text.split("\n")[: place.line - 1]) + place.column - 1
    colon = text.find(":", start) + 1
    before, after = text[:colon], text[colon:]
    if old is None:
        return f"{before} {alone}" + re.sub(r"(?i)^ *(null|~)", "", after)
    if isinstance(old, str):
        return before + re.sub(r"\S+", lambda only: f"[{item}, {only[0]}]", after, count=1)
    if opening := re.match(r"(\s|#.*\n)*+[\[{]", after):
        return f"{before}{opening[0]}{item}{', ' if old else ''}{after[opening.end() :]}"
    dash = "- " if isinstance(old, list) else ""
    return before + re.sub(r"\n *(?=[^\s#])", rf"\g<0>{dash}{item}\g<0>", after, count=1)
