"""From the names of a formulation and its spec files to a checked Formulation."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import TypeVar

from ..errors import NOWHERE, Fault, InputError, Place
from . import formulation as f
from .catalog import (
    FamilyFile,
    read_families,
    read_formulation,
    senseless_combinations,
    switch_families,
    unknown_relations,
)
from .entries import gather
from .merge import Merger

Kind = TypeVar("Kind", bound=f.Declaration)


def load_formulation(
    name: str,
    spec_files: Sequence[Path] = (),
    switches: Mapping[str, bool] = MappingProxyType({}),
    places: Mapping[str, Place] = MappingProxyType({}),
) -> f.Formulation:
    """Raises InputError with every fault. No data is read.

    `places` says where the case chose these, under "formulation" and "families.NAME".
    """
    spec = read_formulation(name, places.get("formulation", NOWHERE))
    families = read_families(spec, spec_files)
    on, faults = switch_families(spec, families, switches, places)
    faults += [fault for family in families.values() for fault in family.faults]
    faults += unknown_relations(families)
    entries = gather(families, on, faults)
    if senseless := list(senseless_combinations(families, on, places)):
        raise InputError(*senseless, *faults)  # every use of what is missing would follow
    merger = Merger(entries, faults)
    try:
        declarations = merger.run()
    except InputError as error:
        raise InputError(*sorted(error.faults, key=_position)) from None

    def of_kind(kind: type[Kind]) -> dict[str, Kind]:
        return {item.name: item for item in declarations if isinstance(item, kind)}

    return f.Formulation(
        name=name,
        title=spec.title,
        doc=spec.doc,
        families={key: _family(family, on[key]) for key, family in families.items()},
        base_sets=of_kind(f.BaseSet),
        subsets=of_kind(f.Subset),
        parameters=of_kind(f.Parameter),
        variables=of_kind(f.Variable),
        expressions=of_kind(f.Expression),
        constraints=of_kind(f.Constraint),
        costs=of_kind(f.Cost),
        checks=of_kind(f.Check),
        figures=of_kind(f.Figure),
        idle_parameters=merger.idle_parameters(),
    )


def _position(fault: Fault) -> tuple[str, int, int]:
    return fault.place.file, fault.place.line, fault.place.column


def _family(family: FamilyFile, on: bool) -> f.Family:
    spec, document = family.spec, family.document
    title = spec.title or spec.family.replace("_", " ").capitalize()
    return f.Family(
        name=spec.family,
        title=title,
        doc=spec.doc.strip(),
        on=on,
        file=document.file,
        text=document.text,
        shipped=family.shipped,
        requires=tuple(spec.requires),
        excludes=tuple(spec.excludes),
    )
