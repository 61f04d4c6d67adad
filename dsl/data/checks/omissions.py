"""Notices of data that seems forgotten, where a check in a spec cannot see it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from ...errors import NOWHERE, Fault, Place
from ...language.formulation import HOUR, Formulation, Parameter
from ...language.reading.catalog import read_formulation
from ..binding.layouts import has_own_table
from ..binding.source import Source
from ..binding.values import parse_value
from ..dataset import Dataset
from ..settings import CASE_FILE, Settings
from ..tables.table import Table, fold

NAMED = 10  # members that a notice names on its one line
_QUALIFIERS = {"north", "south", "east", "west", "old", "new", "existing"}  # that tell kin apart


def listed(names: Sequence[str]) -> str:
    more = f", and {len(names) - NAMED:,} more" if len(names) > NAMED else ""
    return ", ".join(names[:NAMED]) + more


def idle_data(settings: Settings, case: Source) -> Iterator[Fault]:
    """Data of a family that is off, unless the case switches it somewhere and so knows of it."""
    formulation, singles = case.formulation, settings.parameters
    by_stages = read_formulation(settings.formulation, NOWHERE).with_stages
    switched = {*settings.families, *settings.all_families, *by_stages}
    found = defaultdict(list)
    for name, parameter in formulation.idle_parameters.items():
        family = parameter.family
        if formulation.families[family].on or family in switched or name in formulation.parameters:
            continue
        texts = [singles[name].text] if name in singles and singles[name].place.line else []
        for base in case.set_tables.keys() & parameter.over:
            table = case.set_tables[base].table
            columns = (at for at, header in enumerate(table.header) if fold(header) == fold(name))
            texts += [text for column in columns for text in table.texts(column)]
        has_table = has_own_table(parameter) and case.folder.files(name)
        if has_table or any(_says_something(text, parameter) for text in set(texts)):
            found[family].append(name)
    if found:
        parts = [
            f"{listed(names)} while the family '{family}' is off" for family, names in found.items()
        ]
        message = (
            f"nothing reads {'; '.join(parts)}. Switch it on under `families:` in {CASE_FILE}, "
            "or write there that it is off."
        )
        yield Fault(message, Place(str(settings.file)))


def _says_something(text: str, parameter: Parameter) -> bool:
    if text and parameter.type in ("number", "flag"):
        with suppress(ValueError):
            return parse_value(text, parameter, {}) != parameter.default
    return bool(text)


def missing_series(sources: Sequence[Source], dataset: Dataset) -> Iterator[Fault]:
    """Members that take a series' default, though most of their kin have a series of their own."""
    formulation = sources[0].formulation
    for name, parameter in formulation.parameters.items():
        tables = [source.own_tables[name] for source in sources if name in source.own_tables]
        default = parameter.default
        if not tables or parameter.over[1:] != (HOUR,) or not isinstance(default, float):
            continue
        base, values = parameter.over[0], dataset.values[name]
        members = dataset.members[base]
        named = {fold(text) for table in tables for text in _names_in(table, base)}
        named |= {fold(text) for source in sources for text in _filled(source, base, parameter)}
        varies = np.ptp(values, axis=1) > 0
        lacks = np.array([fold(member) not in named for member in members], bool)
        lacks &= ~varies & (values[:, 0] == default)
        example: dict[str, str] = {}
        for kin in _kin(formulation, dataset, base):
            lacking, having = kin[lacks[kin]], kin[varies[kin]]
            if len(having) >= len(lacking):
                example |= {members[at]: members[having[0]] for at in lacking}
        if example:
            first, *others = example
            yield tables[0].fault(
                f"{first} has no column, though {example[first]} has, so its {name} is "
                f"{default:g} in every hour. Give it a column."
                + (f" Likewise: {listed(others)}." if others else "")
            )


def _names_in(table: Table, base: str) -> set[str]:
    """The members that a table gives, be it wide or long, among other texts."""
    columns = (at for at, header in enumerate(table.header) if fold(header) == fold(base))
    return {*table.header, *(text for column in columns for text in table.texts(column))}


def _filled(source: Source, base: str, parameter: Parameter) -> list[str]:
    """The members for which the table of their set gives the value of every hour."""
    found = source.set_tables.get(base)
    if found is None or (column := found.column(parameter)) is None:
        return []
    cells = zip(found.table.texts(found.key), found.table.texts(column), strict=True)
    return [member for member, text in cells if text]


def _kin(formulation: Formulation, dataset: Dataset, base: str) -> Iterator[NDArray[np.intp]]:
    """Groups of members that share a label, such as a technology, or the stem of their names."""
    mine = [one for one in formulation.parameters.values() if one.over == (base,)]
    labels = [dataset.values[one.name].tolist() for one in mine if one.type == "text"]
    # A name often holds the member's zone, or another member that it points to.
    pointed = [dataset.members[one.to] for one in mine if one.type == "map" and not one.optional]
    places = {word for names in pointed for name in names for word in _words(name)}
    labels.append([_stem(member, places) for member in dataset.members[base]])
    for texts in labels:
        groups = defaultdict(list)
        for position, text in enumerate(texts):
            if text:
                groups[fold(text)].append(position)
        yield from map(np.array, groups.values())


def _words(name: str) -> Iterable[str]:
    """Runs of two letters or more: `wind_2b` is wind."""
    return re.findall(r"[^\W\d_]{2,}", name.casefold())


def _stem(name: str, places: Collection[str]) -> str:
    return " ".join(word for word in _words(name) if word not in places and word not in _QUALIFIERS)
