"""Put the terms under `adds` into the expressions, costs and constraints that they are for."""

from dataclasses import replace

from ...errors import Fault, InputError, did_you_mean
from .. import formulation as f
from .. import nodes as n
from ..analysis import all_of, substitute
from ..gathering.entries import Entries, Entry, namespace
from ..resolving.names import UNKNOWN
from ..unparse import unparse

_TARGETS = ("expression", "cost", "constraint")
Target = f.Expression | f.Cost | f.Constraint


def find_target(addition: Entry, entries: Entries) -> Entry | None:
    """Raises InputError, or gives None where the fault is another entry's."""
    name = addition.name
    if name in entries.strays:
        return None
    meant = {kind: entries.meant(name, addition, namespace(kind)) for kind in _TARGETS}
    named = (x for kind in _TARGETS for x in entries.named(meant[kind], (kind,)))
    if found := [x for x in named if x not in entries.implied.values()]:
        is_indexed = bool(getattr(addition.spec, "for_", None))
        target = min(
            found,
            key=lambda x: (
                x.kind == "constraint",
                bool(x.absence),
                (x.kind == "cost") == is_indexed,
            ),
        )
        if not (target.family.is_built_in or target.absence):
            return target
        message = f"'{name}' {target.absence or 'is built in, and takes no terms.'}"
    elif found := [x for x in entries.named(name) if x not in entries.implied.values()]:
        message = (
            f"'{name}' is a {found[0].kind}, and terms are added to expressions, costs and "
            "constraints. Add to an expression that it uses, or put a new one under `replaces:`."
        )
    else:
        hint = did_you_mean(name, entries.names(_TARGETS))
        message = f"there is no expression, cost or constraint '{name}' to add to.{hint}"
    raise InputError(Fault(message, addition.place))


def receiving(target: Target) -> n.Value:
    """The tree that takes the terms."""
    return target.right if isinstance(target, f.Constraint) else target.body


def with_term(target: Target, term: f.Expression) -> Target:
    """Raises InputError."""
    total = add(receiving(target), _fitted(term, target))
    if isinstance(target, f.Constraint):
        return replace(target, right=total)
    return replace(target, body=total)


def _fitted(term: f.Expression, target: Target) -> n.Value:
    """The term in the target's indices, and 0 outside its own sets. Raises InputError."""
    binders = target.binders if isinstance(target, f.Indexed) else ()
    over = tuple(binder.domain.base for binder in binders)
    if len(term.over) != len(over) or (term.over != over and UNKNOWN not in (*term.over, *over)):
        mend = f"`for: {', '.join(map(unparse, binders))}`" if binders else "no `for`, but a sum"
        message = f"a term has the indices of '{target.name}', in order. It needs {mend}."
        raise InputError(Fault(message, term.place))
    pairs = list(zip(term.binders, binders, strict=True))
    narrower = [
        n.Within(n.Index(own.index, own.domain.base), own.domain, place=own.place)
        for own, theirs in pairs
        if own.domain not in (theirs.domain, n.SetRef(own.domain.base, own.domain.base))
    ]
    body = term.body
    if condition := all_of(*narrower, term.where):
        body = n.Choice(condition, body, n.Number(0), place=body.place)
    keys = {own.index: n.Index(theirs.index, theirs.domain.base) for own, theirs in pairs}
    fitted: n.Value = substitute(body, keys)
    return fitted


def add(total: n.Value, term: n.Value) -> n.Value:
    """`total + term`, written as one chain."""
    match term:
        case n.Number(0, ""):
            return total
        case _ if total == n.Number(0):
            return term
        case n.Negate(operand):
            return n.Arithmetic("-", total, operand, place=term.place)
        case n.Arithmetic("+" | "-", left):
            return replace(term, left=add(total, left))
    return n.Arithmetic("+", total, term, place=term.place)
