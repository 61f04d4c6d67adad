"""`gtepdsl reduce`."""

from pathlib import Path
from typing import Annotated

import typer

from .common import CaseFolder, Futures, Overrides, Scenario, tell


def reduce(
    case: CaseFolder,
    out: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder for the reduced case.")],
    periods: Annotated[int, typer.Option(metavar="N", min=1, help="How many periods to keep.")],
    hours: Annotated[
        int | None,
        typer.Option(
            metavar="H", min=1, help="Their length: 24 for days. Else the case's, up to a week."
        ),
    ] = None,
    scenario: Scenario = None,
    overrides: Overrides = None,
    futures: Futures = None,
) -> None:
    """Write a case with a few representative weeks or days."""
    from ..data.case import parse_overrides
    from ..reduction.display import print_reduction
    from ..reduction.reduce import reduce_case

    reduction = reduce_case(
        case, out, periods, hours, scenario, parse_overrides(overrides), futures
    )
    for notice in reduction.notices:
        tell(notice)
    print_reduction(reduction)
    choices = [one.choice for one in reduction.folders.values() if one.choice]
    each = " for each year" if len(choices) > 1 else ""
    typer.echo(f"Wrote {periods} of {len(choices[0].blocks)} periods{each} to {out}.")
