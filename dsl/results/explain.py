"""Shows a constraint as it is written, and one of its rows with the case's numbers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from textwrap import dedent, indent, wrap

import numpy as np

from ..compiler.assemble import assemble
from ..compiler.program import Program, locate
from ..data.case import LoadedCase
from ..data.dataset import Bools, Dataset, Ints
from ..data.horizon import Horizon, Year
from ..data.pathways.pathway import pathway_dataset
from ..errors import InputError, did_you_mean
from ..language import nodes as n
from ..language.formulation import FUTURE, STAGE, Constraint, Declaration, Expression, Formulation
from ..language.reading.catalog import HORIZON
from ..language.unparse import unparse
from .wording import describe, line_of

_TERMS = 12  # shown of a long row
_WIDTH = 100


def explain(
    case: LoadedCase,
    name: str,
    at: Sequence[str] = (),
    stage: str | None = None,
    future: str | None = None,
) -> str:
    """`at` holds the members of the row to show, in the order of the constraint's indices."""
    formulation, horizon = case.formulation, case.horizon
    written = formulation.unsplit or formulation
    chosen = {
        STAGE: _position(STAGE, stage, [item.name for item in horizon.stages]),
        FUTURE: _position(FUTURE, future, [item.name for item in horizon.futures]),
    }
    if name not in written.constraints:
        return "\n".join(_source(written, _other_declaration(written, name)))
    lines = list(_as_written(written, written.constraints[name]))
    if formulation.pathway is not None and name in formulation.pathway.constraints:
        part, dataset = formulation.pathway, pathway_dataset(formulation, horizon)
        lines += _stand_ins(formulation, part, part.constraints[name])
        scope, held = "", _held_axes(part, part.constraints[name], chosen)
    else:
        year = horizon.years[(chosen[STAGE] or 0) * len(horizon.futures) + (chosen[FUTURE] or 0)]
        part, dataset = replace(formulation, pathway=None, exports={}), year.dataset
        scope, held = _in_year(horizon, year), {}
    constraint = part.constraints[name]
    program = assemble(replace(part, constraints={name: constraint}, costs={}), dataset)
    if name not in program.rows or not len(positions := program.rows[name].positions):
        reason = "its sets are empty, its `where` is never true, or the data that it reads is blank"
        return "\n".join([*lines, "", f"No rows{scope or ' in this case'}: {reason}."])
    matches = _matching(constraint, dataset, positions, _given(constraint, dataset, at) | held)
    rows = np.flatnonzero(matches)
    row = int(rows[np.argmax(np.diff(program.matrix.indptr)[rows])])
    count = f"{len(positions):,} row{'s' * (len(positions) > 1)}{scope}"
    which = describe(constraint.over, positions[row], dataset.members)
    lines += ["", f"{count}. The row{which}, with its variables on the left:"]
    return "\n".join([*lines, *_row(part, dataset, program, row, constraint.sense)])


def _position(kind: str, label: str | None, names: Sequence[str]) -> int | None:
    if label is None:
        return None
    if not names[0]:
        raise InputError(
            f"This case has no {kind}s. Drop --{kind}, or name a --scenario with some."
        )
    if label not in names:
        hint = did_you_mean(label, names) or f" It has {', '.join(names)}."
        raise InputError(f"This case has no {kind} '{label}'.{hint}")
    return names.index(label)


def _in_year(horizon: Horizon, year: Year) -> str:
    names = {STAGE: horizon.stages[year.stage].name, FUTURE: horizon.futures[year.future].name}
    text = ", ".join(f"{kind} {name}" for kind, name in names.items() if name)
    return f" in {text}" if text else ""


def _held_axes(
    pathway: Formulation, constraint: Constraint, chosen: Mapping[str, int | None]
) -> dict[int, int]:
    """The constraint's last index over the stages, and over the futures, where one is chosen."""
    axes = {
        base.rstrip("_"): axis
        for axis, base in enumerate(constraint.over)
        if pathway.base_sets[base].family == HORIZON
    }
    return {axes[kind]: at for kind, at in chosen.items() if at is not None and kind in axes}


def _as_written(formulation: Formulation, constraint: Constraint) -> Iterator[str]:
    heading, source = _source(formulation, constraint)
    yield from (heading, source)
    if constraint.name not in source:  # it comes of a pattern, and the source is that of its use
        sides = f"{unparse(constraint.left)} {constraint.sense} {unparse(constraint.right)}"
        yield from _wrapped("holds", sides)
    for item in _expressions(formulation, constraint.left, constraint.right).values():
        keys = [binder.index for binder in item.binders]
        yield from _wrapped("where", f"{_indexed(item.name, keys)} = {unparse(item.body)}")


def _stand_ins(formulation: Formulation, pathway: Formulation, item: Constraint) -> Iterator[str]:
    """The variables by which a row of the pathway reads the years."""
    bodies = [used.body for used in _expressions(pathway, item.left, item.right).values()]
    read = (node.name for node in n.walk(item.left, item.right, *bodies) if isinstance(node, n.Ref))
    for name in dict.fromkeys(read):
        if export := formulation.exports.get(name):
            year = pathway.variables[name].over[len(export.over) :]
            keys = [*(binder.index for binder in export.binders), *year]
            value = ", ".join([*year, unparse(export.body)])
            yield from _wrapped("where", f"{_indexed(name, keys)} = at({value})")


def _indexed(name: str, keys: Sequence[str]) -> str:
    return f"{name}[{','.join(keys)}]" if keys else name


def _wrapped(word: str, text: str) -> list[str]:
    return wrap(text, _WIDTH, initial_indent=f"  {word} ", subsequent_indent=" " * 8)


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


def _given(item: Constraint, dataset: Dataset, at: Sequence[str]) -> dict[int, int]:
    """The position that --at gives on each of the first axes."""
    if len(at) > len(item.over):
        indices = ", ".join(item.over) or "none"
        raise InputError(f"--at is given too often. The indices of '{item.name}' are: {indices}.")
    wanted = {}
    for axis, label in enumerate(at):
        members = dataset.members[base := item.over[axis]]
        if label not in members:
            raise InputError(f"This case has no {base} '{label}'.{did_you_mean(label, members)}")
        wanted[axis] = members.index(label)
    return wanted


def _matching(
    item: Constraint, dataset: Dataset, positions: Ints, wanted: Mapping[int, int]
) -> Bools:
    matches = (positions[:, list(wanted)] == list(wanted.values())).all(axis=1)
    if not matches.any():
        bases = [item.over[axis] for axis in wanted]
        which = describe(bases, list(wanted.values()), dataset.members)
        raise InputError(f"'{item.name}' has no row{which}. Choose none to see one that it has.")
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
