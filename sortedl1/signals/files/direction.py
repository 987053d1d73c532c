"""Tell whether time runs down the columns of a table of numbers, or along its rows."""

import numpy as np

from sortedl1.signals.files.options import ambiguity_error
from sortedl1.typing import Array

# Up to this many rows or columns can only be channels, not the samples of one.
FEW_CHANNELS = 32
# Each row may be one beat of a data set, so far more rows than columns are taken as channels.
MAX_CHANNEL_ROWS = 10_000
CORNER_SIZE = 200


def channels_in(corner: Array, rows: int, columns: int) -> str:
    """Return "rows" or "columns" for a table of this size, given its top left `corner`.

    Neighbours in time are alike, so a signal runs the way in which the table is smoother. The shape
    decides where that says nothing: a recording has more samples than channels.
    """
    by_shape = "rows" if rows < columns else "columns"
    if min(rows, columns, *corner.shape) <= FEW_CHANNELS:
        return by_shape
    along, down = _row_roughness(corner), _row_roughness(corner.T)
    smoother = "rows" if along < down else "columns"
    if smoother == by_shape or not min(along, down) < 0.5:
        return by_shape
    if max(along, down) > max(0.25, 2.5 * min(along, down)):
        return smoother
    raise ambiguity_error(
        f"Each of the {rows:,} rows may be a signal, such as one beat, or each of the "
        f"{columns:,} columns.",
        "channels_in",
    )


def _row_roughness(lines: Array) -> float:
    """Return how far neighbours in a row differ: near 0 if it is smooth, and near 1 for noise."""
    lines = np.where(np.isfinite(lines), lines, 0)
    # Quantiles, so that a label or an index at the end of each row does not count.
    step = np.quantile(np.abs(np.diff(lines)), 0.8, axis=1)
    apart = np.abs(lines - np.roll(lines, lines.shape[1] // 3, axis=1))
    spread = np.quantile(apart, 0.8, axis=1)
    return float(np.median(step[spread > 0] / spread[spread > 0])) if spread.any() else 1.0
