"""Turn columns of text into numbers, whichever marks they use for decimals and thousands."""

import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sortedl1.signals.files.columns import DescribeRow
from sortedl1.signals.files.options import DECIMAL_NAMES, DECIMALS, ambiguity_error
from sortedl1.signals.files.text.cell_table import clean_cells
from sortedl1.signals.files.vocabulary import time_unit
from sortedl1.signals.memory_cap import has_address_space_limit
from sortedl1.signals.recording import SignalError
from sortedl1.signals.units import voltage_unit
from sortedl1.typing import Array

_OTHER_MARK = {".": ",", ",": "."}
_SPACING = "[ '’\u00a0\u202f\u2009]"
_AMBIGUOUS_NUMBER = r"^[-+−–]?[1-9]\d{0,2}[.,]\d{3}$"
_PLAIN_NUMBER = r"^[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$"
_TOP_ROWS = 2000


@dataclass(frozen=True)
class DecimalMarks:
    """What a column shows: a mark that is surely `decimal`, or a `doubtful` one as in 1,234."""

    decimal: str | None = None
    doubtful: str | None = None


def find_decimal_marks(column: pa.ChunkedArray) -> DecimalMarks:
    """Look for a cell that can be read in one way only; the top of the column mostly has one."""
    doubtful = None
    for part in (column.slice(0, _TOP_ROWS), column.slice(_TOP_ROWS)):
        marked = pc.or_(pc.match_substring(part, "."), pc.match_substring(part, ","))
        if not pc.any(marked).as_py():
            continue
        part = clean_cells(part.filter(marked)).drop_null()
        sure = part.filter(pc.invert(pc.match_substring_regex(part, _AMBIGUOUS_NUMBER)))
        for cell in sure.slice(0, 20).to_pylist():
            if re.search(r"\d", cell):
                last = re.findall("[.,]", cell)[-1]
                return DecimalMarks(decimal=last if cell.count(last) == 1 else _OTHER_MARK[last])
        if len(part) > len(sure):
            doubtful = "," if pc.any(pc.match_substring(part, ",")).as_py() else "."
    return DecimalMarks(doubtful=doubtful)


def decimal_mark(
    column: pa.ChunkedArray,
    marks: DecimalMarks,
    others: set[str],
    separator: str,
    where: DescribeRow,
) -> str:
    """Return the decimal mark of a column, given the marks that are sure in the `others`."""
    mark = marks.doubtful
    if mark is None:
        return marks.decimal or "."
    if others == {mark} or (mark == "." and separator == "," and not others):
        return mark
    column = clean_cells(column)
    marked = pc.match_substring(column, mark)
    # With a thousands mark, numbers under 1000 go unmarked; a decimal mark is on all or, where
    # final zeros are trimmed, is followed by fewer than three digits now and then.
    mixed = pc.any(pc.match_substring_regex(column, r"^[-+−]?\d{2,3}$")).as_py()
    if mixed and others == {_OTHER_MARK[mark]}:
        return _OTHER_MARK[mark]
    negative = pc.match_substring_regex(column, "^[-−]")
    crosses_zero = pc.any(negative).as_py() and not pc.all(negative).as_py()
    if not mixed and not others and (mark == "." or separator == ";" or crosses_zero):
        return mark
    row = pc.index(marked, True).as_py()
    cell = column[row].as_py()
    raise ambiguity_error(
        f"{where(row)} has {cell[:12]}, where the mark may be for decimals or for thousands.",
        "decimal",
        tuple(DECIMALS),
    )


def to_numbers(column: pa.ChunkedArray, decimal: str, where: DescribeRow) -> Array:
    """Return the column's values, with NaN in empty cells. Any other cell must be a number."""
    if column.type != pa.string():
        return as_floats(column)
    try:
        return as_floats(_with_points(column, decimal))
    except pa.ArrowInvalid:
        column = clean_cells(column)
    try:
        return as_floats(_with_points(column, decimal))
    except pa.ArrowInvalid:
        pass
    column = pc.replace_substring_regex(pc.utf8_normalize(column, "NFKC"), "[−–]", "-")
    column = pc.replace_substring_regex(column, r"(\d)[dD]([-+]?\d)", r"\1e\2")
    group = f"(?:[{_OTHER_MARK[decimal]}]|{_SPACING})"
    grouped = rf"^[-+]?[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?:[{decimal}]\d*)?$"
    column = pc.if_else(
        pc.match_substring_regex(column, grouped),
        pc.replace_substring_regex(column, group, ""),
        column,
    )
    numbers = _with_points(column, decimal)
    row = pc.index(pc.match_substring_regex(numbers, _PLAIN_NUMBER), False).as_py()
    if row < 0:
        return as_floats(numbers)
    # The cell is not quoted, as it may be a line of a second title.
    if re.fullmatch(rf"[-+]?\d*[{_OTHER_MARK[decimal]}]\d+(?:[eE][-+]?\d+)?", column[row].as_py()):
        found, expected = DECIMAL_NAMES[_OTHER_MARK[decimal]], DECIMAL_NAMES[decimal]
        raise SignalError(
            f"{where(row)} has a decimal {found}, but the column is read with a "
            f"decimal {expected}. Use one mark throughout, or set decimal."
        )
    raise SignalError(
        f"{where(row)} is not a number. Mend or empty the cell, or set first_line and last_line to "
        "the lines that hold the samples."
    )


def rows_to_numbers(
    rows: list[pa.Array], lines: list[int], separator: str, decimal: str | None
) -> tuple[list[Array], str | None]:
    """Return the values of rows of cells, converted as one, and their decimal mark if any."""
    ends = np.cumsum([len(row) for row in rows])
    column = pa.chunked_array([pa.concat_arrays(rows)])

    def where(at: int) -> str:
        row = int(np.searchsorted(ends, at, side="right"))
        return f"Line {lines[row]:,}, sample {at - ends[row] + len(rows[row]) + 1:,}"

    marks = find_decimal_marks(column)
    mark = decimal or decimal_mark(column, marks, set(), separator, where)
    values = np.split(to_numbers(column, mark, where), ends[:-1])
    return values, mark if mark in (marks.decimal, marks.doubtful) else None


def values_with_unit(column: pa.ChunkedArray) -> tuple[Array, str] | None:
    """Return the values and the unit of a column such as "0.004 sec", or None for other text."""
    first = "".join(clean_cells(column.slice(0, _TOP_ROWS)).drop_null().slice(0, 1).to_pylist())
    found = re.fullmatch(r"[-+\d.eE]*\d ?([^\W\d]+)", first)
    if not found or not (time_unit(found[1]) or voltage_unit(found[1])):
        return None
    try:
        return as_floats(
            pc.replace_substring_regex(clean_cells(column), f" ?{found[1]}$", "")
        ), found[1]
    except pa.ArrowInvalid:
        return None


def _with_points(column: pa.ChunkedArray, decimal: str) -> pa.ChunkedArray:
    if decimal == ".":
        return column
    if pc.any(pc.match_substring(column, ".")).as_py():
        # A point is no decimal mark here, and must not be read as one.
        column = pc.replace_substring(column, ".", "?")
    return pc.replace_substring(column, ",", ".")


def as_floats(column: pa.ChunkedArray, factor: float = 1.0) -> Array:
    """Return plain numbers times `factor`, with NaN for null and infinity."""
    values = np.empty(len(column))
    chunks = column.chunks
    ends = np.cumsum([len(chunk) for chunk in chunks])

    def convert(indices: Iterable[int]) -> None:
        for i in indices:
            numbers = chunks[i].cast(pa.float64()) if column.type == pa.string() else chunks[i]
            part = values[ends[i] - len(numbers) : ends[i]]
            np.multiply(numbers.to_numpy(False), factor, out=part)
            part[np.isinf(part)] = np.nan

    # Most of the time goes to the page faults of the new array, which threads also share.
    workers = 1 if has_address_space_limit() else min(pa.cpu_count(), len(chunks) // 4)
    if workers < 2:
        convert(range(len(chunks)))
    else:
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(convert, np.array_split(np.arange(len(chunks)), workers)))
    return values
