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
    stage: Annotated[
        str | None, typer.Option(metavar="YEAR", help="Draw only this stage, with all its hours.")
    ] = None,
    future: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw only this future, with all its hours.")
    ] = None,
) -> None:
    """Draw results as one HTML file that works offline."""
    from ..report.page import write_report
    from ..results.result import read_result
    from ..results.store import REPORT

    file = out or results / REPORT
    write_report(read_result(results), file, stage, future)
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
    from ..report.compare import comparison_page, read_runs
    from ..report.comparison import Comparison
    from ..report.display import print_comparison
    from ..report.render import write_page

    comparison = Comparison(read_runs(results))
    print_comparison(comparison)
    write_page(comparison_page(comparison), out)
    tell(f"Wrote {out}.")
