"""Turn one entry into a declaration, with its expressions resolved."""

import ast
import re
from collections import defaultdict
from typing import Any

from ...errors import Fault, InputError
from .. import formulation as f
from .. import nodes as n
from ..analysis import all_of
from ..gathering.entries import Entry
from ..gathering.patterns import for_each_member
from ..reading import schema as s
from ..reading.syntax import Source
from .names import UNKNOWN, Names, faulty_condition, faulty_value, is_faulty
from .parameters import common_fields, declare_base_set, declare_parameter
from .resolve import Resolver

_NO_BOUND = re.compile(r"none|[-+]?\.?inf(inity)?", re.IGNORECASE)


def declare(entry: Entry, names: Names) -> f.Declaration | None:
    """None if a fault leaves too little to check. A term under `adds` comes as an Expression."""
    spec = entry.spec
    if spec is None or entry in names.implied.ready:
        return names.implied.ready.get(entry)
    if isinstance(spec, s.ParameterSpec):
        return declare_parameter(entry, spec, names)
    try:
        if entry.use is None:
            return _Declaring(entry, names).run(spec)
        assert isinstance(entry.use.entry.spec, s.UseSpec)
        members = _Declaring(entry.use.entry, names).members_of(entry.use.entry.spec)
        item = None if members is None else _Declaring(entry, names, members).run(spec)
        return item and for_each_member(item, entry, members or ())
    except InputError as error:  # an argument cannot be read
        names.faults += error.faults
        return None


class _Declaring:
    def __init__(self, entry: Entry, names: Names, members: tuple[n.Binder, ...] = ()) -> None:
        self.members = members
        self.entry = entry
        self.names = names
        self.scope: dict[str, str] = {}

    def run(self, spec: s.EntrySpec) -> f.Declaration | None:
        fields = common_fields(self.entry)
        if isinstance(spec, s.CostSpec):
            return f.Cost(**fields, body=self._value(spec.is_, "is"))
        if isinstance(spec, s.SetSpec) and spec.for_ is None:
            self._refuse(spec, ["where"], "needs a `for`, such as `for: g in resource`.")
            if len(set(spec.members)) < len(spec.members) or "" in spec.members:
                self._fault("give each member its own name.", "members")
            return declare_base_set(self.entry, spec)
        assert isinstance(spec, s.Ranging)
        binders, pairs = self._binders(spec.for_)
        if binders is None:
            return None
        where = self._condition(spec.where, "where")
        fields |= {"binders": binders, "where": all_of(*pairs, where) if pairs else where}
        return self._indexed(spec, fields)

    def members_of(self, use: s.UseSpec) -> tuple[n.Binder, ...] | None:
        binders, pairs = self._binders(use.for_)
        if pairs:
            self._fault("a use cannot range over pairs. Give them a table of their own.", "for")
        return None if pairs else binders

    def _indexed(self, spec: s.Ranging, fields: dict[str, Any]) -> f.Declaration | None:
        match spec:
            case s.SetSpec():
                self._refuse(
                    spec, ["index", "table", "optional", "members"], "is for base sets. Delete it."
                )
                if len(fields["binders"]) == 1:
                    return f.Subset(**fields)
                return f.Expression(**fields, body=n.Number(1), has_variables=False, is_set=True)
            case s.VariableSpec():
                lower, upper = self._bound(spec.min, "min"), self._bound(spec.max, "max")
                integer = self._condition(spec.integer, "integer")
                fields |= {"operation": spec.operation, "derived": spec.derived}
                return f.Variable(**fields, lower=lower, upper=upper, integer=integer)
            case s.ExpressionSpec() | s.AdditionSpec():
                return f.Expression(**fields, body=self._value(spec.is_, "is"), has_variables=False)
            case s.ConstraintSpec():
                return self._constraint(spec, fields)
            case s.CheckSpec():
                self._check_message(spec.message)
                holds = self._condition(spec.holds, "holds") or n.Truth(True)
                return f.Check(**fields, holds=holds, message=spec.message, level=spec.level)
        assert isinstance(spec, s.FigureSpec)
        body = self._value(spec.is_, "is")
        return f.Figure(**fields, body=body, title=spec.title, show=spec.show, warn=spec.warn)

    def _constraint(self, spec: s.ConstraintSpec, fields: dict[str, Any]) -> f.Constraint | None:
        price = None
        if spec.price:
            per = None if spec.price.per is None else self._value(spec.price.per, "price", "per")
            price = f.Price(spec.price.table, per)
        if not (parsed := self._parse(spec.holds, "holds")):
            return None
        left, sense, right, at = parsed[0].relation(parsed[1], self.scope)
        if not any(
            is_faulty(node) or (isinstance(node, n.Ref) and node.kind != "parameter")
            for node in n.walk(left, right)
        ):
            self._fault("this constraint has no variable. Put it under `checks:`.", "holds")
        return f.Constraint(
            **fields,
            left=left,
            sense=sense,
            right=right,
            sense_place=at,
            hint=spec.hint,
            price=price,
            penalty=None if spec.penalty is None else self._value(spec.penalty, "penalty"),
            only_if=None if spec.only_if is None else self._switch(spec.only_if, sense),
        )

    def _switch(self, text: str, sense: str) -> n.Condition | None:
        if sense == "==":
            self._fault("`only_if` is for `<=` and `>=`. Write one constraint of each.", "only_if")
        if not (parsed := self._parse(text, "only_if")):
            return None
        resolver, tree = parsed
        is_negated = False
        if isinstance(tree, ast.UnaryOp) and isinstance(tree.op, ast.Not):
            is_negated, tree = True, tree.operand
        read = resolver.value(tree, self.scope)
        if isinstance(read, n.Ref) and read.kind == "variable":
            flag = n.Flag(read, place=read.place)
            return n.Not(flag) if is_negated else flag
        if not is_faulty(read):
            mend = "Put a condition on data under `where`."
            self._fault(f"`only_if` names one binary variable, or `not` and one. {mend}", "only_if")
        return None

    def _check_message(self, message: str) -> None:
        for found in re.finditer(r"\{(\w+)\}", message):
            if found[1] not in self.scope:
                path = (*self.entry.path, "message")
                place = self.entry.document.place_within(path, *found.span())
                text = f"'{found[1]}' is not an index of this check, and only those are filled in."
                self.names.faults.append(Fault(text, place or self.entry.place))

    def _fault(self, message: str, *keys: str) -> None:
        self.names.faults.append(Fault(message, self.entry.place_of(*keys)))

    def _refuse(self, spec: s.SetSpec, keys: list[str], reason: str) -> None:
        for key in keys:
            if key in spec.model_fields_set:
                self._fault(f"`{key}` {reason}", key)

    def _parse(self, text: str, *keys: str) -> tuple[Resolver, ast.expr] | None:
        entry = self.entry
        source = Source(text, entry.document, (*entry.path, *(() if entry.is_bare else keys)))
        try:
            return Resolver(self.names, entry, source, self.members), source.parse()
        except InputError as error:
            self.names.faults += error.faults
            return None

    def _binders(self, text: str | None) -> tuple[tuple[n.Binder, ...] | None, list[n.Condition]]:
        """The indices, and what their sets of pairs ask of them."""
        pairs: list[n.Condition] = []
        if text is None:
            return (), pairs
        parsed = self._parse(text, "for")
        binders = parsed[0].declared_binders(parsed[1], pairs) if parsed else None
        bases = defaultdict(set)
        for binder in binders or ():
            bases[binder.index].add(binder.domain.base)
        self.scope = {i: found.pop() if len(found) == 1 else UNKNOWN for i, found in bases.items()}
        return binders, pairs

    def _value(self, text: str, *keys: str) -> n.Value:
        if parsed := self._parse(text, *keys):
            return parsed[0].value(parsed[1], self.scope)
        return faulty_value(self.entry.place)

    def _bound(self, text: str | None, key: str) -> n.Value | None:
        return None if text is None or _NO_BOUND.fullmatch(text) else self._value(text, key)

    def _condition(self, text: str | None, key: str) -> n.Condition | None:
        if text is None:
            return None
        if parsed := self._parse(text, key):
            return parsed[0].condition(parsed[1], self.scope)
        return faulty_condition(self.entry.place)
