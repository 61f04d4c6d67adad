"""The named items of the families, as they were written."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...errors import Place
from ..reading.catalog import FamilyFile
from ..reading.schema import EntrySpec
from ..reading.yaml_source import Document, KeyPath

VALUE_KINDS = ("set", "parameter", "variable", "expression")  # these share their names
KINDS = (*VALUE_KINDS, "constraint", "cost", "check", "figure")


def namespace(kind: str) -> str:
    return "value" if kind in VALUE_KINDS else kind


@dataclass(frozen=True, eq=False)
class Entry:
    """One named item of a family, or of a pattern that the family uses."""

    kind: str
    name: str
    family: FamilyFile
    path: KeyPath  # in its author's file
    spec: EntrySpec | None = None  # None if its keys are at fault
    absence: str = ""  # why it is not in the formulation, to follow "'name' "
    is_bare: bool = False  # a text alone, in place of its keys
    use: Use | None = None

    @property
    def author(self) -> FamilyFile:
        return self.use.author if self.use else self.family

    @property
    def document(self) -> Document:
        return self.author.document

    @property
    def place(self) -> Place:
        return self.use.entry.place if self.use else self.document.key_place(*self.path)

    def place_of(self, *keys: str | int) -> Place:
        return self.document.place(*self.path, *keys)


@dataclass(frozen=True, eq=False)
class Use:
    """A use of a pattern. Each entry of the pattern gets the use's name and indices in front."""

    entry: Entry
    author: FamilyFile  # of the pattern
    path: KeyPath  # of the pattern
    given: Mapping[str, str]  # the text of each argument that the use gives
    defaults: Mapping[str, str | None]  # of the others, with None for one that is left out
    own: frozenset[str]  # the pattern's variables and expressions for which no argument stands in
    words: frozenset[str]  # in the pattern, which the use's indices must keep clear of
    sets: frozenset[str]  # the arguments that are an index and its set
    indexed: Mapping[str, str]  # those that may read such an index, each with that argument

    def name_of(self, name: str) -> str:
        return f"{self.entry.name}_{name}"

    def path_of(self, argument: str) -> KeyPath:
        """Where the argument's text stands: in the use, or else in the pattern."""
        if argument in self.given:
            return *self.entry.path, argument
        return *self.path, "takes", argument, "default"

    def index_of(self, index: str) -> str:
        while index in self.words:
            index += index[0]
        return index


@dataclass
class Entries:
    """By kind and name. An entry that is absent is kept, to explain a use of its name."""

    present: dict[tuple[str, str], Entry] = field(default_factory=dict)
    absent: dict[tuple[str, str], Entry] = field(default_factory=dict)
    implied: dict[tuple[str, str], Entry] = field(default_factory=dict)  # by being used
    additions: list[Entry] = field(default_factory=list)
    strays: set[str] = field(default_factory=set)
    replaced: dict[Entry, Entry] = field(default_factory=dict)  # the old entry of each new one
    # The new name of each shipped entry that gave way to a user's, by namespace and old name.
    renamed: dict[tuple[str, str], str] = field(default_factory=dict)

    def named(self, name: str, kinds: tuple[str, ...] = KINDS) -> list[Entry]:
        """Those that are present come first."""
        tables = (self.present, self.implied, self.absent)
        return [table[kind, name] for table in tables for kind in kinds if (kind, name) in table]

    def names(self, kinds: tuple[str, ...]) -> list[str]:
        return [name for kind, name in self.present if kind in kinds]

    def shipped_name(self, name: str, space: str = "value") -> str:
        return self.renamed.get((space, name), name)

    def meant(self, name: str, user: Entry, space: str = "value") -> str:
        """The name in the formulation of what an entry calls `name`."""
        family = user.author
        if user.use and space == "value" and name in user.use.own:
            name, family = user.use.name_of(name), user.family
        return self.shipped_name(name, space) if family.shipped else name
