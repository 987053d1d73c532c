"""The lessons' own figures, for the live stage: one signal, and the same experiment over many."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from dashboard.kit.charts import style
from dashboard.kit.charts.stacked import curve, log_axis
from dashboard.kit.html import join
from dashboard.problem import method_style
from dashboard.problem.method_style import truth
from dashboard.runs.charts.landscape import contour_traces, landscape_chart
from dashboard.runs.charts.problem_axes import round_up
from dashboard.runs.charts.scoreboard import legend_entry, method_legend_entry
from sortedl1 import metrics
from sortedl1.teaching.examples import LEAST_SQUARES
from sortedl1.typing import Array

Figure = dict[str, Any]
Trace = dict[str, Any]
NAMES = {"two-level": "Two-level", "multi-level": "Multi-level"}  # so that a key fits one row
BASIS_COLOURS = (style.NEUTRAL, "#7F9A1E", "#C2456B", "#2A9DA8")
_TRUE_SPIKE = "rgba(128,136,147,0.8)"
_RIGHT = "#1A9E5F"
RANKING_KEYS = legend_entry("▮", _TRUE_SPIKE, "true spike") + legend_entry(
    "▮", method_style.WRONG, "should be zero"
)
ERROR_IN_PERCENT = "Error (%)"
_RANKS = 60
_BY_RANK = style.axis("Rank (1 is the largest)", range=[0.4, _RANKS + 0.6])
NO_HOVER_OR_LEGEND = {"hoverinfo": "skip", "showlegend": False}


def signed(value: float) -> str:
    return f"{value:.2f}".replace("-", "−")


def method_keys(methods: Iterable[str]) -> str:
    """A legend that stands in a chart's title."""
    short = {"l1": "ℓ1", "irl1": "By value", "scad": "SCAD", **NAMES}
    return join(method_legend_entry(name, short[name]) for name in methods)


def _vertical_line(x: float, ends: Iterable[float], **line: Any) -> Trace:
    return {"x": [x, x], "y": list(ends), "mode": "lines", "line": line, **NO_HOVER_OR_LEGEND}


def current_value_band(x: float, ends: Iterable[float]) -> Trace:
    """A band that marks the control's value."""
    return _vertical_line(x, ends, color="rgba(128,136,147,0.3)", width=8)


def _labelled_line(x: float, ends: Iterable[float], text: str) -> Trace:
    label = {"mode": "lines+text", "text": ["", text], "textposition": "bottom right"}
    return _vertical_line(x, ends, color=style.NEUTRAL, width=1, dash="dot") | label


def bars(name: str, x: Any, y: Any, colour: str, width: float = 0.8) -> Trace:
    points = {"x": np.asarray(x), "y": np.asarray(y)}
    return {"type": "bar", "name": name, **points, "width": width, "marker": {"color": colour}}


def dots(name: str, x: Any, y: Any, **marker: Any) -> Trace:
    return {
        "name": name,
        "x": np.asarray(x),
        "y": np.asarray(y),
        "mode": "markers",
        "marker": marker,
    }


def method_curve(method: str, x: Array, y: Array) -> Trace:
    """A method's line; one that is level, since it ignores the axis, gets no markers."""
    return {
        "x": x,
        "y": y,
        "mode": "lines+markers" if np.ptp(y) else "lines",
        "line": method_style.line(method, 2.2),
        "marker": method_style.marker(method, 6),
        "name": method_style.label(method),
    }


def _entry_axis(count: int) -> dict[str, Any]:
    return style.axis("Entry", range=[0.4, count + 0.6], dtick=1)


def sum_chart(terms: pd.DataFrame) -> Figure:
    """A signal, a measurement's factors and their products, in three rows of bars."""
    rows = (
        ("u", "u", _TRUE_SPIKE, 1.0),
        ("a", "× a", "#2A9DA8", 3.0),
        ("term", "= a × u", method_style.style_of("multi-level").colour, 1.5),
    )
    x, traces, axes = np.arange(1, len(terms) + 1), [], {}
    for row, (column, name, colour, least) in enumerate(rows):
        values, number = terms[column].to_numpy(), str(row + 1) if row else ""
        # Each figure stands across the axis from its bar, where there is always room.
        figures = {"x": x, "y": 0 * values, "mode": "text", "text": list(map(signed, values))}
        figures["textposition"] = ["bottom center" if v > 0 else "top center" for v in values]
        for trace in (bars(name, x, values, colour, 0.5), figures | NO_HOVER_OR_LEGEND):
            traces.append(trace | {"yaxis": f"y{number}"})
        reach = max(round_up(np.abs(values).max()), least)
        domain = [(2 - row) / 3 + 0.01, (3 - row) / 3 - 0.01]
        axes[f"yaxis{number}"] = style.axis(
            name, range=[-reach, reach], domain=domain, tickvals=[0]
        )
    across = _entry_axis(len(terms)) | {"anchor": "y3"}
    return style.figure_dict(traces, across, axes.pop("yaxis"), **axes)


def guess_chart(known: Array, guess: Array) -> Figure:
    """A short signal as bars, a guess at it as dots, and over each how far off it is."""
    x, reach = np.arange(1, known.size + 1), round_up(1.05 * max(*abs(guess), *1.2 * abs(known)))
    traces = [
        bars("Truth", x, known, method_style.TRUTH, 0.5),
        dots("Guess", x, guess, color=method_style.style_of("l1").colour, size=12),
    ]
    off = np.abs(guess - known)
    wrong = off >= metrics.tolerance(known)
    sizes = [f"{size:.{2 if size >= 0.01 else 3}f}" for size in off[wrong]]
    for name, at, text, side, colour in (
        ("Right", ~wrong, ["✓"] * (~wrong).sum(), "top", _RIGHT),
        ("Wrong", wrong, ["✗"] * wrong.sum(), "top", method_style.WRONG),
        ("Off by", wrong, sizes, "bottom", method_style.WRONG),
    ):
        row = {"name": name, "x": x[at], "y": np.full(at.sum(), 1.3 * reach), "mode": "text"}
        look = {"textposition": f"{side} center", "textfont": {"color": colour}}
        traces.append({**row, "text": text, **look, **NO_HOVER_OR_LEGEND})
    up = style.axis("Value", range=[-reach, 1.75 * reach])
    return style.figure_dict(traces, _entry_axis(known.size), up)


def success_chart(
    counts: pd.DataFrame,
    trials: int,
    across: dict[str, Any] | str,
    here: float,
    landmarks: Mapping[str, float],
) -> Figure:
    """How many signals each method recovered."""
    x, ends = counts.index.to_numpy(), [-0.05 * trials, 1.08 * trials]
    traces = [
        current_value_band(here, ends),
        *(_labelled_line(at, ends, text) for text, at in landmarks.items()),
    ]
    traces += [method_curve(method, x, counts[method].to_numpy()) for method in counts]
    if isinstance(across, str):
        margin = 0.04 * np.ptp(x)
        across = style.axis(across, range=[x.min() - margin, x.max() + margin])
    return style.figure_dict(traces, across, style.axis(f"Recovered, of {trials}", range=ends))


def touching_chart(points: pd.DataFrame, tilt: float) -> Figure:
    """The smallest ℓ1 diamond and ℓ2 circle that reach the measurement's line."""
    at, along = points.set_index("point"), np.array([-3, 3])
    x, y = 1 - along * np.sin(np.radians(tilt)), along * np.cos(np.radians(tilt))
    line = {"x": x, "y": y, "mode": "lines", "line": {"color": style.NEUTRAL, "width": 2}}
    traces = [
        line | NO_HOVER_OR_LEGEND,
        dots("Truth", [1], [0], color=method_style.TRUTH, size=22),
    ]
    balls = ((LEAST_SQUARES, "l2 norm", 72, "circle"), ("l1", "l1 norm", 4, "diamond"))
    for key, norm, sides, symbol in balls:
        colour = method_style.style_of(key).colour
        rim = at.loc[key, norm] * np.exp(2j * np.pi * np.arange(sides + 1) / sides)
        fill = {"fill": "toself", "fillcolor": style.translucent(colour, 0.15)}
        outline = {"mode": "lines", "line": {"color": colour, "width": 2}}
        traces.append({"x": rim.real, "y": rim.imag, **fill, **outline, **NO_HOVER_OR_LEGEND})
        look = {"color": colour, "size": 11, "symbol": symbol}
        traces.append(dots(method_style.label(key), [at.u1[key]], [at.u2[key]], **look))
    common = {"range": [-1.3, 1.3], "constrain": "domain", "showgrid": False, "zeroline": True}
    across = style.axis("u<sub>1</sub>", dtick=1, **common)
    return style.figure_dict(
        traces, across, style.axis("u<sub>2</sub>", dtick=1, scaleanchor="x", **common)
    )


def ring_chart(heights: Array, marks: Mapping[str, Array]) -> Figure:
    """A landscape whose names stand clear of a handle that rests on their points."""
    figure = landscape_chart(contour_traces(heights), marks, "l1", None)
    for mark in [trace for trace in figure["data"] if "text" in trace]:
        figure["data"].append(mark | {"mode": "text", "y": [mark["y"][0] - 0.14]})
        mark["mode"] = "markers"
    return figure


def walk_chart(
    x: Array, norms: Array | None, here: tuple[float, float], marks: Mapping[str, Array]
) -> Figure:
    """The ℓ1 norm along a level line of the landscape, if given, and the ring's own."""
    line = {"color": method_style.style_of("l1").colour, "width": 2.5}
    ring = {"color": style.NEUTRAL, "size": 13, "symbol": "circle-open", "line": {"width": 2.5}}
    traces = [] if norms is None else [curve(x, norms, name="ℓ1 cost", line=line)]
    traces.append(dots("Ring", here[:1], here[1:], **ring))
    if norms is None:  # room on both sides, so that the axis gives no hint
        norms = here[1] * np.array([0.85, 1.15])
    ticks = {"tickvals": [round(place[0], 6) for place in marks.values()]}
    ticks["ticktext"] = [method_style.SHORT_LABELS.get(name, name) for name in marks]
    across = style.axis("Along a level line through the ring", range=[x[0], x[-1]], **ticks)
    step = round_up(np.ptp(norms) / 3)
    ends = [step * np.floor(norms.min() / step - 0.2), step * np.ceil(norms.max() / step)]
    return style.figure_dict(traces, across | {"showgrid": True}, style.axis("ℓ1 cost", range=ends))


def weight_chart(weights: Mapping[str, Array]) -> Figure:
    """Each method's weights, from the smallest up."""
    traces = [
        {
            "x": np.arange(1, _RANKS + 1),
            "y": np.sort(values)[:_RANKS],
            "mode": "lines+markers",
            "line": method_style.line(method, 2),
            "marker": method_style.marker(method, 5),
            "name": method_style.label(method),
        }
        for method, values in weights.items()
    ]
    return style.figure_dict(traces, _BY_RANK, style.axis("Weight", range=[-0.06, 1.08]))


def ranking_chart(answer: Array, known: Array, favoured: int = 0) -> Figure:
    """An answer by rank, with the entries that are zero in the truth picked out."""
    order = np.argsort(-np.abs(answer), kind="stable")[:_RANKS]
    ranks, sizes, true = np.arange(1, _RANKS + 1), np.abs(answer[order]), known[order] != 0
    top, traces = round_up(1.05 * max(sizes[0], np.abs(known).max())), []
    if favoured:
        edge, colour = min(favoured, _RANKS) + 0.5, method_style.style_of("two-level").colour
        band = {"x": [0, edge], "y": [top, top], "fill": "tozeroy", "line": {"width": 0}}
        label = {"mode": "lines+text", "text": ["", "small weight"]}
        label["textposition"] = "bottom left" if favoured >= 14 else "bottom right"
        traces.append(
            {**band, **label, "fillcolor": style.translucent(colour, 0.2), **NO_HOVER_OR_LEGEND}
        )
    traces.append(bars("True spike", ranks[true], sizes[true], _TRUE_SPIKE))
    traces.append(bars("Should be zero", ranks[~true], sizes[~true], method_style.WRONG))
    return style.figure_dict(
        traces, _BY_RANK, style.axis("Size", range=[0, top]), barmode="overlay"
    )


def shrinking_chart(step: pd.DataFrame, method: str, peak: float) -> Figure:
    """An `ist_step`: each entry's size after the gradient step, and what the threshold leaves."""
    step, ranks = step[:_RANKS], np.arange(1, _RANKS + 1)
    threshold = {"color": method_style.PATH, "width": 2.5, "shape": "hv"}
    cuts = np.append(step.cut, step.cut.iloc[-1])
    traces = [
        bars("After the step", ranks, step["size"], method_style.TRUTH),
        bars("Kept", ranks, step.left, method_style.style_of(method).colour),
        {"name": "Threshold", "x0": 0.5, "dx": 1, "y": cuts, "mode": "lines", "line": threshold},
    ]
    decades = (np.log10(step.cut.max()) - 1.2, np.log10(1.3 * peak))
    return style.figure_dict(traces, _BY_RANK, log_axis("Size", decades), barmode="overlay")


def descent_chart(reference: pd.DataFrame, own: pd.DataFrame, method: str) -> Figure:
    """The objective at every step of the visitor's run, over that of the default."""
    looks = {"Default step": {"color": method_style.TRUTH, "width": 5}}
    looks["Your step"] = {"color": method_style.style_of(method).colour, "width": 2.5}
    traces = [
        {"y": run.objective.to_numpy(), "mode": "lines", "name": name, "line": line}
        for (name, line), run in zip(looks.items(), (reference, own), strict=True)
    ]
    lowest = min(run.objective.min() for run in (reference, own))
    up = log_axis("Objective (starts at 1)", (round(np.log10(lowest) - 0.2, 1), 0.5))
    return style.figure_dict(traces, style.axis("Steps taken", range=[0, 600]), up)


def step_chart(trials: pd.DataFrame, method: str, here: float) -> Figure:
    """The median objective at each step length, in a band from the best run to the worst."""
    spread = trials.groupby("step").objective.agg(["min", "median", "max"])
    x, colour = spread.index.to_numpy(), method_style.style_of(method).colour
    decades = (np.log10(spread["min"].min()) - 0.15, 0.5)
    ends = [10**power for power in decades]
    band = {"x": np.append(x, x[::-1]), "y": np.append(spread["min"], spread["max"][::-1])}
    fill = {"fill": "toself", "fillcolor": style.translucent(colour, 0.18), "mode": "none"}
    median = {"x": x, "y": spread["median"].to_numpy(), "mode": "lines+markers", "name": "Median"}
    median |= {"line": {"color": colour, "width": 2.5}, "marker": method_style.marker(method)}
    traces = [current_value_band(here, ends), _labelled_line(1, ends, "Safe limit")]
    traces += [band | fill | NO_HOVER_OR_LEGEND, median]
    across = style.axis("Step length (1 is the safe limit)", range=[0, x[-1] + 0.05])
    return style.figure_dict(traces, across, log_axis("Objective (starts at 1)", decades))


def approximation_chart(example: pd.DataFrame, coefficients: pd.DataFrame) -> Figure:
    """An ECG and its approximation, over a dot for each kept coefficient, sized by its value."""
    x, known, colour = example.seconds.to_numpy(), example.truth.to_numpy(), BASIS_COLOURS[-1]
    bands, names = pd.factorize(coefficients.band)
    kept = coefficients[coefficients.kept]
    sizes = 2.5 + 8 * np.sqrt(kept.value.abs() / kept.value.abs().max()).to_numpy()
    kept_dots = dots("Kept", kept.seconds, bands[kept.index], color=colour, size=sizes)
    kept_dots |= {"customdata": kept.value.to_numpy(), "hovertemplate": "%{customdata:.3f} mV"}
    line = {"color": colour, "width": 1.5}
    traces = [
        curve(x, known, **truth(4)),
        curve(x, example.approximation.to_numpy(), name="Rebuilt", line=line),
        kept_dots | {"yaxis": "y2"},
    ]
    ticks = {"tickvals": [0, len(names) - 1], "ticktext": ["wide", "narrow"]}
    lower = style.axis("", range=[-0.8, len(names) - 0.4], domain=[0, 0.34], **ticks)
    margin = 0.08 * np.ptp(known)
    ends = [known.min() - margin, known.max() + margin]
    upper = style.axis("ECG (mV)", range=ends, domain=[0.38, 1])
    across = style.axis("Time (s)", range=[x[0], x[-1]], anchor="y2")
    return style.figure_dict(traces, across, upper, yaxis2=lower)


def compression_chart(errors: pd.DataFrame, names: Mapping[str, str], here: int) -> Figure:
    """Error against coefficients kept, a curve for each basis: no transform first, db10 last."""
    x, decades = errors.index.to_numpy(), (np.log10(errors.min(axis=None)) - 0.1, 2.15)
    looks = zip(names.items(), BASIS_COLOURS, ("dot", "dash", "dashdot", "solid"), strict=True)
    traces = [current_value_band(here, [10**power for power in decades])]
    traces += [
        {"x": x, "y": errors[basis].to_numpy(), "mode": "lines", "name": name}
        | {"line": {"color": colour, "dash": dash, "width": 2.5}}
        for (basis, name), colour, dash in looks
    ]
    across = style.axis("Coefficients kept", range=[0, 1.03 * x[-1]])
    return style.figure_dict(traces, across, log_axis(ERROR_IN_PERCENT, decades))
