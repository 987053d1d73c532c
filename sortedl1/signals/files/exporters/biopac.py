"""The text and MAT exports of BIOPAC AcqKnowledge and Student Lab.

The text states the interval and the number of channels, then gives each channel a line for its
name and one for its unit. Then come `sec CH1 CH2`, a row that counts the samples, and the samples.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sortedl1.signals.files import vocabulary
from sortedl1.signals.files.arrays import strings_in
from sortedl1.signals.files.columns import Column
from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.input_files import parsed_as
from sortedl1.signals.files.options import SECONDS_PER_UNIT, ReadOptions
from sortedl1.signals.files.text.heading import Heading
from sortedl1.signals.files.text.table import read_table

_HEADER = re.compile(
    r"(?im)^(?P<interval>.*/sample.*)\n+\W?(?P<count>\d{1,3}) channels?\b.*\n"
    r"(?P<channels>(?:.*\n){2,800}?)"
    r'(?P<columns>[ "]*(?:(?P<time>[^\W\d]+)[^\w\n]+)?(?:ch\d+[^\w\n]*)+)\n'
)
_COUNTS = re.compile(r'(?i)[\s,;"]*(?:\d{1,12}(?:\ssamples)?(?:[\s,;"]+|$))+')


def _header(text: bytes) -> re.Match[str] | None:
    top = text[:30_000].decode(errors="replace").replace("\r", "")
    return _HEADER.search(top) if "/sample" in top.lower() else None


def recognises_text(top: bytes) -> bool:
    """Recognise the export by its whole header."""
    return _header(top) is not None


def read_text(text: bytes, options: ReadOptions) -> FileContents:
    """Read the table under the names and units that the header lists."""
    found = _header(text)
    assert found
    lines = [line.strip(' \t,;"') for line in found["channels"].splitlines()]
    if len(lines) != 2 * int(found["count"]):
        lines = list(filter(None, lines))
    numbers = re.findall(r"(?i)ch\d+", found["columns"])
    listed = len(lines) == 2 * len(numbers)
    heading = Heading(
        titles=tuple(lines[::2] if listed else numbers),
        units=tuple(lines[1::2] if listed else ()),
        aliases=tuple(numbers),
        other_lines=((found.string.count("\n", 0, found.start()) + 1, found["interval"]),),
        signals_only=True,
        time_unit=vocabulary.time_unit(found["time"] or "") or "",
    )
    options = replace(
        options, first_line=options.first_line or _first_line(text, found, len(numbers))
    )
    return read_table(text, options, lambda layout: heading)


def _first_line(text: bytes, header: re.Match[str], channels: int) -> int:
    """Return the first line of samples. The row of counts, if there is one, looks like another."""
    start = header.string.count("\n", 0, header.end()) + 1
    below = enumerate(header.string[header.end() :].split("\n"), start)
    rows = [(number, line) for number, line in below if line.strip()][:2]
    if len(rows) < 2:
        return start
    (first, line), (second, following) = rows
    counts = [int(n) for n in re.findall(r"\d+", line)] if _COUNTS.fullmatch(line) else []
    if len(counts) != channels:
        return first
    to_the_end = abs(text.count(b"\n") + 1 - second - max(counts)) <= 2
    unlike_samples = not _COUNTS.fullmatch(following) and min(counts) > 20
    return second if header["time"] or to_the_end or unlike_samples or "s" in line else first


def recognises_mat(variables: Mapping[str, Any]) -> bool:
    """Recognise the export by `isi`, its name for the interval between samples."""
    return {"data", "isi", "isi_units"} <= variables.keys()


def read_mat(variables: Mapping[str, Any], options: ReadOptions) -> FileContents:
    """Make a channel of each column of `data`."""
    labels, units = (strings_in(variables.get(key)) for key in ("labels", "units"))
    with parsed_as("BIOPAC export"):
        data = variables["data"].astype(float, casting="same_kind")
        rows = data if len(labels) == data.shape[0] != data.shape[1] else data.T
        unit = vocabulary.time_unit(strings_in(variables["isi_units"])[0])
        seconds = float(variables["isi"].ravel()[0]) * SECONDS_PER_UNIT[unit] if unit else 0
        if rows.ndim != 2 or len(rows) > max(len(labels), rows.shape[1]):
            rows = rows.reshape(1, max(rows.shape))
    fs = round(1 / seconds, 9) if 1e-12 < seconds < 1e8 else None
    names = labels if len(labels) == len(rows) else [f"CH{i + 1}" for i in range(len(rows))]
    units = units if len(units) == len(rows) else [""] * len(rows)
    return FileContents(
        [
            Column(i + 1, name, units[i], np.array(rows[i]), (vocabulary.short_name(name),), fs=fs)
            for i, name in enumerate(names)
        ],
        [f"isi gives a rate of {fs:g} Hz."] if fs else [],
    )
