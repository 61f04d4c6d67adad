"""case.yaml, and what a scenario and overrides make of it."""

import json
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ..errors import Fault, InputError, Place, did_you_mean
from ..files import decode, read_bytes
from ..language.reading.currency import USD, check_currency
from ..language.reading.validation import validate
from ..language.reading.yaml_source import MAX_BYTES, Document
from .overlays import FutureKeys, Given, Overlay, OverlayKeys, StageKeys, or_empty
from .tables.numbers import parse_flag

CASE_FILE = "case.yaml"
FORMAT = 1

Overrides = Mapping[str, Any]  # by dotted key, as in "families.rps"
Foresight = Literal["perfect", "myopic"]


def _listed(value: object) -> object:
    return [] if value is None else [value] if isinstance(value, str) else value


class Scenario(OverlayKeys):
    """Overrides the keys of the case, family by family and parameter by parameter."""

    title: str | None = Field(None, description="The name of the case in results and documents.")
    formulation: str = Field("paper", description="The formulation whose families are used.")
    currency: Annotated[str, AfterValidator(check_currency)] = Field(
        USD, description="That of all costs and prices, by its code in ISO 4217."
    )
    specs: Annotated[list[str], BeforeValidator(_listed)] = Field(
        [], description="Files with your own families, which are on unless switched off."
    )
    families: Annotated[dict[str, bool], BeforeValidator(or_empty)] = Field(
        {}, description="Families to switch on or off."
    )
    stages: Annotated[
        dict[str, Annotated[StageKeys, BeforeValidator(or_empty)]], BeforeValidator(or_empty)
    ] = Field({}, description="The planning years, each named by its first year, in order.")
    futures: Annotated[
        dict[str, Annotated[FutureKeys, BeforeValidator(or_empty)]], BeforeValidator(or_empty)
    ] = Field({}, description="Weather years, fuel prices and the like. One plan serves them all.")
    foresight: Foresight = Field(
        "perfect",
        description="Plan all stages at once, or one at a time. --foresight overrides it.",
    )


class CaseFile(Scenario):
    """The settings of a gtepdsl case."""

    format: int = Field(FORMAT, ge=1, le=FORMAT, description="The version of the case format.")
    scenarios: Annotated[
        dict[str, Annotated[Scenario, BeforeValidator(or_empty)]], BeforeValidator(or_empty)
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
    currency: str = USD
    foresight: Foresight = "perfect"
    specs: list[str] = field(default_factory=list)
    families: dict[str, bool] = field(default_factory=dict)
    overlays: list[Overlay] = field(default_factory=list)  # the case's, then the scenario's
    stages: dict[str, Overlay] = field(default_factory=dict)
    futures: dict[str, Overlay] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    all_families: frozenset[str] = frozenset()  # that any scenario switches

    @property
    def parameters(self) -> dict[str, Given]:
        """The single values that hold where no stage or future gives its own."""
        return {name: one for layer in self.overlays for name, one in layer.parameters.items()}

    @property
    def all_overlays(self) -> list[Overlay]:
        return [*self.overlays, *self.stages.values(), *self.futures.values()]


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
    data = or_empty(document.texts)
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
    settings.all_families = frozenset().union(*(one.families for one in content.scenarios.values()))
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
    if "currency" in layer.model_fields_set:
        settings.currency = layer.currency
    if "foresight" in layer.model_fields_set:
        settings.foresight = layer.foresight
    if "specs" in layer.model_fields_set:
        settings.specs = layer.specs
        for position, spec in enumerate(layer.specs):
            settings.places[f"specs.{spec}"] = document.place(*at, "specs", position)
    for name, is_on in layer.families.items():
        settings.families[name] = is_on
        settings.places[f"families.{name}"] = document.key_place(*at, "families", name)
    for group, overlays in (("stages", settings.stages), ("futures", settings.futures)):
        if group in layer.model_fields_set:
            overlays.clear()
            for name, content in getattr(layer, group).items():
                overlays[name] = Overlay.read(content, document, *at, group, name)
    for earlier in settings.overlays:  # factors multiply, and all else is replaced
        for name in layer.parameters:
            earlier.parameters.pop(name, None)
        if "tables" in layer.model_fields_set:
            earlier.forget("tables")
    settings.overlays.append(Overlay.read(layer, document, *at))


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
            case ("parameters" | "scale", ".", _) | ("tables", "", ""):
                for overlay in settings.overlays[:-1]:
                    overlay.forget(key)
                settings.overlays[-1].override(key, _given(text, place), OverlayKeys)
                settings.notices += _outranked(key, settings)
            case "stages" | "futures" as group, _, rest:
                faults += _override_years(settings, group, rest, value, place)
            case "title", "", "":
                settings.title = text
            case "foresight", "", "":
                if text not in ("perfect", "myopic"):
                    faults.append(Fault(f"'{text}' must be perfect or myopic.", place))
                settings.foresight = "myopic" if text == "myopic" else "perfect"
            case "currency", "", "":
                try:
                    settings.currency = check_currency(text)
                except ValueError as error:
                    faults.append(Fault(f"'{text}' {error}", place))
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


def _given(value: object, place: Place) -> Given:
    text = "" if value is None else str(value).strip()
    return Given("" if text in ("null", "~") else text, place)


def _outranked(key: str, settings: Settings) -> Iterator[Fault]:
    group, _, name = key.partition(".")
    for kind, overlays in (("stage", settings.stages), ("future", settings.futures)):
        if group == "parameters" and (
            own := [one for one in overlays if name in overlays[one].parameters]
        ):
            message = (
                f"this does not hold in the {kind}{'s' * (len(own) > 1)} {', '.join(own)}, with "
                f"a value of {'their' if own[1:] else 'its'} own. Set {kind}s.{own[0]}.{key} too."
            )
            yield Fault(message, settings.places[key])


def _override_years(
    settings: Settings, group: str, key: str, value: object, place: Place
) -> Iterator[Fault]:
    """Set one key of a stage or a future, or with no key replace them all."""
    overlays = settings.stages if group == "stages" else settings.futures
    kind = StageKeys if group == "stages" else FutureKeys
    if not key:
        typed = json.dumps(keyed_by_text(value), default=str, ensure_ascii=False)
        text = value if isinstance(value, str) else typed
        try:
            document = Document(f"{group}: {text}", place.file)
            content = validate(Scenario, document.texts, document)
        except InputError as error:
            yield from error.faults
            return
        yield from document.faults
        overlays.clear()
        for name, keys in getattr(content, group).items():
            overlays[name] = Overlay.read(keys, document, group, name)
        return
    name = max((one for one in overlays if f"{key}.".startswith(f"{one}.")), key=len, default=None)
    if name is None:
        listing = ", ".join(overlays) or "none"
        yield Fault(f"the case has no {group[:-1]} '{key.split('.')[0]}'. It has {listing}.", place)
    elif not overlays[name].override(key[len(name) + 1 :], _given(value, place), kind):
        own = "years, worth" if kind is StageKeys else "probability"
        keys = f"{own}, tables, parameters.NAME and scale.NAME"
        yield Fault(f"unknown key. After {group}.{name}, the keys are {keys}.", place)


def keyed_by_text(value: object) -> object:
    if isinstance(value, Mapping):
        return {str(key): keyed_by_text(inner) for key, inner in value.items()}
    return value


def _unknown_key(key: str, settings: Settings) -> str:
    name = key.rpartition(".")[2]
    for group, known in (("families", settings.families), ("parameters", settings.parameters)):
        if name in known:
            return f"unknown key. Did you mean '{group}.{name}'?"
    return (
        "unknown key. The keys are families.NAME, parameters.NAME, scale.NAME, tables, "
        "stages.YEAR.KEY, futures.NAME.KEY, currency, foresight, formulation, specs and title."
    )


def parse_overrides(assignments: Iterable[str] | None) -> dict[str, str]:
    """`KEY=VALUE` texts as a mapping. Values stay as typed until their type is known."""
    parts = [assignment.partition("=") for assignment in assignments or ()]
    if bad := [key for key, sign, _ in parts if not sign]:
        raise InputError(
            *(f"--set {key}: write KEY=VALUE, as in families.rps=true." for key in bad)
        )
    return {key.strip(): value.strip() for key, _, value in parts}
