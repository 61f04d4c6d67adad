"""Finds reads that would fail: blanks, variables outside their sets, and divisions by zero."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import Fault
from ...language import formulation as f
from ...language import nodes as n
from ...language.analysis import conjuncts, has_variables
from ..dataset import Bools, Ints
from ..evaluating.evaluate import Evaluator
from ..evaluating.grids import BLANK, Scope, compact


def read_faults(evaluator: Evaluator, declaration: f.Declaration) -> list[Fault]:
    """At most one fault for each spot in the declaration, naming the first members to hit it."""
    reader = _Reader(evaluator, declaration)
    binders = declaration.binders if isinstance(declaration, f.Indexed) else ()
    scope = evaluator.scope(binders)
    active = compact(evaluator.mask(f.Indexed(name="", family="", binders=binders)))
    if isinstance(declaration, f.Indexed) and declaration.where is not None:
        reader.visit(declaration.where, scope, active, blank_is_fine=True)
        active = active & evaluator.holds_in(declaration.where, scope)
    for node, blank_is_fine in _parts(declaration):
        if node is not None and scope.size:
            reader.visit(node, scope, active, blank_is_fine)
    return list(reader.faults.values())


def _parts(declaration: f.Declaration) -> Iterator[tuple[n.Node | None, bool]]:
    """A declaration's trees, and whether each may come out blank."""
    match declaration:
        case f.Variable(lower=lower, upper=upper, integer=integer):
            yield from ((lower, True), (upper, True), (integer, True))
        case f.Expression():
            yield declaration.body, not declaration.has_variables
        case f.Constraint(left=left, right=right, price=price):
            yield from ((left, False), (right, False), (price.per if price else None, True))
        case f.Cost():
            yield declaration.body, False
        case f.Check():
            yield declaration.holds, True
        case f.Figure():
            yield declaration.body, True


class _Reader:
    """Walks a tree with a mask of the members for which each node is really read."""

    def __init__(self, evaluator: Evaluator, declaration: f.Declaration) -> None:
        self.evaluator = evaluator
        self.declaration = declaration
        self.faults: dict[int, Fault] = {}
        self.in_figure = isinstance(declaration, f.Figure)

    def visit(self, node: n.Node, scope: Scope, active: Bools, blank_is_fine: bool) -> None:
        if not active.any():
            return
        match node:
            case n.Ref() | n.Lookup():
                self._reference(node, scope, active, blank_is_fine)
            case n.Aggregate():
                self._aggregate(node, scope, active)
            case n.Choice():
                self.visit(node.condition, scope, active, True)
                for branch, taken in self._branches(
                    node.condition, scope, node.then, node.otherwise
                ):
                    self.visit(branch, scope, active & taken, blank_is_fine)
            case n.Logic():
                for operand in node.operands:
                    self.visit(operand, scope, active, True)
                    if self._is_data(operand):
                        holds = self.evaluator.holds_in(operand, scope)
                        active = active & (holds if node.operator == "and" else ~holds)
            case n.Given():
                pass
            case _:
                for child in n.children(node):
                    self.visit(child, scope, active, blank_is_fine)
                if isinstance(node, n.Arithmetic) and not self.in_figure:
                    self._arithmetic(node, scope, active)

    def _branches(
        self, condition: n.Condition, scope: Scope, then: n.Value, otherwise: n.Value
    ) -> list[tuple[n.Value, Bools]]:
        if not self._is_data(condition):
            return []  # which branch a figure takes is known only after solving
        taken = self.evaluator.holds_in(condition, scope)
        return [(then, taken), (otherwise, ~taken)]

    def _aggregate(self, node: n.Aggregate, outer: Scope, active: Bools) -> None:
        scope = outer.used_by(node)
        active = active.reshape((1,) * (scope.ndim - active.ndim) + active.shape)
        unused = tuple(axis for axis, size in enumerate(scope.shape) if size == 1)
        self._terms(node, node.binders, scope, np.asarray(active.any(axis=unused, keepdims=True)))

    def _terms(
        self, node: n.Aggregate, binders: Sequence[n.Binder], scope: Scope, active: Bools
    ) -> None:
        if binders:
            self.visit(binders[0].domain, scope, active, False)
            for inner, counted in self.evaluator.terms(binders[:1], scope, active):
                self._terms(node, binders[1:], inner, counted)
            return
        if node.where is not None:
            self.visit(node.where, scope, active, True)
            # Of a figure's conditions, those on data alone can be applied before solving.
            for part in conjuncts(node.where):
                if self._is_data(part):
                    active = active & self.evaluator.holds_in(part, scope)
        self.visit(node.body, scope, active, False)

    def _reference(
        self, ref: n.Ref | n.Lookup, scope: Scope, active: Bools, blank_is_fine: bool
    ) -> None:
        decision = not self._is_data(ref)
        if blank_is_fine and not decision:
            return
        missing = ~self.evaluator.given_in(ref, scope)
        if not missing.any():
            return
        keys = self.evaluator.keys_in(ref.keys, scope)
        for key, at in zip(ref.keys, keys, strict=True):
            self.visit(key, scope, active, blank_is_fine)
            missing = missing & (at != BLANK)
        hit = active & missing
        if not hit.any():
            return
        read = ref.name + self._members([key.base for key in ref.keys], keys, hit)
        if decision:
            mend = "Narrow the `for`, or add a `where` or an `if`, to the members that have it."
            self._add(ref, f"uses {read}, which is outside the set of '{ref.name}'. {mend}")
        else:
            mend = f"Give it a value, or guard the read with `if given({ref.name}[...])`."
            self._add(ref, f"reads {read}, which is blank. {mend if ref.keys else 'Give a value.'}")

    def _arithmetic(self, node: n.Arithmetic, scope: Scope, active: Bools) -> None:
        evaluator = self.evaluator
        if node.operator == "/":
            hit = active & (evaluator.value_in(node.right, scope) == 0)
            problem = "divides by zero"
        elif node.operator == "**" and self._is_data(node):
            left, right = (
                evaluator.value_in(node.left, scope),
                evaluator.value_in(node.right, scope),
            )
            hit = active & np.isnan(evaluator.value_in(node, scope)) & ~np.isnan(left + right)
            problem = "has a power with no finite, real value"
        else:
            return
        if hit.any():
            culprit = node.right if node.operator == "/" else node
            used = {x.name: x for x in n.walk(culprit) if isinstance(x, n.Index)}
            free = [index for name, index in used.items() if name in scope.positions]
            at = self._members([x.base for x in free], evaluator.keys_in(free, scope), hit)
            mend = "Mend the data, or leave that case out with a `where` or an `if`."
            self._add(culprit, f"{problem}{' at ' if at else ''}{at}. {mend}")

    def _members(self, bases: Sequence[str], keys: Sequence[Ints], hit: Bools) -> str:
        """The keys' members at the first hit, as `[coal, 7]`."""
        hit, *spread = np.broadcast_arrays(hit, *keys)
        first = np.unravel_index(np.argmax(hit), hit.shape)
        members = self.evaluator.dataset.members
        labels = [members[base][at[first]] for base, at in zip(bases, spread, strict=True)]
        return f"[{', '.join(labels)}]" if labels else ""

    def _is_data(self, node: n.Node) -> bool:
        return not has_variables(node, self.evaluator.formulation)

    def _add(self, node: n.Node, message: str) -> None:
        place = node.place if node.place.file else self.declaration.place
        self.faults.setdefault(id(node), Fault(f"'{self.declaration.name}' {message}", place))
