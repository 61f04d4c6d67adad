"""The JSON Schema of a family's file, with which editors complete its keys."""

from types import GenericAlias
from typing import Any, Literal

from pydantic import Field, create_model

from .schema import SECTIONS, Code, FamilySpec

_DESCRIPTIONS = {
    "sets": "Base sets, which are tables, and subsets.",
    "parameters": "Data from the case.",
    "variables": "Decisions.",
    "expressions": "Named values.",
    "adds": "Terms for other families' expressions and costs.",
    "replaces": "Entries that take the place of other families'.",
    "constraints": "Rows of the model.",
    "costs": "Parts of the objective, in USD.",
    "checks": "Conditions that the data must meet.",
    "figures": "Values worked out after solving.",
}


def family_schema() -> dict[str, Any]:
    entries: dict[str, Any] = {"replaces": Literal["removed"]}
    for section, (model, short_key) in SECTIONS.items():
        entries[section] = model | Code if short_key else model | None
        if section != "adds":
            entries["replaces"] |= entries[section]
    fields: dict[str, Any] = {
        section: (GenericAlias(dict, (str, entries[section])) | None, Field(None, description=text))
        for section, text in _DESCRIPTIONS.items()
    }
    family = create_model("Family", __base__=FamilySpec, __doc__=FamilySpec.__doc__, **fields)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **family.model_json_schema()}
