"""Questions about trees, and rewriting them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

from . import nodes as n
from .formulation import Declaration, Formulation, Indexed, Price

Item = TypeVar("Item", bound=n.Node | Declaration | Price)
Tree = TypeVar("Tree", n.Value, n.Condition)


def has_variables(node: n.Node, formulation: Formulation) -> bool:
    """Whether a tree reads a variable, itself or through a named expression."""
    return any(
        ref.kind == "variable"
        or (ref.kind == "expression" and formulation.expressions[ref.name].has_variables)
        for ref in n.walk(node)
        if isinstance(ref, n.Ref)
    )


def reached(formulation: Formulation, *roots: n.Node | None) -> Iterator[n.Node]:
    """Every node of the trees, and of the subsets and expressions that they use."""
    pending, seen = list(roots), set()
    while pending:
        for node in n.walk(pending.pop()):
            yield node
            used: Declaration | None = None
            if isinstance(node, n.SetRef):
                used = formulation.subsets.get(node.name)
            elif isinstance(node, n.Ref) and node.kind == "expression":
                used = formulation.expressions[node.name]
            if used and used.name not in seen:
                seen.add(used.name)
                pending += trees(used)


def operation_in(formulation: Formulation, *roots: n.Node) -> list[n.Ref]:
    """The reads of variables that have a value in each future."""
    refs = (node for node in reached(formulation, *roots) if isinstance(node, n.Ref))
    return [
        x for x in refs if x.kind == "variable" and not formulation.variables[x.name].is_planned
    ]


def keys_of(binders: Sequence[n.Binder]) -> tuple[n.Key, ...]:
    return tuple(n.Index(binder.index, binder.domain.base) for binder in binders)


def at_keys(declaration: Indexed, tree: Tree, ref: n.Ref) -> Tree:
    """A tree of a declaration, for the instance that `ref` names."""
    pairs = zip(declaration.binders, ref.keys, strict=False)
    moved: Tree = substitute(tree, {binder.index: key for binder, key in pairs})
    return moved


def free_indices(node: n.Node) -> dict[str, str]:
    """The indices that a tree uses and does not bind, each with its base set."""
    if isinstance(node, n.Index):
        return {node.name: node.base}
    free = {name: base for part in n.children(node) for name, base in free_indices(part).items()}
    if isinstance(node, n.Aggregate):
        for binder in node.binders:
            free.pop(binder.index, None)
    return free


def trees(declaration: Declaration | Price) -> Iterator[n.Node]:
    """Every tree of a declaration, its binders included."""
    for item in fields(declaration):
        value = getattr(declaration, item.name)
        if isinstance(value, Price):
            yield from trees(value)
        for part in value if isinstance(value, tuple) else (value,):
            if isinstance(part, n.Node):
                yield part


def conjuncts(condition: n.Condition | None) -> tuple[n.Condition, ...]:
    """The parts of a condition that `and` joins."""
    if isinstance(condition, n.Logic) and condition.operator == "and":
        return tuple(part for operand in condition.operands for part in conjuncts(operand))
    return () if condition is None else (condition,)


def all_of(*conditions: n.Condition | None) -> n.Condition | None:
    parts = tuple(dict.fromkeys(part for one in conditions for part in conjuncts(one)))
    return n.Logic("and", parts) if len(parts) > 1 else next(iter(parts), None)


def map_children(item: Item, change: Callable[[Any], Any]) -> Item:
    """A copy of a node or a declaration, with `change` applied to each tree just below it."""
    changes: dict[str, Any] = {}
    for part in fields(item):
        value = getattr(item, part.name)
        if isinstance(value, n.Node):
            changes[part.name] = change(value)
        elif isinstance(value, Price):
            changes[part.name] = map_children(value, change)
        elif isinstance(value, tuple) and value and isinstance(value[0], n.Node):
            changes[part.name] = tuple(map(change, value))
    return replace(item, **changes) if changes else item


def substitute(node: Any, keys: Mapping[str, n.Key]) -> Any:
    """A tree with keys in place of its free indices. A sum's own index is renamed if it clashes."""
    if isinstance(node, n.Index):
        return replace(keys[node.name], place=node.place) if node.name in keys else node
    if isinstance(node, n.Aggregate):
        incoming = {name for key in keys.values() for name in free_indices(key)}
        taken = incoming | {part.name for part in n.walk(node) if isinstance(part, n.Index)}
        taken |= {part.index for part in n.walk(node) if isinstance(part, n.Binder)}
        inner, binders = dict(keys), []
        for binder in node.binders:
            name = binder.index
            while binder.index in incoming and name in taken:
                name += name[0]
            taken.add(name)
            inner[binder.index] = n.Index(name, binder.domain.base)
            binders.append(replace(binder, index=name))
        node, keys = replace(node, binders=tuple(binders)), inner
    return map_children(node, lambda child: substitute(child, keys))
