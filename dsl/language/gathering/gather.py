"""Gather the entries of all families under their names, with replacements made."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ...errors import Fault, InputError, did_you_mean
from ..reading.catalog import FamilyFile, reserved_names, unknown_family
from ..reading.schema import REMOVED, SECTIONS, ParameterSpec, SetSpec, check_identifier, check_name
from ..reading.validation import validate
from .entries import KINDS, VALUE_KINDS, Entries, Entry, namespace
from .patterns import read_use

MAX_ENTRIES = 1000  # in one family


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
        written: list[Entry] = []
        for family in sorted(order, key=lambda family: not family.shipped):
            self.entries.strays |= family.strays
            written += self._entries_of(family)
        for entry in self._making_way(written):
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
        written = [
            (Entry(section[:-1], name, family, (section, name)), data)
            for section in SECTIONS
            for name, data in getattr(family.spec, section).items()
        ]
        for name in family.spec.uses:
            _check_count(family, len(written))
            try:
                written += read_use(family, name, self.families)
            except InputError as error:
                self.faults += error.faults
        _check_count(family, len(written) + len(family.spec.replaces))
        for entry, data in written:
            try:
                (check_identifier if entry.kind in VALUE_KINDS else check_name)(entry.name)
            except ValueError as error:
                self.faults.append(Fault(f"'{entry.name}' {error}", entry.place))
            yield self._read(entry, data)

    def _making_way(self, written: list[Entry]) -> Iterator[Entry]:
        """A spec is older than some shipped names. Where it has one, the shipped entry yields."""
        users = {
            (namespace(entry.kind), entry.name): entry
            for entry in written
            if not (entry.family.shipped or entry.absence or entry.kind == "add")
        }
        taken = {entry.name for entry in written}
        for entry in written:
            space, name = key = namespace(entry.kind), entry.name
            if not entry.family.shipped or key not in users or name in reserved_names()[space]:
                yield entry
            elif not _reads_the_same_cells(entry, users[key]):
                while name in taken:
                    name += "_"
                self.entries.renamed[key] = name
                yield replace(entry, name=name)

    def _read(self, entry: Entry, data: Any) -> Entry:
        model, short_key = SECTIONS[f"{entry.kind}s"]
        if data is None:
            data = {}
        elif isinstance(data, str) and short_key:
            entry, data = replace(entry, is_bare=True), {short_key: data}
        try:
            entry = replace(entry, spec=validate(model, data, entry.document, entry.path))
        except InputError as error:
            self.faults += error.faults
        absence = self._absence(entry)
        return replace(entry, absence=(entry.use and self._absence(entry.use.entry)) or absence)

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
            if other.kind == entry.kind and not other.family.is_built_in:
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
        path = "replaces", name
        meant = partial(self.entries.meant, name, Entry("", name, family, path))
        found = [x for kind in KINDS for x in self.entries.named(meant(namespace(kind)), (kind,))]
        if not found:
            hint = did_you_mean(name, self.entries.names(KINDS))
            self.faults.append(Fault(f"there is no '{name}' to replace.{hint}", place))
            return
        old = max(found, key=lambda entry: _fit(entry, data))
        new = Entry(old.kind, old.name, family, path)
        if data != REMOVED:
            new = self._read(new, data)
        key = old.kind, old.name
        if new.absence or (old.absence and key not in self.replacers):
            return
        if (first := self.replacers.get(key)) and not _gives_way(first, new):
            message = f"the family '{first.family.name}' replaces '{name}' too. Switch one off."
            self.faults.append(Fault(message, place))
        elif old.family.is_built_in or (isinstance(old.spec, SetSpec) and old.spec.for_ is None):
            what = "built in" if old.family.is_built_in else "a base set"
            self.faults.append(Fault(f"'{name}' is {what}, and cannot be replaced.", place))
        elif data == REMOVED:
            self.replacers[key] = new
            del self.entries.present[key]
            absence = f"is removed by the family '{family.name}', at {place.file}:{place.line}."
            self.entries.absent[key] = replace(old, absence=absence)
        else:
            self.replacers[key] = self.entries.present[key] = new
            self.entries.replaced[new] = old


def _check_count(family: FamilyFile, count: int) -> None:
    if count > MAX_ENTRIES:
        message = f"the family has {count:,} entries, and the limit is {MAX_ENTRIES:,}."
        raise InputError(Fault(message, family.document.place("family")))


def _reads_the_same_cells(entry: Entry, other: Entry) -> bool:
    """Then one parameter serves both families."""
    one, two = entry.spec, other.spec
    if not (isinstance(one, ParameterSpec) and isinstance(two, ParameterSpec)):
        return False
    is_alike = (one.over, one.type, one.to) == (two.over, two.type, two.to)
    return is_alike and not entry.family.is_built_in


def _gives_way(first: Entry, later: Entry) -> bool:
    """Whether a replacement is a shipped one that a user's spec may be older than."""
    is_recent = first.family.shipped and first.family.name not in reserved_names()["family"]
    return is_recent and first.spec is not None and not later.family.shipped


def _maps_to(entry: Entry, other: Entry) -> bool:
    """A map may have the name of the set that it points to."""
    if (entry.kind, other.kind) != ("parameter", "set"):
        return False
    return not isinstance(entry.spec, ParameterSpec) or entry.spec.to == other.path[-1]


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
