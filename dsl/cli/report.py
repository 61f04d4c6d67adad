"""`gtepdsl report` and `gtepdsl compare`."""

from pathlib import Path
from typing import Annotated

import typer

from .common import ResultsFolder, tell


def report(
    results: ResultsFolder,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to DIR/report.html.")
    ] = None,
) -> None:
    """Draw results as one HTML file that works offline."""
    from ..report.page import write_report
    from ..results.result import read_result
    from ..results.store import REPORT

    file = out or results / REPORT
    write_report(read_result(results), file)
    typer.echo(f"Wrote {file}.")


def compare(
    results: Annotated[
        list[Path],
        typer.Argument(metavar="DIR...", help="Folders of results, or one that holds several."),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The report to write.")] = Path(
        "comparison.html"
    ),
) -> None:
    """Set runs side by side, on screen and as a report."""
    from ..report.compare import Comparison, read_runs
    from ..report.display import print_comparison
    from ..report.render import write_page

    comparison = Comparison(read_runs(results))
    print_comparison(comparison)
    write_page(comparison.page(), out)
    tell(f"Wrote {out}.")
