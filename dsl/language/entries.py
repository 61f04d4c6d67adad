"""Gather the entries of all families under their names, with replacements made."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..errors import Fault, InputError, Place, did_you_mean
from .catalog import TIME, FamilyFile, unknown_family
from .schema import (
    REMOVED,
    SECTIONS,
    EntrySpec,
    ParameterSpec,
    SetSpec,
    check_identifier,
    check_name,
)
from .validation import validate

MAX_ENTRIES = 1000  # in one family
VALUE_KINDS = ("set", "parameter", "variable", "expression")  # these share their names
KINDS = (*VALUE_KINDS, "constraint", "cost", "check", "figure")


@dataclass(frozen=True, eq=False)
class Entry:
    """One named item of a family, as it was written."""

    kind: str
    name: str
    family: FamilyFile
    section: str
    spec: EntrySpec | None  # None if its keys are at fault
    absence: str = ""  # why it is not in the formulation, to follow "'name' "

    @property
    def path(self) -> tuple[str, str]:
        return self.section, self.name

    @property
    def place(self) -> Place:
        return self.family.document.key_place(*self.path)

    def place_of(self, *keys: str | int) -> Place:
        return self.family.document.place(*self.path, *keys)


@dataclass
class Entries:
    """By kind and name. An entry that is absent is kept, to explain a use of its name."""

    present: dict[tuple[str, str], Entry] = field(default_factory=dict)
    absent: dict[tuple[str, str], Entry] = field(default_factory=dict)
    additions: list[Entry] = field(default_factory=list)
    strays: set[str] = field(default_factory=set)
    replaced: dict[Entry, Entry] = field(default_factory=dict)  # the old entry of each new one

    def named(self, name: str, kinds: tuple[str, ...] = KINDS) -> list[Entry]:
        """Those that are present come first."""
        tables = (self.present, self.absent)
        return [table[kind, name] for table in tables for kind in kinds if (kind, name) in table]

    def names(self, kinds: tuple[str, ...]) -> list[str]:
        return [name for kind, name in self.present if kind in kinds]


def gather(
    families: Mapping[str, FamilyFile], on: Mapping[str, bool], faults: list[Fault]
) -> Entries:
    return _Gathering(families, on, faults).run()


class _Gathering:
    def __init__(
        self, families: Mapping[str, FamilyFile], on: Mapping[str, bool], faults: list[Fault]
    ) -> None:
        self.families = families
        self.on = on
        self.faults = faults
        self.entries = Entries()
        self.replacers: dict[tuple[str, str], Entry] = {}

    def run(self) -> Entries:
        # The user's families come last, so that a clash is shown in the file that can be mended.
        order = {family: position for position, family in enumerate(self.families.values())}
        for family in sorted(order, key=lambda family: not family.shipped):
            self.entries.strays |= family.strays
            for entry in self._entries_of(family):
                self._file(entry)
        present = sorted(self.entries.present.items(), key=lambda item: order[item[1].family])
        self.entries.present = dict(present)
        self.entries.additions.sort(key=lambda entry: order[entry.family])
        for family in sorted(order, key=lambda family: not family.shipped):
            if self.on[family.name]:
                for name, data in family.spec.replaces.items():
                    self._replace(family, name, data)
        return self.entries

    def _entries_of(self, family: FamilyFile) -> Iterator[Entry]:
        count = sum(len(getattr(family.spec, section)) for section in (*SECTIONS, "replaces"))
        if count > MAX_ENTRIES:
            message = f"the family has {count:,} entries, and the limit is {MAX_ENTRIES:,}."
            raise InputError(Fault(message, family.document.place("family")))
        for section in SECTIONS:
            for name, data in getattr(family.spec, section).items():
                entry = self._read(Entry(section[:-1], name, family, section, None), data)
                try:
                    (check_identifier if entry.kind in VALUE_KINDS else check_name)(name)
                except ValueError as error:
                    self.faults.append(Fault(f"'{name}' {error}", entry.place))
                yield entry

    def _read(self, entry: Entry, data: Any) -> Entry:
        model, short_key = SECTIONS[f"{entry.kind}s"]
        if data is None:
            data = {}
        elif isinstance(data, str) and short_key:
            data = {short_key: data}
        try:
            entry = replace(entry, spec=validate(model, data, entry.family.document, entry.path))
        except InputError as error:
            self.faults += error.faults
        return replace(entry, absence=self._absence(entry))

    def _absence(self, entry: Entry) -> str:
        family, unmet = entry.family.name, []
        for position, condition in enumerate(entry.spec.when if entry.spec else ()):
            other = condition.removeprefix("not ").strip()
            if other not in self.on:
                self.faults.append(unknown_family(other, self.on, entry.place_of("when", position)))
            elif self.on[other] == condition.startswith("not "):
                unmet.append(condition)
        if not self.on[family]:
            mend = f"Switch it on, or give this entry `when: [{family}]`."
            return f"belongs to the family '{family}', which is off. {mend}"
        if unmet:
            return f"exists only with `when: [{', '.join(unmet)}]`. Give this entry the same."
        return ""

    def _file(self, entry: Entry) -> None:
        key = entry.kind, entry.name
        if entry.kind == "add":
            if not entry.absence:
                self.entries.additions.append(entry)
        elif entry.absence:
            self.entries.absent.setdefault(key, entry)
        elif other := self._rival(entry):
            mend = "Rename it"
            if other.kind == entry.kind and other.family.name != TIME:
                mend += ", or put it under `replaces:`"
            message = (
                f"'{entry.name}' is already declared among the {other.kind}s of the family "
                f"'{other.family.name}', at {other.place.file}:{other.place.line}. {mend}."
            )
            self.faults.append(Fault(message, entry.place))
            self.entries.strays.add(entry.name)
        else:
            self.entries.present[key] = entry

    def _rival(self, entry: Entry) -> Entry | None:
        kinds = VALUE_KINDS if entry.kind in VALUE_KINDS else (entry.kind,)
        for other in self.entries.named(entry.name, kinds):
            if not other.absence and not (_maps_to(entry, other) or _maps_to(other, entry)):
                return other
        return None

    def _replace(self, family: FamilyFile, name: str, data: Any) -> None:
        place = family.document.key_place("replaces", name)
        found = self.entries.named(name)
        if not found:
            hint = did_you_mean(name, self.entries.names(KINDS))
            self.faults.append(Fault(f"there is no '{name}' to replace.{hint}", place))
            return
        old = max(found, key=lambda entry: _fit(entry, data))
        new = Entry(old.kind, name, family, "replaces", None)
        if data != REMOVED:
            new = self._read(new, data)
        key = old.kind, name
        if new.absence or (old.absence and key not in self.replacers):
            return
        if first := self.replacers.get(key):
            message = f"the family '{first.family.name}' replaces '{name}' too. Switch one off."
            self.faults.append(Fault(message, place))
        elif old.family.name == TIME or (isinstance(old.spec, SetSpec) and old.spec.for_ is None):
            what = "built in" if old.family.name == TIME else "a base set"
            self.faults.append(Fault(f"'{name}' is {what}, and cannot be replaced.", place))
        elif data == REMOVED:
            self.replacers[key] = new
            del self.entries.present[key]
            absence = f"is removed by the family '{family.name}', at {place.file}:{place.line}."
            self.entries.absent[key] = replace(old, absence=absence)
        else:
            self.replacers[key] = self.entries.present[key] = new
            self.entries.replaced[new] = old


def _maps_to(entry: Entry, other: Entry) -> bool:
    """A map may have the name of the set that it points to."""
    if (entry.kind, other.kind) != ("parameter", "set"):
        return False
    return not isinstance(entry.spec, ParameterSpec) or entry.spec.to == other.name


def _fit(entry: Entry, data: Any) -> tuple[int, bool, bool]:
    """How well a replacement suits one of several entries that share its name."""
    model, _ = SECTIONS[f"{entry.kind}s"]
    misfits = 0
    if isinstance(data, dict):
        keys = {item.alias or key: item.is_required() for key, item in model.model_fields.items()}
        misfits = len(data.keys() - keys) + sum(keys[key] for key in keys.keys() - data)
        misfits += ("for" in data) != bool(getattr(entry.spec, "for_", None))
    elif data != REMOVED:
        misfits = entry.kind not in ("expression", "constraint", "cost", "figure")
    return -misfits, not entry.absence, entry.kind in ("constraint", "cost")
