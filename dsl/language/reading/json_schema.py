"""The JSON Schema of a family's file, with which editors complete its keys."""

from types import GenericAlias
from typing import Any, Literal

from pydantic import BaseModel, Field, create_model

from .schema import SECTIONS, Code, FamilySpec, PatternSpec, UseSpec

_DESCRIPTIONS = {
    "sets": "Base sets, which are tables, subsets, and sets of pairs.",
    "parameters": "Data from the case.",
    "variables": "Decisions.",
    "expressions": "Named values.",
    "adds": "Terms for other families' expressions, costs and constraints.",
    "replaces": "Entries that take the place of other families'.",
    "constraints": "Rows of the model.",
    "costs": "Parts of the objective, in the case's currency.",
    "checks": "Conditions that the data must meet.",
    "figures": "Values worked out after solving.",
    "patterns": "Entries with arguments, written once and used for several things.",
    "uses": "Uses of patterns, such as cohorts for a capacity, or curve.",
}


def family_schema() -> dict[str, Any]:
    entries: dict[str, Any] = {"replaces": Literal["removed"]}
    for section, (model, short_key) in SECTIONS.items():
        entries[section] = model | Code if short_key else model | None
        if section != "adds":
            entries["replaces"] |= entries[section]
    entries["uses"] = UseSpec
    entries["patterns"] = _with_entries("Pattern", PatternSpec, entries)
    family = _with_entries("Family", FamilySpec, entries)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **family.model_json_schema()}


def _with_entries(name: str, base: type[BaseModel], entries: dict[str, Any]) -> type[BaseModel]:
    """The model with the keys of each section's entries, which it leaves to be checked later."""
    fields: dict[str, Any] = {
        section: (GenericAlias(dict, (str, entries[section])) | None, Field(None, description=text))
        for section, text in _DESCRIPTIONS.items()
        if section in base.model_fields
    }
    return create_model(name, __base__=base, __doc__=base.__doc__, **fields)
