"""Shows a constraint as it is written, and one of its rows with the case's numbers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from textwrap import dedent, indent, wrap

import numpy as np

from ..compiler.assemble import assemble
from ..compiler.program import Program, locate
from ..data.dataset import Bools, Dataset, Ints
from ..errors import InputError, did_you_mean
from ..language import nodes as n
from ..language.formulation import Constraint, Declaration, Expression, Formulation
from ..language.unparse import unparse
from .wording import describe, line_of

_TERMS = 12  # shown of a long row
_WIDTH = 100


def explain(formulation: Formulation, dataset: Dataset, name: str, at: Sequence[str] = ()) -> str:
    """`at` holds the members of the row to show, in the order of the constraint's indices."""
    constraint = formulation.constraints.get(name)
    if constraint is None:
        return "\n".join(_source(formulation, _other_declaration(formulation, name)))
    lines = list(_source(formulation, constraint))
    for expression in _expressions(formulation, constraint.left, constraint.right).values():
        keys = ",".join(binder.index for binder in expression.binders)
        text = f"{expression.name}{f'[{keys}]' if keys else ''} = {unparse(expression.body)}"
        lines += wrap(text, _WIDTH, initial_indent="  where ", subsequent_indent=" " * 8)
    program = assemble(replace(formulation, constraints={name: constraint}, costs={}), dataset)
    positions = program.rows[name].positions
    if not len(positions):
        reason = "its sets are empty, its `where` is never true, or the data that it reads is blank"
        return "\n".join([*lines, "", f"No rows in this case: {reason}."])
    rows = np.flatnonzero(_matching(constraint, dataset, positions, at))
    row = int(rows[np.argmax(np.diff(program.matrix.indptr)[rows])])
    count = f"{len(positions):,} row{'s' * (len(positions) > 1)}"
    which = describe(constraint.over, positions[row], dataset.members)
    lines += ["", f"{count}. The row{which}, with its variables on the left:"]
    return "\n".join([*lines, *_row(formulation, dataset, program, row, constraint.sense)])


def _other_declaration(formulation: Formulation, name: str) -> Declaration:
    others = {
        **formulation.checks,
        **formulation.figures,
        **formulation.costs,
        **formulation.base_sets,
        **formulation.subsets,
        **formulation.parameters,
        **formulation.expressions,
        **formulation.variables,
    }
    if name in others:
        return others[name]
    if labelled := [item.name for item in formulation.constraints.values() if item.label == name]:
        raise InputError(f"{name} is a label. Give the name: {' or '.join(labelled)}.")
    for family in formulation.families.values():
        if not family.on and re.search(rf"^ +{re.escape(name)}:", family.text, re.MULTILINE):
            raise InputError(
                f"'{name}' is in the family '{family.name}', which is off. "
                f"Add `--set families.{family.name}=true`."
            )
    known = [*formulation.constraints, *others]
    hint = did_you_mean(name, known) or f" It has {', '.join(formulation.constraints)}."
    raise InputError(f"This case has no constraint '{name}'.{hint}")


def _source(formulation: Formulation, item: Declaration) -> Iterator[str]:
    """The declaration's own line, and those that are indented under it."""
    first, *rest = formulation.families[item.family].text.splitlines()[item.place.line - 1 :]
    depth = len(first) - len(first.lstrip())
    under = takewhile(lambda line: not line[: depth + 1].strip(), rest)
    yield f"{line_of(item)}, in the family '{item.family}':"
    yield indent(dedent("\n".join([first, *under])).rstrip(), "  ")


def _expressions(formulation: Formulation, *roots: n.Value) -> dict[str, Expression]:
    """The named expressions that some trees use, with the terms that other families add."""
    found, waiting = {}, list(roots)
    while waiting:
        for node in n.walk(waiting.pop(0)):
            if isinstance(node, n.Ref) and node.kind == "expression" and node.name not in found:
                found[node.name] = formulation.expressions[node.name]
                waiting.append(found[node.name].body)
    return found


def _matching(item: Constraint, dataset: Dataset, positions: Ints, at: Sequence[str]) -> Bools:
    if len(at) > len(item.over):
        indices = ", ".join(item.over) or "none"
        raise InputError(f"--at is given too often. The indices of '{item.name}' are: {indices}.")
    wanted = []
    for base, label in zip(item.over, at, strict=False):
        members = dataset.members[base]
        if label not in members:
            raise InputError(f"This case has no {base} '{label}'.{did_you_mean(label, members)}")
        wanted.append(members.index(label))
    matches = (positions[:, : len(at)] == wanted).all(axis=1)
    if not matches.any():
        which = describe(item.over[: len(at)], wanted, dataset.members)
        raise InputError(f"'{item.name}' has no row{which}. Leave out --at to see one that it has.")
    return np.asarray(matches)


def _row(
    formulation: Formulation, dataset: Dataset, program: Program, row: int, sense: str
) -> Iterator[str]:
    terms = program.matrix[row : row + 1]
    for column, coefficient in zip(terms.indices[:_TERMS], terms.data, strict=False):
        name, positions = locate(program.columns, int(column))
        pairs = zip(formulation.variables[name].over, positions, strict=True)
        keys = ", ".join(dataset.members[base][position] for base, position in pairs)
        factor = "" if abs(coefficient) == 1 else f"{abs(coefficient):.10g} * "
        yield f"  {'-' if coefficient < 0 else '+'} {factor}{name}{f'[{keys}]' if keys else ''}"
    if terms.nnz > _TERMS:
        yield f"  ... and {terms.nnz - _TERMS:,} more terms"
    limit = program.row_lower[row] if sense == ">=" else program.row_upper[row]
    yield f"  {'' if terms.nnz else '0 '}{sense} {limit + 0.0:.10g}"
