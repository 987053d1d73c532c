"""Tell the rows of a table that are samples from blank rows, counts and totals."""

import numpy as np
from numpy.typing import NDArray

from sortedl1.signals.files.columns import Column, ColumnRoles
from sortedl1.signals.files.options import ReadOptions, ambiguity_error
from sortedl1.typing import Indices

Mask = NDArray[np.bool_]

_MAX_TOTAL_ROWS = 10


def rows_to_keep(
    roles: ColumnRoles,
    blank: Mask,
    skipped: Indices,
    first_line: int,
    options: ReadOptions,
    notes: list[str],
) -> Indices | None:
    """Return the rows that are samples, or None if all are; `notes` gains what was left out."""
    axis = roles.time or roles.counter
    drop = np.zeros_like(blank)
    if blank.any():
        meaning = options.blank_rows or ("skip" if axis else None)
        drop = _blank_rows_to_skip(blank, skipped, first_line, meaning)
        if drop.any():
            notes.append(f"Blank rows passed over: {drop.sum():,}.")
    if axis and not options.last_line and (end := _end_of_times(axis, roles, drop)):
        drop[end:] = True
        notes.append(f"Passed over the rows with no time after line {first_line + end - 1:,}.")
    first, rest = roles.signals[0].values[0], roles.signals[0].values[2:5000]
    rest = rest[~np.isnan(rest)]
    if not options.first_line and rest.size > 20 and first > rest.max() + np.ptp(rest) > rest.max():
        if all(signal.values[0] == drop.size - drop.sum() - 1 for signal in roles.signals):
            drop[0] = True
            notes.append(f"Passed over line {first_line:,}, which counts the rows.")
        elif first > rest.max() + 100 * np.ptp(rest):
            notes.append(
                f"Line {first_line:,} is far from the other values; if it is a setting and no "
                "sample, set first_line."
            )
    return np.flatnonzero(~drop) if drop.any() else None


def _blank_rows_to_skip(
    blank: Mask, skipped: Indices, first_line: int, meaning: str | None
) -> Mask:
    """Return the blank rows that are no samples. A time column, if there is one, shows any gap."""
    if meaning:
        return blank & (meaning == "skip")
    doubtful = np.setdiff1d(np.flatnonzero(blank), skipped)
    double_spaced = doubtful.size > 4 and np.array_equal(doubtful, np.arange(1, blank.size, 2))
    if doubtful.size and not double_spaced:
        raise ambiguity_error(
            f"Line {first_line + doubtful[0]:,} is blank, and with no time column it may be a "
            "missing sample (a gap) or only spacing.",
            "blank_rows",
        )
    return blank.copy()


def _end_of_times(axis: Column, roles: ColumnRoles, drop: Mask) -> int | None:
    """Return the row from which the time is empty, if what follows is totals or nothing."""
    if not np.isnan(axis.values[-1]):
        return None
    timed = ~np.isnan(axis.values)
    end = timed.size - int(np.argmax(timed[::-1]))
    empty = all(np.isnan(signal.values[end:]).all() for signal in roles.signals)
    fits = (empty or timed.size - end <= _MAX_TOTAL_ROWS) and (timed | drop)[:end].all()
    return end if fits else None
