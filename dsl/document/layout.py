"""Formulas as rows of pieces, and where to break them. Widths are estimates, in ems."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
# Widths of the text: of our own page, of LaTeX's narrowest article, and of GitHub's column.
PAGE, ARTICLE, SCREEN = 45.5, 32.5, 42.0
INDENT = 2.0  # of a line that continues a formula
_SHORT_SIDE = 7.0


@dataclass(frozen=True)
class Piece:
    """LaTeX that stays on one line. A line may begin at any piece, at a price."""

    text: str
    price: float = 0
    lead: str = ""  # written before it at the start of a line


Formula = tuple[Piece, ...]


def atom(text: str) -> Formula:
    return (Piece(text),)


def flat(formula: Iterable[Piece]) -> str:
    return " ".join(piece.text for piece in formula)


def enclose(before: str, formula: Formula, after: str = "") -> Formula:
    """The formula with text stuck to its ends."""
    pieces = list(formula)
    pieces[0] = replace(pieces[0], text=f"{before} {pieces[0].text}".strip())
    pieces[-1] = replace(pieces[-1], text=f"{pieces[-1].text} {after}".strip())
    return tuple(pieces)


def chain(parts: Iterable[Formula], price: float = 1, lead: str = "") -> Formula:
    """Parts in a row. A break between two costs `price`, and one inside a part costs more."""
    pieces: list[Piece] = []
    for first, *rest in parts:
        pieces.append(Piece(first.text, price, lead))
        pieces.extend(replace(piece, price=piece.price + price) for piece in rest)
    return tuple(pieces)


def infix(operator: str, parts: Iterable[Formula], price: float = 1) -> Formula:
    first, *rest = parts
    return chain([first, *(enclose(operator, part) for part in rest)], price)


def related(left: Formula, relation: str, right: Formula) -> Formula:
    """A line breaks best at the relation, unless that leaves a short side on its own."""
    if width(flat(left)) < _SHORT_SIDE:
        return enclose(f"{flat(left)} {relation}", right)
    return infix(relation, [left, right], 0.3)


def listed(parts: Iterable[Formula], mark: str = ",") -> Formula:
    *rest, last = parts
    return chain([*(enclose("", part, rf"{mark}\,") for part in rest), last])


def bracket(formula: Formula, opening: str = "(", closing: str = ")") -> Formula:
    """Brackets of a fixed size, since `\\left` and `\\right` cannot span lines."""
    text = flat(formula)
    if re.search(r"\\sum|\\frac|\\begin|\\Big", text):
        opening, closing = rf"\Bigl{opening}", rf"\Bigr{closing}"
    elif len(formula) > 1 and re.search(r"\^|\(", text):
        opening, closing = rf"\bigl{opening}", rf"\bigr{closing}"
    return enclose(opening, formula, closing)


def _each(width: float, tokens: str) -> dict[str, float]:
    return dict.fromkeys(tokens.split(), width)


_WIDTHS = {
    **_each(0.0, r"\mathrm \mathit \mathcal \mathbf \mathbb \mathsf \boldsymbol \text \bar \hat"),
    **_each(0.0, r"\tilde \overline \underline \check \dot \substack \end \!"),
    **_each(0.1, r"\bigl \bigr"),
    **_each(0.2, r"\, \Bigl \Bigr"),
    **_each(0.3, r", . \; \lvert \rvert"),
    **_each(0.4, r"( ) [ ] i j l t"),
    **_each(0.9, "m w"),
    **_each(1.1, "M W"),
    **_each(1.0, r"\quad"),
    **_each(1.45, r"\sum"),
    **_each(1.9, r"\min \max"),
    **_each(2.0, r"\qquad"),
    " ": 0.0,
    "\\ ": 0.35,
}
_SPACED = {
    **_each(0.78, r"+ - = \leq \geq \neq \lt \gt \in \notin \cup \cap \setminus \times"),
    **_each(0.3, r": \cdot \mid"),
}
_SCRIPT = 0.8  # small type is cut wider than its size suggests


def _sequence(tokens: Iterator[str], script: bool) -> float:
    """The width up to the closing brace: that of the widest line, if there are several."""
    widest = total = last = scripts = 0.0
    for token in tokens:
        if token == "}":
            break
        if token in ("^", "_"):
            size = _item(next(tokens, ""), tokens, True) * (0.9 if script else _SCRIPT) + 0.05
            total += max(0.0, size - last - scripts)
            scripts = max(scripts, size - last)
        elif token == "\\\\":
            widest, total = max(widest, total), 0.0
        else:
            size = _item(token, tokens, script)
            total += size
            # Limits stand under their operator, not beside it.
            last, scripts = (size if token in (r"\sum", r"\min", r"\max") else 0.0), 0.0
            total += 0.17 if last else 0.0
    return max(widest, total)


def _item(token: str, tokens: Iterator[str], script: bool) -> float:
    if token == "{":
        return _sequence(tokens, script)
    if token == r"\frac":
        return max(_item(next(tokens, ""), tokens, script) for _ in range(2)) + 0.3
    if token in _SPACED:
        return _SPACED[token] + (0.0 if script else 0.52)
    return _WIDTHS.get(token, 0.55 if token.islower() or token.isdigit() else 0.8)


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    text = text.replace(r"\begin{cases}", "{").replace(r"\end{cases}", r"}\qquad")
    text = re.sub(r"\\text\{[^}]*", lambda match: match[0].replace(" ", "\\ "), text)
    return _sequence(iter(TOKEN.findall(text)), script=False)


def break_lines(formula: Formula, room: float, indent: float = INDENT) -> list[str]:
    """The cheapest lines that fit: few, even, and broken at the loosest operators."""
    widths = [width(piece.text) for piece in formula]
    best = [(0.0, 0)]  # for each end: the least cost, and where its last line starts
    for end in range(1, len(formula) + 1):
        options: list[tuple[float, int]] = []
        used = 0.0
        for start in reversed(range(end)):
            used += widths[start]
            spare = room - used - (indent + width(formula[start].lead) if start else 0)
            if spare < 0 and options:
                break
            cost = 1.5 + formula[start].price if start else 0
            options.append((best[start][0] + cost + (spare / room) ** 2, start))
        best.append(min(options))
    lines = []
    end = len(formula)
    while end:
        start = best[end][1]
        lines.append(f"{formula[start].lead if start else ''} {flat(formula[start:end])}".strip())
        end = start
    return lines[::-1]
