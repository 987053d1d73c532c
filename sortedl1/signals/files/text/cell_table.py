"""Split the lines of samples into columns of text, with Arrow's CSV parser."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv

from sortedl1.signals.files.input_files import MAX_CHANNELS, check_value_count
from sortedl1.signals.files.text import cells
from sortedl1.signals.files.text.decoding import plain_line_ends
from sortedl1.signals.files.text.layout import Layout
from sortedl1.signals.recording import SignalError
from sortedl1.typing import Indices

_COMMENT_LINE = re.compile(b"^" + cells.COMMENT.pattern.encode() + b".*", re.M)
_NO_SEPARATOR = "\x1f"


@dataclass(frozen=True)
class CellTable:
    """One row for each line. Empty cells are null; `skipped` rows were comments or empty lines.

    `written` is each column as text; of one that is converted already, only the top.
    """

    columns: list[pa.ChunkedArray]
    written: list[pa.ChunkedArray]
    skipped: Indices
    notes: tuple[str, ...]

    def blank_rows(self) -> NDArray[np.bool_]:
        """Mark the rows in which nothing is written, not even "NaN"."""
        blank = np.ones(len(self.columns[0]), bool)
        if any(column.type != pa.string() and not column.null_count for column in self.columns):
            return ~blank
        for column in self.columns:
            empty = pc.utf8_is_space(column) if column.type == pa.string() else column.is_null()
            blank &= empty.fill_null(True).to_numpy()
            if not blank.any():
                break
        return blank


def read_cell_table(text: bytes, layout: Layout, named_columns: int) -> CellTable:
    """Parse the body of a table whose heading names `named_columns` columns."""
    width, separator = len(layout.kinds), layout.separator
    if max(width, named_columns) > MAX_CHANNELS:
        raise SignalError(
            f"The table has over {MAX_CHANNELS:,} columns. If each row is a channel, "
            "set channels_in to 'rows'."
        )
    start, stop = layout.body.start, layout.body.stop
    if text.find(b"\r", start, stop) >= 0:
        text = plain_line_ends(text[start:stop])
        start, stop = 0, len(text)
    rows = text.count(b"\n", start, stop)
    check_value_count(rows * max(width, named_columns))
    body: bytes | memoryview = memoryview(text)[start:stop]
    notes = []
    comments = np.empty(0, np.intp)
    if any(text.find(mark, start, stop) >= 0 for mark in (b"#", b"%", b"/")):
        body, comments = _without_comments(bytes(body))
        if comments.size:
            notes.append(f"Passed over {_describe_lines(comments + layout.first_line)}: comments.")
    if separator == " ":
        body = _single_spaces(bytes(body))
    if width == 1 and text.find(b'""', start, stop) >= 0:
        body = re.sub(rb'(?m)^""$', b"nan", body)
    try:
        table = parse(body, separator, [pa.string()] * width)
    except pa.ArrowInvalid:
        body, width, remarks = _equalise_row_widths(bytes(body), layout, max(width, named_columns))
        notes += remarks
        try:
            table = parse(body, separator, [pa.string()] * width)
        except pa.ArrowInvalid:
            table = None
    if table is None or table.num_rows != rows:
        lines = enumerate(bytes(body).split(b"\n"), layout.first_line)
        line = next((number for number, line in lines if line.count(b'"') % 2), None)
        cause = f"Line {line:,} opens a quotation mark and does not close it on that line"
        raise SignalError(f"{cause if line else 'A line is too long or badly quoted'}; mend it.")
    skipped = comments
    if width > 1 and all(column.null_count for column in table.columns):
        ends = np.flatnonzero(np.frombuffer(body, np.uint8) == ord("\n"))
        skipped = np.flatnonzero(np.diff(ends, prepend=-1) == 1)
    return CellTable(table.columns, table.columns, skipped, tuple(notes))


def parse(
    body: bytes | memoryview,
    separator: str,
    types: list[pa.DataType],
    decimal: str = ".",
    *,
    threads: bool = False,
) -> pa.Table:
    """Return a row for every line, or raise ArrowInvalid."""
    names = [str(i) for i in range(len(types))]
    return csv.read_csv(
        pa.BufferReader(pa.py_buffer(body)),
        csv.ReadOptions(column_names=names, use_threads=threads),
        csv.ParseOptions(delimiter=separator or _NO_SEPARATOR, ignore_empty_lines=False),
        csv.ConvertOptions(
            column_types=dict(zip(names, types, strict=True)),
            decimal_point=decimal,
            null_values=[""],
            strings_can_be_null=True,
            check_utf8=False,
        ),
    )


def _without_comments(body: bytes) -> tuple[bytes, Indices]:
    if not any(b"\n" + mark in body for mark in (b"#", b"%", b"//")):
        return body, np.empty(0, np.intp)
    rows, row, position = [], 0, 0
    for found in _COMMENT_LINE.finditer(body):
        row += body.count(b"\n", position, found.start())
        position = found.start()
        rows.append(row)
    return _COMMENT_LINE.sub(b"", body), np.array(rows, np.intp)


def _single_spaces(body: bytes) -> bytes:
    body = body.replace(b"\t", b" ")
    while b"  " in body:
        body = body.replace(b"  ", b" ")
    return body.replace(b"\n ", b"\n").replace(b" \n", b"\n").lstrip(b" ")


def _equalise_row_widths(body: bytes, layout: Layout, width: int) -> tuple[bytes, int, list[str]]:
    """Give every row `width` cells, unless that would put a number in the wrong column."""
    separator = layout.separator or _NO_SEPARATOR
    needed = layout.numeric_width
    # A surplus cell is harmless only where no number can have been split in two to make it.
    usual = width if separator != "," else len(layout.kinds)
    lines = body.decode().split("\n")[:-1]
    short, remarks = [], []
    for i, line in enumerate(lines):
        if not line.strip():
            lines[i] = ""
            continue
        if '"' not in line and line.count(separator) == width - 1 == usual - 1:
            continue
        row = cells.split(line, separator)
        number = layout.first_line + i
        surplus = [cells.kind(cell) for cell in row[width:] if cell]
        if cells.NUMBER in surplus or (
            separator == " " and len(row) < needed and re.search(r"\d", line)
        ):
            raise SignalError(
                f"Line {number:,} has {len(row)} cells where the table has {width}, so its numbers "
                "cannot be told apart. Mend the line (is the separator also a decimal or thousands "
                "mark?), or set first_line and last_line."
            )
        if surplus:
            remarks.append(number)
        if len(row) < needed and re.search(r"\d", line):
            short.append(number)
        if len(row) == width or line.count('"') % 2:
            continue
        if '"' in line:
            row = ['"' + cell.replace('"', "") + '"' if cell else "" for cell in row]
        lines[i] = separator.join((row + [""] * width)[:width])
    notes = []
    if short:
        notes.append(f"Cells are missing at the end of {_describe_lines(short)}; they are gaps.")
    if remarks:
        notes.append(f"Passed over text after the last column on {_describe_lines(remarks)}.")
    return ("\n".join(lines) + "\n").encode(), width, notes


def _describe_lines(numbers: "list[int] | Indices") -> str:
    more = f" and {len(numbers) - 1:,} more" if len(numbers) > 1 else ""
    return f"line {numbers[0]:,}{more}"


def clean_cells(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return a column without padding or quotation marks, and with null for "NA" and the like."""
    column = pc.utf8_trim(column, cells.PADDING)
    return pc.if_else(pc.match_substring_regex(column, cells.MISSING_WORDS), None, column)


def usual_kind(column: pa.ChunkedArray) -> str:
    """Return what most cells are, for a column that is empty near the top of the file."""
    sample = clean_cells(column).drop_null().slice(0, 200).to_pylist()
    return Counter(map(cells.kind, sample)).most_common(1)[0][0] if sample else cells.MISSING
