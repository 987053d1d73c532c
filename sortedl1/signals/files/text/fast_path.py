"""Parse a large, regular table straight to numbers, in parallel.

It makes no guesses of its own. At the first cell or row that does not fit the top of the table it
gives up, and `cell_table.read_cell_table` reads every cell as text.
"""

import numpy as np
import pyarrow as pa

from sortedl1.signals.files.input_files import MAX_CHANNELS, MAX_VALUES, check_value_count
from sortedl1.signals.files.text import cell_table, numbers, stamps
from sortedl1.signals.files.text.cells import NUMBER, STAMP
from sortedl1.signals.files.text.layout import Layout
from sortedl1.signals.memory_cap import has_address_space_limit

# Below this there is little to gain.
MIN_BYTES = 1_000_000
_TOP_BYTES = 10_000


def read_regular_table(
    text: bytes, layout: Layout, decimal: str | None
) -> cell_table.CellTable | None:
    """Return the table with its numbers and ISO stamps converted, or None if it is not clean."""
    start, stop = layout.body.start, layout.body.stop
    width, separator = len(layout.kinds), layout.separator
    if stop - start < MIN_BYTES or width > MAX_CHANNELS:
        return None
    if stop - start > 2 * MAX_VALUES:  # A value takes a digit and a separator.
        check_value_count(text.count(b"\n", start, stop) * width)
    body = memoryview(text)[start:stop]
    try:
        cut = text.find(b"\n", start + _TOP_BYTES, stop) + 1 or stop
        top = cell_table.parse(body[: cut - start], separator, [pa.string()] * width).columns
        marks = {
            i: numbers.find_decimal_marks(top[i]) for i, k in enumerate(layout.kinds) if k == NUMBER
        }
        sure = {found.decimal for found in marks.values() if found.decimal}
        # Arrow would take 0x1F for a whole number.
        hexadecimal = any(text.find(x, start, stop) >= 0 for x in (b"x", b"X"))
        types = [pa.string()] * width
        for i, kind in enumerate(layout.kinds):
            if kind == STAMP:
                types[i] = stamps.iso_type(top[i]) or pa.string()
            elif kind == NUMBER and (mark := marks[i].decimal or marks[i].doubtful):
                is_certain = sure == {mark} or (not sure and mark == ".")
                types[i] = pa.float64() if is_certain and decimal in (None, mark) else pa.string()
            elif kind == NUMBER and not hexadecimal:
                types[i] = pa.int64()
        if all(kind == pa.string() for kind in types):
            return None
        table = cell_table.parse(
            body, separator, types, max(sure, default="."), threads=not has_address_space_limit()
        )
    except pa.ArrowInvalid:
        return None
    if not sure and separator != "," and (marked := types.count(pa.float64())):
        # 1.650 is surely a decimal only if no cell of its column goes without the point.
        points = text.count(b".", start, stop)
        if pa.string() in types or points != marked * table.num_rows:
            return None
    quoted = text.find(b'"', start, stop) >= 0
    if quoted and table.num_rows != text.count(b"\n", start, stop):
        return None
    if all(column.null_count for column in table.columns):
        return None  # There may be blank rows.
    written = [t if c.type != pa.string() else c for t, c in zip(top, table.columns, strict=True)]
    return cell_table.CellTable(table.columns, written, np.empty(0, np.intp), ())
