"""Read a table in which each row is a channel, such as one lead or one beat."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa

from sortedl1.signals.files import direction, vocabulary
from sortedl1.signals.files.columns import Column
from sortedl1.signals.files.input_files import check_value_count, printable
from sortedl1.signals.files.options import DECIMALS, ReadOptions
from sortedl1.signals.files.text import cells, numbers, stamps
from sortedl1.signals.files.text.layout import Layout
from sortedl1.signals.recording import SignalError
from sortedl1.typing import Array

_MAX_BYTES = 100_000_000


def has_channels_in_rows(text: bytes, layout: Layout, titles: Sequence[str]) -> bool:
    """Tell whether the channels of a table are its rows."""
    numeric = [i for i, kind in enumerate(layout.kinds) if kind == cells.NUMBER]
    if len(numeric) <= direction.FEW_CHANNELS:
        return False
    count = text.count(b"\n", layout.body.start, layout.body.stop)
    if count >= len(numeric) and any(map(vocabulary.is_time_name, titles[:2])):
        return False
    lines = [line for _, line in islice(_lines(text, layout), direction.CORNER_SIZE)]
    rows = [cells.split(line[:20_000], layout.separator) for line in lines]
    numeric = numeric[: direction.CORNER_SIZE]
    size = numeric[-1] + 1
    corner = np.array([cells.numbers_or_nan((row + [""] * size)[:size]) for row in rows])
    width = len(cells.split(lines[0], layout.separator))
    return direction.channels_in(corner[:, numeric], count, width) == "rows"


def read_rows(
    text: bytes, layout: Layout, titles: Sequence[str], options: ReadOptions, notes: list[str]
) -> tuple[list[Column], str | None]:
    """Return a column for each row, and the decimal mark if there is one."""
    lines = list(islice(_lines(text, layout), direction.MAX_CHANNEL_ROWS + 1))
    notes.append("Each row is taken as a channel.")
    if len(lines) > direction.MAX_CHANNEL_ROWS:
        notes.append(
            f"Only {direction.MAX_CHANNEL_ROWS:,} rows are read; for the next, set first_line to "
            f"{lines.pop()[0]}."
        )
    if sum(len(line) for _, line in lines) > _MAX_BYTES:
        raise SignalError("Channels in rows are read up to 100 MB; set last_line, or save columns.")
    top = [cells.split(line, layout.separator) for _, line in lines[:20]]
    part = _part_with_samples(top, titles, notes)
    labels, written = [], []
    for _, line in lines:
        row = cells.trim_end(cells.split(line, layout.separator))
        words = next((i for i, cell in enumerate(row) if cells.kind(cell) != cells.TEXT), len(row))
        labels.append([printable(cell) for cell in row[: min(words, 2)]])
        own = row[max(words, part.start) : part.stop]
        if own and cells.kind(own[-1]) == cells.TEXT == layout.kinds[-1]:
            own.pop()
        written.append(pa.array([cell or None for cell in own], pa.string()))
    check_value_count(sum(map(len, written)))
    is_clock = [len(row) > 0 and cells.kind(row[0].as_py() or "") == cells.STAMP for row in written]
    plain = [row[:0] if clock else row for row, clock in zip(written, is_clock, strict=True)]
    values, mark = numbers.rows_to_numbers(
        plain,
        [number for number, _ in lines],
        layout.separator,
        DECIMALS.get(options.decimal or ""),
    )
    columns = []
    for i, (own_values, label) in enumerate(zip(values, labels, strict=True)):
        if is_clock[i]:
            where = f"A cell of line {lines[i][0]:,}".format
            own_values = stamps.to_seconds(pa.chunked_array([written[i]]), where)
        name, unit = vocabulary.split_unit(label[0]) if label else ("", "")
        unit = label[1] if len(label) > 1 and vocabulary.is_unit(label[1]) else unit
        if own_values.size:
            columns.append(Column(i + 1, name, unit, own_values, tuple(label[:1]), is_clock[i]))
    if not columns:
        raise SignalError("No row holds samples; set channels_in to 'columns'.")
    notes += _class_label_notes([column.values for column in columns[:200]])
    return columns, mark


def _lines(text: bytes, layout: Layout) -> Iterator[tuple[int, str]]:
    position, number = layout.body.start, layout.first_line
    while position < layout.body.stop:
        end = text.index(b"\n", position)
        line = text[position:end].decode(errors="replace").rstrip("\r")
        if line.strip(cells.PADDING + layout.separator) and not cells.is_comment(line):
            yield number, line
        position, number = end + 1, number + 1


def _part_with_samples(top: list[list[str]], titles: Sequence[str], notes: list[str]) -> slice:
    """Return the cells of a row that are samples, and not an index or a label."""
    shapes = [re.sub(r"[\d.]+", "0", title) for title in titles]
    usual, count = Counter(shapes or [""]).most_common(1)[0]
    if "0" in usual and count > 0.8 * len(shapes):
        part = slice(shapes.index(usual), len(shapes) - shapes[::-1].index(usual))
        if part.stop - part.start < len(shapes):
            notes.append("Columns that are not named like the others are not taken as samples.")
        return slice(part.start, part.stop if part.stop < len(shapes) else None)
    steps = np.diff(cells.numbers_or_nan([row[0] for row in top]))
    others = np.diff(cells.numbers_or_nan(["".join(row[1:2]) for row in top]))
    if steps.size >= 4 and (steps == 1).all() and not (others == 1).all():
        notes.append("The first column numbers the rows.")
        return slice(1, None)
    return slice(0, None)


def _class_label_notes(rows: list[Array]) -> list[str]:
    if len(rows) <= direction.FEW_CHANNELS or not any((row % 1 > 0).any() for row in rows):
        return []
    return [
        f"The {end} number of each row is whole, and may be a class label; it is kept."
        for end, at in (("first", 0), ("last", -1))
        if all(row[at] % 1 == 0 for row in rows)
    ]
