"""Contour maps and thresholding curves, and the square axes that they share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dashboard.kit.charts import style
from dashboard.kit.charts.style import Style
from dashboard.problem import method_style
from sortedl1.typing import Array

# Three of the penalties belong to no method, so they take colours that no method has.
PENALTIES = {
    "l1": ("ℓ1", method_style.style_of("l1")),
    "scad": ("SCAD", Style("#7F9A1E", (12, 6), "square-open")),
    "lp": ("ℓp", Style("#C2456B", (4, 4), "diamond-open")),
    "sorted": ("Sorted ℓ1", Style(method_style.style_of("two-level").colour, (), "star-open")),
    "l1-l2": ("ℓ1 − ℓ2", Style("#2A9DA8", (3, 6, 3, 2), "circle-open")),
}


def equal_axes(
    traces: Iterable[dict[str, Any]],
    across: Sequence[float],
    up: Sequence[float] | None = None,
    names: tuple[str, str] = ("u<sub>1</sub>", "u<sub>2</sub>"),
    **more: Any,
) -> dict[str, Any]:
    """Return a figure with these ranges, and one scale on both axes; `more` goes to both."""
    common = {"constrain": "domain", "showgrid": False, "nticks": 7, "fixedrange": True}
    common |= {"zeroline": True, "zerolinecolor": method_style.TRUTH, **more}
    x = style.axis(names[0], range=list(across), **common)
    y = style.axis(names[1], range=list(up or across), scaleanchor="x", **common)
    return style.figure_dict(traces, x, y)


def curve(pieces: Iterable[Array], line: dict[str, Any], **more: Any) -> dict[str, Any]:
    """Return one trace of several pieces, each with a row for a point."""
    gap = np.full((1, 2), np.nan)
    x, y = np.concatenate([gap, *(part for piece in pieces for part in (piece, gap))])[1:-1].T
    points = {"x": style.compact(x), "y": style.compact(y)}
    quiet = {} if "hovertemplate" in more else {"hoverinfo": "skip"}
    return {**points, "mode": "lines", "line": line, "showlegend": "name" in more, **quiet, **more}


def contour_map(penalty: str, levels: Array, outlines: Array, reach: float) -> dict[str, Any]:
    """Translucent regions, one inside the next, so that a lower penalty is deeper in colour."""
    colour = PENALTIES[penalty][1].colour
    look = {"fill": "toself", "fillcolor": style.translucent(colour, 0.14)}
    traces = [
        curve([outline], {"color": colour, "width": 1}, hovertemplate=f"R = {level:.3g}", **look)
        for level, outline in zip(levels[::-1], outlines[::-1], strict=True)
    ]
    return equal_axes(traces, (-reach, reach), zeroline=False)


def threshold_chart(
    curves: pd.DataFrame,
    method: str,
    others: Sequence[float],
    rings: Mapping[str, tuple[float, float]],
) -> dict[str, Any]:
    """Output against input; each curve is broken where it jumps. `rings` name the handles."""
    x, reach = curves.x.to_numpy(), float(curves.x.max())

    def broken(column: str, name: str, line: dict[str, Any]) -> dict[str, Any]:
        y = curves[column].to_numpy()
        pieces = np.split(np.c_[x, y], np.flatnonzero(np.diff(y) > 1.01 * np.diff(x)) + 1)
        return curve(pieces, line, name=name, hovertemplate=f"{name}: %{{x}} becomes %{{y}}")

    traces = [
        _vertical_lines(others, -reach, reach),
        broken("hard", "Hard", {"color": method_style.TRUTH, "width": 8}),
        broken("sorted", "Sorted", {"color": method_style.style_of(method).colour, "width": 3.5}),
        broken("soft", "Soft", method_style.line("l1", 2.5) | {"dash": "5px,5px"}),
    ]
    # An unseen marker keeps each name clear of its ring.
    clear = {"mode": "markers+text", "marker": {"size": 20, "color": "rgba(0,0,0,0)"}}
    sides = [f"bottom {'left' if x > reach / 2 else 'right'}" for x, _ in rings.values()]
    places = np.array(list(rings.values()))
    traces.append(curve([places], {}, text=list(rings), textposition=sides, **clear))
    names = ("The entry before thresholding", "The entry after thresholding")
    return equal_axes(traces, (-reach, reach), names=names, nticks=9)


def weight_by_size_chart(curves: pd.DataFrame, others: Sequence[float]) -> dict[str, Any]:
    """The weight that the moving entry's rank earns."""
    reach = float(curves.x.max())
    line = {"color": method_style.WEIGHT, "width": 3, "shape": "hv"}
    steps = np.c_[curves.x, curves.weight]
    earned = curve([steps], line, name="Weight", hovertemplate="Weight %{y} at %{x}")
    across = style.axis("The entry before thresholding", range=[-reach, reach], fixedrange=True)
    up = style.axis("Weight", range=[-0.04, 1.08], fixedrange=True)
    return style.figure_dict([_vertical_lines(others, -1, 2), earned], across, up)


def _vertical_lines(sizes: Sequence[float], low: float, high: float) -> dict[str, Any]:
    lines = [np.array([[x, low], [x, high]]) for size in sizes for x in (-size, size)]
    return curve(lines, {"color": style.NEUTRAL, "width": 1, "dash": "dot"})
