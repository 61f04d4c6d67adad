"""`explore` and `sweep`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import InputError
from .build import open_case
from .common import STOPPED_EARLY, CaseFolder, Futures, Integer, Overrides, Periods, Scenario, tell
from .solve import EXIT_STATUS

if TYPE_CHECKING:
    from ..api import Case
    from ..solvers.solution import Iteration
    from ..studies.outcomes import Progress

Out = Annotated[Path, typer.Option(metavar="DIR", help="For the tables, the page and each plan.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="S", help="Stop after so many seconds.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Cores to use; by default all.")]
Resume = Annotated[bool, typer.Option("--resume", help="Carry on with the study in DIR.")]
Write = Annotated[
    list[str] | None, typer.Option(metavar="NAMES", help="Hourly tables to keep for each plan.")
]
ROW = "{:<24} {:>4} {:<7} {:>16} {:>16} {:>7}"  # a line that is drawn over must fit a terminal


def explore(
    case: CaseFolder,
    slack: Annotated[
        str, typer.Option(metavar="SHARE", help="How much more than the best a plan may cost.")
    ] = "5%",
    out: Out = Path("explored"),
    of: Annotated[
        list[str] | None,
        typer.Option(metavar="VALUE", help="A linear value, such as emissions; else capacity."),
    ] = None,
    by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Group by this; else by technology.")
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Explore just this group. Repeatable.")
    ] = None,
    diverse: Annotated[
        int, typer.Option(metavar="N", help="Also find N plans that differ much.")
    ] = 0,
    accuracy: Annotated[
        str, typer.Option(metavar="SHARE", help="Of its range, to which each end is proven.")
    ] = "1%",
    scenario: Scenario = None,
    settings: Overrides = None,
    periods: Periods = None,
    futures: Futures = None,
    integer: Integer = False,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    resume: Resume = False,
    write: Write = None,
) -> None:
    """Find the least and the most of each technology among plans that are nearly as cheap.

    Exit status: 0 all ends proven, 2 bad input, 3 infeasible or unbounded, 4 stopped early.
    """
    shares = _share("--slack", slack), _share("--accuracy", accuracy)
    opened = open_case(case, scenario, settings, periods, integer, futures)
    with _showing_progress() as progress:
        found = opened.explore(
            slack=shares[0],
            of=of or (),
            by=by,
            only=only or (),
            diverse=diverse,
            accuracy=shares[1],
            time_limit=time_limit,
            workers=workers,
            out=out,
            resume=resume,
            write=write or "none",
            progress=progress,
        )
    from ..studies.display import print_exploration

    print_exploration(found)
    _finish(out, found.status)


def sweep(
    case: CaseFolder,
    over: Annotated[
        str,
        typer.Option(metavar="KEY=A,B,...", help="A key of --set and its values, in order."),
    ],
    out: Out = Path("swept"),
    scenario: Scenario = None,
    settings: Overrides = None,
    periods: Periods = None,
    futures: Futures = None,
    integer: Integer = False,
    gap: Annotated[float, typer.Option(help="Solve each value to this relative gap.")] = 1e-3,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    resume: Resume = False,
    write: Write = None,
) -> None:
    """Solve for each value of a parameter, and draw the cost and the mix along it.

    Exit status: 0 all solved, 2 bad input, 3 a value is infeasible or unbounded, 4 stopped early.
    """
    key, equals, values = over.partition("=")
    if not (equals and key.strip()):
        raise InputError(f"--over {over}: write KEY=A,B, as in parameters.co2_rate=0.1,0.05.")
    opened = _open_for_sweep(
        key.strip(), values.split(",")[0], case, scenario, settings, periods, integer, futures
    )
    with _showing_progress() as progress:
        found = opened.sweep(
            key.strip(),
            values.split(","),
            gap=gap,
            time_limit=time_limit,
            workers=workers,
            out=out,
            resume=resume,
            write=write or None,
            progress=progress,
        )
    from ..studies.display import print_sweep

    print_sweep(found)
    others = (one.status for one in found.results.values() if one.status != "optimal")
    _finish(out, next(others, "optimal") if found.status == "optimal" else found.status)


def _open_for_sweep(
    key: str,
    first: str,
    case: Path,
    scenario: str | None,
    settings: list[str] | None,
    periods: int | None,
    integer: bool,
    futures: str | None,
) -> "Case":
    """At the first value, since the case itself may have none."""
    try:
        return open_case(
            case, scenario, [*(settings or ()), f"{key}={first}"], periods, integer, futures
        )
    except InputError as error:
        from ..studies.sweep import as_faults_of_the_flag

        raise InputError(*as_faults_of_the_flag(error, key, first)) from None


def _share(flag: str, text: str) -> float:
    number = text.strip().removesuffix("%")
    try:
        share = float(number) / (100 if number != text.strip() else 1)
    except ValueError:
        raise InputError(f"{flag} {text}: give a share, such as 5% or 0.05.") from None
    if number == text.strip() and share >= 1:
        raise InputError(
            f"{flag} {text}: write {text}% for so many hundredths, or {100 * share:g}%."
        )
    return share


def _finish(out: Path, status: str) -> None:
    typer.echo(f"The tables and plans are in {out}, and the page is {out / 'report.html'}.")
    if status in ("interrupted", "time_limit"):
        tell("To carry on, give the same command with --resume.")
    raise typer.Exit(EXIT_STATUS.get(status, STOPPED_EARLY))


@contextmanager
def _showing_progress() -> Iterator["Progress"]:
    """A line for each iteration. On a terminal, only the last line of each plan stays."""
    live, shown = sys.stderr.isatty(), list[str]()

    def show(name: str, iteration: "Iteration") -> None:
        bounds = (iteration.lower_bound, iteration.upper_bound)
        texts = ("-" if x is None else f"{x:z,.{0 if abs(x) >= 100 else 3}f}" for x in bounds)
        if not shown:
            tell(ROW.format("plan", "", "phase", "at least", "at most", "seconds"))
        line = ROW.format(
            name[-24:] if live else name,
            iteration.number,
            iteration.phase,
            *texts,
            f"{iteration.seconds:.1f}",
        )
        if live:
            start = "" if not shown else "\r" if shown[-1] == name else "\n"
            typer.echo(start + line, err=True, nl=False)
        else:
            tell(line)
        shown.append(name)

    try:
        yield show
    finally:
        if live and shown:
            tell("")
