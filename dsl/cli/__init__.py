"""The `gtepdsl` command."""

import functools
import io
import os
import sys
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated

import typer

from ..errors import InputError, SolverError, explaining_memory
from . import build, docs, families, genx, init, inspect, pypsa, reduce, report, solve, studies
from .common import BAD_INPUT, STOPPED_EARLY, tell

COMMANDS: list[Callable[..., None]] = [
    init.init,
    build.check,
    build.build,
    solve.solve,
    studies.explore,
    studies.sweep,
    docs.docs,
    families.families,
    families.schema,
    inspect.explain,
    inspect.verify,
    report.report,
    report.compare,
    reduce.reduce,
]
IMPORTERS: dict[str, Callable[..., None]] = {"genx": genx.import_genx, "pypsa": pypsa.import_pypsa}


def _reporting_errors(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**arguments: object) -> None:
        try:
            with explaining_memory():
                command(**arguments)
        except (InputError, SolverError) as error:
            tell(error)
            status = BAD_INPUT if isinstance(error, InputError) else STOPPED_EARLY
            raise typer.Exit(status) from None
        except KeyboardInterrupt:
            tell("Interrupted before anything was written.")
            raise typer.Exit(STOPPED_EARLY) from None

    return run


app = typer.Typer(
    help="Plan which plants, stores and lines to build or retire, at least cost.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"gtepdsl {version('gtepdsl')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    # Redirected output on Windows is in a code page, which lacks most letters of a case's names.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


importers = typer.Typer(help="Turn another tool's case into one of ours.", no_args_is_help=True)
for command in COMMANDS:
    app.command()(_reporting_errors(command))
for name, command in IMPORTERS.items():
    importers.command(name)(_reporting_errors(command))
app.add_typer(importers, name="import")
exporters = typer.Typer(help="Write results in another tool's form.", no_args_is_help=True)
exporters.command("pypsa")(_reporting_errors(pypsa.export_pypsa))
app.add_typer(exporters, name="export")


def main() -> None:
    # Arrow's own allocator cannot reuse the memory that the solver has freed.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    app(prog_name="gtepdsl")
