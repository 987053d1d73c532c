"""A whole comparison as one figure, for `sortedl1.plot`. Plotly draws it, so it needs no stage."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray
from plotly.subplots import make_subplots

from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from sortedl1 import Comparison, metrics
from sortedl1.evaluation.scoring import measure_by_step
from sortedl1.linalg.groups import magnitudes
from sortedl1.typing import Array

_SMALLEST_SIZE = 1e-4  # as a share of the largest; below it, an entry is drawn as zero


def comparison_figure(comparison: Comparison) -> go.Figure:
    """The signal above, and below it the sorted sizes and the measure by iteration."""
    problem, has_truth = comparison.problem, comparison.problem.truth is not None
    figure = make_subplots(
        2,
        2,
        specs=[[{"colspan": 2}, None], [{}, {}]],
        vertical_spacing=0.16,
        horizontal_spacing=0.1,
    )

    def add(row: int, column: int, name: str, **trace: Any) -> None:
        shared = {"name": name, "legendgroup": name, "showlegend": row == 1, "mode": "lines"}
        figure.add_scatter(row=row, col=column, **shared | trace)

    def add_sorted_sizes(name: str, coefficients: Array | None, line: dict[str, Any]) -> None:
        if coefficients is not None:
            sizes = np.sort(magnitudes(coefficients)[_is_nonzero(coefficients)])[::-1]
            add(2, 1, name, x=np.arange(1, sizes.size + 1), y=sizes, line=line)

    is_sparse, least = problem.basis is None, 0.0
    if problem.truth is not None:
        line = method_style.truth()["line"]
        points = _stems(problem.truth) if is_sparse else {"y": _heights(problem.truth)}
        add(1, 1, "truth", line=line, **points)
        add_sorted_sizes("truth", problem.true_coefficients, line)
        least = metrics.negligible_mse(problem.truth)
    for key, result in comparison.results.items():
        name = plotly_text(method_style.label(key))
        line, marker = method_style.line(key, 1.5), method_style.marker(key, 7)
        if is_sparse:
            # Markers on the zeros would hide the small false spikes.
            shown = np.flatnonzero(_is_nonzero(result.x))
            add(1, 1, name, x=shown, y=_heights(result.x)[shown], mode="markers", marker=marker)
        else:
            add(1, 1, name, y=_heights(result.x), line=line)
        add_sorted_sizes(name, result.coefficients, line)
        by_step = np.maximum(measure_by_step(problem, result), least)
        mode = "lines+markers" if result.steps[-1] < 30 else "lines"
        add(2, 2, name, x=result.steps + 1, y=by_step, mode=mode, line=line, marker=marker)
    if has_truth and any(scores["mse"] < least for scores in comparison.scores.values()):
        figure.add_annotation(
            text="recovered: this or less",
            xref="x3 domain",
            x=1,
            yref="y3",
            y=np.log10(least),
            yshift=14,
            showarrow=False,
        )

    is_plain = _is_real_vector(problem.b)
    axes = {
        "xaxis": {"title": "Index", "range": [-0.01 * problem.n, 1.01 * problem.n]},
        "yaxis": {"title": "Signal" if is_plain else "Size of each entry"},
        "xaxis2": {"title": "Rank (1 is the largest)"},
        "yaxis2": {"title": "Size", "type": "log", "dtick": 1},
        "xaxis3": {"title": "Iteration (1 is the start)", "type": "log", "dtick": 1},
        "yaxis3": {"title": "MSE", "type": "log"} if has_truth else {"title": "Nonzeros"},
    }
    figure.update_yaxes(exponentformat="power")
    return figure.update_layout(
        axes,
        template="plotly_white",
        height=620,
        margin={"l": 60, "r": 20, "t": 60, "b": 50},
        legend={"orientation": "h", "y": 1.02, "yanchor": "bottom"},
    )


def _is_real_vector(values: Array) -> bool:
    return values.ndim == 1 and not np.iscomplexobj(values)


def _heights(values: Array) -> Array:
    return values if _is_real_vector(values) else magnitudes(values)


def _is_nonzero(values: Array) -> NDArray[np.bool_]:
    sizes = magnitudes(values)
    return sizes > _SMALLEST_SIZE * sizes.max()


def _stems(values: Array) -> dict[str, Any]:
    """The points of a line from zero to each nonzero, with a gap between one and the next."""
    places = np.flatnonzero(_is_nonzero(values))
    return {"x": places.repeat(3), "y": np.outer(_heights(values)[places], [0, 1, np.nan]).ravel()}
