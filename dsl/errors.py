"""Faults in what a user gave us: where they are, and how to mend them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

# An expression may be a line of any length, and an error in it must still fit on a screen.
EXCERPT, LONGEST_MESSAGE, FAULTS_OF_A_LINE = 120, 1000, 5
SMALLER_MODEL = (
    "Keep fewer periods with --periods or `reduce`, keep fewer futures, switch off a family, "
    "or use a larger machine."
)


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
        message = "\n".join(map(_abridged, self.message.split("\n")))
        lines = [f"{place}: {message}" if place.file else message]
        return "\n".join([*lines, *(f"    {line}" for line in _excerpt(place))])


def _abridged(text: str) -> str:
    """The start says what is wrong, and the end how to mend it."""
    part = LONGEST_MESSAGE // 3
    return text if len(text) <= LONGEST_MESSAGE else f"{text[:part]} ... {text[-part:]}"


def _excerpt(place: Place) -> Iterator[str]:
    """The source around a place, and a line of marks under it."""
    if not place.source:
        return
    text = place.source.strip()
    at = place.column - 1 - (len(place.source) - len(place.source.lstrip()))
    start = max(min(at - EXCERPT // 3, len(text) - EXCERPT), 0)
    stop, lead = start + EXCERPT, "... " if start else ""
    yield lead + text[start:stop] + (" ..." if stop < len(text) else "")
    if at >= 0:
        yield " " * (len(lead) + at - start) + "^" * max(min(place.width, stop - at), 1)


class GtepError(Exception):
    """The root of every error that gtepdsl raises on purpose."""


class InputError(GtepError):
    """Bad input, with every fault that was found."""

    def __init__(self, *faults: Fault | str) -> None:
        found = (Fault(fault) if isinstance(fault, str) else fault for fault in faults)
        self.faults = tuple(dict.fromkeys(found))
        super().__init__(*self.faults)

    def __str__(self) -> str:
        seen: Counter[Place] = Counter()
        shown = []
        for fault in self.faults:
            line = Place(fault.place.file, fault.place.line)
            seen[line] += bool(fault.place.source)
            if seen[line] <= FAULTS_OF_A_LINE:
                shown.append(fault)
        shown += [
            Fault(f"and {count - FAULTS_OF_A_LINE:,} more on this line.", line)
            for line, count in seen.items()
            if count > FAULTS_OF_A_LINE
        ]
        return "\n".join(map(str, shown))


class SolverError(GtepError):
    """The solver failed by every method that was tried."""


@contextmanager
def explaining_memory() -> Iterator[None]:
    """Turn a lack of memory into an error that says what to try. Also serves as a decorator."""
    try:
        yield
    except MemoryError:
        raise InputError(f"There is not enough memory for this case. {SMALLER_MODEL}") from None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing when no name is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(name.casefold(), by_folded, n=1)
    return f" Did you mean '{by_folded[close[0]]}'?" if close else ""
