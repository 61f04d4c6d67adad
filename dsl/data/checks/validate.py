"""Faults that show only when specs and data meet. A case that passes can be built."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import prod
from typing import Any, TypeVar, cast

import numpy as np

from ...errors import Fault, InputError, Place, did_you_mean
from ...language import nodes as n
from ...language.analysis import trees
from ...language.formulation import Check, Constraint, Declaration, Formulation
from ..dataset import Bools, Dataset, Ints
from ..evaluating.evaluate import Evaluator
from ..evaluating.grids import compact
from .omissions import listed
from .readers import Readers
from .reads import read_faults

MAX_ROWS = 200_000_000  # of one year, and combinations of the indices of one declaration
_LISTED = 5  # members for which a failed check repeats its message


Found = TypeVar("Found")


def validate(
    formulation: Formulation, dataset: Dataset
) -> tuple[tuple[Fault, ...], tuple[Fault, ...]]:
    """The errors and the notices."""
    return Validator(formulation).validate(dataset)


class Validator:
    """Looks again at a declaration only in a year in which it reads other arrays."""

    def __init__(self, formulation: Formulation) -> None:
        self.formulation = formulation
        self._readers = Readers(formulation)
        self._found: dict[object, Any] = {}
        self._years: list[Dataset] = []  # held, so that no array's identity is used anew

    def validate(self, dataset: Dataset) -> tuple[tuple[Fault, ...], tuple[Fault, ...]]:
        formulation, evaluator = self.formulation, Evaluator(self.formulation, dataset)
        self._years.append(dataset)
        frame = dataset.steps, *map(id, dataset.members.values())

        def once(look: Callable[[Evaluator, Any], Found], declaration: Declaration) -> Found:
            arrays = (dataset.values.get(name) for name in self._readers.parameters(declaration))
            key = look, id(declaration), frame, *map(id, arrays)
            if key not in self._found:
                self._found[key] = look(evaluator, declaration)
            return cast(Found, self._found[key])

        errors = [*unknown_members(evaluator, _declarations(formulation)), *_oversized(evaluator)]
        notices = list(_unmatched_texts(evaluator))
        if not errors:
            try:
                rows = {name: once(_rows, one) for name, one in formulation.constraints.items()}
                errors.extend(_too_many_rows(formulation, rows))
                for check in formulation.checks.values():
                    (errors if check.level == "error" else notices).extend(once(_failures, check))
                # A failed check is the spec's own, better word on a blank or a zero.
                if not errors:
                    for declaration in _declarations(formulation):
                        errors.extend(once(read_faults, declaration))
            except InputError as error:
                errors.extend(error.faults)
        return tuple(dict.fromkeys(errors)), tuple(dict.fromkeys(notices))


def _declarations(formulation: Formulation) -> list[Declaration]:
    return [
        *formulation.subsets.values(),
        *formulation.variables.values(),
        *formulation.expressions.values(),
        *formulation.constraints.values(),
        *formulation.costs.values(),
        *formulation.checks.values(),
        *formulation.figures.values(),
    ]


def unknown_members(evaluator: Evaluator, declarations: Sequence[Declaration]) -> Iterator[Fault]:
    for declaration in declarations:
        for node in n.walk(*trees(declaration)):
            if isinstance(node, n.Member) and node.base:
                members = evaluator.dataset.members[node.base]
                if node.label not in members:
                    message = f"this case has no {node.base} '{node.label}'."
                    yield Fault(message + did_you_mean(node.label, members), node.place)


def _unmatched_texts(evaluator: Evaluator) -> Iterator[Fault]:
    families = evaluator.formulation.families
    own = [one for one in _declarations(evaluator.formulation) if not families[one.family].shipped]
    for node in n.walk(*(tree for one in own for tree in trees(one))):
        match node:
            case n.Same(n.Lookup(name, _, ""), n.Member(label) as text):
                known = set(compact(evaluator.dataset.values[name]).ravel().tolist()) - {""}
                if label not in known:
                    message = f"no {name} in this case is '{label}'."
                    yield Fault(message + did_you_mean(label, sorted(known)), text.place)


def _oversized(evaluator: Evaluator) -> Iterator[Fault]:
    for declaration in _declarations(evaluator.formulation):
        shape = evaluator.shape(getattr(declaration, "binders", ()))
        if prod(shape) > MAX_ROWS:
            sizes = " x ".join(f"{size:,}" for size in shape)
            yield Fault(
                f"'{declaration.name}' ranges over {sizes} members, and the limit is "
                f"{MAX_ROWS:,} rows. Give it fewer indices, or keep fewer periods.",
                declaration.place,
            )


def _rows(evaluator: Evaluator, constraint: Constraint) -> int:
    return count(evaluator.mask(constraint))


def _too_many_rows(formulation: Formulation, rows: Mapping[str, int]) -> Iterator[Fault]:
    if sum(rows.values()) > MAX_ROWS:
        largest = max(rows, key=rows.__getitem__)
        yield Fault(
            f"the model would have {sum(rows.values()):,} rows, and the limit is {MAX_ROWS:,}. "
            f"The largest constraint is '{largest}', with {rows[largest]:,}.",
            formulation.constraints[largest].place,
        )


def count(mask: Bools) -> int:
    """How many entries are true, without going through those that merely repeat."""
    distinct = compact(mask)
    return int(np.count_nonzero(distinct)) * (mask.size // max(distinct.size, 1))


def _failures(evaluator: Evaluator, check: Check) -> list[Fault]:
    failed = evaluator.mask(check) & ~evaluator.holds(check.holds, check.binders)
    if not compact(failed).any():
        return []
    # Members that the message does not name would only repeat it.
    unnamed = [i for i, b in enumerate(check.binders) if f"{{{b.index}}}" not in check.message]
    found = np.argwhere(np.any(failed, axis=tuple(unnamed), keepdims=True))
    if check.level == "notice":
        return [Fault(_one_line(evaluator.dataset, check, found), _line_of(check))]
    messages = [_fill(evaluator.dataset, check, positions) for positions in found[:_LISTED]]
    if len(found) > _LISTED:
        messages[-1] += f" (And {len(found) - _LISTED:,} more like it.)"
    return [Fault(message, _line_of(check)) for message in messages]


def _one_line(dataset: Dataset, check: Check, found: Ints) -> str:
    """The message for the first member that fails, and the names of the others."""
    message = _fill(dataset, check, found[0])
    named = [_labels(dataset, check, positions).values() for positions in found[1:]]
    others = [f"({', '.join(labels)})" if len(labels) > 1 else "".join(labels) for labels in named]
    return f"{message} Likewise: {listed(others)}." if others else message


def _labels(dataset: Dataset, check: Check, positions: Sequence[int]) -> dict[str, str]:
    """The members that the message names, by index."""
    return {
        binder.index: dataset.members[binder.domain.base][position]
        for binder, position in zip(check.binders, positions, strict=True)
        if f"{{{binder.index}}}" in check.message
    }


def _fill(dataset: Dataset, check: Check, positions: Sequence[int]) -> str:
    labels = _labels(dataset, check, positions)
    return re.sub(r"\{(\w+)\}", lambda found: labels.get(found[1], found[0]), check.message).strip()


def _line_of(check: Check) -> Place:
    """The fault lies in the data, so the spec's line is named but not quoted."""
    return Place(check.place.file, check.place.line)
