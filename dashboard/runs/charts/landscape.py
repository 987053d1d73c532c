"""The contours of a `Landscape`, with its known points and the path of the iterates."""

from collections.abc import Mapping, Sequence
from typing import Any

import contourpy
import numpy as np

from dashboard.kit.charts import style
from dashboard.problem import method_style
from sortedl1.teaching.landscape import ACROSS, UP
from sortedl1.typing import Array

# Each contour encloses this share of the slice; they crowd towards the valley, whatever its depth.
_CONTOUR_AREAS = np.array([0.004, 0.015, 0.04, 0.08, 0.14, 0.23, 0.35, 0.5, 0.7])
_GRID = np.meshgrid(ACROSS, UP)
_BLUE = "#2B8CC4"
_FAR_FROM_SLICE = 0.25  # an iterate further from the slice than this is drawn hollow
_NAMES = {"truth": "truth", **method_style.SHORT_LABELS}


def landscape_chart(
    contours: Sequence[dict[str, Any]], marks: Mapping[str, Array], key: str, path: Array | None
) -> dict[str, Any]:
    """`marks` and `path` hold rows of x, y and the distance from the slice."""
    traces = list(contours)
    for name, (x, y, _) in marks.items():
        look = method_style.marker(name, 9) if name in method_style.STYLES else _star()
        label = {
            "text": [_NAMES[name]],
            "textposition": "top center" if y > 0.5 else "bottom center",
        }
        point = {"x": [x], "y": [y], "marker": look, "name": _NAMES[name], "hoverinfo": "skip"}
        traces.append({**point, "mode": "markers+text", **label, "showlegend": False})
    if path is not None:
        x, y, off = np.where(np.isnan(path), 0, path).clip(-50, 50).T
        said = {"customdata": np.round(off, 2), "hovertemplate": "%{customdata} from the slice"}
        symbols = ["circle-open" if far else "circle" for far in off > _FAR_FROM_SLICE]
        dots = {"color": method_style.PATH, "size": 4.5, "symbol": symbols}
        line = {"color": method_style.PATH, "width": 1.6}
        traces.append(
            {"x": x, "y": y, "mode": "lines+markers", "line": line, "marker": dots, **said}
        )
        traces[-1]["name"] = "Iterates"
        now = {"color": method_style.PATH, "size": 10, "symbol": symbols[-1], "line": {"width": 2}}
        last = {"x": x[-1:], "y": y[-1:], "name": key, "showlegend": False, "hoverinfo": "skip"}
        traces.append({**last, "mode": "markers", "marker": now})
    across, up = ({"range": [line[0], line[-1]], "visible": False} for line in (ACROSS, UP))
    return style.figure_dict(traces, across, up)


def _star() -> dict[str, Any]:
    return {
        "symbol": "star",
        "size": 15,
        "color": "#FFD23F",
        "line": {"color": "#1C2430", "width": 1},
    }


def contour_traces(heights: Array) -> list[dict[str, Any]]:
    """Translucent regions, one inside the next, so that lower ground is deeper in colour."""
    ordered = np.sort(heights, axis=None)
    regions = contourpy.contour_generator(*_GRID, heights, fill_type="ChunkCombinedOffset")
    look = {
        "mode": "lines",
        "fill": "toself",
        "fillcolor": style.translucent(_BLUE, 0.13),
        "line": {"color": style.translucent(_BLUE, 0.55), "width": 0.8},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    traces = []
    for level in ordered[(_CONTOUR_AREAS[::-1] * ordered.size).astype(int)]:
        filled: Any = regions.filled(-np.inf, level)
        (points,), (offsets,) = filled
        if points is not None and offsets is not None:
            if offsets.size > 2:  # a gap between one outline and the next
                points = np.insert(points, offsets[1:-1].astype(int), np.nan, axis=0)
            x, y = points.astype(np.float32).T
            traces.append({"x": x, "y": y, **look})
    return traces
