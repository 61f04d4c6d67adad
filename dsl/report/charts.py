"""Figures as plotly reads them. page.js adds the look that they all share."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..data.dataset import Floats
from .parts import Chart
from .scales import Scale

LINE_COLOURS = (
    *("#1f6f8b", "#e0803c", "#4f9a4a", "#b4508f"),
    *("#8b6fd0", "#c9a227", "#c93c2f", "#64707d"),
)
LONGEST_TICK = 30  # characters
BAR_HEIGHT = 26  # pixels


@dataclass(frozen=True)
class Bars:
    """One colour's part of every bar."""

    values: Floats
    colour: str | Sequence[str]


def label(text: str) -> str:
    """plotly reads a label as HTML, and knows these three entities."""
    return html.escape(text, quote=False)


def line_colour(position: int) -> str:
    return LINE_COLOURS[position % len(LINE_COLOURS)]


def points(values: ArrayLike) -> list[float | None]:
    """Six digits are more than a screen shows. JSON has no NaN."""
    listed = np.asarray(values, float).tolist()
    return [float(f"{value:.6g}") if np.isfinite(value) else None for value in listed]


def bar_chart(
    name: str,
    title: str,
    unit: str,
    rows: Sequence[str],
    parts: Mapping[str, Bars],
    stacked: bool = True,
) -> Chart:
    """Level bars, whose labels stay readable however many there are, each with its total."""
    parts = {key: part for key, part in parts.items() if np.nansum(np.abs(part.values)) > 1e-6}
    values = np.nan_to_num([part.values for part in parts.values()]).reshape(len(parts), len(rows))
    scale = Scale.fitting(np.abs(values).sum(axis=0) if stacked else values, unit)
    places = list(range(len(rows)))
    traces: list[dict[str, Any]] = []
    for (key, part), lengths in zip(parts.items(), values, strict=True):
        bars: dict[str, Any] = {"type": "bar", "orientation": "h", "name": label(key), "y": places}
        bars |= {"x": points(lengths / scale.factor), "marker": {"color": part.colour}}
        tips = zip(rows, lengths, strict=True)
        bars["hovertext"] = [label(f"{row}, {key}: {scale.text(size)}") for row, size in tips]
        if not stacked:
            bars |= {"text": [scale.number(size) for size in lengths], "textposition": "outside"}
        traces.append(bars | {"hoverinfo": "text", "cliponaxis": False, "constraintext": "none"})
    if stacked:
        traces.append(_totals(values, scale))
    ticks = {"tickvals": places, "ticktext": [label(shortened(row)) for row in rows]}
    layout = {
        "barmode": "relative" if stacked else "group",
        "bargap": 0.25 if len(rows) > 5 else 0.45,
        "showlegend": stacked and all(isinstance(part.colour, str) for part in parts.values()),
        "margin": {"r": 56},
        "xaxis": {"rangemode": "tozero"},
        "yaxis": ticks | {"range": [len(rows) - 0.5, -0.5], "showgrid": False, "zeroline": False},
    }
    height = 90 + len(rows) * (BAR_HEIGHT if stacked else BAR_HEIGHT + 8)
    return Chart(
        name, title, scale.unit, {"data": traces, "layout": layout}, height=max(height, 260)
    )


def _totals(values: Floats, scale: Scale) -> dict[str, Any]:
    return {
        "mode": "text",
        "x": points(values.clip(min=0).sum(axis=0) / scale.factor),
        "y": list(range(values.shape[1])),
        "text": [f"\N{NO-BREAK SPACE}{scale.number(total)}" for total in values.sum(axis=0)],
        "textposition": "middle right",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def shortened(text: str) -> str:
    """The two ends, since long names often differ only in the last."""
    half = LONGEST_TICK // 2
    return text if len(text) <= LONGEST_TICK else f"{text[: half - 1]}…{text[-half:]}"


def line_chart(
    name: str,
    title: str,
    unit: str,
    x_title: str,
    lines: Mapping[str, tuple[ArrayLike, ArrayLike]],
    mode: str = "lines",
    **y_axis: Any,
) -> Chart:
    traces = [
        {
            "name": label(key),
            "x": points(x),
            "y": points(y),
            "mode": mode,
            "line": {"color": line_colour(position), "width": 2},
            "marker": {"size": 5},
        }
        for position, (key, (x, y)) in enumerate(lines.items())
    ]
    layout = {
        "xaxis": {"title": {"text": x_title, "font": {"size": 12}}, "zeroline": False},
        "yaxis": y_axis,
        "hovermode": "x unified",
        "showlegend": len(traces) > 1,
    }
    return Chart(name, title, unit, {"data": traces, "layout": layout})
