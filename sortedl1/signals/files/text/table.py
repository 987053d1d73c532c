"""Read a text table: CSV, TSV, or numbers separated by spaces."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sortedl1.signals.files import direction, input_files, vocabulary
from sortedl1.signals.files.columns import Column, assign_roles, rises_evenly
from sortedl1.signals.files.gaps import with_rate_and_gaps
from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.options import DECIMAL_NAMES, DECIMALS, SEPARATOR_NAMES, ReadOptions
from sortedl1.signals.files.text import cell_table, cells, numbers, stamps
from sortedl1.signals.files.text.cells import MISSING, NUMBER, STAMP
from sortedl1.signals.files.text.channels_in_rows import has_channels_in_rows, read_rows
from sortedl1.signals.files.text.fast_path import read_regular_table
from sortedl1.signals.files.text.heading import Heading, read_heading
from sortedl1.signals.files.text.layout import Layout, find_layout
from sortedl1.signals.files.text.rates import stated_rate
from sortedl1.signals.files.text.rows import rows_to_keep
from sortedl1.signals.recording import SignalError


def read_table(
    text: bytes, options: ReadOptions, heading_of: Callable[[Layout], Heading] = read_heading
) -> FileContents:
    """Read a table from UTF-8 text. An exporter's module passes its own `heading_of`."""
    has_line_end = text.endswith(b"\n")
    text = text if has_line_end else text + b"\n"
    layout = find_layout(text, options, has_line_end=has_line_end)
    heading = heading_of(layout)
    notes = [*heading.notes, *layout.notes]
    channels_in = options.channels_in or (
        "rows"
        if not heading.signals_only and has_channels_in_rows(text, layout, heading.titles)
        else "columns"
    )
    read = _from_rows if channels_in == "rows" else _from_columns
    contents = read(text, layout, heading, options, notes)
    signals = contents.signals
    signals[:] = [c if c.unit else replace(c, unit=heading.unit) for c in signals]
    if len(signals) == 1 and heading.lead and not signals[0].name:
        signals[0] = replace(signals[0], name=heading.lead)
    contents.settings["separator"] = SEPARATOR_NAMES[layout.separator]
    contents.settings["first_line"] = layout.first_line
    contents.settings["channels_in"] = channels_in
    return contents


def _from_columns(
    text: bytes, layout: Layout, heading: Heading, options: ReadOptions, notes: list[str]
) -> FileContents:
    table = read_regular_table(
        text, layout, DECIMALS.get(options.decimal or "")
    ) or cell_table.read_cell_table(text, layout, len(cells.trim_end(list(heading.titles))))
    notes += table.notes
    columns, decimal = _read_columns(table, layout, heading, options, notes)
    skipped, blank = table.skipped, table.blank_rows()
    del table  # The cells as text take more memory than all that follows.

    roles = assign_roles(columns, options)
    last_line = layout.first_line + columns[0].values.size - 1
    kept = rows_to_keep(roles, blank, skipped, layout.first_line, options, notes)
    if kept is not None:
        roles = assign_roles([replace(c, values=c.values[kept]) for c in columns], options)
    if layout.footer_lines:
        notes.append(f"Passed over the text after line {last_line:,}.")

    def where(row: int) -> str:
        return f"line {layout.first_line + (row if kept is None else kept[row]):,}"

    stated = heading.rate or stated_rate(heading.other_lines, decimal, notes, heading.time_unit)
    contents = with_rate_and_gaps(roles, options, stated, where, notes)
    contents.settings["decimal"] = DECIMAL_NAMES.get(decimal or "")
    contents.settings["last_line"] = last_line
    contents.settings["blank_rows"] = options.blank_rows
    return contents


def _from_rows(
    text: bytes, layout: Layout, heading: Heading, options: ReadOptions, notes: list[str]
) -> FileContents:
    rows, decimal = read_rows(text, layout, heading.titles, options, notes)
    stated = heading.rate or stated_rate(heading.other_lines, decimal, notes, heading.time_unit)
    contents = FileContents([replace(row, fs=stated) for row in rows], notes)
    if len(rows) <= 2 * direction.FEW_CHANNELS or options.time_column not in (None, "none"):
        # Among a few rows, one may be the time of the others.
        size = max(row.values.size for row in rows)
        input_files.check_value_count(size * len(rows))
        rows = [
            replace(row, values=np.r_[row.values, np.full(size - row.values.size, np.nan)])
            for row in rows
        ]
        roles = assign_roles(rows, options)
        contents = with_rate_and_gaps(
            roles, options, stated, lambda at: f"sample {at + 1:,}", notes
        )
    contents.signals[:] = [
        row
        if row.name
        else replace(row, name=f"Row {row.position}", aliases=(f"Column {row.position}",))
        for row in contents.signals
    ]
    contents.settings["decimal"] = DECIMAL_NAMES.get(decimal or "")
    contents.settings["last_line"] = None
    return contents


def _read_columns(
    table: cell_table.CellTable,
    layout: Layout,
    heading: Heading,
    options: ReadOptions,
    notes: list[str],
) -> tuple[list[Column], str | None]:
    """Return the columns of numbers and of stamps, and the table's decimal mark if it has one."""
    first, width = layout.first_line, len(table.columns)
    kinds = [*layout.kinds, *[MISSING] * width][:width]
    kinds = [
        cell_table.usual_kind(c) if k == MISSING else k
        for c, k in zip(table.columns, kinds, strict=True)
    ]
    numeric = {i: table.written[i] for i, kind in enumerate(kinds) if kind == NUMBER}
    _check_not_interleaved(table, heading)
    marks = {i: numbers.find_decimal_marks(column) for i, column in numeric.items()}
    _check_commas(table, layout, heading, marks)
    sure = {found.decimal for found in marks.values() if found.decimal}
    unnamed = _unnamed_columns(table, kinds, heading)
    columns, used, unread = [], set(), []
    for i, kind in enumerate(kinds):
        title, stated_unit, alias = heading.for_column(i - unnamed)
        name, unit = vocabulary.split_unit(title)
        unit = stated_unit or unit
        is_signal = heading.signals_only and 0 <= i - unnamed < len(heading.titles)
        is_signal &= i not in heading.time_columns
        if not unit and not is_signal and vocabulary.is_time_name(name):
            unit = heading.time_unit
        if heading.signals_only and i < unnamed:
            if kind == NUMBER and i < unnamed - 1:
                continue  # A part of the date.
            name, unit = "Time", heading.time_unit

        def where(row: int, position: int = i + 1) -> str:
            return f"Line {first + row:,}, column {position}"

        if kind == NUMBER:
            mark = DECIMALS.get(options.decimal or "") or numbers.decimal_mark(
                numeric[i], marks[i], sure, layout.separator, lambda row: f"Line {first + row:,}"
            )
            if mark in (marks[i].decimal, marks[i].doubtful):
                used.add(mark)
            values = numbers.to_numbers(table.columns[i], mark, where)
        elif kind == STAMP and options.time_column != "none":
            values = stamps.to_seconds(table.columns[i], where)
        elif kind == cells.TEXT and (with_unit := numbers.values_with_unit(table.columns[i])):
            values, unit = with_unit
        elif kind == MISSING and (is_signal or vocabulary.is_signal_name(name)):
            values = np.full(len(table.columns[i]), np.nan)  # A lead that was off keeps its place.
        else:
            if kind != MISSING:
                unread.append(f"column {i + 1}" + (f" ({name})" if name else ""))
            continue
        aliases = (title, alias, vocabulary.short_name(name))
        columns.append(Column(i + 1, name, unit, values, aliases, kind == STAMP, is_signal))
    if unread:
        notes.append(f"Passed over text in {', '.join(unread[:8])}.")
    if not columns:
        raise SignalError("The table has no column of samples; check first_line and separator.")
    return columns, max(used, default=None)


def _unnamed_columns(table: cell_table.CellTable, kinds: list[str], heading: Heading) -> int:
    """Return how many columns stand before the first that the heading names."""
    filled = [
        i
        for i, (kind, column) in enumerate(zip(kinds, table.columns, strict=True))
        if kind == NUMBER or (kind == MISSING and _has_content(column))
    ]
    spare = max(filled, default=0) + 1 - len(heading.titles)
    if spare <= 0 or not heading.titles:
        return 0
    if heading.signals_only:
        return spare
    # R leaves its row numbers unnamed, and a list of channels leaves out the time.
    title = vocabulary.split_unit(heading.titles[0])[0]
    if vocabulary.is_time_name(title) or vocabulary.is_counter_name(title):
        return 0
    top = cells.numbers_or_nan([cell or "" for cell in table.written[0][:200].to_pylist()])
    return spare if kinds[0] != NUMBER or rises_evenly(top) else 0


def _has_content(column: pa.ChunkedArray) -> bool:
    """Tell a channel of NaN from the empty column after a final separator."""
    return any(cell and cell.strip(cells.PADDING) for cell in column.slice(0, 200).to_pylist())


def _check_not_interleaved(table: cell_table.CellTable, heading: Heading) -> None:
    """Refuse a table whose rows alternate among channels, which would be read as one."""
    for i, (title, column) in enumerate(zip(heading.titles, table.written, strict=False), 1):
        if re.fullmatch(r"(lead|channel|sensor|variable|axis)([ _]?(id|name))?", title, re.I):
            top = column.slice(0, 400).to_pylist()
            period = len(set(top))
            if 1 < period <= len(top) / 4 and top[period:] == top[:-period]:
                raise SignalError(
                    f"The rows take turns among the channels of column {i}. Rearrange the table "
                    "so that each channel has a column of its own."
                )


def _check_commas(
    table: cell_table.CellTable,
    layout: Layout,
    heading: Heading,
    marks: dict[int, numbers.DecimalMarks],
) -> None:
    """Refuse a table in which the comma is both the separator and the decimal mark."""
    if layout.separator != "," or any(found != numbers.DecimalMarks() for found in marks.values()):
        return
    tops = [table.written[i].slice(0, 2000) for i in marks]
    split = any(pc.any(pc.equal(top, "-0")).as_py() for top in tops[:-1])
    padded = any(pc.any(pc.match_substring_regex(top, r"^0\d")).as_py() for top in tops[1:])
    if padded and (split or not heading.titles) and len(tops) > 2:
        raise SignalError(
            "The comma seems to be both the separator and the decimal mark, so the numbers cannot "
            "be told apart. Export the table with semicolons or with decimal points."
        )
