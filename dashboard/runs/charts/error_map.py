"""The error over two parameters, on a log scale. Darker always means a larger error.

Explore draws it as cells, which its canvas can paint during a drag, and Tune as contours.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from sortedl1 import Parameter
from sortedl1.typing import Array

COLOUR_KEY = "Darker is worse"
OUTLINE = "#14181F"
# Nearly colourless, so that each method's own colour can be drawn over it.
_COLOUR_SCALE = [[0, "#FFF6CF"], [0.45, "#B9C0BF"], [1, "#39424F"]]
_CONTOUR_BANDS = 10


def parameter_axis(
    parameter: Parameter, values: Sequence[float] | Array, margin: float
) -> dict[str, Any]:
    """Return an axis over the sorted `values`, widened at each end by the fraction `margin`."""
    low, high = np.log10([values[0], values[-1]]) if parameter.log else (values[0], values[-1])
    padding = margin * (high - low) or 0.5
    return style.axis(
        plotly_text(parameter.label),
        type="log" if parameter.log else "linear",
        range=[low - padding, high + padding],
        showgrid=False,
        zeroline=False,
    )


def shading(
    x: Sequence[float] | Array,
    y: Sequence[float] | Array,
    log_errors: Array,
    log_range: tuple[float, float],
    *,
    contours: bool,
) -> dict[str, Any]:
    """Return the trace that colours the map. `log_errors` has a row for each `y`."""
    low, high = log_range
    trace: dict[str, Any] = {"x": x, "y": y, "z": log_errors, "zmin": low, "zmax": high}
    trace |= {"colorscale": _COLOUR_SCALE, "showscale": False}
    if not contours:
        return {"type": "heatmap", **trace}
    band = (high - low) / _CONTOUR_BANDS
    return {
        "type": "contour",
        **trace,
        "connectgaps": False,
        "contours": {"start": low + band, "end": high - band / 2, "size": band},
        "line": {"width": 0.5, "color": style.translucent(OUTLINE, 0.25)},
    }


def shaded_marker(
    log_errors: Sequence[float], log_range: tuple[float, float], colour_bar: dict[str, Any]
) -> dict[str, Any]:
    """Return a marker that gives each point its colour on the map, and draws the colour bar."""
    return {
        "color": log_errors,
        "cmin": log_range[0],
        "cmax": log_range[1],
        "colorscale": _COLOUR_SCALE,
        "size": 5,
        "line": {"width": 0.5, "color": style.translucent(OUTLINE, 0.45)},
        "colorbar": {**colour_bar, "thickness": 10, "outlinewidth": 0, "xpad": 4, "ypad": 0},
    }


def cell_map(
    axes: Sequence[Parameter],
    grids: Sequence[Sequence[float]],
    errors: Array,
    beats_baselines: Array,
    floor: float,
    worst: float,
) -> dict[str, Any]:
    """`errors` has a row for each value of the second axis, and NaN where it is not yet known.

    A dot marks each cell that `beats_baselines`. The darkest colour is for `worst` and beyond.
    """
    logs = np.log10(np.maximum(errors, floor))
    high = float(np.log10(max(worst, floor)))
    low = min(float(logs.min(initial=high, where=np.isfinite(logs))), high - 0.1)
    x, y = (np.array(grid, dtype=float) for grid in grids)
    rows, columns = np.nonzero(np.isfinite(errors))
    names = [plotly_text(axis.label) for axis in axes]
    dots = {
        "x": x[columns],
        "y": y[rows],
        "customdata": errors[rows, columns],
        "hovertemplate": f"{names[0]} = %{{x}}, {names[1]} = %{{y}}: %{{customdata:.3g}}",
        "mode": "markers",
        "marker": {"color": OUTLINE, "size": 4.0 * beats_baselines[rows, columns]},
        "showlegend": False,
    }
    x_axis, y_axis = (
        parameter_axis(axis, values, margin=0.5 / max(values.size - 1, 1))  # half a cell
        for axis, values in zip(axes, (x, y), strict=True)
    )
    return style.figure_dict(
        [shading(x, y, logs, (low, high), contours=False), dots], x_axis, y_axis
    )


def pin_marker(key: str, x: float | None, y: float | None) -> dict[str, Any]:
    """Return a named marker for the map, in the style of `key`."""
    edge = {"color": "white", "width": 1.5}
    look = {
        "color": method_style.style_of(key).colour,
        "symbol": "diamond",
        "size": 11,
        "line": edge,
    }
    about = {"text": [key], "textposition": "top center", "name": key, "hoverinfo": "skip"}
    return {"x": [x], "y": [y], "mode": "markers+text", "marker": look, **about}
