"""Merge the entries of the families that are on into one set of checked declarations."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..errors import Fault, InputError
from . import formulation as f
from . import nodes as n
from .additions import add, find_target, fit_term
from .analysis import trees
from .declare import declare
from .entries import VALUE_KINDS, Entries, Entry
from .guards import Guards
from .linearity import Linearity
from .names import UNKNOWN, Names
from .order import Sizes, in_order_of_use
from .parameters import declare_parameter
from .prune import Pruner
from .schema import ParameterSpec

_DEFINED = (f.Subset, f.Variable, f.Expression)  # by a tree that may use others of these


class Merger:
    """Runs the passes in order. Each adds to `faults`, and skips only what an earlier one spoilt."""

    def __init__(self, entries: Entries, faults: list[Fault]) -> None:
        self.entries = entries
        self.faults = faults
        self.names = Names(entries, faults)
        self.declared: dict[Entry, f.Declaration] = {}
        self.terms: dict[Entry, list[n.Value]] = {}
        self.empty = {
            name for kind, name in entries.absent.keys() - entries.present if kind == "set"
        }
        self.dropped: dict[Entry, f.Declaration] = {}

    def run(self) -> list[f.Declaration]:
        """Raises InputError if there is any fault, be it found here or before."""
        for entry in self.entries.present.values():
            if declaration := declare(entry, self.names):
                self.declared[entry] = declaration
                self.faults += self._data_alone(declaration)
        self.faults += self._changed_indices()
        self._prune_sets()
        self._gather_terms()
        own_bodies = self._prune_and_add()
        self.faults += self._absent_uses()
        declarations = self._checked(own_bodies)
        self.faults += _doubled_tables(declarations)
        if self.faults:
            raise InputError(*sorted(self.faults, key=_position))
        return declarations

    def idle_parameters(self) -> dict[str, f.Parameter]:
        """Those of families that are off. Their faults wait until they are switched on."""
        quiet = Names(self.entries, [])
        idle = {x.name: x for x in self.dropped.values() if isinstance(x, f.Parameter)}
        for key, entry in self.entries.absent.items():
            if isinstance(entry.spec, ParameterSpec) and key not in self.entries.present:
                idle[entry.name] = declare_parameter(entry, entry.spec, quiet)
        return idle

    def _data_alone(self, item: f.Declaration) -> Iterator[Fault]:
        if isinstance(item, f.Constraint) and not any(
            (isinstance(node, n.Ref) and node.kind != "parameter")
            or (isinstance(node, n.Number) and math.isnan(node.value))
            for node in n.walk(item.left, item.right)
        ):
            message = f"the constraint '{item.name}' has no variable. Put it under `checks:`."
            yield Fault(message, item.place)

    def _changed_indices(self) -> Iterator[Fault]:
        for new, old in self.entries.replaced.items():
            before, after = self.names.over(old), self.names.over(new)
            if new.kind in VALUE_KINDS and before is not None and after is not None:  # noqa: SIM102
                if before != after and UNKNOWN not in (*before, *after):
                    message = f"'{new.name}' is over [{', '.join(before)}], and must stay so."
                    raise InputError(*self.faults[:0], Fault(message, new.place))
        yield from ()

    def _prune_sets(self) -> None:
        subsets = {x.name: x for x in self.declared.values() if isinstance(x, f.Subset)}
        for name in in_order_of_use(subsets, [])[0]:
            if Pruner(self.empty).declaration(subsets[name]) is None:
                self.empty.add(name)

    def _gather_terms(self) -> None:
        for addition in self.entries.additions:
            term = declare(addition, self.names)
            if term and not Pruner(self.empty).declaration(term):
                continue
            try:
                target = find_target(addition, self.entries)
                total = self.declared.get(target) if target else None
                if target and isinstance(term, f.Expression) and total:
                    assert isinstance(total, f.Expression | f.Cost)
                    self.terms.setdefault(target, []).append(fit_term(term, total))
            except InputError as error:
                self.faults += error.faults

    def _prune_and_add(self) -> dict[str, n.Value]:
        """Gives the body of each expression before terms were added."""
        pruner, own_bodies = Pruner(self.empty), {}
        for entry, written in list(self.declared.items()):
            item = pruner.declaration(written)
            if item is None:
                self.dropped[entry] = self.declared.pop(entry)
                continue
            if isinstance(item, f.Expression):
                own_bodies[item.name] = item.body
            for term in self.terms.get(entry, ()):
                assert isinstance(item, f.Expression | f.Cost)
                item = replace(item, body=add(item.body, pruner.value(term)))
            self.declared[entry] = item
        return own_bodies

    def _absent_uses(self) -> Iterator[Fault]:
        for item in self.declared.values():
            for node in n.walk(*trees(item)):
                if isinstance(node, n.Ref | n.Lookup):
                    entry = self.entries.named(node.name, VALUE_KINDS[1:])[0]
                    if entry.absence:
                        yield Fault(f"'{node.name}' {entry.absence}", node.place)
                    elif entry in self.dropped:
                        message = (
                            f"'{node.name}' does not exist, since its set is empty with the "
                            "families that are on. Use it only over that set, or add a `when`."
                        )
                        yield Fault(message, node.place)

    def _checked(self, own_bodies: dict[str, n.Value]) -> list[f.Declaration]:
        everything = list(self.declared.values())
        defined = {item.name: item for item in everything if isinstance(item, _DEFINED)}
        sizes = Sizes()
        order, is_acyclic = in_order_of_use(defined, self.faults)
        ordered = [defined[name] for name in order]
        ordered += [item for item in everything if not isinstance(item, _DEFINED)]
        varying: set[str] = set()
        linearity = Linearity(varying)
        parameters = {item.name: item for item in everything if isinstance(item, f.Parameter)}
        guards = Guards(parameters, linearity)
        checked = []
        for item in ordered:
            if is_acyclic and (excess := sizes.excess(item)):
                raise InputError(*self.faults, excess)
            if isinstance(item, f.Expression) and linearity.decision(item.body):
                varying.add(item.name)
                item = replace(item, has_variables=True)
            self.faults += linearity.faults(item)
            own_body = own_bodies.get(item.name) if isinstance(item, f.Expression) else None
            checked.append(item if self.faults else guards.apply(item, own_body))
        variables = {item.name: item for item in checked if isinstance(item, f.Variable)}
        return [item for item in checked if not isinstance(item, f.Variable)] + [
            variables[item.name] for item in everything if isinstance(item, f.Variable)
        ]


def _doubled_tables(declarations: list[f.Declaration]) -> Iterator[Fault]:
    owners: dict[tuple[type, str], f.Declaration] = {}
    for item in declarations:
        if isinstance(item, f.BaseSet):
            table = item.table
        elif isinstance(item, f.Constraint) and item.price:
            table = item.price.table
        else:
            continue
        if (first := owners.setdefault((type(item), table.casefold()), item)) is not item:
            message = (
                f"the table '{table}' is already that of '{first.name}'. Name another `table`."
            )
            yield Fault(message, item.place)


def _position(fault: Fault) -> tuple[str, int, int]:
    return fault.place.file, fault.place.line, fault.place.column
