"""Find variables that are used outside their sets, as far as the specs alone can tell.

Once a condition reads an index, or the index ranges over some other subset, only the data can say.
"""

from collections.abc import Iterator, Mapping

from ...errors import Fault
from .. import formulation as f
from .. import nodes as n
from ..analysis import free_indices, trees
from ..gathering.implied import STEPS_IN_DAY
from ..unparse import unparse

Domains = Mapping[str, n.Domain]  # of the indices that no condition has narrowed


def outside_uses(item: f.Declaration, decisions: Mapping[str, f.Indexed]) -> Iterator[Fault]:
    """`decisions` are the variables, and the expressions that hold any."""
    domains = _narrowed({}, item.binders, item.where) if isinstance(item, f.Indexed) else {}
    for tree in trees(item):
        yield from _outside(tree, domains, decisions)


def _narrowed(outer: Domains, binders: tuple[n.Binder, ...], where: n.Condition | None) -> Domains:
    read = free_indices(where) if where else {}
    domains = {**outer, **{binder.index: binder.domain for binder in binders}}
    return {index: domain for index, domain in domains.items() if index not in read}


def _outside(node: n.Node, domains: Domains, decisions: Mapping[str, f.Indexed]) -> Iterator[Fault]:
    match node:
        case n.Ref(name, keys, "variable" | "expression") if name in decisions:
            for key, binder in zip(keys, decisions[name].binders, strict=False):
                used = domains.get(key.name) if isinstance(key, n.Index) else None
                if used and _escapes(used, binder.domain):
                    index, own = unparse(key), unparse(binder.domain)
                    message = (
                        f"'{name}' exists only for members of '{own}', but '{index}' ranges over "
                        f"'{unparse(used)}'. Narrow the `for`, or test `{index} in {own}`."
                    )
                    yield Fault(message, node.place)
        case n.Aggregate():
            yield from _false_days(node, _narrowed(domains, node.binders, node.where))
            yield from _outside(node.body, _narrowed(domains, node.binders, node.where), decisions)
        case n.Choice():
            for branch in (node.then, node.otherwise):
                yield from _outside(branch, _narrowed(domains, (), node.condition), decisions)
        case n.Logic():
            pass
        case _:
            for child in n.children(node):
                yield from _outside(child, domains, decisions)


def _false_days(node: n.Aggregate, domains: Domains) -> Iterator[Fault]:
    """`hours_in(t)` of any step would pass for that of a day."""
    for window in n.walk(*node.binders):
        match window:
            case n.Window("following", n.Shift(n.Index(index), -1), n.Ref(name)) if name.rstrip(
                "_"
            ) == STEPS_IN_DAY and domains.get(index) == n.SetRef(f.HOUR, f.HOUR):
                mend = f"Let it range over `day`, or write hours_in(period_of[{index}])."
                yield Fault(f"'{index}' is any step, not a day or a period. {mend}", window.place)


def _escapes(used: n.Domain, own: n.Domain) -> bool:
    """Whether `used` is the whole base set while `own` is not, or leaves `own` out."""
    whole = n.SetRef(own.base, own.base)
    is_complement = isinstance(used, n.SetOperation) and (used.operator, used.right) == ("-", own)
    return own != whole and (used == whole or is_complement)
