"""Entries that no family declares, which a formulation gets by using their names."""

from dataclasses import replace
from typing import Any

from ...errors import Place
from .. import formulation as f
from ..reading.catalog import TIME, built_in_family, reserved_names
from ..reading.schema import SECTIONS, CostSpec, ExpressionSpec, FigureSpec, ParameterSpec, SetSpec
from .entries import VALUE_KINDS, Entries, Entry

STEPS_IN_DAY = "steps_in_day"


class Implied:
    """Each is filed under `entries.implied` when it is first asked for."""

    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self.ready: dict[Entry, f.Declaration] = {}  # those with no text to resolve
        self.restated: dict[Entry, Entry] = {}  # the cost or the figure of each such expression
        self.first_use: dict[Entry, Place] = {}
        self._calendar: dict[str, Entry] = {}

    def find(self, name: str, as_set: bool, place: Place) -> Entry | None:
        """For a name that no declared entry of the right kind has."""
        entry = self._texts(name) if as_set else self.restate(name, place)
        if entry is None and not self.entries.named(name, VALUE_KINDS):
            entry = self.calendar(name)
        return entry if entry and (entry.kind == "set") == as_set else None

    def _file(self, entry: Entry) -> Entry:
        self.entries.implied[entry.kind, entry.name] = entry
        return entry

    def _unused(self, name: str) -> str:
        while self.entries.named(name, VALUE_KINDS):
            name += "_"
        return name

    def restate(self, name: str, place: Place) -> Entry | None:
        """A cost or a figure as a value."""
        found = self.entries.named(name, ("cost", "figure"))
        if not found or not isinstance(spec := found[0].spec, CostSpec | FigureSpec):
            return None
        if known := [entry for entry, origin in self.restated.items() if origin is found[0]]:
            return known[0]
        keys = spec.model_dump(by_alias=True, include=set(ExpressionSpec.model_fields))
        value = ExpressionSpec.model_validate(keys)
        entry = replace(found[0], kind="expression", name=self._unused(name), spec=value)
        self.restated[entry], self.first_use[entry] = found[0], place
        return self._file(entry)

    def _texts(self, name: str) -> Entry | None:
        """The set of the texts in a column, such as `technology`."""
        column = self.entries.present.get(("parameter", name))
        if column is None or not isinstance(spec := column.spec, ParameterSpec):
            return None
        if spec.type != "text" or len(spec.over) != 1 or spec.over[0] in f.TIME_SETS:
            return None
        doc = f"The values of {name} that occur."
        own = SetSpec.model_validate({"optional": True, "doc": doc, "index": "k"})
        return self._file(replace(column, kind="set", spec=own))

    def position(self, base: str) -> Entry:
        """The parameter that numbers the members of a base set."""
        key = f"position({base})"
        if key not in self._calendar:
            name, spec = (
                self._unused(f"{base}_position"),
                ParameterSpec.model_validate({"unit": ""}),
            )
            entry = Entry("parameter", name, built_in_family("calendar"), (key,), spec)
            within = "its period" if base == f.HOUR else "its set"
            doc = f"Place of the {base.replace('_', ' ')} in {within}, from 1."
            self.ready[entry] = f.Parameter(
                name=name, family=TIME, doc=doc, over=(base,), builtin=True
            )
            self._calendar[key] = self._file(entry)
        return self._calendar[key]

    def calendar(self, name: str) -> Entry | None:
        """An entry of the calendar, under another name if a user's entry has its own."""
        family = built_in_family("calendar")
        sections = [key for key in SECTIONS if name in getattr(family.spec, key)]
        if name in self._calendar or not sections:
            return self._calendar.get(name)
        if name in reserved_names()["value"]:  # it shares these with long_duration_storage
            found = self.entries.named(name, VALUE_KINDS)
            if found and not found[0].absence:
                return found[0]
            own_name = name
        else:
            own_name = self._unused(name)
        data: Any = getattr(family.spec, sections[0])[name]
        spec = SECTIONS[sections[0]][0].model_validate(data)
        entry = Entry(sections[0][:-1], own_name, family, (sections[0], name), spec)
        self._calendar[name] = self._file(entry)
        for check in family.spec.checks if name == STEPS_IN_DAY else ():
            self.calendar(check)
        return entry
