"""The sorted magnitudes, under the weights λ that they are multiplied by."""

from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.charts.stacked import curve, log_axis
from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from dashboard.problem.method_style import truth
from dashboard.runs.charts.problem_axes import ProblemAxes
from sortedl1.linalg.groups import magnitudes
from sortedl1.typing import Array, Indices

_DECADES = 3
_MAX_BARS = 2048  # beyond this, only the entries in view are sent, and they do not glide


def rank_chart(
    problem_axes: ProblemAxes,
    key: str,
    u: Array,
    lam: Array,
    *,
    ranked_by: Array | None,
    peak: float,
) -> dict[str, Any]:
    """Draw |u| in the order of |ranked_by|, and the rising weights `lam` as shares of the last.

    The sizes are those that the penalty ranks: of groups, and times the problem's own weights.
    Each entry keeps its own bar, so that sorting can be seen to move it. Where no sorting follows,
    `ranked_by` is None, and only the bars in view are sent, from the largest.
    """
    problem, known = problem_axes.problem, problem_axes.problem.true_coefficients
    u = problem.prior.ranked_sizes(u)
    order = np.argsort(
        -(u if ranked_by is None else problem.prior.ranked_sizes(ranked_by)), kind="stable"
    )
    below = int(lam.searchsorted(lam[-1]))
    reach = next((r for r in (1.1 * problem.m, 1.6 * problem.m) if below < r), problem.p)
    count = min(int(reach) + 1, problem.p)
    ranks = np.empty(u.size, np.float32)
    ranks[order] = np.arange(1, u.size + 1)
    sent = order[:count] if ranked_by is None or u.size > _MAX_BARS else np.arange(u.size)
    top = np.ceil(2 * np.log10(peak or 1.0) + 0.2) / 2
    least = 10 ** (top - _DECADES - 1)  # zeros wait just under the axis

    def bars(name: str, at: Indices, colour: str) -> dict[str, Any]:
        points = {"x": ranks[at], "y": style.compact(np.maximum(u[at], least))}
        said = {"name": name, "hovertemplate": "Rank %{x}: %{y:.3g}"}
        return {"type": "bar", **points, "width": 0.85, "marker": {"color": colour}, **said}

    colour = style.translucent(method_style.style_of(key).colour, 0.75)
    if known is None or problem.basis is not None:
        traces = [bars("Magnitude", sent, colour)]
    else:
        is_true = magnitudes(known)[sent] != 0
        traces = [
            bars("True", sent[is_true], colour),
            bars("False", sent[~is_true], method_style.WRONG),
        ]
    along = np.arange(1.0, count + 1)
    if known is not None:
        falling = np.maximum(np.sort(problem.prior.ranked_sizes(known))[::-1][:count], least)
        traces.append(curve(along, falling, hoverinfo="skip", **truth(2.5)))
    look = {
        "line": {"color": method_style.WEIGHT, "width": 2.5},
        "hovertemplate": "λ%{x} = %{y:.3g}",
    }
    traces.append(curve(along, lam[:count] / (lam[-1] or 1.0), name="λ", yaxis="y2", **look))
    weights = style.axis("λ", range=[-0.12, 1.15], tickvals=[0, 1], domain=[0.66, 1])
    sizes = log_axis(plotly_text(problem_axes.titled("Size")), (top - _DECADES, top), most=3)
    across = style.axis("Rank (1 is the largest)", range=[0, count + 0.5])
    return style.figure_dict(
        traces, across, sizes | {"domain": [0, 0.63]}, yaxis2=weights, barmode="overlay"
    )
