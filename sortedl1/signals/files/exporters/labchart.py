"""The text and MAT exports of ADInstruments LabChart.

A recording has a block for each time that sampling was started. Blocks do not follow one another
in time, so each gives channels of its own.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count, takewhile
from typing import Any

import numpy as np

from sortedl1.signals.files.arrays import strings_in
from sortedl1.signals.files.columns import Column
from sortedl1.signals.files.exporters.blocks import add_later_blocks
from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.input_files import check_value_count, parsed_as
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.text import cells
from sortedl1.signals.files.text.heading import Heading
from sortedl1.signals.files.text.layout import Layout
from sortedl1.signals.files.text.table import read_table
from sortedl1.signals.recording import SignalError

_TITLES = re.compile(rb'(?im)^"?ChannelTitle=')
_INTERVAL = re.compile(rb'\n"?(?:Interval|INTERVAL|interval)=')
_FIELD = re.compile(r'\s*"?(\w+)="? ?([\t,;]?)(.*)')


def recognises_text(top: bytes) -> bool:
    """Recognise the export by the line that names its channels."""
    return bool(_TITLES.search(top))


def read_text(text: bytes, options: ReadOptions) -> FileContents:
    """Read every block, or with `first_line` or `last_line` the one that holds those lines."""
    titled = _TITLES.search(text)
    starts = [0, *(m.start() + 1 for m in _INTERVAL.finditer(text, titled.end() if titled else 0))]
    blocks, line = [], 1
    for start, stop in zip(starts, [*starts[1:], len(text)], strict=True):
        blocks.append((line, text[start:stop]))
        line += blocks[-1][1].count(b"\n")
    if options.first_line or options.last_line:
        blocks = [b for b in blocks if b[0] <= (options.first_line or 1)][-1:]
    first, *later = (_read_block(line, block, options) for line, block in blocks)
    return add_later_blocks(first, [block.signals for block in later])


def _read_block(line: int, text: bytes, options: ReadOptions) -> FileContents:
    first, last = (n and max(n - line + 1, 1) for n in (options.first_line, options.last_line))
    top = text[:30_000].decode(errors="replace").split("\n")[:40]
    try:
        within = replace(options, first_line=first, last_line=last)
        contents = read_table(text, within, lambda layout: _heading(top, layout))
    except SignalError as error:
        if line > 1:
            error.args = (f"In the block whose line 1 is line {line:,} of the file: {error}",)
        raise
    contents.settings["first_line"] += line - 1
    if last_line := contents.settings["last_line"]:
        contents.settings["last_line"] = last_line + line - 1
    return contents


def _heading(top: list[str], layout: Layout) -> Heading:
    fields: dict[str, list[str]] = {}
    for found in filter(None, map(_FIELD.match, top)):
        separator = found[2] or layout.separator
        fields.setdefault(
            found[1].lower(), cells.trim_end(cells.split(found[3].strip("\r"), separator))
        )
    titles = fields.get("channeltitle", [])
    # A channel without a unit conversion has * for a unit, and is in the unit of its range.
    ranges = [
        re.sub(r"^[-+±\d.,\s]*(?:[eE][-+]\d+)?\s*", "", cell) for cell in fields.get("range", [])
    ]
    named = [*fields.get("unitname", []), *[""] * len(titles)]
    ranges += [""] * len(titles)
    return Heading(
        titles=tuple(titles),
        units=tuple(named[i].strip("*") or ranges[i] for i in range(len(titles))),
        other_lines=tuple(
            (number, line) for number, line in enumerate(top, 1) if "interval=" in line.lower()
        )[:1],
        signals_only=True,
        time_unit="s",
    )


def recognises_mat(variables: Mapping[str, Any]) -> bool:
    """Recognise the export of version 7.2 and later, or that of the older extension."""
    return {"data", "datastart", "dataend"} <= variables.keys() or "data_block1" in variables


def read_mat(variables: Mapping[str, Any], options: ReadOptions) -> FileContents:
    """Cut the one vector in which all channels and blocks lie end to end."""
    with parsed_as("LabChart export"):
        read = _blocks if "datastart" in variables else _numbered_blocks
        blocks = [block for block in read(variables) if block]
    if not blocks:
        raise SignalError("The LabChart export holds no samples.")
    return add_later_blocks(FileContents(blocks[0]), blocks[1:])


def _blocks(variables: Mapping[str, Any]) -> Iterator[list[Column]]:
    data = variables["data"].ravel()
    titles, units = (strings_in(variables.get(key)) for key in ("titles", "unittext"))
    shape = (len(titles) or len(variables["datastart"]), -1)

    def table(key: str, default: float) -> Any:
        """Return a variable with a row for each channel and a column for each block."""
        values = np.asarray(variables.get(key, default), float)
        if values.size == 1:
            return np.full(variables["datastart"].size, values.item()).reshape(shape)
        return values.reshape(shape)

    starts, ends = table("datastart", 0).astype(int), table("dataend", 0).astype(int)
    rates, unit_numbers = table("samplerate", 0), table("unittextmap", 1).astype(int)
    # Only an export in 16 bits has these two.
    offsets, scales = table("scaleoffset", 0), table("scaleunits", 1)
    check_value_count(int(np.maximum(ends - starts, 0).sum()))
    for block in range(starts.shape[1]):
        columns = []
        for i in np.flatnonzero(starts[:, block] > 0).tolist():  # An empty channel starts at -1.
            at = i, block
            if not starts[at] <= ends[at] <= data.size:
                raise ValueError("a channel lies outside the data")
            values = (data[starts[at] - 1 : ends[at]].astype(float) + offsets[at]) * scales[at]
            unit = units[unit_numbers[at] - 1] if 0 < unit_numbers[at] <= len(units) else ""
            columns.append(_channel(i, titles, unit, values, rates[at]))
        yield columns


def _numbered_blocks(variables: Mapping[str, Any]) -> Iterator[list[Column]]:
    for number in takewhile(lambda n: f"data_block{n}" in variables, count(1)):
        data = variables[f"data_block{number}"]
        titles, units, times = (
            variables.get(f"{key}_block{number}") for key in ("titles", "units", "ticktimes")
        )
        rate = 0.0 if times is None else round((times.size - 1) / np.ptp(times), 6)
        named = [*strings_in(units), *[""] * len(data)]
        yield [
            _channel(i, strings_in(titles), named[i], row.astype(float), rate)
            for i, row in enumerate(data)
        ]


def _channel(index: int, titles: list[str], unit: str, values: Any, rate: float) -> Column:
    name = "".join(titles[index : index + 1]) or f"Channel {index + 1}"
    return Column(index + 1, name, unit, values, fs=float(rate) if 0 < rate < np.inf else None)
