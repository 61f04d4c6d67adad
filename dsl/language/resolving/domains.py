"""Resolve what an index ranges over, and the `for` that binds it."""

import ast
from itertools import count
from typing import Any, NamedTuple

from ...errors import Place
from .. import nodes as n
from ..formulation import HOUR, PERIOD
from ..gathering.implied import STEPS_IN_DAY
from ..reading.schema import check_identifier
from ..reading.syntax import Source
from .keys import KeyResolver, Point, Scope, fits, key_parts
from .names import UNKNOWN, binders_in, faulty_condition
from .refusals import usage

MAX_INDICES = 8  # bound at one time
_ONE = n.Number(1)
_SET_OPERATORS: dict[type, Any] = {ast.BitOr: "|", ast.Sub: "-", ast.BitAnd: "&"}


class SetWindow(NamedTuple):
    is_trailing: bool
    anchor: n.Key
    length: n.Value


class DomainResolver(KeyResolver):
    def declared_binders(
        self, tree: ast.expr, tests: list[n.Condition]
    ) -> tuple[n.Binder, ...] | None:
        """The `for` of an entry, or None if its form is at fault. Pairs add to `tests`."""
        scope: dict[str, str] = {}
        binders: list[n.Binder] = []
        for index, domain in binders_in(tree):
            if domain is None:
                mend = "Write `g in resource, t in hour`, and put a condition under `where`."
                if isinstance(index, ast.Name) and not isinstance(tree, ast.Name):
                    mend += " A pair stands in brackets: `(u, d) in feeds`."
                self._fault(f"this is not an index and its set. {mend}", index)
                return None
            binders += self._bind(index, domain, scope, tests)
            if any(isinstance(part, n.HoursIn | n.Window) for part in n.walk(*binders[-1:])):
                mend = "Write `t in hour`, and period_of[t] for its period."
                self._fault(f"only a sum can range over a part of the hours. {mend}", domain)
        return tuple(binders)

    def _bind(
        self, target: ast.expr, tree: ast.expr, scope: dict[str, str], tests: list[n.Condition]
    ) -> list[n.Binder]:
        """Adds the indices to the scope. Those of a pair range over base sets, under a test."""
        if not (isinstance(target, ast.Tuple) and (bases := self._paired_bases(target, tree))):
            return [self._binder(target, self.domain(tree, scope), scope)]
        place = self.source.place(tree)
        binders = [
            self._binder(index, n.SetRef(base, base, place=place), scope)
            for index, base in zip(target.elts, bases, strict=True)
        ]
        if all(binder.index != UNKNOWN for binder in binders):
            tests.append(self._paired(target, tree, bases, scope))
        return binders

    def _paired_bases(self, pair: ast.Tuple, tree: ast.expr) -> tuple[str, ...]:
        """The base set of each part. Nothing if `tree` is no set of pairs."""
        if not isinstance(tree, ast.Name):
            return ()
        found = self.names.candidates(tree.id, self.entry, as_set=True)
        over = self.names.over(found[0]) if found else None
        if over and len(over) == 1:
            return ()
        if over and len(over) == len(pair.elts):
            return over
        if over:
            self._fault(f"a member of '{tree.id}' has {len(over)} parts: {', '.join(over)}.", pair)
        return (UNKNOWN,) * len(pair.elts)

    def _paired(
        self, pair: ast.Tuple, tree: ast.expr, bases: tuple[str, ...], scope: Scope
    ) -> n.Condition:
        assert isinstance(tree, ast.Name)
        place, entry = self.source.place(tree), self._find(tree, as_set=True)
        if entry is None:
            return faulty_condition(place)
        keys = self._fitted(entry.name, bases, pair.elts, pair, scope)
        return n.Paired(n.Ref(entry.name, keys, "expression", place=place), place=place)

    def _binder(self, index: ast.expr, domain: n.Domain, scope: dict[str, str]) -> n.Binder:
        """Adds the index to the scope."""
        if not isinstance(index, ast.Name):
            self._fault("give each index its own `for`: `for g in resource for t in hour`.", index)
            scope |= {part.id: UNKNOWN for part in ast.walk(index) if isinstance(part, ast.Name)}
            return n.Binder(UNKNOWN, domain)
        name, base = index.id, domain.base
        if name in scope:
            self._fault(f"the index '{name}' is already in use here. Choose another letter.", index)
            base = base if scope[name] == base else UNKNOWN
        elif len(scope) == MAX_INDICES:
            self._fault(
                f"more than {MAX_INDICES} indices are in use here, which is the limit.", index
            )
        try:
            check_identifier(name)
        except ValueError as error:
            self._fault(f"'{name}' {error}", index)
        scope[name] = base
        return n.Binder(name, domain, place=self.source.place(index))

    def domain(self, tree: ast.expr, scope: Scope) -> n.Domain:
        place = self.source.place(tree)
        match tree:
            case ast.Name(name) if self.entry.use and name in self.entry.use.sets:
                if binder := self._given_set(name):
                    return binder.domain
            case ast.Name(name):
                entry = self._find(tree, as_set=True)
                if entry and len(self.names.over(entry) or ()) > 1:
                    mend = f"Write `(a, b) in {name}`, and join such tests by `and` and `or`."
                    self._fault(f"'{name}' is a set of pairs. {mend}", tree)
                elif entry:
                    return n.SetRef(entry.name, self.names.base(entry), place=place)
            case ast.BinOp(left, operator, right) if type(operator) in _SET_OPERATORS:
                first, second = self.domain(left, scope), self.domain(right, scope)
                if fits(first.base, second.base):
                    sign = _SET_OPERATORS[type(operator)]
                    return n.SetOperation(sign, first, second, first.base, place=place)
                message = f"a set of '{first.base}' cannot be combined with one of '{second.base}'."
                self._fault(message, tree)
            case ast.Call(ast.Name("hours_in"), [period], []):
                return self._hours_in(period, scope, place)
            case ast.Call(ast.Name("trailing" | "following" as name), [anchor, length], []):
                direction: Any = name
                key = self._key_of(HOUR, anchor, scope)
                return n.Window(direction, key, self.value(length, scope), place=place)
            case ast.Call(ast.Name("hours_in" | "trailing" | "following" as name)):
                self._fault(usage(name), tree)
            case _:
                self._fault(
                    "a set is needed here: a name, sets joined by `|`, `&` or `-`, hours_in(w), "
                    "trailing(t, n) or following(t, n).",
                    tree,
                )
        return n.SetRef(UNKNOWN, UNKNOWN, place=place)

    def _window_of_set(self, tree: ast.expr, scope: Scope) -> SetWindow | None:
        """A window over a set other than the hours, such as `trailing(w, 4)`."""
        match tree:
            case ast.Call(ast.Name("trailing" | "following" as name), [anchor, length], []):
                first = anchor.left if isinstance(anchor, ast.BinOp) else anchor
                if self._is_key(first, scope) and not isinstance(first, ast.Constant):
                    key = self._key(anchor, scope)
                    if key.base not in (HOUR, UNKNOWN, ""):
                        return SetWindow(name == "trailing", key, self.value(length, scope))
        return None

    def _in_window(self, key: n.Key, window: SetWindow, scope: Scope) -> n.Condition:
        """It wraps around the set, as a shift does."""
        own, anchor = self._position(key), self._position(window.anchor)
        ahead = n.Arithmetic("-", *((anchor, own) if window.is_trailing else (own, anchor)))
        index = next("i" * size for size in count(1) if "i" * size not in scope)
        size = n.Aggregate("sum", (n.Binder(index, n.SetRef(key.base, key.base)),), None, _ONE)
        place, length = window.length.place, n.Call("ceil", (window.length,))
        signs: Any = ("<=", "<") if window.is_trailing else ("<", "<=")
        near = (
            n.Compare(signs[0], n.Number(0), ahead),
            n.Compare(signs[1], ahead, length, place=place),
        )
        around = n.Compare(signs[1], n.Arithmetic("+", ahead, size), length, place=place)
        return n.Logic("or", (n.Logic("and", near), around))

    def _given_set(self, name: str) -> n.Binder | None:
        """The index and the set that the use gives for an argument."""
        use = self.entry.use
        assert use is not None
        source = Source(use.given[name], use.entry.document, use.path_of(name))
        tree, resolver = source.parse(), type(self)(self.names, use.entry, source)
        match list(binders_in(tree)):
            case [(ast.Name() as index, ast.expr() as domain)]:
                scope = {binder.index: binder.domain.base for binder in self.members}
                return resolver._binder(index, resolver.domain(domain, {}), scope)
        resolver._fault(f"'{name}' takes one index and its set, as in `k in point`.", tree)
        return None

    def _is_indexed_argument(self, name: str) -> bool:
        return self.entry.use is not None and name in self.entry.use.indexed

    def _point(self, name: str, tree: ast.expr, scope: Scope) -> Point | None:
        """For `x[j]` in a pattern: the index in which the use wrote `x`, and `j`."""
        assert self.entry.use is not None
        binder = self._given_set(self.entry.use.indexed[name])
        if binder is None or UNKNOWN in (binder.index, binder.domain.base):
            return None
        parts = key_parts(tree) if isinstance(tree, ast.Subscript) else ()
        return binder, self._fitted(name, (binder.domain.base,), parts, tree, scope)[0]

    def _hours_in(self, tree: ast.expr, scope: Scope, place: Place) -> n.Domain:
        """Those of a period, or of a day, which is named by its first step."""
        key = self._key(tree, scope, PERIOD)
        if key.base == HOUR and (steps := self.names.implied.calendar(STEPS_IN_DAY)):
            length = n.Ref(steps.name, (), "expression", place=place)
            return n.Window("following", n.Shift(key, -1, HOUR), length, place=place)
        self._expect_member(PERIOD, key, tree)
        return n.HoursIn(key, place=place)
