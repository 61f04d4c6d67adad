"""The report on one run."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..language.formulation import FUTURE, PERIOD, STAGE
from ..results.result import Result
from ..results.values import require_plan
from . import overview
from .outline import Outline
from .parts import Page
from .render import check_file, write_page
from .run import RESOURCE, ZONE, Run
from .sections import year_sections
from .years import years_page


def write_report(
    result: Result, file: Path, stage: str | None = None, future: str | None = None
) -> None:
    """Write one HTML file that needs no other. It may replace only an earlier report."""
    check_file(file)
    is_whole = stage is None and future is None
    write_page(report_page(result) if is_whole else year_page(result, stage, future), file)


def report_page(result: Result) -> Page:
    if result.objective is None:
        return _page(result, None)
    return years_page(result) if result.years else _page(result, Run(result, is_whole=True))


def year_page(result: Result, stage: str | None, future: str | None) -> Page:
    """One of several years, with all its hours."""
    require_plan(result)
    outline = Outline(result)
    at = _place(STAGE, stage, outline.stages), _place(FUTURE, future, outline.futures)
    named = {"Stage": outline.stages[at[0]], "Future": outline.futures[at[1]]}
    page = _page(result, outline.run(*at))
    return replace(page, facts=[*(f"{key} {x}" for key, x in named.items() if x), *page.facts])


def _place(kind: str, name: str | None, names: list[str]) -> int:
    if name is None and len(names) == 1:
        return 0
    if names == [""]:
        raise InputError(f"These results have no {kind}s. Leave out --{kind}.")
    if name not in names:
        problem = f"One year needs a {kind} too" if name is None else f"There is no {kind} '{name}'"
        raise InputError(f"{problem}. Give --{kind} one of {', '.join(names)}.")
    return names.index(name)


def _page(result: Result, run: Run | None) -> Page:
    tiles = [] if run is None else overview.tiles(run)
    sections = [] if run is None else year_sections(run)
    sections.append(overview.convergence_section(result))
    counts = {base: len(run.members(base)) for base in (ZONE, RESOURCE, PERIOD)} if run else {}
    return Page(
        title=result.title,
        facts=overview.facts(result, counts),
        tiles=tiles,
        alerts=[*overview.alerts(result), *overview.left_out(run.unread if run else {})],
        sections=[section for section in sections if section.items],
        footer=overview.provenance(result),
    )
