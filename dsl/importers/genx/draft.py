"""The case that is being written, with where its parts stand in GenX's files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import draft
from .sheet import Row, Sheet

Cells = draft.Cells


@dataclass
class Draft(draft.Draft):
    replaces: dict[str, Any] = field(default_factory=dict)  # for the case's own spec
    # Where GenX has each resource or line, and each resource's profile, for the messages.
    rows: dict[str, Row] = field(default_factory=dict)
    profiles: dict[str, tuple[Sheet, str]] = field(default_factory=dict)


def labels(wanted: Sequence[str], otherwise: Sequence[str]) -> list[str]:
    """The names that the user gave, if they tell the members apart."""
    distinct = {name.casefold() for name in wanted if name}
    return list(wanted if len(distinct) == len(otherwise) else otherwise)
