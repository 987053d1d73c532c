"""Clicks on a heatmap, which reports none of its own."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go


def make_clickable(
    figure: go.Figure,
    x: Any,
    y: Any,
    hover: Sequence[Sequence[str | None]] | None = None,
) -> go.Figure:
    """Lay an invisible point over each cell of the grid `x` by `y`, and return the figure.

    A click anywhere picks the nearest point, whose `customdata` is [row, column]. `hover[row]
    [column]` is its hover text; a cell whose text is None gets no point. Other traces go silent.
    """
    x, y = np.asarray(x).tolist(), np.asarray(y).tolist()
    cells = [
        (row, column)
        for row in range(len(y))
        for column in range(len(x))
        if hover is None or hover[row][column] is not None
    ]
    return add_click_points(
        figure,
        [x[column] for _, column in cells],
        [y[row] for row, _ in cells],
        cells,
        None if hover is None else [hover[row][column] for row, column in cells],
    )


def add_click_points(
    figure: go.Figure,
    x: Sequence[float],
    y: Sequence[float],
    customdata: Sequence[Any],
    hover: Sequence[str | None] | None,
) -> go.Figure:
    """As `make_clickable`, for points that need not lie on a grid."""
    figure.update_traces(hoverinfo="skip", hovertemplate=None)
    figure.add_scatter(
        x=x,
        y=y,
        customdata=customdata,
        hovertext=hover,
        hoverinfo="x+y" if hover is None else "text",
        mode="markers",
        marker={"color": "rgba(0,0,0,0)", "size": 1},
        showlegend=False,
    )
    figure.update_layout(hovermode="closest", hoverdistance=-1, dragmode=False)
    return figure.update_xaxes(fixedrange=True).update_yaxes(fixedrange=True)
