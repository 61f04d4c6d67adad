"""Writes a program in the free MPS format, under the names of the specs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import highspy

from ..compiler.program import Program, Span
from ..data.dataset import Dataset
from ..errors import InputError
from ..language.formulation import Formulation, Indexed
from . import highs as hs


def write_mps(path: Path, formulation: Formulation, dataset: Dataset, program: Program) -> None:
    labels = {base: _plain(members) for base, members in dataset.members.items()}
    highs = hs.load(program, {}, program.integer)
    model = highs.getLp()
    model.col_names_ = list(_names(program.columns, formulation.variables, labels))
    model.row_names_ = list(_names(program.rows, formulation.constraints, labels))
    highs.passModel(model)
    failed = highs.writeModel(str(path)) == highspy.HighsStatus.kError
    if failed or not _is_complete(path):
        raise InputError(f"Cannot write {path.name}. Is the disk full?")


def _is_complete(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 16, 0))
        return b"ENDATA" in file.read()


def _plain(members: Sequence[str]) -> list[str]:
    """Labels without spaces or odd signs, numbered if two would then be alike."""
    plain = [re.sub(r"[^A-Za-z0-9_.-]", "_", member)[:60] for member in members]
    if len(set(plain)) == len(plain):
        return plain
    return [f"{number}_{label}" for number, label in enumerate(plain, 1)]


def _names(
    spans: Mapping[str, Span], items: Mapping[str, Indexed], labels: Mapping[str, list[str]]
) -> Iterator[str]:
    for name, span in spans.items():
        axes = [labels[base] for base in items[name].over]
        for positions in span.positions.tolist():
            keys = ",".join(axis[at] for axis, at in zip(axes, positions, strict=True))
            yield f"{name}({keys})" if axes else name
