"""Writes a case as a Pyomo module that runs by itself."""

import hashlib
from contextlib import suppress
from pathlib import Path

from ..compiler.assemble import build_model
from ..compiler.instance import data_json, module_source
from ..compiler.stack import stack
from ..data.case import LoadedCase
from ..files import check_folder, replace_folder
from ..solvers.mps import write_mps
from .memory import IN_MPS, check_whole_model

# Lists what was written, so that a later build replaces only files that nobody has edited.
CHECKSUMS = ".checksums"


def write_build(case: LoadedCase, folder: Path, mps: bool) -> None:
    check_folder(folder, lambda entry: _is_ours(entry, folder))
    if mps:
        check_whole_model(case, IN_MPS)
    formulation, horizon = case.formulation, case.horizon
    with replace_folder(folder) as staged:
        source = module_source(formulation, horizon, case.title)
        (staged / "model.py").write_text(source, encoding="utf-8")
        (staged / "data.json").write_text(data_json(formulation, horizon), encoding="utf-8")
        if mps:
            program = stack(build_model(formulation, horizon)).program
            write_mps(staged / "model.mps", formulation, horizon, program)
        lines = [_checksum(file) for file in sorted(staged.iterdir())]
        (staged / CHECKSUMS).write_text("".join(lines), encoding="utf-8")


def _is_ours(entry: Path, folder: Path) -> bool:
    with suppress(OSError, UnicodeError):
        written = (folder / CHECKSUMS).read_text(encoding="utf-8")
        return entry.name in (CHECKSUMS, "__pycache__") or _checksum(entry) in written
    return False


def _checksum(file: Path) -> str:
    with file.open("rb") as content:
        return f"{hashlib.file_digest(content, 'sha256').hexdigest()}  {file.name}\n"
