"""Patterns: entries that are written once, for one member, and repeated by each use."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...errors import Fault, InputError, Place, did_you_mean
from .. import formulation as f
from .. import nodes as n
from ..analysis import map_children
from ..reading.catalog import FamilyFile, built_in_family
from ..reading.schema import SECTIONS, PatternSpec, UseSpec
from ..reading.validation import validate
from ..reading.yaml_source import KeyPath
from .entries import Entry, Use


def read_use(
    family: FamilyFile, name: str, families: Mapping[str, FamilyFile]
) -> list[tuple[Entry, Any]]:
    """The entries that a use declares, each with its keys. Raises InputError."""
    path = "uses", name
    spec = validate(UseSpec, family.spec.uses[name], family.document, path)
    entry = Entry("use", name, family, path, spec)
    author = _author(entry, spec.pattern, families)
    data, at = author.spec.patterns[spec.pattern], ("patterns", spec.pattern)
    pattern = validate(PatternSpec, data, author.document, at)
    given = spec.model_extra or {}
    values = {**pattern.variables, **pattern.expressions}
    # An argument may also stand in for a variable or an expression with no index of its own.
    plain = [key for key, keys in values.items() if not (isinstance(keys, dict) and "for" in keys)]
    words = frozenset(re.findall(r"\w+", " ".join(_codes(data))))
    _check_sets(pattern, author, at)
    _check_arguments(entry, given, pattern, [*pattern.takes, *(x for x in plain if x in words)])
    defaults = {
        key: None if str(argument.default).lower() == "none" else argument.default
        for key, argument in pattern.takes.items()
        if key not in given
    }
    own = frozenset(values.keys() - given)
    sets = frozenset(key for key, argument in pattern.takes.items() if argument.set)
    indexed = {key: argument.over for key, argument in pattern.takes.items() if argument.over}
    use = Use(entry, author, at, given, defaults, own, words, sets, indexed)
    entries = []
    for section in (key for key in SECTIONS if key in PatternSpec.model_fields):
        for key, keys in getattr(pattern, section).items():
            if not (key in given and section in ("variables", "expressions")):
                full = key if section == "adds" else use.name_of(key)
                entries.append(
                    (Entry(section[:-1], full, family, (*at, section, key), use=use), keys)
                )
    return entries


def _author(entry: Entry, pattern: str, families: Mapping[str, FamilyFile]) -> FamilyFile:
    """The family that has a pattern, be it on or off. The user's own comes first."""
    others = sorted(families.values(), key=lambda other: other.shipped != entry.family.shipped)
    others.append(built_in_family("curve"))
    for family in (entry.family, *others):
        if pattern in family.spec.patterns:
            return family
    known = [name for family in others for name in family.spec.patterns]
    message = f"unknown pattern '{pattern}'.{did_you_mean(pattern, known)}"
    raise InputError(Fault(message, entry.place_of("pattern")))


def _check_sets(pattern: PatternSpec, author: FamilyFile, at: KeyPath) -> None:
    for key, argument in pattern.takes.items():
        place = author.document.key_place(*at, "takes", key)
        if argument.set and (argument.over or argument.default is not None):
            raise InputError(Fault("a set has no `default` and no `over`. Delete it.", place))
        if argument.over and not getattr(pattern.takes.get(argument.over), "set", False):
            raise InputError(Fault("`over` must name an argument that has `set: true`.", place))


def _check_arguments(
    entry: Entry, given: Mapping[str, str], pattern: PatternSpec, known: list[str]
) -> None:
    faults = []
    for key in given:
        if key not in known:
            hint = did_you_mean(key, known) or f" It takes {', '.join(pattern.takes) or 'none'}."
            place = entry.document.key_place(*entry.path, key)
            faults.append(Fault(f"the pattern takes no '{key}'.{hint}", place))
    for key, argument in pattern.takes.items():
        if argument.default is None and key not in given:
            message = f"'{entry.name}' needs the key '{key}'. {argument.doc}"
            faults.append(Fault(message.strip(), entry.place))
    if faults:
        raise InputError(*faults)


def _codes(data: Any) -> list[str]:
    """The texts in which an index may be bound."""
    if isinstance(data, dict):
        prose = ("doc", "symbol", "message", "title")
        return [text for key in data if key not in prose for text in _codes(data[key])]
    return [data] if isinstance(data, str) else []


def for_each_member(
    item: f.Declaration, entry: Entry, members: tuple[n.Binder, ...]
) -> f.Declaration:
    """A pattern's declaration over the use's members. A cost or an added term sums over them."""
    use = entry.use
    assert use is not None
    assert isinstance(use.entry.spec, UseSpec)
    binders = tuple(replace(binder, index=use.index_of(binder.index)) for binder in members)
    if item.symbol:
        mark = use.entry.spec.symbol or rf"\mathrm{{{use.entry.name.replace('_', ' ')}}}"
        stem = f"{{{item.symbol}}}" if re.search(r"[\^']", item.symbol) else item.symbol
        item = replace(item, symbol=f"{stem}^{{{mark}}}")
    item = replace(item, use=use.entry.name)
    if entry.kind == "add" and use.author is not entry.family:
        item = map_children(item, lambda tree: _moved(tree, use.author.document.file, entry.place))
    if isinstance(item, f.Check):
        named = "".join(f", {{{binder.index}}}" for binder in binders)
        item = replace(item, message=f"In '{use.entry.name}'{named}: {item.message}")
    if not binders:
        return item
    if isinstance(item, f.Expression) and entry.kind == "add":
        total = n.Aggregate("sum", binders, item.where, item.body, place=item.body.place)
        return replace(item, where=None, body=total)
    if isinstance(item, f.Cost):
        return replace(item, body=n.Aggregate("sum", binders, None, item.body, place=item.place))
    assert isinstance(item, f.Indexed)
    return replace(item, binders=(*binders, *item.binders))


def _moved(node: n.Node, file: str, place: Place) -> n.Node:
    """An added term is checked as part of its target, so its own places must point at the use."""
    node = map_children(node, lambda child: _moved(child, file, place))
    return replace(node, place=place) if node.place.file == file else node


def blame_the_use(fault: Fault, entry: Entry) -> Fault:
    """A fault that shows in another file's pattern is mended in the use's arguments."""
    if entry.use is None or fault.place.file == entry.place.file:
        return fault
    where = f"in `{fault.place.source.strip()}` ({fault.place.file}:{fault.place.line})"
    return Fault(f"with these arguments, {where}: {fault.message}", entry.place)
