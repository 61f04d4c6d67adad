"""Gives a name to each figure that is taken from the data of the whole year.

Such a figure is then worked out once, not once for each row, and a model of a single period can
be handed its value.
"""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

from ..language import nodes as n
from ..language.analysis import all_of, conjuncts, free_indices, has_variables
from ..language.formulation import TIME_SETS, Declaration, Expression, Formulation

D = TypeVar("D", bound=Declaration)


def ranges_over_the_year(binder: n.Binder) -> bool:
    domain = binder.domain
    if isinstance(domain, n.HoursIn | n.Window):
        return False
    return domain.base in TIME_SETS


def hoist_yearly_data(formulation: Formulation) -> Formulation:
    hoister = _Hoister(formulation)
    rewritten = replace(
        formulation,
        expressions={
            name: hoister.declaration(item) if item.has_variables else item
            for name, item in formulation.expressions.items()
        },
        variables=hoister.each(formulation.variables),
        constraints=hoister.each(formulation.constraints),
        costs=hoister.each(formulation.costs),
    )
    return replace(rewritten, expressions={**rewritten.expressions, **hoister.hoisted})


class _Hoister:
    def __init__(self, formulation: Formulation) -> None:
        self.formulation = formulation
        self.hoisted: dict[str, Expression] = {}

    def each(self, declarations: Mapping[str, D]) -> dict[str, D]:
        return {name: self.declaration(item) for name, item in declarations.items()}

    def declaration(self, item: D) -> D:
        self.owner: Declaration = item
        rewritten: D = self._fields(item, (), ())
        return rewritten

    def _fields(
        self, item: Any, scope: tuple[n.Binder, ...], known: tuple[n.Condition, ...]
    ) -> Any:
        """Rewrite the children of a node or declaration; `known` holds wherever it is read."""
        scope = (*scope, *getattr(item, "binders", ()))
        changes: dict[str, Any] = {}
        for field in fields(item):
            value = getattr(item, field.name)
            given = known
            if field.name in ("then", "otherwise"):
                taken = item.condition if field.name == "then" else n.Not(item.condition)
                given = (*known, *conjuncts(taken))
            elif field.name not in ("where", "binders"):
                given = (*known, *conjuncts(getattr(item, "where", None)))
            if isinstance(value, n.Node):
                changes[field.name] = self._node(value, scope, given)
            elif isinstance(value, tuple) and value and isinstance(value[0], n.Node):
                changes[field.name] = tuple(self._node(part, scope, given) for part in value)
        return replace(item, **changes)

    def _node(
        self, node: n.Node, scope: tuple[n.Binder, ...], known: tuple[n.Condition, ...]
    ) -> Any:
        if (
            not isinstance(node, n.Aggregate)
            or not any(map(ranges_over_the_year, node.binders))
            or has_variables(node, self.formulation)
        ):
            return self._fields(node, scope, known)
        free = free_indices(node)
        binders = tuple(
            n.Binder(b.index, n.SetRef(b.domain.base, b.domain.base))
            if free_indices(b.domain)
            else b
            for b in scope
            if b.index in free
        )
        guards = tuple(guard for guard in known if free_indices(guard).keys() <= free.keys())
        name = f"{self.owner.name}_data"
        while name in self.hoisted or name in self.formulation.expressions:
            name += "_"
        self.hoisted[name] = Expression(
            name=name,
            family=self.owner.family,
            doc=f"What {self.owner.name} takes from the data of the whole year.",
            binders=binders,
            where=all_of(*guards),
            body=node,
            has_variables=False,
        )
        return n.Ref(name, tuple(n.Index(b.index, b.domain.base) for b in binders), "expression")
