"""The case.yaml and the spec files of a reduced case."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..data.settings import FORMAT, Settings, read_case_file
from ..files import read_bytes
from ..language.yaml_source import MAX_BYTES


def carry_settings(
    settings: Settings, folder: Path, suffix: str, with_scenarios: bool
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The content of case.yaml for `folder`, with `suffix` on each title, and the specs to copy."""
    content: dict[str, Any] = {
        "format": FORMAT,
        "title": settings.title,
        "formulation": settings.formulation,
        "specs": settings.specs,
        "families": settings.families,
        "parameters": {name: given.text for name, given in settings.parameters.items()},
    }
    content = {key: value for key, value in content.items() if value}
    scenarios = read_case_file(settings.file)[0].scenarios if with_scenarios else {}
    layers = {name: layer.model_dump(exclude_unset=True) for name, layer in scenarios.items()}

    source = settings.file.resolve().parent
    files: dict[str, bytes] = {}
    for layer in (content, *layers.values()):
        if layer.get("title"):
            layer["title"] += suffix
        if "parameters" in layer:
            layer["parameters"] = {key: _plain(text) for key, text in layer["parameters"].items()}
        paths = [Path(os.path.normpath(source / _slashed(spec))) for spec in layer.get("specs", ())]
        inside = [path for path in paths if path.is_relative_to(source)]
        files |= {str(path.relative_to(source)): read_bytes(path, MAX_BYTES) for path in inside}
        if paths:
            # A spec outside the case is shared with other cases, and stays where it is.
            layer["specs"] = [
                _slashed(os.path.relpath(path, source if path in inside else folder.resolve()))
                for path in paths
            ]
    return content | ({"scenarios": layers} if layers else {}), files


def _slashed(path: str) -> str:
    return path.replace("\\", "/")


def _plain(text: str | None) -> object:
    """A number or a flag where YAML writes it just as it was typed; else the text."""
    for kind in (int, float):
        with suppress(ValueError):
            if str(number := kind(text or "")) == text and text[-1].isdigit():
                return number
    return {"true": True, "false": False, "": None}.get(text or "", text)
