"""A figure of a study's summary against one of its coordinates, with 95% bands."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.kit.charts import style
from dashboard.problem import method_style
from sortedl1.studies.statistics import confidence_band

_NAMES = {"s": "Nonzeros s", "snr_db": "SNR of the measurements (dB)", "m": "Measurements m"}
_ONE_TWO_FIVE = {"dtick": "D2", "minorloglabels": "complete", "exponentformat": "none"}
# For each figure: the factor to what is shown, the axis's name, and its other properties.
_FIGURES: dict[str, tuple[float, str, dict[str, Any]]] = {
    "success": (100, "Recovered (%)", {"range": [-2, 102], "hoverformat": ".0f"}),
    "seconds": (
        1000,
        "Processor time (ms)",
        {"type": "log", "hoverformat": ".3~g", **_ONE_TWO_FIVE},
    ),
    "mse": (1, "MSE", {"type": "log", "hoverformat": ".2e", "dtick": 1}),
}
# Within these ratios a logarithmic axis would have one tick or none, so it gets every digit.
_FEW_TICKS = {"seconds": 8, "mse": 20}


def curves(
    summary: pd.DataFrame, methods: Sequence[str], against: str, figure: str, height: int = 400
) -> go.Figure:
    """A line for each method; a point's `customdata` is the method's name.

    It has a band if the summary has standard errors.
    """
    factor, name, more = _FIGURES[figure]
    rows = {method: summary[summary["method"] == method].sort_values(against) for method in methods}
    bands = [
        shaded_band(
            method, cells[against], *(factor * end for end in confidence_band(cells, figure))
        )
        for method, cells in rows.items()
        if f"{figure}_sem" in summary
    ]
    lines = [
        go.Scatter(
            x=cells[against].to_list(),
            y=(factor * cells[figure]).to_list(),
            customdata=[[method]] * len(cells),
            name=method_style.label(method),
            legendgroup=method,
            mode="lines+markers",
            line=method_style.line(method),
            marker=method_style.marker(method),
        )
        for method, cells in rows.items()
    ]
    shown = summary.loc[summary["method"].isin(methods), figure]
    if more.get("type") == "log" and shown.max() < _FEW_TICKS[figure] * shown.min():
        more = more | {"dtick": "D1", "minorloglabels": "complete"}
    y = style.axis(name, **more)
    return style.figure([*bands, *lines], _NAMES[against], y, height=height, hovermode="closest")


def shaded_band(
    method: str, x: Any, low: np.ndarray, high: np.ndarray, *, opacity: float = 0.13
) -> go.Scatter:
    """An interval around a method's line, which the legend hides with it."""
    return go.Scatter(
        x=np.concatenate([x, x[::-1]]),
        y=np.concatenate([high, low[::-1]]),
        fill="toself",
        fillcolor=style.translucent(method_style.style_of(method).colour, opacity),
        mode="none",
        hoverinfo="skip",
        legendgroup=method,
        showlegend=False,
    )
