"""A signal's coefficients: a wavelet's, band by band, or the spectrum of its cosines."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.charts.stacked import log_axis, peaks
from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from dashboard.problem.method_style import truth
from dashboard.runs.charts.problem_axes import PlottedRun, ProblemAxes, round_up
from sortedl1 import Status, Wavelet
from sortedl1.typing import Array

_DECADES = 3.5


def band_chart(problem_axes: ProblemAxes, runs: Sequence[PlottedRun], focus: str) -> dict[str, Any]:
    """Magnitudes, with every band given the same width; under them, each band's part of the MSE."""
    problem = problem_axes.problem
    basis, known = problem.basis, problem_axes.true_coefficients
    assert isinstance(basis, Wavelet)
    parts = [part for _, part in basis.bands]
    sizes = [part.stop - part.start for part in parts]
    x = np.concatenate([i + (np.arange(size) + 0.5) / size for i, size in enumerate(sizes)])
    centres = np.arange(len(parts)) + 0.5
    scale = known
    if scale is None:
        scale = next((problem_axes.drawn(run.result.coefficients) for run in runs), x)
    top = np.log10(np.abs(scale).max() or 1.0)
    least = 10 ** (top - _DECADES)

    traces, most = [] if known is None else [_stems(x, np.abs(known), least)], 0.0
    for run in runs:
        coefficients, name = problem_axes.drawn(run.result.coefficients), plotly_text(run.label)
        if run.key == focus:
            dots = _dots(x, np.abs(coefficients), least, focus)
            traces.append(dots | {"name": name, "showlegend": known is None})
        if problem.true_coefficients is not None and run.result.status is not Status.DIVERGED:
            errors = problem_axes.drawn(run.result.coefficients - problem.true_coefficients)
            count = basis.size * (problem.leads if problem_axes.draws_norms else 1)
            shares = [np.sum(errors[part] ** 2) / count for part in parts]
            look = {
                "line": method_style.line(run.key, 1.6),
                "marker": method_style.marker(run.key),
                "yaxis": "y2",
            }
            traces.append(
                {"x": centres, "y": shares, "mode": "lines+markers", "name": name, **look}
            )
            most = max(most, *shares)

    across = style.axis(
        f"Band of {basis.name}, coarse to fine; time runs across each",
        tickvals=centres.tolist(),
        ticktext=[name for name, _ in basis.bands],
        range=[0, len(parts)],
    )
    upper = log_axis(plotly_text(problem_axes.titled("Size")), (top - _DECADES, top + 0.2))
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [
        {**shade, "x0": i, "x1": i + 1, "fillcolor": style.FAINT, "line": {"width": 0}}
        for i in range(1, len(parts), 2)
    ]
    if known is None:
        return style.figure_dict(traces, across, upper, shapes=shapes)
    reach = round_up(1.05 * max(most, problem_axes.floor))
    lower = style.axis(
        plotly_text(problem_axes.measure_title), range=[-0.05 * reach, reach], domain=[0, 0.33]
    )
    across, upper = across | {"anchor": "y2"}, upper | {"domain": [0.38, 1]}
    return style.figure_dict(traces, across, upper, yaxis2=lower, shapes=shapes)


def spectrum_chart(problem_axes: ProblemAxes, key: str, u: Array, start: Array) -> dict[str, Any]:
    """The sizes of the cosines in `u` against the truth's; with no truth, `start` sets the axis."""
    known, x = problem_axes.true_coefficients, np.arange(float(len(u)))
    top = np.log10(round_up(np.abs(problem_axes.drawn(start) if known is None else known).max()))
    least = 10 ** (top - _DECADES)
    traces = [] if known is None else [_stems(x, np.abs(known), least)]
    traces.append(_dots(x, np.abs(problem_axes.drawn(u)), least, key) | {"name": "Answer"})
    across = style.axis("Frequency (half cycles in the window)", range=[-0.02 * x.size, x.size])
    up = log_axis(plotly_text(problem_axes.titled("Size")), (top - _DECADES, top + 0.2), most=4)
    return style.figure_dict(traces, across, up)


def _dots(x: Array, sizes: Array, least: float, key: str) -> dict[str, Any]:
    at = peaks(sizes)
    at = at[sizes[at] > least]
    points = {"x": style.compact(x[at]), "y": style.compact(sizes[at])}
    marker = {"color": method_style.style_of(key).colour, "size": 4.5}
    return {**points, "mode": "markers", "marker": marker}


def _stems(x: Array, sizes: Array, least: float) -> dict[str, Any]:
    at = peaks(sizes)
    at = at[sizes[at] > least]
    heights = np.column_stack([np.full(at.size, least), sizes[at], np.full(at.size, np.nan)])
    points = {"x": style.compact(np.repeat(x[at], 3)), "y": style.compact(heights.ravel())}
    return {**points, "mode": "lines", **truth(2)}
