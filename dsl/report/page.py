"""The report on one run."""

from pathlib import Path
from typing import Any

from ..results.result import Result
from . import economics, overview, plan
from .operation import operation
from .parts import Page
from .policies import policies_section
from .render import write_page
from .run import Run


def write_report(result: Result, file: Path) -> None:
    """Write one HTML file that needs no other. It may replace only an earlier report."""
    write_page(report_page(result), file)


def report_page(result: Result) -> Page:
    run = None if result.objective is None else Run(result)
    tiles, sections = [], []
    hourly: dict[str, Any] = {}
    if run is not None:
        dispatch, hourly = operation(run)
        tiles = overview.tiles(run)
        sections = [
            plan.capacity_section(run),
            plan.generation_section(run),
            dispatch,
            plan.storage_section(run),
            plan.lines_section(run),
            economics.prices_section(run),
            economics.costs_section(run),
            policies_section(run),
            overview.figures_section(run),
            plan.resources_section(run),
        ]
    sections.append(overview.convergence_section(result))
    return Page(
        title=result.title,
        facts=overview.facts(result, run),
        tiles=tiles,
        alerts=overview.alerts(result),
        sections=[section for section in sections if section.items],
        footer=overview.provenance(result),
        hourly=hourly,
    )
