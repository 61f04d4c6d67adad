"""`verify` and `explain`."""

from typing import Annotated

import typer

from ..errors import InputError
from .common import CaseFolder, Futures, Overrides, Periods, ResultsFolder, Scenario

FAILED = 1


def verify(
    folder: ResultsFolder,
    tolerance: Annotated[float, typer.Option(help="The largest relative violation.")] = 1e-6,
) -> None:
    """Check written results against every constraint and cost, with no solver."""
    from ..results import verify as checks
    from ..results.result import read_result

    if not 0 <= tolerance < 1:
        raise InputError(f"The tolerance must be from 0 to below 1, such as 1e-6, not {tolerance}.")
    verdict = checks.verify(read_result(folder), tolerance)
    typer.echo(verdict)
    if verdict.failures:
        raise typer.Exit(FAILED)


def explain(
    case: CaseFolder,
    name: Annotated[str, typer.Argument(metavar="NAME", help="The name of a constraint.")],
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="MEMBER", help="Choose the row: once for each index, in order."),
    ] = None,
    scenario: Scenario = None,
    overrides: Overrides = None,
    periods: Periods = None,
    futures: Futures = None,
    stage: Annotated[
        str | None, typer.Option(metavar="YEAR", help="Show the row of this stage.")
    ] = None,
    future: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show the row of this future.")
    ] = None,
) -> None:
    """Show a constraint's source, its row count, and one row with the case's numbers."""
    from ..data.case import load_case, parse_overrides
    from ..results import explain as explaining

    loaded = load_case(case, scenario, parse_overrides(overrides), periods, futures)
    typer.echo(explaining.explain(loaded, name, at or (), stage, future))
