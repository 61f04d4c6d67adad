"""What each name stands for, and the base sets over which it ranges."""

import ast
import math
from collections.abc import Iterator

from ...errors import NOWHERE, Fault, InputError, Place, did_you_mean
from .. import nodes as n
from ..formulation import HOUR, Parameter
from ..gathering.entries import KINDS, VALUE_KINDS, Entries, Entry
from ..gathering.implied import Implied
from ..reading.catalog import TIME, reserved_names, shipped_families
from ..reading.schema import ParameterSpec, Ranging, SetSpec, UseSpec
from ..reading.syntax import Source

UNKNOWN = "?"  # the base set of what is already at fault: it fits anywhere
_MAX_CHAIN = 100  # of subsets of subsets; a shorter chain is refused when they are put in order


def faulty_value(place: Place) -> n.Number:
    """Stands for a value whose fault has been reported."""
    return n.Number(math.nan, place=place)


def faulty_condition(place: Place) -> n.Compare:
    return n.Compare("==", faulty_value(place), faulty_value(place), place=place)


def is_faulty(node: n.Node) -> bool:
    if isinstance(node, n.Member):
        return node.base == UNKNOWN
    return isinstance(node, n.Number) and math.isnan(node.value)


class Names:
    def __init__(self, entries: Entries, faults: list[Fault]) -> None:
        self.entries = entries
        self.faults = faults
        self.implied = Implied(entries)
        self._bases: dict[Entry, tuple[str, ...] | None] = {}
        self._open = 0

    def find(self, name: str, user: Entry, place: Place, as_set: bool) -> Entry | None:
        """The entry for a name that `user` uses. None means that a fault has been reported."""
        if self.entries.meant(name, user) in self.entries.strays:
            return None
        fitting = self.candidates(name, user, as_set, place)
        if not fitting:
            self.faults.append(Fault(self._not_found(name, as_set), place))
            return None
        entry = fitting[0]
        if user.author.shipped and not entry.family.shipped and entry.path[0] != "replaces":
            for meant in fitting[1:]:
                if meant.family.shipped:
                    message = (
                        f"'{name}' belongs to the family '{meant.family.name}'. That one is off, "
                        f"but others still use the name. Choose another."
                    )
                    self.faults.append(Fault(message, entry.place))
                    return meant
        return entry if entry.spec else None

    def candidates(
        self, name: str, user: Entry, as_set: bool, place: Place = NOWHERE
    ) -> list[Entry]:
        """The sets, or the values, that a name may stand for. The first is the one that it does."""
        is_calendar = user.family.name == TIME and user in self.entries.implied.values()
        if is_calendar and (entry := self.implied.calendar(name)):
            return [entry]
        name = self.entries.meant(name, user)
        found = self.entries.named(name, ("set",) if as_set else VALUE_KINDS[1:])
        if found and user.author.shipped and not as_set and _is_a_users_own(found[0]):
            found = list(filter(None, [self.implied.restate(name, place)])) or found
        return found or list(filter(None, [self.implied.find(name, as_set, place)]))

    def _not_found(self, name: str, as_set: bool) -> str:
        for other in self.entries.named(name, KINDS):
            if as_set:
                mend = ""
                if isinstance(other.spec, ParameterSpec) and other.spec.type == "flag":
                    mend = f" To pick members by a flag, test it: `{name}[...]`."
                return f"'{name}' is among the {other.kind}s, and a set is needed here.{mend}"
            if other.kind == "set":
                return f"'{name}' is a set, and a value is needed here."
            if not other.absence:
                mend = "Put what is shared under `expressions:`."
                return f"'{name}' is a {other.kind}, which cannot be used as a value. {mend}"
        kinds = ("set",) if as_set else VALUE_KINDS[1:]
        known = self.entries.names(kinds if as_set else (*kinds, "cost", "figure"))
        absent = [other for kind, other in self.entries.absent if kind in kinds]
        hint = did_you_mean(name, known) or did_you_mean(name, absent)
        return f"unknown {'set' if as_set else 'name'} '{name}'.{hint}"

    def base(self, entry: Entry) -> str:
        """The base set of a set."""
        bases = self.over(entry)
        return bases[0] if bases and len(bases) == 1 else UNKNOWN

    def base_named(self, name: str, user: Entry) -> str:
        found = self.candidates(name, user, as_set=True)
        return self.base(found[0]) if found and name not in self.entries.strays else UNKNOWN

    def over(self, entry: Entry) -> tuple[str, ...] | None:
        """The base set of each index, or None if a fault hides how many there are."""
        if entry not in self._bases:
            self._bases[entry] = None  # which is the answer inside a cycle
            self._open += 1
            if self._open < _MAX_CHAIN:
                leading = self.over(entry.use.entry) if entry.use else ()
                own = self._over(entry)
                self._bases[entry] = None if leading is None or own is None else (*leading, *own)
            self._open -= 1
        return self._bases[entry]

    def _over(self, entry: Entry) -> tuple[str, ...] | None:
        spec = entry.spec
        if spec is None:
            return None
        if isinstance(ready := self.implied.ready.get(entry), Parameter):
            return ready.over
        if isinstance(spec, ParameterSpec):
            return tuple(self.base_named(name, entry) for name in spec.over)
        if not isinstance(spec, Ranging | UseSpec) or spec.for_ is None:
            return (entry.name,) if isinstance(spec, SetSpec) else ()
        try:
            tree = Source(spec.for_, entry.document, (*entry.path, "for")).parse()
        except InputError:
            return None
        bases: list[str] = []
        for index, domain in binders_in(tree):
            if domain is None:
                return None
            if isinstance(index, ast.Tuple):
                bases += self._bases_of_pair(len(index.elts), domain, entry)
            else:
                bases.append(self._base_of(domain, entry))
        return tuple(bases)

    def _bases_of_pair(self, size: int, domain: ast.expr, user: Entry) -> tuple[str, ...]:
        found = self.candidates(domain.id, user, True) if isinstance(domain, ast.Name) else []
        over = self.over(found[0]) if found else None
        return over if over and len(over) == size else (UNKNOWN,) * size

    def _base_of(self, domain: ast.expr | None, user: Entry) -> str:
        while isinstance(domain, ast.BinOp):
            domain = domain.left
        if isinstance(domain, ast.Name) and (use := user.use) and domain.id in use.sets:
            try:
                tree = Source(use.given[domain.id], use.entry.document, use.entry.path).parse()
            except InputError:
                return UNKNOWN
            return self._base_of(next(binders_in(tree))[1], use.entry)
        if isinstance(domain, ast.Name):
            return self.base_named(domain.id, user)
        return HOUR if isinstance(domain, ast.Call) and domain.args else UNKNOWN


def _is_a_users_own(entry: Entry) -> bool:
    """No shipped family can mean it, so one that has its name means a cost or a figure."""
    is_shipped = entry.family.shipped or entry.family.name in shipped_families()
    return not (
        is_shipped or entry.path[0] == "replaces" or entry.name in reserved_names()["value"]
    )


def binders_in(tree: ast.expr) -> Iterator[tuple[ast.expr, ast.expr | None]]:
    """The index and the domain of each part of a `for`; a part of another form has no domain."""
    for part in tree.elts if isinstance(tree, ast.Tuple) and tree.elts else [tree]:
        match part:
            case ast.Compare(
                ast.Name() | ast.Tuple(elts=[_, _, *_]) as index, [ast.In()], [domain]
            ):
                yield index, domain
            case _:
                yield part, None
