"""A comparison as a Plotly figure. The dashboard draws it, so that the two look alike."""

from typing import Any

from sortedl1.errors import InputError
from sortedl1.evaluation.compare import Comparison
from sortedl1.runtime.paths import dashboard_module


def plot(comparison: Comparison) -> Any:
    """Draw a comparison: each answer over the truth, its sorted sizes, and its error by iteration.

    Parameters
    ----------
    comparison : Comparison
        What `compare` returned.

    Returns
    -------
    plotly.graph_objects.Figure
        A notebook shows it; elsewhere call its `show` or `write_html`.

    Examples
    --------
    >>> import sortedl1 as sl
    >>> problem = sl.Problem.synthetic("gaussian", n=64, m=32, s=5)
    >>> figure = sl.plot(sl.compare(problem, ["multi-level"]))
    >>> [trace.name for trace in figure.data if trace.showlegend]
    ['truth', 'ℓ1', 'IRL1 by value', 'Sorted IRL1, multi-level']
    """
    if not isinstance(comparison, Comparison):
        raise InputError(f"plot takes what compare returns, not {type(comparison).__name__}.")
    return dashboard_module("runs.charts.comparison").comparison_figure(comparison)
