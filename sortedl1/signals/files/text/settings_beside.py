"""Read a table whose first rows also hold settings, as Tektronix oscilloscopes write them.

A column of names and one of values stand to the left of the samples that they describe:
`Vertical Units,V,,0.028,0.84`. Several such tables may stand side by side.
"""

import re
from dataclasses import dataclass, replace

from sortedl1.signals.files import vocabulary
from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.text import cells
from sortedl1.signals.files.text.heading import Heading, read_heading
from sortedl1.signals.files.text.layout import Layout
from sortedl1.signals.files.text.rates import INTERVAL_KEY, RATE_KEY
from sortedl1.signals.files.text.table import read_table
from sortedl1.signals.units import voltage_unit

_TOP_LINES = 60
_SETTING = re.compile(f"{INTERVAL_KEY}|{RATE_KEY}|units|record length|source")


@dataclass(frozen=True)
class _TopRows:
    """The cells of the first rows by line number, and each table's settings and samples."""

    separator: str
    rows: dict[int, list[str]]
    tables: list[tuple[range, list[int]]]


def _find_settings(text: bytes) -> _TopRows | None:
    lines = text[:30_000].decode(errors="replace").split("\n")[:-1][:_TOP_LINES]
    for separator in "\t;,":
        rows = {
            number: cells.split(line.rstrip("\r"), separator)
            for number, line in enumerate(lines, 1)
            if 3 <= line.count(separator) < 100 and line.strip(f"\r {separator}")
        }
        width = max(map(len, rows.values()), default=0)
        rows = {number: row + [""] * (width - len(row)) for number, row in rows.items()}
        columns = list(zip(*rows.values(), strict=True))
        samples = [i for i, column in enumerate(columns) if _holds_samples(column)]
        has_heading = any(cells.kind(cell) == cells.TEXT for i in samples for cell in columns[i])
        if not samples:
            continue
        starts = [
            i for i, column in enumerate(columns) if _holds_setting_names(column, has_heading)
        ]
        tables = [
            (range(start, own[0]), own)
            for start, stop in zip(starts, [*starts[1:], width], strict=False)
            if (own := [i for i in samples if start < i < stop]) and own[0] > start + 1
        ]
        if tables:
            return _TopRows(separator, rows, tables)
    return None


def _holds_samples(column: tuple[str, ...]) -> bool:
    return sum(cells.kind(cell) == cells.NUMBER for cell in column) > 0.75 * len(column)


def _holds_setting_names(column: tuple[str, ...], has_heading: bool) -> bool:
    """Recognise the names by their words or, in a table with no heading, as a short list."""
    names = [vocabulary.fold(cell) for cell in column if cell]
    if len(set(names)) < len(names) or cells.NUMBER in map(cells.kind, names):
        return False
    end = len(cells.trim_end(list(column)))
    is_list = not has_heading and len(names) >= max(8, 0.7 * end) and end < 0.6 * len(column)
    return is_list or sum(bool(_SETTING.search(name)) for name in names) >= 2


def recognises_text(top: bytes) -> bool:
    """Recognise such a table by its first rows."""
    return _find_settings(top) is not None


def read_text(text: bytes, options: ReadOptions) -> FileContents:
    """Empty the cells of the settings, and take the channels' names and units from them."""
    top = _find_settings(text)
    assert top
    lines = text.split(b"\n", max(top.rows))
    emptied = {i for settings, _ in top.tables for i in settings}
    for number, row in top.rows.items():
        written = lines[number - 1].count(top.separator.encode()) + 1
        kept = ["" if i in emptied else cell for i, cell in enumerate(row[:written])]
        quoted = (f'"{cell}"' if top.separator in cell else cell for cell in kept)
        lines[number - 1] = top.separator.join(quoted).encode()
    return read_table(b"\n".join(lines), options, lambda layout: _heading(top, layout))


def _heading(top: _TopRows, layout: Layout) -> Heading:
    above = read_heading(layout)
    width = len(layout.kinds)
    titles, units = ([*row, *[""] * width] for row in (above.titles, above.units))
    lines, time_unit = [], ""
    for settings, samples in top.tables:
        signals = samples[1:] or samples
        for number, row in top.rows.items():
            key, *values = (row[i] for i in settings)
            lines.append((number, " ".join([key, *values])))
            # A value for each channel is written as "CH1:V CH2:mV".
            words = vocabulary.join_unit_prefixes(" ".join(values)).split()
            words = [word.rpartition(":")[2] for word in words]
            each = words * len(signals) if len(words) == 1 else words
            if len(words) == 1 and vocabulary.time_unit(words[0]):
                time_unit = vocabulary.time_unit(words[0]) or ""
            elif len(each) != len(signals):
                continue
            elif all(map(voltage_unit, each)) or vocabulary.is_unit_key(key):
                for i, unit in zip(signals, each, strict=True):
                    units[i] = units[i] or unit
            elif len(words) == len(signals) and (
                vocabulary.fold(key) == "source" or re.fullmatch(r"(?i)ch\d", words[0])
            ):
                for i, name in zip(signals, words, strict=True):
                    titles[i] = titles[i] or name
        if len(samples) > 1:
            titles[samples[0]] = titles[samples[0]] or "Time"
    return replace(
        above,
        titles=tuple(titles[:width]),
        units=tuple(units[:width]),
        other_lines=(*above.other_lines, *lines),
        time_unit=time_unit,
    )
