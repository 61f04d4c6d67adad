"""`check` and `build`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import CaseFolder, Futures, Integer, Overrides, Periods, Scenario, overrides_of, tell

if TYPE_CHECKING:
    from ..api import Case
    from ..data.case import LoadedCase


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
    for line in _years(checked._loaded):
        typer.echo(line)


def _years(case: "LoadedCase") -> Iterator[str]:
    horizon, formulation = case.horizon, case.formulation
    if horizon.has_stages:
        spans = (
            f"{one.first_year} to {one.first_year + one.years - 1}" if one.years > 1 else one.name
            for one in horizon.stages
        )
        yield f"Stages: {', '.join(spans)}."
    if horizon.has_futures:
        names = [one.name for one in horizon.futures]
        shares = [f"{100 * one.probability:.3g} %" for one in horizon.futures]
        if len(set(shares)) == 1:
            yield f"Futures, each at {shares[0]}: {', '.join(names)}."
        else:
            yield f"Futures: {', '.join(map('{} ({})'.format, names, shares))}."
        if planned := [
            name
            for name, variable in formulation.variables.items()
            if variable.is_planned and not formulation.families[variable.family].shipped
        ]:
            yield (
                f"Part of the plan, and so the same in all futures: {', '.join(planned)}. "
                "Mark with `operation: true` any that is to be decided in each future."
            )
    if horizon.has_stages or horizon.has_futures:
        periods = sum(len(year.dataset.steps) for year in horizon.years)
        yield f"Years of operation: {len(horizon.years)}. Periods in all: {periods:,}."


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
