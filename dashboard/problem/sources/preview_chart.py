"""The first samples of a file's channels, to check how it was read."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.kit.charts import style
from dashboard.kit.text import plotly_text
from sortedl1.signals import Signal

_COLOUR = "#0F74C4"


def preview_chart(signals: Sequence[Signal], rows: int, height: int) -> go.Figure:
    """A panel for each signal; the first `rows` samples, which a table lists, are shaded."""
    timed = all(signal.fs for signal in signals)
    traces, names = [], []
    axes: dict[str, Any] = {}
    for i, signal in enumerate(signals):
        top, suffix = 1 - i / len(signals), str(i + 1) if i else ""
        x = np.arange(signal.samples.size) / (signal.fs if timed and signal.fs else 1)
        line = {"color": style.NEUTRAL if i else _COLOUR, "width": 1.5}
        trace = {"x": x, "y": style.compact(signal.samples), "yaxis": f"y{suffix}", "line": line}
        traces.append(trace | {"mode": "lines", "hoverinfo": "x+y"})
        domain = [max(top - 1 / len(signals), 0) + 0.02, top - 0.07]
        axes[f"yaxis{suffix}"] = style.axis("", domain=domain, nticks=4, zeroline=False)
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "yanchor": "top"}
        names.append(place | {"text": plotly_text(heading(signal)), "showarrow": False})
    end = (rows - 1) / (signals[0].fs if timed and signals[0].fs else 1)
    listed = {"type": "rect", "yref": "paper", "x0": 0, "x1": end, "y0": 0, "y1": 1}
    return style.figure(
        traces,
        style.axis("Time (s)" if timed else "Sample", anchor=f"y{suffix}", exponentformat="none"),
        axes.pop("yaxis"),
        annotations=names,
        shapes=[listed | {"fillcolor": style.FAINT, "line": {"width": 0}}],
        showlegend=False,
        height=height,
        **axes,
    )


def heading(signal: Signal) -> str:
    """Return a channel's name with its unit."""
    return f"{signal.name} ({signal.units})" if signal.units else signal.name
