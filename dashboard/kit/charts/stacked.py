"""Two panels, one over the other, that share their x axis; and traces that stay light."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.kit.charts import style
from sortedl1.text import number_text
from sortedl1.typing import Array, Indices

HEIGHT = 350
MOST_POINTS = 4096


def stacked(
    traces: Iterable[Any],
    x: dict[str, Any],
    upper: dict[str, Any],
    lower: dict[str, Any],
    *,
    split: float = 0.5,
    **layout: Any,
) -> go.Figure:
    """Return the figure; traces with `yaxis="y2"` go in the lower panel, of height `split`."""
    return style.figure(
        traces,
        {**x, "anchor": "y2"},
        {**upper, "domain": [split + 0.04, 1]},
        yaxis2={**lower, "domain": [0, split - 0.03]},
        height=HEIGHT,
        checked=False,
        # Plotly draws a chart over again each time that it has to widen a margin.
        margin={"l": 64, "r": 12, "t": 48, "b": 46, "pad": 2},
        **layout,
    )


def peaks(values: Array) -> Indices:
    """Return where the largest magnitude lies in each of at most `MOST_POINTS` stretches."""
    width = -(-values.size // MOST_POINTS)
    padded = np.pad(np.abs(values), (0, -values.size % width)).reshape(-1, width)
    return padded.argmax(axis=1) + width * np.arange(len(padded))


def curve(x: Array, y: Array, **more: Any) -> dict[str, Any]:
    """Return a line over evenly spaced `x`, which is sent as a start and a step."""
    if y.size > MOST_POINTS:
        kept = peaks(y)
        return {"x": x[kept], "y": style.compact(y[kept]), "mode": "lines", **more}
    step = (x[-1] - x[0]) / max(x.size - 1, 1)
    return {"x0": x[0], "dx": step, "y": style.compact(y), "mode": "lines", **more}


def log_axis(title: str, decades: tuple[float, float], most: int = 5) -> dict[str, Any]:
    """Return a log axis whose few labels are all whole numbers or powers of ten."""
    values, labels = _tick_values_and_labels(*decades, most)
    return style.axis(title, type="log", range=decades, tickvals=list(values), ticktext=labels)


@lru_cache(maxsize=256)  # an axis keeps still during a drag
def _tick_values_and_labels(
    low: float, high: float, most: int
) -> tuple[tuple[float, ...], tuple[str, ...]]:
    powers, labels = zip(*log_ticks((low, high), most), strict=True)
    return tuple(10.0**power for power in powers), labels


def log_ticks(decades: tuple[float, float], most: int = 5) -> list[tuple[float, str]]:
    """Return (power of ten, label) for the finest round values of which at most `most` fit."""
    low, high = decades
    powers = np.arange(np.floor(low), np.ceil(high) + 1)
    for leading in ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 2, 3, 5), (1, 3), (1,)):
        logs = (powers[:, None] + np.log10(leading)).ravel()
        logs = logs[(low <= logs) & (logs <= high)]
        if logs.size <= most:
            break
    logs = logs[:: -(-logs.size // most)] if logs.size else np.array([(low + high) / 2])
    return [(float(value), number_text(10.0**value, 2, padded=False)) for value in logs]
