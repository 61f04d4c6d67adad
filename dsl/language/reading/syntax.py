"""Read an expression's text with Python's parser. Nothing of it is ever run."""

import ast
import re
import warnings

from ...errors import Fault, InputError, Place
from .yaml_source import Document, KeyPath

MAX_LENGTH = 10_000
MAX_DEPTH = 100  # each `+` of a chain is one level

_QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
_HABITS = (  # of other languages: looked for only in a text that does not parse
    (r"=<|=>|≤|≥", "Write `<=` or `>=`."),
    (r"(?<![<>=!])=(?!=)", "Write `==` for equality."),
    (r"&&|\|\||!(?!=)", "Write `and`, `or` and `not`."),
    (r"(?<=\w),(?= *\w+ +in )", "In a sum, give each index its own `for`."),
    (r"\bwhere\b", "In a sum, write `if` for `where`."),
    (r"\b\d+(\.\d+)?(?![eE][-+]?\d) *[A-Za-z]\w*(?<!for)(?<!if)(?<!else)(?<!and)(?<!or)\b",
     "Write `*` for a product, and quantity(5, 'MW') for a number with a unit."),
)  # fmt: skip


class Source:
    """The text of one expression, which can say where each of its parts stands in the file."""

    def __init__(self, text: str, document: Document, path: KeyPath) -> None:
        self.document = document
        self.path = path
        spaced = re.sub(r"\s", " ", text)
        self.text = spaced.lstrip()
        self._indent = len(spaced) - len(self.text)

    def parse(self) -> ast.expr:
        """Raises InputError."""
        whole = self.span(0, len(self.text))
        too_deep = Fault(
            f"this expression has more than {MAX_DEPTH} levels or terms in a row, which is the "
            "limit. Name its parts under `expressions:`.",
            whole,
        )
        if len(self.text) > MAX_LENGTH:
            message = (
                f"this expression has more than {MAX_LENGTH:,} characters, which is the limit."
            )
            raise InputError(Fault(message, self.span(0, 1)))
        if not self.text:
            raise InputError(Fault("this expression is empty.", whole))
        bare = _QUOTED.sub(lambda found: "_" * len(found[0]), self.text)
        if (at := bare.find("#")) >= 0:
            message = "a comment cannot stand inside an expression. Move it above the key."
            raise InputError(Fault(message, self.span(at, at + 1)))
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(self.text, mode="eval").body
        except SyntaxError as error:
            if "too many nested" in error.msg:
                raise InputError(too_deep) from None
            raise InputError(self._syntax_fault(error, bare)) from None
        except (RecursionError, MemoryError):
            raise InputError(too_deep) from None
        except ValueError:
            raise InputError(Fault("this expression has an invisible character.", whole)) from None
        if _depth(tree) > MAX_DEPTH:
            raise InputError(too_deep)
        return tree

    def _syntax_fault(self, error: SyntaxError, bare: str) -> Fault:
        start = (error.offset or len(self.text)) - 1
        place = self.span(start, max(start + 1, (error.end_offset or 0) - 1))
        problem = error.msg.split(". ")[0].replace("invalid syntax", "it breaks off or goes astray")
        for pattern, mend in _HABITS:
            found = re.search(pattern, bare)
            if found and ("for`" not in mend or " for " in bare[: found.start()]):
                return Fault(f"this expression cannot be read. {mend}", self.span(*found.span()))
        if self.path[-1] == "for":
            message = "this cannot be read. Write indices as `g in resource, t in hour`."
            return Fault(message, place)
        return Fault(f"this expression cannot be read: {problem}.", place)

    def span(self, start: int, end: int) -> Place:
        found = self.document.place_within(self.path, start + self._indent, end + self._indent)
        return found or self.document.place(*self.path)

    def place(self, node: ast.expr) -> Place:
        return self.span(self._offset(node.col_offset), self._offset(node.end_col_offset or 0))

    def between(self, left: ast.expr, right: ast.expr) -> Place:
        """Where the operator between two operands stands."""
        start, end = self._offset(left.end_col_offset or 0), self._offset(right.col_offset)
        found = re.compile(r"[^ ()]+( +in\b)?").search(self.text, start, end)
        return self.span(*found.span()) if found else self.place(right)

    def _offset(self, in_bytes: int) -> int:
        return in_bytes if self.text.isascii() else len(self.text.encode()[:in_bytes].decode())


def _depth(tree: ast.AST) -> int:
    """Each `for` of a sum counts as a level, since it is a loop inside the one before."""
    deepest, stack = 0, [(tree, 0)]
    while stack:
        node, depth = stack.pop()
        deepest = max(deepest, depth)
        below = depth + max(len(getattr(node, "generators", ())), 1)
        stack += ((part, below) for part in ast.iter_child_nodes(node))
    return deepest
