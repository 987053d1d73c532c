"""The figures of the lessons on what is sent, on noise, and on choosing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.kit.charts import style
from dashboard.kit.charts.stacked import curve, log_axis
from dashboard.problem import method_style
from dashboard.runs.charts.problem_axes import round_up
from dashboard.views.learn.charts import (
    ERROR_IN_PERCENT,
    NO_HOVER_OR_LEGEND,
    Figure,
    bars,
    current_value_band,
    dots,
    method_curve,
)
from sortedl1.typing import Array


def sent_chart(sums: pd.DataFrame, readings: int) -> Figure:
    """The sums, on an axis with room for every reading, so that the saving shows."""
    x, y = sums["number"].to_numpy(), sums["sum"].to_numpy()
    saved = {"x": [(x[-1] + readings) / 2], "y": [0], "mode": "text"}
    traces = [
        curve(x, y, name="Sum", line={"color": style.NEUTRAL, "width": 1}),
        {**saved, "text": [f"{readings - x[-1]:,} fewer to send"], **NO_HOVER_OR_LEGEND},
    ]
    reach = round_up(np.abs(y).max())
    ticks = np.linspace(0, readings, 5)
    across = style.axis("Numbers sent", range=[0, 1.03 * readings], tickvals=ticks)
    return style.figure_dict(
        traces, across, style.axis("Sum", range=[-reach, reach], zeroline=False)
    )


def misfit_chart(noise: Array, gaps: Array, method: str, largest_sum: float) -> Figure:
    """Each measured sum, less that of the truth (bars) and less that of the answer (dots)."""
    x, colour = np.arange(1, noise.size + 1), method_style.style_of(method).colour
    traces = [
        bars("The truth", x, noise, method_style.TRUTH),
        dots("The answer", x, gaps, color=colour, size=5),
    ]
    reach = round_up(max(0.15 * largest_sum, 1.05 * np.abs([noise, gaps]).max()))
    across = style.axis("Which sum", range=[0, noise.size + 1])
    return style.figure_dict(traces, across, style.axis("Missed by", range=[-reach, reach]))


def alpha_chart(errors: pd.DataFrame, here: float) -> Figure:
    """Each method's median error, by α."""
    x, decades = errors.index.to_numpy(), (np.log10(errors.min(axis=None)) - 0.15, 2.05)
    traces = [current_value_band(here, [10**power for power in decades])]
    traces += [method_curve(method, x, errors[method].to_numpy()) for method in errors]
    across = log_axis("α", (np.log10(x[0]) - 0.15, np.log10(x[-1]) + 0.15))
    return style.figure_dict(traces, across, log_axis("Median error (%)", decades))


def held_out_chart(errors: pd.DataFrame, method: str, here: int) -> Figure:
    """The error on the sums held out, over the true error, by K."""
    x, ends = errors.K.to_numpy(), [0, round_up(1.05 * errors[["held_out", "prd"]].max(axis=None))]
    true = {"x": x, "y": errors.prd.to_numpy(), "mode": "lines", "name": "True"}
    traces = [
        current_value_band(here, ends),
        true | {"line": {"color": method_style.TRUTH, "width": 4}},
        method_curve(method, x, errors.held_out.to_numpy()) | {"name": "Held out"},
    ]
    across = style.axis("K, entries favoured", range=[-0.04 * x[-1], 1.04 * x[-1]])
    return style.figure_dict(traces, across, style.axis(ERROR_IN_PERCENT, range=ends))


def choices_chart(rows: Sequence[tuple[str, str, float]]) -> Figure:
    """A level bar for each row, which has a label, a method for its colour, and an error."""
    traces = []
    for place, (label, method, error) in enumerate(rows):
        line = {"color": method_style.style_of(method).colour, "width": 8}
        bar = {"x": [0, error], "y": [-place, -place], "mode": "lines+text", "line": line}
        figure = {"text": ["", f" {error:.0f}%"], "textposition": "middle right"}
        traces.append({**bar, **figure, "name": label, **NO_HOVER_OR_LEGEND})
    ticks = {
        "tickvals": [-place for place in range(len(rows))],
        "ticktext": [row[0] for row in rows],
    }
    up = style.axis("Method", range=[0.4 - len(rows), 0.6], showgrid=False, zeroline=False, **ticks)
    across = style.axis("Median error (%)", range=[0, 1.3 * max(row[2] for row in rows)])
    return style.figure_dict(traces, across, up)
