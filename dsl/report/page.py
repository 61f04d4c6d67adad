"""The report on one run."""

from pathlib import Path

from ..results.result import Result
from . import economics, overview, plan
from .operation import dispatch_section
from .parts import Page, Section
from .policies import policies_section
from .render import write_page
from .run import Run


def write_report(result: Result, file: Path) -> None:
    """Write one HTML file that needs no other. It may replace only an earlier report."""
    write_page(report_page(result), file)


def report_page(result: Result) -> Page:
    run = None if result.objective is None else Run(result)
    tiles = [] if run is None else overview.tiles(run)
    sections = [] if run is None else year_sections(run)
    sections.append(overview.convergence_section(result))
    return Page(
        title=result.title,
        facts=overview.facts(result, run),
        tiles=tiles,
        alerts=[*overview.alerts(result), *overview.left_out(run.unread if run else {})],
        sections=[section for section in sections if section.items],
        footer=overview.provenance(result),
    )


def year_sections(run: Run) -> list[Section]:
    builders = (
        plan.capacity_section,
        plan.generation_section,
        dispatch_section,
        plan.storage_section,
        plan.lines_section,
        economics.prices_section,
        economics.costs_section,
        policies_section,
        overview.figures_section,
        plan.resources_section,
    )
    return [section for section in map(run.attempt, builders) if section]
