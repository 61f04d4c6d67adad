"""`gtepdsl families` and `gtepdsl schema`."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from .common import Overrides, Scenario


class SchemaKind(StrEnum):
    FAMILY = "family"
    CASE = "case"


def families(
    case: Annotated[
        Path | None,
        typer.Argument(metavar="[CASE]", help="A case. With none, the paper's formulation."),
    ] = None,
    scenario: Scenario = None,
    overrides: Overrides = None,
) -> None:
    """List the families that can be switched, and which are on."""
    from ..language.load import load_formulation
    from ..language.reading.catalog import TIME

    if case is not None:
        from ..data.case import load_specs, parse_overrides

        formulation = load_specs(case, scenario, parse_overrides(overrides))
    elif scenario or overrides:
        raise InputError("--scenario and --set apply to a case. Name its folder.")
    else:
        formulation = load_formulation("paper")
    listed = [family for family in formulation.families.values() if family.name != TIME]
    width = max(len(family.name) for family in listed)
    for family in sorted(listed, key=lambda family: not family.on):
        notes = [f"needs {', '.join(family.requires)}"] if family.requires else []
        notes += [f"not with {', '.join(family.excludes)}"] if family.excludes else []
        notes += [] if family.shipped else [f"from {family.file}"]
        title = " ".join(family.title.split()) + (f" ({'; '.join(notes)})" if notes else "")
        typer.echo(f"{'on' if family.on else 'off':<4} {family.name:<{width}}  {title}")
    typer.echo("\nSwitch one under `families:` in case.yaml, or with --set families.NAME=true.")


def schema(
    kind: Annotated[SchemaKind, typer.Argument(help="The kind of file.")] = SchemaKind.FAMILY,
) -> None:
    """Print the JSON Schema with which editors complete a file's keys."""
    if kind is SchemaKind.CASE:
        from ..data.settings import case_schema as describe
    else:
        from ..language.reading.json_schema import family_schema as describe
    typer.echo(json.dumps(describe(), indent=2))
