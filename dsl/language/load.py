"""From the names of a formulation and its spec files to a checked Formulation."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType

from ..errors import NOWHERE, Fault, InputError, Place, did_you_mean
from . import formulation as f
from .gathering.entries import Entries
from .gathering.gather import gather
from .merge import Merger
from .reading.catalog import (
    HORIZON,
    FamilyFile,
    horizon_family,
    read_families,
    read_formulation,
    senseless_combinations,
    switch_families,
    unknown_relations,
)
from .reading.currency import USD, in_currency
from .rewriting.pathway import split_pathway
from .rewriting.soften import soften


def load_formulation(
    name: str,
    spec_files: Sequence[Path] = (),
    switches: Mapping[str, bool] = MappingProxyType({}),
    places: Mapping[str, Place] = MappingProxyType({}),
    has_stages: bool = False,
    has_futures: bool = False,
    currency: str = USD,
) -> f.Formulation:
    """Raises InputError with every fault. No data is read.

    `places` says where the case chose these, under "formulation" and "families.NAME". Stages and
    futures only change which families are on by default, so the switches say all.
    """
    spec = read_formulation(name, places.get("formulation", NOWHERE))
    families = in_currency(read_families(spec, spec_files), currency)
    defaults = dict(spec.families)
    defaults |= spec.with_stages if has_stages else {}
    defaults |= spec.with_futures if has_futures else {}
    on, faults = switch_families(defaults, families, switches, places)
    faults += [fault for family in families.values() for fault in family.faults]
    faults += unknown_relations(families)
    every = {HORIZON: horizon_family(), **families}
    entries = gather(every, {HORIZON: True, **on}, faults)
    if senseless := list(senseless_combinations(families, on, places)):
        raise InputError(*senseless, *faults)  # every use of what is missing would follow
    merger = Merger(entries, faults, currency)
    try:
        declarations = merger.run()
        whole = f.Formulation(
            name=name,
            title=spec.title,
            doc=spec.doc,
            currency=currency,
            solve_whole_up_to=spec.solve_whole_up_to,
            families={key: _family(family, on.get(key, True)) for key, family in every.items()},
            idle_parameters=merger.idle_parameters(),
            **f.by_kind(declarations),
        )
        steady = [x for key in on if on[key] for x in _steady(families[key], entries)]
        return split_pathway(soften(whole), steady)
    except InputError as error:
        raise InputError(*sorted(error.faults, key=_position)) from None


def _steady(family: FamilyFile, entries: Entries) -> Iterator[str]:
    """The parameters that a family holds the same in all years."""
    for position, name in enumerate(family.spec.same_in_all_years):
        yield entries.shipped_name(name) if family.shipped else name
        if not (family.shipped or entries.named(name, ("parameter",))):
            hint = did_you_mean(name, entries.names(("parameter",)))
            place = family.document.place("same_in_all_years", position)
            raise InputError(Fault(f"unknown parameter '{name}'.{hint}", place))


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
