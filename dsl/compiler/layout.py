"""Breaks long lines of generated Python at brackets and operators."""

import io
import tokenize
from itertools import pairwise

WIDTH = 100
INDENT = "    "
# From the loosest to the tightest. A comma ends its line; the others begin one.
BREAKS = (
    {","},
    {"for"},
    {"if", "else"},
    {"or"},
    {"and"},
    {"<=", ">=", "=="},
    {"+", "-"},
    {"*", "/"},
)


def statement(prefix: str, code: str, indent: str = INDENT) -> str:
    """`prefix` and `code` on one line where they fit, else with the code in brackets."""
    if len(indent + prefix + code) <= WIDTH:
        return indent + prefix + code
    if not _split(code):
        return "\n".join(_lines(code, indent, prefix))
    return "\n".join([f"{indent}{prefix}(", *_lines(code, indent + INDENT), f"{indent})"])


def _top_level(code: str) -> list[tuple[str, int, bool]]:
    """The tokens outside all brackets: text, column, and whether an operand comes before."""
    found, depth, after_operand = [], 0, False
    for token in tokenize.generate_tokens(io.StringIO(code).readline):
        text = token.string
        depth -= text in (")", "]")
        if depth == 0 and text:
            found.append((text, token.start[1], after_operand))
        depth += text in ("(", "[")
        is_word = token.type != tokenize.OP and text not in ("if", "else", "in", "and", "or", "not")
        after_operand = is_word or text in (")", "]")
    return found


def _split(code: str) -> list[str]:
    if code.startswith("lambda "):
        head, body = code.split(": ", 1)
        return [f"{head}:", body]
    tokens = _top_level(code)
    for marks in BREAKS:
        if "for" in marks and any(text == "for" for text, _, _ in tokens):
            first = next(column for text, column, _ in tokens if text == "for")
            cuts = [c for text, c, _ in tokens if text in ("for", "if") and c >= first]
        else:
            cuts = [c + (text == ",") for text, c, binary in tokens if text in marks and binary]
        parts = [code[a:b].strip() for a, b in pairwise([0, *cuts, len(code)])]
        if len(parts := [part for part in parts if part]) > 1:
            return parts
    return []


def _lines(code: str, indent: str, prefix: str = "") -> list[str]:
    if len(indent + prefix + code) <= WIDTH:
        return [indent + prefix + code]
    if parts := _split(code):
        return [line for part in parts for line in _lines(part, indent)]
    brackets = [column for text, column, _ in _top_level(code) if text in ("(", "[", ")", "]")]
    if not brackets:
        return [indent + prefix + code]
    pairs = zip(brackets[::2], brackets[1::2], strict=True)
    start, stop = max(pairs, key=lambda pair: pair[1] - pair[0])
    inner = _lines(code[start + 1 : stop], indent + INDENT)
    return [indent + prefix + code[: start + 1], *inner, indent + code[stop:]]
