"""What a `symbol` may hold. It goes into LaTeX as it is, so only listed commands are let in."""

import re

from ...errors import did_you_mean

MAX_LENGTH = 80

_LETTERS = """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda
mu nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta
Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell"""
_SIGNS = """prime ast star circ bullet dagger pm mp times cdot infty partial nabla uparrow downarrow
leftarrow rightarrow to leftrightarrow min max , ; !"""
_DECORATIONS = """bar hat tilde check dot ddot vec overline underline widehat widetilde mathrm
mathit mathcal mathbf mathbb mathsf mathfrak boldsymbol text"""

DECORATIONS = frozenset(f"\\{name}" for name in _DECORATIONS.split())  # each takes one argument
COMMANDS = DECORATIONS | {f"\\{name}" for name in f"{_LETTERS} {_SIGNS}".split()}

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.?|[^ ]", re.DOTALL)
_CHARACTER = re.compile(r"[A-Za-z0-9+\-*,.()/']")


def check_symbol(symbol: str) -> str:
    """Raises ValueError with the end of a sentence that begins "'symbol' "."""
    if len(symbol) > MAX_LENGTH:
        raise ValueError(f"is longer than {MAX_LENGTH} characters, which is the limit.")
    tokens = _TOKEN.findall(symbol)[::-1]
    _sequence(tokens, in_text=False)
    if tokens:
        raise ValueError("has a `}` with no `{`.")
    return symbol


def _sequence(tokens: list[str], in_text: bool) -> None:
    scripts = ""
    while tokens and tokens[-1] != "}":
        if tokens[-1] in ("^", "_", "'") and not in_text:
            mark = tokens.pop()
            is_prime = mark == "'"
            if ("^" if is_prime else mark) in scripts or (mark != "_" and "'" in scripts[:-1]):
                raise ValueError(f"has a second `{mark}` on one letter. Join the two in braces.")
            scripts = scripts.removesuffix("'") + mark if is_prime else scripts + mark
            if not is_prime:
                _argument(tokens, mark, in_text)
        else:
            scripts = ""
            _item(tokens, in_text)


def _argument(tokens: list[str], after: str, in_text: bool) -> None:
    if not tokens or tokens[-1] in {"}", "^", "_", "'", r"\min", r"\max", r"\,", r"\;", r"\!"} | (
        DECORATIONS - {r"\mathrm", r"\text"} if after in ("^", "_") else DECORATIONS
    ):
        raise ValueError(f"needs something in braces after `{after}`.")
    _item(tokens, in_text)


def _item(tokens: list[str], in_text: bool) -> None:
    token = tokens.pop()
    if token == "{":
        _sequence(tokens, in_text)
        if not tokens:
            raise ValueError("has a `{` with no `}`.")
        tokens.pop()
    elif _CHARACTER.fullmatch(token):
        pass
    elif in_text:
        raise ValueError(rf"has `{token}` inside \text. Use \mathrm.")
    elif token in DECORATIONS:
        _argument(tokens, token, in_text=token == r"\text")
    elif token not in COMMANDS:
        hint = did_you_mean(token, sorted(COMMANDS)) or r" Use letters, scripts and marks: \bar{F}."
        raise ValueError(f"may not hold `{token}`.{hint}")
