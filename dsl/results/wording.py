"""Numbers, members and places in the specs, as people read them."""

from collections.abc import Mapping, Sequence
from math import floor, isfinite, log10
from pathlib import PurePath

import numpy as np

from ..data.dataset import Floats
from ..language.formulation import Declaration, Figure
from ..solvers.solution import Status

Members = Mapping[str, tuple[str, ...]]

NOISE = 1e-4  # in a figure's own unit: what a solver's tolerances may leave in place of 0
LISTED = 3
OUTCOMES = {
    Status.OPTIMAL: "solved",
    Status.TIME_LIMIT: "stopped at the time limit",
    Status.ITERATION_LIMIT: "stopped at the iteration limit",
    Status.INTERRUPTED: "interrupted",
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
}


def number(value: float | None) -> str:
    """Whole from 1,000 up, and otherwise to four digits."""
    if value is None or not isfinite(value):
        return "none"
    if abs(value) < NOISE:
        return f"{value + 0.0:.2g}"
    text = f"{value:,.{max(3 - floor(log10(abs(value))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float | None, unit: str) -> str:
    if value is None or not isfinite(value):
        return number(None)
    return f"{number(value if abs(value) >= NOISE else 0)} {unit}".strip()


def some(items: Sequence[str], total: int | None = None, joint: str = ", ") -> str:
    """The first few items, and how many more there are."""
    more = (len(items) if total is None else total) - LISTED
    return joint.join(items[:LISTED]) + (f" and {more:,} more" if more > 0 else "")


def describe(over: Sequence[str], positions: Sequence[int], members: Members) -> str:
    """One instance, as ` for resource coal, hour 7`."""
    pairs = zip(over, positions, strict=True)
    text = ", ".join(f"{base} {members[base][position]}" for base, position in pairs)
    return f" for {text}" if text else ""


def year_name(stage: str, future: str) -> str:
    return ", ".join(filter(None, (stage, future and f"future {future}")))


def line_of(declaration: Declaration) -> str:
    return f"{PurePath(declaration.place.file).name}:{declaration.place.line}"


def figure_text(figure: Figure, values: Floats, members: Members, nonzero: bool) -> str:
    """A figure's value, or its largest values with their members. Empty if there are none."""
    shown = np.abs(values) >= NOISE if nonzero else ~np.isnan(values)
    order = np.argsort(-np.abs(values[shown]), kind="stable")[:LISTED]
    texts = [
        amount(float(values[tuple(at)]), figure.unit) + describe(figure.over, at, members)
        for at in np.argwhere(shown)[order]
    ]
    return some(texts, int(shown.sum()), "; ")
