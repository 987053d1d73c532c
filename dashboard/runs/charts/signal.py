"""An answer against the truth: spikes for a sparse vector, curves for a signal with a basis."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.charts.stacked import curve, peaks
from dashboard.kit.text import plotly_bold, plotly_text
from dashboard.problem import method_style
from dashboard.problem.method_style import truth
from dashboard.problem.overview_chart import beat_letters
from dashboard.runs.charts.problem_axes import PlottedRun, ProblemAxes, round_up
from sortedl1 import metrics
from sortedl1.signals.beats import Beats
from sortedl1.typing import Array, Indices

_MAX_MARKERS = 400  # a dense answer's smaller entries would only blot the zero line
Trace = dict[str, Any]


def signal_range(problem_axes: ProblemAxes, start: Array) -> tuple[float, float]:
    """A range for the truth, or else for the ℓ1 answer, which divergence cannot stretch."""
    known = problem_axes.truth
    values = 1.3 * problem_axes.drawn(start) if known is None else known
    if problem_axes.problem.basis is None:
        step = round_up(np.abs(values).max() / 8)
        reach = step * (np.ceil(np.abs(values).max() / step) + 1)
        return -step if problem_axes.draws_norms else -reach, reach
    low, high = float(values.min()), float(values.max())
    step = round_up((high - low or abs(high)) / 10)
    return step * (np.floor(low / step) - 1), step * (np.ceil(high / step) + 1)


def signal_chart(
    problem_axes: ProblemAxes,
    key: str,
    x: Array,
    limits: tuple[float, float],
    *,
    favoured: Indices | None = None,
    beats: Beats | None = None,
) -> dict[str, Any]:
    """Draw the answer `x` in the style of `key`, with a tick under each `favoured` entry."""
    traces = _traces(problem_axes, key, x, 1.0)
    low, high = limits
    if problem_axes.keeps_samples and problem_axes.problem.basis is not None:
        kept = {
            "x": problem_axes.x_values[problem_axes.kept_samples],
            "y": style.compact(problem_axes.drawn(problem_axes.problem.b)),
        }
        dots = {"color": method_style.PATH, "size": 7 if len(kept["x"]) <= 100 else 4}
        traces.append({**kept, "mode": "markers", "marker": dots, "name": "Kept samples"})
    if favoured is not None:
        tick = {
            "symbol": "line-ns",
            "size": 6,
            "line": {"color": method_style.style_of(key).colour, "width": 2},
        }
        rug = {
            "x": problem_axes.x_values[favoured],
            "y": np.full(favoured.size, low + 0.03 * (high - low)),
        }
        about = {"name": "small weight", "hoverinfo": "skip"}
        traces.append({**rug, "mode": "markers", "marker": tick, **about})
    if beats and problem_axes.fs:
        seen = beats.between(problem_axes.x_values[0], problem_axes.x_values[-1])
        traces.append(beat_letters(seen.seconds, seen, high - 0.05 * (high - low)))
    across, up = (
        _x_axis(problem_axes),
        style.axis(plotly_text(problem_axes.signal_title), range=limits),
    )
    return style.figure_dict(traces, across, up)


def separate_chart(
    problem_axes: ProblemAxes, runs: Sequence[PlottedRun], limits: tuple[float, float]
) -> dict[str, Any]:
    """Each run alone against the truth, in rows that zoom together."""
    traces, axes, names = [], {}, []
    for row, run in enumerate(runs):
        number, top = str(row + 1) if row else "", 1 - row / len(runs)
        drawn = _traces(problem_axes, run.key, run.result.x, 0.75)
        traces += [trace | {"yaxis": f"y{number}"} for trace in drawn]
        domain = [max(top - 1 / len(runs), 0), top - 0.06 / len(runs)]
        axes[f"yaxis{number}"] = style.axis("", range=limits, nticks=3, domain=domain)
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "yanchor": "top"}
        names.append({"text": plotly_bold(run.label), "showarrow": False, **place})
    across = _x_axis(problem_axes) | {"anchor": f"y{number}"}
    return style.figure_dict(traces, across, axes.pop("yaxis"), annotations=names, **axes)


def _x_axis(problem_axes: ProblemAxes) -> dict[str, Any]:
    first, last = problem_axes.x_values[[0, -1]]
    margin = 0 if problem_axes.problem.basis else 0.01 * (last - first) + 0.5
    limits = [first - margin, last + margin]
    return style.axis(problem_axes.x_title, exponentformat="none", range=limits)


def _traces(problem_axes: ProblemAxes, key: str, x: Array, weight: float) -> list[Trace]:
    x = problem_axes.drawn(x)
    across, known, colour = (
        problem_axes.x_values,
        problem_axes.truth,
        method_style.style_of(key).colour,
    )
    if problem_axes.problem.basis is not None:
        answer = curve(across, x, name="Answer", line={"color": colour, "width": 1.5 * weight})
        return [answer] if known is None else [curve(across, known, **truth(4 * weight)), answer]

    def marks(name: str, values: Array, at: Indices, **marker: Any) -> Trace:
        at = at[np.argsort(-np.abs(values[at]))[:_MAX_MARKERS]]
        points = {"x": across[at], "y": style.compact(values[at])}
        return {**points, "mode": "markers", "marker": marker, "name": name}

    if known is None:
        at = np.flatnonzero(np.abs(x) > 1e-6 * np.abs(x).max())
        stems = _stems(across, x) | {"line": {"color": colour, "width": 1}, "showlegend": False}
        return [stems, marks("Answer", x, at, color=colour, size=6.5 * weight)]
    found, false, missed = metrics.spikes(x, known)
    wrong = {
        "color": method_style.WRONG,
        "line": {"color": method_style.WRONG, "width": 1.6 * weight},
    }
    return [
        _stems(across, known) | truth(3.5 * weight),
        marks("Missed", known, missed, symbol="circle-open", size=9 * weight, **wrong),
        marks("False", x, false, symbol="x-thin", size=5.5 * weight, **wrong),
        marks("Answer", x, found, color=colour, size=6.5 * weight),
    ]


def _stems(across: Array, values: Array) -> Trace:
    at = peaks(values)
    at = at[values[at] != 0]
    heights = np.column_stack([np.zeros(at.size), values[at], np.full(at.size, np.nan)])
    return {"x": np.repeat(across[at], 3), "y": style.compact(heights.ravel()), "mode": "lines"}
