"""`solve`."""

import re
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..solvers.options import HIGHS, Foresight, OptionValue, Regularization, Strategy
from .build import open_case
from .common import (
    NO_PLAN_EXISTS,
    STOPPED_EARLY,
    Futures,
    Integer,
    Overrides,
    Periods,
    Scenario,
    tell,
)

EXIT_STATUS = {"optimal": 0, "infeasible": NO_PLAN_EXISTS, "unbounded": NO_PLAN_EXISTS}


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def solve(
    case: Annotated[
        Path | None,
        typer.Argument(metavar="[CASE]", help="A folder with a case.yaml; else the example."),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the results.")] = Path("results"),
    scenario: Scenario = None,
    all_scenarios: Annotated[
        bool, typer.Option("--all-scenarios", help="Solve each scenario into DIR/NAME.")
    ] = False,
    settings: Overrides = None,
    periods: Periods = None,
    futures: Futures = None,
    integer: Integer = False,
    strategy: Annotated[
        Strategy | None, typer.Option(help="By default Benders, if there are several periods.")
    ] = None,
    gap: Annotated[float, typer.Option(help="Stop at this relative gap.")] = 1e-3,
    time_limit: Annotated[float | None, _option("S", "Stop after this many seconds.")] = None,
    iteration_limit: Annotated[int | None, _option("N", "Stop Benders after N iterations.")] = None,
    workers: Annotated[int | None, _option("N", "Cores to use; by default all.")] = None,
    regularization: Annotated[
        Regularization, typer.Option(help="'none' is plain Benders, with no coarse start.")
    ] = Regularization.LEVEL_SET,
    foresight: Annotated[
        Foresight | None, typer.Option(help="'myopic' plans one stage at a time.")
    ] = None,
    scheduler: Annotated[str | None, _option("ADDRESS", "Use this Dask cluster.")] = None,
    solver: Annotated[str, _option("NAME", "Solve whole by a solver that Pyomo knows.")] = HIGHS,
    options: Annotated[
        list[str] | None, _option("KEY=VALUE", "An option of the solver.", "--option")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Carry on from the checkpoint beside DIR.")
    ] = False,
    start_from: Annotated[
        Path | None, _option("DIR", "Begin at the plan of these results.")
    ] = None,
    fix_plan: Annotated[Path | None, _option("DIR", "Only run the plan of these results.")] = None,
    write: Annotated[
        list[str] | None, _option("NAMES", "Keep only these hourly tables, such as prices,output.")
    ] = None,
) -> None:
    """Find the plan of least cost, and write its results.

    Exit status: 0 solved to the gap, 2 bad input, 3 infeasible or unbounded, 4 stopped early.
    """
    solver_options = dict(map(_parse_option, options or []))
    outs = _scenario_folders(case, scenario, settings, out) if all_scenarios else {scenario: out}

    from ..runs.output import LandingWarning, checkpoint_folder, claim
    from ..solvers.benders.checkpoint import has_checkpoint
    from .progress import showing_progress

    for folder in outs.values():
        with claim(folder):  # so that a refusal does not wait for a large case to be read
            pass
    cases = {name: open_case(case, name, settings, periods, integer, futures) for name in outs}
    worst = 0
    for name, folder in outs.items():
        if all_scenarios:
            tell(f"Scenario {name}")
        checkpoint = checkpoint_folder(folder)
        # The summary's notes say the same.
        quietly = warnings.catch_warnings(action="ignore", category=LandingWarning)
        with showing_progress() as progress, quietly:
            result = cases[name].solve(
                strategy=strategy.value if strategy else None,
                gap=gap,
                time_limit=time_limit,
                iteration_limit=iteration_limit,
                workers=workers,
                regularization=regularization.value,
                foresight=foresight.value if foresight else None,
                scheduler=scheduler,
                solver=solver,
                options=solver_options,
                out=folder,
                resume=resume and (has_checkpoint(checkpoint) or not all_scenarios),
                start_from=start_from,
                fix_plan=fix_plan,
                write=write or None,
                progress=progress,
            )
        from ..results.display import print_summary  # pandas would add to the solver's memory

        print_summary(result)
        if result.folder is None:
            again = " with --resume" if has_checkpoint(checkpoint) else ""
            raise InputError(f"No results were written. Make room, and run it again{again}.")
        typer.echo(f"Results are in {result.folder}.")
        if has_checkpoint(checkpoint) and result.status not in EXIT_STATUS:
            tell("To carry on, give the same command with --resume.")
        worst = max(worst, EXIT_STATUS.get(result.status, STOPPED_EARLY))
        if result.status == "interrupted":
            break
    raise typer.Exit(worst)


def _parse_option(text: str) -> tuple[str, OptionValue]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise InputError(f"--option takes KEY=VALUE, such as presolve=off, not '{text}'.")
    for number in (int, float):
        try:
            return key, number(value)
        except ValueError:
            continue
    return key, value


def _scenario_folders(
    case: Path | None, scenario: str | None, settings: list[str] | None, out: Path
) -> dict[str | None, Path]:
    from ..data.example import example_folder
    from ..data.settings import parse_overrides, read_settings
    from ..files import check_folder

    if scenario:
        raise InputError("Give --scenario or --all-scenarios, not both.")
    names = read_settings(case or example_folder(), None, parse_overrides(settings)).scenarios
    if not names:
        raise InputError("The case has no scenarios. Add some to case.yaml, or drop the flag.")
    folders = {name: re.sub(r"[^\w+=,. -]|^\.|[. ]$", "_", name) for name in names}
    if len({folder.casefold() for folder in folders.values()}) < len(names):
        raise InputError("Two scenarios would share a folder of results. Rename one in case.yaml.")
    check_folder(out, lambda entry: entry.is_dir() or entry.suffix == ".html")
    return {name: out / folder for name, folder in folders.items()}
