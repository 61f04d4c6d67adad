"""case.yaml, and what a scenario and overrides make of it."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from ..errors import Fault, InputError, Place, did_you_mean
from ..files import decode, read_bytes
from ..language.validation import validate
from ..language.yaml_source import MAX_BYTES, Document
from .numbers import parse_flag

CASE_FILE = "case.yaml"
FORMAT = 1

Overrides = Mapping[str, Any]  # by dotted key, as in "families.rps"


def _mapping(value: object) -> object:
    return {} if value is None else value


def _listed(value: object) -> object:
    return [] if value is None else [value] if isinstance(value, str) else value


def _single(value: object) -> object:
    if isinstance(value, dict | list):
        raise ValueError("must be a single value. Check the indentation, or put it in a table.")
    return value


Value = Annotated[
    str | None,
    BeforeValidator(_single),
    WithJsonSchema({"type": ["number", "boolean", "string", "null"]}),
]


class Scenario(BaseModel):
    """Overrides the keys of the case, family by family and parameter by parameter."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    title: str | None = Field(None, description="The name of the case in results and documents.")
    formulation: str = Field("paper", description="The formulation whose families are used.")
    specs: Annotated[list[str], BeforeValidator(_listed)] = Field(
        [], description="Files with your own families, which are on unless switched off."
    )
    families: Annotated[dict[str, bool], BeforeValidator(_mapping)] = Field(
        {}, description="Families to switch on or off."
    )
    parameters: Annotated[dict[str, Value], BeforeValidator(_mapping)] = Field(
        {}, description="Single values. One for a parameter over sets fills its blank cells."
    )


class CaseFile(Scenario):
    """The settings of a gtepdsl case."""

    format: int = Field(FORMAT, ge=1, le=FORMAT, description="The version of the case format.")
    scenarios: Annotated[
        dict[str, Annotated[Scenario, BeforeValidator(_mapping)]], BeforeValidator(_mapping)
    ] = Field({}, description="Named variations, chosen with --scenario.")


@dataclass
class Settings:
    """What holds for one run. `places` says, by dotted key, where each setting was made."""

    file: Path
    scenarios: tuple[str, ...]
    all_specs: tuple[str, ...]  # of the case and of every scenario
    notices: list[Fault]
    title: str = ""
    formulation: str = "paper"
    specs: list[str] = field(default_factory=list)
    families: dict[str, bool] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)  # as typed
    places: dict[str, Place] = field(default_factory=dict)


def case_schema() -> dict[str, Any]:
    """The JSON Schema of case.yaml."""
    return CaseFile.model_json_schema()


def find_case_file(path: Path) -> Path:
    """The case.yaml of a folder, in any letter case. The file itself may be given too."""
    names = (CASE_FILE, "case.yml")
    try:
        if path.is_file() and path.name.lower() in names:
            return path
        if not path.is_dir():
            problem = "is a file, not a folder" if path.exists() else "does not exist"
            raise InputError(f"{path} {problem}. Give a case's folder; `gtepdsl init` makes one.")
        found = sorted(file for file in path.iterdir() if file.name.lower() in names)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if not found:
        raise InputError(f"{path} has no {CASE_FILE}. `gtepdsl init DIR` makes an example to edit.")
    if len(found) > 1:
        raise InputError(f"{path} has both {found[0].name} and {found[1].name}. Keep one of them.")
    return found[0]


def read_case_file(file: Path) -> tuple[CaseFile, Document, list[Fault]]:
    """The checked content of a case.yaml, its source, and any notices."""
    text, notices = decode(read_bytes(file, MAX_BYTES), str(file))
    # As in tables, text pasted from a page or saved on a Mac reads as it looks.
    document = Document(unicodedata.normalize("NFC", text).replace("\xa0", " "), str(file))
    data = _mapping(document.texts)
    # A later format may have other keys, and faults in those would mislead.
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, str) and version.isdecimal() and float(version) > FORMAT:
        message = f"this case has format {version}, and this gtepdsl reads {FORMAT}. Upgrade it."
        raise InputError(Fault(message, document.place("format")))
    try:
        content = validate(CaseFile, data, document)
    except InputError as error:
        raise InputError(*document.faults, *error.faults) from None
    if document.faults:
        raise InputError(*document.faults)
    return content, document, notices


def read_settings(folder: Path, scenario: str | None, overrides: Overrides) -> Settings:
    file = find_case_file(folder)
    content, document, notices = read_case_file(file)
    specs = (spec for layer in (content, *content.scenarios.values()) for spec in layer.specs)
    settings = Settings(file, tuple(content.scenarios), tuple(specs), notices)
    settings.places["parameters"] = document.key_place("parameters")
    _apply_layer(settings, content, document)
    if scenario is not None:
        if scenario not in content.scenarios:
            listing = f" It has {', '.join(content.scenarios) or 'none'}."
            hint = did_you_mean(scenario, content.scenarios) or listing
            raise InputError(
                Fault(f"the case has no scenario '{scenario}'.{hint}", Place(str(file)))
            )
        _apply_layer(settings, content.scenarios[scenario], document, "scenarios", scenario)
    _apply_overrides(settings, overrides)
    settings.title = settings.title or file.resolve().parent.name
    return settings


def _apply_layer(settings: Settings, layer: Scenario, document: Document, *at: str) -> None:
    settings.title = layer.title or settings.title
    if "formulation" in layer.model_fields_set:
        settings.formulation = layer.formulation
        settings.places["formulation"] = document.place(*at, "formulation")
    if "specs" in layer.model_fields_set:
        settings.specs = layer.specs
        for position, spec in enumerate(layer.specs):
            settings.places[f"specs.{spec}"] = document.place(*at, "specs", position)
    for name, is_on in layer.families.items():
        settings.families[name] = is_on
        settings.places[f"families.{name}"] = document.key_place(*at, "families", name)
    for name, text in layer.parameters.items():
        settings.parameters[name] = (text or "").strip()
        settings.places[f"parameters.{name}"] = document.key_place(*at, "parameters", name)


def _apply_overrides(settings: Settings, overrides: Overrides) -> None:
    faults = []
    for key, value in overrides.items():
        place = settings.places[key] = Place(f"--set {key}")
        text = "" if value is None else str(value).strip()
        match str(key).partition("."):
            case "families", ".", name:
                try:
                    settings.families[name] = parse_flag(text)
                except ValueError:
                    faults.append(Fault(f"'{text}' must be true or false.", place))
            case "parameters", ".", name:
                settings.parameters[name] = "" if text in ("null", "~") else text
            case "title", "", "":
                settings.title = text
            case "formulation", "", "":
                settings.formulation = text
            case "specs", "", "":
                files = value if isinstance(value, list | tuple) else text.strip("[]").split(",")
                settings.specs = [name for file in files if (name := str(file).strip(" '\""))]
                settings.places |= {f"specs.{spec}": place for spec in settings.specs}
            case _:
                faults.append(Fault(_unknown_key(str(key), settings), place))
    if faults:
        raise InputError(*faults)


def _unknown_key(key: str, settings: Settings) -> str:
    name = key.rpartition(".")[2]
    meant = [f"{group}.{name}" for group in ("families", "parameters")]
    if known := [dotted for dotted in meant if dotted in settings.places]:
        return f"unknown key. Did you mean '{known[0]}'?"
    return "unknown key. The keys are families.NAME, parameters.NAME, formulation, specs and title."


def parse_overrides(assignments: Iterable[str] | None) -> dict[str, str]:
    """`KEY=VALUE` texts as a mapping. Values stay as typed until their type is known."""
    parts = [assignment.partition("=") for assignment in assignments or ()]
    if bad := [key for key, sign, _ in parts if not sign]:
        raise InputError(
            *(f"--set {key}: write KEY=VALUE, as in families.rps=true." for key in bad)
        )
    return {key.strip(): value.strip() for key, _, value in parts}
