"""The error against the iteration, for runs of ten steps and of six hundred on one axis."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.charts.stacked import log_axis
from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from dashboard.runs.charts.problem_axes import PlottedRun, ProblemAxes
from sortedl1.typing import Array

_TICKS = (0, 1, 3, 10, 30, 100, 600, 3000, 10**4, 10**5)


def convergence_chart(
    problem_axes: ProblemAxes,
    runs: Sequence[PlottedRun],
    levels: Mapping[str, float],
    now: tuple[str, int] | None = None,
    *,
    dimmed: Sequence[PlottedRun] = (),
    objective: bool = False,
) -> dict[str, Any]:
    """The baselines' errors are `levels`. `now` is a run, and the row that it has reached."""
    floor, every = problem_axes.floor, [*runs, *dimmed]
    last = max([10, *(int(run.result.steps[-1]) for run in every)])
    end = float(_x_positions(next((tick for tick in _TICKS[3:] if tick >= last), last)))
    # A lone answer from elsewhere must not flatten every curve; it rests on the axis's edge.
    ours = [run for run in every if run.result.steps.size > 1]
    low, high = _log_range(problem_axes, ours, levels)
    marks = []
    if problem_axes.problem.truth is not None and low < np.log10(floor):
        marks.append(_baseline_line("recovered", floor, style.NEUTRAL, "dot", end, "top right"))
    upper = max(levels, key=levels.__getitem__, default=None)
    for name, level in levels.items():
        look, side = method_style.style_of(name), "top left" if name == upper else "bottom left"
        label = method_style.SHORT_LABELS[name] if level > floor else ""
        marks.append(_baseline_line(label, max(level, floor), look.colour, look.dash, end, side))
    traces = [mark | {"mode": "lines"} for mark in marks]
    for run in every:
        # `fmin` takes NaN to the top.
        errors = np.fmin(np.maximum(run.history, max(floor, 10**low)), 10 ** (high + 1))
        line = _line(run, errors, 2.6 if now and now[0] == run.key else 1.5)
        if run in dimmed:
            traces.append(line | {"opacity": 0.25})
        elif now and now[0] == run.key:
            past = {name: line[name][: now[1] + 1] for name in ("x", "y", "customdata")}
            dot = {"color": method_style.style_of(run.key).colour, "size": 10}
            here = {"x": past["x"][-1:], "y": past["y"][-1:], "mode": "markers", "marker": dot}
            quiet = {"showlegend": False, "hoverinfo": "skip"}
            traces += [line | {"opacity": 0.25, **quiet}, line | past, here | quiet]
        else:
            traces.append(line)
    traces += [mark | {"mode": "text"} for mark in marks]  # last, so that no curve strikes them out
    ticks = {
        "tickvals": _x_positions(_TICKS).tolist(),
        "ticktext": [f"{tick:,}" for tick in _TICKS],
    }
    across = style.axis("Iteration", range=[-0.03 * end, 1.03 * end], tickangle=0, **ticks)
    up = log_axis(plotly_text(problem_axes.measure_title), (low, high), most=4)
    if not objective:
        return style.figure_dict(traces, across, up)
    values = np.concatenate([[1.0] * (not runs), *(run.result.objective for run in runs)])
    logs = np.log10(values[np.isfinite(values) & (values > 0)])
    span = (logs.min() - 0.1, logs.max() + 0.1) if logs.size else (0, 1)
    lower = {"yaxis": "y2", "showlegend": False}
    traces += [_line(run, run.result.objective, 1.8) | lower for run in runs]
    return style.figure_dict(
        traces,
        across | {"anchor": "y2"},
        up | {"domain": [0.44, 1]},
        yaxis2=log_axis("Objective", span) | {"domain": [0, 0.39]},
    )


def _x_positions(steps: Any) -> Array:
    return np.log10(1.0 + np.asarray(steps))


def _line(run: PlottedRun, values: Array, width: float) -> dict[str, Any]:
    steps, label = run.result.steps, plotly_text(run.label)
    return {
        "x": _x_positions(steps),
        "y": values,
        "customdata": steps,
        "mode": "lines+markers" if steps.size <= 16 else "lines",
        "line": method_style.line(run.key, width),
        "marker": {"color": method_style.style_of(run.key).colour, "size": 4.5},
        "name": label,
        "hovertemplate": label + ", iteration %{customdata}: %{y:.3g}",
    }


def _baseline_line(
    label: str, y: float, colour: str, dash: str, end: float, side: str
) -> dict[str, Any]:
    return {
        "x": [0, end],
        "y": [y, y],
        "line": {"color": colour, "dash": dash, "width": 1.6},
        "text": ["", label] if side.endswith("left") else [label, ""],
        "textposition": side,
        "textfont": {"size": 12},
        "showlegend": False,
        "hoverinfo": "skip",
    }


def _log_range(
    problem_axes: ProblemAxes, runs: Sequence[PlottedRun], levels: Mapping[str, float]
) -> tuple[float, float]:
    """A range that the problem decides, as far as it can, so that it keeps still during a drag."""
    problem, floor = problem_axes.problem, problem_axes.floor
    if problem.truth is None:
        return 0.0, float(np.log10(problem.p)) + 0.1
    scored = problem.truth if problem_axes.lead is None else problem_axes.drawn(problem.truth)
    worst = max(float(np.mean(np.abs(scored) ** 2)), *levels.values(), 100 * floor)
    least = min([*levels.values(), worst]) / 3
    least = min([least, *(run.history.min(initial=np.inf) for run in runs)])
    exact = problem.basis is None and not problem.noise and not problem.truth.all()
    low = np.log10(floor) - 0.7 if exact or least <= floor else np.floor(2 * np.log10(least)) / 2
    high = np.ceil(2 * np.log10(worst)) / 2
    return float(low), float(high + 0.06 * (high - low))
