"""A method's error over its parameters: contours for two of them, and a curve for one."""

import math
from collections.abc import Sequence
from html import unescape
from itertools import product
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.kit.charts import style
from dashboard.kit.charts.heatmap import add_click_points
from dashboard.kit.charts.stacked import log_ticks
from dashboard.kit.text import plotly_coloured, plotly_lines, plotly_text
from dashboard.problem import method_style
from dashboard.runs.charts.error_map import OUTLINE, parameter_axis, shaded_marker, shading
from sortedl1.evaluation.scoring import change_text, relative_change
from sortedl1.text import number_text
from sortedl1.tuning.decision import Candidate, setting_text
from sortedl1.tuning.maps import ErrorMap, Point, mean_mse, pooled_scores

LogRange = tuple[float, float]

_HEIGHT = 340
_ROLE_NAMES = {
    "paper": "the paper's",
    "default": "defaults",
    "yours": "the stage's",
    "best": "best on this map",
}
_AXIS_MARGIN = 0.02
_GLYPHS = {"diamond": "◆", "square": "■", "star": "★", "x": "✖"}
_MARKERS: dict[str, dict[str, Any]] = {
    "paper": {"symbol": "diamond", "size": 12, "color": "#FF9E4A"},
    "default": {"symbol": "diamond", "size": 12, "color": "#FF9E4A"},
    "yours": {"symbol": "square", "size": 11, "color": "#7FD4FF"},
    "best": {"symbol": "star", "size": 16, "color": "#F0386B"},
    "no answer": {"symbol": "x", "size": 8, "color": "#F0386B"},
}


def map_chart(
    found: ErrorMap, references: Sequence[Candidate], floor: float, error_title: str
) -> go.Figure:
    """Return the clickable map; a point's `customdata` is its cell.

    The untuned `references` are drawn as lines where the map's error equals theirs. `floor`
    is the error that counts as none.
    """
    succeeded = [item for item in references if not item.failure]
    own = [item for item in succeeded if item.method is found.method]
    rivals = [item for item in succeeded if item.role in ("baseline", "rival")]
    one_axis, log_range = len(found.axes) == 1, _log_range(found, succeeded, floor)
    logs = {
        point: _log(pooled_scores(marks)["mse"], log_range)
        for point, marks in found.cells.items()
        if marks
    }
    places = {point: point for point in found.cells}
    ticks, notes = _ticks(found, log_range), []
    if one_axis:
        places = {point: (*point, logs.get(point, log_range[1])) for point in found.cells}
        traces = _curve(found, logs, rivals, log_range)
        margin = 0.07 * (log_range[1] - log_range[0])
        up = style.axis(error_title, range=[log_range[0] - margin, log_range[1] + margin], **ticks)
    else:
        bar = {"title": {"text": error_title, "side": "right"}, **ticks}
        traces = _contours(found, logs, rivals, log_range, bar)
        up = parameter_axis(found.axes[1], found.grid[1], _AXIS_MARGIN)
        if len(label := found.axes[1].label) == 1:
            up, notes = {**up, "title": None}, [_upright_label(label)]

    if failed := [places[point] for point, _ in found.failures()]:
        traces.append(_marker_trace("no answer", failed))
    for item in own:
        if all(axis.name in item.values for axis in found.axes):
            # A setting off the grid is drawn on its edge.
            at = [
                np.clip(item.values[a.name], v[0], v[-1])
                for a, v in zip(found.axes, found.grid, strict=True)
            ]
            traces.append(
                _marker_trace(item.role, [(*at, _log(pooled_scores(item.seen)["mse"], log_range))])
            )
    if all(found.cells[point] for point in product(*found.grid)) and (best := found.best()):
        traces.append(_marker_trace("best", [places[best]]))

    fixed_text = setting_text(found.method, found.fixed)
    figure = style.figure(
        traces,
        parameter_axis(found.axes[0], found.grid[0], _AXIS_MARGIN),
        {**up, "zeroline": False},
        height=_HEIGHT,
        title=_heading(
            plotly_text(found.method.label + (f", at {fixed_text}" if fixed_text else ""))
        ),
        showlegend=False,
        annotations=[_legend(traces), *notes],
        margin={
            "autoexpand": False,
            "l": 70 if one_axis else 46,
            "r": 8 if one_axis else 84,
            "t": 72,
            "b": 44,
        },
    )
    x, y = zip(*(place[:2] for place in places.values()), strict=True)
    texts = [_hover(found, point, [*rivals, *own]) for point in places]
    return add_click_points(figure, x, y, [list(point) for point in places], texts)


def _heading(text: str) -> dict[str, Any]:
    place = {"x": 0, "xanchor": "left", "y": 1, "yanchor": "top", "pad": {"t": 8, "l": 2}}
    return {"text": text, "font": {"size": 14}, **place}


def _log_range(found: ErrorMap, references: Sequence[Candidate], floor: float) -> LogRange:
    """Return the scale, in powers of ten, which a few ruinous cells cannot stretch."""
    cells = np.array([pooled_scores(m)["mse"] for m in found.cells.values() if m])
    levels = np.array([pooled_scores(item.seen)["mse"] for item in references])
    levels = levels[np.isfinite(levels) & (levels > 0)]
    errors = cells[np.isfinite(cells) & (cells > 0)]
    if errors.size < 2 or len(found.axes) == 1:
        errors = np.concatenate([errors, levels])  # a curve has room to show them all
    if not errors.size:
        return math.log10(floor), math.log10(floor) + 4
    low = errors.min() / (3 if np.any(cells == 0) else 1)
    top = min(errors.max(), max(4 * levels.max(), 10 * low)) if levels.size else errors.max()
    return math.log10(low), math.log10(max(top, 1.05 * low))


def _log(error: float, log_range: LogRange) -> float:
    """Recovered rests at the bottom of the scale, and ruinous or failed at its top."""
    return float(np.clip(math.log10(error), *log_range)) if error else log_range[0]


def _ticks(found: ErrorMap, log_range: LogRange) -> dict[str, Any]:
    ticks, (low, high) = list(log_ticks(log_range)), log_range
    if any(pooled_scores(marks)["recovered"] for marks in found.cells.values() if marks):
        ticks = [(low, "0"), *(tick for tick in ticks if tick[0] > low + (high - low) / 12)]
    return {"tickvals": [at for at, _ in ticks], "ticktext": [text for _, text in ticks]}


def _legend(traces: Sequence[Any]) -> dict[str, Any]:
    """Name the lines and the marks in two rows; Plotly's legend runs over the title on a phone."""
    lines, marks = [], []
    for trace in traces:
        if getattr(trace, "mode", None) == "markers" and trace.name:
            glyph = _GLYPHS[trace.marker.symbol]
            marks.append(f"{plotly_coloured(glyph, trace.marker.color)} {trace.name}")
        elif getattr(trace, "name", None):
            lines.append(plotly_coloured(f"— {unescape(trace.name)}", trace.line.color, bold=True))
    text = "<br>".join("   ".join(row) for row in (lines, marks) if row)
    place = {
        "xref": "paper",
        "yref": "paper",
        "x": 0,
        "y": 1,
        "xanchor": "left",
        "yanchor": "bottom",
    }
    font = {"size": 13, "color": style.NEUTRAL}  # the theme's is translucent, and would dim the key
    return {"text": text, "align": "left", "showarrow": False, "font": font, **place}


def _upright_label(label: str) -> dict[str, Any]:
    """Name the vertical axis without turning it: an ω on its side reads as a 3."""
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0.5, "xshift": -46, "xanchor": "left"}
    return {"text": plotly_text(label), "showarrow": False, "font": {"size": 14}, **place}


def _curve(
    found: ErrorMap, logs: dict[Point, float], rivals: Sequence[Candidate], log_range: LogRange
) -> list[Any]:
    ends, failed = [found.grid[0][0], found.grid[0][-1]], dict(found.failures())
    traces = [
        go.Scatter(
            x=ends,
            y=[_log(pooled_scores(item.seen)["mse"], log_range)] * 2,
            mode="lines",
            line=method_style.line(item.method.name),
            name=plotly_text(item.method.label),
        )
        for item in rivals
    ]
    points = sorted(found.cells)
    curve = go.Scatter(
        x=[point[0] for point in points],
        y=[None if point in failed else logs.get(point) for point in points],
        mode="lines+markers",
        line={"color": method_style.style_of(found.method.name).colour},
    )
    return [*traces, curve]


def _contours(
    found: ErrorMap,
    logs: dict[Point, float],
    rivals: Sequence[Candidate],
    log_range: LogRange,
    bar: dict[str, Any],
) -> list[Any]:
    x, y = found.grid
    z = np.array([[logs.get((across, up), np.nan) for across in x] for up in y])
    traces: list[Any] = [shading(x, y, z, log_range, contours=True)]
    for item in rivals:
        error = pooled_scores(item.seen)["mse"]
        level = math.log10(error) if 0 < error < math.inf else math.nan
        if np.any(z < level - 1e-6) and np.any(z > level + 1e-6):
            traces.append(
                go.Contour(
                    x=x,
                    y=y,
                    z=z,
                    connectgaps=False,
                    contours={"type": "constraint", "operation": "=", "value": level},
                    line={"color": method_style.style_of(item.method.name).colour, "width": 2.5},
                    name=plotly_text(item.method.label),
                )
            )
    # Every cell is a dot of its own colour, since the contours pass only through the first grid.
    dots = shaded_marker(list(logs.values()), log_range, bar)
    across, up = [point[0] for point in logs], [point[1] for point in logs]
    return [*traces, go.Scatter(x=across, y=up, mode="markers", marker=dots)]


def _hover(found: ErrorMap, point: Point, references: Sequence[Candidate]) -> str:
    lines, marks = [setting_text(found.method, found.setting(point))], found.cells[point]
    if any(score.failure for score in marks):
        lines.append("No answer")
    elif marks:
        lines.append(f"MSE {number_text(mean_mse(marks))}")
        if recovered := sum(score.recovered for score in marks):
            lines.append(f"Recovered {recovered} of {len(marks)}")
        for item in references:
            ratio = relative_change(pooled_scores(marks), pooled_scores(item.seen))
            lines.append(
                f"vs {_ROLE_NAMES.get(item.role, item.method.label)}: {change_text(ratio)}"
            )
    return plotly_lines(lines)


def _marker_trace(name: str, places: Sequence[Sequence[Any]]) -> go.Scatter:
    return go.Scatter(
        x=[place[0] for place in places],
        y=[place[1] for place in places],
        mode="markers",
        marker={**_MARKERS[name], "line": {"color": OUTLINE, "width": 1}},
        name=_ROLE_NAMES.get(name, name),
        cliponaxis=False,
    )
