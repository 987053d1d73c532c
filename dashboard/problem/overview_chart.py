"""The overview strip: a whole channel with its beats, and the place of a window in it."""

from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from sortedl1.signals.beats import BEAT_DESCRIPTIONS, NORMAL_BEAT, Beats
from sortedl1.signals.envelope import Envelope
from sortedl1.signals.recording import Channel
from sortedl1.signals.time_labels import axis_time_unit, time_label
from sortedl1.typing import Array

_WINDOW_COLOUR, _ABNORMAL_BEAT_COLOUR = method_style.STYLES["multi-level"].colour, "#D55200"
HOVER = {"bgcolor": "#2b3442", "font": {"color": "white", "size": 11}}
GAP = "rgba(219,150,0,0.45)"
_MOST_LETTERS = 40
_HOVER_POINTS = 240
# The strip runs from 0 to 1 in height; the signal stays under the row of beats.
_SIGNAL_TOP, _BEAT_ROW = 0.76, 0.89


def strip_traces(
    info: Channel, outline: Envelope | None, beats: Beats | None
) -> list[dict[str, Any]]:
    """Return what does not change as the window moves. With no outline, a bare time line."""
    unit, _ = axis_time_unit(info.length, info.fs)
    drawn = _signal(outline, unit) if outline else []
    if beats and info.fs:
        drawn += _beats(beats, info.fs / unit, info.length / unit)
    return [*({"hoverinfo": "skip"} | trace for trace in drawn), _hover_points(info, unit, beats)]


def strip_chart(
    info: Channel, traces: list[dict[str, Any]], start: int, stop: int
) -> dict[str, Any]:
    """Mark samples [start, stop) over `strip_traces`."""
    unit, name = axis_time_unit(info.length, info.fs)
    window = {
        "x": np.array([start, stop, stop, start, start]) / unit,
        "y": [0.01, 0.01, 0.99, 0.99, 0.01],
        "mode": "lines",
        "fill": "toself",
        "fillcolor": style.translucent(_WINDOW_COLOUR, 0.14),
        "line": {"color": _WINDOW_COLOUR, "width": 1.5},
        "hoverinfo": "skip",
    }
    across = {
        "range": [0, info.length / unit],
        "ticksuffix": f" {name}",
        "tickfont": {"size": 11},
        "tickangle": 0,
        "exponentformat": "none",
        "fixedrange": True,
    }
    return style.figure_dict(
        [*traces, window],
        across,
        {"range": [0, 1], "visible": False, "fixedrange": True},
        margin={"l": 14, "r": 14, "t": 1, "b": 16},
        showlegend=False,
        hovermode="closest",
        hoverdistance=-1,
        dragmode=False,
    )


def band(outline: Envelope, unit: float, low: Array, high: Array) -> dict[str, Any]:
    """Return a line that zigzags between each bin's extremes, as the samples themselves would."""
    middles = (outline.edges[:-1] + outline.edges[1:] - 1) / 2 / unit
    return {
        "x": np.repeat(middles, 2),
        "y": style.compact(np.column_stack([low, high]).ravel()),
        "mode": "lines",
        "line": {"color": style.NEUTRAL, "width": 1},
    }


def _bars(outline: Envelope, unit: float, low: Array, high: Array) -> dict[str, Any]:
    """A few samplings, joined by a line, would pass for a waveform."""
    middles = (outline.edges[:-1] + outline.edges[1:]) / 2 / unit
    look = {"type": "bar", "marker": {"color": method_style.TRUTH}}
    return {"x": middles, "base": low, "y": np.maximum(high - low, 0.02), **look}


def _signal(outline: Envelope, unit: float) -> list[dict[str, Any]]:
    traces = []
    if np.isfinite(outline.low).any():
        least, span = np.nanmin(outline.low), np.nanmax(outline.high) - np.nanmin(outline.low)
        low, high = (
            0.02 + (_SIGNAL_TOP - 0.02) * ((edge - least) / span if span else 0.5 + 0 * edge)
            for edge in (outline.low, outline.high)
        )
        traces.append((_bars if outline.sampled else band)(outline, unit, low, high))
    if outline.gaps.size:
        x = (outline.edges[outline.gaps] + outline.edges[outline.gaps + 1]) / 2 / unit
        y = np.tile([0, _SIGNAL_TOP, np.nan], x.size)
        line = {"color": GAP, "width": 3}
        traces.append({"x": np.repeat(x, 3), "y": y, "mode": "lines", "line": line})
    return traces


def beat_letters(x: Array, beats: Beats, height: float) -> dict[str, Any]:
    """Return each beat's symbol at its `x`, in red unless it is normal."""
    colours = np.where(beats.symbols != NORMAL_BEAT, _ABNORMAL_BEAT_COLOUR, style.NEUTRAL).tolist()
    return {
        "x": x,
        "y": np.full(x.size, height),
        "mode": "text",
        "text": beats.symbols.tolist(),
        "textfont": {"size": 12, "color": colours},
        "customdata": [BEAT_DESCRIPTIONS[symbol] for symbol in beats.symbols],
        "hovertemplate": "%{customdata}<extra></extra>",
        "showlegend": False,
    }


def _beats(beats: Beats, per_second: float, width: float) -> list[dict[str, Any]]:
    """Letters where they fit; otherwise a tick wherever a beat is not normal."""
    x = beats.seconds * per_second
    if x.size <= _MOST_LETTERS:
        return [beat_letters(x, beats, _BEAT_ROW)]
    x = x[beats.symbols != NORMAL_BEAT]
    x = x[np.unique((x / width * 600).astype(int), return_index=True)[1]]
    tick = {"symbol": "line-ns", "size": 4, "line": {"color": _ABNORMAL_BEAT_COLOUR, "width": 1}}
    return [{"x": x, "y": np.full(x.size, _BEAT_ROW), "mode": "markers", "marker": tick}]


def _hover_points(info: Channel, unit: float, beats: Beats | None) -> dict[str, Any]:
    """Invisible points that say what lies under the pointer."""
    fs = info.fs
    edges = np.unique(np.linspace(0, info.length, _HOVER_POINTS + 1).astype(np.int64))
    samples = (edges[:-1] + edges[1:]) // 2
    texts = [time_label(int(sample), fs) for sample in samples]
    if beats and fs:
        for k in range(samples.size):
            symbols = beats.between(edges[k] / fs, edges[k + 1] / fs).symbols
            for symbol, count in zip(*np.unique(symbols, return_counts=True), strict=True):
                texts[k] += "<br>" + plotly_text(f"{count} × {symbol}: {BEAT_DESCRIPTIONS[symbol]}")
    return {
        "x": samples / unit,
        "y": np.full(samples.size, 0.4, np.float32),
        "hovertext": texts,
        "hoverinfo": "text",
        "hoverlabel": HOVER,
        "mode": "markers",
        "marker": {"color": "rgba(0,0,0,0)", "size": 1},
    }
