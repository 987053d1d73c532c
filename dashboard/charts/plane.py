"""The two-variable problem: paths over basins, and where each penalty meets the measurement."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.shapes import PENALTIES, level_set, square, surface
from sortedl1.teaching.plane import ALGORITHM_1, IST, Plane

NAMES = {ALGORITHM_1: "Algorithm 1", IST: "IST"}
LETTERS = "AB"
_SHADES = ("rgba(0,0,0,0)", "rgba(42,157,168,0.2)", "rgba(219,150,0,0.2)")  # nowhere, A, B
_HEIGHT = 465
_QUADRANT = np.array([-0.25, 1])
_BELOW = {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 0, "yref": "container"}


def point_text(u1: float, u2: float) -> str:
    """Write a point as (1.43, 0)."""
    return "({}, {})".format(*(style.number(round(u, 2), 3, padded=False) for u in (u1, u2)))


def path_chart(
    plane: Plane, shaded: str, basins: pd.DataFrame, minimisers: pd.DataFrame, paths: pd.DataFrame
) -> go.Figure:
    """Both algorithms' iterates over the basins of the `shaded` one."""
    reach = basins.u1.max()
    shading = surface(basins, "basin")
    traces = [
        {
            "type": "heatmap",
            **shading,
            "z": shading["z"].astype(np.int8),
            "zmin": -1.5,
            "zmax": 1.5,
            "colorscale": [[(i + j) / 3, _SHADES[i]] for i in range(3) for j in (0, 1)],
            "showscale": False,
        }
    ]
    if not plane.exact:
        traces.append(_objective(basins))
    traces.append(measurement_line(plane.a, plane.b, "A u = b"))
    for method, path in paths.groupby("method", sort=False):
        # A diverging run's last points would be too far away for the browser to draw.
        seen = path[np.maximum(path.u1.abs(), path.u2.abs()) < 100 * reach]
        traces.append(
            {
                "x": style.compact(seen.u1),
                "y": style.compact(seen.u2),
                "mode": "lines+markers",
                "name": NAMES[method],
                "line": style.line(method, 2 if method == IST else 3.5),
                "marker": style.marker(method, 7 if method == IST else 11),
            }
        )
    start = paths.iloc[0]
    traces.append(
        {
            "x": [start.u1],
            "y": [start.u2],
            "mode": "markers",
            "name": "Start",
            "marker": {"color": style.NEUTRAL, "size": 13, "line": {"color": "white", "width": 2}},
        }
    )
    traces.append(
        {
            "x": minimisers.u1,
            "y": minimisers.u2,
            "mode": "markers+text",
            "text": [f"<b>{letter}</b>" for letter in LETTERS[: len(minimisers)]],
            "textposition": "bottom left",
            "textfont": {"size": 18},
            "marker": {"color": style.NEUTRAL, "size": 19, "symbol": "circle-open"},
            "showlegend": False,
        }
    )
    for letter, shade in zip(LETTERS[: len(minimisers)], _SHADES[1:], strict=False):
        swatch = {"color": shade, "size": 16, "symbol": "square"}
        name = f"{NAMES[shaded]} ends at {letter}"
        traces.append({"x": [None], "y": [None], "mode": "markers", "marker": swatch, "name": name})
    return square(traces, reach, _HEIGHT, legend=_BELOW)


def _objective(basins: pd.DataFrame) -> dict[str, Any]:
    """Contours that crowd towards the lowest value, so that both hollows show."""
    full = surface(basins, "objective")
    height = np.cbrt(full["z"][::2, ::2] - full["z"].min())
    return {
        "type": "contour",
        "x": full["x"][::2],
        "y": full["y"][::2],
        "z": height / height.max(),
        "contours": {"start": 0.1, "end": 1, "size": 0.06, "coloring": "none"},
        "line": {"color": style.TRUTH, "width": 1, "smoothing": 0},
        "showlegend": False,
    }


def measurement_line(a: tuple[float, float], b: float, name: str) -> dict[str, Any]:
    """Return the line a · u = b, long enough to cross any window."""
    normal = np.array(a) / np.hypot(*a)
    ends = normal * b / np.hypot(*a) + np.outer([-100, 100], [-normal[1], normal[0]])
    look = {"color": style.NEUTRAL, "width": 2}
    return {"x": ends[:, 0], "y": ends[:, 1], "mode": "lines", "name": name, "line": look}


def minimiser_reach(minimisers: pd.DataFrame) -> float:
    """Half the width of `minimiser_chart`; a far-off tie is left to the legend."""
    sizes = minimisers[["u1", "u2"]].abs().max(axis=1)
    needed = sizes.groupby(minimisers.penalty).min().max()
    return round(max(1.0, 1.2 * float(sizes[sizes <= 2 * needed].max())), 2)


def minimiser_chart(plane: Plane, minimisers: pd.DataFrame, grid: pd.DataFrame) -> go.Figure:
    """Each penalty's minimiser, and that penalty's contour through it."""
    traces = [measurement_line(plane.a, plane.b, "A u = b") | {"showlegend": False}]
    for size, (penalty, points) in enumerate(minimisers.groupby("penalty", sort=False)):
        label, look = PENALTIES[penalty]
        if (value := points.value.iloc[0]) > 1e-9:
            traces.append(level_set(grid, penalty, value) | {"legendgroup": penalty})
        places = " or ".join(map(point_text, points.u1, points.u2))
        # Sizes differ so that markers on one spot can all be seen.
        marker = {"color": look.colour, "symbol": look.symbol, "size": 9 + 3 * size}
        if penalty == "sorted":
            marker["symbol"] = "star-open"
        traces.append(
            {
                "x": points.u1,
                "y": points.u2,
                "mode": "markers",
                "name": f"{label} {places}",
                "legendgroup": penalty,
                "marker": {**marker, "line": {"color": look.colour, "width": 2}},
                "hoverinfo": "name",
                "hoverlabel": {"namelength": -1},
            }
        )
    legend = {**_BELOW, "tracegroupgap": 0}
    figure = square(traces, grid.u1.max(), _HEIGHT, legend=legend)
    # The shapes are symmetric, so most of the window goes to the quadrant that the line crosses.
    across, up = (sorted(np.copysign(grid.u1.max(), a * plane.b) * _QUADRANT) for a in plane.a)
    return figure.update_xaxes(range=across).update_yaxes(range=up)
