"""The two-variable problem: paths over basins, and where each penalty meets the measurement."""

from collections.abc import Mapping, Sequence
from typing import Any

import contourpy
import numpy as np
import pandas as pd

from dashboard.kit.charts import style
from dashboard.problem import method_style
from dashboard.views.geometry.charts.shapes import PENALTIES, curve, equal_axes
from sortedl1.teaching.plane import ALGORITHM_1, IST, Plane, Route
from sortedl1.text import number_text
from sortedl1.typing import Array

NAMES = {ALGORITHM_1: "Sorted IRL1", IST: "IST"}
LETTERS = "AB"
SHADES = ("#2A9DA8", "#DB9600")  # of A's basin and B's
_CONTOUR = {"color": "rgba(128,136,147,0.45)", "width": 0.8}


def point_text(u1: float, u2: float) -> str:
    """Write a point as (1.43, 0)."""
    return "({}, {})".format(*(number_text(round(u, 2), 3, padded=False) for u in (u1, u2)))


def measurement_line(a: tuple[float, float], b: float, name: str) -> dict[str, Any]:
    """Return the line a · u = b, long enough to cross any window that it comes near."""
    normal, distance = np.array(a) / np.hypot(*a), b / np.hypot(*a)
    along = np.outer([-1, 1], [-normal[1], normal[0]]) * 20 * max(abs(distance), 1)
    return curve([normal * distance + along], {"color": style.NEUTRAL, "width": 2.5}, name=name)


def objective_contours(ticks: Array, heights: Array) -> dict[str, Any]:
    """Contours that crowd towards the lowest value, so that both hollows show."""
    levels = heights.min() + np.ptp(heights) * np.arange(0.1, 1, 0.06) ** 3
    lines: Any = contourpy.contour_generator(ticks, ticks, heights, line_type="Separate")
    return curve([piece for level in levels for piece in lines.lines(level)], _CONTOUR)


def penalty_contours(outlines: Array) -> dict[str, Any]:
    """The contours of the penalty alone, in the same grey."""
    return curve(outlines, _CONTOUR)


def path_chart(
    plane: Plane,
    basins: Mapping[int, Sequence[Array]],
    contours: dict[str, Any],
    minimisers: Array,
    routes: Mapping[str, Route],
    reach: float,
) -> dict[str, Any]:
    """Both algorithms' iterates, over the outlines of one's basins."""
    traces = [
        curve(
            [_joined(basins[k])],
            {"width": 0},
            fill="toself",
            fillcolor=style.translucent(shade, 0.22),
            name=f"Ends at {LETTERS[k]}",
        )
        for k, shade in enumerate(SHADES)
        if k in basins
    ]
    traces += [contours, measurement_line(plane.a, plane.b, "A u = b")]
    for method, route in routes.items():
        # A diverging run's last points would be too far away for the browser to draw.
        seen = route.points[np.abs(route.points).max(axis=1) < 100 * reach]
        width, size = (1.8, 6) if method == IST else (3, 10)
        look = {"mode": "lines+markers", "marker": method_style.marker(method, size)}
        traces.append(curve([seen], method_style.line(method, width), name=NAMES[method], **look))
        if route.raised.size:
            colour = method_style.style_of(method).colour
            look["marker"] = {"color": colour, "size": 7}
            onward = np.vstack([route.points[-1:], route.raised]).clip(-100 * reach, 100 * reach)
            traces.append(curve([onward], {"color": colour, "width": 3}, name="α raised", **look))
    marks = {
        "mode": "markers+text",
        "text": list(LETTERS[: len(minimisers)]),
        "textposition": "bottom left",
        "textfont": {"size": 18},
        "marker": {"color": style.NEUTRAL, "size": 19, "symbol": "circle-open"},
    }
    start = {"mode": "markers", "marker": {"color": style.NEUTRAL, "size": 11}, "name": "Start"}
    traces += [curve([minimisers], {}, **marks), curve([routes[IST].points[:1]], {}, **start)]
    return equal_axes(traces, (-reach, reach))


def _joined(outlines: Sequence[Array]) -> Array:
    """One polygon that goes out to each outline and back, since Plotly would fill holes."""
    return np.vstack([part for outline in outlines for part in (outline, outlines[0][:1])])


def minimiser_reach(minimisers: pd.DataFrame) -> float:
    """How far `minimiser_chart` must reach; a far-off tie is left to the legend."""
    sizes = np.maximum(np.abs(minimisers.u1.to_numpy()), np.abs(minimisers.u2.to_numpy()))
    names = minimisers.penalty.to_numpy()
    needed = max(sizes[names == name].min() for name in PENALTIES)
    return round(max(1.0, 1.2 * float(sizes[sizes <= 2 * needed].max())), 2)


def minimiser_chart(
    plane: Plane, points: Mapping[str, Array], outlines: Mapping[str, Array], reach: float
) -> dict[str, Any]:
    """Each penalty's minimisers, and that penalty's contour through them."""
    traces = [measurement_line(plane.a, plane.b, "A u = b")]
    for penalty, outline in outlines.items():
        look = PENALTIES[penalty][1]
        traces.append(curve([outline], {"color": look.colour, "dash": look.dash, "width": 2}))
    # Minimisers lie close together on an axis, so each is a pin, with a length of its own. The
    # pins stand on the side of the axis where the line is not in their way.
    away = np.where(np.array(plane.a) * plane.b >= 0, -reach, reach)
    for order, (penalty, places) in enumerate(points.items()):
        label, look = PENALTIES[penalty]
        across = np.eye(2)[(np.abs(places[:, 0]) >= np.abs(places[:, 1])).astype(int)]
        heads = places + across * away * (0.25 + 0.16 * order)
        head = {"color": look.colour, "symbol": look.symbol, "size": 11}
        head["line"] = {"color": look.colour, "width": 2}
        tip = {"color": look.colour, "size": 5}
        sentences = {"name": label, "hovertemplate": f"{label}: (%{{x}}, %{{y}})"}
        traces += [
            curve(np.stack([places, heads], axis=1), {"color": look.colour, "width": 1}),
            curve([heads], {}, mode="markers", marker=head),
            curve([places], {}, mode="markers", marker=tip, **sentences),
        ]
    return equal_axes(traces, (-reach, reach))
