"""The error along one slider, as a small SVG, and over two, as a map."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.html import Markup, tag
from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from sortedl1 import Parameter
from sortedl1.typing import Array

_SHADES = [[0, "#0B4F8A"], [0.5, "#5FB0DE"], [1, "#F3E9CF"]]


def sparkline(
    errors: Mapping[float, float],
    span: tuple[float, float],
    value: float,
    key: str,
    levels: Mapping[str, float],
    floor: float,
    *,
    log: bool = False,
) -> Markup:
    """Return the errors, by a slider's value, on a log scale against the baselines' `levels`."""
    scale = np.log10 if log else np.asarray
    left, right = scale(span)
    at = np.array([item for item in sorted(errors) if span[0] <= item <= span[1]])
    logs = np.log10(np.clip([errors[item] for item in at], floor, 1e300))
    marks = np.log10(np.maximum(list(levels.values()), floor))
    every = np.concatenate([logs[np.isfinite(logs)], marks, [np.log10(floor)] * (not marks.size)])
    low, high = every.min(), min(every.max(), marks.max(initial=every.min()) + 2)

    def across(values: Any) -> Array:
        return 100 * (scale(values) - left) / (right - left or 1)

    def down(values: Array) -> Array:
        return 90 - 80 * (np.minimum(np.nan_to_num(values, nan=high), high) - low) / (
            high - low or 1
        )

    def path(points: str, colour: str, width: float, dashes: str | None = None) -> Markup:
        return tag(
            "path", d=f"M{points}", stroke=colour, stroke_width=width, stroke_dasharray=dashes
        )

    parts = [
        path(f"0 {y:.0f}H100", method_style.style_of(name).colour, 1.3, "3 2")
        for name, y in zip(levels, down(marks), strict=True)
    ]
    parts.append(path(f"{across(value):.1f} 0V100", style.NEUTRAL, 1))
    if at.size:
        points = " ".join(f"{x:.1f} {y:.0f}" for x, y in zip(across(at), down(logs), strict=True))
        parts.append(path(points, method_style.style_of(key).colour, 1.8))
    return tag("svg", *parts, viewBox="0 0 100 100", preserveAspectRatio="none")


def map_chart(
    axes: Sequence[Parameter],
    grids: Sequence[Sequence[float]],
    errors: Array,
    beats: Array,
    floor: float,
    worst: float,
) -> dict[str, Any]:
    """`errors` has a row for each value of the second axis, and NaN where it is not yet known.

    A dot marks each cell that `beats` the baselines. The palest colour is for `worst` and beyond.
    """
    logs = np.log10(np.maximum(errors, floor))
    high = float(np.log10(max(worst, floor)))
    low = min(float(logs.min(initial=high, where=np.isfinite(logs))), high - 0.1)
    x, y = (np.array(grid, dtype=float) for grid in grids)
    cells = {"x": x, "y": y, "z": logs, "zmin": low, "zmax": high, "colorscale": _SHADES}
    rows, columns = np.nonzero(np.isfinite(errors))
    names = [plotly_text(axis.label) for axis in axes]
    dots = {
        "x": x[columns],
        "y": y[rows],
        "customdata": errors[rows, columns],
        "hovertemplate": f"{names[0]} = %{{x}}, {names[1]} = %{{y}}: %{{customdata:.3g}}",
        "mode": "markers",
        "marker": {"color": "white", "size": 4.0 * beats[rows, columns]},
        "showlegend": False,
    }
    across, up = (
        style.axis(name, showgrid=False, zeroline=False, **_around(values, bool(axis.log)))
        for name, axis, values in zip(names, axes, (x, y), strict=True)
    )
    return style.figure_dict([{"type": "heatmap", **cells, "showscale": False}, dots], across, up)


def map_mark(key: str, x: float | None, y: float | None) -> dict[str, Any]:
    """Return a named mark for the map, in the style of `key`."""
    edge = {"color": "white", "width": 1.5}
    look = {
        "color": method_style.style_of(key).colour,
        "symbol": "diamond",
        "size": 11,
        "line": edge,
    }
    about = {"text": [key], "textposition": "top center", "name": key, "hoverinfo": "skip"}
    return {"x": [x], "y": [y], "mode": "markers+text", "marker": look, **about}


def _around(values: Array, log: bool) -> dict[str, Any]:
    low, high = np.log10(values[[0, -1]]) if log else values[[0, -1]]
    half = (high - low) / (2 * max(values.size - 1, 1)) or 0.5
    return {"type": "log" if log else "linear", "range": [low - half, high + half]}
