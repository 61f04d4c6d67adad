"""The report on several years: the pathway and the futures, over any one year that is picked."""

from collections.abc import Sequence

import numpy as np

from ..data.dataset import Floats
from ..results.result import Result
from . import economics, overview, plan
from .futures import adequacy_section, futures_section
from .operation import dispatch_section
from .outline import BUILT, PRICE, RETIRED, Outline
from .parts import Page, Section, Tile, Years
from .pathway import limits_section, pathway_section
from .render import packed_year
from .run import Run
from .scales import Scale, scaled
from .sections import year_sections

# Bytes for all the years. With plotly's 5 MB, the page stays under the 20 MB that mail takes.
ROOM = 13_000_000


def years_page(result: Result, room: int = ROOM) -> Page:
    outline, packed = Outline(result), list[tuple[str, str]]()
    has_stages = outline.horizon.has_stages
    shared: list[Section] = []
    for run in outline.runs():
        if not packed and not has_stages:
            shared += filter(None, [run.attempt(plan.capacity_section)])
        packed.append(_packed(run, room // (len(outline.horizon.years) - len(packed)), shared))
        room -= sum(map(len, packed[-1]))
    last = len(outline.stages) - 1
    sections = [
        pathway_section(outline),
        *shared,
        futures_section(outline),
        adequacy_section(outline),
        limits_section(outline),
        Section(
            "whole-costs", "Costs", economics.parts_chart("whole-costs", outline.cost_title, result)
        ),
        overview.convergence_section(result),
    ]
    return Page(
        title=result.title,
        facts=overview.facts(result, _counts(outline)),
        tiles=_tiles(outline),
        alerts=[*overview.alerts(result), *overview.left_out(outline.unread)],
        sections=[section for section in sections if section.items],
        footer=overview.provenance(result),
        years=Years(
            stages=outline.stages if has_stages else [],
            futures=outline.futures if outline.horizon.has_futures else [],
            first=last * len(outline.futures) + outline.worst_future(last),
            packed=packed,
        ),
    )


def _packed(run: Run, room: int, shared: Sequence[Section]) -> tuple[str, str]:
    """A year's part of the page and its hours, which get the room that the rest leaves."""
    tiles, above = overview.tiles(run), {section.name for section in shared}
    sections = year_sections(run, lambda _: Section("dispatch", "Dispatch", []))
    sections = [section for section in sections if section.name not in above]
    room -= len(packed_year(tiles, sections))
    dispatch = run.attempt(lambda run: dispatch_section(run, max(room, 0)))
    sections = [dispatch or one if one.name == "dispatch" else one for one in sections]
    hourly = dispatch.hourly if dispatch else None
    return packed_year(tiles, sections), hourly if isinstance(hourly, str) else ""


def _counts(outline: Outline) -> dict[str, int]:
    horizon = outline.horizon
    counts = {"stage": len(horizon.stages)} if horizon.has_stages else {}
    counts |= {"future": len(horizon.futures)} if horizon.has_futures else {}
    periods = sum(len(year.dataset.steps) for year in horizon.years)
    return counts | {
        "zone": len(outline.zones),
        "resource": len(outline.resources),
        "period": periods,
    }


def _tiles(outline: Outline) -> list[Tile]:
    """Totals over the stages, and then the last stage's means over the futures."""
    result, horizon = outline.result, outline.horizon
    remarks = ["with the premium for risk"] * bool(result.costs.get("risk_premium"))
    remarks += [] if result.gap is None else [f"gap {overview.gap_text(result.gap)}"]
    tiles = [
        overview.tile(
            outline.cost_title, result.objective or 0, result.currency, ", ".join(remarks)
        )
    ]
    built, retired = (outline.means(measure.read).sum() for measure in (BUILT, RETIRED))
    if np.isfinite(built + retired):
        tiles.append(overview.tile("Built", built, "MW", f"{scaled(retired, 'MW')} retired"))

    def add(title: str, unit: str, values: Floats) -> None:
        scale, mean = Scale.fitting(values, unit), values @ outline.probabilities
        title += f" in {outline.stages[-1]}" if horizon.has_stages else ""
        remark = f"mean; {scale.number(values.min())} to {scale.number(values.max())}"
        if np.isfinite(mean):
            tiles.append(Tile(title, scale.number(mean), scale.unit, remark * (len(values) > 1)))

    add(PRICE.title, PRICE.unit_in(result.currency), outline.grid(PRICE.read)[-1])
    for figure in outline.formulation.figures.values():
        values = np.array(
            [year.figure(figure.name) for year in outline.in_stage(len(outline.stages) - 1)]
        )
        if not figure.over and overview.is_shown(figure, float(np.abs(values).max())):
            add(overview.figure_title(figure), figure.unit, values)
    for figure in (
        outline.formulation.pathway.figures.values() if outline.formulation.pathway else ()
    ):
        value = result.figures.get(figure.name)
        if not figure.over and value is not None and overview.is_shown(figure, value):
            tiles.append(overview.tile(overview.figure_title(figure), value, figure.unit))
    return tiles
