"""The phase transition: one method's success over s and m, and every method's 50% curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.kit.charts import style
from dashboard.kit.charts.heatmap import make_clickable
from dashboard.kit.text import plotly_lines
from dashboard.problem import method_style
from dashboard.views.studies.charts.curves import shaded_band
from sortedl1.studies.boundary import Boundary
from sortedl1.studies.theory import donoho_tanner

_HEIGHT, _MAP_HEIGHT = 390, 380
_POINTS = 120  # along each side of a fitted map


def success_map(summary: pd.DataFrame, lines: pd.DataFrame, method: str) -> go.Figure:
    """Each cell's share of successes. A click gives the nearest cell's m and s as x and y."""
    rates = _grid(summary, method, "success")
    shares = {"x": rates.columns.to_list(), "y": rates.index.to_list(), "z": 100 * rates.to_numpy()}
    return _clickable(_map(shares, lines.index, lines[method]), summary, method)


def fitted_map(summary: pd.DataFrame, fit: Boundary, method: str) -> go.Figure:
    """The fitted chance of success, clickable as `success_map` is."""
    cells = summary[summary["method"] == method]
    m, s = (np.unique(np.linspace(cells[k].min(), cells[k].max(), _POINTS)) for k in ("m", "s"))
    chances = {
        "x": m,
        "y": s,
        "z": style.compact(100 * fit.chance(m, s[:, None])),
        "zsmooth": "best",
    }
    figure = _map(chances, m, fit.half(m)["s"])
    if m.size > 1 and s.size > 1:
        figure.update_xaxes(range=[m[0], m[-1]]).update_yaxes(range=[s[0], s[-1]])
    return _clickable(figure, summary, method)


def _grid(summary: pd.DataFrame, method: str, figure: str) -> pd.DataFrame:
    return summary[summary["method"] == method].pivot(index="s", columns="m", values=figure)


def _map(cells: dict[str, Any], m: Any, half: Any) -> go.Figure:
    scale = {"title": {"text": "Recovered", "side": "right"}, "ticksuffix": "%", "thickness": 12}
    colours = go.Heatmap(**cells, zmin=0, zmax=100, colorscale="Cividis", colorbar=scale)
    # A light line on a dark one shows against both ends of the scale.
    lines = [
        go.Scatter(x=m, y=half, mode="lines", line=line, showlegend=False)
        for line in ({"color": "#111", "width": 5}, {"color": "#fff", "width": 2})
    ]
    x, y = (style.axis(name, showgrid=False) for name in ("Measurements m", "Nonzeros s"))
    return style.figure([colours, *lines], x, y, height=_MAP_HEIGHT)


def _clickable(figure: go.Figure, summary: pd.DataFrame, method: str) -> go.Figure:
    rates, trials = _grid(summary, method, "success"), _grid(summary, method, "trials")
    m, s = rates.columns.to_list(), rates.index.to_list()
    hover = [
        [
            plotly_lines([f"m = {x}, s = {y}", f"{rate * count:.0f} of {count:.0f} recovered"])
            if count > 0
            else None
            for x, rate, count in zip(m, row, counts, strict=True)
        ]
        for y, row, counts in zip(s, rates.to_numpy(), trials.to_numpy(), strict=True)
    ]
    return make_clickable(figure, m, s, hover)


def half_lines(
    lines: pd.DataFrame,
    fits: Mapping[str, Boundary],
    methods: Sequence[str],
    n: int,
    ratios: bool,
    marked: bool = True,
) -> go.Figure:
    """The fitted 50% curves over Donoho and Tanner's: as s against m, or as s/m against m/n.

    If `marked`, the points of `lines`, which is a `half_success`, are drawn on them.
    """

    def placed(m: Any, s: Any) -> dict[str, np.ndarray]:
        m, s = np.asarray(m, float), np.asarray(s, float)
        return {"x": m / n, "y": s / m} if ratios else {"x": m, "y": s}

    measured = lines.index.to_numpy(float)
    m = np.linspace(max(measured[0] - n / 20, n / 100), min(measured[-1] + n / 20, n), 80)
    theory = go.Scatter(
        **placed(m, m * donoho_tanner(m / n)),
        name="Donoho–Tanner",
        mode="lines",
        line={"color": method_style.TRUTH, "width": 7},
    )
    bands, curves, marks = [], [], []
    for name in methods:
        tried = fits[name].tried.index
        half = fits[name].half(np.unique(np.linspace(tried[0], tried[-1], 91))).dropna()
        low, high = (placed(half["m"], half[end].clip(0, half["m"])) for end in ("low", "high"))
        common = {
            "name": method_style.label(name),
            "legendgroup": name,
            "marker": method_style.marker(name, 6),
        }
        bands.append(shaded_band(name, low["x"], low["y"], high["y"], opacity=0.25))
        curves.append(
            go.Scatter(
                **placed(half["m"], half["s"]),
                **common,
                mode="lines" if len(half) > 1 else "lines+markers",
                line=method_style.line(name),
                customdata=np.c_[low["y"], high["y"]],
                hovertemplate="%{y:.3~g} (%{customdata[0]:.3~g} to %{customdata[1]:.3~g})",
            )
        )
        points = placed(measured, lines[name])
        if marked:
            marks.append(go.Scatter(**points, **common, mode="markers", showlegend=False))
    x, y = ("m / n", "s / m") if ratios else ("Measurements m", "Nonzeros s")
    return style.figure(
        [theory, *bands, *curves, *marks],
        x,
        style.axis(f"{y} at 50% success", rangemode="tozero", hoverformat=".3~g"),
        height=_HEIGHT,
    )
