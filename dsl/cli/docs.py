"""`gtepdsl docs`."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from .common import CaseFolder, Futures, Integer, Overrides, Periods, Scenario, overrides_of, tell


def docs(
    case: CaseFolder,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")],
    pdf: Annotated[bool, typer.Option("--pdf", help="Compile it too, with pdflatex.")] = False,
    integer: Integer = False,
    scenario: Scenario = None,
    overrides: Overrides = None,
    periods: Periods = None,
    futures: Futures = None,
) -> None:
    """Write the case's formulation as LaTeX and Markdown."""
    from ..data.case import load_case, load_specs
    from ..document.write import write_documents

    changes = overrides_of(overrides, integer)
    try:
        loaded = load_case(case, scenario, changes, periods, futures)
    except InputError as error:
        # The mathematics of a new family can be read before there is data for it.
        formulation = load_specs(case, scenario, changes)
        tell(error)
        tell("The data has faults, so the document is written from the specs alone.")
        written = write_documents(formulation, out, "", pdf)
    else:
        written = write_documents(
            loaded.formulation, out, loaded.title, pdf, loaded.dataset, loaded.horizon
        )
    for notice in written.notices:
        tell(notice)
    for file in written.files:
        typer.echo(f"Wrote {file}")
