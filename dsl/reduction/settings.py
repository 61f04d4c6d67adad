"""The case.yaml and the spec files of a reduced case."""

import os
from contextlib import suppress
from math import prod
from pathlib import Path
from typing import Any

from ..data.binding.scale import read_factor
from ..data.case import LoadedCase
from ..data.overlays import Overlay
from ..data.settings import FORMAT, Settings, read_case_file
from ..files import read_bytes
from ..language.reading.currency import USD
from ..language.reading.yaml_source import MAX_BYTES


def carry_settings(
    settings: Settings, case: LoadedCase, folder: Path, suffix: str
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The content of case.yaml for `folder`, with `suffix` on each title, and the specs to copy."""
    content: dict[str, Any] = {
        "format": FORMAT,
        "title": settings.title,
        "formulation": settings.formulation,
        "currency": settings.currency if settings.currency != USD else None,
        "foresight": settings.foresight if settings.foresight != "perfect" else None,
        "specs": settings.specs,
        "families": settings.families,
        "parameters": {name: given.text for name, given in settings.parameters.items()},
        "tables": "".join(one.keys["tables"].text for one in settings.overlays if one.keys),
        "scale": _factors(settings.overlays),
        "stages": {name: _keys(overlay) for name, overlay in settings.stages.items()},
        "futures": _futures(settings, case),
    }
    content = {key: value for key, value in content.items() if value}
    scenarios = read_case_file(settings.file)[0].scenarios if case.scenario is None else {}
    layers = {name: layer.model_dump(exclude_unset=True) for name, layer in scenarios.items()}

    source = settings.file.resolve().parent
    files: dict[str, bytes] = {}
    for layer in (content, *layers.values()):
        if layer.get("title"):
            layer["title"] += suffix
        for overlay in (
            layer,
            *layer.get("stages", {}).values(),
            *layer.get("futures", {}).values(),
        ):
            for key in overlay.keys() & {"parameters", "scale"}:
                overlay[key] = {name: _plain(text) for name, text in overlay[key].items()}
            for key in overlay.keys() & {"years", "worth", "probability"}:
                overlay[key] = _plain(overlay[key])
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


def _keys(overlay: Overlay) -> dict[str, Any]:
    keys: dict[str, Any] = {key: given.text for key, given in overlay.keys.items()}
    for key, group in (("parameters", overlay.parameters), ("scale", overlay.scale)):
        if group:
            keys[key] = {name: given.text for name, given in group.items()}
    return keys


def _factors(overlays: list[Overlay]) -> dict[str, str]:
    """Those of the case, times those of the scenario."""
    names = dict.fromkeys(name for overlay in overlays for name in overlay.scale)
    return {
        name: str(prod(read_factor(name, one.scale[name]) for one in overlays if name in one.scale))
        for name in names
    }


def _futures(settings: Settings, case: LoadedCase) -> dict[str, Any]:
    """Those that were chosen, with probabilities that add up again."""
    kept = {}
    for future in case.horizon.futures if settings.futures else ():
        kept[future.name] = keys = _keys(settings.futures[future.name])
        if case.futures and "probability" in keys:
            keys["probability"] = str(future.probability)
    return kept


def _slashed(path: str) -> str:
    return path.replace("\\", "/")


def _plain(text: str | None) -> object:
    """A number or a flag where YAML writes it just as it was typed; else the text."""
    for kind in (int, float):
        with suppress(ValueError):
            if str(number := kind(text or "")) == text and text[-1].isdigit():
                return number
    return {"true": True, "false": False, "": None}.get(text or "", text)
