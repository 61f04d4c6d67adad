"""The conditions that a declaration implies by reading values that may be blank."""

from collections.abc import Container, Iterator
from dataclasses import replace

from .. import formulation as f
from .. import nodes as n
from ..analysis import all_of, at_keys, conjuncts, free_indices, substitute
from ..checks.linearity import Linearity


class Guards:
    """Takes declarations in order of use: an expression hands its guards to those that read it."""

    def __init__(self, optional: Container[str], linearity: Linearity) -> None:
        self.optional = optional  # the parameters that may be blank
        self.linearity = linearity
        self._implied: dict[str, tuple[f.Indexed, tuple[n.Condition, ...]]] = {}
        self._subsets: dict[str, f.Subset] = {}

    def apply(self, item: f.Declaration, own_body: n.Value | None = None) -> f.Declaration:
        """`own_body` is the body or right side without added terms, whose blanks remove nothing."""
        reads: tuple[n.Node, ...]
        match item:
            case f.Subset():
                self._subsets[item.name] = item
                return item
            case f.Constraint():
                reads = item.left, own_body or item.right
            case f.Expression() | f.Figure():
                reads = (own_body or item.body,)
            case f.Check():
                reads = (item.holds,)
            case _:
                return item
        known = {*conjuncts(item.where), *self._known(item.binders)}
        asked = {node.ref for node in n.walk(*reads) if isinstance(node, n.Given)}
        found = (guard for tree in reads for guard in self._guards(tree, asked))
        guards = tuple(guard for guard in dict.fromkeys(found) if guard not in known)
        if isinstance(item, f.Expression):
            self._implied[item.name] = item, guards
        return replace(item, where=all_of(item.where, *guards)) if guards else item

    def _known(self, binders: tuple[n.Binder, ...]) -> Iterator[n.Condition]:
        """What the members of a subset meet by its definition."""
        for binder in binders:
            if isinstance(binder.domain, n.SetRef) and binder.domain.name in self._subsets:
                subset = self._subsets[binder.domain.name]
                keys = {subset.binders[0].index: n.Index(binder.index, binder.domain.base)}
                yield from (substitute(part, keys) for part in conjuncts(subset.where))

    def _guards(self, node: n.Node, asked: set[n.Ref | n.Lookup]) -> Iterator[n.Condition]:
        """A value of which the spec itself asks given() is the spec's to handle."""
        match node:
            case n.Ref() | n.Lookup():
                if node in asked:
                    return
                for key in node.keys:
                    yield from self._guards(key, asked)
                if isinstance(node, n.Ref) and node.kind == "expression":
                    yield from (x for x in self._handed_on(node) if not _asks(x, asked))
                elif node.name in self.optional:
                    yield n.Given(node, place=node.place)
            case n.Aggregate():
                bound = {binder.index for binder in node.binders}
                for part in (*node.binders, node.body):
                    for guard in self._guards(part, asked | _reads(node.where)):
                        if not bound & free_indices(guard).keys():
                            yield guard
            case n.Choice(condition) if not self.linearity.decision(condition):
                asked = asked | _reads(condition)
                then, otherwise = (
                    list(self._guards(x, asked)) for x in (node.then, node.otherwise)
                )
                for guard in (*then, *otherwise):
                    if guard in then and guard in otherwise:
                        yield guard
                    else:
                        not_read = _negated(condition) if guard in then else condition
                        yield n.Logic("or", (not_read, guard), place=guard.place)
            case n.Choice():
                pass
            case n.At() | n.HoldsAt():
                for guard in self._guards(node.body, asked):
                    yield n.HoldsAt(node.year, guard, place=guard.place)
            case _:
                for child in n.children(node):
                    yield from self._guards(child, asked)

    def _handed_on(self, ref: n.Ref) -> Iterator[n.Condition]:
        if ref.name in self._implied:
            expression, guards = self._implied[ref.name]
            yield from (at_keys(expression, guard, ref) for guard in guards)


def _reads(condition: n.Condition | None) -> set[n.Ref | n.Lookup]:
    return {node for node in n.walk(condition) if isinstance(node, n.Ref | n.Lookup)}


def _asks(guard: n.Condition, asked: set[n.Ref | n.Lookup]) -> bool:
    return isinstance(guard, n.Given) and guard.ref in asked


def _negated(condition: n.Condition) -> n.Condition:
    return condition.operand if isinstance(condition, n.Not) else n.Not(condition)
