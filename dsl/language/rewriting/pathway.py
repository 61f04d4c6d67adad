"""Split what spans stages or futures from the formulation of one year.

Each `at(...)` becomes an export of the year, and a variable or a parameter of the pathway.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from ...errors import Fault, InputError
from .. import formulation as f
from .. import nodes as n
from ..analysis import (
    all_of,
    conjuncts,
    free_indices,
    has_variables,
    keys_of,
    map_children,
    operation_in,
    trees,
)
from ..checks.order import in_order_of_use
from ..reading.catalog import HORIZON

_Known = tuple[n.Binder | n.Condition, ...]  # what holds wherever a part of a tree is read
_ZERO, _ONE = n.Number(0), n.Number(1)


def split_pathway(whole: f.Formulation, steady: Iterable[str]) -> f.Formulation:
    """`steady` names parameters that must be the same in all years. Raises InputError."""
    split = _Split(whole)
    year: list[f.Declaration] = []
    spanning: list[f.Declaration] = []
    for item in f.declarations_of(whole):
        (spanning if split.spans(item) else year).append(item)
    lowered = [split.lower(item) for item in spanning]
    if split.faults:
        raise InputError(*split.faults)
    families = {name: family for name, family in whole.families.items() if name != HORIZON}
    formulation = replace(whole, families=families, unsplit=whole, **f.by_kind(year))
    for name in (name for name in steady if name in formulation.parameters):
        split.share_parameter(name)
    if not split.added and all(item.family == HORIZON for item in spanning):
        return formulation
    # The compiler knows the built-in sets of time, which are empty here.
    frame = [x for x in year if isinstance(x, f.BaseSet) or getattr(x, "builtin", False)]
    declarations = [*frame, *split.added.values(), *lowered]
    return replace(
        formulation,
        pathway=replace(whole, idle_parameters={}, **f.by_kind(declarations)),
        exports=split.exports,
        data_exports=split.data_exports,
    )


class _Split:
    def __init__(self, whole: f.Formulation) -> None:
        self.whole = whole
        self.faults: list[Fault] = []
        self.exports: dict[str, f.Expression] = {}
        self.data_exports: dict[str, f.Expression] = {}
        self.added: dict[tuple[type, str], f.Declaration] = {}  # to the pathway, to read the years
        self._export_names: dict[object, str] = {}
        self._names = f.UnusedNames(whole)
        built_in = (*whole.base_sets.values(), *whole.parameters.values())
        self._spanning = {item.name for item in built_in if item.family == HORIZON}
        named = {**whole.subsets, **whole.variables, **whole.expressions}
        for name in in_order_of_use(named, []):
            if self.spans(named[name]):
                self._spanning.add(name)

    def spans(self, item: f.Declaration) -> bool:
        """Whether it is the pathway's. One that cannot be is a fault, and stays in the year."""
        if item.family == HORIZON:
            return True
        if isinstance(item, f.Parameter) and self._spanning & {*item.over, item.to}:
            message = (
                "a parameter is data of one year. Give it no stage or future here, change it "
                f"under `stages:` or `futures:` in the case, and read it as at(s, {item.name})."
            )
            self.faults.append(Fault(message, item.place))
        if not (reason := self._spanning_part(*trees(item))):
            return False
        if isinstance(item, f.Cost):
            message = (
                "a cost is that of one year, and this spans the years. Put the cost on a variable "
                "of the year, and tie at(s, VARIABLE) to this by a constraint."
            )
        elif any(getattr(x, "base", "") in f.TIME_SETS for x in _outside_at(*trees(item))):
            message = (
                f"this spans the years, but '{item.name}' has hours or periods, which are those "
                "of one year. Sum over them inside at(s, f, ...)."
            )
        else:
            return True
        self.faults.append(Fault(message, reason.place if reason.place.file else item.place))
        return False

    def _spanning_part(self, *roots: n.Node) -> n.Node | None:
        for node in n.walk(*roots):
            is_named = isinstance(node, n.Ref | n.SetRef) and node.name in self._spanning
            if is_named or getattr(node, "base", "") in self._spanning:
                return node
        return None

    def lower(self, item: f.Declaration) -> f.Declaration:
        """The declaration with names of the pathway in place of all that it reads of the years."""
        if not isinstance(item, f.Indexed):
            return item
        self._owner = item
        known = (*item.binders, *conjuncts(item.where))
        bare = map_children(replace(item, where=None), lambda tree: self._lower(tree, known))
        return replace(bare, where=item.where and self._lower(item.where, item.binders))

    def _lower(self, node: Any, known: _Known) -> Any:
        match node:
            case n.At():
                return self._read(node, node.body, known)
            case n.HoldsAt():
                return n.Flag(self._read(node, n.Choice(node.body, _ONE, _ZERO), known))
            case n.Aggregate():
                known = (*known, *node.binders)
                where = node.where and self._lower(node.where, known)
                body = self._lower(node.body, (*known, *conjuncts(node.where)))
                binders = tuple(self._lower(binder, known) for binder in node.binders)
                return replace(node, binders=binders, where=where, body=body)
            case n.Choice(condition, then, otherwise):
                then = self._lower(then, (*known, *conjuncts(condition)))
                otherwise = self._lower(otherwise, (*known, n.Not(condition)))
                return n.Choice(self._lower(condition, known), then, otherwise, place=node.place)
            case n.Logic(operator, parts):  # each part is read only if those before leave it open
                before = parts if operator == "and" else tuple(map(n.Not, parts))
                parts = tuple(self._lower(x, known + before[:i]) for i, x in enumerate(parts))
                return replace(node, operands=parts)
            case n.Ref() | n.Lookup() | n.SetRef() if node.name not in self._spanning:
                node = self._share(node)
        return map_children(node, lambda child: self._lower(child, known))

    # What is read outside `at`

    def _share(self, node: n.Ref | n.Lookup | n.SetRef) -> n.Node:
        whole, name = self.whole, node.name
        if isinstance(node, n.SetRef):
            if name in whole.subsets and (f.Subset, name) not in self.added:
                self._share_subset(whole.subsets[name])
        elif has_variables(node, whole):
            year = "s, f" if operation_in(whole, node) else "s"
            message = f"'{name}' has a value in each year. Say which: at({year}, {name}...)."
            self.faults.append(Fault(message, node.place))
        elif isinstance(node, n.Ref) and node.kind == "expression":
            self._add_data(whole.expressions[name], (), "number")
            return replace(node, kind="parameter")
        else:
            self.share_parameter(name)
        return node

    def share_parameter(self, name: str) -> None:
        parameter = self.whole.parameters[name]
        optional = parameter.optional or bool(parameter.needed_for)
        self.added[f.Parameter, name] = replace(parameter, optional=optional, needed_for="")

    def _share_subset(self, subset: f.Subset) -> None:
        (binder,), (base,) = subset.binders, subset.over
        flag = n.Ref(
            self._names.take(f"in_{subset.name}"), (n.Index(binder.index, base),), "parameter"
        )
        export = f.Expression(
            name=flag.name,
            family=subset.family,
            place=subset.place,
            binders=subset.binders,
            where=subset.where,
            body=_ONE,
            has_variables=False,
        )
        self._add_data(export, (), "flag")
        binders = (_over(binder.index, base),)
        self.added[f.Subset, subset.name] = replace(subset, binders=binders, where=n.Flag(flag))

    # What is read inside it

    def _read(self, node: n.At | n.HoldsAt, body: n.Value, known: _Known) -> n.Ref:
        is_linear = has_variables(body, self.whole)
        kind: Any = "variable" if is_linear else "parameter"
        if part := self._spanning_part(body):
            message = "inside at() stands a value of one year. Move this out of it."
            self.faults.append(Fault(message, part.place))
            return n.Ref("", (), "parameter")
        if len(node.year) == 1 and (reads := operation_in(self.whole, body)):
            message = (
                f"'{reads[0].name}' is decided in each future. Write at(s, f, ...), with "
                "`f in future` in the `for`, or in a sum weighted by probability[f]."
            )
            self.faults.append(Fault(message, node.place))
        free = free_indices(body)
        binders = tuple(x for x in known if isinstance(x, n.Binder) and x.index in free)
        where = all_of(*self._of_that_year(known, node.year, free))
        key = binders, where, body, len(node.year), type(node)
        if key not in self._export_names:
            self._export_names[key] = self._export(node, body, binders, where, is_linear)
        keys = (*keys_of(binders), *(self._lower(part, known) for part in node.year))
        return n.Ref(self._export_names[key], keys, kind, place=node.place)

    def _of_that_year(
        self, known: _Known, year: tuple[n.Key, ...], free: dict[str, str]
    ) -> Iterator[n.Condition]:
        """The conditions that the year can tell by itself, so that it reads only what is used."""

        def inside(node: Any) -> Any:
            if isinstance(node, n.At | n.HoldsAt) and node.year == year[: len(node.year)]:
                return node.body
            return map_children(node, inside)

        for condition in (inside(x) for x in known if not isinstance(x, n.Binder)):
            is_data = not (self._spanning_part(condition) or has_variables(condition, self.whole))
            if is_data and free_indices(condition).keys() <= free.keys():
                yield condition

    def _export(
        self,
        node: n.At | n.HoldsAt,
        body: n.Value,
        binders: tuple[n.Binder, ...],
        where: n.Condition | None,
        is_linear: bool,
    ) -> str:
        stem = body.name if isinstance(body, n.Ref) else self._owner.name
        export = f.Expression(
            name=self._names.take(f"{stem}_at"),
            family=self._owner.family,
            place=node.place if node.place.file else self._owner.place,
            binders=binders,
            where=where,
            body=body,
            has_variables=is_linear,
        )
        year = tuple(key.base for key in node.year)
        if not is_linear:
            self._add_data(export, year, "number" if isinstance(node, n.At) else "flag")
            return export.name
        self.exports[export.name] = export
        axes = tuple(_over(f"i{axis}", base) for axis, base in enumerate((*export.over, *year)))
        stand_in = f.Variable(name=export.name, family=export.family, place=export.place)
        self.added[f.Variable, export.name] = replace(stand_in, binders=axes)
        return export.name

    def _add_data(self, export: f.Expression, year: tuple[str, ...], kind: Any) -> None:
        self.data_exports[export.name] = export
        self.added[f.Parameter, export.name] = f.Parameter(
            name=export.name,
            family=export.family,
            place=export.place,
            over=(*export.over, *year),
            type=kind,
            default=False if kind == "flag" else None,
            optional=kind != "flag",
        )


def _over(index: str, base: str) -> n.Binder:
    return n.Binder(index, n.SetRef(base, base))


def _outside_at(*roots: n.Node) -> Iterator[n.Node]:
    for node in roots:
        yield node
        if not isinstance(node, n.At | n.HoldsAt):
            yield from _outside_at(*n.children(node))
