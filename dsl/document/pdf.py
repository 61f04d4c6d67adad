"""Compile a LaTeX document in a folder of its own, with no shell escape."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ..errors import InputError

_COMMAND = ("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "formulation.tex")
_MOST_PASSES = 3
_SECONDS = 300
_PACKAGES = "texlive-latex-base texlive-latex-recommended texlive-fonts-recommended lmodern"
_INSTALL = f"Install TeX Live (on Debian or Ubuntu: apt install {_PACKAGES})"


@dataclass(frozen=True)
class Compiled:
    pdf: bytes
    log: str


def compile_pdf(source: str) -> Compiled:
    program = shutil.which("pdflatex")
    if program is None:
        raise InputError(
            f"No PDF was made, since pdflatex is not on the PATH. {_INSTALL}, or compile "
            "formulation.tex elsewhere."
        )
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "formulation.tex").write_text(source, encoding="utf-8")
        for _ in range(_MOST_PASSES):
            log = _run(program, folder)
            if "Rerun" not in log:
                break
        return Compiled((folder / "formulation.pdf").read_bytes(), log)


def _run(program: str, folder: Path) -> str:
    try:
        run = subprocess.run(
            [program, *_COMMAND],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"No PDF was made, since pdflatex did not finish: {error}") from None
    log = (run.stdout + run.stderr).decode(errors="replace")
    if run.returncode:
        complaint = log[max(log.find("\n!"), 0) :].strip().splitlines()[:6]
        mend = f"{_INSTALL}." if "not found" in log else "See that line of formulation.tex."
        raise InputError("\n".join(["No PDF was made, since pdflatex stopped:", *complaint, mend]))
    return log
