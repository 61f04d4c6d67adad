"""Faults in what a user gave us: where they are, and how to mend them."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Place:
    """A spot in a file. Lines and columns count from 1; 0 means unknown."""

    file: str = ""
    line: int = 0
    column: int = 0
    width: int = 0
    source: str = ""  # the text of that line

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


NOWHERE = Place()


@dataclass(frozen=True)
class Fault:
    """One error or notice."""

    message: str
    place: Place = NOWHERE

    def __str__(self) -> str:
        place = self.place
        lines = [f"{place}: {self.message}" if place.file else self.message]
        if place.source:
            text = place.source.strip()
            indent = len(place.source) - len(place.source.lstrip())
            lines.append(f"    {text}")
            if place.column > indent:
                lines.append(" " * (3 + place.column - indent) + "^" * max(place.width, 1))
        return "\n".join(lines)


class GtepError(Exception):
    """The root of every error that gtepdsl raises on purpose."""


class InputError(GtepError):
    """Bad input, with every fault that was found."""

    def __init__(self, *faults: Fault | str) -> None:
        found = (Fault(fault) if isinstance(fault, str) else fault for fault in faults)
        self.faults = tuple(dict.fromkeys(found))
        super().__init__(*self.faults)

    def __str__(self) -> str:
        return "\n".join(str(fault) for fault in self.faults)


class SolverError(GtepError):
    """The solver failed by every method that was tried."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing when no name is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(name.casefold(), by_folded, n=1)
    return f" Did you mean '{by_folded[close[0]]}'?" if close else ""
