"""Charts with the stages or the futures along the bottom."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..data.dataset import Floats
from .charts import Bars, label, line_colour, points, shortened
from .parts import Chart
from .scales import Scale, scaled

MOST_TICKS = 30
INK = "#1d2733"
Trace = dict[str, Any]


def column_chart(
    name: str,
    title: str,
    unit: str,
    places: Sequence[str],
    parts: Mapping[str, Bars],
    losses: Mapping[str, Bars] | None = None,
) -> Chart:
    """Stacked columns with their totals. The same parts' `losses` hang below the axis."""
    layers = [(key, part, 1) for key, part in parts.items()]
    layers += [(key, part, -1) for key, part in (losses or {}).items()]
    layers = [layer for layer in layers if np.nansum(np.abs(layer[1].values)) > 1e-6]
    values = np.nan_to_num([sign * part.values for _, part, sign in layers])
    values = values.reshape(len(layers), len(places))
    above, below = values.clip(min=0).sum(axis=0), values.clip(max=0).sum(axis=0)
    scale = Scale.fitting([above, below], unit)
    traces: list[Trace] = []
    for (key, part, _), heights in zip(layers, values, strict=True):
        is_first = all(trace["name"] != label(key) for trace in traces)
        bars = {"type": "bar", "marker": {"color": part.colour}, "legendgroup": label(key)}
        traces.append(_series(key, places, heights, scale) | bars | {"showlegend": is_first})
    if losses is None:
        traces.append(_totals(above, above + below, scale, "top"))
    else:
        traces += [_totals(above, above, scale, "top"), _totals(below, below, scale, "bottom")]
    padding = 0.08 * ((above.max() - below.min()) or 1)
    span = [below.min() - padding * (below.min() < 0), above.max() + padding]
    layout = _layout(places, range=[end / scale.factor for end in span])
    layout |= {"barmode": "relative", "bargap": 0.4, "showlegend": True}
    return Chart(name, title, scale.unit, {"data": traces, "layout": layout}, height=380)


def dot_chart(
    name: str,
    title: str,
    unit: str,
    places: Sequence[str],
    series: Mapping[str, Floats],
    means: Mapping[str, float] | None = None,
    joined: bool = False,
) -> Chart:
    """A dot for each place in each series, and a dashed line at each of the `means`."""
    scale = Scale.fitting(list(series.values()), unit)
    traces: list[Trace] = []
    for position, (key, values) in enumerate(series.items()):
        colour = line_colour(position)
        look = {"marker": {"size": 9, "color": colour}, "line": {"color": colour, "width": 2}}
        look |= {"mode": "lines+markers" if joined else "markers", "connectgaps": True}  # type: ignore[dict-item]
        traces.append(_series(key, places, values, scale) | look | {"cliponaxis": False})
    level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    shapes = [
        level
        | dict.fromkeys(("y0", "y1"), mean / scale.factor)
        | {"line": {"color": line_colour(list(series).index(key)), "width": 1, "dash": "dash"}}
        for key, mean in (means or {}).items()
        if np.isfinite(mean)
    ]
    known = np.nan_to_num(list(series.values()))
    # The axis leaves out 0 only where the dots lie too close together to be told apart with it.
    from_zero = joined or known.min() < 0.5 * known.max() or not known.any()
    layout = _layout(places, rangemode="tozero" if from_zero else "normal")
    layout |= {"shapes": shapes, "showlegend": any(series)}
    return Chart(name, title, scale.unit, {"data": traces, "layout": layout}, height=300)


def capped_chart(
    name: str,
    title: str,
    unit: str,
    places: Sequence[str],
    spread: tuple[Floats, Floats, Floats],
    caps: Mapping[str, tuple[Floats, Floats | None]],
) -> Chart:
    """Columns with their lowest, mean and highest, and each cap with what counts towards it."""
    lowest, mean, highest = spread
    scale = Scale.fitting([highest, *(cap for cap, _ in caps.values())], unit)
    bars = _series("Emitted", places, mean, scale) | {"type": "bar", "marker": {"color": "#9aa3ad"}}
    if (highest > lowest).any():
        up, down = (points(side / scale.factor) for side in (highest - mean, mean - lowest))
        bars["error_y"] = {"array": up, "arrayminus": down, "color": INK, "thickness": 1.2}
    traces = [bars]
    for position, (key, (cap, counted)) in enumerate(caps.items()):
        colour = line_colour(position - 2)
        dash = {"symbol": "line-ew", "size": 44, "line": {"color": colour, "width": 3}}
        traces.append(_series(key, places, cap, scale) | {"mode": "markers", "marker": dash})
        if counted is not None:
            dots = {"mode": "markers", "marker": {"size": 9, "color": colour}}
            traces.append(_series(f"{key}, reached", places, counted, scale) | dots)
    layout = _layout(places, rangemode="tozero") | {"bargap": 0.4, "showlegend": bool(caps)}
    return Chart(name, title, scale.unit, {"data": traces, "layout": layout}, height=380)


def heat_chart(
    name: str, title: str, unit: str, places: Sequence[str], rows: Sequence[str], values: Floats
) -> Chart:
    """Cells by row and place, the darker the larger."""
    scale = Scale.fitting(values, unit)
    cells = {
        "type": "heatmap",
        "z": [points(row / scale.factor) for row in values],
        "text": [
            [
                label(f"{row}, {place}: {scaled(x, unit)}")
                for place, x in zip(places, xs, strict=True)
            ]
            for row, xs in zip(rows, values, strict=True)
        ],
        "hoverinfo": "text",
        "colorscale": [[0, "#f4f6f8"], [0.001, "#fde8dc"], [0.4, "#ec8b62"], [1, "#9c1616"]],
        "zmin": 0,
        "xgap": 2,
        "ygap": 2,
        "colorbar": {"thickness": 10, "outlinewidth": 0},
    }
    ticks = {"tickvals": list(range(len(rows))), "ticktext": [label(shortened(x)) for x in rows]}
    layout = _layout(places, **ticks, autorange="reversed", showgrid=False, zeroline=False)
    height = max(90 + 24 * len(rows), 260)
    return Chart(name, title, scale.unit, {"data": [cells], "layout": layout}, height=height)


def _series(key: str, places: Sequence[str], values: Floats, scale: Scale) -> Trace:
    tips = zip(places, values, strict=True)
    return {
        "name": label(key),
        "x": list(range(len(places))),
        "y": points(values / scale.factor),
        "hovertext": [
            label(f"{', '.join(filter(None, (at, key)))}: {scale.text(x)}") for at, x in tips
        ],
        "hoverinfo": "text",
    }


def _totals(heights: Floats, totals: Floats, scale: Scale, side: str) -> Trace:
    gap = "<br>" * (side == "bottom")  # plotly sets it too high to clear the column
    return {
        "mode": "text",
        "x": list(range(len(totals))),
        "y": points(heights / scale.factor),
        "text": [gap + scale.number(total) if abs(total) > 1e-6 else "" for total in totals],
        "textposition": "middle center" if gap else "top center",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _layout(places: Sequence[str], **y_axis: Any) -> dict[str, Any]:
    ticks = range(0, len(places), -(-len(places) // MOST_TICKS))
    x_axis = {
        "tickvals": list(ticks),
        "ticktext": [label(shortened(places[tick])) for tick in ticks],
        "range": [-0.5, len(places) - 0.5],
        "showgrid": False,
        "zeroline": False,
    }
    return {"xaxis": x_axis, "yaxis": y_axis, "hovermode": "closest"}
