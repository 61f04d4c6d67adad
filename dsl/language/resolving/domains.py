"""Resolve what an index ranges over, and the `for` that binds it."""

import ast
from typing import Any

from ...errors import Place
from .. import nodes as n
from ..formulation import HOUR, PERIOD
from ..gathering.implied import STEPS_IN_DAY
from ..reading.schema import check_identifier
from .keys import KeyResolver, Scope, fits
from .names import UNKNOWN, binders_in
from .refusals import usage

MAX_INDICES = 8  # bound at one time
_SET_OPERATORS: dict[type, Any] = {ast.BitOr: "|", ast.Sub: "-", ast.BitAnd: "&"}


class DomainResolver(KeyResolver):
    def declared_binders(self, tree: ast.expr) -> tuple[n.Binder, ...] | None:
        """The `for` of an entry, or None if its form is at fault."""
        scope: dict[str, str] = {}
        binders = []
        for index, domain in binders_in(tree):
            if domain is None:
                mend = "Write `g in resource, t in hour`, and put a condition under `where`."
                self._fault(f"this is not an index and its set. {mend}", index)
                return None
            binders.append(self._binder(index, domain, scope))
            if any(isinstance(part, n.HoursIn | n.Window) for part in n.walk(binders[-1])):
                mend = "Write `t in hour`, and period_of[t] for its period."
                self._fault(f"only a sum can range over a part of the hours. {mend}", domain)
        return tuple(binders)

    def _binder(self, index: ast.expr, tree: ast.expr, scope: dict[str, str]) -> n.Binder:
        """Adds the index to the scope."""
        domain = self.domain(tree, scope)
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
            case ast.Name():
                if entry := self._find(tree, as_set=True):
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

    def _hours_in(self, tree: ast.expr, scope: Scope, place: Place) -> n.Domain:
        """Those of a period, or of a day, which is named by its first step."""
        key = self._key(tree, scope, PERIOD)
        if key.base == HOUR and (steps := self.names.implied.calendar(STEPS_IN_DAY)):
            length = n.Ref(steps.name, (), "expression", place=place)
            return n.Window("following", n.Shift(key, -1, HOUR), length, place=place)
        self._expect_member(PERIOD, key, tree)
        return n.HoursIn(key, place=place)
