"""`gtepdsl init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    family: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Copy a shipped family for editing. DIR may then be any case."
        ),
    ] = None,
) -> None:
    """Write an example case to edit."""
    from ..data.starter import copy_families, is_case, start_case

    families = list(dict.fromkeys(family or ()))
    if not is_case(folder):
        off = start_case(folder, families)
        typer.echo(f"Wrote a synthetic example case to {folder}.")
    elif families:
        off = copy_families(folder, families)
    else:
        raise InputError(f"{folder} is a case already. Give a new or empty folder.")
    for name in families:
        state = " It is still off: switch it on under `families:`." if name in off else ""
        typer.echo(f"The case now reads '{name}' from {folder / f'{name}.yaml'}.{state}")
    typer.echo(f"Next: gtepdsl solve {shlex.quote(str(folder))} --out results")
