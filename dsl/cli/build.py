"""`check` and `build`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import CaseFolder, Futures, Integer, Overrides, Periods, Scenario, overrides_of, tell

if TYPE_CHECKING:
    from ..api import Case


def open_case(
    folder: Path | None,
    scenario: str | None,
    settings: list[str] | None,
    periods: int | None,
    integer: bool,
    futures: str | None,
) -> "Case":
    """Load a case as the command line gives it, and show its notices."""
    from ..api import load

    overrides = overrides_of(settings, integer)
    case = load(folder, scenario=scenario, overrides=overrides, periods=periods, futures=futures)
    for notice in case.notices:
        tell(f"Notice: {notice}")
    return case


def check(
    case: CaseFolder,
    scenario: Scenario = None,
    settings: Overrides = None,
    periods: Periods = None,
    futures: Futures = None,
    integer: Integer = False,
) -> None:
    """Report every fault in a case's specs and data. Solves nothing."""
    checked = open_case(case, scenario, settings, periods, integer, futures)
    typer.echo(f"{checked.title or case}: no faults. Families on: {', '.join(checked.families)}.")


def build(
    case: CaseFolder,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("model"),
    mps: Annotated[bool, typer.Option("--mps", help="Also write model.mps.")] = False,
    scenario: Scenario = None,
    settings: Overrides = None,
    periods: Periods = None,
    futures: Futures = None,
    integer: Integer = False,
) -> None:
    """Write the model as a Pyomo module that runs by itself."""
    open_case(case, scenario, settings, periods, integer, futures).build(out, mps=mps)
    typer.echo(f"Wrote {out / 'model.py'} with its data{', and model.mps' if mps else ''}.")
