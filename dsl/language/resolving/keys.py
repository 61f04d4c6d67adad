"""Resolve what names a member of a set: `g`, `t-1`, `zone[g]` and `'north'`."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Self

from ...errors import Fault, Place
from .. import nodes as n
from ..analysis import Tree, substitute
from ..formulation import FUTURE, HOUR, STAGE
from ..gathering.entries import Entry
from ..reading.schema import ParameterSpec
from ..reading.syntax import Source
from .names import UNKNOWN, Names, faulty_value
from .refusals import usage

Scope = Mapping[str, str]  # the base set of each index
Point = tuple[n.Binder, n.Key]  # a further index of a pattern's argument, and where it is read


class KeyResolver(ABC):
    """Resolves the keys in one expression's text."""

    def __init__(
        self, names: Names, entry: Entry, source: Source, members: tuple[n.Binder, ...] = ()
    ) -> None:
        """In a pattern, `members` is the `for` of the use, as that wrote it."""
        self.members = members
        self.names = names
        self.entry: Entry = entry
        self.source = source

    @abstractmethod
    def value(self, tree: ast.expr, scope: Scope) -> n.Value: ...

    def _fault(self, message: str, at: ast.expr | Place) -> Place:
        place = at if isinstance(at, Place) else self.source.place(at)
        self.names.faults.append(Fault(message, place))
        return place

    def _find(self, name: ast.Name, as_set: bool = False) -> Entry | None:
        return self.names.find(name.id, self.entry, self.source.place(name), as_set)

    def _is_argument(self, name: str) -> bool:
        use = self.entry.use
        return use is not None and (name in use.given or name in use.defaults)

    def _member_keys(self) -> dict[str, n.Index]:
        """Each index of the use, and what it is called in the pattern."""
        use = self.entry.use
        return {b.index: n.Index(use.index_of(b.index), b.domain.base) for b in self.members if use}

    def _is_key(self, tree: ast.expr, scope: Scope) -> bool:
        match tree:
            case ast.Constant(str()):
                return True
            case ast.Name(name) if name in scope:
                return True
            case ast.Name(name) | ast.Subscript(ast.Name(name)):
                if self._is_argument(name):
                    return False
                found = self.names.candidates(name, self.entry, False, self.source.place(tree))
                return bool(found) and type_of(found[0]) in ("map", "text")
            case ast.BinOp(left, ast.Add() | ast.Sub()):
                return self._is_key(left, scope)
        return False

    def _key(self, tree: ast.expr, scope: Scope, base: str = UNKNOWN) -> n.Key:
        """`base` is the set to which a member that is given by name belongs."""
        place = self.source.place(tree)
        match tree:
            case ast.Name(name) if name in scope:
                return n.Index(name, scope[name], place=place)
            case ast.Constant(str() | int() as label) if not isinstance(label, bool):
                return n.Member(str(label), base, place=place)
            case ast.Name(name) if not self._is_key(tree, scope):
                self._fault(self._unbound(name, scope, base), tree)
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                key = self._key(left, scope, base)
                steps = right.value if isinstance(right, ast.Constant) else None
                if type(steps) is int and steps < 1e9 and key.base:
                    offset = steps if isinstance(sign, ast.Add) else -steps
                    return n.Shift(key, offset, key.base, place=place) if offset else key
                if key.base == HOUR and steps is None:
                    lag = self.value(right, scope)
                    lag = lag if isinstance(sign, ast.Add) else n.Negate(lag, place=lag.place)
                    return n.Shift(key, lag, HOUR, place=place)
                self._fault(
                    "an index is shifted by a whole number, and only an hour by data.", tree
                )
            case (ast.Name() as head) | ast.Subscript(ast.Name() as head):
                entry = self._find(head)
                keys = self._keys(entry, tree, scope)
                if entry and type_of(entry) in ("map", "text"):
                    return n.Lookup(entry.name, keys, self._target(entry), place=place)
                if entry:
                    mend = "Declare it with `type: map` and `to:` its set."
                    self._fault(f"'{head.id}' is a number, and a member is needed. {mend}", tree)
            case ast.Call(ast.Name("previous")):
                self._fault(usage("previous"), tree)
            case _:
                self._fault("an index is needed here, such as g, t-1, zone[g] or 'north'.", tree)
        return n.Member("", UNKNOWN, place=place)

    def _target(self, entry: Entry) -> str:
        assert isinstance(entry.spec, ParameterSpec)
        is_map = entry.spec.type == "map"
        return self.names.base_named(entry.spec.to or "", entry) if is_map else ""

    def _unbound(self, name: str, scope: Scope, base: str) -> str:
        fitting = [index for index in scope if scope[index] == base]
        if fitting:
            mend = f"Did you mean '{fitting[0]}'?"
        elif len(name) > 2:
            mend = f"Bind it with a `for`, or if it names a member, quote it: '{name}'."
        else:
            domain = base if base not in ("", UNKNOWN) else "..."
            mend = f"Add `{name} in {domain}` to the `for`, or sum over it."
        return f"the index '{name}' is not bound here. {mend}"

    def _key_of(self, base: str, tree: ast.expr, scope: Scope) -> n.Key:
        key = self._key(tree, scope, base)
        self._expect_member(base, key, tree)
        return key

    def _expect_member(self, base: str, key: n.Key, tree: ast.expr) -> None:
        if not fits(key.base, base):
            self._fault(f"this is {_member(key.base)}, and {_member(base)} is needed.", tree)

    def _keys(
        self, entry: Entry | None, tree: ast.expr, scope: Scope, of_value: bool = False
    ) -> tuple[n.Key, ...]:
        """Among the keys of a value, one `previous(t)` comes as `t-1`."""
        parts = list(key_parts(tree)) if isinstance(tree, ast.Subscript) else []
        for axis, part in enumerate(parts if of_value else ()):
            if isinstance(part, ast.Call) and is_previous(part):
                self._key_of(HOUR, part.args[0], scope)
                step = ast.BinOp(part.args[0], ast.Sub(), ast.Constant(1))
                parts[axis] = ast.copy_location(step, part)
                break
        over = self.names.over(entry) if entry else None
        if entry is None or over is None:
            return tuple(self._key(part, scope) for part in parts)
        if entry.use and entry.use is self.entry.use:  # a pattern leaves the use's indices unsaid
            leading = tuple(self._member_keys().values())
            return *leading, *self._fitted(entry.name, over[len(leading) :], parts, tree, scope)
        return self._fitted(entry.name, over, parts, tree, scope)

    def _fitted(
        self,
        name: str,
        over: Sequence[str],
        parts: Sequence[ast.expr],
        tree: ast.expr,
        scope: Scope,
    ) -> tuple[n.Key, ...]:
        ranges = f"'{name}' is over [{', '.join(over)}]"
        if len(parts) != len(over):
            if not over:
                self._fault(f"'{name}' has no index. Write it without brackets.", tree)
            elif UNKNOWN not in over:
                count = f"{len(over)} {'index' if len(over) == 1 else 'indices'}"
                hint = _spelling(name, over, scope)
                self._fault(f"{ranges}, so it takes {count}, not {len(parts)}.{hint}", tree)
            return tuple(n.Member("", UNKNOWN) for _ in over)
        keys = tuple(self._key(part, scope, base) for part, base in zip(parts, over, strict=True))
        wrong = [i for i, key in enumerate(keys) if not fits(key.base, over[i])]
        if wrong and sorted(key.base for key in keys) == sorted(over):
            texts = [(key.base, ast.unparse(part)) for key, part in zip(keys, parts, strict=True)]
            order = [texts.pop([b for b, _ in texts].index(base))[1] for base in over]
            meant = f"{name}[{','.join(order).replace(' ', '')}]"
            self._fault(f"the indices are swapped: {ranges}. Did you mean '{meant}'?", tree)
        else:
            for i in wrong:
                message = f"this is {_member(keys[i].base)}, but {ranges}."
                self._fault(message + self._bridge(keys[i], over[i], scope), parts[i])
        return tuple(n.Member("", UNKNOWN) if i in wrong else key for i, key in enumerate(keys))

    def _bridge(self, key: n.Key, base: str, scope: Scope) -> str:
        """Suggests an index of the right set, or a map that leads there."""
        options = [index for index in scope if scope[index] == base]
        if isinstance(key, n.Index):
            options += [
                f"{entry.name}[{key.name}]"
                for entry in self.names.entries.present.values()
                if type_of(entry) == "map"
                and (self.names.over(entry), self._target(entry)) == ((key.base,), base)
            ]
        return f" Did you mean '{options[0]}'?" if options else ""

    def _position(self, key: n.Key) -> n.Value:
        if key.base in ("", *map(self.names.entries.shipped_name, (STAGE, FUTURE))):
            self._fault("this has no position. For a stage, use first_year[s].", key.place)
        elif key.base != UNKNOWN:
            name = self.names.implied.position(key.base).name
            return n.Ref(name, (key,), "parameter", place=key.place)
        return faulty_value(key.place)

    def _year(self, parts: Sequence[ast.expr], scope: Scope) -> tuple[n.Key, ...]:
        bases = map(self.names.entries.shipped_name, (STAGE, FUTURE))
        return tuple(self._key_of(base, x, scope) for base, x in zip(bases, parts, strict=False))

    def _argument(
        self,
        name: str,
        read: Callable[[Self, ast.expr, Scope], Tree],
        at: ast.expr,
        point: Point | None = None,
    ) -> Tree | None:
        """What the use gives, in the pattern's indices, or else the default. None if left out."""
        use = self.entry.use
        scope = {binder.index: binder.domain.base for binder in self.members}
        assert use is not None
        keys: dict[str, n.Key] = dict(self._member_keys())
        if point:
            scope[point[0].index], keys[point[0].index] = point[0].domain.base, point[1]
        if name in use.given:
            source = Source(use.given[name], use.entry.document, use.path_of(name))
            tree = read(type(self)(self.names, use.entry, source), source.parse(), scope)
            renamed: Tree = substitute(tree, keys)
            return renamed
        if (text := use.defaults[name]) is None:
            return None
        if self.source.path[-3::2] == ("takes", "default"):
            self._fault(f"a default can read only arguments that are needed, not '{name}'.", at)
            return None
        source = Source(text, use.author.document, use.path_of(name))
        return read(type(self)(self.names, self.entry, source, self.members), source.parse(), {})


def key_parts(tree: ast.Subscript) -> Sequence[ast.expr]:
    return tree.slice.elts if isinstance(tree.slice, ast.Tuple) else [tree.slice]


def is_previous(tree: ast.expr) -> bool:
    match tree:
        case ast.Call(ast.Name("previous"), [_], []):
            return True
    return False


def type_of(entry: Entry) -> str:
    return entry.spec.type if isinstance(entry.spec, ParameterSpec) else ""


def fits(base: str, other: str) -> bool:
    return base == other or UNKNOWN in (base, other)


def _member(base: str) -> str:
    return f"a member of '{base}'" if base else "a text"


def _spelling(name: str, over: Sequence[str], scope: Scope) -> str:
    indices = [next((index for index in scope if scope[index] == base), "") for base in over]
    return f" Did you mean '{name}[{','.join(indices)}]'?" if all(indices) else ""
