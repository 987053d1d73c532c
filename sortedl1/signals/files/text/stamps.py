"""Turn a column of clock times or dates with times into seconds."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sortedl1.signals.files.columns import DescribeRow
from sortedl1.signals.files.text.cell_table import clean_cells
from sortedl1.signals.files.text.cells import CLOCK
from sortedl1.signals.files.text.numbers import as_floats
from sortedl1.signals.recording import SignalError
from sortedl1.typing import Array

_DAY = 86400.0


def to_seconds(column: pa.ChunkedArray, where: DescribeRow) -> Array:
    """Return seconds from an arbitrary origin, with NaN where a row has no stamp."""
    if column.type != pa.string():
        return _iso(column)
    column = pc.utf8_trim(column, " '[]")
    for read in (_iso, _plain_clock):
        try:
            return read(column)
        except pa.ArrowInvalid:
            continue
    return _any_clock(clean_cells(column), where)


def iso_type(column: pa.ChunkedArray) -> pa.DataType | None:
    """Return the Arrow type for a column of text whose first stamp follows ISO 8601."""
    first = column.drop_null().slice(0, 1).to_pylist()
    if not first or not re.fullmatch(r"\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[-+][\d:]+)?", first[0]):
        return None
    return pa.timestamp("ns", "UTC" if re.search(r":.*[-+Z]", first[0]) else None)


def _iso(column: pa.ChunkedArray) -> Array:
    if column.type == pa.string():
        if (kind := iso_type(column)) is None:
            raise pa.ArrowInvalid("not ISO 8601")
        column = column.cast(kind)
    ticks = column.cast(pa.int64())
    return as_floats(pc.subtract(ticks, ticks.drop_null()[0]), 1e-9)


def _plain_clock(column: pa.ChunkedArray) -> Array:
    """Read [h:]m:s without a regular expression, which would take longer than all the rest."""
    pieces = []
    with_hours = False
    for chunk in column.chunks:
        parts = pc.split_pattern(chunk, ":")
        counts = np.diff(parts.offsets.to_numpy())
        if not np.isin(counts, (2, 3)).all() or pc.any(pc.starts_with(chunk, "-")).as_py():
            raise pa.ArrowInvalid("not a plain clock")
        values = parts.values.cast(pa.float64()).to_numpy()
        last = np.cumsum(counts) - 1
        if (values[last] > 60).any():
            raise pa.ArrowInvalid("milliseconds after a colon")
        hours = np.where(counts == 3, values[last - 2], 0)
        with_hours |= bool((counts == 3).any())
        pieces.append(values[last] + 60 * values[last - 1] + 3600 * hours)
    return _unwrapped(np.concatenate(pieces), _DAY if with_hours else 3600.0)


def _any_clock(column: pa.ChunkedArray, where: DescribeRow) -> Array:
    """Read the time of day, which needs no guess at whether the day or the month comes first."""
    found = pc.extract_regex(column, CLOCK)
    row = pc.index(pc.and_(pc.is_null(found), pc.is_valid(column)), True).as_py()
    if row >= 0:
        raise SignalError(
            f"{where(row)} is not a time. Mend the cell, set "
            "first_line and last_line, or set time_column to 'none'."
        )

    def part(name: str) -> pa.ChunkedArray:
        return pc.struct_field(found, name)

    def number(text: pa.ChunkedArray) -> Array:
        return pc.if_else(pc.equal(text, ""), "0", text).cast(pa.float64()).to_numpy()

    def holds(name: str, pattern: str) -> Array:
        return pc.match_substring_regex(part(name), pattern).fill_null(False).to_numpy()

    hours = number(part("hours"))
    hours = np.where(holds("half", "."), hours % 12 + 12 * holds("half", "[Pp]"), hours)
    offset = number(pc.replace_substring(part("offset"), ":", ""))
    seconds = number(pc.replace_substring_regex(part("seconds"), "[,:]", "."))
    seconds = seconds + 60 * number(part("minutes")) + 3600 * hours
    dates = pc.replace_substring_regex(column, CLOCK, "").drop_null()
    dated = pc.any(pc.match_substring_regex(dates, r"\d")).as_py()
    with_hours = holds("hours", ".") > 0
    if dated:  # After a date, 10:05 is hours and minutes.
        seconds = np.where(with_hours, seconds, 60 * seconds)
    seconds -= 3600 * np.trunc(offset / 100) + 60 * np.fmod(offset, 100)
    seconds[holds("sign", "-") > 0] *= -1
    new_day = pc.not_equal(dates[1:], dates[:-1]).to_numpy() if len(dates) > 1 else False
    return _unwrapped(seconds, _DAY if dated or with_hours.any() else 3600.0, new_day)


def _unwrapped(seconds: Array, period: float, new_day: "Array | bool" = False) -> Array:
    """Keep the time rising past midnight, or past the hour if it shows only minutes."""
    known = np.isfinite(seconds)
    wraps = np.logical_or(np.diff(seconds[known]) < -0.9 * period, new_day)
    if wraps.any():
        seconds[known] += period * np.concatenate([[0], np.cumsum(wraps)])
    return seconds
