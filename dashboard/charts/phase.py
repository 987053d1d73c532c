"""The phase transition: one method's success over s and m, and every method's 50% line."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.heatmap import make_clickable
from sortedl1.studies.statistics import donoho_tanner

_HEIGHT = 430


def success_grid(summary: pd.DataFrame, method: str, figure: str = "success") -> pd.DataFrame:
    """A method's cells, with a row for each s and a column for each m."""
    return summary[summary["method"] == method].pivot(index="s", columns="m", values=figure)


def success_map(summary: pd.DataFrame, lines: pd.DataFrame, method: str) -> go.Figure:
    """Clickable; its rows and columns are those of `success_grid`."""
    rates, trials = success_grid(summary, method), success_grid(summary, method, "trials")
    m, s = rates.columns.to_list(), rates.index.to_list()
    cells = go.Heatmap(
        x=m,
        y=s,
        z=100 * rates.to_numpy(),
        zmin=0,
        zmax=100,
        colorscale="Cividis",
        colorbar={
            "title": {"text": "Recovered", "side": "right"},
            "ticksuffix": "%",
            "thickness": 12,
        },
    )
    # A light line on a dark one shows against both ends of the scale.
    half = [
        go.Scatter(x=lines.index, y=lines[method], mode="lines", line=line, showlegend=False)
        for line in ({"color": "#111", "width": 5}, {"color": "#fff", "width": 2})
    ]
    hover = [
        [
            f"m = {x}, s = {y}<br>{rate * count:.0f} of {count:.0f} recovered"
            if count > 0
            else None
            for x, rate, count in zip(m, row, counts, strict=True)
        ]
        for y, row, counts in zip(s, rates.to_numpy(), trials.to_numpy(), strict=True)
    ]
    x, y = (style.axis(name, showgrid=False) for name in ("Measurements m", "Nonzeros s"))
    return make_clickable(style.figure([cells, *half], x, y, height=_HEIGHT), m, s, hover)


def half_lines(lines: pd.DataFrame, methods: Sequence[str], n: int, ratios: bool) -> go.Figure:
    """The 50% lines over the Donoho–Tanner curve: as s against m, or as s/m against m/n."""

    def placed(m: np.ndarray, s: np.ndarray) -> dict[str, np.ndarray]:
        return {"x": m / n, "y": s / m} if ratios else {"x": m, "y": s}

    measured = lines.index.to_numpy(float)
    m = np.linspace(max(measured[0] - n / 20, n / 100), min(measured[-1] + n / 20, n), 80)
    theory = go.Scatter(
        **placed(m, m * donoho_tanner(m / n)),
        name="Donoho–Tanner",
        mode="lines",
        line={"color": style.TRUTH, "width": 7},
    )
    traces = [
        go.Scatter(
            **placed(measured, lines[name].to_numpy()),
            name=style.label(name),
            mode="lines+markers",
            line=style.line(name),
            marker=style.marker(name),
        )
        for name in methods
    ]
    x, y = ("m / n", "s / m") if ratios else ("Measurements m", "Nonzeros s")
    return style.figure(
        [theory, *traces],
        x,
        style.axis(f"{y} at 50% success", rangemode="tozero", hoverformat=".3~g"),
        height=_HEIGHT,
    )
