"""A whole comparison as one figure, for `sortedl1.plot`. Plotly draws it, so it needs no stage."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from sortedl1 import Comparison, metrics
from sortedl1.evaluation.scoring import measure_by_step
from sortedl1.linalg.groups import magnitudes
from sortedl1.typing import Array

_SMALLEST_SIZE = 1e-4  # as a share of the largest; below it, the sorted sizes are left out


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

    def add_signal(name: str, x: Array, coefficients: Array | None, **look: Any) -> None:
        add(1, 1, name, y=x if _is_real_vector(x) else magnitudes(x), **look)
        if coefficients is not None:
            sizes = np.sort(magnitudes(coefficients))[::-1]
            sizes = sizes[sizes > _SMALLEST_SIZE * sizes[0]]
            add(2, 1, name, x=np.arange(1, sizes.size + 1), y=sizes, line=look["line"])

    if problem.truth is not None:
        add_signal(
            "truth", problem.truth, problem.true_coefficients, line=method_style.truth()["line"]
        )
    least = 0.0 if problem.truth is None else metrics.negligible_mse(problem.truth)
    for key, result in comparison.results.items():
        name = plotly_text(method_style.label(key))
        look = {"line": method_style.line(key, 1.5), "marker": method_style.marker(key, 5)}
        mode = "markers" if problem.basis is None else "lines"
        add_signal(name, result.x, result.coefficients, mode=mode, **look)
        by_step = np.maximum(measure_by_step(problem, result), least)
        mode = "lines+markers" if result.steps[-1] < 30 else "lines"
        add(2, 2, name, x=result.steps + 1, y=by_step, mode=mode, **look)

    is_plain = _is_real_vector(problem.b)
    axes = {
        "xaxis": {"title": "Index"},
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
