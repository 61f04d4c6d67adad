"""The commands that import a PyPSA network, and write results back into it."""

from pathlib import Path
from typing import Annotated

import typer

from .common import tell


def import_pypsa(
    source: Annotated[
        Path, typer.Argument(metavar="SRC", help="A netCDF file, or a folder of CSV files.")
    ],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    period_snapshots: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Cut the year into periods of N snapshots, not by weeks."
        ),
    ] = None,
) -> None:
    """Convert a network saved by PyPSA."""
    from ..importers.pypsa.convert import import_network

    imported = import_network(source, folder, period_snapshots)
    for notice in imported.notices:
        tell(notice)
    typer.echo(f"{imported.summary}\nWrote {folder}.")


def export_pypsa(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A folder of results.")],
    out: Annotated[Path, typer.Argument(metavar="OUT.nc", help="The netCDF file to write.")],
    network: Annotated[
        Path | None,
        typer.Option(metavar="SRC", help="The imported network, if its case has moved."),
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace OUT.nc.")] = False,
) -> None:
    """Write capacities, dispatch and prices into the network that was imported."""
    from ..importers.pypsa.export import export_network

    for notice in export_network(results, out, network, overwrite):
        tell(notice)
    typer.echo(f"Wrote {out}.")
