"""Users' text, made to come out as typed in LaTeX and in Markdown."""

import re
import unicodedata

from .layout import width

GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho "
    "varsigma sigma tau upsilon varphi chi psi omega"
)
_CAPITALS = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
_SIGNS = "≤leq ≥geq ≠neq ≈approx ∞infty ∑sum ∈in ∀forall →to ←leftarrow ↔leftrightarrow ⋅cdot √surd"

_IN_MATHS = {
    **{
        chr(first + offset): f"\\{name}" if len(name) > 1 else rf"\mathrm{{{name}}}"
        for first, names in ((0x3B1, GREEK), (0x391, _CAPITALS))
        for offset, name in enumerate(names.split())
    },
    **{sign[0]: f"\\{sign[1:]}" for sign in _SIGNS.split()},
    "\N{MINUS SIGN}": "-",
}
_LATEX = {
    **{sign: f"\\{sign}" for sign in "_%&$#{}"},
    **{sign: rf"\ensuremath{{{command}}}" for sign, command in _IN_MATHS.items()},
    **{chr(0x2080 + digit): rf"\textsubscript{{{digit}}}" for digit in range(10)},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a line break or a rule, LaTeX would read these as its own arguments.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030c\u0323",
        "`'^~=u.\"rvd",
        strict=True,
    )
)
# What pdflatex reads directly with the T1 encoding.
_NATIVE = re.compile(
    r"[ -~\xa1-\u0125\u0128-\u0137\u0139-\u013e\u0141-\u0148\u014a-\u0165\u0168-\u017e\u0218-\u021b"
    r"\u2013\u2014\u2018-\u201a\u201c-\u201e\u2020-\u2022\u2026\u2030\u20ac\u2122]"
)
_BREAK = r"\allowbreak{}"
_TYPEWRITER = 0.525  # the width of each of its letters, in ems


def tidy(text: str) -> str:
    """One line, with accents composed and no control characters."""
    words = " ".join(unicodedata.normalize("NFC", text).split())
    return "".join(sign for sign in words if unicodedata.category(sign)[0] != "C")


def _latex_character(sign: str) -> str | None:
    if sign in _LATEX:
        return _LATEX[sign]
    if _NATIVE.match(sign):
        return sign
    letter, *marks = list(unicodedata.normalize("NFD", sign))
    if not (marks and letter.isascii() and letter.isalpha() and set(marks) <= _ACCENTS.keys()):
        return None
    for mark in marks:
        letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
    return letter


def unprintable(text: str) -> list[str]:
    """The characters that pdflatex has no glyph for."""
    return [sign for sign in dict.fromkeys(tidy(text)) if _latex_character(sign) is None]


def _latex_word(word: str, joint: str = "") -> str:
    text = joint.join(_latex_character(sign) or f"{{[}}U+{ord(sign):04X}{{]}}" for sign in word)
    return re.sub(r"([-',])(?=\1)", r"\1{}", text)  # no ligatures


def _latex_fitted(word: str, room: float) -> str:
    """A word that is wider than the room may break after a slash, or else anywhere."""

    def fits(text: str) -> bool:
        return not unprintable(text) and width(re.sub(r"[^A-Za-z]", "0", text)) <= room

    if fits(word):
        return _latex_word(word)
    parts = re.split("(?<=/)", word)
    return _BREAK.join(_latex_word(part, "" if fits(part) else _BREAK) for part in parts)


def latex_text(text: str, room: float = 15) -> str:
    """The room is in ems. By default it is that of a heading."""
    return " ".join(_latex_fitted(word, room) for word in tidy(text).split(" "))


def latex_code(name: str, room: float) -> str:
    """A name in typewriter type. If it must, it breaks after an underscore, or else anywhere."""
    if len(name) * _TYPEWRITER <= room and not unprintable(name):
        return rf"\texttt{{{_latex_word(name)}}}"
    parts = (
        _latex_word(part, _BREAK if len(part) * _TYPEWRITER > room or unprintable(part) else "")
        for part in re.split("(?<=_)", name)
    )
    return rf"\texttt{{{_BREAK.join(parts)}}}"


def markdown_text(text: str) -> str:
    text = re.sub(r"[\\`*_\[\]<>|&~#$]", r"\\\g<0>", tidy(text))
    text = re.sub(r"^(\d*)([-+=]|(?<=\d)[.)](?= |$))", r"\1\\\2", text)  # not a list
    # GitHub looks for mathematics after it has removed the backslashes.
    return text.replace(r"\$", r"<span>\$</span>")


_OUTSIDE_TEXT = {
    **{sign: f"\\{sign}" for sign in "_%&$#{}"},
    **_IN_MATHS,
    "\\": r"\backslash",
    "~": r"\sim",
    "^": r"\hat{\ }",
    "`": r"\grave{\ }",
    "<": r"\lt",
    ">": r"\gt",
    "|": r"\vert",
}


def maths_text(text: str) -> str:
    """Text inside a formula. LaTeX and MathJax escape alike only outside `\\text`."""
    special = "([" + re.escape("".join(_OUTSIDE_TEXT)) + "])"
    return "".join(
        f"{{{_OUTSIDE_TEXT[part]}}}" if part in _OUTSIDE_TEXT else rf"\text{{{part}}}"
        for part in re.split(special, tidy(text))
        if part
    )


def latex_maths(formula: str) -> str:
    """A formula for pdflatex, which lacks MathJax's `\\lt` and `\\gt` and most of Unicode."""
    formula = re.sub(r"\\([lg])t\b", lambda match: "<" if match[1] == "l" else ">", formula)
    return re.sub(r"[^ -~]", lambda match: _latex_word(match[0]), formula)
