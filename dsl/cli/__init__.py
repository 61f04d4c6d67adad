"""The `gtepdsl` command."""

import functools
from collections.abc import Callable

import typer

from ..errors import InputError, SolverError
from . import build, docs, families, genx, init, inspect, reduce, report, solve
from .common import tell

BAD_INPUT, SOLVER_FAILED = 2, 4

COMMANDS: list[Callable[..., None]] = [
    init.init,
    build.check,
    build.build,
    solve.solve,
    docs.docs,
    families.families,
    families.schema,
    inspect.explain,
    inspect.verify,
    report.report,
    report.compare,
    reduce.reduce,
]
IMPORTERS: dict[str, Callable[..., None]] = {"genx": genx.import_genx}


def _reporting_errors(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**arguments: object) -> None:
        try:
            command(**arguments)
        except (InputError, SolverError) as error:
            tell(error)
            raise typer.Exit(
                BAD_INPUT if isinstance(error, InputError) else SOLVER_FAILED
            ) from None

    return run


app = typer.Typer(
    help="Plan which plants, stores and lines to build or retire, at least cost.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _root() -> None:
    pass


importers = typer.Typer(help="Turn another tool's case into one of ours.", no_args_is_help=True)
for command in COMMANDS:
    app.command()(_reporting_errors(command))
for name, command in IMPORTERS.items():
    importers.command(name)(_reporting_errors(command))
app.add_typer(importers, name="import")


def main() -> None:
    app(prog_name="gtepdsl")
