"""The sections on one year, in their order."""

from collections.abc import Callable

from . import economics, overview, plan
from .carriers import carriers_section
from .operation import dispatch_section
from .parts import Section
from .policies import policies_section
from .run import Run


def year_sections(run: Run, dispatch: Callable[[Run], Section] = dispatch_section) -> list[Section]:
    builders = (
        plan.capacity_section,
        plan.generation_section,
        dispatch,
        plan.storage_section,
        plan.lines_section,
        carriers_section,
        economics.prices_section,
        economics.costs_section,
        policies_section,
        overview.figures_section,
        plan.resources_section,
    )
    return [section for section in map(run.attempt, builders) if section]
