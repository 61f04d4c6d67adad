"""Merge the entries of the families that are on into one set of checked declarations."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..errors import Fault, InputError
from . import formulation as f
from . import nodes as n
from .analysis import trees
from .checks.linearity import Linearity
from .checks.membership import outside_uses
from .checks.order import Sizes, in_order_of_use
from .checks.unit_check import UnitCheck
from .gathering.entries import VALUE_KINDS, Entries, Entry
from .gathering.patterns import blame_the_use
from .reading.catalog import HORIZON
from .reading.schema import ParameterSpec
from .resolving.declare import declare
from .resolving.names import UNKNOWN, Names
from .resolving.parameters import declare_parameter
from .rewriting.additions import Target, find_target, receiving, with_term
from .rewriting.guards import Guards
from .rewriting.marginal import fill_in_costs
from .rewriting.prune import Pruner

MAX_FAULTS = 200


class Merger:
    """Runs the passes in order. Each adds to `faults`, and skips only what another has spoilt."""

    def __init__(self, entries: Entries, faults: list[Fault], currency: str) -> None:
        self.entries = entries
        self.currency = currency
        self.faults = faults
        self.names = Names(entries, faults)
        self.declared: dict[Entry, f.Declaration] = {}
        self.dropped: dict[Entry, f.Declaration] = {}
        self.own_bodies: dict[Entry, n.Value] = {}  # before other families' terms are added
        absent = entries.absent.keys() - entries.present
        self.empty = {name for kind, name in absent if kind == "set"}
        self.pruner = Pruner(self.empty)

    def run(self) -> list[f.Declaration]:
        """Raises InputError if there is any fault, be it found here or before."""
        self._check_replacements()
        for entry in self.entries.present.values():
            if declaration := self._declare(entry):
                self.declared[entry] = declaration
        terms = {addition: self._declare(addition) for addition in self.entries.additions}
        self._declare_implied()
        self._prune()
        for addition, term in terms.items():
            self._add(addition, term)
        self._restate_costs()
        self.faults += self._absent_uses()
        self.faults += _doubled_tables(self.declared.values())
        order = self._order()
        if priced := fill_in_costs(self.declared, self.faults):
            self.declared |= {x: self.pruner.declaration(priced[x]) or priced[x] for x in priced}
            order = self._order()
        self._check(order)
        if self.faults:
            raise InputError(*self.faults)
        # Of the kinds that others use, only subsets and expressions need be in that order.
        first = [entry for entry in order if entry.kind in ("set", "expression")]
        return [self.declared[entry] for entry in dict.fromkeys([*first, *self.declared])]

    def idle_parameters(self) -> dict[str, f.Parameter]:
        """Those of families that are off. Their faults wait until they are switched on."""
        quiet = Names(self.entries, [])
        idle = {x.name: x for x in self.dropped.values() if isinstance(x, f.Parameter)}
        for key, entry in self.entries.absent.items():
            is_own_name = entry.name == entry.path[-1] and key not in self.entries.present
            if isinstance(entry.spec, ParameterSpec) and is_own_name:
                idle[entry.name] = declare_parameter(entry, entry.spec, quiet)
        return idle

    def _declare(self, entry: Entry) -> f.Declaration | None:
        if len(self.faults) > MAX_FAULTS:
            message = f"checking stops here, after more than {MAX_FAULTS} faults."
            raise InputError(*self.faults[:MAX_FAULTS], Fault(message, entry.place))
        return declare(entry, self.names)

    def _declare_implied(self) -> None:
        """Each may imply others."""
        done: set[Entry] = set()
        while pending := [x for x in self.entries.implied.values() if x not in done]:
            done.update(pending)
            for entry in (entry for entry in pending if not entry.absence):
                if entry.kind == "set":
                    self.empty.discard(entry.name)
                if declaration := self._declare(entry):
                    self.declared[entry] = declaration

    def _restate_costs(self) -> None:
        """A cost that is read as a value has all the terms that were added to it."""
        for entry, origin in self.names.implied.restated.items():
            cost, value = self.declared.get(origin), self.declared.get(entry)
            if isinstance(cost, f.Cost) and isinstance(value, f.Expression):
                self.declared[entry] = replace(value, body=cost.body, cost=cost.name)

    def _check_replacements(self) -> None:
        for new, old in self.entries.replaced.items():
            before, after = self.names.over(old), self.names.over(new)
            if new.kind not in VALUE_KINDS or before is None or after is None:
                continue
            if before != after and UNKNOWN not in (*before, *after):
                message = f"'{new.name}' is over [{', '.join(before)}], and must stay so."
                self.faults.append(Fault(message, new.place))
                self.entries.strays.add(new.name)

    def _prune(self) -> None:
        subsets = {
            x.name: x
            for x in self.declared.values()
            if isinstance(x, f.Subset) or (isinstance(x, f.Expression) and x.is_set)
        }
        for name in in_order_of_use(subsets, []):
            if self.pruner.declaration(subsets[name]) is None:
                self.empty.add(name)
        for entry, written in list(self.declared.items()):
            if item := self.pruner.declaration(written):
                self.declared[entry] = item
            else:
                self.dropped[entry] = self.declared.pop(entry)

    def _add(self, addition: Entry, written: f.Declaration | None) -> None:
        term = written and self.pruner.declaration(written)
        if written and not term:
            return
        try:
            target = find_target(addition, self.entries)
            total = self.declared.get(target) if target else None
            if target and isinstance(term, f.Expression) and isinstance(total, Target):
                self.own_bodies.setdefault(target, receiving(total))
                self.declared[target] = with_term(total, term)
        except InputError as error:
            self.faults += error.faults

    def _absent_uses(self) -> Iterator[Fault]:
        for item in self.declared.values():
            for node in n.walk(*trees(item)):
                if isinstance(node, n.Ref | n.Lookup):
                    values = self.entries.named(node.name, VALUE_KINDS[1:])
                    entry = (values or self.entries.named(node.name, ("set",)))[0]
                    if entry.absence:
                        yield Fault(f"'{node.name}' {entry.absence}", node.place)
                    elif entry in self.dropped:
                        message = (
                            f"'{node.name}' does not exist, since its set is empty with the "
                            "families that are on. Use it only over that set, or add a `when`."
                        )
                        yield Fault(message, node.place)

    def _order(self) -> list[Entry]:
        """The entries, each after those that it uses."""
        usable = {x.name: x for x in self.declared if x.kind in ("set", "variable", "expression")}
        declarations = {name: self.declared[entry] for name, entry in usable.items()}
        names = in_order_of_use(declarations, self.faults)
        order = list(dict.fromkeys([*(usable[name] for name in names), *self.declared]))
        sizes = Sizes()
        for entry in order:
            if excess := sizes.excess(self.declared[entry]):
                raise InputError(*self.faults, excess)
        return order

    def _check(self, order: list[Entry]) -> None:
        declarations = self.declared.values()
        varying: dict[str, f.Indexed] = {
            x.name: x for x in declarations if isinstance(x, f.Variable)
        }
        linearity = Linearity(varying)
        units = UnitCheck(order, self.faults, self.currency)
        optional = {x.name for x in declarations if isinstance(x, f.Parameter) and x.optional}
        guards = Guards(optional, linearity)
        for entry in order:
            item, before = self.declared[entry], len(self.faults)
            if isinstance(item, f.Expression) and linearity.decision(item.body):
                varying[item.name] = item = replace(item, has_variables=True)
            nonlinear = list(linearity.faults(item))
            if nonlinear and entry in self.names.implied.restated:
                message = f"'{item.name}' is not linear, so nothing else can read it."
                nonlinear = [Fault(message, self.names.implied.first_use[entry])]
            if not nonlinear:  # the units of a product of variables would only be a second fault
                item = units.apply(entry, item)
            item = guards.apply(item, self.own_bodies.get(entry))
            self.faults += [*nonlinear, *outside_uses(item, varying)]
            self.faults[before:] = (blame_the_use(x, entry) for x in self.faults[before:])
            self.declared[entry] = item


def _doubled_tables(declarations: Iterable[f.Declaration]) -> Iterator[Fault]:
    owners: dict[tuple[type, str], f.Declaration] = {}
    for item in declarations:
        if isinstance(item, f.BaseSet) and item.family != HORIZON:
            table = item.table
        elif isinstance(item, f.Constraint) and item.price:
            table = item.price.table
        else:
            continue
        if (first := owners.setdefault((type(item), table.casefold()), item)) is not item:
            message = f"the table '{table}' is already that of '{first.name}'. Name another."
            yield Fault(message, item.place)
