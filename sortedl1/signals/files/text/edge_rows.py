"""Check the first and the last row of a table, which may look like samples without being so."""

import re
from itertools import pairwise

import numpy as np

from sortedl1.signals.files.options import ambiguity_error
from sortedl1.signals.files.text import cells

Row = list[str]

ROWS_TO_COMPARE = 200
_THOUSANDS = re.compile(r"^\d(?:[.,'\s]\d{3}){3}")
_WHOLE = re.compile(r"-?\d+")


def is_pandas_heading(row: Row, later: list[Row], line: int) -> bool:
    """Tell whether a row such as `0`, `0,1,2` or `,0,1` is the heading that pandas writes."""
    indexed = row[0] == "" and len(row) > 1
    numbers = cells.trim_end(row[1:] if indexed else row)
    bases = (0, 1) if len(row) > 1 else (0,)
    if not any(numbers == [str(i + base) for i in range(len(numbers))] for base in bases):
        return False
    if not numbers or len(later) < 2:
        return False
    if indexed:
        return all(other[0] for other in later[:5])
    last = len(numbers) - 1
    written = [other[last] for other in later if len(other) > last]
    written = [cell for cell in written if cells.kind(cell) == cells.NUMBER]
    whole = [bool(_WHOLE.fullmatch(cell)) for cell in written]
    # A program that writes 2.0 or 2.50 would not have written a sample as 2.
    if not any(whole) and any(re.search(r"[.,]\d*0$|e[-+]00", cell) for cell in written):
        return True
    if any(whole) and not all(whole):
        return False
    if last:
        first = cells.numbers_or_nan([row[0], *(other[0] for other in later[:4])])
        steps = np.diff(first)
        return not (steps.min() > 0 and steps.max() < 1.5 * steps.min())  # Else it is an axis.
    values = cells.numbers_or_nan(written[:30])
    if values.size < 10:
        return False
    surprise = abs(2 * values[0] - values[1])
    if abs(values[0]) > 4 * np.abs(np.diff(values[:10])).max() > 0:
        return True
    if all(whole) or surprise < 0.2 * abs(values[0]) or not np.ptp(values):
        return False
    raise ambiguity_error(
        f"The 0 on line {line} may be a sample, or the heading that pandas writes.",
        "first_line",
        (str(line), str(line + 1)),
    )


def is_start_time(row: Row, later: list[Row]) -> bool:
    """Tell whether a row holds only a time, in one cell or in each, over rows that hold none."""
    if len(set(cells.trim_end(row))) != 1 or len(later) < 3:
        return False
    below = [cell for other in later for cell in other]
    values = np.abs(cells.numbers_or_nan(below))
    if cells.STAMP in map(cells.kind, below) or (values > 1e7).any() or np.isnan(values).all():
        return False
    ungrouped = _THOUSANDS.sub(lambda found: re.sub(r"\D", "", found[0]), row[0])
    own = cells.numbers_or_nan([ungrouped])[0]
    is_unix = any(1e9 < own / scale < 2.5e9 for scale in (1, 1e3, 1e6))
    return is_unix or cells.kind(row[0]) == cells.STAMP


def is_rate(start: Row, row: Row, later: list[Row]) -> bool | None:
    """Tell whether the row under a start time is the rate, as with Empatica; None if unsure."""
    if re.fullmatch(r"(?i)[\d.,]+ ?k?hz", row[0]):
        return True
    own = cells.numbers_or_nan(cells.trim_end(row))
    if not own.size or not ((own > 0) & (own <= 1e6)).all():
        return False
    below = cells.numbers_or_nan([other[0] for other in later[:20]])
    below = below[~np.isnan(below)]
    if below.size < 2:
        return False
    jump, step = abs(own[0] - below[0]), np.abs(np.diff(below)).max()
    whole, same = not (own % 1).any(), not np.ptp(own)
    repeated = same and own.size > 1
    unlike = np.mean(below % 1 > 0) > 0.5 or (later[0][0].lstrip("-").isdigit() > row[0].isdigit())
    if cells.kind(start[0]) == cells.STAMP:  # A date is also a usual title over plain samples.
        return bool(whole and (repeated or (jump > 3 * step and unlike)))
    if same and (jump > 10 * step or (whole and (repeated or unlike or jump > 3 * step))):
        return True
    return None if whole else False


def may_be_rate(above: Row, row: Row, later: list[Row]) -> bool:
    """Tell whether a row with no legible start time above it still looks like a rate."""
    own = cells.numbers_or_nan(cells.trim_end(row))
    column = [other[0] for other in later if cells.kind(other[0]) == cells.NUMBER]
    if len(set(own)) != 1 or own[0] % 1 or not 0 < own[0] <= 1e6 or len(column) < 10:
        return False
    if above and cells.kind(above[0]) == cells.TEXT and len(re.findall(r"\d", above[0])) >= 8:
        return bool(is_rate(above, row, later))  # The text is what is left of a time.
    below = cells.numbers_or_nan(column)
    is_far = abs(own[0] - below[0]) > 10 * np.abs(np.diff(below)).max() > 0
    return bool(is_far) or _decimals(row[0]) > max(map(_decimals, column)) + 1


def _decimals(cell: str) -> int:
    found = re.search(r"[.,](\d+)$", cell)
    return len(found[1]) if found else 0


def reason_to_skip_first_row(row: Row, later: list[Row], *, has_heading: bool) -> str | None:
    """Say what the first row is, if it is a placeholder or the end of a line."""
    later = [other for other in later if len(other) >= len(row)]
    if len(later) < 10:
        return None
    own, following = cells.numbers_or_nan(row), cells.numbers_or_nan(later[0][: len(row)])
    if len(row) > 1 and not np.nan_to_num(own).any() and np.isfinite(own).sum() > 1:
        clocks = [i for i, cell in enumerate(later[0]) if cells.kind(cell) == cells.STAMP]
        # Its stamp is a plain zero, or of another day or hour than the next.
        unstamped = any(
            "".join(row[i : i + 1]).split(":")[0] != later[0][i].split(":")[0] for i in clocks
        )
        counted_twice = cells.numbers_or_nan([other[0] for other in later[:3]]).tolist() == [
            0,
            1,
            2,
        ]
        if unstamped or counted_twice or (following > 1e9).any():
            return "only holds zeros"
    column = [other[0] for other in later]
    if not has_heading and all(map(_WHOLE.fullmatch, column)) and _is_partial_value(row[0], column):
        return "starts in mid-line"
    return None


def last_row_is_cut_off(row: Row, earlier: list[Row], needed: int, *, has_line_end: bool) -> bool:
    """Tell whether a log stopped in its last row.

    `earlier` are the rows before it, nearest first. `has_line_end` says that a line end follows it.
    """
    earlier = [other for other in earlier if len(other) >= needed]
    if not has_line_end and cells.trim_end(row)[-1:] == ["-"]:
        return True
    if not earlier or not any(re.search(r"\d", cell) for cell in row):
        return False
    if len(row) < needed:
        return True
    # A spreadsheet fills a cut row up with empty cells.
    at = min(len(cells.trim_end(row)), needed) - 1
    may_be_cut = len(earlier) >= 10 and (not has_line_end or at < needed - 1)
    empty_end = not has_line_end and at < needed - 1 and all(other[needed - 1] for other in earlier)
    return may_be_cut and (
        empty_end or _is_partial_value(row[at], [other[at] for other in earlier])
    )


def _is_partial_value(cell: str, column: list[str]) -> bool:
    """Tell a part of a value: shorter than all its neighbours, and far from the nearest."""
    column = [other for other in column if cells.kind(other) != cells.MISSING]
    if len(column) < 2 or len(cell) >= min(map(len, column)) or cell[-1:].isalpha():
        return False
    own, *others = cells.numbers_or_nan([cell, *column]).tolist()
    largest = max(abs(a - b) for a, b in pairwise(others))
    return bool(np.isnan(own)) or abs(own - others[0]) > 2 * largest > 0
