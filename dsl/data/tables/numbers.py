"""Numbers and flags as people and spreadsheets write them."""

import math
import re
import unicodedata
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

DecimalMark = Literal[".", ","]

FLAGS = {
    **dict.fromkeys(("1", "1.0", "1,0", "true", "t", "yes", "y", "on"), True),
    **dict.fromkeys(("0", "0.0", "0,0", "false", "f", "no", "n", "off"), False),
}


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{groups} '\u2019]\d{{3}})+|\d+"
    return re.compile(
        rf"(?P<sign>[+-]?)\$? ?(?=[{mark}]?\d)(?P<whole>{whole})?(?:[{mark}](?P<fraction>\d*))?"
        r"(?:[eE](?P<exponent>[+-]?\d{1,4}))? ?(?P<percent>%)?",
        re.ASCII,
    )


PATTERNS: dict[DecimalMark, re.Pattern[str]] = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _readings(text: str) -> dict[DecimalMark, float]:
    """What the text means under each decimal mark that it fits."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").strip("\u200b\ufeff")
    readings = {}
    for mark, pattern in PATTERNS.items():
        if match := pattern.fullmatch(text):
            whole = re.sub(r"\D", "", match["whole"] or "0")
            # Moving the exponent makes 85% exactly the 0.85 that would have been typed.
            exponent = int(match["exponent"] or 0) - (2 if match["percent"] else 0)
            readings[mark] = float(f"{match['sign']}{whole}.{match['fraction'] or 0}e{exponent}")
    return readings


def decimal_marks(cells: NDArray[Any]) -> set[DecimalMark]:
    """The marks shown by cells such as 0,5 and 1,234.5, which can be read in one way only."""
    shown: set[DecimalMark] = set()
    for character in PATTERNS:
        for cell in cells[np.strings.find(cells, character) >= 0]:
            if len(readings := _readings(cell)) == 1:
                shown.update(readings)
                break
    return shown


def parse_number(text: str, mark: DecimalMark | None) -> float:
    """Raises ValueError with the end of a sentence that begins "the cell is TEXT, "."""
    if text.casefold().lstrip("+") in ("inf", "infinity", ".inf"):
        return math.inf
    readings = _readings(text)
    if not readings:
        raise ValueError("which is not a number. Write a number, or leave it empty.")
    if mark is None and len(set(readings.values())) > 1:
        low, high = sorted(readings.values(), key=abs)
        raise ValueError(
            f"which is ambiguous: it may have a decimal mark or a thousands separator. "
            f"Write {low:.4f} or {high:.10g}."
        )
    value = readings.get(mark or ".", next(iter(readings.values())))
    if math.isinf(value):
        raise ValueError("which is too large.")
    return value


def parse_flag(text: str) -> bool:
    """Raises ValueError as `parse_number` does."""
    if (flag := FLAGS.get(text.casefold())) is not None:
        return flag
    if (number := _readings(text)) and set(number.values()) in ({0}, {1}):
        return 1 in number.values()
    raise ValueError("which is not a flag. Write 1 or 0, yes or no, true or false.")
