"""LabVIEW's measurement files (.lvm).

Each segment has a header with a value for each channel, a row of names that starts with `X_Value`,
and the samples. The first column, or every second one, is the time; it may be left empty.
Segments that follow one another in time are joined, and any other gives channels of its own.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from sortedl1.signals.files import vocabulary
from sortedl1.signals.files.exporters.blocks import add_later_blocks
from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.input_files import MAX_CHANNELS
from sortedl1.signals.files.options import (
    SECONDS_PER_UNIT,
    SEPARATOR_NAMES,
    ReadOptions,
    ambiguity_error,
)
from sortedl1.signals.files.text import cells
from sortedl1.signals.files.text.heading import Heading
from sortedl1.signals.files.text.rates import rate_of_interval
from sortedl1.signals.files.text.table import read_table
from sortedl1.signals.recording import SignalError
from sortedl1.signals.units import voltage_unit
from sortedl1.typing import Array

_NAMES_ROW = re.compile(rb'\n[ "]*(?:X_Value|X_VALUE|x_value)[ "]*([\t,;|])')
_SAMPLE_ROW = re.compile(rb'(?i)[\s,;|"]*(?:[-+.\d]|\xe2\x88\x92|(?:nan|inf)\b)')


@dataclass(frozen=True)
class _Segment:
    """`fields` are the header's rows by their first cell; `line` is that of the names."""

    separator: str
    fields: dict[str, list[str]]
    names: list[str]
    line: int
    header: bytes
    body: bytes

    def field(self, key: str, column: int = 1) -> str:
        """Return a channel's value in the header; one that is given once holds for all."""
        row = self.fields.get(key, [])
        shared = len(row) == 2 and key != "y_unit_label"
        return row[1] if shared else "".join(row[column : column + 1])

    def number(self, key: str) -> float:
        return float(cells.numbers_or_nan([self.field(key)])[0])

    @property
    def first_row(self) -> list[str]:
        top = self.body[:30_000].decode(errors="replace").lstrip("\r\n")
        return cells.split(top.partition("\n")[0].rstrip("\r"), self.separator)

    @property
    def has_times(self) -> bool:
        return self.field("x_columns").lower() != "no" and bool(self.first_row[0])

    @property
    def time_unit(self) -> str | None:
        """None if the samples are not in time, as those of a spectrum."""
        label = self.field("x_unit_label")
        if unit := vocabulary.time_unit(vocabulary.split_unit(label)[1] or label):
            return unit
        named = label or self.field("x_dimension") or "time"
        return "s" if vocabulary.is_time_name(named) else None

    @property
    def start(self) -> float:
        if self.has_times:
            return float(cells.numbers_or_nan(self.first_row[:1])[0])
        return self.number("x0")

    @property
    def clock(self) -> float:
        """The date and the time of day, in seconds."""
        try:
            day = date(*map(int, self.field("date").split("/"))).toordinal()
            hours, minutes, seconds = map(float, self.field("time").replace(",", ".").split(":"))
        except (ValueError, TypeError, OverflowError):
            return np.nan
        return ((day * 24 + hours) * 60 + minutes) * 60 + seconds


def recognises_text(top: bytes) -> bool:
    """Recognise the file by the end of a header, and the row of names."""
    return b"***end_of_header***" in top.lower() and bool(_NAMES_ROW.search(top))


def read_text(text: bytes, options: ReadOptions) -> FileContents:
    """Read every segment, or with `first_line` or `last_line` the run that holds those lines."""
    runs: list[list[_Segment]] = []
    for segment in _segments(text):
        if runs and _continues(runs[-1][-1], segment):
            runs[-1].append(segment)
        elif segment.body.strip():
            runs.append([segment])
    if not runs:
        raise SignalError("The file holds no samples, only a header.")
    if options.first_line or options.last_line:
        runs = [run for run in runs if run[0].line < (options.first_line or 0)][-1:] or runs[:1]
    if len(runs) > MAX_CHANNELS:
        raise SignalError(
            f"The file has over {MAX_CHANNELS:,} segments that do not follow one another in time; "
            "set first_line to read one."
        )
    first, *later = (_read_joined_segments(run, options) for run in runs)
    return add_later_blocks(first, [run.signals for run in later])


def _segments(text: bytes) -> Iterator[_Segment]:
    rows = list(_NAMES_ROW.finditer(text))
    starts = [0, *(_header_start(text, row.start()) for row in rows[1:]), len(text)]
    fields: dict[str, list[str]] = {}
    line = 0
    for row, start, stop in zip(rows, starts, starts[1:], strict=False):
        separator = row[1].decode()
        end = text.find(b"\n", row.end()) + 1 or len(text)
        lines = text[start:end].decode().replace("\r", "").rstrip("\n").split("\n")
        *header, names = (cells.trim_end(cells.split(each, separator)) for each in lines)
        fields = fields | {each[0].lower(): each for each in header if each}
        yield _Segment(separator, fields, names, line + len(lines), text[start:end], text[end:stop])
        line += text.count(b"\n", start, stop)


def _header_start(text: bytes, end: int) -> int:
    """Go back from a row of names to the last sample, or the last row of names, before it."""
    while end > 0:
        start = text.rfind(b"\n", 0, end)
        if _SAMPLE_ROW.match(text, start + 1, end) or _NAMES_ROW.match(text, start):
            break
        end = start
    return end + 1


def _continues(before: _Segment, after: _Segment) -> bool:
    same = ("y_unit_label", "x_unit_label", "delta_x")
    if before.names != after.names or any(
        before.fields.get(k) != after.fields.get(k) for k in same
    ):
        return False
    if len(set(before.fields.get("samples", [])[1:]) - {"", "0"}) > 1:
        return False  # The shorter channels end in empty cells.
    step = before.number("delta_x")
    duration = len(re.findall(rb"\d.*", before.body)) * step
    if after.start > before.start:
        # Delta_X may have only three digits. A gap in a column of times is found later.
        return after.has_times or abs(after.start - before.start - duration) < max(
            step / 2, 0.005 * duration
        )
    passed = (after.clock - before.clock) / SECONDS_PER_UNIT[before.time_unit or "s"]
    return abs(passed - duration) < max(step / 2, 0.02 * duration)


def _read_joined_segments(run: list[_Segment], options: ReadOptions) -> FileContents:
    head = run[0]
    # Headers become comments, so that every line keeps its number.
    parts = [b"#\n" * head.line, head.body]
    for segment in run[1:]:
        parts += [b"#\n" * segment.header.count(b"\n"), segment.body]
    times = [i for i, name in enumerate(head.names) if name.lower() == "x_value"]
    last = len(head.names) - (head.names[-1].lower() == "comment")
    channels = [i for i in range(last) if i not in times and head.field("samples", i) != "0"]
    rates = {i: _rate(head, i) for i in channels}
    unequal = any(
        len({head.field(key, i) for i in channels}) > 1 for key in ("delta_x", "samples", "x0")
    )
    restarts = len(run) > 1 and not run[1].start > head.start
    ignore_times = head.has_times and (unequal or restarts or not head.time_unit)
    # An editor may have trimmed the empty first cell.
    shift = int(not head.has_times and bool(head.first_row[0]))
    shared = rates[channels[0]] if channels and not unequal else None
    heading = Heading(
        titles=tuple("Time" if i in times else name for i, name in enumerate(head.names))[shift:],
        units=tuple(
            head.time_unit or "" if i in times else _unit(head, i, options)
            for i in range(len(head.names))
        )[shift:],
        rate=shared,
        signals_only=True,
        time_columns=tuple(i - shift for i in times),
    )
    within = replace(
        options,
        separator=options.separator or SEPARATOR_NAMES[head.separator],
        time_column=options.time_column or ("none" if ignore_times else None),
    )
    contents = read_table(b"".join(parts), within, lambda layout: heading)
    signals = [c for c in contents.signals if c.position - 1 + shift in channels]
    if unequal:
        signals = [
            replace(c, values=_without_empty_end(c.values), fs=rates[c.position - 1 + shift])
            for c in signals
        ]
    if not signals:
        raise SignalError("The header names no channel with samples; export the file again.")
    if len(run) > 1:
        contents.notes.append(f"Joined {len(run):,} segments that follow one another in time.")
    return replace(contents, signals=signals)


def _rate(segment: _Segment, column: int) -> float | None:
    written, unit = segment.field("delta_x", column).replace(",", "."), segment.time_unit
    is_number = np.isfinite(cells.numbers_or_nan([written])[0])
    return rate_of_interval(written, unit) if unit and is_number else None


def _unit(segment: _Segment, column: int, options: ReadOptions) -> str:
    """Return a channel's unit. LabVIEW goes on writing Volts for a signal that was scaled."""
    label = segment.field("y_unit_label", column)
    label = vocabulary.split_unit(label)[1] or label
    stated = voltage_unit(label)
    named = voltage_unit(vocabulary.split_unit(segment.names[column])[1])
    if stated and named and stated != named and options.units is None:
        raise ambiguity_error(
            f"Column {column + 1} is in {named} by its name, but in {stated} by Y_Unit_Label.",
            "units",
            (named, stated),
        )
    return label


def _without_empty_end(values: Array) -> Array:
    return values[: values.size - int(np.argmax(~np.isnan(values[::-1])))]
