"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

BAD_INPUT, NO_PLAN_EXISTS, STOPPED_EARLY = 2, 3, 4  # exit statuses

CaseFolder = Annotated[Path, typer.Argument(metavar="CASE", help="A folder with a case.yaml.")]
ResultsFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results.")]
Scenario = Annotated[str | None, typer.Option(metavar="NAME", help="A scenario of the case.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override case.yaml: families.rps=true."),
]
Periods = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Keep N evenly spaced periods.")
]
Futures = Annotated[str | None, typer.Option(metavar="A,B", help="Keep these futures of the case.")]
Integer = Annotated[bool, typer.Option("--integer", help="Build and retire whole units only.")]


def overrides_of(settings: list[str] | None, integer: bool) -> dict[str, object]:
    """What --set and --integer change in a case."""
    from ..api import INTEGER
    from ..data.settings import parse_overrides

    return {**parse_overrides(settings), **(INTEGER if integer else {})}


def tell(message: object) -> None:
    """Write progress or a notice to stderr."""
    typer.echo(str(message), err=True)
