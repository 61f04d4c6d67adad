"""Evaluates checked trees with numpy, over all members at once and with no solver."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from types import MappingProxyType
from typing import Any, assert_never

import numpy as np
from numpy.typing import NDArray

from ...errors import Fault, InputError
from ...language import nodes as n
from ...language.formulation import HOUR, Formulation, Indexed
from ..dataset import Bools, Dataset, Floats, Ints
from .grids import BLANK, ROUNDING, Calendar, Scope, compact, gather, window_length

MAX_TERMS = 2_000_000_000  # that one sum may go through, over all the rows that it is in
_CHUNK = 2_000_000  # terms held in memory at once

_UFUNCS: Mapping[str, np.ufunc] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "<": np.less,
    "<=": np.less_equal,
    "==": np.equal,
    "!=": np.not_equal,
    ">=": np.greater_equal,
    ">": np.greater,
    "sum": np.add,
    "min": np.minimum,
    "max": np.maximum,
    "and": np.logical_and,
    "or": np.logical_or,
}
_NEUTRAL = {"sum": 0.0, "min": np.inf, "max": -np.inf}
_TRUE = np.array(True)

# How many candidates a domain has, and for some of their numbers: positions, and which count.
Candidates = tuple[int, Callable[[Ints], tuple[Ints, Bools]]]


class Evaluator:
    """Results have one axis for each base set, and may be read-only views.

    NaN stands for a blank, a member outside the domain, or a division by zero. `variables` holds
    the value of each variable over its base sets; data alone needs none.
    """

    def __init__(
        self,
        formulation: Formulation,
        dataset: Dataset,
        variables: Mapping[str, Floats] = MappingProxyType({}),
    ) -> None:
        self.formulation = formulation
        self.dataset = dataset
        self.variables = variables
        self.calendar = Calendar(dataset.steps)
        self._arrays: dict[str, Floats] = {}
        self._subsets: dict[str, Bools] = {}

    def shape(self, binders: Sequence[n.Binder]) -> tuple[int, ...]:
        return tuple(self._count(binder.domain.base) for binder in binders)

    def scope(self, binders: Sequence[n.Binder]) -> Scope:
        sizes = zip(binders, self.shape(binders), strict=True)
        return Scope.over({binder.index: np.arange(size) for binder, size in sizes})

    def subset(self, name: str) -> Bools:
        """Which members of its base set a set holds."""
        if name not in self.formulation.subsets:
            return np.ones(self._count(name), dtype=bool)
        if name not in self._subsets:
            self._subsets[name] = self.mask(self.formulation.subsets[name])
        return self._subsets[name]

    def array(self, name: str) -> NDArray[Any]:
        """A parameter as the dataset holds it, or the value of anything else that has one."""
        formulation = self.formulation
        if name in formulation.parameters:
            return self.dataset.values[name]
        if name in formulation.variables:
            return self.variables[name]
        if name in formulation.expressions:
            return self._expression(name)
        return self.instances(formulation.figures[name], formulation.figures[name].body)

    def instances(self, declaration: Indexed, body: n.Value) -> Floats:
        """The value of `body` at each instance of a declaration, and NaN elsewhere."""
        mask = self.mask(declaration)
        values = self.value_in(body, self.scope(declaration.binders)) if mask.any() else np.nan
        return np.broadcast_to(np.where(compact(mask), values, np.nan), mask.shape)

    def mask(self, declaration: Indexed) -> Bools:
        """Where a declaration has an instance."""
        scope = self.scope(declaration.binders)
        mask = _TRUE
        for binder in declaration.binders:
            inside = self.contains(binder.domain, scope.positions[binder.index], scope)
            mask = mask if inside.all() else mask & inside
        if declaration.where is not None:
            mask = mask & self.holds_in(declaration.where, scope)
        return np.broadcast_to(mask, self.shape(declaration.binders))

    def value(self, node: n.Value, binders: Sequence[n.Binder] = ()) -> Floats:
        return np.broadcast_to(self.value_in(node, self.scope(binders)), self.shape(binders))

    def holds(self, condition: n.Condition, binders: Sequence[n.Binder] = ()) -> Bools:
        return np.broadcast_to(self.holds_in(condition, self.scope(binders)), self.shape(binders))

    # The methods below give arrays that broadcast to a scope, and are no larger than need be.

    def value_in(self, node: n.Value, scope: Scope) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(self._value(node, scope), dtype=float)

    def _value(self, node: n.Value, scope: Scope) -> Any:
        match node:
            case n.Number():
                return node.value
            case n.Ref():
                return gather(self._stored(node), self.keys_in(node.keys, scope), np.nan)
            case n.Negate():
                return -self.value_in(node.operand, scope)
            case n.Arithmetic():
                left, right = self.value_in(node.left, scope), self.value_in(node.right, scope)
                if node.operator == "/":
                    right = np.where(right == 0, np.nan, right)
                result = _UFUNCS[node.operator](left, right)
                if node.operator == "**":  # in floating point, NaN ** 0 and 1 ** NaN are 1
                    return np.where(np.isfinite(result + left + right), result, np.nan)
                return result
            case n.Call():
                return _call(node.function, [self.value_in(item, scope) for item in node.arguments])
            case n.Aggregate():
                return self._aggregate(node, scope.used_by(node))
            case n.Choice():
                taken = self.holds_in(node.condition, scope)
                if taken.all() or not taken.any():
                    return self.value_in(node.then if taken.all() else node.otherwise, scope)
                then, otherwise = (self.value_in(x, scope) for x in (node.then, node.otherwise))
                return np.where(taken, then, otherwise)
            case n.At() | n.CostPer():
                raise AssertionError(node)
            case _:
                assert_never(node)

    def holds_in(self, node: n.Condition, scope: Scope) -> Bools:
        return np.asarray(self._holds(node, scope), dtype=bool)

    def _holds(self, node: n.Condition, scope: Scope) -> Any:
        match node:
            case n.Truth():
                return node.value
            case n.Flag():
                return np.nan_to_num(self.value_in(node.ref, scope)) != 0
            case n.Compare():
                left, right = self.value_in(node.left, scope), self.value_in(node.right, scope)
                return _UFUNCS[node.operator](left, right) & ~np.isnan(left) & ~np.isnan(right)
            case n.Same() if node.left.base != node.right.base:
                first, second = (self._names_in(key, scope) for key in (node.left, node.right))
                return (first == second) & (first != "")
            case n.Same():
                first, second = self.keys_in((node.left, node.right), scope)
                return (first == second) & (first != _blank_of(node.left))
            case n.Within():
                return self.contains(node.domain, self.key_in(node.key, scope), scope)
            case n.Given():
                return self.given_in(node.ref, scope)
            case n.Not():
                return ~self.holds_in(node.operand, scope)
            case n.Logic():
                operands = (self.holds_in(operand, scope) for operand in node.operands)
                return reduce(_UFUNCS[node.operator], operands)
            case n.HoldsAt():
                raise AssertionError(node)
            case _:
                assert_never(node)

    def given_in(self, ref: n.Ref | n.Lookup, scope: Scope) -> Bools:
        """Where a reference finds something. This needs no values of variables."""
        if isinstance(ref, n.Lookup):
            return np.asarray(self.key_in(ref, scope) != _blank_of(ref))
        if ref.kind == "variable":
            there = self.mask(self.formulation.variables[ref.name])
        elif ref.kind == "expression" and self.formulation.expressions[ref.name].has_variables:
            there = self.mask(self.formulation.expressions[ref.name])
        else:
            there = ~np.isnan(compact(np.asarray(self._stored(ref))))
        everywhere = there.size and compact(there).all()
        there = np.ones((1,) * there.ndim, dtype=bool) if everywhere else there
        return gather(there, self.keys_in(ref.keys, scope), False)

    def key_in(self, key: n.Key, scope: Scope) -> NDArray[Any]:
        """Positions in the key's base set, or texts where it has none."""
        match key:
            case n.Index():
                return scope.positions[key.name]
            case n.Shift():
                at = self.key_in(key.key, scope)
                if not isinstance(key.offset, int):
                    steps = np.rint(self.value_in(key.offset, scope))
                    at = np.where(np.isnan(steps), BLANK, at)
                    return self.calendar.shift(at, np.nan_to_num(steps).astype(np.int64))
                if key.base == HOUR:
                    return self.calendar.shift(at, key.offset)
                return np.where(at == BLANK, at, (at + key.offset) % max(self._count(key.base), 1))
            case n.Lookup():
                values = self.dataset.values[key.name]
                return gather(values, self.keys_in(key.keys, scope), _blank_of(key))
            case n.Member():
                if not key.base:
                    return np.array(key.label)
                members = self.dataset.members[key.base]
                return np.array(members.index(key.label) if key.label in members else BLANK)
            case _:
                assert_never(key)

    def _names_in(self, key: n.Key, scope: Scope) -> NDArray[Any]:
        at = self.key_in(key, scope)
        return np.asarray(np.array([*self.dataset.members[key.base], ""])[at]) if key.base else at

    def keys_in(self, keys: Sequence[n.Key], scope: Scope) -> list[NDArray[Any]]:
        return [self.key_in(key, scope) for key in keys]

    def contains(self, domain: n.Domain, at: Ints, scope: Scope) -> Bools:
        calendar = self.calendar
        match domain:
            case n.SetRef():
                if domain.name not in self.formulation.subsets:
                    return np.asarray(at != BLANK)
                return gather(self.subset(domain.name), [at], False)
            case n.SetOperation():
                left, right = (self.contains(x, at, scope) for x in (domain.left, domain.right))
                if domain.operator == "|":
                    return left | right
                return left & (right if domain.operator == "&" else ~right)
            case n.HoursIn():
                period = self.key_in(domain.period, scope)
                return np.asarray((at != BLANK) & (calendar.period[at] == period))
            case n.Window():
                anchor, length = self._window(domain, scope)
                slot = anchor - at if domain.direction == "trailing" else at - anchor - 1
                near = (at != BLANK) & (calendar.period[at] == calendar.period[anchor])
                return np.asarray(near & (slot % calendar.length_at(anchor) < length))
            case _:
                assert_never(domain)

    def terms(
        self, binders: Sequence[n.Binder], scope: Scope, active: Bools = _TRUE
    ) -> Iterator[tuple[Scope, Bools]]:
        """Go through a sum's terms in batches: a scope with an axis for each binder, and a mask."""
        if not binders:
            yield scope, active
            return
        binder = binders[0]
        for count, pick in self._candidates(binder.domain, scope):
            if scope.passes * scope.size * count > MAX_TERMS:
                message = f"this sum runs over more than {MAX_TERMS:,} terms. Use smaller sets."
                raise InputError(Fault(message, binder.place))
            batch = max(1, _CHUNK // max(scope.size, 1))
            passes = scope.passes * -(-count // batch)
            for start in range(0, count if scope.size else 0, batch):
                slots = np.arange(start, min(start + batch, count)).reshape(-1, *[1] * scope.ndim)
                at, valid = pick(slots)
                inner = Scope({**scope.positions, binder.index: at}, scope.ndim + 1, passes)
                yield from self.terms(binders[1:], inner, active & valid)

    def _candidates(self, domain: n.Domain, scope: Scope) -> list[Candidates]:
        """A window's candidates are steps from its anchor, so no array is hours by hours."""
        calendar = self.calendar
        if not any(isinstance(item, n.HoursIn | n.Window) for item in _leaves(domain)):
            everyone = np.arange(self._count(domain.base))
            members = everyone[
                np.broadcast_to(self.contains(domain, everyone, scope), len(everyone))
            ]
            return [(len(members), lambda slots: (members[slots], _TRUE))]
        if isinstance(domain, n.HoursIn):
            period = self.key_in(domain.period, scope)
            first, steps = calendar.first[period], gather(calendar.steps, [period], 0)
            last = np.maximum(steps - 1, 0)
            return [(steps.max(initial=0), lambda k: (first + np.minimum(k, last), k < steps))]
        if isinstance(domain, n.Window):
            anchor, length = self._window(domain, scope)
            sign, skip = (-1, 0) if domain.direction == "trailing" else (1, 1)
            count = length.max(initial=0)
            return [(count, lambda k: (calendar.shift(anchor, sign * k + skip), k < length))]
        assert isinstance(domain, n.SetOperation)
        left, right = domain.left, domain.right
        if domain.operator == "|":
            return self._candidates(left, scope) + self._filtered(right, left, False, scope)
        if domain.operator == "&" and isinstance(left, n.SetRef):
            left, right = right, left
        return self._filtered(left, right, domain.operator == "&", scope)

    def _filtered(
        self, domain: n.Domain, other: n.Domain, inside: bool, scope: Scope
    ) -> list[Candidates]:
        def narrow(count: int, pick: Callable[[Ints], tuple[Ints, Bools]]) -> Candidates:
            def narrowed(slots: Ints) -> tuple[Ints, Bools]:
                at, valid = pick(slots)
                return at, valid & (self.contains(other, at, scope) == inside)

            return count, narrowed

        return [narrow(*candidates) for candidates in self._candidates(domain, scope)]

    def _window(self, window: n.Window, scope: Scope) -> tuple[Ints, Ints]:
        anchor = self.key_in(window.anchor, scope)
        steps = np.where(anchor == BLANK, 0, self.calendar.length_at(anchor))
        if steps.size and steps.min() == steps.max():
            steps = steps.max()
        return anchor, window_length(self.value_in(window.length, scope), steps)

    def _aggregate(self, node: n.Aggregate, scope: Scope) -> Any:
        combine, neutral = _UFUNCS[node.function], _NEUTRAL[node.function]
        axes = tuple(range(len(node.binders)))
        total, met = np.array(neutral), np.array(False)
        for inner, counted in self.terms(node.binders, scope):
            if node.where is not None:
                counted = counted & self.holds_in(node.where, inner)
            if not counted.any():
                continue
            # A body that ignores an index still counts once for each of its members.
            counted = counted & np.ones(inner.shape[: len(axes)] + (1,) * scope.ndim, dtype=bool)
            terms = np.where(counted, self.value_in(node.body, inner), neutral)
            total = combine(total, combine.reduce(terms, axis=axes))
            met = met | counted.any(axis=axes)
        return np.where(met, total, 0.0)

    def _stored(self, ref: n.Ref) -> NDArray[Any]:
        if ref.kind == "parameter":
            return self.dataset.values[ref.name]
        if ref.kind == "variable":
            return self.variables[ref.name]
        return self._expression(ref.name)

    def _expression(self, name: str) -> Floats:
        if name not in self._arrays:
            expression = self.formulation.expressions[name]
            self._arrays[name] = self.instances(expression, expression.body)
        return self._arrays[name]

    def _count(self, base: str) -> int:
        return len(self.dataset.members[base])


def _leaves(domain: n.Domain) -> list[n.Domain]:
    if isinstance(domain, n.SetOperation):
        return _leaves(domain.left) + _leaves(domain.right)
    return [domain]


def _blank_of(key: n.Key) -> int | str:
    return BLANK if key.base else ""


def _call(function: str, arguments: list[Floats]) -> Any:
    if function in ("min", "max"):
        return reduce(_UFUNCS[function], arguments)
    (x,) = arguments
    if function == "abs":
        return np.abs(x)
    nearest = np.round(x)
    whole = np.abs(x - nearest) <= ROUNDING * np.maximum(np.abs(x), 1)
    return np.where(whole, nearest, np.floor(x) if function == "floor" else np.ceil(x))
