"""The truth and the reconstructions overlaid, over what each gets wrong."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.comparison import Comparison
from dashboard.charts.stacked import curve, named, peaks, stacked, truth
from dashboard.text import plotly_text
from sortedl1.arrays import Array

_MOST_MARKERS = 300  # a method; a dense answer's smaller entries would only blot the zero line


def reconstruction_chart(comparison: Comparison) -> go.Figure:
    """Curves for a signal with a wavelet basis; stems and markers for a sparse vector."""
    problem, x = comparison.problem, comparison.across
    answers = {name: comparison.results[name].x for name in comparison.shown}
    if problem.basis is None:
        traces = [] if problem.truth is None else [_stems(x, problem.truth)]
        traces += [_markers(x, answer, name) for name, answer in answers.items()]
    else:
        traces = [] if problem.truth is None else [curve(x, problem.truth, **truth())]
        traces += [
            curve(x, answer, line=style.line(name, 1.3), **named(name))
            for name, answer in answers.items()
        ]
    across = style.axis(comparison.across_title, exponentformat="none")
    upper = style.axis(plotly_text(comparison.titled("Signal")), **_framed(comparison))
    if problem.truth is None:
        return style.figure(traces, across, upper)
    traces += [
        curve(x, answer - problem.truth, line=style.line(name, 1.1), yaxis="y2")
        | named(name, legend=False)
        for name, answer in answers.items()
    ]
    # Rounding error should look like no error, not fill the panel.
    least = 100 * np.sqrt(comparison.floor)
    lower = style.axis(
        plotly_text(comparison.titled("Residual")), autorangeoptions={"include": [-least, least]}
    )
    return stacked(traces, across, upper, lower, split=0.33, hovermode="x unified")


def residual_chart(comparison: Comparison) -> go.Figure:
    """Φx − b for each measurement: all that can be checked when the truth is unknown."""
    problem, x = comparison.problem, np.arange(float(comparison.problem.m))
    traces = [
        curve(x, problem.Phi @ comparison.results[name].x - problem.b)
        | {"line": style.line(name, 1.1), **named(name, legend=False)}
        for name in comparison.shown
    ]
    return style.figure(traces, "Measurement", "Residual A x − b", height=180)


def _framed(comparison: Comparison) -> dict[str, Any]:
    """Keep a run that diverged from flattening all the others."""
    start = comparison.results.get("l1")
    known = [comparison.problem.truth, start.x if start else None]
    reach = 3 * max((np.abs(values).max() for values in known if values is not None), default=0)
    return {"autorangeoptions": {"clipmin": -reach, "clipmax": reach}} if reach else {}


def _stems(x: Array, values: Array) -> dict[str, Any]:
    at = peaks(values)
    at = at[values[at] != 0]
    heights = np.column_stack([np.zeros(at.size), values[at], np.full(at.size, np.nan)])
    points = {"x": np.repeat(x[at], 3), "y": style.compact(heights.ravel())}
    return {**points, "mode": "lines", **truth(3.5)}


def _markers(x: Array, values: Array, method: str) -> dict[str, Any]:
    size = np.abs(values)
    at = np.sort(np.argsort(-size)[:_MOST_MARKERS])
    at = at[size[at] > 1e-4 * size.max()]
    points = {"x": x[at], "y": style.compact(values[at])}
    return {**points, "mode": "markers", "marker": style.marker(method, 6), **named(method)}
