"""Names for the members of the case. PyPSA's own are kept wherever a table can hold them."""

from collections.abc import Hashable

from ...data.tables.margins import NO_NAME, TOTAL
from ...data.tables.table import clean, fold

# Tables of the case or of its results have columns of these names.
_HEADERS = ("hour", "stage", "future")


def plain(text: object) -> str:
    """On one line, with nothing that reading would take off."""
    printable = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return clean(printable).lstrip("#' ")


class Labels:
    """Gives the same names whenever it is asked in the same order."""

    def __init__(self) -> None:
        self._given: dict[tuple[str, Hashable], str] = {}
        self._taken: set[tuple[str, str]] = set()
        self._numbers: dict[str, dict[Hashable, int]] = {}

    def of(self, base: str, kind: str, name: Hashable, wanted: str | None = None) -> str:
        """A name that is taken in the set, or would be misread, gets its kind in front."""
        key = base, (kind, name)
        if key not in self._given:
            label = text = plain(name if wanted is None else wanted)
            is_misread = NO_NAME.fullmatch(text) or fold(text).rstrip(":") in (*TOTAL, *_HEADERS)
            count = 0
            while (is_misread and not count) or (base, fold(label)) in self._taken:
                count += 1
                label = f"{kind} {text}".strip() + f" {count}" * (count > 1)
            self._taken.add((base, fold(label)))
            self._given[key] = label
        return self._given[key]

    def numbered(self, base: str, key: Hashable) -> str:
        """For a member that has no name in PyPSA."""
        numbers = self._numbers.setdefault(base, {})
        return str(numbers.setdefault(key, len(numbers) + 1))
