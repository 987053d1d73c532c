"""The lessons' figures: one signal in full, and the same experiment over many."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.plane import measurement_line
from dashboard.charts.shapes import square
from dashboard.charts.stacked import curve, log_axis, named, stacked, truth

HEIGHT, TALL = 245, 470
LEAST_SQUARES = "#2A9DA8"
_MISTAKE = {"color": "#C2456B"}
_RANKS = 60
_SHORT = {"two-level": "Two-level", "multi-level": "Multi-level"}  # so that a legend fits one row
_BASES = (("#7F9A1E", "dash"), ("#C2456B", "dashdot"), ("#2A9DA8", "solid"))


def _figure(traces: Sequence[Any], x: Any, y: Any, **layout: Any) -> go.Figure:
    return style.figure(traces, x, y, height=HEIGHT, **layout)


def _here(x: float, **more: Any) -> dict[str, Any]:
    """A band that marks the control's value."""
    line = {"color": "rgba(128,136,147,0.3)", "width": 8}
    ends = {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
    return {"type": "line", **ends, "line": line, "layer": "below", **more}


def _landmark(x: float, text: str) -> dict[str, Any]:
    label: dict[str, Any] = {"text": text, "textposition": "end", "textangle": 0, "xanchor": "left"}
    label |= {"yanchor": "top", "font": {"size": 12}}
    return _here(x, line={"color": style.NEUTRAL, "width": 1, "dash": "dot"}, label=label)


def signal_chart(example: pd.DataFrame, method: str) -> go.Figure:
    """The truth as stems, least squares as dots, and a method's nonzeros as its markers."""
    spikes, found = example.truth[example.truth != 0], example[method][example[method].abs() > 1e-9]
    heights = np.column_stack([0 * spikes, spikes, np.nan * spikes])
    dots = {"color": LEAST_SQUARES, "size": 4}
    traces = [
        {"x": np.repeat(spikes.index, 3), "y": heights.ravel(), "mode": "lines", **truth(3)},
        {"y": example["least squares"], "mode": "markers", "marker": dots, "name": "Least squares"},
        {"x": found.index, "y": found, "mode": "markers", "marker": style.marker(method, 8)}
        | named(method),
    ]
    return _figure(traces, "Entry", "Value")


def success_chart(
    counts: pd.DataFrame,
    trials: int,
    across: dict[str, Any] | str,
    here: float,
    landmarks: Mapping[str, float] | None = None,
) -> go.Figure:
    """How many signals each method recovered; a method that ignores the axis gets no markers."""
    traces = [
        {
            "x": counts.index,
            "y": counts[method],
            "mode": "lines+markers" if counts[method].nunique() > 1 else "lines",
            "line": style.line(method, 2.5),
            "marker": style.marker(method),
            "name": _SHORT.get(method) or style.label(method),
        }
        for method in counts
    ]
    up = style.axis(f"Recovered, of {trials}", range=[-0.05 * trials, 1.08 * trials])
    shapes = [_here(here), *(_landmark(x, text) for text, x in (landmarks or {}).items())]
    return _figure(traces, across, up, shapes=shapes, hovermode="x unified")


def touching_chart(points: pd.DataFrame, tilt: float) -> go.Figure:
    """The smallest ℓ1 diamond and ℓ2 circle that reach the measurement's line."""
    at = points.set_index("point")
    a = (np.cos(np.radians(tilt)), np.sin(np.radians(tilt)))
    traces = [measurement_line(a, a[0], "A u = b")]
    balls = (
        ("least squares", "Least squares", "l2 norm", 72, LEAST_SQUARES, "circle"),
        ("l1", "ℓ1", "l1 norm", 4, style.style("l1").colour, "diamond"),
    )
    dot = {"color": style.TRUTH, "size": 22}
    traces.append({"x": [1], "y": [0], "mode": "markers", "marker": dot, "name": "Truth"})
    for row, name, norm, sides, colour, symbol in balls:
        rim = at.loc[row, norm] * np.exp(2j * np.pi * np.arange(sides + 1) / sides)
        fill = {"fill": "toself", "fillcolor": style.translucent(colour, 0.15)}
        outline = {"mode": "lines", "line": {"color": colour, "width": 2}, "showlegend": False}
        traces.append({"x": rim.real, "y": rim.imag, **fill, **outline, "hoverinfo": "skip"})
        point = {"x": [at.u1[row]], "y": [at.u2[row]], "mode": "markers", "name": name}
        traces.append({**point, "marker": {"color": colour, "size": 11, "symbol": symbol}})
    return square(traces, 1.3, TALL - 40)


def weight_chart(example: pd.DataFrame, methods: Sequence[str]) -> go.Figure:
    """Each method's last weights, from the smallest up."""
    ranks = np.arange(1, _RANKS + 1)
    traces = [
        {
            "x": ranks,
            "y": np.sort(example[f"{method} weight"])[:_RANKS],
            "mode": "lines+markers",
            "line": style.line(method, 2),
            "marker": style.marker(method, 5),
            **named(method),
        }
        for method in methods
    ]
    up = style.axis("Weight", range=[-0.06, 1.08])
    return _figure(traces, "Rank (1 is the largest entry)", up, hovermode="x unified")


def ranking_chart(example: pd.DataFrame, favoured: int | None = None) -> go.Figure:
    """ℓ1's answer by rank, with the entries that are zero in the truth picked out."""
    ranked = example.assign(size=example.l1.abs()).nlargest(_RANKS, "size")
    ranked = ranked.assign(rank=np.arange(1, _RANKS + 1))
    bars = (
        ("True spike", ranked.truth != 0, {"color": style.TRUTH}),
        ("Should be zero", ranked.truth == 0, _MISTAKE),
    )
    traces = [
        {"type": "bar", "x": ranked["rank"][rows], "y": ranked["size"][rows], "name": name}
        | {"marker": marker}
        for name, rows, marker in bars
    ]
    shapes = []
    if favoured:
        edge = min(favoured, _RANKS) + 0.5
        label = {"text": "small weight", "textposition": "top right", "font": {"size": 12}}
        band = {"type": "rect", "x0": 0.5, "x1": edge, "y0": 0, "y1": 1, "yref": "paper"}
        fill = style.translucent(style.style("two-level").colour, 0.2)
        shapes = [{**band, "fillcolor": fill, "line": {"width": 0}, "layer": "below"}]
        shapes[0] |= {"label": label} if favoured >= 10 else {}
    across = style.axis("Rank in ℓ1's answer", range=[0.4, _RANKS + 0.6])
    return _figure(traces, across, "Magnitude", barmode="overlay", shapes=shapes, showlegend=True)


def descent_chart(runs: Mapping[str, pd.DataFrame], method: str) -> go.Figure:
    """The objective at every step; the last of `runs` is the visitor's, any other a reference."""
    lines = [{"color": style.TRUTH, "width": 5}] * (len(runs) - 1) + [style.line(method, 2.5)]
    traces = [
        {"y": style.compact(run.objective), "mode": "lines", "name": name, "line": line}
        for (name, run), line in zip(runs.items(), lines, strict=True)
    ]
    lowest = min(run.objective.min() for run in runs.values())
    up = log_axis("Objective / first", (np.log10(lowest) - 0.15, 0.5))
    return _figure(traces, "Steps taken", up, showlegend=True, hovermode="x unified")


def step_chart(trials: pd.DataFrame, method: str, here: float) -> go.Figure:
    """The median objective at each step length, in a band from the best run to the worst."""
    spread = trials.groupby("step").objective.agg(["min", "median", "max"])
    band = {
        "x": [*spread.index, *spread.index[::-1]],
        "y": [*spread["min"], *spread["max"][::-1]],
        "fill": "toself",
        "fillcolor": style.translucent(style.style(method).colour, 0.18),
        "mode": "none",
        "name": "Best to worst",
        "hoverinfo": "skip",
    }
    median = {"x": spread.index, "y": spread["median"], "mode": "lines+markers", "name": "Median"}
    median |= {"line": style.line(method, 2.5), "marker": style.marker(method)}
    up = log_axis("Objective / first", (np.log10(spread["min"].min()) - 0.15, 0.5))
    shapes = [_here(here), _landmark(1, "Guarantee ends")]
    return _figure([band, median], "Step length (× 1/L)", up, shapes=shapes)


def approximation_chart(example: pd.DataFrame, coefficients: pd.DataFrame) -> go.Figure:
    """An ECG and its approximation, over a dot for each kept coefficient, sized by its value."""
    x, colour = example.seconds.to_numpy(), _BASES[-1][0]
    kept, bands = coefficients[coefficients.kept], list(coefficients.band.unique())
    dots = {
        "x": kept.seconds,
        "y": kept.band,
        "yaxis": "y2",
        "mode": "markers",
        "name": "Kept coefficient",
        "marker": {
            "color": colour,
            "size": 3 + 11 * np.sqrt(kept.value.abs() / kept.value.abs().max()),
        },
        "customdata": kept.value,
        "hovertemplate": "%{customdata:.3f} mV<extra></extra>",
    }
    line = {"color": colour, "width": 1.8}
    traces = [
        curve(x, example.truth.to_numpy(), **truth()),
        curve(x, example.approximation.to_numpy(), name="Rebuilt", line=line),
        dots,
    ]
    lower = style.axis("Band, coarse to fine", type="category", range=[-0.7, len(bands) - 0.4])
    lower |= {"categoryorder": "array", "categoryarray": bands}
    across = style.axis("Time (s)", range=[x[0], x[-1]])
    figure = stacked(traces, across, style.axis("ECG (mV)"), lower, split=0.42)
    # An axis lists only the categories that hold a point, and an empty band is worth seeing.
    empty = {"x": [None] * len(bands), "y": bands, "yaxis": "y2", "showlegend": False}
    return figure.add_scatter(**empty).update_layout(height=TALL)


def compression_chart(errors: pd.DataFrame, names: Mapping[str, str], here: int) -> go.Figure:
    """Error against coefficients kept, a curve for each basis: no transform first, db10 last."""
    looks = ((style.NEUTRAL, "dot"), *_BASES)
    traces = [
        {"x": errors.index, "y": errors[basis], "mode": "lines", "name": name}
        | {"line": {"color": colour, "dash": dash, "width": 2.5}}
        for (basis, name), (colour, dash) in zip(names.items(), looks, strict=True)
    ]
    up = log_axis("Error, PRD (%)", (np.log10(errors.min(axis=None)) - 0.1, 2.15))
    layout: dict[str, Any] = {"shapes": [_here(here)], "hovermode": "x unified"}
    return style.figure(traces, "Coefficients kept", up, height=TALL, **layout)
