"""Write a formulation's documents, and never over a file that a user wrote or edited."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..data.dataset import Dataset
from ..data.horizon import Horizon
from ..errors import Fault, InputError, Place
from ..files import check_folder, read_bytes, write_file
from ..language.formulation import Formulation
from .benders import Decomposition
from .blocks import Block, Paragraph
from .escape import unprintable
from .outline import Outline
from .pdf import compile_pdf
from .render import braces_counted_by_github, render_latex, render_markdown

LATEX, FRAGMENT = "formulation.tex", "formulation-fragment.tex"
MARKDOWN, PDF = "formulation.md", "formulation.pdf"
GITHUB_LIMIT = 2000
_LARGEST_FILE = 100_000_000


@dataclass(frozen=True)
class Written:
    files: tuple[Path, ...]
    notices: tuple[Fault, ...]


def describe(outline: Outline) -> list[Block]:
    introduction = [Paragraph([outline.formulation.doc])] if outline.formulation.doc else []
    return [*introduction, *outline.sections(), *Decomposition(outline).section()]


def write_documents(
    formulation: Formulation,
    folder: Path,
    title: str,
    pdf: bool = False,
    dataset: Dataset | None = None,
    horizon: Horizon | None = None,
) -> Written:
    """Other files in the folder are left alone. Where TeX fails, the rest is still written."""
    outline = Outline(formulation, dataset, horizon=horizon)
    blocks = describe(outline)
    title = title or formulation.title or formulation.name
    texts = {
        LATEX: render_latex(title, blocks),
        FRAGMENT: render_latex(title, blocks, fragment=True),
        MARKDOWN: render_markdown(title, blocks),
    }
    paths = [folder / name for name in (*texts, *[PDF] * pdf)]
    check_folder(folder, owned=lambda entry: True)
    message = "this file was written or edited by hand. Move it away, or give another folder."
    if foreign := [path for path in paths if path.exists() and not _is_ours(path)]:
        raise InputError(*(Fault(message, Place(str(path))) for path in foreign))

    for name, text in texts.items():
        write_file(folder / name, _stamp(name, text) + text)
    if pdf:
        write_file(folder / PDF, compile_pdf(texts[LATEX]).pdf)
    notices = [*outline.notation.clashes, *_notices(texts[MARKDOWN], folder, pdf)]
    return Written(tuple(paths), tuple(notices))


def _stamp(name: str, text: str) -> str:
    """A first line by which a later run knows the file, and whether it has been edited."""
    note = f"Written by gtepdsl docs. Checksum {hashlib.sha256(text.encode()).hexdigest()[:16]}"
    return f"<!-- {note} -->\n" if name == MARKDOWN else f"% {note}\n"


def _is_ours(path: Path) -> bool:
    content = read_bytes(path, _LARGEST_FILE)
    if path.name == PDF:  # an annotation is saved after the first end of file
        return b"/Creator (gtepdsl)" in content and content.count(b"%%EOF") == 1
    first, _, text = content.decode(errors="replace").replace("\r\n", "\n").partition("\n")
    return f"{first}\n" == _stamp(path.name, text)


def _notices(markdown: str, folder: Path, pdf: bool) -> Iterator[Fault]:
    if signs := unprintable(markdown):
        message = f"pdflatex has no type for {' '.join(signs[:12])}; such signs stand as [U+code]."
        yield Fault(message, Place(str(folder / LATEX)))
    if braces_counted_by_github(markdown) > GITHUB_LIMIT:
        message = "GitHub may not render this much mathematics on one page. Split it at a heading."
        yield Fault(message, Place(str(folder / MARKDOWN)))
    if not pdf and (folder / PDF).exists():
        yield Fault("this is from an earlier run. Renew it with --pdf.", Place(str(folder / PDF)))
