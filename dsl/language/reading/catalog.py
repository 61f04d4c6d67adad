"""Find and read the files of families and formulations, and settle which families are on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from pathlib import Path, PurePosixPath

from ...errors import NOWHERE, Fault, InputError, Place, did_you_mean
from .schema import FamilySpec, FormulationSpec
from .validation import validate
from .yaml_source import Document, read_yaml

TIME = "time"  # the family of the built-in sets and parameters, which is always on
HORIZON = "stages and futures"  # built in too, under a name that no user's family can have
MAX_FILES = 100


@dataclass(frozen=True, eq=False)
class FamilyFile:
    spec: FamilySpec
    document: Document
    shipped: bool
    faults: tuple[Fault, ...]
    strays: frozenset[str]  # names under keys that are at fault: their uses are not also faults

    @property
    def name(self) -> str:
        return self.spec.family

    @property
    def is_built_in(self) -> bool:
        return self.name in (TIME, HORIZON)


def _document(name: str) -> Document:
    return Document(files("gtepdsl.specs").joinpath(name).read_text("utf-8"), name)


@cache
def reserved_names() -> Mapping[str, frozenset[str]]:
    """For each kind, the shipped names that do not give way to a user's."""
    lists = _document("reserved.yaml").texts
    return {kind: frozenset(names.split()) for kind, names in lists.items()}


@cache
def built_in_family(name: str) -> FamilyFile:
    return _family(_document(f"{name}.yaml"), shipped=True)


@cache
def horizon_family() -> FamilyFile:
    family = built_in_family("horizon")
    return replace(family, spec=family.spec.model_copy(update={"family": HORIZON}))


@cache
def _shipped(folder: str) -> dict[str, Document]:
    """In the order of the files' names, so that moving one to another folder moves no row."""
    paths = sorted(_yaml_files(folder), key=lambda path: PurePosixPath(path).name)
    return {PurePosixPath(path).stem: _document(path) for path in paths}


def _yaml_files(folder: str) -> Iterator[str]:
    for item in files("gtepdsl.specs").joinpath(folder).iterdir():
        if item.is_dir():
            yield from _yaml_files(f"{folder}/{item.name}")
        elif item.name.endswith(".yaml"):
            yield f"{folder}/{item.name}"


@cache
def shipped_families() -> Mapping[str, FamilyFile]:
    families = (_family(document, shipped=True) for document in _shipped("families").values())
    return {family.name: family for family in families}


def read_formulation(name: str, place: Place = NOWHERE) -> FormulationSpec:
    documents = _shipped("formulations")
    if name not in documents:
        hint = did_you_mean(name, documents) or f" Choose {' or '.join(documents)}."
        raise InputError(Fault(f"unknown formulation '{name}'.{hint}", place))
    return validate(FormulationSpec, documents[name].texts, documents[name])


def _family(document: Document, shipped: bool) -> FamilyFile:
    """Keys at fault are left out, so that the rest of the file can still be checked."""
    data, faults = document.texts, list(document.faults)
    if not isinstance(data, dict):
        message = "this is no family. A family's file begins with `family: NAME`."
        raise InputError(Fault(message, document.place()))
    try:
        return FamilyFile(
            validate(FamilySpec, data, document), document, shipped, tuple(faults), frozenset()
        )
    except InputError as error:
        faults += error.faults
    sound = {key: data[key] for key in data if _is_sound({"family": "any", key: data[key]})}
    if sound.get("family") is None:
        raise InputError(*faults)
    strays = {name for key in data.keys() - sound for name in _names_in(data[key])}
    spec = FamilySpec.model_validate(sound)
    return FamilyFile(spec, document, shipped, tuple(faults), frozenset(strays))


def _is_sound(data: object) -> bool:
    try:
        FamilySpec.model_validate(data)
    except ValueError:
        return False
    return True


def _names_in(section: object) -> Iterator[str]:
    for item in section if isinstance(section, list) else [section]:
        if isinstance(item, dict):
            yield from item


def read_families(formulation: FormulationSpec, paths: Sequence[Path]) -> dict[str, FamilyFile]:
    """Every family, in the order of the document. A user's stands in for a shipped namesake."""
    if len(paths) > MAX_FILES:
        raise InputError(f"there are {len(paths)} spec files, and the limit is {MAX_FILES}.")
    shipped = shipped_families()
    families = {name: shipped[name] for name in (TIME, *formulation.families, *shipped)}
    faults: list[Fault] = []
    is_readable = True
    for path in dict.fromkeys(paths):
        try:
            family = _family(read_yaml(path), shipped=False)
            faults += family.faults
            _check_name_is_free(family, families)
            if (other := families.get(family.name)) and _shares_only_its_name(family, other):
                spec = other.spec.model_copy(update={"family": f"{other.name}_"})
                families.setdefault(spec.family, replace(other, spec=spec))
            families[family.name] = family
        except InputError as error:
            faults += error.faults
            is_readable = False
    if not is_readable:  # whatever uses that file's names would seem to be at fault too
        raise InputError(*faults)
    return families


def _shares_only_its_name(family: FamilyFile, shipped: FamilyFile) -> bool:
    """A user's family may be older than its shipped namesake, whose names others still read."""
    ours, theirs = (
        {*spec.sets, *spec.parameters, *spec.variables, *spec.expressions}
        for spec in (shipped.spec, family.spec)
    )
    return shipped.name not in reserved_names()["family"] and 2 * len(ours & theirs) < len(ours)


def _check_name_is_free(family: FamilyFile, families: Mapping[str, FamilyFile]) -> None:
    place = family.document.place("family")
    if family.name == TIME:
        raise InputError(Fault(f"the family '{TIME}' is built in. Choose another name.", place))
    if (other := families.get(family.name)) and not other.shipped:
        message = f"the family '{family.name}' is also in {other.document.file}. Rename one."
        raise InputError(Fault(message, place))


def switch_families(
    defaults: Mapping[str, bool],
    families: Mapping[str, FamilyFile],
    switches: Mapping[str, bool],
    places: Mapping[str, Place],
) -> tuple[dict[str, bool], list[Fault]]:
    """Whether each family is on, and the faults of the switches themselves."""
    on = {
        name: name == TIME or not family.shipped or defaults.get(name, False)
        for name, family in families.items()
    }
    faults = []
    for name, state in switches.items():
        place = places.get(f"families.{name}", NOWHERE)
        if name not in families:
            faults.append(unknown_family(name, families, place))
        elif name == TIME and not state:
            faults.append(Fault(f"the family '{TIME}' cannot be switched off.", place))
        else:
            on[name] = state
    return on, faults


def unknown_family(name: str, families: Mapping[str, object], place: Place) -> Fault:
    hint = did_you_mean(name, families) or " `gtepdsl families` lists them."
    return Fault(f"unknown family '{name}'.{hint}", place)


def unknown_relations(families: Mapping[str, FamilyFile]) -> Iterator[Fault]:
    for family in families.values():
        for key, other, _, place in _relations(family):
            if other not in families:
                yield unknown_family(other, families, place)
            elif key == "excludes" and other == family.name:
                yield Fault("a family cannot exclude itself.", place)


def senseless_combinations(
    families: Mapping[str, FamilyFile], on: Mapping[str, bool], places: Mapping[str, Place]
) -> Iterator[Fault]:
    for name, family in families.items():
        for key, other, reason, place in _relations(family):
            if not on[name] or other not in on or other == name or on[other] == (key == "requires"):
                continue
            why = f": {reason.rstrip('.')}" if reason else ""
            if key == "requires":
                message = f"which is off{why}. Switch '{other}' on, or '{name}' off."
            else:
                message = f"which is on{why}. Switch one of them off."
            switch = places.get(f"families.{other}") or places.get(f"families.{name}")
            yield Fault(f"the family '{name}' {key} '{other}', {message}", switch or place)


def _relations(family: FamilyFile) -> Iterator[tuple[str, str, str, Place]]:
    for key, others in (("requires", family.spec.requires), ("excludes", family.spec.excludes)):
        for position, (other, reason) in enumerate(others.items()):
            step = other if reason else position  # names without reasons come as a list
            yield key, other, reason, family.document.key_place(key, step)
