"""The ECG study: ours beside the published figures, by channel, and against m."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.kit.charts import style
from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from dashboard.views.studies.charts.curves import curves

_HEIGHT = 360
_ERROR = "ℓ2 error (0.5 mV)"


def mean_bars(means: pd.DataFrame) -> go.Figure:
    """From `agreement` at one m: each method's mean error, with the paper's under it."""
    labels = [method_style.label(name) for name in means["method"]]
    common = {"y": labels, "orientation": "h", "textposition": "outside", "cliponaxis": False}
    bars = [
        go.Bar(
            x=means[column],
            text=["" if np.isnan(value) else f"{value:.2f}" for value in means[column]],
            name=name,
            marker_color=colour,
            showlegend=column == "published",
            hoverinfo="skip",
            **common,
        )
        for column, name, colour in (
            ("ours", "Ours", [method_style.style_of(name).colour for name in means["method"]]),
            ("published", "Published", method_style.TRUTH),
        )
    ]
    top = 1.15 * means[["ours", "published"]].max().max()
    x = style.axis(f"{_ERROR}, mean over leads", range=[0, top])
    return style.figure(bars, x, style.axis("", autorange="reversed"), height=_HEIGHT)


def against_paper(cells: pd.DataFrame) -> go.Figure:
    """From `against_published` at one m: a point for each channel and method."""
    cells = cells.dropna(subset="published")
    values = cells[["ours", "published"]]
    ends = [0, 1.05 * values.max().max()]
    equal = go.Scatter(
        x=ends,
        y=ends,
        mode="lines",
        line={"color": method_style.TRUTH},
        hoverinfo="skip",
        showlegend=False,
    )
    points = [
        go.Scatter(
            x=rows["published"],
            y=rows["ours"],
            text=[plotly_text(lead) for lead in rows["lead"]],
            hovertemplate="Lead %{text}<br>ours %{y:.3f}, published %{x:.3f}",
            name=method_style.label(method),
            mode="markers",
            marker=method_style.marker(method, 8),
        )
        for method, rows in cells.groupby("method", sort=False)
    ]
    x, y = style.axis("Published error", range=ends), style.axis("Our error", range=ends)
    return style.figure([equal, *points], x, y, height=_HEIGHT)


def by_channel(prd: pd.DataFrame) -> go.Figure:
    """`prd` has a row for each channel, indexed by its caption, and a column for each method."""
    points = [
        go.Scatter(
            x=[plotly_text(caption) for caption in prd.index],
            y=prd[method],
            name=method_style.label(method),
            mode="markers",
            marker=method_style.marker(method, 10),
        )
        for method in prd.columns
    ]
    x = style.axis("Lead", type="category")
    y = style.axis("PRD (%), mean over windows", rangemode="tozero", hoverformat=".1f")
    return style.figure(points, x, y, height=_HEIGHT, scattermode="group", scattergap=0.4)


def against_m(pooled: pd.DataFrame, methods: Sequence[str], n: int, unit: str) -> go.Figure:
    """From `pool_channels`: the MSE, on log axes."""
    figure = curves(pooled, methods, "m", "mse", height=440)
    figure.update_xaxes(type="log", tickvals=sorted(set(pooled["m"])), exponentformat="none")
    figure.update_yaxes(title_text=f"MSE ({plotly_text(unit)}²)" if unit else "MSE")
    # At m = n only rounding error is left, and an axis that reached it would flatten the rest.
    short = pooled.loc[(pooled["m"] < n) & (pooled["mse"] > 0), "mse"]
    if len(short) and pooled["m"].max() == n:
        figure.update_yaxes(range=[np.log10(short.min() / 4), np.log10(short.max() * 2)])
    return figure
