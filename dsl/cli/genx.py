"""The command that imports a GenX case."""

from pathlib import Path
from typing import Annotated

import typer

from .common import tell


def import_genx(
    source: Annotated[Path, typer.Argument(metavar="SRC", help="The folder of a GenX case.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    leave_out: Annotated[
        bool, typer.Option("--leave-out", help="Leave out what is not modelled, with a notice.")
    ] = False,
    full_year: Annotated[
        bool, typer.Option("--full-year", help="Take the whole series, not the clustered ones.")
    ] = False,
    period_hours: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Cut a whole series into periods of N hours."),
    ] = None,
) -> None:
    """Convert a case saved for GenX 0.3 or 0.4."""
    from ..importers.genx.convert import import_case

    imported = import_case(
        source, folder, leave_out=leave_out, full_year=full_year, period_hours=period_hours
    )
    for notice in imported.notices:
        tell(notice)
    typer.echo(f"{imported.summary}\nWrote {folder}.")
