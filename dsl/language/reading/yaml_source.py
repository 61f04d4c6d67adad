"""YAML that remembers where everything stood.

Keys are always text. Of plain values only `true`, `false`, `null` and decimal numbers are anything
but text, so `1e6` is a number while `NO`, `01` and `2030-01-01` stay as they were typed.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from ...errors import Fault, InputError, Place

MAX_BYTES = 250_000
MAX_NESTING = 20
MAX_VALUES = 50_000  # an alias counts for all that it repeats

KeyPath = Sequence[str | int]

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,17})")
_DECIMAL = re.compile(r"[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]"
)
_PROPERTIES = re.compile(r"([&!]\S*\s+)*")


@dataclass
class _Node:
    start: tuple[int, int]  # line and column, from 0
    end: tuple[int, int]
    content: "str | list[_Node] | dict[str, _Node]"
    style: str = ""  # of a scalar: a quote, `|`, `>`, or nothing for plain
    keys: "dict[str, _Node]" = field(default_factory=dict)
    size: int = 1
    height: int = 0


class Document:
    """A YAML text. A path of keys and positions finds a value's place, or its nearest parent's."""

    def __init__(self, text: str, file: str) -> None:
        """Raises InputError if the text cannot be read. Doubled keys are only put in `faults`."""
        self.file = file
        self.text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))
        self.faults: list[Fault] = []
        self._lines = self.text.split("\n")
        self._anchors: dict[str, _Node] = {}
        self._values = 0
        self._spots: dict[int, list[tuple[int, int]]] = {}
        self._root = self._read()

    @property
    def data(self) -> Any:
        """Dicts, lists, texts, numbers, booleans and None."""
        return _plain(self._root, typed=True)

    @property
    def texts(self) -> Any:
        """As `data`, but with numbers and booleans left as they were typed."""
        return _plain(self._root, typed=False)

    def place(self, *path: str | int) -> Place:
        """Where a value stands. One that is absent, empty or no scalar is shown by its key."""
        node, key, found = self._find(path)
        is_scalar = found and isinstance(node.content, str)
        if is_scalar and (spot := self.place_within(path, 0, len(node.content))):
            return spot
        return self._place_of(key or node)

    def key_place(self, *path: str | int) -> Place:
        node, key, _ = self._find(path)
        return self._place_of(key or node)

    def place_within(self, path: KeyPath, start: int, end: int) -> Place | None:
        """Where a slice of a scalar's text stands, cut off at the end of its first line."""
        node = self._find(path)[0]
        if not isinstance(node.content, str):
            return None
        if id(node) not in self._spots:
            self._spots[id(node)] = self._align(node, node.content)
        spots = self._spots[id(node)]
        if not spots:
            return None
        start = min(start, len(spots) - 1)
        line, column = spots[start]
        last_line, last_column = spots[max(min(end, len(spots)) - 1, start)]
        if last_line != line:
            last_column = len(self._lines[line].rstrip()) - 1
        return self._place(line, column, last_column - column + 1)

    def _align(self, node: _Node, value: str) -> list[tuple[int, int]]:
        """The line and column of each character of a scalar. Spaces take those of what follows."""
        visible = list(self._visible(node))
        if not visible:
            return []
        spots, seen = [], 0
        for character in value.rstrip():
            spots.append(visible[min(seen, len(visible) - 1)])
            seen += not character.isspace()
        return spots

    def _visible(self, node: _Node) -> Iterator[tuple[int, int]]:
        """The spots of a scalar's characters, without quotes, escapes' marks and white space."""
        (line, column), (last_line, last_column) = node.start, node.end
        source = "\n".join(self._lines[line : last_line + 1])
        if last_line < len(self._lines):
            source = source[: len(source) - len(self._lines[last_line]) + last_column]
        properties = _PROPERTIES.match(source, column)
        at = properties.end() if properties else column
        if node.style in ("|", ">"):
            at = source.find("\n", at) % (len(source) + 1)
        elif node.style:
            source, at = source[:-1], at + 1
        pattern = {"'": r"''|\S", '"': r"\\(?:x..|u....|U........|[\s\S])|\S"}.get(
            node.style, r"\S"
        )
        line_start = 0
        for found in re.compile(pattern).finditer(source, at):
            while found.start() > line_start + len(self._lines[line]):
                line_start += len(self._lines[line]) + 1
                line += 1
            if found[0][1:] not in ("n", "t", "r", " ", "\n"):
                yield line, found.start() - line_start

    def _find(self, path: KeyPath) -> tuple[_Node, _Node | None, bool]:
        node, key = self._root, None
        for step in path:
            content = node.content
            if isinstance(content, dict) and isinstance(step, str) and step in content:
                node, key = content[step], node.keys[step]
            elif isinstance(content, list) and isinstance(step, int) and step < len(content):
                node, key = content[step], None
            else:
                return node, key, False
        return node, key, True

    def _place(self, line: int, column: int, width: int = 1) -> Place:
        if line >= len(self._lines) or (line and not self._lines[line].strip()):
            filled = [i for i, text in enumerate(self._lines[:line]) if text.strip()]
            line = filled[-1] if filled else 0
            column = len(self._lines[line])
        return Place(self.file, line + 1, column + 1, width, self._lines[line])

    def _place_of(self, node: _Node) -> Place:
        width = node.end[1] - node.start[1] if node.end[0] == node.start[0] else 1
        return self._place(*node.start, width)

    def _read(self) -> _Node:
        if len(self.text) > MAX_BYTES:
            raise _too_large(self.file)
        if found := _UNPRINTABLE.search(self.text):
            before = self.text[: found.start()].split("\n")
            message = f"the invisible character U+{ord(found[0]):04X} is not allowed. Delete it."
            raise InputError(Fault(message, Place(self.file, len(before), len(before[-1]) + 1)))
        roots = []
        stream = iter(YAML(typ="safe").parse(self.text))
        try:
            for event in stream:
                if isinstance(event, events.NodeEvent):
                    roots.append(self._compose(event, stream, 0))
        except MarkedYAMLError as error:
            raise InputError(self._syntax_fault(error)) from None
        except (YAMLError, ValueError, OverflowError, AssertionError) as error:
            raise InputError(Fault(f"this is not YAML: {error}", Place(self.file))) from None
        if len(roots) > 1:
            message = "a second document begins here. Keep one to a file, with no `---` between."
            raise InputError(Fault(message, self._place_of(roots[1])))
        return roots[0] if roots else _Node((0, 0), (0, 0), "")

    def _compose(self, event: Any, stream: Iterator[Any], depth: int) -> _Node:
        start, end = ((mark.line, mark.column) for mark in (event.start_mark, event.end_mark))
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                message = f"no anchor '&{event.anchor}' comes before this. Quote a text with a `*`."
                raise InputError(Fault(message, self._place(*start)))
            node = self._anchors[event.anchor]
            self._count(node.size, depth + node.height, start)
            return node
        self._count(1, depth, start)
        if event.tag is not None:
            message = "YAML tags are not allowed. Quote a text that begins with `!`."
            raise InputError(Fault(message, self._place(*start)))
        if isinstance(event, events.ScalarEvent):
            node = _Node(start, end, event.value.replace("\a", ""), event.style or "")
        else:
            items = []
            while not isinstance(inner := next(stream), events.CollectionEndEvent):
                items.append(self._compose(inner, stream, depth + 1))
            node = _Node(start, start, items, size=1 + sum(item.size for item in items))
            node.height = 1 + max((item.height for item in items), default=0)
            if isinstance(event, events.MappingStartEvent):
                self._pair(node, items)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _count(self, values: int, depth: int, at: tuple[int, int]) -> None:
        self._values += values
        if depth > MAX_NESTING:
            message = f"this is nested more than {MAX_NESTING} levels deep, which is the limit."
            raise InputError(Fault(message, self._place(*at)))
        if self._values > MAX_VALUES:
            message = (
                f"the file holds more than {MAX_VALUES:,} values, with those that its aliases "
                "repeat, which is the limit."
            )
            raise InputError(Fault(message, self._place(*at)))

    def _pair(self, node: _Node, items: list[_Node]) -> None:
        node.content = content = {}
        for key, value in zip(items[::2], items[1::2], strict=True):
            if not isinstance(key.content, str):
                message = "a key must be a plain name. Quote a text that begins with `{` or `[`."
                raise InputError(Fault(message, self._place_of(key)))
            if first := node.keys.get(key.content):
                message = (
                    f"the key '{key.content}' is given twice, first on line "
                    f"{first.start[0] + 1}. Rename one, or delete it."
                )
                self.faults.append(Fault(message, self._place_of(key)))
            else:
                node.keys[key.content], content[key.content] = key, value

    def _syntax_fault(self, error: MarkedYAMLError) -> Fault:
        mark = error.problem_mark or error.context_mark
        place = self._place(mark.line, mark.column) if mark else Place(self.file)
        context, problem = error.context or "", error.problem or "it cannot be read"
        if "\t" in place.source:
            mend = "Indent with spaces, not tabs."
        elif "\u00a0" in self.text:
            line = self.text.count("\n", 0, self.text.index("\u00a0")) + 1
            mend = f"Line {line} has a no-break space, as copied text often does. Type a plain one."
        elif place.source.startswith("```"):
            mend = "Delete the lines of backticks."
        elif "escape" in problem:
            mend = "Put a text with a backslash in single quotes."
        elif "flow" in context:
            mend = "Close each bracket. Inside { }, quote a text that has a comma or a bracket."
        elif "quoted" in context:
            mend = "Close the quote."
        else:
            mend = "Check the indentation, and quote a text that has `: ` or begins with a sign."
        return Fault(f"this is not valid YAML: {problem}. {mend}", place)


def _plain(node: _Node, typed: bool) -> Any:
    content = node.content
    if isinstance(content, dict):
        return {key: _plain(value, typed) for key, value in content.items()}
    if isinstance(content, list):
        return [_plain(item, typed) for item in content]
    if node.style:
        return content
    word = _WORDS.get(content.lower(), content)
    if not typed:
        return None if word is None else content
    if _INTEGER.fullmatch(content):
        return int(content)
    return float(content) if _DECIMAL.fullmatch(content) else word


def _too_large(file: str) -> InputError:
    message = f"the file is larger than {MAX_BYTES // 1000} kB, which is the limit. Split it."
    return InputError(Fault(message, Place(file)))


def read_yaml(path: Path, shown_as: str | None = None) -> Document:
    """Read a file, which messages call `shown_as`. The caller reports the document's `faults`."""
    file = shown_as or str(path)
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}.", Place(file))) from None
    if len(content) > MAX_BYTES:
        raise _too_large(file)
    try:
        is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return Document(content.decode("utf-16" if is_wide else "utf-8"), file)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        message = "this is not UTF-8 text. Save the file as UTF-8."
        raise InputError(Fault(message, Place(file, line))) from None
